"""A cell as text, with the file's way of writing numbers taken into account."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from worksheets import processor_time
from worksheets.calc.numbers import significant
from worksheets.errors import Refusal
from worksheets.readers.spreadsheets.files import LONGEST_CELL, Cell
from worksheets.text import one_line

_DECIMAL_COMMA = re.compile(r"(?<![\d,])(?:0,\d+|\d+,(?:\d{1,2}|\d{4,}))(?![\d,])|\d\.\d{3}[.,]\d")
_DECIMAL_POINT = re.compile(r"(?<![\d.])(?:0?\.\d+|\d+\.(?:\d{1,2}|\d{4,}))(?![\d.])|\d,\d{3}[,.]\d")
_PLAINLY_DECIMAL = re.compile(r"[<≤ ]*(?:0,\d+|\d+,(?:\d{1,2}|\d{4,}))(?: ?[%A-Za-z][^\d,]*)?")
_EITHER = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,]?\d)")


@lru_cache(maxsize=512)  # Each cell is looked at several times in succession.
def text_of(cell: Cell) -> str:
    processor_time.check()
    if not isinstance(cell, str):
        return f"{significant(Decimal(cell), 15):f}"
    text = one_line(re.sub("[\u200b-\u200f\ufeff]|\x1b\\[[0-9;]*m", "", cell[:LONGEST_CELL]))
    if wrapped := re.fullmatch(r'="(.*)"', text):  # Some exports wrap a cell like this to keep it as text.
        text = wrapped[1]
    return text.removeprefix("'") if re.match(r"'[-=+@\d]", text) else text


def is_cut_short(cell: Cell) -> bool:
    """True if the cell has words that `text_of` does not reach."""
    return isinstance(cell, str) and bool(cell[LONGEST_CELL:].strip())


class NumberStyle:
    """Whether 1,500 is fifteen hundred or one and a half, judged from all of a file's figures."""

    def __init__(self, figures: Iterable[Cell], delimiter: str) -> None:
        comma = point = False
        for text in {cell[:LONGEST_CELL] for cell in figures if isinstance(cell, str)}:
            processor_time.check()
            comma = comma or bool(_DECIMAL_COMMA.search(text))
            point = point or bool(_DECIMAL_POINT.search(text))
        self.decimal_comma = comma and not point
        self.has_both_marks = comma and point and delimiter == ";"
        # A semicolon is the delimiter where the comma is the decimal mark, so it settles what one figure only hints.
        self.certain = (comma != point) if delimiter == ";" else not comma

    def read(self, cell: Cell) -> str:
        """The cell's text, with a point as its decimal mark."""
        text = text_of(cell)
        if not isinstance(cell, str):
            return text
        if not self.certain and (either := _EITHER.search(text)):
            raise Refusal(f"In this file “{either[0]}” could be a decimal or thousands. Write it without the mark.")
        if self.decimal_comma:
            return re.sub(r"(?<=\d)[.,](?=\d)", lambda mark: "." if mark[0] == "," else ",", text)
        if self.has_both_marks and _PLAINLY_DECIMAL.fullmatch(text):
            return text.replace(",", ".")
        return text
