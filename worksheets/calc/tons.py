"""Tons a year of each pollutant, and adding them up."""

from collections.abc import Iterable, Mapping
from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, significant

SINGLE_HAP, ALL_HAP = "single HAP", "HAP"
Tons = Mapping[str, Decimal]


def total(units: Iterable[Tons]) -> dict[str, Decimal]:
    return {key: _rounded_total(value) for key, value in subtotal(units).items()}


def subtotal(units: Iterable[Tons]) -> dict[str, Decimal]:
    """With every digit kept, to be added to others."""
    sums: dict[str, Decimal] = {}
    add = FULL_PRECISION.add
    for tons in units:
        for key, value in tons.items():
            sums[key] = add(sums[key], value) if key in sums else value
    return sums


def _rounded_total(value: Decimal) -> Decimal:
    """Far enough from the last stored digit that three thirds make one."""
    return significant(value, 24)
