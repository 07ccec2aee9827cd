"""How high or low a worksheet's tons could be, if what we assumed turns out to be wrong.

An assumption gives its worst and best cases as other answers, such as another sulfur content, or as tons a year. So we
find either case by calculating the same worksheet again on those answers.

A default cannot pass as a fact. If a total rests on one that no assumption accounts for, or an assumption does not say
how bad it could be, we take there to be no bound, and the facility cannot be called minor.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product
from operator import attrgetter

from worksheets.calc.claims import Assumption, combine_changes
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import FULL_PRECISION, grouped
from worksheets.calc.terms import defaults_under
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import OperatingScenario, best_of_scenarios, worst_of_scenarios
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.calculation import Calculation, calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet


@dataclass(frozen=True, slots=True)
class AssumptionBound:
    """An assumption, and the worksheet's figures with this one assumption at its worst."""

    assumption: Assumption
    worst: OperatingScenario | None = None  # None if the assumption has no bound, or cannot raise a figure


def bound_assumptions(
    worksheet: CountedWorksheet, calculation: Calculation, tables: Tables, tried: frozenset[str] = frozenset()
) -> tuple[list[AssumptionBound], OperatingScenario | None]:
    """Each assumption with its own worst case, and the worst case of all of them together.

    The second is None if no assumption can raise a figure. Other answers can bring new assumptions, so this calls
    itself through `worst_case`. `tried` holds the codes of the assumptions that an outer call is already varying.
    """
    every_assumption = [*map(_with_a_worst_case, calculation.sheet.result.assumptions)]
    every_assumption += _returned_claims(worksheet, calculation)
    if not tried:
        every_assumption += _unrecorded_defaults(calculation)
    assumptions = [assumption for assumption in every_assumption if assumption.code not in tried]
    if not any(assumption.can_raise for assumption in assumptions):
        return [AssumptionBound(assumption) for assumption in assumptions], None
    as_answered = calculation.scenario()
    now_tried = tried | {assumption.code for assumption in assumptions}
    bounds = [_bound_one(assumption, worksheet, as_answered, tables, now_tried) for assumption in assumptions]
    all_raised = _raised_to_stated_tons(as_answered, assumptions, worksheet.count)
    return bounds, worst_of([all_raised, *_worst_combinations(assumptions, worksheet, tables, tried)])


def worst_case(
    worksheet: CountedWorksheet, tables: Tables, tried: frozenset[str] = frozenset()
) -> OperatingScenario | None:
    """The worksheet with every assumption at its worst. None if its answers give no figures."""
    calculation = calculate(worksheet, tables)
    if calculation is None:
        return None
    bounds, together = bound_assumptions(worksheet, calculation, tables, tried)
    return worst_of([together or calculation.scenario(), *(bound.worst for bound in bounds)])


def best_scenario(
    worksheet: CountedWorksheet, counted: OperatingScenario, assumptions: Sequence[Assumption], tables: Tables
) -> OperatingScenario:
    """The worksheet with these assumptions at their best. `counted` are its figures as it is answered.

    An answer that is worst for one pollutant can be best for another, so we try the worst answers too.
    """
    codes = {assumption.code for assumption in assumptions}
    scenarios = [_lowered_to_stated_tons(counted, assumptions, worksheet.count)]
    choices = [({}, assumption.best, *assumption.worst) for assumption in assumptions if assumption.best]
    for changes in filter(None, map(combine_changes, product(*choices))):
        if calculation := calculate(worksheet.with_answers(changes), tables):
            still_assumed = [each for each in calculation.sheet.result.assumptions if each.code in codes]
            scenarios.append(_lowered_to_stated_tons(calculation.scenario(), still_assumed, worksheet.count))
    return best_of_scenarios(scenarios)


def worst_of(scenarios: Iterable[OperatingScenario | None]) -> OperatingScenario:
    """One scenario that is at least as bad as each of these, for every pollutant. Any None is passed over."""
    return worst_of_scenarios([scenario for scenario in scenarios if scenario])


def with_tons(scenario: OperatingScenario, changed: Mapping[str, Decimal]) -> OperatingScenario:
    """The scenario with other tons for some pollutants. The sum of all HAPs rises with them, and never falls."""
    if not changed:
        return scenario
    tons = {**scenario.tons, **changed}
    hap_changes = [changed[key] - scenario.tons.get(key, 0) for key in changed if is_hazardous(key)]
    if hap_changes:
        all_haps_before = scenario.tons.get(ALL_HAP, Decimal(0))
        tons[ALL_HAP] = max(tons.get(ALL_HAP, Decimal(0)), all_haps_before + sum(hap_changes))
    return replace(scenario, tons=tons)


def _with_a_worst_case(assumption: Assumption) -> Assumption:
    return assumption if assumption.can_raise or assumption.is_worst else replace(assumption, unbounded=True)


def _unrecorded_defaults(calculation: Calculation) -> list[Assumption]:
    recorded = {assumption.default for assumption in calculation.sheet.result.assumptions}
    return [
        Assumption(
            "unrecorded-default",
            f"We assumed {grouped(figure.value)} {figure.unit} ({figure.label}), and have no worst case for that.",
            "What is its own figure?",
            unbounded=True,
        )
        for figure in sorted(defaults_under(calculation.terms.values()) - recorded, key=attrgetter("label"))
    ]


def _bound_one(
    assumption: Assumption,
    worksheet: CountedWorksheet,
    as_answered: OperatingScenario,
    tables: Tables,
    tried: frozenset[str],
) -> AssumptionBound:
    cases = [worst_case(worksheet.with_answers(changes), tables, tried) for changes in assumption.worst]
    if None in cases:  # its worst answers give no figures, so we cannot say how bad it could be
        return AssumptionBound(replace(assumption, unbounded=True))
    if not cases and not assumption.at_most:
        return AssumptionBound(assumption)
    raised = _raised_to_stated_tons(as_answered, [assumption], worksheet.count)
    return AssumptionBound(assumption, worst_of([raised, *cases]))


def _worst_combinations(
    assumptions: Sequence[Assumption], worksheet: CountedWorksheet, tables: Tables, tried: frozenset[str]
) -> list[OperatingScenario | None]:
    """Assumptions can multiply, as a larger engine does a higher sulfur content, so we try every combination."""
    with_other_answers = [assumption for assumption in assumptions if assumption.worst]
    has_stated_tons = any(assumption.at_most for assumption in assumptions)
    if not with_other_answers or (len(with_other_answers) == 1 and not has_stated_tons):
        return []
    now_tried = tried | {assumption.code for assumption in with_other_answers}
    choices = [({}, *assumption.worst) for assumption in with_other_answers]  # as answered, or any of its worst cases
    return [
        worst_case(worksheet.with_answers(combine_changes(combination)), tables, now_tried)
        for combination in product(*choices)
    ]


def _raised_to_stated_tons(
    scenario: OperatingScenario, assumptions: Iterable[Assumption], count: int
) -> OperatingScenario:
    """Apply the worst cases that are given as tons a year for one unit."""
    for assumption in assumptions:
        at_most = {key: FULL_PRECISION.multiply(tons, count) for key, tons in assumption.at_most.items()}
        higher = {key: tons for key, tons in at_most.items() if tons > scenario.tons.get(key, 0)}
        scenario = with_tons(scenario, higher)
    return scenario


def _lowered_to_stated_tons(
    scenario: OperatingScenario, assumptions: Iterable[Assumption], count: int
) -> OperatingScenario:
    """Apply the best cases that are given as tons a year for one unit. The sum of all HAPs falls with its parts."""
    tons = dict(scenario.tons)
    for assumption in assumptions:
        for key in tons.keys() & assumption.at_least.keys():
            tons[key] = min(tons[key], FULL_PRECISION.multiply(assumption.at_least[key], count))
    hazardous = list(filter(is_hazardous, tons))
    if fall := sum(scenario.tons[key] - tons[key] for key in hazardous):
        tons[ALL_HAP] = max(tons[ALL_HAP] - fall, *(tons[key] for key in hazardous))
    return replace(scenario, tons=tons)


def _returned_claims(worksheet: CountedWorksheet, calculation: Calculation) -> list[Assumption]:
    """The engineer may have sent the worksheet back because of a claim, so a "minor" cannot rest on one."""
    claims = [claim for claim in calculation.sheet.result.claims if worksheet.was_returned(claim)]
    if not claims:
        return []
    still_claimed = " ".join(claim.message for claim in claims)
    return [
        Assumption(
            "returned-claim",
            f"The engineer sent this worksheet back, and it still claims: {still_claimed}",
            "Does the claim stand? Correct the worksheet, and sign it again.",
            worst=(combine_changes(claim.without for claim in claims),),
            unbounded=not all(claim.without for claim in claims),  # we have no figure without some of them
        )
    ]
