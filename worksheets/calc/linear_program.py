"""The linear program that finds the most that units can emit within the limits that they share.

A plan is one way to run all the units for a year, ignoring those limits. We look for the weighted mix of plans that
emits most and keeps within them. This is the simplex method with Dantzig and Wolfe's decomposition: its table has a row
for each limit, however many units there are, and plans are made as they are needed.

We do not use a solver library, because those work in floats, and a total must land exactly on a threshold when it does
on paper.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from operator import mul
from typing import Generic, TypeVar

_T = TypeVar("_T")
_ZERO, _ONE = Decimal(0), Decimal(1)
_NOISE = Decimal("1e-32")


@dataclass(frozen=True, slots=True)
class Plan(Generic[_T]):
    detail: _T
    tons: Decimal
    used: Sequence[Decimal]  # the fraction of each limit that it uses; above 1, it cannot be run in full


class Mix(Generic[_T]):
    """A weighted mix of plans that keeps within the limits. It begins empty, and is improved one plan at a time."""

    def __init__(self, limits: int) -> None:
        size = limits + 1  # the last row keeps the weights from adding to more than one
        self._inverse = [[_ZERO] * size for _ in range(size)]
        for row in range(size):
            self._inverse[row][row] = _ONE
        self._weights = [_ONE] * size
        self._plans: list[Plan[_T] | None] = [None] * size  # None where the row holds what is left unused of a limit
        self.rounds = 0  # of the last call to `improve`

    @property
    def weighted(self) -> list[tuple[Decimal, _T]]:
        return [(weight, plan.detail) for plan, weight in zip(self._plans, self._weights, strict=True) if plan]

    @property
    def tons(self) -> Decimal:
        return sum((plan.tons * weight for plan, weight in zip(self._plans, self._weights, strict=True) if plan), _ZERO)

    def turn_to(self, tons_of: Callable[[_T], Decimal]) -> None:
        """Weigh the same mix by another pollutant. It still keeps within the limits, and is often already the worst."""
        self._plans = [plan and replace(plan, tons=tons_of(plan.detail)) for plan in self._plans]

    def improve(self, worst_at: Callable[[Sequence[Decimal]], Plan[_T]], most_rounds: int) -> Decimal | None:
        """Make the mix emit as much as it can. Returns None once it does, or else a bound on the most that any could.

        `worst_at` gives the plan with the most tons, less the cost of what it uses at the given price for each limit.
        """
        upper_bound = Decimal("Infinity")
        self.rounds = 0
        while self.rounds < most_rounds:
            self.rounds += 1
            prices = self._prices()
            if min(prices) < -_NOISE:  # it would emit more by using less of this limit
                self._bring_in(
                    None, [_ONE if row == prices.index(min(prices)) else _ZERO for row in range(len(prices))]
                )
                continue
            plan = worst_at(prices[:-1])
            column = [*plan.used, _ONE]
            gain = plan.tons - _dot(prices, column)
            if gain <= _NOISE * (1 + plan.tons):
                return None
            upper_bound = min(upper_bound, sum(prices) + gain)
            self._bring_in(plan, column)
        return upper_bound

    def _prices(self) -> list[Decimal]:
        """How many more tons the mix could emit if each limit were doubled, at the present rate."""
        tons = [plan.tons if plan else _ZERO for plan in self._plans]
        return [_dot(tons, column) for column in zip(*self._inverse, strict=True)]

    def _bring_in(self, plan: Plan[_T] | None, column: list[Decimal]) -> None:
        """Give a plan as much weight as the tightest row allows. It takes that row's place."""
        inverse, weights = self._inverse, self._weights
        change = [_dot(row, column) for row in inverse]
        leaving = min((row for row, by in enumerate(change) if by > _NOISE), key=lambda row: weights[row] / change[row])
        inverse[leaving] = [cell / change[leaving] for cell in inverse[leaving]]
        weights[leaving] /= change[leaving]
        for row, by in enumerate(change):
            if row != leaving and by:
                inverse[row] = [cell - by * other for cell, other in zip(inverse[row], inverse[leaving], strict=True)]
                weights[row] = max(_ZERO, weights[row] - by * weights[leaving])
        self._plans[leaving] = plan


def _dot(left: Sequence[Decimal], right: Sequence[Decimal]) -> Decimal:
    return sum(map(mul, left, right), _ZERO)
