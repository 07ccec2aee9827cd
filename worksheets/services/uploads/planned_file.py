"""A plant file or an equipment list written again as a plant file, with the conditions that would make it minor."""

from dataclasses import dataclass, fields
from typing import Any

from django.utils import timezone

from worksheets.catalog.table_files import parse_json
from worksheets.major_source.plan.search import find_plan
from worksheets.major_source.proposals import merged
from worksheets.major_source.summary import Summary
from worksheets.major_source.verdict import MINOR
from worksheets.models import Equipment
from worksheets.readers.equipment_list.listed_units import ListedUnit, units_by_id
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.readers.plant_file.reader import FORMAT
from worksheets.services.core import factor_tables
from worksheets.services.uploads import list_changes
from worksheets.services.uploads.plan import sulfur_facts
from worksheets.services.uploads.plant_file_export import plant_file_text, unit_as_json, with_proposals
from worksheets.services.uploads.screening import Screening, screen_plant_file


@dataclass(frozen=True)
class PlannedFile:
    text: str
    notes: list[str]  # what the plan is, or why there is none


def planned_plant_file(screening: Screening, summary: Summary, name: str, content: bytes) -> PlannedFile:
    plant = parse_json(content, name)
    return _with_a_plan(summary, plant | _location(screening, summary))


def planned_list(screening: Screening, summary: Summary, reading: ListReading) -> PlannedFile:
    """The plan is made for the plant file, since that is what will be read again."""
    agency = screening.agency.pk
    units = [_unit_as_json(unit_id, listed, agency) for unit_id, listed in units_by_id(reading.rows).items()]
    plant = {"format": FORMAT, **_location(screening, summary), "units": units}
    as_a_file = screen_plant_file(screening, "plan.json", plant_file_text(plant).encode()).summary
    return _with_a_plan(as_a_file, plant)


def _location(screening: Screening, summary: Summary) -> dict[str, Any]:
    """What the caller said of the county and the ozone class, so that the file needs neither flag again."""
    if not (screening.county or screening.area):
        return {}
    county = {"county": summary.location.county.code} if summary.location.county else {}
    return {"agency": screening.agency.pk, "area": summary.area, **county, "thresholds": summary.location.stated()}


def _unit_as_json(unit_id: str, listed: ListedUnit, agency: str) -> dict[str, Any]:
    first, fuels = listed.units[0], [unit.fuel for unit in listed.units if unit.fuel]
    recorded = {field.name for field in Equipment._meta.fields}
    facts = {field.name: getattr(first, field.name) for field in fields(first) if field.name in recorded}
    record = Equipment(
        **(facts | sulfur_facts(listed.units)),
        unit_id=unit_id,
        other_fuels=fuels[1:],
        no_emissions=listed.no_emissions,
        retired_at=None if listed.left_out is None else timezone.now(),
        retired_reason=listed.left_out or "",
    )
    return unit_as_json(record, list_changes.first_drafts(listed, agency, factor_tables.tables_in_force(agency)))


def _with_a_plan(summary: Summary, plant: dict[str, Any]) -> PlannedFile:
    """Conditions that the file already proposes stay, and the plan adds what they lack."""
    plan = find_plan(summary.if_granted or summary)
    if plan.request is None:
        is_enough = summary.if_granted and summary.if_granted.verdict == MINOR and summary.verdict != MINOR
        why = "Those that the file proposes are enough." if is_enough else plan.why_none
        return PlannedFile(plant_file_text(plant), [f"No condition is added. {why}"])
    request = summary.request_for(merged(summary.proposals, plan.request.proposals))
    notes = [f"{condition.units}: {condition.title}." for condition in request.conditions]
    notes.append(request.outcome)
    notes += [f"Still to answer, for {question.units}: {question.message}" for question in request.after.open_questions]
    if plan.was_cut_short:
        notes.append("The search was cut short, so these conditions may restrict more than they must.")
    return PlannedFile(plant_file_text(with_proposals(plant, request.proposals)), notes)
