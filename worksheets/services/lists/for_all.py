"""What a form asks and no list gives, such as E110's excess air: asked once for all the drafts that lack it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from worksheets.catalog.facility.filings import Filing
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal
from worksheets.models import Facility, User, Worksheet
from worksheets.services import access, drafts
from worksheets.services.plant.limits import require_open
from worksheets.services.transactions import writing


@dataclass(frozen=True)
class Lacking:
    form_title: str
    question: Amount
    worksheet_ids: list[int | None]


def lacking(filings: Iterable[Filing]) -> list[Lacking]:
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


def check(asked: Iterable[Lacking], typed: Mapping[str, str]) -> dict[str, str]:
    """The answers that are given. A refusal names its field."""
    given = [(each.question, text) for each in asked if (text := typed.get(each.question.key, "").strip())]
    for question, text in given:
        try:
            question.read(text)
        except Refusal as refusal:
            raise Refusal(str(refusal), question.key) from None
    return {question.key: text for question, text in given}


def answer(user: User, facility: Facility, asked: list[Lacking], typed: Mapping[str, str]) -> None:
    given = check(asked, typed)
    with writing():
        require_open(user, facility)
        editable = access.worksheets(user).filter(equipment__facility=facility, state__in=Worksheet.EDITABLE)
        for each in (each for each in asked if each.question.key in given):
            key, wanted = each.question.key, set(each.worksheet_ids)
            for worksheet in (w for w in editable.iterator(200) if w.pk in wanted and not w.answers.get(key)):
                drafts.follow(user, worksheet, {key: given[key]})
