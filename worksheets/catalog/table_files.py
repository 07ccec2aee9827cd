"""The strict reader of factor tables, whether they come from a fixture or from an administrator's edits."""

import json
import re
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any

from worksheets.calc.factors import OWN_VERSION, Factor, Table
from worksheets.catalog.equipment import FUEL_FAMILIES, FUELS
from worksheets.catalog.pollutants import pollutants
from worksheets.errors import Refusal
from worksheets.text import with_codes_shown

EMISSION_UNITS = ("lb/MMscf", "lb/1000 gal", "lb/ton", "lb/1000 lb", "lb/MMBtu", "lb/hp-hr", "kg/MMBtu", "CO2e")
FUEL_UNITS = ("ft3/MMBtu", "Btu/scf", "Btu/gal", "Btu/ton", "Btu/hp-hr", "%")
# These are the units of rows that their own form names.
PARAMETER_UNITS = (
    *("lb/hr/ft2", "kg/hr/m2", "percent", "hr/yr"),
    *("lb/mile", "g/m2", "mph", "gr/ft3", "fills/yr", "multiplier", "exponent"),
)
_UNITS = EMISSION_UNITS + FUEL_UNITS + PARAMETER_UNITS
FIGURES = ("value", "per_sulfur", "alternative")
COLUMNS = tuple(column.name for column in fields(Factor))
_HEADINGS = {"id": str, "version": int, "title": str, "effective": str, "source": str, "reason": str, "rows": list}
_FIGURE = re.compile(r"(\d{1,12}(\.\d{1,15})?|\.\d{1,15})([eE][-+]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True)
class TableFile:
    name: str
    table: Table
    agency: str | None
    reason: str


def figure_fault(printed: str) -> str:
    """What is wrong with a figure as printed; blank if nothing is. A blank figure is "no factor", and is fine."""
    if printed.startswith("-"):
        return f"“{printed}” is negative."
    if printed and not (_FIGURE.fullmatch(printed) and Decimal(printed) < 10**12):
        return f"“{printed}” is not a figure such as 84, 0.6 or 1.48E-06."
    return ""


def read_table_file(path: Path) -> TableFile:
    """A file with faults is refused, and the refusal lists every one with its row."""
    data = read_json(path)
    if not isinstance(data, dict):
        raise Refusal(f"{path.name}: the file must hold one JSON object.")
    faults = [
        f"“{name}” is missing or of the wrong type."
        for name, kind in _HEADINGS.items()
        if _is_missing_or_mistyped(data, name, kind)
    ]
    faults += [f"“{name}” is not a heading of a factor table." for name in data if name not in (*_HEADINGS, "agency")]
    if re.search(
        r"\\u(00[01]|d[89a-f])",
        json.dumps(data, default=str, ensure_ascii=False).encode(errors="backslashreplace").decode(),
    ):
        faults.append("its text holds a control character. Remove it.")
    if not faults:
        faults = _heading_faults(data)
        seen: set[str] = set()
        for number, row in enumerate(data["rows"], 1):
            key = f" ({row.get('key')})" if isinstance(row, dict) else ""
            faults += [f"row {number}{key}: {fault}" for fault in _row_faults(row, seen)]
    if faults:
        raise Refusal("\n".join(f"{path.name}: {fault}" for fault in faults))
    rows = tuple(Factor(**row) for row in data["rows"])
    effective = date.fromisoformat(data["effective"])
    table = Table(data["id"], data["version"], data["title"], effective, data["source"], rows)
    return TableFile(path.name, table, data.get("agency"), data["reason"])


class UnusableName(Refusal):
    """The JSON is well formed, but a name in it cannot be stored."""


def read_json(path: Path) -> Any:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise Refusal(f"{path}: cannot be read: {error.strerror}.") from None
    return parse_json(content, path.name)


def parse_json(content: bytes, name: str) -> Any:
    """JSON in UTF-8, -16 or -32, with exact numbers and no key given twice."""
    try:
        return json.loads(content, parse_float=Decimal, parse_constant=str, object_pairs_hook=_checked_object)
    except UnicodeDecodeError:
        raise Refusal(f"{name}: the text is not UTF-8. Save it as UTF-8.") from None
    except json.JSONDecodeError as error:
        raise Refusal(f"{name}: not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}.") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise Refusal(f"{name}: holds a number too long, or nesting too deep, to read.") from None
    except Refusal as error:
        raise type(error)(f"{name}: {error}") from None


def _checked_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if not key.isprintable() and (shown := with_codes_shown(key)) != key:
            raise UnusableName(f"the name “{shown[:60]}” holds a control character or half of a character. Remove it.")
        if key in members:
            raise Refusal(f"“{key[:60]}” is given twice.")
        members[key] = value
    return members


def _is_missing_or_mistyped(data: dict[str, Any], name: str, kind: type) -> bool:
    return type(data.get(name)) is not kind or not data[name]


def _heading_faults(data: dict[str, Any]) -> list[str]:
    faults = []
    if not re.fullmatch(r"[a-z0-9-]{1,80}", data["id"]):
        faults.append("“id” may hold only small letters, digits and hyphens.")
    elif OWN_VERSION in data["id"]:
        faults.append(f"“id” may not hold “{OWN_VERSION}”, which marks an agency's own version of an EPA table.")
    if not 1 <= data["version"] <= 10_000:
        faults.append("“version” counts from 1.")
    if not isinstance(data.get("agency"), str | None):
        faults.append("“agency” must be an agency's id, or null.")
    try:
        date.fromisoformat(data["effective"])
    except ValueError:
        faults.append(f"“effective” must be a date such as 2001-06-08, not “{data['effective']}”.")
    return faults


def _row_faults(row: Any, seen: set[str]) -> list[str]:
    if not isinstance(row, dict):
        return ["a row must be a JSON object."]
    faults = [f"“{name}” is not a column." for name in row if name not in COLUMNS]
    faults += [f"“{name}” must be text in quotes, exactly as printed." for name in row if type(row[name]) is not str]
    faults += [f"“{name}” is missing." for name in ("key", "label", "unit") if not row.get(name)]
    return faults or _content_faults(row, seen)


def _content_faults(row: dict[str, str], seen: set[str]) -> list[str]:
    faults = []
    key, unit = row["key"], row["unit"]
    if unit not in _UNITS:
        faults.append(f"unknown unit “{unit}”. Use one of: {', '.join(_UNITS)}.")
    elif unit in FUEL_UNITS and key not in FUELS and key not in FUEL_FAMILIES:
        faults.append(f"unknown fuel “{key}”.")
    elif unit in EMISSION_UNITS and key not in pollutants():
        faults.append(f"unknown pollutant “{key}”. Add it to pollutants.json, or correct it.")
    if key in seen:
        faults.append(f"duplicate row: “{key}” is already in this table.")
    seen.add(key)
    faults += [f"{name} {fault}" for name in FIGURES if (fault := figure_fault(row.get(name, "")))]
    return faults
