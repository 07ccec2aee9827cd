"""The worst year that permit limits allow: across one unit's fuels, and across units that share a limit.

Each pollutant has a worst year of its own, since the fuel that is worst for SO2 need not be the worst for CO.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal, localcontext
from itertools import accumulate, chain

from worksheets import processor_time
from worksheets.calc.capped_units import CappedUnits, Fractions, Solution, UnitHours
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.tons import Tons

WHOLE_YEAR = Decimal(8_760)
_ZERO = Decimal(0)
# Work is counted in steps of about one multiplication, and not in seconds, so that a result never depends on the clock.
USUAL_BUDGET = 3_000_000  # about half a second
_PROPORTIONS = Context(prec=32)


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


class Solver:
    """Finds worst years under caps within a budget of work. It never solves the same program twice."""

    def __init__(self, budget: int = USUAL_BUDGET, knowing: "Solver | None" = None) -> None:
        """It starts with the solutions that `knowing` has found, and with whether any of those was only a bound."""
        self.work_left = budget
        self.gave_upper_bounds: bool = knowing.gave_upper_bounds if knowing else False
        self._solved: dict[Hashable, dict[str, Solution]] = {}  # by the units and caps, and then by the proportions
        if knowing:
            self._solved = {program: dict(solutions) for program, solutions in knowing._solved.items()}

    @property
    def is_spent(self) -> bool:
        """Whether it can no longer be relied on for exact figures, so that comparing two of them means nothing."""
        return self.work_left <= 0 or self.gave_upper_bounds

    def fractions(self, units: CappedUnits, tons: Mapping[str, Sequence[Decimal]]) -> dict[str, Fractions]:
        """For each pollutant, given each scenario's tons of it. Pollutants that are in proportion have one solution."""
        solved = self._solved.setdefault(units.description, {})
        proportions = {pollutant: _proportions(its_tons) for pollutant, its_tons in tons.items()}
        self.work_left -= 6 * sum(map(len, tons.values())) + 12 * sum(map(len, units.caps))
        unsolved = {key: tons[pollutant] for pollutant, key in proportions.items() if key not in solved}
        for done, (key, its_tons) in enumerate(unsolved.items()):
            processor_time.check()
            # The first takes the longest, since the others begin from its solution. So each may have half of the rest.
            allowed = max(self.work_left, 0) // min(2, len(unsolved) - done)
            solved[key] = units.solve(its_tons, allowed)
            self.work_left -= solved[key].work
        self.gave_upper_bounds |= not all(solved[key].is_exact for key in proportions.values())
        return {pollutant: solved[key].fractions for pollutant, key in proportions.items()}


def worst_year(units: Sequence[Scenarios], caps: Sequence[Cap] = (), solver: Solver | None = None) -> list[Tons]:
    """Each unit's tons in the facility's worst year.

    If the solver runs out of budget, they add up to more than that.
    """
    with localcontext(FULL_PRECISION):
        if not caps:
            return [_tons_alone(scenarios) for scenarios in units]
        capped = _fractions_under_caps(units, caps, solver or Solver())
        return [
            _tons_at(scenarios, capped[unit]) if unit in capped else _tons_alone(scenarios)
            for unit, scenarios in enumerate(units)
        ]


def fractions_run(units: Sequence[Scenarios], caps: Sequence[Cap], pollutant: str) -> list[Fractions]:
    """How much of each scenario is run in one pollutant's worst year."""
    with localcontext(FULL_PRECISION):
        capped = _fractions_under_caps(units, caps, Solver(), [pollutant])
        return [
            capped[unit][pollutant]
            if unit in capped
            else _hours_of(scenarios).dirtiest_first(_tons_of(scenarios, pollutant))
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


def best_of_scenarios(scenarios: Scenarios) -> OperatingScenario:
    """One scenario that emits no more than any of these would, under any limit.

    It has the fewest tons of any, in the most hours and from the most fuel, so that a limit takes the most off it.
    """
    first = scenarios[0]
    return replace(
        first,
        tons={pollutant: min(_tons_of(scenarios, pollutant)) for pollutant in first.tons},
        hours=max(scenario.hours for scenario in scenarios),
        uses={measure: max(scenario.uses.get(measure, _ZERO) for scenario in scenarios) for measure in first.uses},
    )


def _tons_alone(scenarios: Scenarios) -> Tons:
    if len(scenarios) == 1:
        return scenarios[0].tons
    return _tons_at(scenarios, _dirtiest_first(_hours_of(scenarios), scenarios, _pollutants(scenarios)))


def _dirtiest_first(hours: UnitHours, scenarios: Scenarios, pollutants: Iterable[str]) -> dict[str, Fractions]:
    return {pollutant: hours.dirtiest_first(_tons_of(scenarios, pollutant)) for pollutant in pollutants}


def _tons_at(scenarios: Scenarios, fractions: Mapping[str, Fractions]) -> Tons:
    tons: dict[str, Decimal] = {}
    for number, scenario in enumerate(scenarios):
        for pollutant, in_full in scenario.tons.items():
            tons[pollutant] = tons.get(pollutant, _ZERO) + in_full * fractions[pollutant][number]
    return tons


def _hours_of(scenarios: Scenarios) -> UnitHours:
    hours = [scenario.hours for scenario in scenarios]
    year = max((scenario.year for scenario in scenarios), default=WHOLE_YEAR)
    if len(scenarios) == 1:  # a permit may allow an emergency engine more hours than its usual year
        year = max(year, hours[0])
    return UnitHours(year, hours, list(hours), [scenario.joint_limit for scenario in scenarios])


def _fractions_under_caps(
    units: Sequence[Scenarios], caps: Sequence[Cap], solver: Solver, only: Sequence[str] = ()
) -> dict[int, dict[str, Fractions]]:
    """For each unit under a cap that could be reached, its fractions for each pollutant, or for `only` some."""
    reachable = [cap for cap in caps if sum(cap.uses.values()) > cap.amount]
    hours = {unit: _hours_of(units[unit]) for unit in {unit for cap in reachable for unit, _ in cap.uses}}
    shared = [cap for cap in reachable if not _fold_into_hours(cap, hours)]

    fractions: dict[int, dict[str, Fractions]] = {}
    for members, their_caps in _linked_groups(shared):
        scenarios = [scenario for unit in members for scenario in units[unit]]
        starts = dict(zip(members, accumulate((len(units[unit]) for unit in members), initial=0), strict=False))
        numbered_caps = [
            {starts[unit] + number: use / cap.amount for (unit, number), use in cap.uses.items()} for cap in their_caps
        ]
        tons = {pollutant: _tons_of(scenarios, pollutant) for pollutant in only or _pollutants(scenarios)}
        of_all = solver.fractions(CappedUnits([hours[unit] for unit in members], numbered_caps), tons)
        for unit, start in starts.items():
            fractions[unit] = {pollutant: run[start : start + len(units[unit])] for pollutant, run in of_all.items()}
    for unit in hours.keys() - fractions.keys():
        fractions[unit] = _dirtiest_first(hours[unit], units[unit], only or _pollutants(units[unit]))
    return fractions


def _fold_into_hours(cap: Cap, hours: Mapping[int, UnitHours]) -> bool:
    """Turn a cap on one unit into fewer hours for that unit, if it can be. That leaves less for the linear program.

    It can be if the cap is on one scenario, or on all of them and they use it at the same rate.
    """
    (unit, first), *_ = cap.uses
    if any(other != unit for other, _ in cap.uses):
        return False
    its_hours = hours[unit]
    allowed = [cap.amount * its_hours.in_full[number] / use for (_, number), use in cap.uses.items()]
    if len(allowed) == 1:
        its_hours.most[first] = min(its_hours.most[first], allowed[0])
        return True
    if len(allowed) == len(its_hours.in_full) and len(set(map(_PROPORTIONS.plus, allowed))) == 1:
        its_hours.year = min(its_hours.year, max(allowed))
        return True
    return False


def _linked_groups(caps: Sequence[Cap]) -> list[tuple[list[int], list[Cap]]]:
    """The caps, in groups that have no unit in common. Each group comes with its units."""
    groups: dict[int, tuple[set[int], list[Cap]]] = {}  # by the number of the last cap to join
    group_of_unit: dict[int, int] = {}
    for number, cap in enumerate(caps):
        members, joined = {unit for unit, _ in cap.uses}, [cap]
        for overlapping in sorted({group_of_unit[unit] for unit in members if unit in group_of_unit}):
            its_members, its_caps = groups.pop(overlapping)
            members |= its_members
            its_caps += joined
            joined = its_caps
        groups[number] = members, joined
        group_of_unit |= dict.fromkeys(members, number)
    return [(sorted(members), joined) for members, joined in groups.values()]


def _proportions(tons: Sequence[Decimal]) -> str:
    """Text that is the same for two pollutants only if their tons are in the same proportions."""
    largest = max(tons)
    return " ".join([str(_PROPORTIONS.divide(each, largest).normalize()) if each else "" for each in tons])


def _tons_of(scenarios: Scenarios, pollutant: str) -> list[Decimal]:
    return [scenario.tons.get(pollutant, _ZERO) for scenario in scenarios]


def _pollutants(scenarios: Iterable[OperatingScenario]) -> list[str]:
    return list(dict.fromkeys(chain.from_iterable(scenario.tons for scenario in scenarios)))
