"""The worst year that permit limits allow: across one unit's fuels, and across units that share a limit.

Each pollutant has a worst year of its own, since the fuel that is worst for SO2 need not be the worst for CO.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, localcontext

from worksheets.calc.linear_program import Plan, best_mix
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.tons import Tons

WHOLE_YEAR = Decimal(8_760)
_ZERO, _ONE = Decimal(0), Decimal(1)


@dataclass(frozen=True, slots=True)
class OperatingScenario:
    """One way in which a unit can run, such as on one fuel, for as long as its own limits allow."""

    tons: Tons  # in those hours
    hours: Decimal = WHOLE_YEAR
    uses: Mapping[str, Decimal] = field(default_factory=dict)  # fuel or material in those hours, by unit of measure
    year: Decimal = WHOLE_YEAR  # the hours that the unit has for all of its scenarios together
    joint_limit: tuple[Decimal, str] | None = None  # hours and permit condition; scenarios with the same one share it
    is_fugitive: bool = False


@dataclass(frozen=True, slots=True)
class Cap:
    """A limit on several scenarios together."""

    amount: Decimal
    uses: Mapping[tuple[int, int], Decimal]  # by the numbers of a unit and its scenario, what that uses if run in full


Scenarios = Sequence[OperatingScenario]  # of one unit. They are alternatives, which share its year.
Fractions = list[Decimal]  # how much of each of a unit's scenarios is run, from 0 to 1


def worst_year(units: Sequence[Scenarios], caps: Sequence[Cap] = ()) -> list[Tons]:
    """Each unit's tons in the facility's worst year."""
    with localcontext(FULL_PRECISION):
        capped: dict[int, Tons] = {}
        for members, their_caps in _linked_groups(caps):
            capped |= _tons_under_caps(units, members, their_caps)
        return [capped[unit] if unit in capped else _tons_alone(scenarios) for unit, scenarios in enumerate(units)]


def fractions_run(units: Sequence[Scenarios], caps: Sequence[Cap], pollutant: str) -> list[Fractions]:
    """How much of each scenario is run in one pollutant's worst year."""
    with localcontext(FULL_PRECISION):
        capped: dict[int, Fractions] = {}
        for members, their_caps in _linked_groups(caps):
            fractions, _ = _fractions_under_caps(units, members, their_caps, pollutant)
            capped |= fractions
        return [
            capped.get(unit) or _dirtiest_first(scenarios, _tons_of(scenarios, pollutant))
            for unit, scenarios in enumerate(units)
        ]


def worst_of_scenarios(scenarios: Scenarios) -> OperatingScenario:
    """One scenario that emits at least as much as any of these would, under any limit.

    It has the most tons of any, in the fewest hours and from the least fuel, so that a limit takes the least off it.
    """
    first = scenarios[0]
    if all(scenario is first for scenario in scenarios):
        return first
    measures = [measure for measure in first.uses if all(measure in scenario.uses for scenario in scenarios)]
    have_one_limit = all(scenario.joint_limit == first.joint_limit for scenario in scenarios)
    return OperatingScenario(
        tons={pollutant: max(_tons_of(scenarios, pollutant)) for pollutant in _pollutants(scenarios)},
        hours=min(scenario.hours for scenario in scenarios),
        uses={measure: min(scenario.uses[measure] for scenario in scenarios) for measure in measures},
        year=max(scenario.year for scenario in scenarios),
        joint_limit=first.joint_limit if have_one_limit else None,
        is_fugitive=all(scenario.is_fugitive for scenario in scenarios),
    )


def _tons_alone(scenarios: Scenarios) -> Tons:
    if len(scenarios) == 1:
        return scenarios[0].tons
    return {
        pollutant: _emitted(scenarios, _dirtiest_first(scenarios, _tons_of(scenarios, pollutant)), pollutant)
        for pollutant in _pollutants(scenarios)
    }


def _dirtiest_first(scenarios: Scenarios, tons: Sequence[Decimal]) -> Fractions:
    """Give hours to the scenario with the most tons an hour, up to its limit, then to the next, until the
    year is full.
    """
    fractions = [_ZERO] * len(scenarios)
    hours_left = max(scenario.year for scenario in scenarios)
    joint_hours_left = {scenario.joint_limit: scenario.joint_limit[0] for scenario in scenarios if scenario.joint_limit}
    emitting = [number for number, scenario in enumerate(scenarios) if tons[number] > 0 and scenario.hours]
    for number in sorted(emitting, key=lambda number: tons[number] / scenarios[number].hours, reverse=True):
        scenario = scenarios[number]
        hours = min(scenario.hours, hours_left)
        if scenario.joint_limit:
            hours = min(hours, joint_hours_left[scenario.joint_limit])
            joint_hours_left[scenario.joint_limit] -= hours
        fractions[number] = hours / scenario.hours
        hours_left -= hours
    return fractions


def _linked_groups(caps: Sequence[Cap]) -> list[tuple[list[int], list[Cap]]]:
    """The caps that could be reached, in groups that have no unit in common. Each group comes with its units."""
    groups: dict[int, tuple[set[int], list[Cap]]] = {}  # by the number of the last cap to join
    group_of_unit: dict[int, int] = {}
    for number, cap in enumerate(caps):
        if sum(cap.uses.values()) <= cap.amount:
            continue
        members, joined = {unit for unit, _ in cap.uses}, [cap]
        for overlapping in sorted({group_of_unit[unit] for unit in members if unit in group_of_unit}):
            its_members, its_caps = groups.pop(overlapping)
            members |= its_members
            joined += its_caps
        groups[number] = members, joined
        group_of_unit |= dict.fromkeys(members, number)
    return [(sorted(members), joined) for members, joined in groups.values()]


def _tons_under_caps(units: Sequence[Scenarios], members: list[int], caps: list[Cap]) -> dict[int, Tons]:
    tons: dict[int, dict[str, Decimal]] = {unit: {} for unit in members}
    for pollutant in _pollutants(scenario for unit in members for scenario in units[unit]):
        fractions, shortfall = _fractions_under_caps(units, members, caps, pollutant)
        emitters = [unit for unit in members if any(pollutant in scenario.tons for scenario in units[unit])]
        for unit in emitters:
            tons[unit][pollutant] = _emitted(units[unit], fractions[unit], pollutant)
        tons[emitters[0]][pollutant] += shortfall  # so that the total is never low
    return dict(tons)


def _fractions_under_caps(
    units: Sequence[Scenarios], members: list[int], caps: list[Cap], pollutant: str
) -> tuple[dict[int, Fractions], Decimal]:
    """Each unit's fractions, and the tons by which they could fall short of the true worst year, which is usually 0."""
    if len(caps) == 1 and all(len(units[unit]) == 1 for unit in members):
        return _highest_factor_first(units, members, caps[0], pollutant), _ZERO

    # With other fuels to turn to, or other limits, the highest factor is no longer the worst use of a limit.
    tons_in_full = {unit: _tons_of(units[unit], pollutant) for unit in members}
    cap_uses: dict[tuple[int, int], list[tuple[int, Decimal]]] = {}  # by scenario, each cap and the fraction of it used
    for cap_number, cap in enumerate(caps):
        for scenario, use in cap.uses.items():
            cap_uses.setdefault(scenario, []).append((cap_number, use / cap.amount))

    def worst_plan_at(prices: Sequence[Decimal]) -> Plan[dict[int, Fractions]]:
        """The worst year with no caps, if using the whole of each cap cost this many tons."""
        fractions, tons, used = {}, _ZERO, [_ZERO] * len(caps)
        for unit in members:
            its_uses = [cap_uses.get((unit, number), []) for number in range(len(units[unit]))]
            costs = [sum(prices[cap_number] * use for cap_number, use in uses) for uses in its_uses]
            net_tons = [in_full - cost for in_full, cost in zip(tons_in_full[unit], costs, strict=True)]
            fractions[unit] = _dirtiest_first(units[unit], net_tons)
            for fraction, in_full, uses in zip(fractions[unit], tons_in_full[unit], its_uses, strict=True):
                tons += fraction * in_full
                for cap_number, use in uses:
                    used[cap_number] += fraction * use
        return Plan(fractions, tons, used)

    mix, shortfall = best_mix(len(caps), worst_plan_at)
    mixed = {
        unit: [sum((weight * plan[unit][number] for weight, plan in mix), _ZERO) for number in range(len(units[unit]))]
        for unit in members
    }
    return mixed, shortfall


def _highest_factor_first(
    units: Sequence[Scenarios], members: list[int], cap: Cap, pollutant: str
) -> dict[int, Fractions]:
    """Give the cap to the units that emit most for what they use. Those with the same factor are cut back alike."""
    by_factor: dict[Decimal, list[int]] = {}
    for unit in members:
        factor = units[unit][0].tons.get(pollutant, _ZERO) / cap.uses[unit, 0]
        without_rounding_error = round(factor.scaleb(-factor.adjusted()), 30).scaleb(factor.adjusted())
        by_factor.setdefault(without_rounding_error, []).append(unit)
    fractions: dict[int, Fractions] = {}
    left = cap.amount
    for factor in sorted(by_factor, reverse=True):
        wanted = sum(cap.uses[unit, 0] for unit in by_factor[factor])
        fractions |= {unit: [min(_ONE, left / wanted)] for unit in by_factor[factor]}
        left = max(_ZERO, left - wanted)
    return fractions


def _tons_of(scenarios: Scenarios, pollutant: str) -> list[Decimal]:
    return [scenario.tons.get(pollutant, _ZERO) for scenario in scenarios]


def _emitted(scenarios: Scenarios, fractions: Fractions, pollutant: str) -> Decimal:
    in_full = _tons_of(scenarios, pollutant)
    return sum((tons * fraction for tons, fraction in zip(in_full, fractions, strict=True)), _ZERO)


def _pollutants(scenarios: Iterable[OperatingScenario]) -> list[str]:
    return list(dict.fromkeys(pollutant for scenario in scenarios for pollutant in scenario.tons))
