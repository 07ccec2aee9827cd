"""Which units are behind each pollutant that is too high, and so which conditions a plan tries for it."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from worksheets.calc.tons import Tons
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.plan.options import Kind, PlanOption, fuel_options
from worksheets.major_source.totals import tons_by_unit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

MOST_UNITS = 200  # on whose own worksheets conditions are tried; any number can share a limit on fuel
_SMALL_PART = Decimal("0.05")  # of its unit's tons, below which a fuel or process is not worth limiting


def units_to_consider(facility: Determination, pollutants: Sequence[str]) -> list[EmissionUnit]:
    """Those that emit the pollutants, largest first; and those without a bound, which a control may give them."""
    tons = _at_worst(facility, facility.units)
    thresholds = {pollutant: facility.strictest_threshold_of(pollutant) or 1 for pollutant in pollutants}
    shares = {
        unit.id: max((tons[unit.id].get(key, 0) / threshold for key, threshold in thresholds.items()), default=0)
        for unit in facility.units
    }
    largest_first = sorted((unit for unit in facility.units if shares[unit.id]), key=lambda unit: -shares[unit.id])
    behind = {unit_id for pollutant in pollutants for unit_id in _behind(facility, tons, pollutant)}
    emitting = [unit for place, unit in enumerate(largest_first) if place < MOST_UNITS or unit.id in behind]
    return emitting + [unit for unit in facility.units if not shares[unit.id] and unit.tons and not unit.is_bounded]


def _at_worst(facility: Determination, units: Sequence[EmissionUnit]) -> dict[str, Tons]:
    tons = tons_by_unit(units, (), facility.worst_case, fugitives=facility.fugitives_at_worst)
    return {unit.id: its_tons for unit, its_tons in zip(units, tons, strict=True)}


def _behind(facility: Determination, tons: dict[str, Tons], pollutant: str) -> set[str]:
    """The IDs of the largest sources: enough that all the others come to less than half of the threshold."""
    room = (facility.strictest_threshold_of(pollutant) or 0) * Decimal("0.45")
    smallest_first = sorted(tons, key=lambda unit_id: tons[unit_id].get(pollutant, 0))
    for place, unit_id in enumerate(smallest_first):
        room -= tons[unit_id].get(pollutant, 0)
        if room < 0:
            return set(smallest_first[place:])
    return set()


class Sources:
    """The limits on use and hours, by the pollutants that they would lower."""

    def __init__(
        self,
        facility: Determination,
        units: Sequence[EmissionUnit],
        controlled: Sequence[EmissionUnit],
        on_worksheets: Sequence[PlanOption],
        pollutants: Sequence[str],
    ) -> None:
        """`controlled` are the same units with their controls required and their cleanest fuel."""
        self._tons = _at_worst(facility, controlled)
        self._behind = {pollutant: _behind(facility, self._tons, pollutant) for pollutant in pollutants}
        self._controlled = {
            id(emissions): (after, its_emissions)
            for unit, after in zip(units, controlled, strict=True)
            for emissions, its_emissions in zip(unit.by_worksheet, after.by_worksheet, strict=True)
        }
        large = set().union(*self._behind.values())
        self._on_use = [
            *fuel_options(unit for unit in facility.units if unit.id in large),
            *fuel_options(unit for unit in facility.units if unit.id in self._tons and unit.id not in large),
            *(option for option in on_worksheets if option.kind == Kind.USE),
        ]
        on_hours = (option for option in on_worksheets if option.kind == Kind.HOURS)
        has_a_use = {id(emissions) for option in self._on_use for emissions in option.worksheets}
        self._on_hours = [option for option in on_hours if id(option.worksheets[0]) not in has_a_use]

    def likely_sets(self, pollutant: str) -> Iterator[list[PlanOption]]:
        """Sets of limits on its largest sources: first the dirtier fuels, then all that they use, then hours too."""
        on_use = [option for option in self._on_use if self.is_behind(option, pollutant)]
        on_dirtier = [option for option in on_use if self._is_on_a_dirtier_fuel(option, pollutant)]
        if on_dirtier and on_dirtier != on_use:
            yield on_dirtier
        yield on_use
        if on_hours := [option for option in self._on_hours if self.is_behind(option, pollutant)]:
            yield on_use + on_hours

    def widest_set(self, pollutant: str) -> list[PlanOption]:
        """A limit on everything that emits it."""
        options = (*self._on_use, *self._on_hours)
        return [option for option in options if any(self._tons_of(each, pollutant) for each in option.worksheets)]

    def is_behind(self, option: PlanOption, pollutant: str) -> bool:
        for emissions in option.worksheets:
            unit, _ = self._controlled[id(emissions)]
            is_large = unit.id in self._behind.get(pollutant, ())
            if is_large and self._tons_of(emissions, pollutant) > self._tons[unit.id][pollutant] * _SMALL_PART:
                return True
        return False

    def _is_on_a_dirtier_fuel(self, option: PlanOption, pollutant: str) -> bool:
        for emissions in option.worksheets:
            unit, _ = self._controlled[id(emissions)]
            on_each_fuel = [fuel.worst.tons.get(pollutant, Decimal(0)) for fuel in unit.by_fuel if fuel.tons]
            if not emissions.worksheet.is_process and self._tons_of(emissions, pollutant) > min(
                on_each_fuel, default=0
            ):
                return True
        return False

    def _tons_of(self, emissions: WorksheetEmissions, pollutant: str) -> Decimal:
        _, controlled = self._controlled[id(emissions)]
        return controlled.worst.tons.get(pollutant, Decimal(0))
