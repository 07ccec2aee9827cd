"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from worksheets.calc.quantities import tidy
from worksheets.calc.units import read_unit
from worksheets.errors import Refusal
from worksheets.readers import vocabulary, wording
from worksheets.readers.cells import text_of
from worksheets.readers.files import Cell, Sheet

ROLES = {
    "": "Not used",
    "id": "Unit ID",
    "description": "Description",
    "kind": "Type of equipment",
    "fuel": "Fuel",
    "capacity": "Heat input or power",
    "unit": "Unit of the capacity",
    "count": "Number of units",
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
_SUBHEADING = re.compile(
    r"primary|secondary|back-?up|alternate|input|output|type|id|no\.?|each|total|max\.?", re.IGNORECASE
)
_SCALES = {**dict.fromkeys(["thousand", "000", "1000", "1,000", "10^3"], "thousand"), "million": "million"}
_HEADER_UNIT = re.compile(
    r"(?:\b(?:million|thousand|1,?000|10\^\d) ?|\b(?:k|m|mm) ?|\b)(?:btu(?:h|'?s)?(?: ?(?:/|per|_| ) ?h(?:ou)?r?\b)?)"
    r"|\b(?:mm?bh|b?hp|horsepower|kw|mw|ppmw?|lbs?/hr|[as]?cfm|gp[hm]|tph|tons/hr)\b",
    re.IGNORECASE,
)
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


def words_of(heading: str) -> str:
    """Of `designCapacity` and `design_capacity` alike."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z]Of)(?=[A-Z])", " ", heading).lower()
    return " ".join(re.sub(r"[^a-z0-9%#]+", " ", spaced).split())


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    words = words_of(heading)
    return next((role for role, pattern in vocabulary.entry("headings") if re.search(pattern, words)), "")


def header_score(cells: list[Cell]) -> int:
    """How many kinds of column these cells name."""
    roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80 and not re.match(r"[\d.]", text)}
    names_equipment = roles & {"fuel", "capacity", "description", "code"}
    return len(roles - {"", "notes", "emergency", "facility"}) if names_equipment else 0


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
        role = _by_content(role_of(heading), heading, values)
        unit = _unit_in(heading) if role in ("capacity", "sulfur") else ""
        columns.append(Column(index, heading, role, unit, values[0] if values else ""))
    _settle_rivals(columns)
    _choose_the_id(columns, body)
    return [column for column in columns if column.heading or column.sample], first


def _with_second_tier(headings: list[str], below: list[str]) -> list[str]:
    """The headings with the units or subheadings in the row below them; none if that row is anything else."""
    pairs = list(zip_longest(headings, below, fillvalue=""))
    own = [under.strip("()[] ") for heading, under in pairs if under and under != heading]
    if not own or not all(_is_unit(text) or _SUBHEADING.fullmatch(text) for text in own):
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


def _unit_in(heading: str) -> str:
    """A scale that we cannot place stays in the unit, so that each cell is asked about and none is misread."""
    text = re.sub(r"(?i)\b(million|thousand)s of ", r"\1 ", tidy(heading).replace("_", " "))
    text = re.sub(
        r"(?<=[a-z]{3})(?=MMB|Mmb|MBH|Btu|BTU|Hp|HP|Kw|KW)|(?<=[Bb][Tt][Uu])(?=Hr|Per)|(?<=Per)(?=H)", " ", text
    )
    if not (found := _HEADER_UNIT.search(text)):
        return ""
    unit, rest = re.sub(r"(?i)(btu) (h)", r"\1/\2", found[0]), text.replace(found[0], "")
    scale = re.search(r"(?i)thousand|million|\d*,?000\S*|10\^\d|\be[36]\b", rest.rstrip(")] "))
    if scale and unit.lower().startswith("btu") and (known := _SCALES.get(scale[0].lower())):
        return f"{known} {unit}"
    return f"{unit} {scale[0]}" if scale else unit


def _settle_rivals(columns: list[Column]) -> None:
    """Beside a real ID, “Number” is a count; beside the capacity of one, a total is not needed."""
    for role, word, instead in (("id", "^number$", "count"), ("capacity", r"total|\bmin(imum)?\b", "")):
        rivals = [column for column in columns if column.role == role]
        lesser = [column for column in rivals if re.search(word, column.heading, re.IGNORECASE)]
        for column in lesser if len(lesser) < len(rivals) else []:
            column.role = instead


def _by_content(role: str, heading: str, values: list[str]) -> str:
    """“Unit” and “Type” mean different things in different lists."""
    if not values:
        return role
    if heading.lower() in ("unit", "units"):
        if all(map(_is_unit, values)):
            return "unit"
        if heading.lower() == "units" and all(value.isdecimal() for value in values):
            return "count"
    if role == "description" and re.fullmatch(r"(?i)emissions? units?|source|equipment", heading):
        return "id" if all(re.fullmatch(r"[A-Z]{0,8}[- ]?[\d.-]+[A-Za-z]?|EU\S+", value) for value in values) else role
    if role == "kind" and all(wording.fuels_in(value) and not wording.kind_in(value) for value in values):
        return "fuel"
    return role


def _is_unit(text: str) -> bool:
    try:
        return bool(read_unit(tidy(text)))
    except Refusal:
        return bool(_HEADER_UNIT.fullmatch(text))
