"""A worksheet's answers as the page for checking them lists them."""

from dataclasses import dataclass
from itertools import groupby

from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Question, Step


@dataclass(frozen=True)
class ShownAnswer:
    label: str
    shown: str
    error: str = ""
    box: str = ""
    is_wrong: bool = False  # as against not yet answered


def sections(sheet: Sheet) -> list[tuple[Step, list[ShownAnswer]]]:
    """A step that repeats takes one line, and so does a row of questions."""
    found = []
    for step in (step for step in sheet.steps if not step.is_spare):
        asked = [each for each in step.questions if each.key in sheet.known or each.key in sheet.errors]
        found.append((step, [_whole_step(sheet, asked)] if step.within and asked else _line_by_line(sheet, asked)))
    return found


def _line_by_line(sheet: Sheet, asked: list[Question]) -> list[ShownAnswer]:
    lines = []
    for _, row in groupby(asked, key=lambda question: question.row or question.key):
        questions = list(row)
        first = questions[0]
        shown, error = _shown(sheet, questions), _error(sheet, questions)
        lines.append(ShownAnswer(first.row or first.label, shown, error, first.box, _is_wrong(sheet, questions)))
    return lines


def _whole_step(sheet: Sheet, asked: list[Question]) -> ShownAnswer:
    name, *others = (question for question in asked if not question.row)
    parts = [_shown(sheet, [name]), *(f"{each.label}: {_shown(sheet, [each])}" for each in others)]
    rows = list(dict.fromkeys(question.row for question in asked if question.row))
    if rows:  # each is named "Ingredient 1" or the like
        parts.append(f"{len(rows)} {rows[0].split()[0].lower()}{'s' * (len(rows) > 1)}")
    return ShownAnswer(name.subject, ". ".join(parts), _error(sheet, asked), is_wrong=_is_wrong(sheet, asked))


def _shown(sheet: Sheet, questions: list[Question]) -> str:
    return ", ".join(each.show(sheet.known[each.key]) for each in questions if each.key in sheet.known)


def _is_wrong(sheet: Sheet, questions: list[Question]) -> bool:
    return any(each.key in sheet.errors and sheet.answers.get(each.key) for each in questions)


def _error(sheet: Sheet, questions: list[Question]) -> str:
    return next((sheet.errors[each.key] for each in questions if each.key in sheet.errors), "")
