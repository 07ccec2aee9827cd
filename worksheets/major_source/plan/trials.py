"""A facility's totals under one set of conditions after another, within a budget of work."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from worksheets import processor_time
from worksheets.calc.tons import Tons
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.plan.options import Kind, PlanOption
from worksheets.major_source.proposals import Granting, Proposal
from worksheets.major_source.totals import Trial
from worksheets.major_source.verdict import Determination

Amounts = Mapping[PlanOption, Decimal]  # the conditions that are chosen, each with its amount

# The budget is counted in steps, so that a plant gets the same plan on any machine. Adding one unit up is one step.
BUDGET = 300_000
_STEPS_TO_CALCULATE_A_WORKSHEET = 50
_SOLVER_WORK_TO_A_STEP = 200


class OutOfWork(Exception):
    """The budget is spent, or the solver could give only upper bounds."""


@dataclass(frozen=True)
class Outcome:
    counted: Tons
    at_worst: Tons
    unbounded_ids: frozenset[str]  # the units of which we cannot say how high they could be


def proposals_of(amounts: Amounts) -> list[Proposal]:
    """The least restrictive first. An amount that restricts nothing is no condition."""
    in_order = sorted(amounts, key=lambda option: option.kind)
    return [option.at(amounts[option]) for option in in_order if restricts(option, amounts[option])]


def restricts(option: PlanOption, amount: Decimal) -> bool:
    return option.kind == Kind.CONTROLS or amount < option.most


class PlanTrials:
    def __init__(self, facility: Determination, units: Sequence[EmissionUnit], granting: Granting) -> None:
        """`units` are the only ones on which a condition may be put."""
        self.facility = facility
        self.units = units
        self.granting = granting
        unit_ids = [unit.id for unit in units]
        self._counted = Trial(facility.counted_baseline, unit_ids)
        self._at_worst = Trial(facility.worst_baseline, unit_ids)
        self._outcomes: dict[frozenset[Proposal], Outcome] = {}
        self._steps = 0

    def outcome(self, amounts: Amounts) -> Outcome:
        proposals = proposals_of(amounts)
        if (key := frozenset(proposals)) not in self._outcomes:
            self._outcomes[key] = self._add_up(proposals)
        return self._outcomes[key]

    def units_under(self, amounts: Amounts) -> list[EmissionUnit]:
        changed, _ = self.granting.units_and_limits(proposals_of(amounts))
        return [changed.get(unit.id, unit) for unit in self.units]

    def _add_up(self, proposals: list[Proposal]) -> Outcome:
        processor_time.check()
        if self._steps + self.granting.worksheets_calculated * _STEPS_TO_CALCULATE_A_WORKSHEET > BUDGET:
            raise OutOfWork
        changed, limits = self.granting.units_and_limits(proposals)
        solver = self._counted.solver = self._at_worst.solver = self.facility.new_solver()
        work_before = solver.work_left
        counted, at_worst = self._counted.totals(changed, limits), self._at_worst.totals(changed, limits)
        if solver.gave_upper_bounds:
            raise OutOfWork
        self._steps += 2 * len(self._counted.affected) + (work_before - solver.work_left) // _SOLVER_WORK_TO_A_STEP
        units = (changed.get(unit.id, unit) for unit in self.units)
        fugitives = self.facility.fugitives_at_worst
        unbounded = frozenset(unit.id for unit in units if not unit.is_bounded_where(fugitives=fugitives))
        return Outcome(counted, at_worst, unbounded)
