"""Finding the header row, and what each column holds."""

import re
from dataclasses import dataclass
from functools import lru_cache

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
    "emergency": "Emergency use, yes or no",
    "notes": "Notes, checked for counts and fuels",
}
SINGLE = ("id", "count")  # of these, only one column can be used
_MANY = "(identical )?(units|boilers|heaters|engines|generators|equipment)"
_HEADINGS = [
    (role, re.compile(pattern))
    for role, pattern in [
        ("count", rf"^(total |units? )?(qty|quantity|count|how many)( (of )?{_MANY})?( installed)?$"),
        ("count", rf"^(number|num|no|#) (of )?{_MANY}$"),
        ("", r"\b(dioxide|oxides?|so2|sox|tpy)\b|\bheat(ing)? (value|content)\b"),
        ("sulfur", r"\bsul(f|ph)ur\b|^(wt ?)?% ?s$|^s (wt ?)?%"),
        ("", r"\b(out|output|cooling|motor|fan|blower|serial|model|stack|permit|date|year|yr|day|month|actual)\b"),
        ("", r"\b(annual|usage|hours|factor|efficiency|facility|company|site|plant|building|location|tank|scc|cost)\b"),
        ("notes", r"\b(notes?|comments?|remarks?|status)\b"),
        ("emergency", r"^emergency( use| only| unit| generator)?( y n| yes no)?$"),
        ("control", r"\b(controls?|abatement|apcd?|burner type)\b"),
        ("unit", r"\buom\b|\bunits? of measure|\b(capacity|rating|size|input) units?$"),
        ("capacity", r"\b(capacity|rating|rated|size|input|power|horsepower|mm?bh|b?hp|firing rate)\b|btu"),
        ("", r"\bfuel (use|rate|consumption|flow)\b|\b(quantity|amount|manufacturer)\b"),
        ("fuel", r"\bfuels?\b|^(primary|secondary|back ?up|alternate)$"),
        ("id", r"\b(id|identification|identifier|tag)\b|^eu(id)?$"),
        ("id", r"\b(unit|equipment|source|eu|asset|boiler|engine|item) ?(no|number|#)$"),
        ("description", r"\b(description|desc|name)\b|^(equipment|source|emission (unit|source))$"),
        ("kind", r"\b(type|category|kind|class)\b"),
        ("id", r"^(units?|number)$"),
    ]
]
_SCALES = {**dict.fromkeys(["thousand", "000", "1000", "1,000", "10^3"], "thousand"), "million": "million"}
_HEADER_UNIT = re.compile(
    r"(?:\b(?:million|thousand|1,?000|10\^\d) ?|\b(?:k|m|mm) ?|\b)(?:btu(?:h|'?s)?(?: ?(?:/|per|_| ) ?h(?:ou)?r?\b)?)"
    r"|\b(?:mm?bh|b?hp|horsepower|kw|mw|ppmw?|lbs?/hr)\b",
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


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    words = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower()
    words = " ".join(re.sub(r"[^a-z0-9%#]+", " ", words).split())
    return next((role for role, pattern in _HEADINGS if pattern.search(words)), "")


def header_score(cells: list[Cell]) -> int:
    """How many kinds of column these cells name."""
    roles = {role_of(text) for text in map(text_of, cells) if len(text) < 80 and not re.match(r"[\d.]", text)}
    return len(roles - {"", "notes", "emergency"}) if roles & {"fuel", "capacity", "description"} else 0


def header_of(sheet: Sheet) -> tuple[int, int]:
    """The position of the likeliest header row, and its score."""

    scores = [header_score(cells) for _, cells in sheet.rows[:40]]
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
        unit = _unit_in(heading) if role in ("capacity", "sulfur") else ""
        columns.append(Column(index, heading, role, unit, values[0] if values else ""))
    _settle_rivals(columns)
    return [column for column in columns if column.heading or column.sample], first


def _unit_in(heading: str) -> str:
    """A scale that we cannot place stays in the unit, so that each cell is asked about and none is misread."""
    text = re.sub(r"(?i)\b(million|thousand)s of ", r"\1 ", tidy(heading).replace("_", " "))
    if not (found := _HEADER_UNIT.search(text)):
        return ""
    unit, rest = re.sub(r"(?i)(btu) (h)", r"\1/\2", found[0]), text.replace(found[0], "")
    scale = re.search(r"(?i)thousand|million|\d*,?000\S*|10\^\d|\be[36]\b", rest.rstrip(")] "))
    if scale and unit.lower().startswith("btu") and (known := _SCALES.get(scale[0].lower())):
        return f"{known} {unit}"
    return f"{unit} {scale[0]}" if scale else unit


def _settle_rivals(columns: list[Column]) -> None:
    """Beside a real ID, “Number” is a count; beside the capacity of one, a total is not needed."""
    for role, word, instead in (("id", "^number$", "count"), ("capacity", "total", "")):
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
    if role == "kind" and all(wording.fuels_in(value) and not wording.kind_in(value) for value in values):
        return "fuel"
    return role


def _is_unit(text: str) -> bool:
    try:
        return bool(read_unit(tidy(text)))
    except Refusal:
        return bool(_HEADER_UNIT.fullmatch(text))
