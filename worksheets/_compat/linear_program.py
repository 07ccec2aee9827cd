"""The released function that solved one linear program from the start."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import TypeVar

from worksheets.calc.linear_program import Mix, Plan

T = TypeVar("T")
MOST_ROUNDS = 300


def best_mix(limits: int, worst_at: Callable[[Sequence[Decimal]], Plan[T]]) -> tuple[list[tuple[Decimal, T]], Decimal]:
    mix = Mix[T](limits)
    upper_bound = mix.improve(worst_at, MOST_ROUNDS)
    return mix.weighted, Decimal(0) if upper_bound is None else max(upper_bound - mix.tons, Decimal(0))
