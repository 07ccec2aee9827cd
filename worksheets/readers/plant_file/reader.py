"""A plant file: a facility's units, their worksheets and its limits, as JSON. Faults are named by unit and field."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog import get_form
from worksheets.catalog.common.combustion_questions import KILOWATTS, POWER, SULFUR_GRAINS, SULFUR_PERCENT
from worksheets.catalog.equipment import (
    AREAS,
    BURN_TYPES,
    CONTROLS,
    FIRINGS,
    FUELS,
    KINDS,
    MOST_IDENTICAL,
    Unit,
    fuel_in_a_sentence,
    sulfur_in,
)
from worksheets.catalog.form import Sheet
from worksheets.catalog.inputs import answers_of, as_text, fill_from_inputs, fill_unfinished, input_path
from worksheets.catalog.kinds import kind_with
from worksheets.catalog.questions import Capacities, Choice, HeatInput, Question, Reason, Text
from worksheets.catalog.table_files import parse_json
from worksheets.errors import Fault, Faults, Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.readers.plant_file import rule_answers
from worksheets.readers.plant_file.fields import read_field, read_flag, read_list, require_object
from worksheets.readers.plant_file.limits import is_proposed, read_listed_cap, read_listed_limit, read_unit_condition
from worksheets.readers.plant_file.location import read_location
from worksheets.readers.plant_file.plant import Plant, PlantUnit
from worksheets.readers.spreadsheets.files import LARGEST_FILE, MOST_ROWS
from worksheets.text import whole_number

FORMAT = 1
MOST_WORKSHEETS, MOST_LIMITS, MOST_FAULTS_SHOWN = 30, 1_000, 30
FACTS: dict[str, Question] = {
    question.key: question
    for question in (
        Choice(key="kind", label="", options=KINDS),
        HeatInput(),
        POWER,
        KILOWATTS,
        Choice(key="control", label="", options=CONTROLS),
        Choice(key="burn", label="", options=BURN_TYPES),
        SULFUR_GRAINS,
        Choice(key="firing", label="", options=FIRINGS),
        Reason(key="fuel_only", label=""),
        Text(key="listed_as", label=""),
        Text(key="open_question", label="", longest=2_000),
        Text(key="fuel_name", label="", longest=60),
    )
}
_PLANT_KEYS = (
    "format",
    "facility",
    "agency",
    "area",
    "county",
    "thresholds",
    "listed_category",
    "units",
    "shared_limits",
    "emission_caps",
    "proposed_conditions",
    "complete",
    *rule_answers.SITE_ANSWER_KEYS,
)
_UNIT_KEYS = (
    "id",
    "description",
    "count",
    "fuels",
    *FACTS,
    "sulfur_percent",
    "no_emissions",
    "retired",
    "left_out",
    "members",
    "efficiency_is_assumed",
    *rule_answers.UNIT_ANSWER_KEYS,
    "worksheets",
)
_WORKSHEET_KEYS = ("worksheet", "inputs", "fuel", "unfinished", "standing", "returned_claims")


def is_plant_file(name: str, content: bytes) -> bool:
    start = content[:200].decode(json.detect_encoding(content), errors="ignore").lstrip("\ufeff \t\r\n")
    return start.startswith("{") or name.lower().endswith(".json")


def read_plant(name: str, content: bytes, agency: str, tables: Tables) -> Plant:
    if len(content) > LARGEST_FILE:
        raise Refusal("The file is larger than 10 MB. Split its units into smaller files.")
    reader = _Reader(agency, tables)
    plant = reader.read_plant(parse_json(content, name))
    if faults := reader.faults:
        more = [f"And {len(faults) - MOST_FAULTS_SHOWN:,} more."] if len(faults) > MOST_FAULTS_SHOWN else []
        raise Faults(
            "\n".join([f"{name} is not a valid plant file.", *faults[:MOST_FAULTS_SHOWN], *more]), reader.located
        )
    return plant


class _Reader:
    def __init__(self, agency: str, tables: Tables) -> None:
        self.agency, self.tables = agency, tables
        self.faults: list[str] = []
        self.located: list[Fault] = []  # These are the same faults, for programs to read.

    def note(self, where: str, fault: Fault) -> None:
        self.faults.append(f"{where}: {fault.message}")
        self.located.append(fault)

    @contextmanager
    def noting_faults(self, where: str, name: str = "", *, unit: str | None = None, within: str = "") -> Iterator[None]:
        """Note a fault and go on, so that one reading names them all. `within` is the path to what is being read."""
        try:
            yield
        except Refusal as fault:
            path = ".".join(filter(None, (name, fault.field))).replace("/", ".")
            own = fault.faults[0].field if isinstance(fault, Faults) else fault.field
            whole_path = ".".join(filter(None, (within, own))) or None
            self.note(", ".join(filter(None, (where, path))), Fault(str(fault), whole_path, unit))

    def read_plant(self, data: Any) -> Plant:
        plant = Plant()
        with self.noting_faults("The file"):
            require_object(data, _PLANT_KEYS)
            if data.get("format", FORMAT) != FORMAT:
                raise Refusal("It was made by a newer release of ptecalc, or this is not a format's number.", "format")
            if not (listed := read_list(data, "units", MOST_ROWS)):
                raise Refusal("List at least one unit.", "units")
            plant.units = [unit for number, item in enumerate(listed, 1) if (unit := self.read_unit(number, item))]
            self.note_repeated_ids(plant.units)
            plant.agency = read_field(Text(key="agency", label=""), data) or ""
            plant.area = read_field(Choice(key="area", label="", options=AREAS), data) or ""
            plant.location = read_location(data)
            plant.rule_answers = rule_answers.read_site_answers(data)
            plant.listed_category = read_flag(data, "listed_category")
            plant.says_complete = read_flag(data, "complete")
            if not self.faults:  # Otherwise a limit would be blamed for its units' faults.
                self.read_limits(data, plant)
        return plant

    def read_limits(self, data: Any, plant: Plant) -> None:
        by_id = {unit.id.casefold(): unit for unit in plant.units}
        for number, item in enumerate(read_list(data, "proposed_conditions", MOST_LIMITS), 1):
            with self.noting_faults(f"Proposed condition {number}", within=f"proposed_conditions.{number}"):
                plant.proposals.append(read_unit_condition(item, by_id, is_exported="format" in data))
        for number, item in enumerate(read_list(data, "shared_limits", MOST_LIMITS), 1):
            with self.noting_faults(f"Shared limit {number}", within=f"shared_limits.{number}"):
                limits = read_listed_limit(item, by_id, is_exported="format" in data)
                (plant.proposals if is_proposed(item) else plant.limits).extend(limits)
        for number, item in enumerate(read_list(data, "emission_caps", MOST_LIMITS), 1):
            with self.noting_faults(f"Cap {number}", within=f"emission_caps.{number}"):
                cap = read_listed_cap(item, by_id)
                (plant.proposals if is_proposed(item) else plant.limits).append(cap)

    def note_repeated_ids(self, units: list[PlantUnit]) -> None:
        seen: set[str] = set()
        for unit in units:
            if unit.id.casefold() in seen:
                message = "It is listed twice. Put all of its worksheets under one."
                self.note(f"Unit {unit.id}, id", Fault(message, "id", unit.id))
            seen.add(unit.id.casefold())

    def read_unit(self, number: int, data: Any) -> PlantUnit | None:
        before = len(self.faults)
        unit_id = ""
        with self.noting_faults(f"Unit {number} of the list", within=f"units.{number}"):
            if not isinstance(data, dict):
                raise Refusal("It must be a JSON object.")
            if not (unit_id := read_field(Text(key="id", label="", longest=40), data) or ""):
                raise Refusal("Give it an ID.", "id")
        if len(self.faults) > before:
            return None
        where = f"Unit {unit_id}"
        facts = {}
        sheets = []
        with self.noting_faults(where, unit=unit_id):
            require_object(data, _UNIT_KEYS)
        for question in (
            *FACTS.values(),
            Text(key="description", label=""),
            Reason(key="no_emissions", label=""),
        ):
            with self.noting_faults(where, unit=unit_id):
                facts[question.key] = read_field(question, data)
        with self.noting_faults(where, unit=unit_id):
            for position, item in enumerate(read_list(data, "worksheets", MOST_WORKSHEETS), 1):
                with self.noting_faults(where, f"worksheet {position}", unit=unit_id, within=f"worksheets.{position}"):
                    sheets.append((item, self.read_worksheet(item, unit_id, position)))
        with self.noting_faults(where, unit=unit_id):
            if len(self.faults) == before:
                return _build_unit(
                    unit_id, data, {key: fact for key, fact in facts.items() if fact is not None}, sheets
                )
        return None

    def read_worksheet(self, data: Any, unit_id: str, number: int) -> Sheet:
        require_object(data, _WORKSHEET_KEYS)
        if not isinstance(data.get("worksheet"), str):
            raise Refusal("Name the worksheet, such as “general-combustion”.", "worksheet")
        if (form := get_form(data["worksheet"])).agency not in (self.agency, None):
            raise Refusal(f"{form.id} is another agency's form.", "worksheet")
        if not isinstance(data.get("inputs"), dict):
            raise Refusal("Give the inputs as a JSON object.", "inputs")
        is_unfinished = read_flag(data, "unfinished")
        try:
            if is_unfinished:
                sheet, faults = fill_unfinished(form, data["inputs"], self.tables)
            else:
                sheet = fill_from_inputs(form, data["inputs"], self.tables)
                faults = _faults_that_cannot_wait(sheet)
                sheet.answers = _answers_to_keep(sheet)
        except Refusal as fault:
            raise Faults(str(fault), [Fault(str(fault), input_path(fault.field))], fault.field) from None
        for key, message in faults.items():
            located = Fault(message, f"worksheets.{number}.{input_path(key)}", unit_id)
            self.note(f"Unit {unit_id}, worksheet {number}, {key.replace('/', '.')}", located)
        return sheet


def _answers_to_keep(sheet: Sheet) -> dict[str, str]:
    """A question that can wait for the wizard stays open, so that our default does not pass as the person's answer."""
    return {
        key: text
        for key, text in answers_of(sheet).items()
        if sheet.answers.get(key) or not sheet.questions[key].recorded_only
    }


def _faults_that_cannot_wait(sheet: Sheet) -> dict[str, str]:
    """A blank that changes no figure can wait for the wizard."""
    return {
        key: message
        for key, message in sheet.errors.items()
        if sheet.answers.get(key) or key not in sheet.questions or not sheet.questions[key].recorded_only
    }


def _build_unit(unit_id: str, data: Any, facts: dict[str, Any], sheets: list[tuple[Any, Sheet]]) -> PlantUnit:
    """`sheets` pairs each worksheet's JSON with the worksheet as it was filled."""
    name = facts.pop("description", "") or unit_id
    no_emissions = facts.pop("no_emissions", "")
    is_stated = "kind" in facts
    implied = [_unit_implied_by(sheet_data, sheet) for sheet_data, sheet in sheets]
    burning = [unit for unit, (_, sheet) in zip(implied, sheets, strict=True) if sheet.form.burns_fuel]
    fuels = _read_fuels(data, burning)
    record = replace(_common_record(burning or implied, is_stated=is_stated), name=name, **facts)
    record = replace(record, members=_read_members(data), count=_read_count(data, sheets, burning, is_stated=is_stated))
    record = replace(record, efficiency_is_assumed=bool(read_flag(data, "efficiency_is_assumed")))
    _check_no_emissions(data, no_emissions, has_emissions=bool(fuels or sheets))
    by_fuel = _units_by_fuel(data, record, fuels)
    worksheets = []
    for unit, (sheet_data, sheet) in zip(implied, sheets, strict=True):
        subject = by_fuel[unit.fuel] if sheet.form.burns_fuel else replace(record, fuel="")
        worksheets.append(_counted_worksheet(sheet_data, sheet, subject))
    return PlantUnit(
        unit_id,
        list(by_fuel.values()),
        worksheets,
        is_whole=is_stated,
        no_emissions=no_emissions,
        retired=_read_retired(data),
        left_out=_read_left_out(data),
        rule_answers=rule_answers.read_unit_answers(data),
        says_count=data.get("count") is not None or record.count > 1,
    )


def _check_no_emissions(data: Any, reason: str, *, has_emissions: bool) -> None:
    if reason and has_emissions:
        raise Refusal("A unit with a fuel or a worksheet has emissions. Remove one or the other.", "no_emissions")
    if data.get("no_emissions") is not None and not reason:
        raise Refusal("Give the reason why it has none.", "no_emissions")


def _units_by_fuel(data: Any, record: Unit, fuels: list[str]) -> dict[str, Unit]:
    if record.traits.burner and not fuels and not (record.open_question or data.get("retired")):
        raise Refusal("Name its fuel.", "fuels")
    sulfur = _read_sulfur(data, fuels)
    return {fuel: replace(record, fuel=fuel, sulfur_percent=sulfur.get(fuel)) for fuel in fuels or [""]}


def _counted_worksheet(data: Any, sheet: Sheet, unit: Unit) -> CountedWorksheet:
    returned = frozenset(as_text(code, "returned_claims") for code in read_list(data, "returned_claims", 20))
    answers = sheet.answers if "standing" in data else _with_what_the_record_says(sheet, unit)
    return CountedWorksheet(unit, sheet.form, answers, sheet.tables, "Draft", returned_claims=returned)


def _read_retired(data: Any) -> str | None:
    """The reason why the unit is retired, which may be blank. None if it is in service."""
    if data.get("retired") is True:
        return ""
    return read_field(Reason(key="retired", label=""), data) if data.get("retired") else None


def _read_left_out(data: Any) -> list[str]:
    question = Text(key="left_out", label="", longest=500)
    reasons = (read_field(question, {"left_out": text}) for text in read_list(data, "left_out", MOST_WORKSHEETS))
    return [reason for reason in reasons if reason]


def _with_what_the_record_says(sheet: Sheet, unit: Unit) -> dict[str, str]:
    """A fact that a file states of a unit need not be repeated in its worksheet."""
    differing = sheet.form.against_record(sheet, unit)
    blanks = [changes for key, changes in differing.items() if not sheet.answers.get(key)]
    return {**sheet.answers, **{key: text for changes in blanks for key, text in changes.items()}}


def _unit_implied_by(data: Any, sheet: Sheet) -> Unit:
    unit = sheet.form.equipment_in(sheet)
    fuel = read_field(Choice(key="fuel", label="", options=FUELS), data)
    if fuel and not sheet.form.is_for(sheet.answers, fuel):
        raise Refusal(f"The inputs of its {sheet.form.id} are not for {fuel_in_a_sentence(fuel)}.", "fuel")
    if sheet.form.burns_fuel and not (fuel or unit.fuel):
        raise Refusal(
            f"Its unfinished {sheet.form.id} does not say which fuel it is for. Give the worksheet a fuel.", "fuel"
        )
    return replace(unit, fuel=fuel or unit.fuel)


def _read_fuels(data: Any, burning: list[Unit]) -> list[str]:
    choice = Choice(key="fuels", label="", options=FUELS)
    stated = [read_field(choice, {"fuels": fuel}) for fuel in read_list(data, "fuels", len(FUELS))]
    filed = [unit.fuel for unit in burning]
    if repeated := [fuel for fuel in filed if filed.count(fuel) > 1]:
        raise Refusal(
            f"Two of them are for {fuel_in_a_sentence(repeated[0])}. A unit's fuels share its year, so list burners "
            "that can run at once as separate units.",
            "worksheets",
        )
    return [fuel for fuel in dict.fromkeys([*stated, *filed]) if fuel]


def _common_record(implied: list[Unit], *, is_stated: bool) -> Unit:
    """What a unit's worksheets say of it, as far as they agree. It is blank if the file states the unit's kind."""
    if is_stated or not implied:
        return Unit("", kind_with("").id, "")
    if len({unit.traits.burner for unit in implied}) > 1:
        raise Refusal("They are for different kinds of equipment. List each as a unit of its own.", "worksheets")
    kind = min((unit.traits for unit in implied), key=lambda traits: traits.for_emergencies).id
    sizes: dict[str, Any] = {
        name: getattr(implied[0], name)
        for name in ("heat_input", "power", "kilowatts")
        if len({getattr(unit, name) for unit in implied}) == 1
    }
    named = {name: max(getattr(unit, name) for unit in implied) for name in ("burn", "firing", "fuel_name")}
    return Unit("", kind, "", **named, **sizes)


def _read_count(data: Any, sheets: list[tuple[Any, Sheet]], burning: list[Unit], *, is_stated: bool) -> int:
    covered = burning[0].count if any(sheet.form.covers_count for _, sheet in sheets) and not is_stated else None
    if (count := data.get("count")) is None:
        return covered or 1
    number = whole_number(as_text(count, "count").replace(",", "").removesuffix(".0"))
    if not number or number > MOST_IDENTICAL:
        raise Refusal(f"The number of identical units must be a whole number from 1 to {MOST_IDENTICAL:,}.", "count")
    if covered and number not in (1, covered):
        raise Refusal(f"Its worksheet lists every unit, and has {covered:,}. Make the two agree.", "count")
    return covered or number


def _read_members(data: Any) -> dict[str, str]:
    listed = data.get("members") or {}
    if not isinstance(listed, dict) or len(listed) > MOST_IDENTICAL:
        raise Refusal("Give this as an object, such as {“SH-1”: “12 at 150,000 Btu/hr”}.", "members")
    question = Capacities(key="members", label="", each=HeatInput(), most=MOST_IDENTICAL)
    for line in listed.values():
        read_field(question, {"members": line})
    read_id = Text(key="members", label="", longest=40)
    ids = [read_field(read_id, {"members": unit_id}) or "" for unit_id in listed]
    if len(set(ids)) < len(ids):
        raise Refusal("Two of them have the same ID.", "members")
    return {unit_id: as_text(line, "members") for unit_id, line in zip(ids, listed.values(), strict=True) if line}


def _read_sulfur(data: Any, fuels: list[str]) -> dict[str, Decimal | None]:
    """The file gives either one sulfur content, or one for each fuel."""
    stated = data.get("sulfur_percent")
    if not isinstance(stated, dict):
        return {fuel: sulfur_in(fuel, fuels, read_field(SULFUR_PERCENT, data)) for fuel in fuels}
    require_object(stated, tuple(fuels))
    return {fuel: read_field(SULFUR_PERCENT, {"sulfur_percent": figure}) for fuel, figure in stated.items()}
