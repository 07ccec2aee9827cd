"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from worksheets.readers import contents, vocabulary
from worksheets.readers.cells import text_of
from worksheets.readers.files import Cell, Sheet
from worksheets.readers.headings import is_unit, role_of, unit_in, words_of

ROLES = {
    "": "Not used",
    "id": "Unit ID",
    "description": "Description",
    "kind": "Type of equipment",
    "fuel": "Fuel",
    "fuel mark": "A mark or figure for the fuel that its heading names",
    "dual fuel": "Dual fuel, yes or no",
    "capacity": "Heat input or power",
    "unit": "Unit of the capacity",
    "count": "Number of units",
    "possible count": "Perhaps the number of units, so ask",
    "control": "Control equipment",
    "sulfur": "Sulfur",
    "emergency": "Emergency use, yes or no",
    "notes": "Notes, checked for counts, fuels and controls",
    "process": "Process, as an inventory names it",
    "code": "Source classification code (SCC)",
    "facility": "Facility",
    "other id": "Another ID, used where the first is blank",
}
SINGLE = ("id",)  # of these, only one column can be used
_FIGURE_AND_UNIT = re.compile(r"(?<![\d,^e])(?!1,?000|000|10\^)\d[\d,.]* ?(mm ?btu|mbh|b?hp|kw)\b", re.IGNORECASE)


@dataclass
class Column:
    index: int
    heading: str
    role: str
    unit: str  # from the heading, for cells that have none
    sample: str

    @property
    def letter(self) -> str:
        return (chr(64 + self.index // 26) if self.index >= 26 else "") + chr(65 + self.index % 26)


def header_score(cells: list[Cell]) -> int:
    """How many kinds of column these cells name."""
    roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80 and not re.match(r"[\d.]", text)}
    names_equipment = roles & {"fuel", "capacity", "description", "code"}
    return len(roles - {"", "notes", "emergency", "facility", "dual fuel"}) if names_equipment else 0


def is_data(cells: list[Cell]) -> bool:
    """A row of equipment can hold words such as “size” and “type” too; a row of headings holds no capacity."""
    texts = [text for text in map(text_of, cells) if text]
    figures = sum(bool(re.match(r"(?!(19|20)\d\d\b)[\d.]", text)) for text in texts)
    return 3 * figures > len(texts) or any(_FIGURE_AND_UNIT.search(text) for text in texts)


def header_of(sheet: Sheet) -> tuple[int, int]:
    """The position of the likeliest header row, and its score."""

    scores = [0 if is_data(cells) else header_score(cells) for _, cells in sheet.rows[:40]]
    return scores.index(max(scores)), max(scores)


def read_columns(sheet: Sheet, position: int) -> tuple[list[Column], int]:
    """The columns, and the position of the first row under the header."""
    headings, first = [text_of(cell) for cell in sheet.rows[position][1]], position + 1
    below = [text_of(cell) for cell in sheet.rows[first][1]] if first < len(sheet.rows) else []
    if joined := _with_second_tier(headings, below):
        headings, first = joined, first + 1
    body = [cells for _, cells in sheet.rows[first : first + 50]]
    columns: list[Column] = []
    for index, heading in enumerate(headings):
        values = [text for cells in body if index < len(cells) and (text := text_of(cells[index]))]
        role = contents.role_of(heading, values)
        if role not in ("id", "description", "notes", "facility"):
            role = contents.second_look(role, heading, _distinct(sheet, first, index))
        unit = unit_in(heading) if role in ("capacity", "sulfur") else ""
        columns.append(Column(index, heading, role, unit, values[0] if values else ""))
    _settle_rivals(columns)
    _choose_the_id(columns, body)
    return [column for column in columns if column.heading or column.sample or column.role], first


def _distinct(sheet: Sheet, first: int, index: int) -> list[str]:
    """From all the rows, since a column may be blank but for one far down."""
    cells = dict.fromkeys(cells[index] for _, cells in islice(sheet.rows, first, None) if index < len(cells))
    return list(islice(filter(None, map(text_of, cells)), 50))


def _with_second_tier(headings: list[str], below: list[str]) -> list[str]:
    """The headings with the units or subheadings in the row below them; none if that row is anything else."""
    below = ["" if re.fullmatch(r"[(\[]?[-–—][)\]]?", text) else text for text in below]  # "no unit"
    pairs = list(zip_longest(headings, below, fillvalue=""))
    own = [under.strip("()[] ") for heading, under in pairs if under and under != heading]
    if not own or not all(is_unit(text) or vocabulary.pattern("under_headings").fullmatch(text) for text in own):
        return []
    joined, above = [], ""
    for heading, under in pairs:
        above = heading or (above if under else "")  # a heading that is merged across its subheadings
        joined.append(above if under == heading else f"{above} {under}".strip())
    return joined


def _choose_the_id(columns: list[Column], body: list[list[Cell]]) -> None:
    """The plant's own, like B-1, before a database's, like 90211. The order of the columns has no part in it."""

    def likeness(column: Column) -> tuple[bool, bool, int, str]:
        values = [text for cells in body if column.index < len(cells) and (text := text_of(cells[column.index]))]
        heading = words_of(column.heading)
        own, theirs = (bool(vocabulary.pattern(name).search(heading)) for name in ("plants_own_ids", "database_ids"))
        return bool(values), any(not value.isdecimal() for value in values), own - theirs, heading

    for column in sorted((column for column in columns if column.role == "id"), key=likeness)[:-1]:
        column.role = "other id"


def _settle_rivals(columns: list[Column]) -> None:
    """Beside a real ID, “Number” is a count; beside the capacity of one, a total is not needed."""
    for role, word, instead in (("id", "^number$", "count"), ("capacity", r"total|\bmin(imum)?\b", "")):
        rivals = [column for column in columns if column.role == role]
        lesser = [column for column in rivals if re.search(word, column.heading, re.IGNORECASE)]
        for column in lesser if len(lesser) < len(rivals) else []:
            column.role = instead
    if any(column.role == "count" and column.sample for column in columns):
        for column in (column for column in columns if column.role == "possible count"):
            column.role = ""
