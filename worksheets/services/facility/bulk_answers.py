"""Answers that a form needs and no equipment list gives, such as E110's excess air, asked once for all the drafts."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.summary import Summary
from worksheets.models import Facility, User, Worksheet
from worksheets.services.core import access, chunked_writes
from worksheets.services.core.access import require_active_facility
from worksheets.services.drafts import updating


@dataclass(frozen=True)
class MissingAnswer:
    form_title: str
    question: Amount
    worksheet_ids: list[int | None]


def missing_answers(worksheets: Iterable[CountedWorksheet]) -> list[MissingAnswer]:
    """The figures that these drafts lack and that change no result. Only those can be the same for unlike units."""
    questions_by_form: dict[str, list[Amount]] = {}
    missing: dict[str, MissingAnswer] = {}
    for draft in worksheets:
        if draft.form is None or not draft.is_draft:
            continue
        if draft.form.id not in questions_by_form:
            questions_by_form[draft.form.id] = _needed_only_for_the_record(draft.form.fill(draft.answers, draft.tables))
        for question in questions_by_form[draft.form.id]:
            if not draft.answers.get(question.key):
                answer = missing.setdefault(question.key, MissingAnswer(draft.form.title, question, []))
                answer.worksheet_ids.append(draft.worksheet_id)
    return list(missing.values())


def _needed_only_for_the_record(sheet: Sheet) -> list[Amount]:
    amounts = (question for question in sheet.questions.values() if isinstance(question, Amount))
    return [question for question in amounts if question.recorded_only and question.missing]


def missing_answers_in(summary: Summary) -> list[MissingAnswer]:
    all_emissions = (emissions for unit in summary.units for emissions in unit.by_worksheet)
    return missing_answers(emissions.worksheet for emissions in all_emissions if emissions.unanswered)


def check_answers(asked: Iterable[MissingAnswer], typed: Mapping[str, str]) -> dict[str, str]:
    """The answers that were typed, once each has been checked. A refusal names the field at fault."""
    given = [(missing.question, text) for missing in asked if (text := typed.get(missing.question.key, "").strip())]
    for question, text in given:
        try:
            question.read(text)
        except Refusal as refusal:
            raise Refusal(str(refusal), question.key) from None
    return {question.key: text for question, text in given}


def answer_for_all(
    user: User,
    facility: Facility,
    asked: list[MissingAnswer],
    typed: Mapping[str, str],
    progress: chunked_writes.ProgressCallback | None = None,
) -> None:
    given = check_answers(asked, typed)
    blanks = [
        (pk, missing.question.key) for missing in asked if missing.question.key in given for pk in missing.worksheet_ids
    ]
    editable = access.worksheets(user).filter(equipment__facility=facility, state__in=Worksheet.EDITABLE)

    def fill_in(some: Sequence[tuple[int | None, str]]) -> None:
        require_active_facility(user, facility)
        for pk, key in some:
            if (worksheet := editable.filter(pk=pk or 0).first()) and not worksheet.answers.get(key):
                updating.update_draft(user, worksheet, {key: given[key]})

    chunked_writes.write(blanks, fill_in, progress)
