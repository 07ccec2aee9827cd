"""How high a worksheet's tons could be, if what we assumed turns out to be wrong.

An assumption gives its worst case as other answers, such as a higher sulfur content, or as tons a year. So we find a
worst case by calculating the same worksheet again on those answers.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import product

from worksheets.calc.claims import Assumption, combine_changes
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.worst_year import OperatingScenario, worst_of_scenarios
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
    every_assumption = [*calculation.sheet.result.assumptions, *_returned_claims(worksheet, calculation)]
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
        )
    ]
