"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from worksheets.readers.equipment_list import column_contents, counts, phrases, vocabulary
from worksheets.readers.equipment_list.headings import is_output, is_unit, role_of, unit_in, words_of
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import Cell, Sheet

ROLES = {
    "": "Not used",
    "id": "Unit ID",
    "description": "Description",
    "kind": "Type of equipment",
    "category": "Broad category, used where nothing else gives the type",
    "fuel": "Fuel",
    "fuel mark": "A mark or figure for the fuel that its heading names",
    "dual fuel": "Dual fuel, yes or no",
    "capacity": "Heat input or power",
    "unit": "Unit of the capacity",
    "burners": "Number of burners in each unit",
    "count": "Number of units",
    "possible count": "Perhaps the number of units, so ask",
    "control": "Control equipment",
    "sulfur": "Sulfur",
    "emergency": "Use, such as emergency or peak shaving",
    "notes": "Notes, checked for counts, fuels and controls",
    "process": "Process, as an inventory names it",
    "code": "Source classification code (SCC)",
    "facility": "Facility",
    "other id": "Another ID, used where the first is blank",
}
NAMING = ("id", "description", "kind")  # those that can say what a row is
SINGLE = ("id",)  # of these, only one column can be used
_FIGURE_AND_UNIT = re.compile(r"(?<![\d,^e])(?!1,?000|000|10\^)\d[\d,.]* ?(mm ?btu|mbh|b?hp|kw)\b", re.IGNORECASE)


@dataclass
class Column:
    index: int
    heading: str
    role: str
    unit: str  # from the heading, for cells that have none
    sample: str
    is_a_code: bool = False  # its heading is an ID's, but unlike rows share its values
    doubted_unit: str = ""  # the heading's, if no unit has such sizes as the figures under it would be

    @property
    def letter(self) -> str:
        return (chr(64 + self.index // 26) if self.index >= 26 else "") + chr(65 + self.index % 26)


def header_score(cells: list[Cell]) -> int:
    """How many kinds of column these cells name."""
    roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80 and not re.match(r"[\d.]", text)}
    roles = {"kind" if role == "category" else role for role in roles}
    names_equipment = roles & {"fuel", "capacity", "description", "code"}
    return len(roles - {"", "notes", "emergency", "facility", "dual fuel", "burners"}) if names_equipment else 0


def is_data(cells: list[Cell]) -> bool:
    """A row of equipment can hold words such as “size” and “type” too; a row of headings holds no capacity."""
    texts = [text for text in map(text_of, cells) if text]
    figures = sum(bool(re.match(r"(?!(19|20)\d\d\b)[\d.]", text)) for text in texts)
    return 3 * figures > len(texts) or any(_FIGURE_AND_UNIT.search(text) for text in texts)


def find_header(sheet: Sheet) -> tuple[int, int]:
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
        role = column_contents.role_of(heading, values)
        if role not in ("id", "description", "notes", "facility"):
            role = column_contents.corrected_role(role, heading, _distinct_values(sheet, first, index))
        unit = unit_in(heading) if role in ("capacity", "sulfur") else ""
        columns.append(Column(index, heading, role, unit, values[0] if values else ""))
        if role == "capacity" and column_contents.are_unlikely_in_unit(unit, values):
            columns[-1].doubted_unit = unit
    _choose_among_rival_columns(columns)
    _set_aside_codes(columns, [cells for _, cells in sheet.rows[first : first + 1_000]])
    _choose_the_id(columns, body)
    return [column for column in columns if column.heading or column.sample or column.role], first


def named_by_headings(columns: list[Column]) -> EquipmentNoun | None:
    """A register of boilers says “Boiler ID” or “Boiler capacity”, and need not say “boiler” again."""
    roles = {column.role for column in columns}
    capacities = [column for column in columns if column.role == "capacity"]
    naming = [column for column in columns if column.role in ("id", "kind", "count") or roles.isdisjoint(NAMING)]
    # “Generator kW” beside a column of heat inputs is for some of the rows only.
    if all(_fired_nouns_in(each.heading) or not re.search("(?i)btu|bh$", each.unit) for each in capacities):
        naming += capacities
    named = {thing for column in naming for thing in _fired_nouns_in(column.heading)}
    return named.pop() if len(named) == 1 else None


def _fired_nouns_in(heading: str) -> list[EquipmentNoun]:
    words = words_of(heading).replace(" of ", " ")
    return [thing for thing in phrases.nouns_in(words) if thing.traits.burner and not words.count("burner")]


def _distinct_values(sheet: Sheet, first: int, index: int) -> list[str]:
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


def _set_aside_codes(columns: list[Column], body: list[list[Cell]]) -> None:
    """A catalogue's code is shared by unlike rows. So is an inventory's ID, by the processes of one unit."""

    def joined(cells: list[Cell], role: str) -> str:
        return " ".join(_text_at(cells, column) for column in columns if column.role == role)

    ids = [column for column in columns if column.role == "id"]
    if not ids or any(column.role in ("process", "code") for column in columns):
        return
    rows = [(cells, joined(cells, "facility"), joined(cells, "description")) for cells in body]
    for column in ids:
        values = ((_text_at(cells, column), site, name) for cells, site, name in rows)
        if column_contents.is_shared_by_unlike([(f"{site}/{value}", name) for value, site, name in values if value]):
            column.role, column.is_a_code = "", True


def _text_at(cells: list[Cell], column: Column) -> str:
    return text_of(cells[column.index]) if column.index < len(cells) else ""


def _choose_the_id(columns: list[Column], body: list[list[Cell]]) -> None:
    """The plant's own, like B-1, before a database's, like 90211. The order of the columns has no part in it."""

    def likeness(column: Column) -> tuple[bool, bool, int, str]:
        values = [text for cells in body if column.index < len(cells) and (text := text_of(cells[column.index]))]
        heading = words_of(column.heading)
        own, theirs = (bool(vocabulary.pattern(name).search(heading)) for name in ("plants_own_ids", "database_ids"))
        return bool(values), any(not value.isdecimal() for value in values), own - theirs, heading

    for column in sorted((column for column in columns if column.role == "id"), key=likeness)[:-1]:
        column.role = "other id"


def _choose_among_rival_columns(columns: list[Column]) -> None:
    """Beside a real ID, “Number” is a count; beside the input of one unit, a total or an output is not needed."""
    if not any(column.role in ("description", "kind") for column in columns):
        for column in (column for column in columns if column.role == "category"):
            column.role = "kind"
    ids, counted = ([column for column in columns if column.role == role] for role in ("id", "count"))
    for column in ids if len(ids) > 1 else ():
        column.role = "count" if column.heading.lower() == "number" else column.role
    if any(column.sample for column in counted):
        for column in (column for column in columns if column.role == "possible count"):
            column.role = ""
    of_units = [each for each in columns if each.role == "capacity" and not counts.EACH_BURNER.search(each.heading)]
    lesser = [
        each for each in of_units if re.search(r"(?i)total|\bmin(imum)?\b", each.heading) or _is_heat_output(each)
    ]
    for column in lesser if any(each.sample and each not in lesser for each in of_units) else ():
        column.role = ""


def _is_heat_output(column: Column) -> bool:
    return is_output(column.heading) and bool(re.search("(?i)btu|bh$", column.unit))
