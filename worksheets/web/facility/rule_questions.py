"""The form on "What to do next": what could settle a rule, and the answers that have been given."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.http import QueryDict

from worksheets.catalog.operations import HOT_WATER, WATER_HEATER, Burner
from worksheets.catalog.questions import Choice
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.requirements.dates import require_in_order
from worksheets.requirements.facts import Answers
from worksheets.requirements.questions import BURNER_USE, INSTALLED, MADE, QUESTIONS, SITE_QUESTIONS, UNIT_QUESTIONS
from worksheets.requirements.report import units_in_words
from worksheets.requirements.screening import AlikeUnits, Requirements
from worksheets.web.core.forms import Form

ASKED_AT_ONCE = 30  # sets of alike units
MOST_APART = 100  # units of one set that are asked one by one
PREFIX = "answer"


@dataclass
class Subject:
    """The site, or some alike units, with what is asked of it and what has been answered."""

    units: Sequence[EmissionUnit]  # none for the site
    answers: Answers
    asked: Sequence[str]
    group: AlikeUnits | None = None
    listed_year: str = ""
    fields: list[forms.BoundField] = field(default_factory=list)

    @property
    def name(self) -> str:
        return units_in_words(self.units) if self.units else "The whole site"

    @property
    def keys(self) -> list[str]:
        return [key for key in QUESTIONS if key in self.asked or key in self.answers]

    def field_name(self, key: str) -> str:
        """It covers the units and the answer on record, so an old page cannot answer for others or undo a change."""
        return f"{key}-{digest([[unit.equipment_id for unit in self.units], self.answers.get(key)])[:10]}"


def subjects_of(
    requirements: Requirements, years: Mapping[int, str], shown: Collection[str], apart: str
) -> tuple[list[Subject], int]:
    """Those to put on the page, and how many more have questions.

    A unit's answers can be changed while its ID is among `shown`. Those alike with the unit `apart` are asked singly.
    """
    site = Subject((), requirements.answered.site, requirements.site_questions)
    singly, asking, answered = [], [], []
    for group in requirements.groups:
        is_apart = apart in group.unit_ids
        for subject in _subjects_in(group, years, singly=MOST_APART if is_apart else 0):
            if is_apart:
                singly.append(subject)
            elif subject.asked:
                asking.append(subject)
            elif subject.units[0].id in shown:
                answered.append(subject)
    subjects = [site, *singly, *asking[:ASKED_AT_ONCE], *answered]
    return [subject for subject in subjects if subject.keys], len(asking[ASKED_AT_ONCE:])


def _subjects_in(group: AlikeUnits, years: Mapping[int, str], *, singly: int) -> Iterator[Subject]:
    """Units that are otherwise alike are asked apart if their list gave them different years."""
    asked = [key for key in group.questions if key in UNIT_QUESTIONS]
    asks_a_date = not {MADE, INSTALLED}.isdisjoint(asked)
    sets: dict[tuple[str, str], list[EmissionUnit]] = {}
    for position, unit in enumerate(group.units):
        year = years.get(unit.equipment_id or 0, "") if asks_a_date else ""
        sets.setdefault((year, unit.id if position < singly else ""), []).append(unit)
    for (year, _), units in sets.items():
        yield Subject(units, group.answers, asked, group, year)


class AnswerField(forms.CharField):
    def __init__(self, key: str, subject: Subject) -> None:
        self.asks = QUESTIONS[key]
        super().__init__(label=self.asks.label, help_text=self.asks.hint, required=False)
        self.initial = subject.answers.get(key, "")
        if isinstance(self.asks, Choice):
            no_answer = [("", "I do not know")] if self.initial else []
            self.widget = forms.RadioSelect(choices=[*_options(self.asks, subject), *no_answer])
            return
        self.widget.attrs["class"] = "short"
        if not self.initial and key in (MADE, INSTALLED) and subject.listed_year:
            self.initial = subject.listed_year
            self.help_text = f"Your equipment list says {self.initial}. Save that if it is right. {self.help_text}"

    def clean(self, value: Any) -> str:
        try:
            return str(self.asks.read(text)) if (text := super().clean(value)) else ""
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


def _options(question: Choice, subject: Subject) -> list[tuple[str, str]]:
    """An oven is not asked whether it makes steam."""
    options = dict(question.options)
    if question.key == BURNER_USE and subject.group:
        uses = {use for each in subject.group.operations if isinstance(each, Burner) for use in each.uses}
        uses |= {WATER_HEATER} if HOT_WATER in uses else set()
        options = {use: words for use, words in options.items() if use in (*uses, subject.answers.get(BURNER_USE))}
    return list(options.items())


class RuleAnswersForm(Form):
    def __init__(self, data: QueryDict | None, subjects: Sequence[Subject]) -> None:
        self.subjects = subjects
        fields = {subject.field_name(key): AnswerField(key, subject) for subject in subjects for key in subject.keys}
        super().__init__(data, prefix=PREFIX, more_fields=fields)
        for subject in subjects:
            subject.fields = [self[subject.field_name(key)] for key in subject.keys]

    @property
    def has_lost_answers(self) -> bool:
        """Whether an answer was sent to a question that has changed since its page was shown."""
        names = {self.add_prefix(name) for name in self.fields}
        return any(answer for name, answer in self.data.items() if name.startswith(f"{PREFIX}-") and name not in names)

    def clean(self) -> dict[str, Any] | None:
        for subject in self.subjects:
            changes = self._changes_to(subject)
            answers = {**subject.answers, **changes}
            try:
                require_in_order(answers.get(MADE, ""), answers.get(INSTALLED, ""))
            except Refusal as refusal:
                self.add_error(subject.field_name(INSTALLED if INSTALLED in changes else MADE), str(refusal))
        return super().clean()

    def changes(self) -> tuple[dict[str, str], dict[int, dict[str, str]]]:
        """Those to the site's answers, and those to each unit's, by equipment id."""
        of_the_site: dict[str, str] = {}
        by_equipment: dict[int, dict[str, str]] = {}
        for subject in self.subjects:
            changes = self._changes_to(subject)
            of_the_site |= {key: answer for key, answer in changes.items() if key in SITE_QUESTIONS}
            by_equipment |= {unit.equipment_id: changes for unit in subject.units if changes and unit.equipment_id}
        return of_the_site, by_equipment

    def _changes_to(self, subject: Subject) -> dict[str, str]:
        names = {key: subject.field_name(key) for key in subject.keys}
        sent = {key: self.cleaned_data.get(name) for key, name in names.items() if self.add_prefix(name) in self.data}
        return {key: answer for key, answer in sent.items() if answer not in (None, subject.answers.get(key, ""))}
