"""Adding a facility's shares up into its worst year, in any one case: as counted, at worst, or unrestricted."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from operator import attrgetter
from typing import TYPE_CHECKING

from worksheets.calc import totals
from worksheets.calc.numbers import WORKING
from worksheets.calc.totals import ALL_HAP, Tons
from worksheets.calc.year import Cap, Mode, worst_year
from worksheets.catalog.facility.shares import Share
from worksheets.catalog.pollutants import is_hazardous

if TYPE_CHECKING:
    from worksheets.catalog.facility.entries import Entry, SharedLimit

Case = Callable[[Share], Mode]
COUNTED: Case = attrgetter("counted")
WORST: Case = attrgetter("worst")
UNRESTRICTED: Case = attrgetter("unrestricted")
UNRESTRICTED_WORST: Case = attrgetter("unrestricted_worst")


class Layout:
    """Shares as `calc.year` takes them: a unit's fuels are alternatives, and each other worksheet stands alone."""

    def __init__(
        self, entries: Sequence["Entry"], limits: Iterable["SharedLimit"], case: Case, fugitives: bool
    ) -> None:
        self.groups: list[list[Share]] = []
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
    entries: Sequence["Entry"], limits: Iterable["SharedLimit"], case: Case, *, fugitives: bool
) -> list[Tons]:
    layout = Layout(entries, limits, case, fugitives)
    years = worst_year(layout.modes, layout.caps)
    return [_added([years[group] for group in layout.places[each.id]]) for each in entries]


def as_it_counts(mode: Mode, fugitives: bool) -> Mode:
    """Fugitive emissions always count toward the HAP tests, and toward the others only in a listed category."""
    if fugitives or not mode.is_fugitive:
        return mode
    return replace(mode, tons={key: tons for key, tons in mode.tons.items() if key == ALL_HAP or is_hazardous(key)})


def _added(parts: list[Tons]) -> Tons:
    if len(parts) == 1:
        return parts[0]
    sums: dict[str, Decimal] = {}
    for key, tons in (item for part in parts for item in part.items()):
        sums[key] = WORKING.add(sums.get(key, Decimal(0)), tons)
    return sums


class Trial:
    """A facility's totals with some of its units changed. The units that cannot be affected are added up once."""

    def __init__(
        self,
        entries: Sequence["Entry"],
        limits: Sequence["SharedLimit"],
        changing: Iterable[str],
        case: Case,
        fugitives: bool,
    ) -> None:
        self.case, self.fugitives = case, fugitives
        affected, self.limits = linked(set(changing), limits)
        self.affected = [each for each in entries if each.id in affected]
        rest = [each for each in entries if each.id not in affected]
        self.rest = totals.total(tons_by_entry(rest, limits, case, fugitives=fugitives))

    def totals(self, changed: Mapping[str, "Entry"], more_limits: Sequence["SharedLimit"] = ()) -> Tons:
        entries = [changed.get(each.id, each) for each in self.affected]
        years = tons_by_entry(entries, [*self.limits, *more_limits], self.case, fugitives=self.fugitives)
        return totals.total([self.rest, *years])


def linked(unit_ids: set[str], limits: Sequence["SharedLimit"]) -> tuple[set[str], list["SharedLimit"]]:
    """These units with all that share a limit with them, however indirectly; and those limits."""
    reached, joining, waiting = set(unit_ids), [], list(limits)
    while touching := [limit for limit in waiting if not reached.isdisjoint(limit.unit_ids)]:
        waiting = [limit for limit in waiting if reached.isdisjoint(limit.unit_ids)]
        joining += touching
        reached.update(*(limit.unit_ids for limit in touching))
    return reached, joining
