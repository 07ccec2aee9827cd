"""Answering, on the facility's page, a question that its verdict turns on."""

from collections.abc import Sequence
from typing import Any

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
from worksheets.services.drafts import editing


def record_fact(
    user: User,
    facility: Facility,
    members: Sequence[tuple[EmissionUnit, WorksheetEmissions | None]],
    fact: str,
    value: Any,
) -> None:
    """It goes on each unit's record, and from there into its drafts. A signed worksheet stays as it is."""

    def record(some: Sequence[tuple[EmissionUnit, WorksheetEmissions | None]]) -> None:
        require_active_facility(user, facility)
        for each, share in some:
            unit = access.equipment(user).get(facility=facility, pk=each.equipment_id or 0)
            if fact == "sulfur_percent" and share and _needs_sulfur_by_fuel(unit):
                unit.sulfur_by_fuel = {**unit.sulfur_by_fuel, share.filing.unit.fuel: plain(value)}
            else:
                setattr(unit, fact, value)
            saving.change_equipment(user, unit)

    chunked_writes.write(members, record)


def _needs_sulfur_by_fuel(unit: Equipment) -> bool:
    return sum(fuel in SULFUR_FUELS for fuel in unit.fuels) > 1


def record_category(user: User, facility: Facility, is_listed: bool | None) -> None:
    with writing():
        require_active_facility(user, facility)
        facility.listed_category = is_listed
        facility.save(update_fields=["listed_category"])
        events.log("facility-saved", user, facility=facility.pk, listed_category=is_listed)


def bring_up_to_date(user: User, facility: Facility, filings: Sequence[CountedWorksheet]) -> list[Worksheet]:
    """Make each worksheet agree with its equipment record, on today's factors. A signed one gets a new draft."""
    tables, revised = factor_tables.tables_in_force(facility.agency_id), []

    def revise(some: Sequence[CountedWorksheet]) -> None:
        require_active_facility(user, facility)
        for filing in some:
            counted = access.worksheets(user).filter(equipment__facility=facility, pk=filing.worksheet_id or 0).first()
            if counted is None or (sheet := filing.fill()) is None:
                raise Refusal(FACILITY_CHANGED)
            for changes in (filing.newer, *sheet.form.against_record(sheet, filing.unit).values()):
                filing = filing.with_answers(changes)
            if sheet.form.why_not(filing.unit):
                filing = first_draft(filing.unit, facility.agency_id, tables)
            if filing.form is None:
                raise Refusal(f"No worksheet fits {counted.equipment.unit_id} as it is recorded. Check its record.")
            revised.append(editing.revise(user, counted, filing.form, filing.answers))

    chunked_writes.write(filings, revise)
    return revised
