"""Adding units up, comparing the sum with thresholds, and finding the limit that keeps it below them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import WORKING, add_up, in_a_summary, places, significant

SINGLE_HAP, ALL_HAP = "single HAP", "HAP"
Tons = Mapping[str, Decimal]


@dataclass(frozen=True)
class Threshold:
    pollutant: str
    limit: Decimal
    citation: str


@dataclass(frozen=True)
class Test:
    threshold: Threshold
    substance: str  # the threshold's pollutant; for the single-HAP test, the largest one
    tons: Decimal | None  # None: no unit has a factor for it

    @property
    def reached(self) -> bool:
        return self.tons is not None and self.tons >= self.threshold.limit

    @property
    def shown(self) -> str:
        """With as many digits as it takes not to look like the threshold when it is below it."""
        if self.tons is None:
            return "No figure"
        if not self.reached and self.tons > 1:
            digits = 2
            while Decimal(places(self.tons, digits).replace(",", "")) >= self.threshold.limit:
                digits += 1
            return places(self.tons, digits)
        return in_a_summary(self.tons)


def worst_of(fuels: Sequence[Tons]) -> Tons:
    """A unit with several fuels counts its worst fuel for each pollutant."""
    if len(fuels) == 1:
        return fuels[0]
    return {key: max(tons[key] for tons in fuels if key in tons) for key in {k: 0 for tons in fuels for k in tons}}


def total(units: Iterable[Tons]) -> dict[str, Decimal]:
    return {key: _settled(value) for key, value in subtotal(units).items()}


def subtotal(units: Iterable[Tons]) -> dict[str, Decimal]:
    """With every digit kept, to be added to others."""
    sums: dict[str, Decimal] = {}
    add = WORKING.add
    for tons in units:
        for key, value in tons.items():
            sums[key] = add(sums[key], value) if key in sums else value
    return sums


def _settled(value: Decimal) -> Decimal:
    """Far enough from the last stored digit that three thirds make one."""
    return significant(value, 24)


def tests(totals: Tons, thresholds: Sequence[Threshold], hazardous: Iterable[str]) -> list[Test]:
    largest = max((key for key in hazardous if key in totals), key=totals.__getitem__, default=SINGLE_HAP)
    substances = (largest if each.pollutant == SINGLE_HAP else each.pollutant for each in thresholds)
    return [Test(each, key, totals.get(key)) for each, key in zip(thresholds, substances, strict=True)]


@dataclass(frozen=True)
class Run:
    """One unit on one fuel: what it emits, in how many hours a year."""

    tons: Tons
    hours: Decimal

    def capped(self, pollutant: str, hours: Decimal) -> Decimal:
        tons = self.tons.get(pollutant, Decimal(0))
        return tons if hours >= self.hours else WORKING.divide(WORKING.multiply(tons, hours), self.hours)


def with_cap(pollutant: str, others: Tons, picked: Sequence[Sequence[Run]], hours: Decimal) -> Decimal:
    capped = (max(run.capped(pollutant, hours) for run in fuels) for fuels in picked)
    return _settled(add_up([others.get(pollutant, Decimal(0)), *capped]))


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
