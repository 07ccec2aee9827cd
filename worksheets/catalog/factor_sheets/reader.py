"""The strict reader of a factor sheet's definition, whether it comes from a file or from an administrator's draft."""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from typing import Any

from worksheets.calc.throughput import Ratio
from worksheets.calc.units import pretty
from worksheets.catalog import epa
from worksheets.catalog.equipment import FUELS, OTHER_FUEL, SULFUR_FUELS, Unit, fuel_in_a_sentence
from worksheets.catalog.factor_sheets import cells
from worksheets.catalog.factor_sheets.cells import NOT_REGULATED
from worksheets.catalog.factor_sheets.definition import (
    LAYOUTS,
    OTHER_CELLS,
    Json,
    SheetDefinition,
    read_heat_input,
    read_heating_value,
    unregulated_key,
)
from worksheets.catalog.inputs import as_text
from worksheets.catalog.kinds import kinds
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.catalog.table_files import figure_fault
from worksheets.errors import Fault, Faults, Refusal
from worksheets.text import listed, one_line, with_codes_shown

LARGEST_FILE = 1024 * 1024
MOST_TABLES, MOST_ROWS, MOST_NOTES, MOST_EXAMPLES = 8, 150, 20, 10
LONGEST = {
    **{"id": 40, "title": 100, "source": 300, "notes": 1_000, "label": 80, "pollutant": 80},
    **{"reference": 500, "comment": 500, "note": 500},
}
_LONGEST_OTHERWISE = 60
_MOST_FAULTS_NAMED = 40
_KEYS = (
    *("id", "agency", "title", "layout", "source", "effective", "notes", "equipment", "fuel", "heating_value"),
    *("heat_input", "tables", "examples"),
)
_ROW_KEYS = ("pollutant", "counts_as", "factor", "unit", *OTHER_CELLS)
_ID = re.compile(r"[a-z][a-z0-9]*(-[a-z0-9]+)*")
_ONE_OF = {"tables": "table", "rows": "row", "examples": "example", "notes": "note"}

Path = tuple[str | int, ...]  # keys, and numbers that count from 1


def equipment_choices() -> dict[str, str]:
    """The kinds that a sheet can be for. A sheet counts a whole year, which an emergency unit does not run."""
    return {
        kind.id: kind.label
        for kind in kinds().values()
        if (kind.burner or kind.worksheets) and not kind.for_emergencies
    }


def read_definition(data: Any) -> SheetDefinition:
    """A definition with faults is refused, and the refusal names each one's table, row and column."""
    reader = _Reader()
    checked = reader.sheet(data)
    if reader.faults:
        raise refusal_for(reader.faults)
    return SheetDefinition.from_json(checked)


def faults_in(data: Any) -> list[Fault]:
    reader = _Reader()
    reader.sheet(data)
    return reader.faults


def refusal_for(faults: list[Fault]) -> Faults:
    lines = [with_its_place(fault) for fault in faults[:_MOST_FAULTS_NAMED]]
    if len(faults) > len(lines):
        lines.append(f"And {len(faults) - len(lines):,} more.")
    return Faults("\n".join(lines), faults)


def with_its_place(fault: Fault) -> str:
    """Such as “table 1, row 3, factor: …”."""
    place = re.sub(rf"({'|'.join(_ONE_OF)})\.(\d+)", lambda item: f"{_ONE_OF[item[1]]} {item[2]}", fault.field or "")
    return f"{place.replace('.', ', ')}: {fault.message}" if place else fault.message


class _Reader:
    """Each method returns what it read, tidied, and notes the faults that it finds. None stops at the first."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.fuel = ""  # blank for a process, or if the fuel is wrong
        self.is_process = False
        self.first_unit: Ratio | None = None
        self.needs_heating_value = False

    def sheet(self, data: Any) -> Json:
        if not self.is_object(data, (), _KEYS):
            return {}
        sheet: Json = {key: self.text(data, (key,), required=True) for key in ("id", "agency", "title", "source")}
        if sheet["id"] and not _ID.fullmatch(sheet["id"]):
            self.fault(("id",), "Use only small letters, digits and single hyphens, and begin with a letter.")
        sheet["layout"] = self.choice(data, "layout", LAYOUTS)
        sheet["effective"] = self.effective(data)
        notes = self.items(data, ("notes",), MOST_NOTES)
        sheet["notes"] = [text for path, note in notes if (text := self.tidied(note, path, LONGEST["notes"]))]
        sheet |= self.equipment(data)
        sheet["tables"] = [self.table(table, path) for path, table in self.items(data, ("tables",), MOST_TABLES)]
        if not data.get("tables"):
            self.fault(("tables",), "A sheet needs at least one table of factors.")
        if self.needs_heating_value and not data.get("heating_value"):
            self.fault(("heating_value",), "Coal and wood vary too much for us to assume one. Give the sheet's own.")
        examples = self.items(data, ("examples",), MOST_EXAMPLES)
        sheet["examples"] = [self.example(example, path) for path, example in examples]
        return sheet

    def effective(self, data: Json) -> str:
        text = self.text(data, ("effective",), required=True)
        try:
            return text and date.fromisoformat(text).isoformat()
        except ValueError:
            self.fault(("effective",), f"“{text}” is not a date such as 2026-01-31.")
            return ""

    def equipment(self, data: Json) -> Json:
        kind = self.choice(data, "equipment", equipment_choices())
        self.is_process = bool(kind) and not kinds()[kind].burner
        if self.is_process:
            for key in filter(data.get, ("fuel", "heating_value", "heat_input")):
                self.fault((key,), "A sheet for a process has none. Leave it out.")
        if self.is_process or not kind:
            return {"equipment": kind}
        fuel = self.choice(data, "fuel", [fuel for fuel in FUELS if fuel != OTHER_FUEL])
        if fuel and not epa.sources_for(Unit("", kind, fuel)):
            self.fault(("fuel",), "We know of no such equipment on this fuel. Define the sheet as a process instead.")
        else:
            self.fuel = fuel
        heating_value = self.text(data, ("heating_value",))
        if heating_value and self.fuel:
            with self.refusals(("heating_value",)):
                read_heating_value(heating_value, self.fuel)
        return {"equipment": kind, "fuel": fuel, "heating_value": heating_value, "heat_input": self.sizes(data)}

    def sizes(self, data: Json) -> dict[str, str]:
        given = data.get("heat_input") or {}
        if not self.is_object(given, ("heat_input",), ("above", "below")):
            return {}
        sizes, values = {key: self.text(given, ("heat_input", key)) for key in ("above", "below")}, []
        for key in filter(sizes.get, sizes):
            with self.refusals(("heat_input", key)):
                values.append(read_heat_input(sizes[key]))
        if len(values) == 2 and values[0] >= values[1]:
            self.fault(("heat_input", "below"), f"No unit is both above {sizes['above']} and below {sizes['below']}.")
        return sizes

    def table(self, data: Any, path: Path) -> Json:
        if not self.is_object(data, path, ("label", "needs_permit", "rows")):
            return {}
        label, needs_permit = self.text(data, (*path, "label"), required=True), self.flag(data, (*path, "needs_permit"))
        rows, row_of_key = [], dict[str, Path]()
        for row_path, given in self.items(data, (*path, "rows"), MOST_ROWS):
            rows.append(row := self.row(given, row_path))
            key = unregulated_key(row["pollutant"]) if row["counts_as"] == NOT_REGULATED else row["counts_as"]
            if key and (first := row_of_key.setdefault(key, row_path)) != row_path:
                message = f"Row {first[-1]} is for {name_of(key)} too. Add the two together in one row."
                self.fault((*row_path, "pollutant"), message)
        if path[-1] == 1 and needs_permit:
            self.fault((*path, "needs_permit"), "The first table is for units with no permit, so it cannot need one.")
        if path[-1] == 1 and not any(row["factor"] for row in rows) and (rows or not data.get("rows")):
            self.fault((*path, "rows"), "The first table needs at least one row with a factor.")
        return {"label": label, "needs_permit": needs_permit, "rows": rows}

    def row(self, data: Any, path: Path) -> Json:
        if not self.is_object(data, path, _ROW_KEYS):
            return dict.fromkeys(_ROW_KEYS, "")
        row = {key: self.text(data, (*path, key), required=key in ("pollutant", "unit")) for key in _ROW_KEYS}
        if "factor" not in data:
            self.fault((*path, "factor"), "This is missing. For a row with no factor, give a blank.")
        row["counts_as"] = self.counts_as(row["pollutant"], row["counts_as"], path)
        with self.refusals((*path, "factor")):
            _, per_sulfur = cells.read_factor(row["factor"])
            if per_sulfur and (self.is_process or (self.fuel and self.fuel not in SULFUR_FUELS)):
                raise Refusal("Only a factor for oil or coal can be multiplied by the sulfur, S.")
        if fault := figure_fault(row["alternative"]):
            self.fault((*path, "alternative"), fault)
        if row["unit"]:
            with self.refusals((*path, "unit")):
                row["unit"] = self.unit(row["unit"])
        return row

    def counts_as(self, printed: str, stated: str, path: Path) -> str:
        named = cells.pollutant_named(printed)
        meant = stated if stated in (NOT_REGULATED, *pollutants()) else cells.pollutant_named(stated)
        if stated and not meant:
            self.fault((*path, "counts_as"), f"We do not know the pollutant “{stated}”.")
        elif stated and named and meant != named:
            self.fault((*path, "counts_as"), f"“{printed}” is {name_of(named)}, and cannot count as anything else.")
        elif printed and not named and not stated:
            likely = [f"“{key}”" for key in cells.likely_pollutants(printed)]
            guess = f" Is it {listed(likely, 'or')}?" if likely else ""
            advice = f"Say what it counts as, or “{NOT_REGULATED}” if it is not regulated."
            self.fault((*path, "counts_as"), f"We do not know the pollutant “{printed}”.{guess} {advice}")
        return named or meant

    def unit(self, printed: str) -> str:
        unit = cells.read_factor_unit(printed)
        first = self.first_unit = self.first_unit or unit
        is_of_another_material = unit.per.material.lower() not in ("", first.per.material.lower())
        if self.is_process and (unit.per.kind != first.per.kind or is_of_another_material):
            raise Refusal(f"“{printed}” does not fit the first row, which is per {pretty(str(first.per))}.")
        if self.fuel:
            self.require_fits_the_fuel(unit, printed)
        return cells.usual_spelling(unit)

    def require_fits_the_fuel(self, unit: Ratio, printed: str) -> None:
        phase = epa.phase_of(self.fuel)
        if unit.per.kind not in ("heat", cells.read_factor_unit(phase.factor.unit).per.kind):
            fuel = fuel_in_a_sentence(self.fuel)
            raise Refusal(f"“{printed}” does not fit {fuel}. Use {pretty(phase.factor.unit)} or lb/MMBtu.")
        if phase is epa.SOLID and (unit.per.kind != "heat" or self.fuel in SULFUR_FUELS):
            self.needs_heating_value = True

    def example(self, data: Any, path: Path) -> Json:
        if not self.is_object(data, path, ("inputs", "tons_per_yr", "misprint")):
            return {}
        inputs, tons = self.texts(data, (*path, "inputs")), self.texts(data, (*path, "tons_per_yr"))
        for name, printed in tons.items():
            if fault := figure_fault(cells.without_separators(printed)):
                self.fault((*path, "tons_per_yr"), f"{name}: {fault}")
        return {"inputs": inputs, "tons_per_yr": tons, "misprint": self.flag(data, (*path, "misprint"))}

    def texts(self, data: Json, path: Path) -> dict[str, str]:
        """An object of short names, each with a short text."""
        given, texts = data.get(str(path[-1])), {}
        if not isinstance(given, dict) or not 0 < len(given) <= MOST_ROWS:
            self.fault(path, f"Give a JSON object with from 1 to {MOST_ROWS} members.")
            return {}
        for name, value in given.items():
            text = as_text(value, name) if isinstance(value, bool) else self.tidied(value, path, _LONGEST_OTHERWISE)
            if not text:
                self.fault(path, f"“{name[:60]}” is blank.")
            texts[self.tidied(name, path, LONGEST["pollutant"])] = text
        return texts

    def is_object(self, data: Any, path: Path, keys: Collection[str]) -> bool:
        if not isinstance(data, dict):
            self.fault(path, f"{'This' if path else 'The file'} must be a JSON object, with {listed(list(keys))}.")
            return False
        for key in data:
            if key not in keys:
                self.fault(path, f"There is no “{key[:60]}” here. There are: {', '.join(keys)}.")
        return True

    def items(self, data: Json, path: Path, most: int) -> list[tuple[Path, Any]]:
        items = data.get(str(path[-1]))
        if items is not None and not isinstance(items, list):
            self.fault(path, "Give this as a list, in square brackets.")
        elif items and len(items) > most:
            self.fault(path, f"There are {len(items):,}, and the most is {most}.")
        else:
            return [((*path, number), item) for number, item in enumerate(items or (), 1)]
        return []

    def choice(self, data: Json, key: str, choices: Collection[str]) -> str:
        text = self.text(data, (key,), required=True).lower()
        if text and text not in choices:
            self.fault((key,), f"“{text}” is not a choice here. Choose {listed(list(choices), 'or')}.")
        return text if text in choices else ""

    def flag(self, data: Json, path: Path) -> bool:
        if not isinstance(value := data.get(str(path[-1])), bool | None):
            self.fault(path, "Give true or false, with no quotes.")
        return value is True

    def text(self, data: Json, path: Path, *, required: bool = False) -> str:
        key, faults_before = str(path[-1]), len(self.faults)
        text = self.tidied(data.get(key), path, LONGEST.get(key, _LONGEST_OTHERWISE))
        if required and not text and len(self.faults) == faults_before:
            self.fault(path, "This is missing.")
        return text

    def tidied(self, value: Any, path: Path, longest: int) -> str:
        if isinstance(value, bool) or not isinstance(value, str | int | Decimal | None):
            self.fault(path, "Give this as text, in quotes.")
        elif with_codes_shown(text := "" if value is None else str(value)) != text:
            self.fault(path, "It holds a control character or half of a character. Remove it.")
        elif len(text := one_line(text)) > longest:
            self.fault(path, f"Shorten this to {longest:,} characters. It has {len(text):,}.")
        else:
            return text
        return ""

    def fault(self, path: Path, message: str) -> None:
        self.faults.append(Fault(message, ".".join(map(str, path)) or None))

    @contextmanager
    def refusals(self, path: Path) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.fault(path, str(refusal))
