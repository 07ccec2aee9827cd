"""Decimal precision and the ways a figure is shown."""

import re
from collections.abc import Iterable
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from functools import cache, reduce

# Work with far more digits than we publish, so that x / 1,020 × 1,020 comes back to exactly x
# and a result that is exactly on a rounding edge rounds as it does on paper.
FULL_PRECISION = Context(prec=50)
_PUBLISHED = Context(prec=28)
_SHOWN = Context(prec=12, rounding=ROUND_HALF_UP)
_HUNDREDTH = Decimal("0.01")
_E_NOTATION = re.compile(r"(?<!\d)\d++(?:\.\d++)?[Ee][-+]?\d+")
_EXPONENT = re.compile(r"[Ee][-+]?\d")  # far quicker to look for


def as_published(value: Decimal) -> Decimal:
    """The value as published: 28 significant digits, no trailing zeros."""
    return value.normalize(_PUBLISHED)


def add_up(values: Iterable[Decimal]) -> Decimal:
    return reduce(FULL_PRECISION.add, values, Decimal(0))


def plain(value: Decimal) -> str:
    """A figure for JSON and storage, with no exponent and no separators."""
    return f"{as_published(value):f}"


def significant(value: Decimal, digits: int) -> Decimal:
    return value.normalize(_rounding_to(digits))


@cache
def _rounding_to(digits: int) -> Context:
    return Context(prec=digits, rounding=ROUND_HALF_UP)


def grouped(value: Decimal) -> str:
    """A figure for inputs and formulas, with thousands separators and up to twelve significant digits."""
    return f"{value.normalize(_SHOWN):,f}"


def places(value: Decimal, count: int) -> str:
    return f"{as_published(value).quantize(_last_place(count), ROUND_HALF_UP, FULL_PRECISION):,f}"


@cache
def _last_place(count: int) -> Decimal:
    return Decimal(1).scaleb(-count)


def two_places_or_one_figure(value: Decimal) -> str:
    """30.06, and below 0.01 one significant figure: 0.007, 0.0002."""
    value = as_published(value)
    return f"{significant(value, 1):f}" if 0 < abs(value) < _HUNDREDTH else places(value, 2)


def two_places_or_e_notation(value: Decimal) -> str:
    """73.27, and below 0.01 three significant figures: 8.75E-06."""
    value = as_published(value)
    if not 0 < abs(value) < _HUNDREDTH:
        return places(value, 2)
    rounded = significant(value, 3)
    exponent = rounded.adjusted()
    return f"{rounded.scaleb(-exponent):.2f}E{exponent:+03d}"


def three_figures_below_one(value: Decimal) -> str:
    """73.27; from 0.01 to 1, three significant figures: 0.0845; below that, 8.75E-06."""
    value = as_published(value)
    rounded = significant(value, 3)
    if not _HUNDREDTH <= abs(rounded) < 1:
        return two_places_or_e_notation(value)
    return places(rounded, 2 - rounded.adjusted())


def in_a_summary(value: Decimal) -> str:
    """As people write tons: 73.27, 0.0845 or "under 0.01"."""
    return "under 0.01" if 0 < as_published(value) < _HUNDREDTH else three_figures_below_one(value)


def without_exponent(figures: str) -> str:
    """Our own text for a page, with 0.00219 where the paper has 2.19E-03. Never pass it what a person typed."""
    if not _EXPONENT.search(figures):
        return figures
    return _E_NOTATION.sub(lambda figure: f"{Decimal(figure[0]):,f}", figures)


def rounded_down(value: Decimal, digits: int) -> Decimal:
    """Use this for a permit limit, which must not come out larger than it was worked out to be."""
    return as_published(value).normalize(Context(prec=digits, rounding=ROUND_DOWN))
