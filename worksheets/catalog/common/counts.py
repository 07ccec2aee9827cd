"""A question for a number of things, such as trips or drops."""

import re
from dataclasses import dataclass

from worksheets.calc.quantities import LONGEST, Quantity, split_number, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.common.identical_units import split_whose
from worksheets.catalog.questions import Question
from worksheets.errors import Refusal


@dataclass(frozen=True, kw_only=True)
class Count(Question):
    reads_back = True
    dimension: Dimension
    words: str  # a pattern for what may follow the number
    most: int
    is_whole: bool = False
    is_use: bool = False  # it may be for each of several identical units, or for all

    def read(self, typed: str) -> Quantity:
        text = split_whose(typed)[0] if self.is_use else tidy(typed)
        number, rest = split_number(text[: LONGEST + 1])
        if len(text) > LONGEST or not re.fullmatch(self.words, rest, re.IGNORECASE):
            raise Refusal(f"We cannot read “{rest[:40]}” here. Enter the number of {self.dimension.unit} alone.")
        if self.is_whole and number != number.to_integral_value():
            raise Refusal("Enter a whole number.")
        if not 0 < number <= self.most:
            raise Refusal(f"Enter a figure greater than zero, and no more than {self.most:,}.")
        return Quantity(number, self.dimension)

    def show(self, value: Quantity) -> str:
        return str(value).removesuffix("s") if self.is_whole and value.value == 1 else str(value)
