"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass
from itertools import islice, zip_longest

from worksheets import processor_time
from worksheets.readers.equipment_list import column_contents, counts, phrases, vocabulary
from worksheets.readers.equipment_list.headings import is_output, is_unit, role_of, unit_in, words_of
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import Cell, Sheet

ROLES = {
    "": "Not used, but checked for fuels, sizes and counts",
    "ignored": "Not used, and not checked",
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
    "efficiency": "Efficiency, in percent",
    "emergency": "Use, such as emergency or peak shaving",
    "notes": "Notes, checked for counts, fuels and controls",
    "year": "Year it was built or installed",
    "period": "Year that the row reports on",
    "yearly use": "Amount used in a year",
    "process": "Process, as an inventory names it",
    "code": "Source classification code (SCC)",
    "facility": "Facility",
    "other id": "Another ID, used where the first is blank",
}
NAMING = ("id", "description", "kind")  # These roles can say what a row is.
SINGLE = ("id",)  # Only one column can have each of these roles.
_OF_DETAILS = ("notes", "emergency", "facility", "dual fuel", "burners", "efficiency", "year", "period", "yearly use")
_SAMPLE_ROWS = 50
_FIGURE_AND_UNIT = re.compile(r"(?<![\d,^e])(?!1,?000|000|10\^)\d[\d,.]* ?(mm ?btu|mbh|b?hp|kw)\b", re.IGNORECASE)


@dataclass
class Column:
    index: int
    heading: str
    role: str
    unit: str  # The heading's unit, for cells that have none.
    sample: str
    is_a_code: bool = False  # The heading suggests an ID, but unlike rows share its values.
    doubted_unit: str = ""  # The heading's unit, if the figures under it would be unlikely sizes in that unit.
    may_be_yearly: bool = False  # Its Btu are not said to be hourly, and the list reports a year's totals.

    @property
    def letter(self) -> str:
        return (chr(64 + self.index // 26) if self.index >= 26 else "") + chr(65 + self.index % 26)

    @property
    def is_read(self) -> bool:
        return self.role not in ("", "ignored")

    @property
    def answer_key(self) -> str:
        """A row's answer to a question about this whole column is stored under this."""
        return f"column-{self.index}"

    def text_in(self, cells: list[Cell]) -> str:
        return text_of(cells[self.index]) if self.index < len(cells) else ""


def header_score(cells: list[Cell]) -> int:
    """How many kinds of column these cells name."""
    roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80 and not re.match(r"[\d.]", text)}
    roles = {"kind" if role == "category" else role for role in roles}
    names_equipment = roles & {"fuel", "capacity", "description", "code"}
    return len(roles - {"", *_OF_DETAILS}) if names_equipment else 0


def is_data(cells: list[Cell]) -> bool:
    """A row of equipment can hold words such as “size” and “type” too; a row of headings holds no capacity."""
    texts = [text for text in map(text_of, cells) if text]
    processor_time.check()
    figures = sum(bool(re.match(r"(?!(19|20)\d\d\b)[\d.]", text)) for text in texts)
    return 3 * figures > len(texts) or any(_FIGURE_AND_UNIT.search(text) for text in texts)


def find_header(sheet: Sheet) -> tuple[int, int]:
    """The position of the likeliest header row, and its score."""
    scores = [0 if is_data(cells) else header_score(cells) for _, cells in sheet.rows[:40]]
    return scores.index(max(scores)), max(scores)


def read_columns(sheet: Sheet, position: int) -> tuple[list[Column], int]:
    """The columns, and the position of the first row under the header."""
    headings, first = _read_headings(sheet, position)
    body = [cells for _, cells in sheet.rows[first : first + 1_000]]
    columns = [_read_column(sheet, first, index, heading) for index, heading in enumerate(headings)]
    _choose_among_rival_columns(columns)
    _set_aside_codes(columns, body)
    _choose_the_id(columns, body[:_SAMPLE_ROWS])
    return [column for column in columns if column.heading or column.sample or column.role], first


def _read_headings(sheet: Sheet, position: int) -> tuple[list[str], int]:
    """The headings, which may take two rows, and the position of the first row under them."""
    headings = [text_of(cell) for cell in sheet.rows[position][1]]
    below = [text_of(cell) for cell in sheet.rows[position + 1][1]] if position + 1 < len(sheet.rows) else []
    if joined := _with_second_tier(headings, below):
        return joined, position + 2
    return headings, position + 1


def _read_column(sheet: Sheet, first: int, index: int, heading: str) -> Column:
    processor_time.check()
    rows = sheet.rows[first : first + _SAMPLE_ROWS]
    values = [text for _, cells in rows if index < len(cells) and (text := text_of(cells[index]))]
    role = column_contents.role_of(heading, values)
    if role in ("", "notes") and column_contents.holds_types(heading, _distinct_values(sheet, first, index)):
        role = "kind"
    elif role not in ("id", "description", "notes", "facility"):
        role = column_contents.corrected_role(role, heading, _distinct_values(sheet, first, index))
    unit = unit_in(heading) if role in ("capacity", "sulfur") else ""
    column = Column(index, heading, role, unit, sample=values[0] if values else "")
    if role == "capacity" and column_contents.are_unlikely_in_unit(unit, values):
        column.doubted_unit = unit
    return column


def named_by_headings(columns: list[Column]) -> EquipmentNoun | None:
    """A register of boilers says “Boiler ID” or “Boiler capacity”, and need not say “boiler” again."""
    roles = {column.role for column in columns}
    capacities = _with_role(columns, "capacity")
    naming = [column for column in columns if column.role in ("id", "kind", "count") or roles.isdisjoint(NAMING)]
    # “Generator kW” beside a column of heat inputs is for some of the rows only.
    if all(_fired_nouns_in(column.heading) or not re.search("(?i)btu|bh$", column.unit) for column in capacities):
        naming += capacities
    named = {noun for column in naming for noun in _fired_nouns_in(column.heading)}
    return named.pop() if len(named) == 1 else None


def _fired_nouns_in(heading: str) -> list[EquipmentNoun]:
    words = words_of(heading).replace(" of ", " ")
    return [noun for noun in phrases.nouns_in(words) if noun.traits.burner and not words.count("burner")]


def _distinct_values(sheet: Sheet, first: int, index: int) -> list[str]:
    """Look in all the rows, since a column may be blank but for one cell far down."""
    cells = dict.fromkeys(cells[index] for _, cells in islice(sheet.rows, first, None) if index < len(cells))
    return list(islice(filter(None, map(text_of, cells)), 50))


def _with_second_tier(headings: list[str], below: list[str]) -> list[str]:
    """Join the headings to the units or subheadings below them. Return none if that row is anything else."""
    below = ["" if re.fullmatch(r"[(\[]?[-–—][)\]]?", text) else text for text in below]  # A dash means no unit.
    pairs = list(zip_longest(headings, below, fillvalue=""))
    own = [under.strip("()[] ") for heading, under in pairs if under and under != heading]
    if not own or not all(is_unit(text) or vocabulary.pattern("under_headings").fullmatch(text) for text in own):
        return []
    joined, above = [], ""
    for heading, under in pairs:
        above = heading or (above if under else "")  # A heading may be merged across its subheadings.
        joined.append(above if under == heading else f"{above} {under}".strip())
    return joined


def _set_aside_codes(columns: list[Column], body: list[list[Cell]]) -> None:
    """Stop using an ID column whose values are shared by unlike rows, as a catalogue's codes are.

    An inventory is left alone, because the processes of one unit share its ID.
    """

    def joined(cells: list[Cell], role: str) -> str:
        return " ".join(column.text_in(cells) for column in columns if column.role == role)

    ids = _with_role(columns, "id")
    if not ids or any(column.role in ("process", "code") for column in columns):
        return
    rows = [(cells, joined(cells, "facility"), joined(cells, "description")) for cells in body]
    for column in ids:
        values = ((column.text_in(cells), site, name) for cells, site, name in rows)
        if column_contents.is_shared_by_unlike([(f"{site}/{value}", name) for value, site, name in values if value]):
            column.role = ""
            column.is_a_code = True


def _with_role(columns: list[Column], role: str) -> list[Column]:
    return [column for column in columns if column.role == role]


def _choose_the_id(columns: list[Column], body: list[list[Cell]]) -> None:
    """Prefer the plant's own ID, like B-1, to a database's, like 90211, whatever the order of the columns."""

    def likeness(column: Column) -> tuple[bool, bool, int, str]:
        values = [text for cells in body if (text := column.text_in(cells))]
        heading = words_of(column.heading)
        own, theirs = (bool(vocabulary.pattern(name).search(heading)) for name in ("plants_own_ids", "database_ids"))
        return bool(values), any(not value.isdecimal() for value in values), own - theirs, heading

    for column in sorted(_with_role(columns, "id"), key=likeness)[:-1]:
        column.role = "other id"


def _choose_among_rival_columns(columns: list[Column]) -> None:
    """Change the roles that depend on which other columns the list has."""
    if not any(column.role in ("description", "kind") for column in columns):
        _change_role(_with_role(columns, "category"), "kind")
    if any(column.sample for column in _with_role(columns, "count")):
        _change_role(_with_role(columns, "possible count"), "")
    ids = _with_role(columns, "id")
    if len(ids) > 1:  # Beside a real ID, “Number” is a count.
        _change_role([column for column in ids if column.heading.lower() == "number"], "count")
    by_words = {words_of(column.heading): column for column in columns}
    if "name" in by_words and not by_words.keys().isdisjoint(("unit name", "equipment name")):
        by_words["name"].role = ""  # Beside the unit's own name, it is the facility's or the owner's.
    _allow_for_yearly_totals(columns)
    _change_role(_needless_capacities(columns), "")


def _allow_for_yearly_totals(columns: list[Column]) -> None:
    """Beside tons of pollutants, “Year” is the year reported on, and “Heat input (MMBtu)” may be that year's."""
    has_totals = any(vocabulary.pattern("yearly_total_headings").search(words_of(each.heading)) for each in columns)
    if has_totals:
        _change_role([column for column in columns if words_of(column.heading) in ("year", "yr")], "period")
    if has_totals or _with_role(columns, "period"):
        for column in _with_role(columns, "capacity"):
            is_a_rating = vocabulary.pattern("rating_headings").search(words_of(column.heading))
            column.may_be_yearly = column.unit.lower().endswith("btu") and not is_a_rating


def _change_role(columns: list[Column], role: str) -> None:
    for column in columns:
        column.role = role


def _needless_capacities(columns: list[Column]) -> list[Column]:
    """Beside the input of one unit, a total, a minimum, an output or a year's heat is not needed."""
    of_units = [column for column in _with_role(columns, "capacity") if not counts.EACH_BURNER.search(column.heading)]
    lesser = [
        column
        for column in of_units
        if re.search(r"(?i)total|\bmin(imum)?\b", column.heading) or _is_heat_output(column) or column.may_be_yearly
    ]
    has_better = any(column.sample and column not in lesser for column in of_units)
    return lesser if has_better else []


def _is_heat_output(column: Column) -> bool:
    return is_output(column.heading) and bool(re.search("(?i)btu|bh$", column.unit))
