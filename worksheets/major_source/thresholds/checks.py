"""A threshold, and comparing a facility's totals with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import in_a_summary, places
from worksheets.calc.tons import SINGLE_HAP, Tons


@dataclass(frozen=True)
class Threshold:
    pollutant: str
    limit: Decimal
    citation: str


@dataclass(frozen=True)
class ThresholdCheck:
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


def check_thresholds(totals: Tons, thresholds: Sequence[Threshold], hazardous: Iterable[str]) -> list[ThresholdCheck]:
    largest = max((key for key in hazardous if key in totals), key=totals.__getitem__, default=SINGLE_HAP)
    substances = (largest if each.pollutant == SINGLE_HAP else each.pollutant for each in thresholds)
    return [ThresholdCheck(each, key, totals.get(key)) for each, key in zip(thresholds, substances, strict=True)]
