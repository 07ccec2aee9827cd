"""The figure at which an assumption changes the verdict, as in "It is minor if sulfur is under 0.21%."."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from worksheets.calc.claims import Assumption
from worksheets.calc.numbers import grouped, rounded_down, significant
from worksheets.calc.search import largest_that_fits
from worksheets.calc.worst_year import Solver
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.totals import Baseline, Trial
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions, worksheet_emissions

_MOST_WORKSHEETS = 40  # each is calculated again for every guess, so we do not search for more
_STEPS = 100_000  # into which the range of the figure is divided


def break_even_sentence(
    facility: Determination,
    assumption: Assumption,
    worksheets: Sequence[tuple[EmissionUnit, WorksheetEmissions]],
    solver: Solver,
) -> str:
    """`worksheets` are those that make the assumption. Blank if no one figure would settle it."""
    scale = assumption.scale
    if scale is None or len(worksheets) > _MOST_WORKSHEETS or solver.is_spent:
        return ""
    step = (scale.most - scale.least) / _STEPS

    def units_at(steps: int) -> dict[str, EmissionUnit]:
        """The units, with this figure on their records and their worksheets."""
        figure = significant(scale.least + step * steps, 12)
        on_record: dict[str, Any] = {assumption.fact: figure} if assumption.fact else {}
        changed: dict[str, EmissionUnit] = {}
        for unit, emissions in worksheets:
            answered = emissions.worksheet.with_answers({scale.key: f"{figure:f}{scale.unit}"})
            answered = replace(answered, unit=replace(answered.unit, **on_record))
            so_far = changed.get(unit.id, unit)
            changed[unit.id] = so_far.replacing(emissions, worksheet_emissions(answered, facility.tables))
        return changed

    def most_steps_under_thresholds(baseline: Baseline) -> int | None:
        trial = Trial(baseline, [unit.id for unit, _ in worksheets], solver)
        return largest_that_fits(lambda steps: facility.excess(trial.totals(units_at(steps))), 0, _STEPS)

    outcome = "It is minor"
    steps = most_steps_under_thresholds(facility.worst_baseline) if facility.is_complete else None
    if steps is None:  # other questions would remain, so this one cannot promise "minor"
        outcome = "What is counted reaches no threshold"
        steps = most_steps_under_thresholds(facility.counted_baseline)
    if steps is None or steps == _STEPS or solver.gave_upper_bounds:
        return ""
    return f"{outcome} if {scale.name} is under {_rounded_for_people(scale.least + step * steps)}{scale.unit}."


def _rounded_for_people(figure: Decimal) -> str:
    return grouped(rounded_down(figure, 2 if figure < 1 else 3))
