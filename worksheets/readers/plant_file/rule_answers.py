"""What a plant file says for the sake of the federal rules: dates, the sector, and a few other answers."""

from collections.abc import Mapping
from typing import Any

from worksheets.catalog.inputs import as_text
from worksheets.catalog.questions import Question
from worksheets.errors import Refusal
from worksheets.readers.plant_file.fields import read_field, require_object
from worksheets.requirements.dates import require_in_order
from worksheets.requirements.questions import INSTALLED, MADE, SECTOR, SITE_QUESTIONS, UNIT_QUESTIONS

OTHERS = "rule_answers"  # the object that holds those with no key of their own
UNIT_ANSWER_KEYS = (MADE, INSTALLED, OTHERS)
SITE_ANSWER_KEYS = (SECTOR, OTHERS)


def read_unit_answers(data: Any) -> dict[str, str]:
    answers = _read_answers(data, UNIT_QUESTIONS, UNIT_ANSWER_KEYS)
    require_in_order(answers.get(MADE, ""), answers.get(INSTALLED, ""))
    return answers


def read_site_answers(data: Any) -> dict[str, str]:
    return _read_answers(data, SITE_QUESTIONS, SITE_ANSWER_KEYS)


def _read_answers(data: Any, questions: Mapping[str, Question], own_keys: tuple[str, ...]) -> dict[str, str]:
    answers = {key: read_field(questions[key], data) for key in own_keys if key != OTHERS}
    if (others := data.get(OTHERS)) is not None:
        try:
            require_object(others, tuple(key for key in questions if key not in own_keys))
            typed = {key: as_text(value, key) for key, value in others.items() if value is not None}
            answers |= {key: read_field(questions[key], typed) for key in typed}
        except Refusal as fault:
            raise Refusal(str(fault), ".".join(filter(None, (OTHERS, fault.field)))) from None
    return {key: answer for key, answer in answers.items() if answer}
