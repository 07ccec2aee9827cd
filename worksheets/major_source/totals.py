"""Adding a facility's units up into its worst year, under the permit limits that they share."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import chain
from operator import attrgetter

from worksheets.calc.numbers import FULL_PRECISION, significant
from worksheets.calc.tons import Tons, subtotal, total
from worksheets.calc.worst_year import Cap, OperatingScenario, Solver, worst_year
from worksheets.catalog.pollutants import GREENHOUSE
from worksheets.major_source.emission_units import EmissionUnit, with_fugitive_rule
from worksheets.major_source.shared_limits import LinkedUnits, SharedLimit
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

# A case says which of each worksheet's figures to add up.
Case = Callable[[WorksheetEmissions], OperatingScenario]
AS_COUNTED: Case = attrgetter("counted")
AT_WORST: Case = attrgetter("worst")
UNRESTRICTED: Case = attrgetter("unrestricted")
UNRESTRICTED_AT_WORST: Case = attrgetter("unrestricted_worst")


def tons_by_unit(
    units: Sequence[EmissionUnit],
    limits: Iterable[SharedLimit],
    case: Case,
    *,
    fugitives: bool,
    solver: Solver | None = None,
) -> list[Tons]:
    """Each unit's tons in the facility's worst year. `fugitives` says whether those count toward every threshold."""
    groups = ScenarioGroups(units, limits, case, fugitives)
    tons_by_group = worst_year(groups.scenarios, groups.caps, solver)
    by_unit = ([tons_by_group[group] for group in groups.of_unit[unit.id]] for unit in units)
    return [its_groups[0] if len(its_groups) == 1 else subtotal(its_groups) for its_groups in by_unit]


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
        self.caps = [cap for limit in limits for cap in self._caps_for(limit)]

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
        return total([self.rest, *affected_tons])
