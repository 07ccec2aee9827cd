"""The worst year that limits allow, for each pollutant: across a unit's fuels, and across units that share a limit."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, localcontext

from worksheets.calc.linear_program import Plan, best_mix
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.tons import Tons

WHOLE_YEAR = Decimal(8_760)
_NONE, _ALL = Decimal(0), Decimal(1)


@dataclass(frozen=True, slots=True)
class OperatingScenario:
    """One way in which a unit can run, such as on one fuel, for as long as its own limits allow."""

    tons: Tons
    hours: Decimal = WHOLE_YEAR
    uses: Mapping[str, Decimal] = field(default_factory=dict)  # in those hours, by unit of measure
    year: Decimal = WHOLE_YEAR  # the hours that it has for this and its other modes together
    joint_limit: tuple[Decimal, str] | None = None  # hours and permit condition; modes with the same one share it
    is_fugitive: bool = False


@dataclass(frozen=True, slots=True)
class Cap:
    """A limit on several modes together."""

    amount: Decimal
    draws: Mapping[tuple[int, int], Decimal]  # (unit, mode): how much of the amount it takes if it runs in full


Scenarios = Sequence[OperatingScenario]  # of one unit: alternatives, which share its year
Fractions = list[Decimal]  # how much of each mode is run


def worst_year(units: Sequence[Scenarios], caps: Sequence[Cap] = ()) -> list[Tons]:
    """Each unit's tons in the facility's worst year. Every pollutant has a worst year of its own."""
    with localcontext(FULL_PRECISION):
        years: dict[int, Tons] = {}
        for members, binding in _linked(caps):
            years |= _under_caps(units, members, binding)
        return [years[place] if place in years else _alone(modes) for place, modes in enumerate(units)]


def envelope(modes: Scenarios) -> OperatingScenario:
    """One mode that emits at least as much as any of these would, under any limit."""
    first = modes[0]
    if len(modes) == 1:
        return first
    return OperatingScenario(
        {key: max(mode.tons.get(key, _NONE) for mode in modes) for key in _pollutants(modes)},
        min(mode.hours for mode in modes),
        {unit: min(m.uses[unit] for m in modes) for unit in first.uses if all(unit in m.uses for m in modes)},
        max(mode.year for mode in modes),
        first.joint_limit if all(mode.joint_limit == first.joint_limit for mode in modes) else None,
        all(mode.is_fugitive for mode in modes),
    )


def fractions_run(units: Sequence[Scenarios], caps: Sequence[Cap], pollutant: str) -> list[Fractions]:
    """How much of each mode is run in one pollutant's worst year."""
    with localcontext(FULL_PRECISION):
        found: dict[int, Fractions] = {}
        for members, binding in _linked(caps):
            found |= _share_out(units, members, binding, pollutant)[0]
        return [found.get(at) or _fill(modes, _tons_of(modes, pollutant)) for at, modes in enumerate(units)]


def _alone(modes: Scenarios) -> Tons:
    if len(modes) == 1:
        return modes[0].tons
    return {key: _emitted(modes, _fill(modes, _tons_of(modes, key)), key) for key in _pollutants(modes)}


def _fill(modes: Scenarios, worth: Sequence[Decimal]) -> Fractions:
    """Give hours to the dirtiest mode up to its limit, then to the next, until the year is full."""
    fractions = [_NONE] * len(modes)
    year = max(mode.year for mode in modes)
    joint: dict[Hashable, Decimal] = {mode.joint_limit: mode.joint_limit[0] for mode in modes if mode.joint_limit}
    worthwhile = [at for at, mode in enumerate(modes) if worth[at] > 0 and mode.hours]
    for at in sorted(worthwhile, key=lambda at: worth[at] / modes[at].hours, reverse=True):
        mode = modes[at]
        hours = min(mode.hours, year, joint.get(mode.joint_limit, year))
        fractions[at] = hours / mode.hours
        year -= hours
        if mode.joint_limit:
            joint[mode.joint_limit] -= hours
    return fractions


def _linked(caps: Sequence[Cap]) -> list[tuple[list[int], list[Cap]]]:
    """The caps that can bind, in groups that have no unit in common, each with its units."""
    groups: dict[int, tuple[set[int], list[Cap]]] = {}  # by the number of the last cap to join
    group_of: dict[int, int] = {}  # by unit
    for number, cap in enumerate(caps):
        if sum(cap.draws.values()) <= cap.amount:
            continue
        members, joined = {unit for unit, _ in cap.draws}, [cap]
        for overlapping in sorted({group_of[unit] for unit in members if unit in group_of}):
            its_members, its_caps = groups.pop(overlapping)
            members |= its_members
            joined += its_caps
        groups[number] = members, joined
        group_of |= dict.fromkeys(members, number)
    return [(sorted(members), joined) for members, joined in groups.values()]


def _under_caps(units: Sequence[Scenarios], members: list[int], caps: list[Cap]) -> dict[int, Tons]:
    years: dict[int, dict[str, Decimal]] = {unit: {} for unit in members}
    for key in _pollutants(mode for unit in members for mode in units[unit]):
        fractions, unplaced = _share_out(units, members, caps, key)
        for unit in members:
            if any(key in mode.tons for mode in units[unit]):
                years[unit][key] = _emitted(units[unit], fractions[unit], key) + unplaced
                unplaced = _NONE
    return dict(years)


def _share_out(
    units: Sequence[Scenarios], members: list[int], caps: list[Cap], key: str
) -> tuple[dict[int, Fractions], Decimal]:
    """Each unit's fractions, and the tons by which the worst year could still be above them."""
    if len(caps) == 1 and all(len(units[unit]) == 1 for unit in members):
        return _highest_factor_first(units, members, caps[0], key), _NONE
    # With other fuels to turn to, the highest factor is no longer the worst use of the limit.
    worth = {unit: _tons_of(units[unit], key) for unit in members}
    draws: dict[tuple[int, int], list[tuple[int, Decimal]]] = {}
    for number, cap in enumerate(caps):
        for place, draw in cap.draws.items():
            draws.setdefault(place, []).append((number, draw / cap.amount))

    def worst_at(prices: Sequence[Decimal]) -> Plan[dict[int, Fractions]]:
        """The worst year with no caps, if drawing on each cap cost this many tons."""
        chosen, tons, drawn = {}, _NONE, [_NONE] * len(caps)
        for unit in members:
            mine = [draws.get((unit, at), []) for at in range(len(units[unit]))]
            costs = [sum(prices[number] * draw for number, draw in each) for each in mine]
            chosen[unit] = _fill(units[unit], [gain - cost for gain, cost in zip(worth[unit], costs, strict=True)])
            for fraction, gain, each in zip(chosen[unit], worth[unit], mine, strict=True):
                tons += fraction * gain
                for number, draw in each:
                    drawn[number] += fraction * draw
        return Plan(chosen, tons, drawn)

    mix, gap = best_mix(len(caps), worst_at)
    fractions = {
        unit: [sum((weight * plan[unit][at] for weight, plan in mix), _NONE) for at in range(len(units[unit]))]
        for unit in members
    }
    return fractions, gap


def _highest_factor_first(units: Sequence[Scenarios], members: list[int], cap: Cap, key: str) -> dict[int, Fractions]:
    """Units with the same factor are cut back alike, so that their order does not matter."""
    by_factor: dict[Decimal, list[int]] = {}
    for unit in members:
        factor = units[unit][0].tons.get(key, _NONE) / cap.draws[unit, 0]
        by_factor.setdefault(round(factor.scaleb(-factor.adjusted()), 30).scaleb(factor.adjusted()), []).append(unit)
    fractions: dict[int, Fractions] = {}
    left = cap.amount
    for factor in sorted(by_factor, reverse=True):
        wanted = sum(cap.draws[unit, 0] for unit in by_factor[factor])
        fractions |= {unit: [min(_ALL, left / wanted)] for unit in by_factor[factor]}
        left = max(_NONE, left - wanted)
    return fractions


def _tons_of(modes: Scenarios, key: str) -> list[Decimal]:
    return [mode.tons.get(key, _NONE) for mode in modes]


def _emitted(modes: Scenarios, fractions: Fractions, key: str) -> Decimal:
    return sum((tons * fraction for tons, fraction in zip(_tons_of(modes, key), fractions, strict=True)), _NONE)


def _pollutants(modes: Iterable[OperatingScenario]) -> list[str]:
    return list(dict.fromkeys(key for mode in modes for key in mode.tons))
