"""Trying each federal rule on a unit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from worksheets.catalog.operations import (
    Burner,
    Engine,
    MetalWork,
    Operation,
    Painting,
    SolventCleaning,
    StoneProcessing,
    Tank,
    Turbine,
)
from worksheets.requirements import boilers, engines, shops, turbines
from worksheets.requirements.facts import Facts
from worksheets.requirements.logic import Condition, any_of
from worksheets.requirements.questions import WAITS_FOR, question_in_words
from worksheets.requirements.rule_data import Rule, rules

YES, NO, DEPENDS = "yes", "no", "depends"
_IF_MODIFIED = "A unit that was modified or rebuilt after the rule's date is covered as a new one is."


@dataclass(frozen=True)
class _Test:
    rule_id: str
    operations: tuple[type, ...]  # those that the rule is about
    applies: Callable[[Rule, Any, Facts], Condition]
    duties: Callable[[Rule, Any, Facts], Mapping[str, Condition]] | None = None  # a duty that it omits always arises


_TESTS = (
    _Test("60-Dc", (Burner,), boilers.dc_or_db, boilers.dc_duties),
    _Test("60-Db", (Burner,), boilers.dc_or_db, boilers.db_duties),
    _Test("63-JJJJJJ", (Burner,), boilers.jjjjjj, boilers.jjjjjj_duties),
    _Test("63-DDDDD", (Burner,), boilers.ddddd, boilers.ddddd_duties),
    _Test("60-IIII", (Engine,), engines.iiii, engines.nsps_duties),
    _Test("60-JJJJ", (Engine,), engines.jjjj, engines.nsps_duties),
    _Test("63-ZZZZ", (Engine,), engines.zzzz, engines.zzzz_duties),
    _Test("60-GG", (Turbine,), turbines.gg_kkkk_or_kkkka),
    _Test("60-KKKK", (Turbine,), turbines.gg_kkkk_or_kkkka),
    _Test("60-KKKKa", (Turbine,), turbines.gg_kkkk_or_kkkka),
    _Test("63-YYYY", (Turbine,), turbines.yyyy),
    _Test("63-HHHHHH", (Painting,), shops.hhhhhh, shops.hhhhhh_duties),
    _Test("63-XXXXXX", (Painting, MetalWork), shops.xxxxxx, shops.xxxxxx_duties),
    _Test("63-T", (SolventCleaning,), shops.t, shops.t_duties),
    _Test("63-MMMM", (Painting,), shops.mmmm),
    _Test("63-PPPP", (Painting,), shops.pppp),
    _Test("63-JJ", (Painting,), shops.jj),
    _Test("63-CCCCCC", (Tank,), shops.cccccc),
    _Test("60-Kb", (Tank,), shops.kb),
    _Test("60-Kc", (Tank,), shops.kc),
    _Test("60-OOO", (StoneProcessing,), shops.ooo),
)


@dataclass(frozen=True, slots=True)
class Finding:
    """Whether one rule reaches one unit."""

    rule: Rule
    applies: str
    facts: str  # what decides it, or what is not known
    duties: tuple[str, ...]  # without those that are known not to arise
    questions: tuple[str, ...]  # the keys of those to ask now

    @property
    def reason(self) -> str:
        return f"{self.facts} {self.rule.covers}"

    @property
    def question(self) -> str:
        return " ".join(map(question_in_words, self.questions))

    def to_json(self) -> dict[str, Any]:
        return {
            "rule": self.rule.id,
            "applies": self.applies,
            "reason": self.reason,
            "citation": self.rule.citation,
            "duties": list(self.duties),
            **({"question": self.question} if self.applies == DEPENDS else {}),
        }


def findings_for(operations: Sequence[Operation], facts: Facts, *, on_haps_only: bool = False) -> tuple[Finding, ...]:
    """One for each rule that is about any of a unit's operations."""
    findings = []
    for test in _TESTS:
        subjects = [operation for operation in operations if isinstance(operation, test.operations)]
        if subjects and not (on_haps_only and rules()[test.rule_id].is_nsps):
            findings.append(_finding(test, subjects, facts))
    return tuple(findings)


def _finding(test: _Test, operations: list[Operation], facts: Facts) -> Finding:
    rule = rules()[test.rule_id]
    outcomes = {operation: test.applies(rule, operation, facts) for operation in operations}
    applies = any_of(*outcomes.values())
    if applies.holds is False:
        sentences = [*applies.facts, _IF_MODIFIED] if applies.rests_on_a_date else applies.facts
        return Finding(rule, NO, " ".join(sentences), (), ())
    reached = [operation for operation, outcome in outcomes.items() if outcome.holds is not False]
    duties = dict.fromkeys(duty for operation in reached for duty in _duties(test, rule, operation, facts))
    answer = YES if applies.holds else DEPENDS
    return Finding(rule, answer, " ".join(applies.facts), tuple(duties), _to_ask_now(applies.questions, facts))


def _duties(test: _Test, rule: Rule, operation: Operation, facts: Facts) -> list[str]:
    arises = test.duties(rule, operation, facts) if test.duties else {}
    return [duty for key, duty in rule.duties.items() if key not in arises or arises[key].holds is not False]


def _to_ask_now(questions: tuple[str, ...], facts: Facts) -> tuple[str, ...]:
    unanswered = {key for key in questions if key not in facts.answers}
    return tuple(key for key in questions if unanswered.isdisjoint(WAITS_FOR.get(key, ())))
