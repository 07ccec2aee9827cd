"""What every form is: steps that ask, and a calculation that fills a sheet."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from worksheets import processor_time
from worksheets.calc.claims import Assumption, Changes, Claim
from worksheets.calc.factors import Table, Tables
from worksheets.calc.numbers import significant, three_figures_below_one
from worksheets.calc.quantities import Quantity
from worksheets.calc.result import Notice, Result
from worksheets.calc.terms import Figure, Line, Term
from worksheets.catalog import combustion, epa
from worksheets.catalog.equipment import FUELS, KINDS, Unit, covers
from worksheets.catalog.kinds import kind_with
from worksheets.catalog.library import Library
from worksheets.catalog.operations import Operation
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.catalog.questions import Question, Step
from worksheets.errors import Refusal
from worksheets.text import listed

Answers = Mapping[str, str]  # the answers as they were typed, by question key
Known = Mapping[str, Any]  # the answers as they were understood; one that is blank or wrong is absent

IMPLAUSIBLE = "Implausible value"
CONTROL_CREDIT = "Control credit claimed"
SITE_FACTOR_INPUTS = ("site_factors/{pollutant}/value", "site_factors/{pollutant}/basis")


@dataclass
class Sheet:
    """A form being filled. It may be incomplete: the live preview shows whatever can be worked out so far."""

    form: "Form"
    answers: Answers
    tables: Tables
    result: Result
    steps: list[Step] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)
    known: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    unit: Unit | None = None  # the equipment that it is for, if known. It changes no figure on the paper.
    readbacks: dict[str, str] = field(default_factory=dict)  # what to say under a box, in place of its figure
    count: int | None = None  # of the identical units that it is for, if known; an amount may be for all of them
    qualifiers: dict[str, str] = field(default_factory=dict)  # words that follow an answer: ", for all 6 units"
    _figures: dict[str, Figure] = field(default_factory=dict, init=False, repr=False)

    def given(self, key: str) -> Figure | None:
        """An answer that is a quantity, as a term."""
        if (quantity := self.known.get(key)) is None:
            return None
        if key not in self._figures:  # one answer is one cell of the workbook
            self._figures[key] = Figure(quantity.value, quantity.unit, self.questions[key].full_label, "input")
        return self._figures[key]

    def understood(self, key: str) -> str:
        """What we took an answer to mean, in words."""
        return self.questions[key].show(self.known[key]) + self.qualifiers.get(key, "")

    def use(self, table_id: str) -> Table:
        """Return a factor table, and note that the result rests on it."""
        table = self.tables[table_id]
        for used in self.result.tables:
            if used is table:
                return table
        self.result.tables.append(table)
        return table

    def line(self, key: str, label: str, term: Term, unit: str, show: Callable[[Decimal], str] | None = None) -> Line:
        line = self.result.lines[key] = Line(key, label, term, unit, show or self.form.show)
        return line

    def warn(self, code: str, message: str, review: str = "") -> None:
        self.result.notices.append(Notice(code, message, review))

    def tell_reviewer(self, code: str, message: str, review: str) -> None:
        self.result.notices.append(Notice(code, message, review, warns=False))

    def claim(self, claim: Claim) -> None:
        """The engineer is shown every claim, and a verdict lists it."""
        self.result.claims.append(claim)

    def assume(self, assumption: Assumption, on_the_paper: str = "") -> None:
        """Record an assumption, and print it as a warning: in its own words, or as `on_the_paper`."""
        printed = on_the_paper or assumption.message
        self.result.assumptions.append(replace(assumption, printed_as=printed))
        self.result.notices.append(Notice("assumption", printed))

    def refuse(self, key: str, message: str) -> None:
        """Reject an answer that reads well alone but not beside the others, or is outside the form's scope."""
        self.errors[key] = message
        self.known.pop(key, None)

    def question_keys(self) -> set[str]:
        """The keys of every question on its steps, whether or not it applied."""
        return {question.key for step in self.steps for question in step.questions}

    def step_of(self, line_key: str) -> Step:
        """The step whose answers a line chiefly rests on."""
        first_word = line_key.split()[0]
        for step in self.steps:
            if line_key in step.lines or first_word in step.lines:
                return step
        return self.steps[0]

    def step_asking(self, key: str) -> Step:
        return next(step for step in self.steps if any(question.key == key for question in step.questions))

    def first_unfinished(self) -> Step | None:
        return next((s for s in self.steps if any(q.key in self.errors for q in s.questions)), None)


class Form:
    """Subclass this in `forms/`, and set `FORM` to an instance."""

    id: str
    agency: str | None  # None: ours, and open in every agency
    title: str
    scope: str  # one sentence: what it is for
    table_ids: tuple[str, ...]
    show = staticmethod(three_figures_below_one)
    certification = ""  # if the paper prints its own; otherwise the agency's text is used
    office_template = "paper/office.html"  # the block that approval fills
    branch_inputs: tuple[str, ...] = ()  # inputs that are asked on some paths only
    # Other inputs that some answers bring or take away, which a draft may still hold. "{pollutant}" stands for any.
    later_inputs: tuple[str, ...] = ()
    covers_count = False  # True if one worksheet adds up identical units itself
    takes_limits = False  # True if it has the questions `limits/...`
    carried_to_next_fuel: tuple[str, ...] = ()  # set if the form is filed once per fuel
    kind = ""  # set if it is for one kind of equipment, and `fixtures/kinds.json` does not say so
    burns_fuel = True  # a unit's worksheets that do are its fuels, which share its year; the others add
    from_record: tuple[str, ...] = ("heat_input",)  # the answers that repeat a fact of the equipment record
    size_answer = "heat_input"
    library: "Library[Form] | None" = None  # set if a company keeps some answers once, for all of its worksheets

    @property
    def template(self) -> str:
        return f"paper/{self.id}.html"

    @property
    def printed_table_ids(self) -> tuple[str, ...]:
        """The tables that the paper prints whether or not they are used."""
        return self.table_ids

    def note_other_forms(self, forms: Iterable["Form"]) -> None:
        """The catalog calls this once it has loaded every form, so that no form need import the catalog.

        Going through `forms` gives the agencies' factor sheets too, as they are at that time.
        """

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        """The steps in order. By the time one is asked for, `known` holds the answers to those before it."""
        raise NotImplementedError

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        """Override this in place of `steps` if a question depends on the equipment, or on an answer that is wrong."""
        return self.steps(sheet.known, sheet.tables)

    def calculate(self, sheet: Sheet) -> None:
        """Fill in the lines that the known answers allow."""
        raise NotImplementedError

    def why_not(self, unit: Unit) -> str:
        """Why this form does not apply to the unit; blank if it does."""
        raise NotImplementedError

    def is_likeliest_for(self, unit: Unit) -> bool:
        """Whether a form for a process is to be offered before those that the unit's kind names."""
        return False

    def prefill(self, unit: Unit) -> dict[str, str]:
        raise NotImplementedError

    def likely_answers(self, notes: Mapping[str, str]) -> dict[str, str]:
        """Answers to offer, from the facts in `list_notes`. They count only once the person saves them."""
        return {}

    def fuel_in(self, answers: Answers) -> str:
        """The fuel that the answers name, if the form asks."""
        return answers.get("fuel", "")

    def is_for(self, answers: Answers, fuel: str) -> bool:
        return covers(self.fuel_in(answers) or fuel, fuel)

    def as_answered(self, inputs: dict[str, Any]) -> dict[str, Any]:
        """JSON inputs in the shape of the wizard's answers, where the two differ."""
        return inputs

    def equipment_in(self, sheet: Sheet) -> Unit:
        """The unit as far as the answers describe it, for a plant file that says nothing else of it."""
        result = sheet.result
        heat_input = result.heat_input.value if result.heat_input else None
        likely = (
            Unit("", kind, fuel, heat_input) for fuel in FUELS if covers(result.fuel or fuel, fuel) for kind in KINDS
        )
        return next((unit for unit in likely if not self.why_not(unit)), Unit("", kind_with("").id, ""))

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        """What a filled sheet says that its unit does, beyond burning a fuel at some heat input."""
        return []

    def add_facility_figures(self, sheet: Sheet, unit: Unit) -> None:
        """Add to the result what a facility needs and the paper has no place for."""
        if self.why_not(unit):  # the record has changed, and it is the worksheet that counts
            unit = self.equipment_in(sheet)
        self._add_combustion_figures(sheet, unit, next(iter(epa.sources_for(unit)), None), supplement=True)
        combustion.bound_doubtful_factors(sheet.result)

    def _add_combustion_figures(self, sheet: Sheet, unit: Unit, source: epa.Source | None, *, supplement: bool) -> None:
        combustion.add_facility_figures(
            sheet.result,
            sheet.tables,
            unit,
            source,
            supplement=supplement,
            covers_count=self.covers_count,
            takes_epa_factors=self.takes_epa_factors(sheet),
        )

    def takes_epa_factors(self, sheet: Sheet) -> bool:
        """False if the factors that depend on how a fuel is fired are the applicant's own."""
        return any(f"site_factors/{key}/value" not in sheet.known for key in ("NOx", "CO", "PM"))

    def follow_record(self, answers: Answers, before: Unit, after: Unit, tables: Tables) -> dict[str, str]:
        """The answers that change when the equipment record does."""
        old, new = self.prefill(before), self.prefill(after)
        changed = {key: text for key, text in new.items() if text and text != old.get(key)}
        withdrawn = [key for key in self.from_record if old.get(key) and not new.get(key)]
        return changed | {key: "" for key in withdrawn if answers.get(key) == old[key]}

    def against_record(self, sheet: Sheet, unit: Unit) -> dict[str, Changes]:
        """For each answer on which the equipment record says something else, the changes that would make them agree."""
        recorded = self.prefill(unit)
        differing: dict[str, Changes] = {}
        for key in self.from_record:
            text, question = recorded.get(key), sheet.questions.get(key)
            if text and question and text != sheet.answers.get(key) and not _agrees_with_answer(question, text, sheet):
                differing[key] = {key: text}
        return differing

    def advice_to_attach(self, sheet: Sheet) -> str:
        """What to say while the worksheet has no attachment, if it needs one."""
        return ""

    def permit_conditions(self, sheet: Sheet) -> list[PermitCondition]:
        """The conditions that a permit could set, on a form that `takes_limits`."""
        return []

    def carry_over(self, sheet: Sheet, unit: Unit, tons: Mapping[str, Decimal], tables: Tables) -> dict[str, str]:
        """Answers on this form that give the tons of another form's sheet, so that a limit can be put on them."""
        raise NotImplementedError

    def estimate(self, unit: Unit, tables: Tables) -> dict[str, str]:
        """Enough answers to give figures, from an equipment list alone; none if that cannot be done.

        What the list does not say is answered so as to claim no credit.
        """
        answers = {key: text for key, text in self.prefill(unit).items() if text}
        sheet = Sheet(self, answers, tables, Result(self.id))
        for question in self._read_answers(sheet, defaults=True):
            if question.default:
                answers.setdefault(question.key, question.default)
        return answers

    def fill(
        self,
        answers: Answers,
        tables: Tables,
        *,
        defaults: bool = False,
        unit: Unit | None = None,
        count: int | None = None,
    ) -> Sheet:
        """Give `count` if the number of identical units is known without the unit, or is not the one on its record."""
        sheet = Sheet(self, answers, tables, Result(self.id), unit=unit, count=count or (unit.count if unit else None))
        self._read_answers(sheet, defaults)
        self.calculate(sheet)
        _warn_of_doubtful_factors(sheet)
        return sheet

    def step_named(self, slug: str, answers: Answers, tables: Tables, unit: Unit | None = None) -> Step | None:
        """The step as `fill` would give it. This is quicker, because only the answers before the step are read."""
        sheet = Sheet(self, answers, tables, Result(self.id), unit=unit, count=unit.count if unit else None)
        for step in self.steps_for(sheet):
            if step.slug == slug:
                return step
            _read_step(sheet, step, defaults=False)
        return None

    def _read_answers(self, sheet: Sheet, defaults: bool) -> list[Question]:
        """Read the answers step by step, and return the questions that applied."""
        for step in self.steps_for(sheet):
            _read_step(sheet, step, defaults)
        return list(sheet.questions.values())


def _read_step(sheet: Sheet, step: Step, defaults: bool) -> None:
    processor_time.check()
    sheet.steps.append(step)
    # Folded questions are many and seldom answered, which matters for a list of thousands of units.
    are_folded = step.folded_keys and step.folded_keys.isdisjoint(sheet.answers)
    for question in step.unfolded if are_folded else step.questions:
        typed = sheet.answers.get(question.key) or (question.default if defaults else "")
        if typed or question.missing or question.asked_if:
            _read_answer(sheet, question, typed)
        else:
            sheet.questions[question.key] = question


def _read_answer(sheet: Sheet, question: Question, typed: str) -> None:
    if question.asked_if and not sheet.known.get(question.asked_if):
        return
    sheet.questions[question.key] = question
    if typed:
        try:
            understood = question.read(typed)
            if not question.is_tool:
                sheet.known[question.key] = understood
        except Refusal as fault:
            sheet.errors[question.key] = str(fault)
    elif question.missing and (not question.needed_with or any(map(sheet.answers.get, question.needed_with))):
        sheet.errors[question.key] = question.missing


def _agrees_with_answer(question: Question, text: str, sheet: Sheet) -> bool:
    if question.key not in sheet.known:
        return False
    try:
        recorded, answered = question.read(text), sheet.known[question.key]
    except Refusal:
        return False
    if isinstance(recorded, Quantity):
        same_figure = significant(recorded.value, 12) == significant(answered.value, 12)
        return same_figure and recorded.dimension is answered.dimension
    return question.show(recorded) == question.show(answered)


def _warn_of_doubtful_factors(sheet: Sheet) -> None:
    """We compute with a factor as printed, and say so wherever we doubt it."""
    rows_by_note: dict[str, list[str]] = {}
    for emission in sheet.result.emissions.values():
        if emission and emission.factor and emission.factor.note:
            rows_by_note.setdefault(emission.factor.note, []).append(emission.factor.label)
    for note, labels in rows_by_note.items():
        sheet.warn("doubtful-factor", f"{listed(labels)}: {note}", "Doubtful factor")


class _Summary(Form):
    """The paper of a certified facility summary. It asks nothing, so it is not among the forms that can be started."""

    id = "facility-summary"
    agency = None
    title = "Facility summary"
    scope = "The facility's units, the record that counts for each, what is left out, its limits and its verdict."
    table_ids = ()


SUMMARY = _Summary()
