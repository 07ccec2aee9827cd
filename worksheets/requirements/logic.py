"""Conditions that hold, do not hold, or are open, and the ways of putting them together.

A condition is open unless it comes out the same whatever the unknown facts are. So one more fact can settle an open
condition, but cannot overturn a settled one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True, slots=True)
class Condition:
    holds: bool | None  # None: it is open
    facts: tuple[str, ...] = ()  # sentences that say what we know, and so read the same if the condition is negated
    questions: tuple[str, ...] = ()  # the keys of those that could settle it
    rests_on_a_date: bool = False

    def __bool__(self) -> bool:
        raise TypeError("A condition may be open. Use `holds`, or combine it with &, | and ~.")

    def __invert__(self) -> "Condition":
        if self.holds is None:
            return self
        return Condition(not self.holds, self.facts, self.questions, self.rests_on_a_date)

    def __and__(self, other: "Condition") -> "Condition":
        return all_of(self, other)

    def __or__(self, other: "Condition") -> "Condition":
        return any_of(self, other)


@lru_cache(maxsize=1024)
def stated(holds: bool | None, *, yes: str = "", no: str = "", unknown: str = "", ask: str = "") -> Condition:
    """A plain fact, with the sentence for each way that it can be."""
    sentence = {True: yes, False: no, None: unknown}[holds]
    return Condition(holds, (sentence,) if sentence else (), (ask,) if ask and holds is None else ())


def all_of(*conditions: Condition) -> Condition:
    """If it fails, the reason is the first that fails. If it is open, the reasons are those that are open."""
    for condition in conditions:
        if condition.holds is False:
            return condition
    if still_open := [condition for condition in conditions if condition.holds is None]:
        return _together(None, still_open)
    return _together(True, conditions)


def any_of(*conditions: Condition) -> Condition:
    """If it holds, the reason is the first that holds. If it is open, the reasons are those that are open."""
    for condition in conditions:
        if condition.holds:
            return condition
    if still_open := [condition for condition in conditions if condition.holds is None]:
        return _together(None, still_open)
    return _together(False, conditions)


def first_that_fits(*cases: tuple[Condition, Condition], otherwise: Condition) -> Condition:
    """Each case is when it fits, and what must then hold. Which one fits does not matter if all that could agree."""
    in_doubt, outcomes = [], []
    for fits, outcome in (*cases, (Condition(True), otherwise)):
        if fits.holds is not False:
            outcomes.append(outcome)
        if fits.holds:
            break
        if fits.holds is None:
            in_doubt.append(fits)
    if len({outcome.holds for outcome in outcomes}) == 1 and outcomes[0].holds is not None:
        return _together(outcomes[0].holds, outcomes if in_doubt else [fits, *outcomes])
    return _together(None, [outcome for outcome in outcomes if outcome.holds is None] or in_doubt)


def _together(holds: bool | None, conditions: Sequence[Condition]) -> Condition:
    """Each fact and each question is given once."""
    if len(conditions) == 1 and conditions[0].holds is holds:
        return conditions[0]
    facts = dict.fromkeys([fact for condition in conditions for fact in condition.facts])
    questions = dict.fromkeys([question for condition in conditions for question in condition.questions])
    return Condition(holds, tuple(facts), tuple(questions), any(condition.rests_on_a_date for condition in conditions))
