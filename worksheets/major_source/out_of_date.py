"""Whether a worksheet still agrees with its equipment record, its company's products and today's factors.

The worksheet is what counts. But where something newer says more, that goes into the worst case, so that a "minor"
never rests on a figure that we know to be low.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes, combine_changes
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import in_a_summary
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog import revision_in_force
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import GREENHOUSE, name_of
from worksheets.major_source.assumption_bounds import AssumptionBound, worst_case, worst_of
from worksheets.major_source.calculation import Calculation, scenario_of
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft

# As an assumption's `fact`, this means that the question is settled by bringing the worksheet up to date.
OUT_OF_DATE = "out-of-date"
_CAN_IT_BE_UPDATED = "Can its worksheet be brought up to date?"
_MORE_THAN_ROUNDING = Decimal("1.000001")

UNREADABLE = Assumption(
    "unreadable",
    "We can no longer work out its figures from its answers, so we cannot check them.",
    "Can its worksheet be done again?",
    unbounded=True,
    fact=OUT_OF_DATE,
)


@dataclass(frozen=True, slots=True)
class RecordDifferences:
    """How a worksheet differs from what is on record for its unit."""

    missing: Changes  # answers that the worksheet lacks, and that the record or the company's products now give
    conflicts: list[Changes]  # for each answer that the record contradicts, the change that would make them agree
    is_for_other_equipment: bool  # the form does not fit the recorded equipment, or it was signed for another number

    @property
    def disagrees(self) -> bool:
        return bool(self.conflicts) or self.is_for_other_equipment


def record_differences(
    worksheet: CountedWorksheet, sheet: Sheet, differing: Mapping[str, Changes]
) -> RecordDifferences:
    """`differing` is what `Form.against_record` found."""
    unanswered = [changes for key, changes in differing.items() if key not in sheet.known]
    number_differs = not sheet.form.covers_count and worksheet.count != worksheet.unit.count
    return RecordDifferences(
        missing=combine_changes([worksheet.product_updates, *unanswered]),
        conflicts=[changes for key, changes in differing.items() if key in sheet.known],
        is_for_other_equipment=bool(sheet.form.why_not(worksheet.unit)) or number_differs,
    )


def rests_on_old_figures(calculation: Calculation, tables: Tables) -> bool:
    """A signed revision may rest on a factor table that has since been replaced, or on arithmetic since corrected."""
    if calculation.differs_from_signed:
        return True
    return any(
        (used.id, used.version) != (tables[used.base_id].id, tables[used.base_id].version)
        for used in calculation.sheet.result.tables
    )


def bound_by_todays_figures(
    worksheet: CountedWorksheet, counted: OperatingScenario, today: OperatingScenario, missing: Changes
) -> list[AssumptionBound]:
    """A question if today's factors and facts would raise a figure, or if a missing fact would lower one."""
    if pollutant := _most_raised(counted, today):
        return [AssumptionBound(_known_to_be_low(worksheet, pollutant, counted, today), today)]
    if missing and any(tons < counted.tons.get(key, 0) for key, tons in today.tons.items()):
        message = "Its worksheet lacks a fact that is now on record, which would lower a figure."
        return [
            AssumptionBound(Assumption("lacks-a-fact", message, _CAN_IT_BE_UPDATED, best=missing, fact=OUT_OF_DATE))
        ]
    return []


def bound_by_record(worksheet: CountedWorksheet, conflicts: list[Changes], tables: Tables) -> AssumptionBound:
    """The record may be the one that is right, in all of the things that differ or in any one of them."""
    assert worksheet.form
    assumption = Assumption(
        "differs-from-record",
        "Its worksheet differs from its equipment record in size, type, sulfur or number. The worksheet is counted.",
        "Which is right, the worksheet or the equipment record?",
        fact=OUT_OF_DATE,
    )
    ways_to_agree: list[Changes] = [combine_changes(conflicts)]
    if len(conflicts) > 1:
        ways_to_agree += conflicts
    with_recorded_count = replace(worksheet, signed_count=None, tables=tables)
    cases = []
    for changes in ways_to_agree:
        as_recorded = with_recorded_count.with_answers(changes)
        if worksheet.form.why_not(worksheet.unit) or as_recorded.fill() is None:
            as_recorded = first_draft(worksheet.unit, worksheet.form.agency or "", tables)
        cases.append(worst_case(as_recorded, tables))
    if None in cases:
        return AssumptionBound(replace(assumption, unbounded=True))
    return AssumptionBound(assumption, worst_of(cases))


def bound_by_revised_form(
    worksheet: CountedWorksheet, counted: OperatingScenario, tables: Tables
) -> list[AssumptionBound]:
    """A worksheet is counted on the revision that it was started on. If today's gives more, that is its worst case."""
    revised = revision_in_force(worksheet.form) if worksheet.form else None
    if revised is None or not all(map(tables.__contains__, revised.table_ids)):
        return []
    today = scenario_of(replace(worksheet, form=revised, tables=tables, signed_tons=None), tables)
    if today is None or not (pollutant := _most_raised(counted, today)):
        return []
    figure = f"{name_of(pollutant)} comes to {in_a_summary(today.tons[pollutant])} tons a year"
    message = f"The agency has since revised its form. On the new one, {figure}."
    return [AssumptionBound(Assumption("form-revised", message, "Can it be done again on the new form?"), today)]


def _most_raised(counted: OperatingScenario, today: OperatingScenario) -> str | None:
    """The pollutant that would rise by the most tons, if any would. Greenhouse gases decide nothing."""
    rises = {
        pollutant: tons - counted.tons.get(pollutant, 0)
        for pollutant, tons in today.tons.items()
        if pollutant not in GREENHOUSE and tons > counted.tons.get(pollutant, Decimal(0)) * _MORE_THAN_ROUNDING
    }
    return max(rises, key=lambda pollutant: rises[pollutant], default=None)


def _known_to_be_low(
    worksheet: CountedWorksheet, pollutant: str, counted: OperatingScenario, today: OperatingScenario
) -> Assumption:
    has = in_a_summary(counted.tons[pollutant]) if pollutant in counted.tons else "no figure"
    figures = f"{name_of(pollutant)} comes to {in_a_summary(today.tons[pollutant])} tons a year, where it has {has}."
    if worksheet.is_draft:
        message = f"Its worksheet lacks a fact that is now on record. With it, {figures}"
        return Assumption("differs-from-record", message, _CAN_IT_BE_UPDATED, fact=OUT_OF_DATE)
    message = f"We now know a signed figure to be low. By today's factors and facts, {figures}"
    return Assumption("signed-figure-low", message, _CAN_IT_BE_UPDATED, fact=OUT_OF_DATE)
