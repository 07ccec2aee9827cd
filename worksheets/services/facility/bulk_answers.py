"""What a form asks and no list gives, such as E110's excess air: asked once for all the drafts that lack it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.summary import Summary
from worksheets.models import Facility, User, Worksheet
from worksheets.services.core import access, chunked_writes
from worksheets.services.core.access import require_active_facility
from worksheets.services.drafts import editing


@dataclass(frozen=True)
class Lacking:
    form_title: str
    question: Amount
    worksheet_ids: list[int | None]


def lacking(filings: Iterable[CountedWorksheet]) -> list[Lacking]:
    """Only figures that are recorded and change no result, since those alone can be the same for unlike units."""
    asked: dict[str, list[Amount]] = {}
    found: dict[str, Lacking] = {}
    for filing in (filing for filing in filings if filing.form and filing.is_draft):
        assert filing.form
        if filing.form.id not in asked:
            questions = filing.form.fill(filing.answers, filing.tables).questions.values()
            asked[filing.form.id] = [q for q in questions if isinstance(q, Amount) and q.recorded_only and q.missing]
        for question in (each for each in asked[filing.form.id] if not filing.answers.get(each.key)):
            found.setdefault(question.key, Lacking(filing.form.title, question, [])).worksheet_ids.append(
                filing.worksheet_id
            )
    return list(found.values())


def lacking_in(summary: Summary) -> list[Lacking]:
    runs = summary.by_block("unanswered", lambda run: [s.filing for each in run for s in each.shares if s.unanswered])
    return summary.once("lacking", lambda: lacking(chain.from_iterable(runs)))


def check(asked: Iterable[Lacking], typed: Mapping[str, str]) -> dict[str, str]:
    """The answers that are given. A refusal names its field."""
    given = [(each.question, text) for each in asked if (text := typed.get(each.question.key, "").strip())]
    for question, text in given:
        try:
            question.read(text)
        except Refusal as refusal:
            raise Refusal(str(refusal), question.key) from None
    return {question.key: text for question, text in given}


def answer(
    user: User,
    facility: Facility,
    asked: list[Lacking],
    typed: Mapping[str, str],
    progress: chunked_writes.ProgressCallback | None = None,
) -> None:
    given = check(asked, typed)
    blanks = [(pk, each.question.key) for each in asked if each.question.key in given for pk in each.worksheet_ids]
    editable = access.worksheets(user).filter(equipment__facility=facility, state__in=Worksheet.EDITABLE)

    def fill_in(some: Sequence[tuple[int | None, str]]) -> None:
        require_active_facility(user, facility)
        for pk, key in some:
            if (worksheet := editable.filter(pk=pk or 0).first()) and not worksheet.answers.get(key):
                editing.follow(user, worksheet, {key: given[key]})

    chunked_writes.write(blanks, fill_in, progress)
