"""Released functions that added units up and capped their hours."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, add_up
from worksheets.calc.tons import Tons, _rounded_total


def worst_of(fuels: Sequence[Tons]) -> Tons:
    """A unit with several fuels counts its worst fuel for each pollutant."""
    if len(fuels) == 1:
        return fuels[0]
    return {key: max(tons[key] for tons in fuels if key in tons) for key in {k: 0 for tons in fuels for k in tons}}


@dataclass(frozen=True)
class Run:
    """One unit on one fuel: what it emits, in how many hours a year."""

    tons: Tons
    hours: Decimal

    def capped(self, pollutant: str, hours: Decimal) -> Decimal:
        tons = self.tons.get(pollutant, Decimal(0))
        return tons if hours >= self.hours else FULL_PRECISION.divide(FULL_PRECISION.multiply(tons, hours), self.hours)


def with_cap(pollutant: str, others: Tons, picked: Sequence[Sequence[Run]], hours: Decimal) -> Decimal:
    capped = (max(run.capped(pollutant, hours) for run in fuels) for fuels in picked)
    return _rounded_total(add_up([others.get(pollutant, Decimal(0)), *capped]))


def largest_cap(others: Tons, picked: Sequence[Sequence[Run]], ceilings: Tons, *, inclusive: bool) -> Decimal:
    """The most hours, to a thousandth, that each picked unit can run with no pollutant past its ceiling.

    Zero if that cannot be done. Without `inclusive`, a total may not reach its ceiling either.
    """

    def fits(pollutant: str, thousandths: int) -> bool:
        tons = with_cap(pollutant, others, picked, Decimal(thousandths).scaleb(-3))
        return tons <= ceilings[pollutant] if inclusive else tons < ceilings[pollutant]

    most = 8_760_000
    for pollutant in ceilings:
        least = most if fits(pollutant, most) else 0
        while least < most:
            middle = (least + most + 1) // 2
            least, most = (middle, most) if fits(pollutant, middle) else (least, middle - 1)
    return Decimal(most).scaleb(-3)
