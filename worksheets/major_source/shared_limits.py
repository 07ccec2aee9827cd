"""A permit's limit on what one or more units use in a year, all together, or its cap on what they emit."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import grouped
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.calc.units import pretty
from worksheets.catalog.equipment import fuel_in_a_sentence
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.text import first_few, listed


@dataclass(frozen=True, slots=True)
class SharedLimit:
    unit_ids: tuple[str, ...]  # empty for a cap on the whole facility, which covers whatever units it has
    amount: Decimal
    unit: str  # of measure, as in `Limit`
    condition: str  # the permit condition that sets it
    fuel: str = ""  # blank if it is on all of their fuels
    pk: int | None = None
    pollutant: str = ""  # set if it is a cap in tons: a key of the totals, or SINGLE_HAP

    @classmethod
    def cap(cls, pollutant: str, tons: Decimal, condition: str, unit_ids: Sequence[str] = ()) -> "SharedLimit":
        return cls(tuple(unit_ids), tons, "tons", condition, pollutant=pollutant)

    @property
    def is_for_whole_facility(self) -> bool:
        return bool(self.pollutant) and not self.unit_ids

    def caps(self, pollutant: str) -> bool:
        """Whether it holds this pollutant to its amount. No one HAP can come to more than all of them together may."""
        if self.pollutant in (SINGLE_HAP, ALL_HAP) and is_hazardous(pollutant):
            return True
        return self.pollutant == pollutant

    @property
    def in_words(self) -> str:
        if self.pollutant:
            named = {SINGLE_HAP: "any one HAP", ALL_HAP: "all HAPs"}.get(self.pollutant, self.pollutant)
            return f"{grouped(self.amount)} tons of {named}"
        fuel = fuel_in_a_sentence(self.fuel)
        if self.unit == HOURS:
            return f"{grouped(self.amount)} hours" + (f" on {fuel}" if fuel else "")
        return f"{amount_in_words(self.amount, self.unit)} of {fuel or 'all fuels'}"

    @property
    def message(self) -> str:
        units = "the whole facility" if self.is_for_whole_facility else listed(first_few(self.unit_ids))
        together = ", all together" if len(self.unit_ids) > 1 else ""
        return f"Permit condition “{self.condition}” limits {units} to {self.in_words} a year{together}."


def amount_in_words(amount: Decimal, unit: str) -> str:
    if unit == "ft3" and amount >= 10**6:
        return f"{grouped(amount.scaleb(-6))} million ft³"
    return f"{grouped(amount)} {pretty(unit)}"


class LinkedUnits:
    """Which units share a limit with which. A change to one of them can move the tons of the others."""

    def __init__(self, limits: Sequence[SharedLimit]) -> None:
        self._limits = limits
        self._limit_numbers: dict[str, list[int]] = {}  # by unit ID
        for number, limit in enumerate(limits):
            for unit_id in limit.unit_ids:
                self._limit_numbers.setdefault(unit_id, []).append(number)

    def linked_to(self, unit_ids: Sequence[str]) -> tuple[set[str], list[SharedLimit]]:
        """These units with all that share a limit with them, however indirectly; and those limits."""
        linked = set(unit_ids)
        limits: dict[int, SharedLimit] = {}  # by their numbers
        newly_linked = set(unit_ids)
        while newly_linked:
            touching = {number for unit_id in newly_linked for number in self._limit_numbers.get(unit_id, ())}
            new_limits = {number: self._limits[number] for number in sorted(touching) if number not in limits}
            limits |= new_limits
            newly_linked = {unit_id for limit in new_limits.values() for unit_id in limit.unit_ids} - linked
            linked |= newly_linked
        return linked, [limits[number] for number in sorted(limits)]
