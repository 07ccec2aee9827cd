"""The verdict: a facility's totals against its thresholds.

A facility is major if its totals, as counted, reach a threshold. It is minor only if they reach none even with every
assumption at its worst, nothing about it is unknown without a bound, and someone has said where it is and that this is
all of its equipment. Otherwise the verdict is incomplete.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Self

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import add_up, in_a_summary
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, Tons, total
from worksheets.calc.worst_year import USUAL_BUDGET, Solver
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, LEAD, OTHER_REGULATED, is_hazardous
from worksheets.catalog.regulations import regulations
from worksheets.major_source.caps import within_facility_caps
from worksheets.major_source.counted_worksheets import DRAFT
from worksheets.major_source.emission_units import EmissionUnit, Exclusion
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.checks import Threshold, ThresholdCheck, check_thresholds
from worksheets.major_source.thresholds.federal import other_thresholds
from worksheets.major_source.thresholds.location import Location
from worksheets.major_source.totals import (
    AS_COUNTED,
    AT_WORST,
    UNRESTRICTED,
    UNRESTRICTED_AT_WORST,
    Baseline,
    Case,
    at_worst_as_lead,
    facility_totals,
    tons_by_unit,
    unrestricted_at_worst_as_lead,
)

MAJOR, MINOR, INCOMPLETE = "major", "minor", "incomplete"
_JUST_OVER = Decimal("1e-30")
_BUDGET_PER_WORKSHEET = 3_000  # of the solver's work, so that a large plant has room in proportion


def verdict(
    as_counted: Sequence[ThresholdCheck], at_worst: Sequence[ThresholdCheck], *, all_accounted_for: bool
) -> str:
    """`at_worst` has every assumption at its worst together. A unit that has no worst case is not accounted for."""
    if any(check.reached for check in as_counted):
        return MAJOR
    if not all_accounted_for or any(check.reached for check in at_worst):
        return INCOMPLETE
    return MINOR


@dataclass
class Determination:
    """A facility's major-source determination: its totals in each case, its thresholds, and the verdict."""

    units: list[EmissionUnit]
    area: str  # the class of its ozone area, such as "attainment" or "severe"
    tables: Tables  # the factor tables in force
    shared_limits: Sequence[SharedLimit] = ()
    excluded: Sequence[Exclusion] = ()
    listed_category: bool | None = None  # whether it is in a category whose fugitive emissions count; None if not said
    signed: Self | None = None  # the same facility from signed worksheets alone, if that differs
    location: Location = field(default_factory=Location)
    facility_question: Assumption | None = None  # about the whole facility; while there is one, it is not "minor"
    certification_status: str = DRAFT  # of the claims that are on no worksheet, and so only on a certified summary
    equipment_is_complete: bool = field(default=True, kw_only=True)  # someone has said that it has no other units

    def __post_init__(self) -> None:
        """Bring each unit's tons into line with the limits that it shares, and with the rule on fugitive emissions."""
        worksheets = sum(len(unit.by_worksheet) for unit in self.units)
        self._budget = USUAL_BUDGET + _BUDGET_PER_WORKSHEET * worksheets
        self._first_solver = Solver(self._budget)
        affected = [unit for unit in self.units if unit.id in self.limited_ids or unit.is_limited or unit.is_fugitive]
        their_tons = tons_by_unit(
            affected, self.shared_limits, AS_COUNTED, fugitives=self.fugitives_as_counted, solver=self._first_solver
        )
        changed = {
            unit.id: replace(unit, tons=tons, is_limited=unit.id in self.limited_ids)
            for unit, tons in zip(affected, their_tons, strict=True)
        }
        self.units = [changed.get(unit.id, unit) for unit in self.units]

    def new_solver(self) -> Solver:
        """Each task gets a solver with a budget of its own, so that no result depends on what was asked for before."""
        return Solver(self._budget, knowing=self._first_solver)

    # The verdict

    @cached_property
    def verdict(self) -> str:
        return verdict(self.checks, self.worst_checks, all_accounted_for=self.is_complete)

    @cached_property
    def checks(self) -> list[ThresholdCheck]:
        return self.check(self.totals)

    @cached_property
    def worst_checks(self) -> list[ThresholdCheck]:
        return self.check(self.worst_totals, self.strictest_thresholds)

    @cached_property
    def is_complete(self) -> bool:
        """We know where it is and what it has, and how high all of that could be."""
        is_described = self.equipment_is_complete and not self.location.has_no_county_or_territory
        return is_described and self.is_bounded

    @cached_property
    def is_bounded(self) -> bool:
        """Every unit has figures or a reason for having none, and every assumption has a bound."""
        has_units = bool(self.units) or any(exclusion.is_claim for exclusion in self.excluded)
        are_bounded = (unit.is_bounded_where(fugitives=self.fugitives_at_worst) for unit in self.possible_units)
        return has_units and not self.facility_question and all(are_bounded)

    @cached_property
    def is_synthetic(self) -> bool:
        """Whether it is minor only through its controls and permit limits."""
        return self.verdict == MINOR and bool(self.pollutants_reached(self.unrestricted_totals))

    @cached_property
    def reached_if_unrestricted_at_worst(self) -> list[ThresholdCheck]:
        """The thresholds that keep us from calling a minor source a true minor."""
        if self.verdict != MINOR:
            return []
        case = unrestricted_at_worst_as_lead if self.may_have_a_lead_threshold else UNRESTRICTED_AT_WORST
        tons = self._add_up(case, limits=(), fugitives=self.fugitives_at_worst)
        return [check for check in self.check(tons, self.strictest_thresholds) if check.reached]

    # The totals

    @cached_property
    def totals(self) -> dict[str, Decimal]:
        """As counted: criteria pollutants, then hazardous ones from the largest down, then greenhouse gases."""
        return within_facility_caps(self.totals_before_facility_caps, self.shared_limits)

    @cached_property
    def totals_before_facility_caps(self) -> dict[str, Decimal]:
        """The sum of its units' tons. A cap on the whole facility lowers that sum, and no one unit's tons."""
        return _in_order(total(unit.tons for unit in self.units))

    @property
    def worst_case(self) -> Case:
        """Which of each worksheet's figures its worst totals add up."""
        return at_worst_as_lead if self.may_have_a_lead_threshold else AT_WORST

    @cached_property
    def worst_totals(self) -> dict[str, Decimal]:
        """With every assumption that has a bound at its worst."""
        return self._worst_totals[0]

    @cached_property
    def _worst_totals(self) -> tuple[dict[str, Decimal], bool]:
        solver = self.new_solver()
        tons = self._add_up(
            self.worst_case, limits=self.shared_limits, fugitives=self.fugitives_at_worst, solver=solver
        )
        return tons, solver.gave_upper_bounds

    @property
    def totals_are_upper_bounds(self) -> bool:
        """Whether its shared limits overlap in too many ways for us to find the exact worst year."""
        return self._first_solver.gave_upper_bounds or self._worst_totals[1]

    @cached_property
    def unrestricted_totals(self) -> dict[str, Decimal]:
        """Without controls and permit limits."""
        return self._add_up(UNRESTRICTED, limits=(), fugitives=self.fugitives_as_counted)

    def _add_up(
        self, case: Case, *, limits: Sequence[SharedLimit], fugitives: bool, solver: Solver | None = None
    ) -> dict[str, Decimal]:
        units_tons = tons_by_unit(self.possible_units, limits, case, fugitives=fugitives, solver=solver)
        return _in_order(facility_totals(units_tons, limits, case))

    @cached_property
    def possible_units(self) -> list[EmissionUnit]:
        """Its units, and those that are left out for no stated reason, which a worst case must allow for."""
        unexplained = (exclusion.unexplained() for exclusion in self.excluded)
        return [*self.units, *(unit for unit in unexplained if unit)]

    @cached_property
    def limited_ids(self) -> frozenset[str]:
        """The IDs of the units that are under a shared limit."""
        return frozenset(unit_id for limit in self.shared_limits for unit_id in limit.unit_ids)

    @cached_property
    def hazardous(self) -> list[str]:
        """The hazardous pollutants that it emits, largest first."""
        return [pollutant for pollutant in self.totals if is_hazardous(pollutant)]

    @cached_property
    def counted_baseline(self) -> Baseline:
        return Baseline(
            self.possible_units, self.shared_limits, AS_COUNTED, self.fugitives_as_counted, self.new_solver()
        )

    @cached_property
    def worst_baseline(self) -> Baseline:
        return Baseline(
            self.possible_units, self.shared_limits, self.worst_case, self.fugitives_at_worst, self.new_solver()
        )

    # Fugitive emissions

    @cached_property
    def counts_fugitives(self) -> bool | None:
        """Whether fugitive emissions count toward every threshold, and not only the HAP ones. None if nobody knows."""
        if self.fossil_boilers > Decimal(regulations()["fugitives"]["boilers_above_mmbtu_hr"]):
            return True
        return self.listed_category

    @property
    def fugitives_as_counted(self) -> bool:
        return self.counts_fugitives is True

    @property
    def fugitives_at_worst(self) -> bool:
        return self.counts_fugitives is not False

    @cached_property
    def fossil_boilers(self) -> Decimal:
        """The heat input of all its fossil-fuel boilers, in MMBtu/hr. Each counts on its largest fuel."""
        return add_up(_fossil_heat_input(unit) for unit in self.units).scaleb(-6)

    # The thresholds

    @cached_property
    def thresholds(self) -> list[Threshold]:
        """Those that are known to apply."""
        return [*self.location.thresholds(self.area), *other_thresholds(self.worst_totals)]

    @cached_property
    def strictest_thresholds(self) -> list[Threshold]:
        """With any lower ones that may apply. A minor source must be under these too."""
        return [*self.location.strictest(self.area), *other_thresholds(self.worst_totals)]

    @cached_property
    def may_have_a_lead_threshold(self) -> bool:
        """Whether lead may have a lower threshold here than other HAPs. An unspecified HAP is then lead at worst."""
        limits = {threshold.pollutant: threshold.limit for threshold in self.location.strictest(self.area)}
        return limits[LEAD] < limits[SINGLE_HAP]

    def threshold_of(self, pollutant: str) -> Decimal | None:
        return _lowest_for(pollutant, self.thresholds)

    def strictest_threshold_of(self, pollutant: str) -> Decimal | None:
        return _lowest_for(pollutant, self.strictest_thresholds)

    def check(self, tons: Tons, thresholds: Sequence[Threshold] = ()) -> list[ThresholdCheck]:
        """Compare any totals with the thresholds that apply, or with those given."""
        return check_thresholds(tons, thresholds or self.thresholds, sorted(filter(is_hazardous, tons)))

    def pollutants_reached(self, tons: Tons) -> list[str]:
        """The pollutants in these totals that reach their thresholds."""
        return [key for key in tons if (threshold := self.threshold_of(key)) and tons[key] >= threshold]

    def excess(self, tons: Tons, margin_percent: Decimal = Decimal(0)) -> Decimal:
        """How far the worst pollutant is over its strictest threshold, as a fraction of it. Zero or less is under.

        A margin lowers each threshold, and a total may equal the lowered one. It may never equal the threshold itself.
        """
        allowed = 1 - margin_percent / 100
        thresholds = {pollutant: self.strictest_threshold_of(pollutant) for pollutant in tons}
        over = (tons[key] / (threshold * allowed) - 1 for key, threshold in thresholds.items() if threshold)
        worst = max(over, default=Decimal(-1))
        return _JUST_OVER if worst == 0 and not margin_percent else worst

    def show(self, pollutant: str, tons: Tons) -> str:
        """A figure for people, which never rounds up to its threshold. Blank if there is none."""
        if pollutant not in tons:
            return ""
        if threshold := self.threshold_of(pollutant):
            return ThresholdCheck(Threshold(pollutant, threshold, ""), pollutant, tons[pollutant]).shown
        return in_a_summary(tons[pollutant])


def _fossil_heat_input(unit: EmissionUnit) -> Decimal:
    boilers = (emissions.boiler for emissions in unit.by_worksheet)
    return max((boiler.heat_input for boiler in boilers if boiler and boiler.is_fossil), default=Decimal(0))


def _lowest_for(pollutant: str, thresholds: Sequence[Threshold]) -> Decimal | None:
    """A hazardous pollutant comes under the threshold for any single HAP, and may have one of its own too."""
    names = (pollutant, SINGLE_HAP) if is_hazardous(pollutant) else (pollutant,)
    return min((threshold.limit for threshold in thresholds if threshold.pollutant in names), default=None)


def _in_order(tons: Tons) -> dict[str, Decimal]:
    hazardous = sorted(filter(is_hazardous, tons), key=lambda pollutant: (-tons[pollutant], pollutant))
    return {key: tons[key] for key in (*CRITERIA, *OTHER_REGULATED, ALL_HAP, *hazardous, *GREENHOUSE) if key in tons}
