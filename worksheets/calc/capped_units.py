"""How to run units that share caps, so that they emit the most of one pollutant.

Everything here is in fractions: how much of each of a unit's scenarios is run, from 0 to 1. The scenarios of all the
units are numbered in one sequence, unit by unit.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from operator import mul

from worksheets.calc.linear_program import Mix, Plan

Fractions = list[Decimal]
_ZERO, _ONE = Decimal(0), Decimal(1)


@dataclass(slots=True)
class UnitHours:
    """The hours that one unit has for its scenarios."""

    year: Decimal  # for all of them together
    in_full: list[Decimal]  # what each takes if all of it is run
    most: list[Decimal]  # what each may have, which is less under a cap on that scenario alone
    joint_limits: list[tuple[Decimal, str] | None]  # as in `OperatingScenario`

    def dirtiest_first(self, tons: Sequence[Decimal]) -> Fractions:
        """Give hours to the scenario that emits most in an hour, up to its limit, and so on until the year is full."""
        fractions = [_ZERO] * len(tons)
        hours_left = self.year
        joint_hours_left = {limit: limit[0] for limit in self.joint_limits if limit}
        emitting = [number for number, in_full in enumerate(self.in_full) if tons[number] > 0 and in_full]
        if len(emitting) > 1:
            emitting.sort(key=lambda number: tons[number] / self.in_full[number], reverse=True)
        for number in emitting:
            hours = min(self.most[number], hours_left)
            if limit := self.joint_limits[number]:
                hours = min(hours, joint_hours_left[limit])
                joint_hours_left[limit] -= hours
            fractions[number] = hours / self.in_full[number]
            hours_left -= hours
        return fractions


@dataclass(frozen=True, slots=True)
class Solution:
    fractions: Fractions
    is_exact: bool  # if not, they emit more than the caps could ever allow, and never less
    work: int = 0  # that it took, in steps of about one multiplication


class CappedUnits:
    def __init__(self, units: Sequence[UnitHours], caps: Sequence[Mapping[int, Decimal]]) -> None:
        """Each cap gives, for each scenario under it, the fraction of the cap that running it in full would use."""
        self.units = units
        self.caps = caps
        self._mix: Mix[Fractions] | None = None
        scenarios = sum(len(unit.in_full) for unit in units)
        self._is_simple = len(caps) == 1 and scenarios == len(units)
        self._pass_work = 12 * scenarios + 2 * sum(map(len, caps))
        self._round_work = self._pass_work + 3 * (len(caps) + 1) ** 2

    @property
    def description(self) -> Hashable:
        """This is equal for two of these only if they would give the same solutions."""
        return repr((self.units, self.caps))

    def solve(self, tons: Sequence[Decimal], most_work: int) -> Solution:
        """`tons` are what each scenario emits if it is run in full. Past `most_work`, settle for an upper bound."""
        if self._is_simple:
            return Solution(self._each_cap_alone(tons), is_exact=True, work=self._pass_work)
        # With other fuels to turn to, or other caps, the highest factor is no longer the worst use of a cap.
        upper_bound, work = Decimal("Infinity"), 0
        if most_rounds := most_work // self._round_work:
            self._mix = self._mix or Mix(len(self.caps))
            self._mix.turn_to(partial(_emitted, tons))
            bound = self._mix.improve(partial(self._worst_plan_at, tons), most_rounds)
            work = self._mix.rounds * self._round_work
            if bound is None:
                return Solution(_mixed(self._mix.weighted, len(tons)), is_exact=True, work=work)
            upper_bound = bound
        return Solution(self._at_most(tons, upper_bound), is_exact=False, work=work + 2 * self._pass_work)

    def _worst_plan_at(self, tons: Sequence[Decimal], prices: Sequence[Decimal]) -> Plan[Fractions]:
        """The worst year with no caps, if using the whole of each cap cost this many tons."""
        net_tons = list(tons)
        for price, cap in zip(prices, self.caps, strict=True):
            for scenario, use in cap.items() if price else ():
                net_tons[scenario] -= price * use
        fractions = self._without_caps(net_tons)
        used = [sum(map(mul, map(fractions.__getitem__, cap), cap.values()), _ZERO) for cap in self.caps]
        return Plan(fractions, _emitted(tons, fractions), used)

    def _without_caps(self, tons: Sequence[Decimal]) -> Fractions:
        fractions: Fractions = []
        for unit in self.units:
            first = len(fractions)
            fractions += unit.dirtiest_first(tons[first : first + len(unit.in_full)])
        return fractions

    def _each_cap_alone(self, tons: Sequence[Decimal]) -> Fractions:
        """Hold each scenario to the tightest of its caps alone, and let a unit's scenarios all run at once.

        That is exact for one cap on units with one scenario each. Otherwise it allows more than the truth.
        """
        fractions = [
            min(most, unit.year, *(joint or ())[:1]) / in_full if in_full else _ZERO
            for unit in self.units
            for in_full, most, joint in zip(unit.in_full, unit.most, unit.joint_limits, strict=True)
        ]
        held: set[int] = set()
        for cap in sorted(self.caps, key=lambda cap: sum(cap.values()), reverse=True):
            _highest_factor_first(
                fractions, tons, {scenario: cap[scenario] for scenario in cap if scenario not in held}
            )
            held.update(cap)
        return fractions

    def _at_most(self, tons: Sequence[Decimal], upper_bound: Decimal) -> Fractions:
        """Fractions that emit the least of three bounds: with no caps, with each cap alone, and the one given."""
        fractions = min(self._without_caps(tons), self._each_cap_alone(tons), key=partial(_emitted, tons))
        emitted = _emitted(tons, fractions)
        return [fraction * upper_bound / emitted for fraction in fractions] if upper_bound < emitted else fractions


def _highest_factor_first(fractions: Fractions, tons: Sequence[Decimal], cap: Mapping[int, Decimal]) -> None:
    """Cut `fractions` down to a cap, which goes first to whatever emits most from it. Equal factors are cut alike."""
    by_factor: dict[Decimal, list[int]] = {}
    for scenario, use in cap.items():
        factor = tons[scenario] / use
        without_rounding_error = round(factor.scaleb(-factor.adjusted()), 30).scaleb(factor.adjusted())
        by_factor.setdefault(without_rounding_error, []).append(scenario)
    left = _ONE
    for factor in sorted(by_factor, reverse=True):
        wanted = sum(cap[scenario] * fractions[scenario] for scenario in by_factor[factor])
        for scenario in by_factor[factor] if wanted > left else ():
            fractions[scenario] *= left / wanted
        left = max(_ZERO, left - wanted)


def _mixed(weighted: Sequence[tuple[Decimal, Fractions]], scenarios: int) -> Fractions:
    mixed = [_ZERO] * scenarios
    for weight, fractions in weighted:
        mixed = [so_far + weight * fraction for so_far, fraction in zip(mixed, fractions, strict=True)]
    return mixed


def _emitted(tons: Sequence[Decimal], fractions: Fractions) -> Decimal:
    return sum(map(mul, tons, fractions), _ZERO)
