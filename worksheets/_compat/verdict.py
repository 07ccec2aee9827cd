"""Released functions, methods and properties of the verdict's classes that the product no longer has."""

from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal
from typing import TypeVar

from worksheets._compat.blocks import Block, Remembering, blocks_of
from worksheets.calc.result import Notice
from worksheets.calc.tons import Tons
from worksheets.catalog.pollutants import CRITERIA
from worksheets.major_source.calculation import Calculation, calculate
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.major_source.verdict import verdict
from worksheets.major_source.worksheet_emissions import NO_EMISSIONS, WorksheetEmissions

T = TypeVar("T")


def excess(summary: Summary, tons: Tons, margin_percent: Decimal = Decimal(0)) -> Decimal:
    return summary.excess(tons, margin_percent)


def notices_of(summary: Summary) -> dict[str, list[Notice]]:
    return summary.notices


def by_weight(summary: Summary, most: int | None = None) -> list[EmissionUnit]:
    return summary.largest_units_first[:most]


def verdict_of(self: Summary, tons: Tons) -> str:
    """The verdict for other totals, with as much allowed for the assumptions as now."""
    allowed = {key: tons.get(key, 0) + worst - self.totals.get(key, 0) for key, worst in self.worst_totals.items()}
    at_worst = self.check({**tons, **allowed}, self.strictest_thresholds)
    return verdict(self.check(tons), at_worst, all_accounted_for=self.is_complete)


def by_block(
    self: Summary,
    key: Hashable,
    work_out: Callable[[Sequence[EmissionUnit]], T],
    *,
    everything: bool = False,
    weighs: bool = False,
) -> list[T]:
    """Nothing is remembered any more, so `key` and `weighs` make no difference."""
    return [work_out(block.entries) for block in blocks_of(self.possible_units if everything else self.units, ())]


def once(self: Summary, key: Hashable, work_out: Callable[[], T]) -> T:
    remembered: Remembering = vars(self).setdefault("_remembered", Remembering())
    return remembered.once(key, work_out)


def _blocks(self: Summary) -> list[Block]:
    return blocks_of(self.units, ())


def _is_out_of_date(self: EmissionUnit) -> bool:
    return any(emissions.differs_from_record for emissions in self.by_worksheet)


def _lacks(self: WorksheetEmissions) -> list[str]:
    if not self.tons:
        return list(CRITERIA)
    return [key for key in CRITERIA if key in self.worst.tons and key not in self.tons]


def _calculation_has_hap_factors(self: Calculation) -> bool:
    return not any(assumption.code == "no-hap-factors" for assumption in self.sheet.result.assumptions)


def _has_hap_factors(self: WorksheetEmissions) -> bool:
    has_figures = self.counted is not NO_EMISSIONS
    return has_figures and not any(bound.assumption.code == "no-hap-factors" for bound in self.bounds)


def _other_figures(code: str) -> Callable[[WorksheetEmissions], Tons]:
    def figures(self: WorksheetEmissions) -> Tons:
        calculation = calculate(self.worksheet, self.worksheet.tables) if self.tons else None
        assumptions = (
            [each for each in calculation.sheet.result.assumptions if each.code == code] if calculation else []
        )
        stated = {key: tons for each in assumptions for key, tons in {**each.at_most, **each.at_least}.items()}
        return {key: tons * self.worksheet.count for key, tons in stated.items()}

    return figures


blocks = property(_blocks)
is_out_of_date = property(_is_out_of_date)
lacks = property(_lacks)
calculation_hap_known = property(_calculation_has_hap_factors)
hap_known = property(_has_hap_factors)
if_doubts_hold = property(_other_figures("doubtful-factor"))
with_finer_pm = property(_other_figures("pm-as-pm10"))
