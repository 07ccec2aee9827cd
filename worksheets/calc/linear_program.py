"""The linear program that finds the most that units can emit within the limits that they share.

A plan is one way to run all the units for a year, ignoring those limits. We look for the weighted mix of plans that
emits most and keeps within them. This is the simplex method with Dantzig and Wolfe's decomposition: its table has a row
for each limit, however many units there are, and plans are made as they are needed.

We do not use a solver library, because those work in floats, and a total must land exactly on a threshold when it does
on paper.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Generic, TypeVar

_T = TypeVar("_T")
_ZERO, _ONE = Decimal(0), Decimal(1)
_NOISE = Decimal("1e-32")
MOST_ROUNDS = 300


@dataclass(frozen=True, slots=True)
class Plan(Generic[_T]):
    detail: _T
    tons: Decimal
    used: Sequence[Decimal]  # the fraction of each limit that it uses; above 1, it cannot be run in full


def best_mix(
    limits: int, worst_at: Callable[[Sequence[Decimal]], Plan[_T]]
) -> tuple[list[tuple[Decimal, _T]], Decimal]:
    """The plans with their weights, and how many more tons the true worst could be, which is zero unless we gave up.

    `worst_at` gives the plan with the most tons, less the cost of what it uses at the given price for each limit.
    """
    size = limits + 1  # the last row keeps the weights from adding to more than one
    inverse = [[_ONE if row == column else _ZERO for column in range(size)] for row in range(size)]
    weights = [_ONE] * size
    plans: list[Plan[_T] | None] = [None] * size  # None: the row holds something left unused
    upper_bound: Decimal | None = None
    for _ in range(MOST_ROUNDS):
        in_use = [(plan, inverse[row]) for row, plan in enumerate(plans) if plan]
        prices = [sum((plan.tons * row[column] for plan, row in in_use), _ZERO) for column in range(size)]
        entering: Plan[_T] | None = None
        if min(prices) < -_NOISE:
            column = [_ONE if row == prices.index(min(prices)) else _ZERO for row in range(size)]
        else:
            entering = worst_at(prices[:-1])
            column = [*entering.used, _ONE]
            gain = entering.tons - _dot(prices, column)
            bound = sum(prices) + max(gain, _ZERO)
            upper_bound = bound if upper_bound is None else min(upper_bound, bound)
            if gain <= _NOISE * (1 + entering.tons):
                return _mix(plans, weights), _ZERO
        plans[_pivot(inverse, weights, column)] = entering
    assert upper_bound is not None
    reached = sum((plan.tons * weight for plan, weight in zip(plans, weights, strict=True) if plan), _ZERO)
    return _mix(plans, weights), max(upper_bound - reached, _ZERO)


def _pivot(inverse: list[list[Decimal]], weights: list[Decimal], column: list[Decimal]) -> int:
    """Bring the column in as far as the tightest row allows, and return that row."""
    change = [_dot(row, column) for row in inverse]
    leaving = min((row for row, by in enumerate(change) if by > _NOISE), key=lambda row: weights[row] / change[row])
    inverse[leaving] = [cell / change[leaving] for cell in inverse[leaving]]
    weights[leaving] /= change[leaving]
    for row, by in enumerate(change):
        if row != leaving and by:
            inverse[row] = [cell - by * other for cell, other in zip(inverse[row], inverse[leaving], strict=True)]
            weights[row] = max(_ZERO, weights[row] - by * weights[leaving])
    return leaving


def _mix(plans: list[Plan[_T] | None], weights: list[Decimal]) -> list[tuple[Decimal, _T]]:
    return [(weight, plan.detail) for plan, weight in zip(plans, weights, strict=True) if plan]


def _dot(left: Sequence[Decimal], right: Sequence[Decimal]) -> Decimal:
    return sum((a * b for a, b in zip(left, right, strict=True)), _ZERO)
