"""A threshold, and comparing a facility's totals with it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.calc.numbers import in_a_summary, places
from worksheets.calc.tons import SINGLE_HAP, Tons


@dataclass(frozen=True)
class Threshold:
    pollutant: str
    limit: Decimal
    citation: str
    is_title_v: bool = field(default=False, compare=False)  # it is part of the federal definition of a major source


@dataclass(frozen=True)
class ThresholdCheck:
    """One threshold, and the facility's tons a year against it."""

    threshold: Threshold
    substance: str  # the threshold's pollutant; for the threshold on any single HAP, the largest HAP
    tons: Decimal | None  # None if no unit has a factor for it

    @property
    def reached(self) -> bool:
        return self.tons is not None and self.tons >= self.threshold.limit

    @property
    def shown(self) -> str:
        """The tons, with enough digits that a figure just under the threshold does not round up to it."""
        if self.tons is None:
            return "No figure"
        if not self.reached and self.tons > 1:
            digits = 2
            while Decimal(places(self.tons, digits).replace(",", "")) >= self.threshold.limit:
                digits += 1
            return places(self.tons, digits)
        return in_a_summary(self.tons)


def check_thresholds(totals: Tons, thresholds: Sequence[Threshold], hazardous: Iterable[str]) -> list[ThresholdCheck]:
    """`hazardous` are the pollutants that are HAPs. The largest of them is checked against the single-HAP threshold."""
    largest_hap = max((key for key in hazardous if key in totals), key=lambda key: totals[key], default=SINGLE_HAP)
    checks = []
    for threshold in thresholds:
        substance = largest_hap if threshold.pollutant == SINGLE_HAP else threshold.pollutant
        checks.append(ThresholdCheck(threshold, substance, totals.get(substance)))
    return checks
