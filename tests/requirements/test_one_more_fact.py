"""One more fact can settle a rule that depends, but never changes a yes or a no."""

import random
from decimal import Decimal

from worksheets.calc.spans import ANY_AMOUNT, Span, exactly
from worksheets.catalog.kinds import kinds
from worksheets.catalog.operations import (
    Burner,
    Content,
    Engine,
    MetalWork,
    Painting,
    SolventCleaning,
    StoneProcessing,
    Tank,
    Turbine,
)
from worksheets.requirements.facts import Facts
from worksheets.requirements.federal import findings_for
from worksheets.requirements.questions import ELSEWHERE, QUESTIONS, Fact
from worksheets.requirements.rule_data import rules

YEARS = (1977, 1983, 1984, 1989, 1999, 2002, 2005, 2006, 2006, 2006, 2007, 2008, 2010, 2023, 2024, 2025)
USES = [kind.burner_uses for kind in kinds().values() if kind.burner_uses]


def vague_and_exact(rng, *figures):
    figure = Decimal(rng.choice(figures))
    return rng.choice([ANY_AMOUNT, Span(figure / 2, figure * 2), exactly(figure)]), exactly(figure)


def some_operation(rng):
    """The same operation as it is first known, and with its sizes exact."""

    def flag():
        return rng.random() < 0.5

    def maybe():
        return rng.choice([True, False, None])

    heat, power = vague_and_exact(rng, "1", "5", "10", "100", "150"), vague_and_exact(rng, 20, 300, 500, 1400)
    percent, gallons = vague_and_exact(rng, "0.05", "0.5", "6"), vague_and_exact(rng, 500, 20_000, 50_000)
    burner = (rng.choice(USES), *(flag() for _ in range(6)))
    engine, gasoline, is_compound = (maybe(), maybe(), maybe()), maybe(), flag()
    hap = rng.choice(["chromium", "manganese", "methylene chloride", "xylene"])
    return rng.choice(
        [
            *[[Burner(size, *burner) for size in heat]] * 3,
            *[[Engine(size, *engine, may_be_temporary=is_compound) for size in power]] * 4,
            [Turbine(size) for size in heat],
            [Painting((Content(hap, percent[0], is_compound),))] * 2,
            [SolventCleaning(each, is_a_machine=gasoline) for each in percent],
            [MetalWork(is_compound)] * 2,
            [Tank(size, gasoline, heat[0]) for size in gallons],
            [StoneProcessing(ANY_AMOUNT, handles_stone=gasoline)] * 2,
        ]
    )


def facts_in_some_order(rng):
    """Every answer about one unit. Each date comes as its year, and later as its day."""
    days = sorted(f"{rng.choice(YEARS)}-{rng.randint(1, 12):02}-{rng.randint(1, 28):02}" for _ in range(3))
    dates = dict(zip(("ordered", "made", "installed"), days, strict=True))
    choices = [(key, rng.choice(list(each.options))) for key, each in QUESTIONS.items() if isinstance(each, Fact)]
    first = [*choices, *((key, day[:4]) for key, day in dates.items()), ("major", rng.random() < 0.4), ("size", 1)]
    return [*rng.sample(first, len(first)), *dates.items()]


def test_one_more_fact_never_changes_a_yes_or_a_no():
    rng, outcomes = random.Random(23), set()
    for _ in range(120):
        operations, known, before = some_operation(rng), {}, {}
        for key, answer in facts_in_some_order(rng):
            known[key] = answer
            for finding in findings_for([operations[known.get("size", 0)]], Facts(known, known.get("major"))):
                rule = finding.rule.id
                assert before.get(rule, "depends") in ("depends", finding.applies), (rule, operations, known)
                assert finding.facts
                assert bool(finding.questions) == (finding.applies == "depends")
                assert {*finding.questions} <= {*QUESTIONS, *ELSEWHERE}
                before[rule] = finding.applies
                outcomes.add((rule, finding.applies))
    assert {rule for rule, applies in outcomes if applies == "no"} == rules().keys()
    assert ("63-XXXXXX", "yes") not in outcomes
