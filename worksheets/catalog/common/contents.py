"""How much of something a product holds, as a safety data sheet states it: "45%", "10 - <25", "3.2 lb/gal"."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, lru_cache

from worksheets.calc.numbers import grouped, significant
from worksheets.calc.quantities import LONGEST, read_quantity, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.questions import Question
from worksheets.catalog.regulations import worst_cases
from worksheets.errors import Refusal

PERCENT, PER_GALLON = Dimension.PERCENT, Dimension.PER_GALLON
LIGHTEST = Decimal(3)  # lb/gal; no liquid weighs less
_NUMBER = r"[0-9.][0-9.,]*"
_RANGE = re.compile(rf"(?:[>≥]=? ?)?({_NUMBER}) ?(%?) ?(?:-|to\b|and\b) ?(?:[<≤]=? ?)?({_NUMBER})(.*)", re.IGNORECASE)
_AT_MOST = re.compile(r"(?:[<≤]=?|up to|less than|under) ?(.+)", re.IGNORECASE)
_AT_LEAST = re.compile(r"(?:[>≥]=?|more than|over) ?(.+)", re.IGNORECASE)
_BY_WEIGHT = re.compile(r"\(?\b(?:w/w|by (?:weight|wt|mass)|weight|wt)\b\.?\)?", re.IGNORECASE)


@dataclass(frozen=True)
class Portion:
    value: Decimal  # the top of a range
    least: Decimal
    unit: str  # "%" by weight, or "lb/gal"

    @property
    def is_percent(self) -> bool:
        return self.unit == PERCENT.unit

    def __str__(self) -> str:
        return self._in_words

    @cached_property
    def _in_words(self) -> str:
        figure = grouped(significant(self.value, 6)) + ("% by weight" if self.is_percent else f" {self.unit}")
        return figure if self.least == self.value else f"{figure}, the top of its range"


@dataclass(frozen=True, kw_only=True)
class Content(Question):
    reads_back = True
    dimensions: Sequence[Dimension] = (PERCENT, PER_GALLON)
    bare_unit: str | None = None

    def read(self, typed: str) -> Portion:
        return _read_portion(typed, tuple(self.dimensions), self.bare_unit)


def densest() -> Decimal:
    """The most that we take a gallon of any product to weigh, in pounds."""
    return Decimal(worst_cases()["densest_product_lb_per_gal"])


@lru_cache(maxsize=4_096)
def _read_portion(typed: str, dimensions: tuple[Dimension, ...], bare_unit: str | None) -> Portion:
    if len(text := tidy(typed)) > LONGEST:
        raise Refusal("That is too long for one figure. Enter a number and its unit, such as 10-20%.")
    text = " ".join(_BY_WEIGHT.sub("", text).split())
    if re.search(r"less (water|exempt)|regulatory|\bvol|v/v", text, re.IGNORECASE):
        raise Refusal("That is another quantity. Enter the content by weight, of the product as it is applied.")
    low, high = _ends_of_range(text)
    top = read_quantity(high, dimensions, bare_unit, allow_zero=True)
    bottom = read_quantity(low, dimensions, bare_unit, allow_zero=True) if low else None
    if bottom and bottom.dimension is not top.dimension:
        raise Refusal("Enter the most that it could be.")
    least = bottom.value if bottom else Decimal(0)
    if top.dimension is PERCENT and max(least, top.value) > 100:
        raise Refusal("A content cannot be more than 100%.")
    if least > top.value:
        raise Refusal("A range goes from the lower figure to the higher, as in 10-20%.")
    if top.dimension is PER_GALLON and top.value > densest():
        raise Refusal(f"We read this as {top}, which is more than a gallon of any product weighs. Check its unit.")
    return Portion(top.value, least, top.unit)


def _ends_of_range(text: str) -> tuple[str, str]:
    """The lower end is blank if the text gives only an upper one. A single figure is both ends."""
    if span := _RANGE.fullmatch(text):
        unit = span[4].strip() or span[2]
        return f"{span[1]} {span[2] or unit}", f"{span[3]} {unit}"
    if bound := _AT_MOST.fullmatch(text):
        return "", bound[1]
    if bound := _AT_LEAST.fullmatch(text):
        return bound[1], "100%"
    return text, text
