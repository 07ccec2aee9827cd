"""The answers that a unit's equipment list makes likely. They are offered, and count only once a person saves them."""

from collections.abc import Iterable

from worksheets.catalog.questions import Question, Step
from worksheets.errors import Refusal
from worksheets.models import Worksheet


def likely_answers(worksheet: Worksheet, steps: Iterable[Step]) -> dict[str, str]:
    """The likely answer to each question of these steps that has never been answered, or cleared."""
    notes = worksheet.equipment.list_notes
    if not notes:
        return {}
    from_form, offered = worksheet.form.likely_answers(notes), {}
    for step in steps:
        likely = dict(from_form)
        for suggestion in step.suggestions:
            if any(notes.get(key) in values for key, values in suggestion.likely_if.items()):
                likely |= suggestion.answers
        for question in step.questions:
            text = likely.get(question.key)
            if text and question.key not in worksheet.answers and _is_accepted(question, text):
                offered[question.key] = text
    return offered


def _is_accepted(question: Question, text: str) -> bool:
    try:
        question.read(text)
    except Refusal:
        return False
    return True
