"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass

from worksheets.calc.quantities import tidy
from worksheets.calc.units import read_unit
from worksheets.errors import Refusal
from worksheets.readers import wording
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
}
SINGLE = ("id", "count")  # of these, only one column can be used
_HEADINGS = [
    (role, re.compile(pattern))
    for role, pattern in [
        ("", r"\b(output|serial|model|stack|permit|date|year|installed|actual|annual|usage|hours|factor|efficiency)\b"),
        ("", r"\b(facility|company|site|plant|building|location|manufacturer|tank|notes?|comments?|status|scc|cost)\b"),
        ("sulfur", r"\bsul(f|ph)ur\b|^(wt )?% ?s$|^s %"),
        ("control", r"\b(controls?|abatement|apcd?|burner type)\b"),
        ("unit", r"\buom\b|\bunits? of measure|\b(capacity|rating|size|input) units?$"),
        ("count", r"^(qty|quantity|count|how many)\b|^(number|no|#) of\b|\bcount$"),
        ("capacity", r"\b(capacity|rating|rated|size|input|power|horsepower|mbh|b?hp|firing rate)\b|btu"),
        ("", r"\bfuel (use|rate|consumption|flow)\b|\bheat(ing)? (value|content)\b"),
        ("fuel", r"\bfuels?\b"),
        ("id", r"\b(id|identification|identifier|tag)\b|\b(unit|equipment|source|eu|asset) ?(no|number|#)$|^eu(id)?$"),
        ("description", r"\b(description|desc|name)\b|^(equipment|source|emission (unit|source))$"),
        ("kind", r"\b(type|category|kind|class)\b"),
        ("id", r"^units?$"),
    ]
]
_HEADER_UNIT = re.compile(
    r"(?:\b(?:million|thousand|1,?000|10\^\d) ?|\b(?:k|m|mm) ?|\b)(?:btu(?:h|'?s)?(?: ?(?:/|per|_| ) ?h(?:ou)?r?\b)?)"
    r"|\b(?:mbh|b?hp|horsepower|kw|mw|ppm|lbs?/hr)\b",
    re.IGNORECASE,
)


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


def role_of(heading: str) -> str:
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower()
    words = " ".join(re.sub(r"[^a-z0-9%#]+", " ", words).split())
    return next((role for role, pattern in _HEADINGS if pattern.search(words)), "")


def header_of(sheet: Sheet) -> tuple[int, int]:
    """The position of the likeliest header row, and how many kinds of column it names."""

    def score(cells: list[Cell]) -> int:
        roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80}
        return len(roles - {""}) if roles & {"fuel", "capacity", "description"} else 0

    scores = [score(cells) for _, cells in sheet.rows[:40]]
    return scores.index(max(scores)), max(scores)


def read_columns(sheet: Sheet, position: int) -> tuple[list[Column], int]:
    """The columns, and the position of the first row under the header."""
    headings, first = [text_of(cell) for cell in sheet.rows[position][1]], position + 1
    below = [text_of(cell) for cell in sheet.rows[first][1]] if first < len(sheet.rows) else []
    if any(below) and all(_is_unit(text.strip("()[] ")) for text in below if text):
        headings = [
            f"{heading} {unit}".strip() for heading, unit in zip(headings, below + [""] * len(headings), strict=False)
        ]
        first += 1
    body = [cells for _, cells in sheet.rows[first : first + 50]]
    columns: list[Column] = []
    for index, heading in enumerate(headings):
        values = [text for cells in body if index < len(cells) and (text := text_of(cells[index]))]
        role = _by_content(role_of(heading), heading, values)
        unit = _HEADER_UNIT.search(tidy(heading).replace("_", " ")) if role in ("capacity", "sulfur") else None
        spelled = re.sub(r"(?i)(btu) (h)", r"\1/\2", unit[0]) if unit else ""
        columns.append(Column(index, heading, role, spelled, values[0] if values else ""))
    return [column for column in columns if column.heading or column.sample], first


def _by_content(role: str, heading: str, values: list[str]) -> str:
    """“Unit” and “Type” mean different things in different lists."""
    if not values:
        return role
    if heading.lower() in ("unit", "units"):
        if all(map(_is_unit, values)):
            return "unit"
        if heading.lower() == "units" and all(value.isdecimal() for value in values):
            return "count"
    if role == "kind" and all(wording.fuels_in(value) and not wording.kind_in(value) for value in values):
        return "fuel"
    return role


def _is_unit(text: str) -> bool:
    try:
        return bool(read_unit(tidy(text)))
    except Refusal:
        return bool(_HEADER_UNIT.fullmatch(text))
