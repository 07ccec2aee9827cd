"""An area as a person measures it: "36 x 24 in", "3 ft by 2 ft" or "18 in diameter"."""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, grouped, significant
from worksheets.calc.quantities import LONGEST, Quantity, read_quantity, split_number, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal

_BY = re.compile(r" ?[x×*] ?(?!10\^)(?=[\d.])| by ", re.IGNORECASE)
_ACROSS = r"(?:in )?(?:diameter|diam?\.?|across|round)"
_CIRCLE = re.compile(rf"(?:{_ACROSS}|ø):? ?(.+)|(.+?),? (?:diameter|diam?\.?|across|round)", re.IGNORECASE)
_SIDE = re.compile(r" (?:long|wide)$", re.IGNORECASE)
_MARKS = {'"': "in", "”": "in", "''": "in", "′′": "in", "'": "ft", "’": "ft", "′": "ft", "m": "meters"}
_FEET_PER_MILE, _QUARTER_PI = 5_280, Decimal("0.7853981633974483")


@dataclass(frozen=True, kw_only=True)
class Opening(Amount):
    def read(self, typed: str) -> Quantity:
        text = tidy(typed)
        if len(text) > LONGEST:
            return super().read(text)
        if len(sides := _BY.split(text)) > 1:
            return self._checked(*_rectangle(sides))
        if circle := _CIRCLE.fullmatch(text):
            across = _feet(re.sub(r"(?<=[^\d ]) in$", "", circle[1] or circle[2]))  # "18 inches in diameter"
            return self._checked(across * across * _QUARTER_PI, f"a circle {_shown(across)} ft across")
        return super().read(text)

    def _checked(self, square_feet: Decimal, derivation: str) -> Quantity:
        area = Quantity(significant(square_feet, 12), Dimension.AREA, derivation=derivation)
        if self.most is not None and area.value > self.most:
            raise Refusal(f"We read this as {area}, which is too large. Check the figures and their unit.")
        return area


def _rectangle(sides: list[str]) -> tuple[Decimal, str]:
    if len(sides) > 2:
        raise Refusal("Give only the length and the width of the opening, such as 36 x 24 in, and not its depth.")
    first, second = (_SIDE.sub("", side) for side in sides)
    length, width = _feet(first, unit_if_none=split_number(second)[1]), _feet(second)
    return FULL_PRECISION.multiply(length, width), f"{_shown(length)} ft × {_shown(width)} ft"


def _feet(text: str, unit_if_none: str = "") -> Decimal:
    number, unit = split_number(text)
    if not (unit := unit or unit_if_none):
        raise Refusal("Add the unit, as in 36 x 24 in or 3 x 2 ft.")
    if unit == "mm":
        number, unit = number.scaleb(-1), "cm"
    if not number:
        raise Refusal("Enter a figure greater than zero.")
    try:
        miles = read_quantity(f"{number:f} {_MARKS.get(unit, unit)}", [Dimension.DISTANCE]).value
    except Refusal:
        raise Refusal(f"We cannot read “{unit}” as a length. Use one of in, ft, cm or m for each figure.") from None
    return significant(FULL_PRECISION.multiply(miles, _FEET_PER_MILE), 28)


def _shown(feet: Decimal) -> str:
    return grouped(significant(feet, 4))
