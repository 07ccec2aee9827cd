"""What is known of a unit and its site besides what the unit does, as conditions that a rule can test."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache

from worksheets.calc.numbers import grouped, significant
from worksheets.calc.spans import ANY_AMOUNT, ANY_DATE, Span
from worksheets.requirements.dates import days_of, when_in_words
from worksheets.requirements.logic import Condition, stated
from worksheets.requirements.questions import HAP_STATUS, INSTALLED, MADE, ORDERED, QUESTIONS, SIZE, YES, Fact
from worksheets.requirements.rule_data import Edges

Answers = Mapping[str, str]  # by the key of each question that has been answered


@dataclass(frozen=True)
class Answered:
    """All that people have said for the rules' sake."""

    site: Answers = field(default_factory=dict)
    units: Mapping[str, Answers] = field(default_factory=dict)  # by unit ID; a unit with no answer is absent


@dataclass(frozen=True)
class Facts:
    answers: Answers  # the unit's and the site's together
    is_major_for_haps: bool | None
    crushing_capacity: Span[Decimal] = ANY_AMOUNT  # of the whole plant, in tons an hour

    @property
    def at_major_source(self) -> Condition:
        return stated(
            self.is_major_for_haps,
            yes="The site is major for HAPs.",
            no="The site is not major for HAPs.",
            unknown="It is still open whether the site is major for HAPs.",
            ask=HAP_STATUS,
        )

    @property
    def at_area_source(self) -> Condition:
        return ~self.at_major_source

    def answer_is(self, key: str, wanted: Collection[str]) -> Condition:
        question, answer = _fact(key), self.answers.get(key)
        if answer is None:
            return stated(None, unknown=question.unknown, ask=key)
        return Condition(answer in wanted, (question.sentences[answer],))

    def says(self, key: str, known: bool | None = None) -> Condition:
        """Whether a question's answer is yes. It is not asked if a record or a worksheet has made that `known`."""
        if known is None:
            return self.answer_is(key, [YES])
        yes, no = _fact(key).sentences.values()
        return stated(known, yes=yes, no=no)

    def made(self, edges: Edges) -> Condition:
        """Moving a unit does not make it new, so its installation says only when it was made by."""
        by_then = Span(self._days(MADE).least, min(self._days(MADE).most, self._days(INSTALLED).most))
        return self._dated(MADE, edges, narrowed_by=(INSTALLED, by_then))

    def begun(self, edges: Edges) -> Condition:
        """The rules on HAPs go by when a unit was first installed, which is no sooner than it was made."""
        since_then = Span(max(self._days(MADE).least, self._days(INSTALLED).least), self._days(INSTALLED).most)
        return self._dated(INSTALLED, edges, narrowed_by=(MADE, since_then))

    def ordered(self, edges: Edges) -> Condition:
        return self._dated(ORDERED, edges)

    def _days(self, key: str) -> Span[date]:
        return days_of(self.answers[key]) if key in self.answers else ANY_DATE

    def _dated(self, key: str, edges: Edges, narrowed_by: tuple[str, Span[date]] | None = None) -> Condition:
        """The key of each date is also its verb. `narrowed_by` is another date, and the days that it leaves."""
        holds = self._days(key).is_within(edges)
        if holds is None and narrowed_by and (holds := narrowed_by[1].is_within(edges)) is not None:
            key = narrowed_by[0]
        if key not in self.answers:
            sentence = f"We do not know when it was {key}."
        else:
            too_vague = ", and the exact date matters" if holds is None else ""
            sentence = f"It was {key} {when_in_words(self.answers[key])}{too_vague}."
        return Condition(holds, (sentence,), (key,) if holds is None else (), rests_on_a_date=True)


def sized(subject: str, amount: Span[Decimal], unit: str, edges: Edges, ask: str = SIZE) -> Condition:
    """`subject` begins a sentence, as "Its power" does. `unit` follows the figure, with any space before it."""
    holds = amount.is_within(edges)
    return Condition(holds, (f"{subject} is {_amount_in_words(amount, unit)}.",), (ask,) if holds is None else ())


@lru_cache(maxsize=64)  # each rule asks about the same size several times
def _amount_in_words(amount: Span[Decimal], unit: str) -> str:
    least, most = (grouped(significant(end, 9)) if end.is_finite() else "" for end in (amount.least, amount.most))
    if amount == ANY_AMOUNT:
        return "not known"
    if not most:
        return f"at least {grouped(significant(amount.least, 3))}{unit}"
    if least == most:
        return f"{least}{unit}"
    return f"between {grouped(significant(amount.least, 3))} and {grouped(significant(amount.most, 3))}{unit}"


def heat_input_is(heat_input: Span[Decimal], edges: Edges) -> Condition:
    return sized("Its heat input", heat_input, " MMBtu/hr", edges)


def _fact(key: str) -> Fact:
    question = QUESTIONS[key]
    assert isinstance(question, Fact)
    return question
