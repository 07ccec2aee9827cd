"""Reading the composition table of a safety data sheet, as it comes when it is copied from a PDF."""

import re
from dataclasses import astuple, dataclass

from worksheets.calc.quantities import tidy

_CAS = re.compile(r"(?<![\w-])[0-9]{2,10} ?- ?[0-9]{2} ?- ?[0-9](?![\w-]|[.,][0-9])")
# The European numbers and hazard codes that stand beside it.
_OTHER_CODES = re.compile(
    r"\b01-[0-9]{10}-[0-9]{2}(?:-\w{4})?\b|\b[0-9]{3}-[0-9]{3}-(?:[0-9]{2}-)?[0-9X]\b"
    r"|\bCAS(?: ?(?:No\.?|number|#))?:"
)
_NO_CAS = re.compile(
    r"\b(?:trade secret|proprietary$|proprietary(?= ?[|<>≥≤0-9])|confidential"
    r"|not (?:available|applicable|assigned)|n/a)|\*+",
    re.IGNORECASE,
)
_FIGURE = r"(?:[<>≤≥]=? ?)?(?:[0-9]+(?:[.,][0-9]+)?|\.[0-9]+) ?%?"
_UNIT = r"(?: ?(?:\(?(?:wt\.? ?%|%? ?w/w|%? ?(?:by )?(?:weight|wt\.?|vol(?:ume)?))\)?|ppm|lbs?/gal|g/l|mg/m3))?"
_CONTENT = re.compile(rf"(?<![^ |;]){_FIGURE}(?: ?(?:-|to) ?{_FIGURE})?{_UNIT}(?![^ |;])", re.IGNORECASE)
_ROW_NUMBER = re.compile(r"^[0-9]{1,2}[.)]? \| ")
_HEADING = re.compile(
    r"(?:[\W_]|section \d+|3\.\d?|chemical|common|ingredients?|components?|substances?|mixtures?|names?|hazardous"
    r"|cas|ec|no|number|concentration|content|weight|wt|w/w|by|percent|range|composition|information|on|identifiers?"
    r"|classification|product|and)*+",
    re.IGNORECASE,
)
_LONGEST_LINE = 400
LONGEST_TABLE, MOST_LINES = 25_000, 1_000


@dataclass(frozen=True, slots=True)
class Row:
    name: str = ""
    cas: str = ""
    content: str = ""

    @property
    def filled(self) -> int:
        return bool(self.name) + bool(self.cas) + bool(self.content)


def is_too_long(pasted: str) -> bool:
    return len(pasted) > LONGEST_TABLE or len(pasted.splitlines()) > MOST_LINES


def read_table(pasted: str) -> tuple[list[tuple[Row, str]], list[str]]:
    """Return the table's rows, each with its text, and the lines that could not be read with certainty."""
    lines = [line.strip() for line in pasted.splitlines() if not _HEADING.fullmatch(line)]
    read_lines = [(_read_line(line), line) for line in lines]
    if cells := _one_cell_to_a_line(read_lines):
        return cells, []
    rows = [(row, line) for row, line in read_lines if row and (row.cas or (row.name and row.content))]
    taken = {line for _, line in rows}
    return rows, [line for line in lines if line not in taken]


def _one_cell_to_a_line(read_lines: list[tuple[Row | None, str]]) -> list[tuple[Row, str]]:
    """Some viewers copy a table cell by cell, along its rows or down its columns."""
    rows = [row for row, _ in read_lines if row and row.filled == 1]
    columns = [[text for text in column if text] for column in zip(*map(astuple, rows), strict=True)]
    if not rows or len(rows) != len(read_lines) or len({len(column) for column in columns}) != 1:
        return []
    return [(Row(*cells), " ".join(cells)) for cells in zip(*columns, strict=True)]


def _read_line(line: str) -> Row | None:
    if len(line) > _LONGEST_LINE:
        return None
    text = tidy(re.sub(r"\t| {3,}", " | ", line))
    text = _ROW_NUMBER.sub("", text)
    text = _NO_CAS.sub(" | ", _OTHER_CODES.sub(" | ", text))
    if len(numbers := _CAS.findall(text)) > 1:
        return None
    text = _CAS.sub(" | ", text)
    figures = list(_CONTENT.finditer(text))
    # A name can end in a number, as Pigment Yellow 34 does. A content has a sign or a range, or stands in its own cell.
    likely = [
        figure for figure in figures if not figure[0].strip().replace(".", "").isdecimal() or _is_a_cell(text, figure)
    ]
    if len(likely) > 1:
        return None
    if likely:
        text = f"{text[: likely[0].start()]} | {text[likely[0].end() :]}"
    cells = (cell.strip(" ,;:-") for cell in text.split("|"))
    name = next((cell for cell in cells if re.search(r"[^\W\d_]{2}", cell)), "")
    return Row(name, "".join(numbers).replace(" ", ""), likely[0][0].strip() if likely else "")


def _is_a_cell(text: str, figure: re.Match[str]) -> bool:
    before, after = text[: figure.start()].strip(), text[figure.end() :].strip()
    return before[-1:] in ("", "|") and after[:1] in ("", "|")
