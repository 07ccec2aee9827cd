"""A PDF's text as lines of cells, put together by where the words stand and not by the order of drawing."""

import json
import re
import subprocess
from collections import defaultdict
from dataclasses import dataclass

from worksheets import processor_time
from worksheets.catalog.common.composition import notation
from worksheets.errors import Refusal
from worksheets.readers import file_process
from worksheets.readers.data_sheet import pdf_process
from worksheets.text import storable

LARGEST_FILE = 10 * 1024 * 1024
MOST_PAGES, MOST_CHARACTERS = 50, 400_000
_ONE_SHEET = "Upload the data sheet of one product, or paste its ingredients."
_DAMAGED = "The PDF is damaged or incomplete. Download it again from the supplier, or paste its ingredients."
_REFUSALS = {
    file_process.UNREADABLE: _DAMAGED,
    file_process.TOO_MUCH_TEXT: f"The PDF holds more than {MOST_CHARACTERS:,} characters. {_ONE_SHEET}",
    pdf_process.TOO_MANY_PAGES: f"The PDF has more than {MOST_PAGES} pages. {_ONE_SHEET}",
    pdf_process.ENCRYPTED: "The PDF is locked with a password. Open it and print it to a new PDF, then upload that.",
}
_GAP_BETWEEN_CELLS = 0.7  # times the height of the text
_LINES_IN_A_MARGIN = 8
# The Symbol font's signs come with these private codes.
_SYMBOLS = str.maketrans({"\uf0a3": "≤", "\uf0b3": "≥", "\uf03c": "<", "\uf03e": ">", "\uf02d": "-", "\uf025": "%"})


@dataclass(frozen=True, slots=True)
class Cell:
    text: str
    left: float
    right: float
    order: int  # of drawing, on its page


@dataclass(frozen=True, slots=True)
class Line:
    page: int
    middle: float  # in points down the page
    height: float
    cells: tuple[Cell, ...]

    @property
    def text(self) -> str:
        return "\t".join(cell.text for cell in self.cells)


def read_pages(content: bytes) -> list[list[Line]]:
    if not content:
        raise Refusal("The file is empty.")
    if len(content) > LARGEST_FILE:
        raise Refusal(f"The file is larger than 10 MB. {_ONE_SHEET}")
    if b"%PDF-" not in content[:1024]:
        raise Refusal("The file is not a PDF, whatever its name says. Save it as a PDF, or paste its ingredients.")
    try:
        process = file_process.run(pdf_process.main, content, MOST_PAGES, MOST_CHARACTERS)
    except subprocess.TimeoutExpired:
        raise Refusal(f"The PDF takes too long to read. {_ONE_SHEET}") from None
    if process.returncode:
        too_large = f"The PDF takes too much memory to read, or is damaged. {_ONE_SHEET}"
        raise Refusal(_REFUSALS.get(process.returncode, too_large))
    return [lines_of(number, words) for number, words in enumerate(json.loads(process.stdout), 1)]


def lines_of(page: int, words: list[pdf_process.Word]) -> list[Line]:
    rows: list[list[tuple[int, pdf_process.Word]]] = []
    for order, word in sorted(enumerate(words), key=lambda numbered: _middle(numbered[1])):
        if rows and _is_level(rows[-1][0][1], word):
            rows[-1].append((order, word))
        else:
            processor_time.check()
            rows.append([(order, word)])
    lines = [Line(page, _middle(row[0][1]), max(_height(word) for _, word in row), _cells_of(row)) for row in rows]
    return [line for line in lines if line.cells]


def _middle(word: pdf_process.Word) -> float:
    return (word[3] + word[4]) / 2


def _height(word: pdf_process.Word) -> float:
    return max(word[4] - word[3], 1)


def _is_level(one: pdf_process.Word, other: pdf_process.Word) -> bool:
    return abs(_middle(one) - _middle(other)) < 0.4 * min(_height(one), _height(other)) + 0.5


def _cells_of(row: list[tuple[int, pdf_process.Word]]) -> tuple[Cell, ...]:
    cells: list[Cell] = []
    last_text, last_right = "", 0.0
    for order, word in sorted(row, key=lambda numbered: numbered[1][1]):
        text, left, right = storable(word[0].translate(_SYMBOLS)), word[1], word[2]
        if not text or (last_text.endswith(text) and right < last_right + 1):  # Bold is sometimes a word drawn twice.
            continue
        last_text, last_right = text, right
        if cells and left - cells[-1].right < _GAP_BETWEEN_CELLS * _height(word):
            before = cells.pop()
            cells.append(Cell(f"{before.text} {text}", before.left, right, before.order))
        else:
            cells.append(Cell(text, left, right, order))
    return tuple(cells)


def without_margins(pages: list[list[Line]]) -> list[Line]:
    """All the lines, less the headers and footers that stand in the same place on most pages."""
    pages_with: dict[tuple[str, int], set[int]] = defaultdict(set)
    for lines in pages:
        for line in [*lines[:_LINES_IN_A_MARGIN], *lines[-_LINES_IN_A_MARGIN:]]:
            if not notation.CAS.search(line.text):
                pages_with[_wording_and_place(line)].add(line.page)
    least = max(len(pages) // 2 + 1, 2)
    return [line for lines in pages for line in lines if len(pages_with[_wording_and_place(line)]) < least]


def _wording_and_place(line: Line) -> tuple[str, int]:
    """Only the page's own number may differ, so that two rows of a table are never taken for one footer."""
    wording = re.sub(rf"(?<![0-9.,-]){line.page}(?![0-9.,-])|(?<=/)[0-9]+|(?<=of )[0-9]+", "#", line.text)
    return " ".join(wording.split()), round(line.middle / 20)
