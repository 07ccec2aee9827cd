"""The detail of a worksheet: its answers, and each line with its arithmetic in figures as people write them."""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import grouped, places, without_exponent
from worksheets.calc.units import pretty
from worksheets.catalog import get_form
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content
from worksheets.web.drafts.results.stored_messages import split_label

_BOX = re.compile(r"[A-Z]{1,2}|\d+[A-Z]?")
_THOUSAND_GALLONS = "1000 gal"
_IN_THOUSANDS = re.compile(r"(?<=\d) 1,000 gal\b")
# San Diego's sheets name their rows in capitals.
_LABELS = {"Ea": "Annual emissions of", "Eh": "Hourly emissions of"}


@dataclass(slots=True)
class Line:
    box: str  # its letter or number on an agency's form
    label: str
    figure: str
    unit: str
    arithmetic: str
    citation: str


def lines_of(paper: Content) -> list[Line]:
    """Letters and numbers help a reader find a box on the paper. Symbols such as "Eh" do not, and are left out."""
    has_boxes = get_form(paper["worksheet"]).agency and all(map(_BOX.fullmatch, paper["lines"]))
    return [
        Line(key if has_boxes else "", _label(key, line), *_amount(line), _arithmetic(line), line["citation"])
        for key, line in paper["lines"].items()
    ]


def _label(key: str, line: dict[str, str]) -> str:
    symbol, _, pollutant = key.partition(" ")
    return f"{_LABELS[symbol]} {name_of(pollutant)}" if symbol in _LABELS and pollutant else line["label"]


def _amount(line: dict[str, str]) -> tuple[str, str]:
    """The line's figure, with the digits that the paper has, and its unit."""
    if line["unit"] == _THOUSAND_GALLONS:
        return places(Decimal(line["value"]).scaleb(3), 2).removesuffix(".00"), "gal"
    figure = without_exponent(line["display"])
    return figure if "." in line["value"] else figure.removesuffix(".00"), pretty(line["unit"])


def _arithmetic(line: dict[str, str]) -> str:
    """Gallons stay in thousands here, or the sum would not come out."""
    text = f"{line['formula']} = {grouped(Decimal(line['value']))} {pretty(line['unit'])}"
    text = without_exponent(text)
    return (_IN_THOUSANDS.sub(" thousand gal", text) if " 1,000 gal" in text else text).strip()


def answers_of(paper: Content) -> list[tuple[str, list[str]]]:
    """Each question with its answer. Those about one product or ingredient stand together under its heading."""
    by_heading: dict[tuple[str, str], list[str]] = {}
    for key, answer in paper["answers"].items():
        subject, question = split_label(answer["label"])
        if subject:
            by_heading.setdefault((subject, ""), []).append(f"{question}: {answer['understood']}")
        else:
            by_heading[question, key] = [answer["understood"]]
    return [(heading, answers) for (heading, _), answers in by_heading.items()]
