"""Adding a facility's shares up into its worst year, in any one case: as counted, at worst, or unrestricted."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from operator import attrgetter
from typing import TYPE_CHECKING

from worksheets.calc import tons as totals
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.tons import ALL_HAP, Tons
from worksheets.calc.worst_year import Cap, OperatingScenario, worst_year
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

if TYPE_CHECKING:
    from worksheets.major_source.emission_units import EmissionUnit
    from worksheets.major_source.shared_limits import SharedLimit

Case = Callable[[WorksheetEmissions], OperatingScenario]
COUNTED: Case = attrgetter("counted")
WORST: Case = attrgetter("worst")
UNRESTRICTED: Case = attrgetter("unrestricted")
UNRESTRICTED_WORST: Case = attrgetter("unrestricted_worst")


class Layout:
    """Shares as `calc.year` takes them: a unit's fuels are alternatives, and each other worksheet stands alone."""

    def __init__(
        self, entries: Sequence["EmissionUnit"], limits: Iterable["SharedLimit"], case: Case, fugitives: bool
    ) -> None:
        self.groups: list[list[WorksheetEmissions]] = []
        self.places: dict[str, range] = {}  # by unit; the first is its fuels', even if it has none
        for each in entries:
            own = [each.fuels, *([share] for share in each.shares if share.filing.adds)]
            self.places[each.id] = range(len(self.groups), len(self.groups) + len(own))
            self.groups += own
        self.modes = [[as_it_counts(case(share), fugitives) for share in group] for group in self.groups]
        self.caps = [cap for limit in limits for cap in self._caps(limit)]

    def _caps(self, limit: "SharedLimit") -> list[Cap]:
        """An oven's burner and its paint run in the same hours, so each layer of worksheets has the hours anew."""
        layers: dict[int, dict[tuple[int, int], Decimal]] = {}
        for unit_id in limit.unit_ids:
            for layer, group in enumerate(self.places.get(unit_id, ())):
                for at, (share, mode) in enumerate(zip(self.groups[group], self.modes[group], strict=True)):
                    is_meant = not limit.fuel or (layer == 0 and limit.fuel == share.filing.unit.fuel)
                    if is_meant and mode.uses.get(limit.unit):
                        layers.setdefault(layer, {})[group, at] = mode.uses[limit.unit]
        return [Cap(limit.amount, draws) for draws in layers.values()]


def tons_by_entry(
    entries: Sequence["EmissionUnit"], limits: Iterable["SharedLimit"], case: Case, *, fugitives: bool
) -> list[Tons]:
    layout = Layout(entries, limits, case, fugitives)
    years = worst_year(layout.modes, layout.caps)
    return [_added([years[group] for group in layout.places[each.id]]) for each in entries]


def as_it_counts(mode: OperatingScenario, fugitives: bool) -> OperatingScenario:
    """Fugitive emissions always count toward the HAP tests, and toward the others only in a listed category."""
    if fugitives or not mode.is_fugitive:
        return mode
    return replace(mode, tons={key: tons for key, tons in mode.tons.items() if key == ALL_HAP or is_hazardous(key)})


def _added(parts: list[Tons]) -> Tons:
    if len(parts) == 1:
        return parts[0]
    sums: dict[str, Decimal] = {}
    for key, tons in (item for part in parts for item in part.items()):
        sums[key] = FULL_PRECISION.add(sums.get(key, Decimal(0)), tons)
    return sums


class Links:
    """Which units share a limit with which."""

    def __init__(self, limits: Sequence["SharedLimit"]) -> None:
        self._limits = limits
        self._by_unit: dict[str, list[int]] = {}
        for number, limit in enumerate(limits):
            for unit_id in limit.unit_ids:
                self._by_unit.setdefault(unit_id, []).append(number)

    def of(self, unit_ids: Sequence[str]) -> tuple[set[str], list["SharedLimit"]]:
        """These units with all that share a limit with them, however indirectly; and those limits."""
        reached, newly = set(unit_ids), set(unit_ids)
        joining: dict[int, SharedLimit] = {}
        while touching := {at for unit_id in newly for at in self._by_unit.get(unit_id, ()) if at not in joining}:
            joining |= {at: self._limits[at] for at in sorted(touching)}
            newly = {unit_id for at in touching for unit_id in self._limits[at].unit_ids} - reached
            reached |= newly
        return reached, list(joining.values())


class Baseline:
    """A facility added up once in one case, for any number of trials."""

    def __init__(
        self, entries: Sequence["EmissionUnit"], limits: Sequence["SharedLimit"], case: Case, fugitives: bool
    ) -> None:
        self.entries, self.links, self.case, self.fugitives = entries, Links(limits), case, fugitives
        self.places: dict[str, list[int]] = {}  # a part that is left out has its unit's ID
        for at, each in enumerate(entries):
            self.places.setdefault(each.id, []).append(at)
        self.years = tons_by_entry(entries, limits, case, fugitives=fugitives)
        self.in_all = totals.subtotal(self.years)
        self.emitters = Counter(chain.from_iterable(self.years))  # of each pollutant

    def without(self, places: Sequence[int]) -> Tons:
        """The totals of all the other units."""
        years = [self.years[at] for at in places]
        theirs, emitters = totals.subtotal(years), Counter(chain.from_iterable(years))
        left = (key for key in self.in_all if self.emitters[key] > emitters[key])
        return totals.total([{key: FULL_PRECISION.subtract(self.in_all[key], theirs.get(key, 0)) for key in left}])


class Trial:
    """A facility's totals with some of its units changed. Only the units that can be affected are added up again."""

    def __init__(self, baseline: Baseline, changing: Sequence[str]) -> None:
        self.case, self.fugitives = baseline.case, baseline.fugitives
        affected, self.limits = baseline.links.of(changing)
        places = sorted(at for unit_id in affected for at in baseline.places.get(unit_id, ()))
        self.affected = [baseline.entries[at] for at in places]
        self.rest = baseline.without(places)

    def totals(self, changed: Mapping[str, "EmissionUnit"], more_limits: Sequence["SharedLimit"] = ()) -> Tons:
        entries = [changed.get(each.id, each) for each in self.affected]
        years = tons_by_entry(entries, [*self.limits, *more_limits], self.case, fugitives=self.fugitives)
        return totals.total([self.rest, *years])
