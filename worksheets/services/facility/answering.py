"""Saving the answer to one of a verdict's open questions."""

from collections.abc import Sequence
from typing import Any

from worksheets.calc.claims import combine_changes
from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import SULFUR_FUELS
from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.models import Equipment, Facility, User, Worksheet
from worksheets.services.companies import saving
from worksheets.services.core import access, chunked_writes, events, factor_tables
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import updating


def record_fact(
    user: User,
    facility: Facility,
    asked_of: Sequence[tuple[EmissionUnit, WorksheetEmissions | None]],
    fact: str,
    value: Any,
) -> None:
    """Put an answer on each unit's record, and from there into its drafts. A signed worksheet stays as it is."""

    def record(some: Sequence[tuple[EmissionUnit, WorksheetEmissions | None]]) -> None:
        access.require_active_facility(user, facility)
        for unit, emissions in some:
            equipment = access.equipment(user).get(facility=facility, pk=unit.equipment_id or 0)
            if fact == "sulfur_percent" and emissions and _needs_sulfur_by_fuel(equipment):
                equipment.sulfur_by_fuel = {**equipment.sulfur_by_fuel, emissions.worksheet.unit.fuel: plain(value)}
            else:
                setattr(equipment, fact, value)
            if fact == "heat_input":
                equipment.efficiency_is_assumed = False
            saving.change_equipment(user, equipment)

    chunked_writes.write(asked_of, record)


def _needs_sulfur_by_fuel(unit: Equipment) -> bool:
    return sum(fuel in SULFUR_FUELS for fuel in unit.fuels) > 1


def record_category(user: User, facility: Facility, is_listed: bool | None) -> None:
    with writing():
        require_active_facility(user, facility)
        facility.listed_category = is_listed
        facility.save(update_fields=["listed_category"])
        events.log("facility-saved", user, facility=facility.pk, listed_category=is_listed)


def record_completeness(user: User, facility: Facility, is_complete: bool) -> None:
    """Record that every unit is listed, or take that back."""
    with writing():
        require_active_facility(user, facility)
        facility.equipment_is_complete = is_complete
        facility.save(update_fields=["equipment_is_complete"])
        events.log("facility-saved", user, facility=facility.pk, equipment_is_complete=is_complete)


def bring_up_to_date(user: User, facility: Facility, worksheets: Sequence[CountedWorksheet]) -> list[Worksheet]:
    """Make each worksheet agree with its equipment record, on today's factors. A signed one gets a new draft."""
    tables = factor_tables.tables_in_force(facility.agency_id)
    drafts = []

    def revise(some: Sequence[CountedWorksheet]) -> None:
        access.require_active_facility(user, facility)
        for counted in some:
            stored = access.worksheets(user).filter(equipment__facility=facility, pk=counted.worksheet_id or 0).first()
            sheet = counted.fill()
            if stored is None or sheet is None:
                raise Refusal(FACILITY_CHANGED)
            if sheet.form.why_not(counted.unit):
                updated = first_draft(counted.unit, facility.agency_id, tables)
            else:
                from_record = sheet.form.against_record(sheet, counted.unit).values()
                updated = counted.with_answers(combine_changes([counted.product_updates, *from_record]))
            if updated.form is None:
                raise Refusal(f"No worksheet fits {stored.equipment.unit_id} as it is recorded. Check its record.")
            drafts.append(updating.revise(user, stored, updated.form, updated.answers))

    chunked_writes.write(worksheets, revise)
    return drafts
