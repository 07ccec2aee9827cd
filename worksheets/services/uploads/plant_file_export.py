"""A facility as a plant file, and what a plant file would do to a facility."""

import base64
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import SULFUR_FUELS, fuel_in_a_sentence
from worksheets.catalog.inputs import inputs_of, nested_inputs, possible_answers
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.federal import federal_thresholds
from worksheets.major_source.thresholds.location import Location, lowest
from worksheets.models import Equipment, EquipmentList, Facility, User
from worksheets.readers.plant_file.plant import Plant, PlantUnit
from worksheets.readers.plant_file.reader import FACTS, FORMAT, read_plant
from worksheets.services.accounts import guest_allowance
from worksheets.services.companies import locations
from worksheets.services.core import access, factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.core.transactions import writing
from worksheets.services.facility import permit_limits
from worksheets.services.facility.stored_units import Counting
from worksheets.services.uploads import importing
from worksheets.services.uploads.list_import import sulfur_facts
from worksheets.text import listed, one_line

IS_PLANT = {"plant": True}  # an upload's choices


def written(facility: Facility, progress: ProgressCallback | None = None) -> str:
    """With a line for each unit, so that a large one stays small and two can be compared."""
    _require_whole(facility)
    counting = Counting(facility, factor_tables.tables_in_force(facility.agency_id))
    head = {"format": FORMAT, "facility": facility.name, "agency": facility.agency_id, "area": facility.area}
    place = {"county": facility.county, "thresholds": facility.thresholds}
    parts = [f" {_dumped(key)}: {_dumped(value)}" for key, value in (head | place).items() if value or key in head]
    parts.append(f' "listed_category": {_dumped(facility.listed_category)}')
    units, equipment = [], list(facility.equipment.all())
    for unit in equipment:
        units.append(_unit(unit, counting.filings(unit), counting.left_out(unit)))
        if progress:
            progress(len(units), len(equipment))
    _require_whole(facility)  # again, since an import can begin while the units are being read
    lists = {"units": units, "shared_limits": [_limit(limit) for limit in permit_limits.of(facility)]}
    for key, items in lists.items():
        parts.append(f' "{key}": [\n' + ",\n".join(f"  {_dumped(item)}" for item in items) + "\n ]")
    return "{\n" + ",\n".join(parts) + "\n}\n"


def _require_whole(facility: Facility) -> None:
    if name := facility.lists.filter(is_partly_imported=True).values_list("name", flat=True).first():
        raise Refusal(f"{name} is only partly imported, so a plant file would lack units. Finish or cancel that first.")


def _dumped(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _unit(unit: Equipment, filings: list[CountedWorksheet], left_out: Sequence[str] = ()) -> dict[str, Any]:
    sulfur = {fuel: unit.on(fuel).sulfur_percent for fuel in unit.fuels if fuel in SULFUR_FUELS}
    said = {
        "id": unit.unit_id,
        "description": unit.name,
        "count": max(unit.count, *(filing.signed_count or 0 for filing in filings)),
        "fuels": unit.fuels,
        **{name: _typed(question, getattr(unit, name)) for name, question in FACTS.items()},
        "open_question": unit.open_question or _left_open(filings),
        "sulfur_percent": {fuel: plain(figure) for fuel, figure in sulfur.items() if figure},
        "no_emissions": "" if any(filing.form for filing in filings) else unit.no_emissions,
        "retired": bool(unit.retired_at) and (unit.retired_reason or True),
        "members": unit.members,
        "left_out": list(left_out),
        "worksheets": [_worksheet(filing) | _standing(filing) for filing in filings if filing.form],
    }
    return {key: value for key, value in said.items() if value}


def _left_open(filings: list[CountedWorksheet]) -> str:
    """What holds up a minor verdict here, and would otherwise leave no trace in a file."""
    fallen = (each for each in filings if each.worksheet_id and not each.form and not each.unit.fuel)
    if found := next(fallen, None):
        return f"A worksheet for one of its processes was {found.standing.lower()}, so that process is not counted."
    if any(each.newer for each in filings):
        return "Its worksheet has other figures for a product than its company's list of products now has."
    return ""


def _typed(question: object, value: Decimal | str | None) -> str | None:
    if isinstance(value, Decimal):
        assert isinstance(question, Amount)
        return f"{plain(value)} {question.dimensions[0].unit}"
    return value


def _worksheet(filing: CountedWorksheet) -> dict[str, Any]:
    assert filing.form
    sheet = filing.form.fill(filing.answers, filing.tables)
    inputs = (
        {"inputs": nested_inputs(possible_answers(sheet)), "unfinished": True}
        if sheet.errors
        else {"inputs": inputs_of(sheet)}
    )
    return {"worksheet": filing.form.id, **({"fuel": filing.unit.fuel} if filing.unit.fuel else {}), **inputs}


def _standing(filing: CountedWorksheet) -> dict[str, Any]:
    returned = {"returned_claims": sorted(filing.returned_claims)} if filing.returned_claims else {}
    return {"standing": filing.standing, **returned}


def _limit(limit: SharedLimit) -> dict[str, Any]:
    amount = {"hours_per_year" if limit.unit == HOURS else "fuel_per_year": f"{plain(limit.amount)} {limit.unit}"}
    fuel = {"fuel": limit.fuel} if limit.fuel else {}
    return {"units": list(limit.unit_ids), **fuel, **amount, "permit_condition": limit.condition}


def area_of(plant: Plant, agency: str, usual: str) -> str:
    """The file's own, if it gives its source, or is for this agency and names no county. Otherwise the stricter."""
    if plant.area and (plant.place.area_source or (plant.agency == agency and not plant.place.county)):
        return plant.area
    if plant.place.county:
        usual = ozone_class(plant.place.county)
    return _stricter(usual, plant.area)


def _stricter(*areas: str) -> str:
    return min(filter(None, areas), key=lambda area: sum(each.limit for each in federal_thresholds(area)))


def upload(user: User, facility: Facility, name: str, content: bytes) -> EquipmentList:
    name = one_line(name)[:100]
    try:
        plant = read_plant(name, content, facility.agency_id, factor_tables.tables_in_force(facility.agency_id))
        guest_allowance.require_a_short_list(user, len(plant.units), len(content))
        plan(facility, plant)
    except Refusal as refusal:
        raise Refusal(str(refusal), "file") from None
    with writing():
        access.require_active_facility(user, facility)
        return facility.lists.create(name=name, sheets=base64.b64encode(content).decode(), choices=IS_PLANT)


def plant_in(uploaded: EquipmentList) -> Plant:
    content = base64.b64decode(uploaded.sheets)
    return read_plant(
        uploaded.name, content, uploaded.facility.agency_id, factor_tables.tables_in_force(uploaded.facility.agency_id)
    )


@dataclass
class Plan:
    """What a plant file would do to a facility."""

    actions: dict[str, str] = field(default_factory=dict)  # by unit: "new", "updated" or "unchanged"
    equipment: dict[str, Equipment] = field(default_factory=dict)  # as it would be saved
    revisions: dict[str, list[tuple[CountedWorksheet, int | None]]] = field(
        default_factory=dict
    )  # with the worksheet replaced
    losses: dict[str, list[str]] = field(default_factory=dict)  # by unit: what it would no longer have
    absent: list[str] = field(default_factory=list)  # in the facility but not in the file; these are left alone
    dropped_limits: list[SharedLimit] = field(default_factory=list)
    area: str = ""
    place: Location = field(default_factory=Location)

    def __str__(self) -> str:
        return importing.in_words(self.actions.values())


def place_after(facility: Facility, plant: Plant, *, is_in_use: bool) -> tuple[str, Location]:
    """A file must not loosen the thresholds of a facility that is in use, or that is in another county."""
    now, files = locations.of(facility), plant.place
    own = tuple(lowest([*now.own, *files.own]))
    here, there = now.county or now.likely_county, files.county
    if is_in_use or (now.county and there != now.county) or (here and there and here != there):
        area = _stricter(facility.area, plant.area)
        return area, replace(now, own=own, area_source=now.area_source if area == facility.area else "")
    place = replace(files, own=own, likely_county=now.likely_county, somewhere_in=None if there else now.somewhere_in)
    return area_of(plant, facility.agency_id, facility.area), place


def plan(facility: Facility, plant: Plant) -> Plan:
    existing = list(facility.equipment.all())
    made = plan_of_units(plant.units, existing, Counting(facility, factor_tables.tables_in_force(facility.agency_id)))
    made.area, made.place = place_after(facility, plant, is_in_use=bool(existing))
    named, wanted = {each.unit_id for each in made.equipment.values()}, limits_of(plant, made)
    made.dropped_limits = [
        limit
        for limit in permit_limits.of(facility)
        if named.issuperset(limit.unit_ids) and not any(permit_limits.is_the_same(limit, each) for each in wanted)
    ]
    return made


def plan_of_units(units: Sequence[PlantUnit], among: Sequence[Equipment], counting: Counting) -> Plan:
    existing, facility, made = {unit.unit_id.casefold(): unit for unit in among}, counting.facility, Plan()
    for unit in units:
        old = existing.pop(unit.id.casefold(), None)
        counted = counting.filings(old) if old else []
        if unit.no_emissions and any(filing.form for filing in counted):
            raise Refusal(f"Unit {unit.id} has a worksheet here, so it has emissions. Discard or withdraw that first.")
        was = _unit(old, counted) if old else None
        made.equipment[unit.id] = _with_facts(old or Equipment(facility=facility, unit_id=unit.id), unit)
        if was and old:
            made.losses[unit.id] = _losses(was, _unit(old, counted))
        made.revisions[unit.id] = _revisions(unit, counted)
        is_same = old and was == _unit(old, counted) and bool(old.retired_at) == (unit.retired is not None)
        made.actions[unit.id] = (
            "new" if not old else "unchanged" if is_same and not made.revisions[unit.id] else "updated"
        )
    made.absent = [unit.unit_id for unit in existing.values() if not unit.retired_at]
    return made


def _losses(was: dict[str, Any], now: dict[str, Any]) -> list[str]:
    dropped = [fuel_in_a_sentence(fuel) for fuel in was.get("fuels", ()) if fuel not in now.get("fuels", ())]
    losses = [f"It would no longer burn {listed(dropped, 'or')}."] if dropped else []
    if now["count"] < was["count"]:
        losses.append(f"The number of identical units would fall from {was['count']:,} to {now['count']:,}.")
    return losses


def limits_of(plant: Plant, made: Plan) -> list[SharedLimit]:
    """With each unit's ID as the facility spells it."""
    return [
        SharedLimit(tuple(made.equipment[each].unit_id for each in x.unit_ids), x.amount, x.unit, x.condition, x.fuel)
        for x in plant.limits
    ]


def _with_facts(equipment: Equipment, unit: PlantUnit) -> Equipment:
    facts = {**asdict(unit.units[0]), **sulfur_facts(unit.units)}
    fuels = [each.fuel for each in unit.units if each.fuel]
    if equipment.pk and not unit.is_whole:  # what its worksheets do not imply stays as it is recorded
        unsaid = {"name"} if facts["name"] == unit.id else set()
        implied, recorded = unit.units[0].traits, equipment.traits
        if (implied.burner, implied.for_emergencies) == (recorded.burner, recorded.for_emergencies):
            unsaid.add("kind")
        unsaid |= {"firing"} if equipment.firing else set()
        unsaid |= set() if unit.says_count else {"count"}
        facts = {name: value for name, value in facts.items() if value and name not in unsaid}
        fuels = list(dict.fromkeys([*equipment.fuels, *fuels]))
    facts |= {"fuel": fuels[0] if fuels else "", "other_fuels": fuels[1:]}
    if not equipment.pk:
        facts["left_out"] = {f"file-{number}": reason for number, reason in enumerate(unit.left_out, 1)}
    for name, value in {**facts, "no_emissions": unit.no_emissions, "retired_reason": unit.retired or ""}.items():
        setattr(equipment, name, value)
    return equipment


def _revisions(unit: PlantUnit, counted: list[CountedWorksheet]) -> list[tuple[CountedWorksheet, int | None]]:
    """The file's worksheets that the unit does not already have, each with the one that it takes the place of."""
    unmatched = [filing for filing in counted if filing.form]
    changed = []
    for filing in unit.filings:
        if same := next((old for old in unmatched if _worksheet(old) == _worksheet(filing)), None):
            unmatched.remove(same)
        else:
            changed.append(filing)
    revisions: list[tuple[CountedWorksheet, int | None]] = []
    for filing in changed:
        rivals = (
            old for old in unmatched if (old.form is filing.form if filing.adds else old.unit.fuel == filing.unit.fuel)
        )
        if old := next(rivals, None):
            unmatched.remove(old)
        revisions.append((filing, old.worksheet_id if old else None))
    return revisions
