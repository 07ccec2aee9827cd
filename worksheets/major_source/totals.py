"""Adding a facility's units up into its worst year, under the permit limits that they share."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from operator import attrgetter

from worksheets.calc.numbers import FULL_PRECISION, add_up, significant
from worksheets.calc.tons import ALL_HAP, Tons, subtotal, total
from worksheets.calc.worst_year import Cap, OperatingScenario, Solver, worst_year
from worksheets.catalog.pollutants import GREENHOUSE, LEAD, UNSPECIFIED_HAP, named_haps
from worksheets.catalog.substances import categories
from worksheets.major_source.caps import any_caps_a_hap, most_of_all_haps, within_facility_caps
from worksheets.major_source.emission_units import EmissionUnit, with_fugitive_rule
from worksheets.major_source.shared_limits import LinkedUnits, SharedLimit
from worksheets.major_source.worksheet_emissions import MAY_BE_ANY_HAP, WorksheetEmissions

# A case says which of each worksheet's figures to add up.
Case = Callable[[WorksheetEmissions], OperatingScenario]
AS_COUNTED: Case = attrgetter("counted")
AT_WORST: Case = attrgetter("worst")
UNRESTRICTED: Case = attrgetter("unrestricted")
UNRESTRICTED_AT_WORST: Case = attrgetter("unrestricted_worst")


def at_worst_as_lead(emissions: WorksheetEmissions) -> OperatingScenario:
    """The case that takes the place of AT_WORST where lead has a lower threshold than any other HAP."""
    return emissions.as_lead(emissions.worst)


def unrestricted_at_worst_as_lead(emissions: WorksheetEmissions) -> OperatingScenario:
    """The case that takes the place of UNRESTRICTED_AT_WORST there."""
    return emissions.as_lead(emissions.unrestricted_worst)


def tons_by_unit(
    units: Sequence[EmissionUnit],
    limits: Iterable[SharedLimit],
    case: Case,
    *,
    fugitives: bool,
    solver: Solver | None = None,
) -> list[Tons]:
    """Each unit's tons in the facility's worst year. `fugitives` says whether those count toward every threshold."""
    limits = list(limits)
    groups = ScenarioGroups(units, limits, case, fugitives)
    tons_by_group = worst_year(groups.scenarios, groups.caps, solver)
    if any(limit.pollutant and limit.unit_ids for limit in limits):
        tons_by_group = _within_unit_caps(groups, tons_by_group, limits, solver)
    by_unit = ([tons_by_group[group] for group in groups.of_unit[unit.id]] for unit in units)
    return [its_groups[0] if len(its_groups) == 1 else subtotal(its_groups) for its_groups in by_unit]


def facility_totals(units_tons: Iterable[Tons], limits: Sequence[SharedLimit], case: Case) -> dict[str, Decimal]:
    """All of a facility's units added up, under its caps on the whole facility."""
    tons = total(units_tons)
    of_any_hap = tons.pop(MAY_BE_ANY_HAP, Decimal(0))
    is_counted_as_lead = case in (at_worst_as_lead, unrestricted_at_worst_as_lead)
    if tons.get(UNSPECIFIED_HAP) and (is_counted_as_lead or case in (AT_WORST, UNRESTRICTED_AT_WORST)):
        may_join = {key: value for key, value in tons.items() if not (is_counted_as_lead and key == LEAD)}
        tons[UNSPECIFIED_HAP] = _unspecified_at_worst(may_join, of_any_hap, limits)
    return within_facility_caps(tons, limits)


def _unspecified_at_worst(tons: Tons, of_any_hap: Decimal, limits: Sequence[SharedLimit]) -> Decimal:
    """It may be more of a HAP that the facility already emits, up to any cap on that one.

    All of it may belong to a category, such as glycol ethers. Only `of_any_hap` may be a HAP such as toluene, since we
    would know that by its CAS number, and it is not in dust.
    """
    unspecified = tons[UNSPECIFIED_HAP]
    joined = {
        hap: FULL_PRECISION.add(tons[hap], more)
        for hap in named_haps(tons)
        if (more := unspecified if hap in categories() else of_any_hap)
    }
    return max([unspecified, *within_facility_caps(joined, limits).values()])


def _within_unit_caps(
    groups: "ScenarioGroups", uncapped: list[Tons], limits: list[SharedLimit], solver: Solver | None
) -> list[Tons]:
    """Find the worst year again for each capped pollutant, with its caps beside the limits on fuel and hours.

    Cutting the units' tons afterwards would not do. Fuel that a capped unit cannot burn may go to another.
    """
    caps = [limit for limit in limits if limit.pollutant and limit.unit_ids]
    capped = [dict(tons) for tons in uncapped]
    for pollutant in dict.fromkeys(chain.from_iterable(uncapped)):
        if its_caps := [groups.cap_in_tons(cap, pollutant) for cap in caps if cap.caps(pollutant)]:
            years = worst_year(groups.scenarios_of(pollutant), [*groups.caps, *its_caps], solver)
            for tons, year in zip(capped, years, strict=True):
                tons |= year
    links, done = LinkedUnits(limits), set[str]()
    for cap in caps:
        if any_caps_a_hap([cap]) and cap.unit_ids[0] not in done:
            linked, _ = links.linked_to(cap.unit_ids)
            done |= linked
            _bound_all_haps([capped[group] for unit_id in sorted(linked) for group in groups.of_unit.get(unit_id, ())])
    return list(capped)


def _bound_all_haps(linked: list[dict[str, Decimal]]) -> None:
    """Lower these units' sums of all HAPs, in proportion, to what their capped HAPs can come to."""
    all_haps, most = add_up(tons.get(ALL_HAP, Decimal(0)) for tons in linked), most_of_all_haps(linked)
    for tons in linked:
        if all_haps > most and ALL_HAP in tons:
            tons[ALL_HAP] = FULL_PRECISION.divide(FULL_PRECISION.multiply(tons[ALL_HAP], most), all_haps)


def increases(before: Tons, after: Tons) -> dict[str, Decimal]:
    """The tons by which each pollutant rises, largest first. Greenhouse gases decide nothing, so they are left out."""
    changes = {key: tons - before.get(key, 0) for key, tons in after.items() if key not in GREENHOUSE}
    beyond_rounding = {key: significant(tons, 20) for key, tons in changes.items() if tons > after[key].scaleb(-15)}
    return dict(sorted(beyond_rounding.items(), key=lambda item: -item[1]))


class ScenarioGroups:
    """Units and shared limits in the shape that `worst_year` takes: numbered groups of scenarios, and caps on them."""

    def __init__(
        self, units: Sequence[EmissionUnit], limits: Iterable[SharedLimit], case: Case, fugitives: bool
    ) -> None:
        self.groups: list[list[WorksheetEmissions]] = []
        self.of_unit: dict[str, range] = {}  # the numbers of each unit's groups; the first is its fuels
        for unit in units:
            first = len(self.groups)
            self.groups += unit.alternatives
            self.of_unit[unit.id] = range(first, len(self.groups))
        self.scenarios = [
            [with_fugitive_rule(case(emissions), fugitives) for emissions in group] for group in self.groups
        ]
        self.caps = [cap for limit in limits if not limit.pollutant for cap in self._caps_for(limit)]

    def scenarios_of(self, pollutant: str) -> list[list[OperatingScenario]]:
        """The same scenarios, with their tons of this pollutant alone."""
        return [
            [replace(each, tons={pollutant: each.tons[pollutant]} if pollutant in each.tons else {}) for each in group]
            for group in self.scenarios
        ]

    def cap_in_tons(self, limit: SharedLimit, pollutant: str) -> Cap:
        """A cap that each scenario uses up by what it emits."""
        emitted = {
            (group, number): scenario.tons[pollutant]
            for unit_id in limit.unit_ids
            for group in self.of_unit.get(unit_id, ())
            for number, scenario in enumerate(self.scenarios[group])
            if scenario.tons.get(pollutant)
        }
        return Cap(limit.amount, emitted)

    def _caps_for(self, limit: SharedLimit) -> list[Cap]:
        """One cap on the units' fuels, another on their first processes, another on their second, and so on.

        An oven's burner and the paint that it bakes run in the same hours, so each is allowed the whole limit.
        """
        uses_by_position: dict[int, dict[tuple[int, int], Decimal]] = {}
        for unit_id in limit.unit_ids:
            for position, group in enumerate(self.of_unit.get(unit_id, ())):
                for number, emissions in enumerate(self.groups[group]):
                    is_limited = not limit.fuel or (position == 0 and limit.fuel == emissions.worksheet.unit.fuel)
                    amount_used = self.scenarios[group][number].uses.get(limit.unit)
                    if is_limited and amount_used:
                        uses_by_position.setdefault(position, {})[group, number] = amount_used
        return [Cap(limit.amount, uses) for uses in uses_by_position.values()]


class Baseline:
    """A facility added up once in one case, as the starting point for any number of trials."""

    def __init__(
        self,
        units: Sequence[EmissionUnit],
        limits: Sequence[SharedLimit],
        case: Case,
        fugitives: bool,
        solver: Solver | None = None,
    ) -> None:
        self.units = units
        self.limits = limits
        self.links = LinkedUnits(limits)
        self.case = case
        self.fugitives = fugitives
        self.positions: dict[str, list[int]] = {}  # by ID, which a unit shares with any of it that is left out
        for position, unit in enumerate(units):
            self.positions.setdefault(unit.id, []).append(position)
        self._tons_by_unit = tons_by_unit(units, limits, case, fugitives=fugitives, solver=solver)
        self._totals = subtotal(self._tons_by_unit)
        self._emitters = Counter(chain.from_iterable(self._tons_by_unit))  # how many units emit each pollutant

    def without(self, positions: Sequence[int]) -> Tons:
        """The totals of all the other units. A pollutant that none of those emits is absent, and not zero."""
        removed = [self._tons_by_unit[position] for position in positions]
        removed_tons = subtotal(removed)
        removed_emitters = Counter(chain.from_iterable(removed))
        still_emitted = (key for key in self._totals if self._emitters[key] > removed_emitters[key])
        return total(
            [{key: FULL_PRECISION.subtract(self._totals[key], removed_tons.get(key, 0)) for key in still_emitted}]
        )


class Trial:
    """A facility's totals with some of its units changed. Only those, and units linked to them, are added up again."""

    def __init__(self, baseline: Baseline, changing: Sequence[str], solver: Solver | None = None) -> None:
        self.solver = solver
        self.case = baseline.case
        self.facility_caps = [limit for limit in baseline.limits if limit.is_for_whole_facility]
        self.fugitives = baseline.fugitives
        affected_ids, self.limits = baseline.links.linked_to(changing)
        positions = sorted(position for unit_id in affected_ids for position in baseline.positions.get(unit_id, ()))
        self.affected = [baseline.units[position] for position in positions]
        self.rest = baseline.without(positions)

    def totals(self, changed: Mapping[str, EmissionUnit], more_limits: Sequence[SharedLimit] = ()) -> Tons:
        """`changed` holds the units that take the place of those with the same ID."""
        units = [changed.get(unit.id, unit) for unit in self.affected]
        affected_tons = tons_by_unit(
            units, [*self.limits, *more_limits], self.case, fugitives=self.fugitives, solver=self.solver
        )
        return facility_totals([self.rest, *affected_tons], [*self.facility_caps, *more_limits], self.case)
