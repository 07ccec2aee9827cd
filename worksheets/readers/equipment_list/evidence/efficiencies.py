"""The efficiency with which a rating of output, such as boiler horsepower, gives a heat input."""

import re
from decimal import Decimal

from worksheets.readers.equipment_list import counts
from worksheets.readers.equipment_list.evidence.cell_readings import RowEvidence, RowQuestion

USUAL_EFFICIENCY = Decimal(80)
ASSUMED = str(USUAL_EFFICIENCY)  # This answer accepts our figure. A figure of the person's own ends in a percent sign.
LEAST, MOST = 50, 100
_IN_WORDS = re.compile(
    r"(?<![\d.])(\d\d(?:\.\d+)?) ?% (?:thermal )?eff(?:icien\w+)?\b"
    r"|(?:^|[,;(] ?|(?:thermal|boiler) )efficiency(?: of| is|:)? (\d\d(?:\.\d+)?) ?%",
    re.IGNORECASE,
)


def stated(evidence: RowEvidence) -> Decimal | None:
    """The efficiency that the person or the list gives, in percent. The lowest gives the most heat input."""
    if answer := evidence.answers.get("efficiency"):
        written = [] if answer == ASSUMED else [answer]
    else:
        in_words = _IN_WORDS.findall(evidence.words("description", "kind", "notes"))
        written = [cell.text for cell in evidence.cells("efficiency")] + [one or other for one, other in in_words]
    figures = (counts.bare_number(text.rstrip("% ")) for text in written)
    return min((figure for figure in figures if figure and LEAST <= figure <= MOST), default=None)


def question(rating: str) -> RowQuestion:
    text = f"{rating} is the heat that comes out, so we need an efficiency to work out the fuel that goes in."
    return RowQuestion("efficiency", text, ((ASSUMED, f"Assume {ASSUMED}% efficiency"),), ASSUMED)
