"""The bounds on a boiler that is known only by its output, so that its heat input rests on an efficiency of ours.

The equipment record says so. No form has a place for it, so it is bounded here, in the same way for every form.
"""

from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import significant
from worksheets.calc.worst_year import OperatingScenario
from worksheets.catalog.epa import LARGE_BOILER
from worksheets.catalog.regulations import worst_cases
from worksheets.major_source.assumption_bounds import AssumptionBound, worst_case, worst_of
from worksheets.major_source.calculation import scenario_of
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft


def bound_efficiency(worksheet: CountedWorksheet, tables: Tables) -> tuple[AssumptionBound, OperatingScenario | None]:
    """The assumption with its own worst case, and its worst case together with the worksheet's other assumptions."""
    heat_input = worksheet.unit.heat_input
    assert heat_input
    least, usual, most = (
        Decimal(worst_cases()["boiler_efficiency_percent"][case]) for case in ("least", "usual", "most")
    )
    largest, smallest = (significant(heat_input * usual / percent, 12) for percent in (least, most))
    assumption = Assumption(
        "efficiency",
        f"Its heat input is worked out from its output, at an assumed efficiency of {usual}%. "
        f"Our own worst case is {least}%.",
        "What heat input does its nameplate give?",
        best=_answers_at(worksheet, smallest, tables),
        fact="heat_input",
    )
    # Some factors are lower for large boilers, so the worst case can be the largest boiler that is still small.
    sizes = [largest, Decimal(LARGE_BOILER)] if heat_input < LARGE_BOILER < largest else [largest]
    resized = [_resized(worksheet, size, tables) for size in sizes]
    alone = [scenario_of(each, tables) for each in resized]
    if None in alone:
        return AssumptionBound(replace(assumption, unbounded=True)), None
    return AssumptionBound(assumption, worst_of(alone)), worst_of(worst_case(each, tables) for each in resized)


def _answers_at(worksheet: CountedWorksheet, heat_input: Decimal, tables: Tables) -> Changes:
    assert worksheet.form
    resized = replace(worksheet.unit, heat_input=heat_input)
    return worksheet.form.follow_record(worksheet.answers, worksheet.unit, resized, tables)


def _resized(worksheet: CountedWorksheet, heat_input: Decimal, tables: Tables) -> CountedWorksheet:
    """The worksheet for a boiler of another size. If that is outside its form's sizes, it is a draft on another."""
    assert worksheet.form
    unit = replace(worksheet.unit, heat_input=heat_input)
    if worksheet.form.why_not(unit):
        return first_draft(unit, worksheet.form.agency or "", tables)
    return replace(worksheet, unit=unit).with_answers(_answers_at(worksheet, heat_input, tables))
