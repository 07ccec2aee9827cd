"""Writing a facility as a plant file."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import SULFUR_FUELS
from worksheets.catalog.inputs import inputs_of, nested_inputs, possible_answers
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import HOURS, CountedWorksheet
from worksheets.major_source.proposals import Proposal, UnitCondition
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Equipment, Facility
from worksheets.readers.plant_file.reader import FACTS, FORMAT
from worksheets.services.core import factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility import permit_limits, proposals
from worksheets.services.facility.stored_units import StoredUnits

_LIMIT_KEYS = ("shared_limits", "emission_caps")


def plant_file_of(facility: Facility, progress: ProgressCallback | None = None) -> str:
    """JSON with a line for each unit, so that a large file stays small and two files can be compared."""
    _require_whole(facility)
    stored = StoredUnits(facility, factor_tables.tables_in_force(facility.agency_id))
    all_equipment = list(facility.equipment.all())
    units = []
    for equipment in all_equipment:
        units.append(unit_as_json(equipment, stored.worksheets_of(equipment), stored.left_out(equipment)))
        if progress:
            progress(len(units), len(all_equipment))
    _require_whole(facility)  # again, since an import can begin while the units are being read

    head: dict[str, Any] = {
        "format": FORMAT,
        "facility": facility.name,
        "agency": facility.agency_id,
        "area": facility.area,
    }
    head |= {key: value for key, value in (("county", facility.county), ("thresholds", facility.thresholds)) if value}
    for_the_rules = {"sector": facility.sector, "rule_answers": facility.rule_answers}
    head |= {key: value for key, value in for_the_rules.items() if value}
    head["listed_category"] = facility.listed_category
    head["complete"] = facility.equipment_is_complete
    limits = permit_limits.shared_limits_of(facility)
    lists = {"units": units, "shared_limits": [_limit_as_json(limit) for limit in limits if not limit.pollutant]}
    if caps := [_cap_as_json(limit) for limit in limits if limit.pollutant]:
        lists["emission_caps"] = caps
    return plant_file_text(with_proposals(head | lists, proposals.proposals_of(facility)))


def with_proposals(plant: dict[str, Any], proposed: Sequence[Proposal]) -> dict[str, Any]:
    """A plant file's JSON with these proposals, in place of any that it has."""
    lists = {key: [item for item in plant.get(key) or () if not item.get("proposed")] for key in _LIMIT_KEYS}
    lists["proposed_conditions"] = []
    for proposal in proposed:
        if isinstance(proposal, UnitCondition):
            lists["proposed_conditions"].append(_unit_condition_as_json(proposal))
            continue
        item = _cap_as_json(proposal) if proposal.pollutant else _limit_as_json(proposal)
        del item["permit_condition"]
        lists["emission_caps" if proposal.pollutant else "shared_limits"].append({**item, "proposed": True})
    return plant | {key: items for key, items in lists.items() if items or key in plant}


def _unit_condition_as_json(proposal: UnitCondition) -> dict[str, Any]:
    item = {
        "unit": proposal.unit_id,
        "fuel": proposal.fuel,
        "worksheet": proposal.process,
        "number": proposal.number if proposal.number > 1 else None,
        "condition": proposal.code,
        "amount": plain(proposal.amount) if proposal.amount else None,
    }
    return {key: value for key, value in item.items() if value}


def plant_file_text(plant: dict[str, Any]) -> str:
    lines = []
    for key, value in plant.items():
        if isinstance(value, list):
            lines.append(f' "{key}": [\n' + ",\n".join(f"  {_dumped(item)}" for item in value) + "\n ]")
        else:
            lines.append(f" {_dumped(key)}: {_dumped(value)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _require_whole(facility: Facility) -> None:
    if name := facility.lists.filter(is_partly_imported=True).values_list("name", flat=True).first():
        raise Refusal(f"{name} is only partly imported, so a plant file would lack units. Finish or cancel that first.")


def _dumped(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=lambda exact: f"{exact:f}")


def unit_as_json(unit: Equipment, worksheets: list[CountedWorksheet], left_out: Sequence[str] = ()) -> dict[str, Any]:
    sulfur = {fuel: unit.on(fuel).sulfur_percent for fuel in unit.fuels if fuel in SULFUR_FUELS}
    facts = {
        "id": unit.unit_id,
        "description": unit.name,
        "count": max(unit.count, *(worksheet.signed_count or 0 for worksheet in worksheets)),
        "fuels": unit.fuels,
        **{name: _as_typed(question, getattr(unit, name)) for name, question in FACTS.items()},
        "open_question": unit.open_question or _left_open(worksheets),
        "sulfur_percent": {fuel: plain(figure) for fuel, figure in sulfur.items() if figure},
        "no_emissions": "" if any(worksheet.form for worksheet in worksheets) else unit.no_emissions,
        "retired": bool(unit.retired_at) and (unit.retired_reason or True),
        "members": unit.members,
        "efficiency_is_assumed": unit.efficiency_is_assumed,
        "left_out": list(left_out),
        "made": unit.made,
        "installed": unit.installed,
        "rule_answers": unit.rule_answers,
        "worksheets": [
            worksheet_as_json(worksheet) | _status_as_json(worksheet) for worksheet in worksheets if worksheet.form
        ],
    }
    return {key: value for key, value in facts.items() if value}


def _left_open(worksheets: list[CountedWorksheet]) -> str:
    """Anything that prevents a verdict of "minor" here, and that a file would otherwise lose."""
    for worksheet in worksheets:
        is_an_ended_process = worksheet.worksheet_id and not worksheet.form and not worksheet.unit.fuel
        if is_an_ended_process:
            return (
                f"A worksheet for one of its processes was {worksheet.status.lower()}, so that process is not counted."
            )
    if any(worksheet.product_updates for worksheet in worksheets):
        return "Its worksheet has other figures for a product than its company's list of products now has."
    return ""


def _as_typed(question: object, value: Decimal | str | None) -> str | None:
    if isinstance(value, Decimal):
        assert isinstance(question, Amount)
        return f"{plain(value)} {question.dimensions[0].unit}"
    return value


def worksheet_as_json(worksheet: CountedWorksheet) -> dict[str, Any]:
    assert worksheet.form
    sheet = worksheet.form.fill(worksheet.answers, worksheet.tables)
    inputs = (
        {"inputs": nested_inputs(possible_answers(sheet)), "unfinished": True}
        if sheet.errors
        else {"inputs": inputs_of(sheet)}
    )
    return {"worksheet": worksheet.form.id, **({"fuel": worksheet.unit.fuel} if worksheet.unit.fuel else {}), **inputs}


def _status_as_json(worksheet: CountedWorksheet) -> dict[str, Any]:
    returned = {"returned_claims": sorted(worksheet.returned_claims)} if worksheet.returned_claims else {}
    return {"standing": worksheet.status, **returned}


def _limit_as_json(limit: SharedLimit) -> dict[str, Any]:
    amount = {"hours_per_year" if limit.unit == HOURS else "fuel_per_year": f"{plain(limit.amount)} {limit.unit}"}
    fuel = {"fuel": limit.fuel} if limit.fuel else {}
    return {"units": list(limit.unit_ids), **fuel, **amount, "permit_condition": limit.condition}


def _cap_as_json(cap: SharedLimit) -> dict[str, Any]:
    units = {"units": list(cap.unit_ids)} if cap.unit_ids else {}
    return {"pollutant": cap.pollutant, "tons_per_year": plain(cap.amount), "permit_condition": cap.condition, **units}
