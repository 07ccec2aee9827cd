"""What a permit's conditions change in a facility. Trying a condition and entering it both go through this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from worksheets.calc.factors import Tables
from worksheets.catalog import form_with_limits
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.major_source.calculation import calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit, emission_unit
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

Facility = TypeVar("Facility", bound=Determination)


class ChangedWorksheet(NamedTuple):
    unit: EmissionUnit
    before: WorksheetEmissions
    after: CountedWorksheet


@dataclass(frozen=True)
class PermitChange:
    """What entering permit conditions stores: new answers on some worksheets, and shared limits."""

    worksheets: list[ChangedWorksheet] = field(default_factory=list)
    limit: SharedLimit | None = None
    other_limits: Sequence[SharedLimit] = ()

    @property
    def limits(self) -> list[SharedLimit]:
        return [self.limit, *self.other_limits] if self.limit else list(self.other_limits)

    @property
    def moved_unit_ids(self) -> list[str]:
        """The units that must leave their agency's form, which has no place for the condition."""
        moved = (changed for changed in self.worksheets if changed.after.form is not changed.before.worksheet.form)
        return list(dict.fromkeys(changed.unit.id for changed in moved))


class OfferedConditions(NamedTuple):
    draft: CountedWorksheet  # the worksheet, on a form that can take the conditions
    by_code: dict[str, PermitCondition]


def offered_conditions(emissions: WorksheetEmissions, tables: Tables) -> OfferedConditions:
    """The conditions that a permit could put on one worksheet."""
    worksheet = emissions.worksheet
    # A new draft would settle how many units there are, without anyone saying so.
    number_is_in_doubt = worksheet.signed_count not in (None, worksheet.unit.count)
    if not emissions.tons or number_is_in_doubt:
        return OfferedConditions(worksheet, {})
    draft = draft_that_takes_limits(emissions, tables)
    return OfferedConditions(draft, conditions_on(draft))


def conditions_on(draft: CountedWorksheet) -> dict[str, PermitCondition]:
    sheet = draft.fill()
    return {condition.code: condition for condition in sheet.form.permit_conditions(sheet)} if sheet else {}


def draft_that_takes_limits(emissions: WorksheetEmissions, tables: Tables) -> CountedWorksheet:
    """The worksheet as a draft on today's tables. If its form has no place for a limit, its figures move to ours."""
    draft = replace(
        emissions.worksheet, tables=tables, signed_tons=None, signed_count=None, is_draft=True, is_approved=False
    )
    assert draft.form
    our_form = form_with_limits()
    if draft.form.takes_limits or draft.is_process or our_form.why_not(draft.unit):
        return draft
    calculation = calculate(draft, tables)
    if calculation is None:
        return draft
    tons_of_one = {pollutant: term.value / draft.unit.count for pollutant, term in calculation.terms.items()}
    return replace(
        draft, form=our_form, answers=our_form.carry_over(calculation.sheet, draft.unit, tons_of_one, tables)
    )


def facility_with(facility: Facility, changed: Mapping[str, EmissionUnit], limits: Sequence[SharedLimit]) -> Facility:
    """The facility with these units in place of those with the same IDs, and with these limits besides its own."""
    return replace(
        facility,
        units=[changed.get(unit.id, unit) for unit in facility.units],
        shared_limits=[*facility.shared_limits, *limits],
        signed=None,
    )


def units_after(change: PermitChange, tables: Tables) -> dict[str, EmissionUnit]:
    """The units that the change touches, calculated again, by ID."""
    by_unit: dict[str, list[ChangedWorksheet]] = {}
    for changed in change.worksheets:
        by_unit.setdefault(changed.unit.id, []).append(changed)
    return {unit_id: _unit_after(changes, tables) for unit_id, changes in by_unit.items()}


def _unit_after(changes: list[ChangedWorksheet], tables: Tables) -> EmissionUnit:
    unit = changes[0].unit
    worksheets = [
        next((changed.after for changed in changes if changed.before is emissions), emissions.worksheet)
        for emissions in unit.by_worksheet
    ]
    return emission_unit(unit.id, worksheets, tables, unit.equipment_id)
