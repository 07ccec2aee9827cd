"""Reading one field of a plant file's JSON. A refusal names the field."""

from typing import Any

from worksheets import processor_time
from worksheets.catalog.inputs import as_text
from worksheets.catalog.questions import Question
from worksheets.errors import Refusal


def require_object(data: Any, keys: tuple[str, ...]) -> None:
    if not isinstance(data, dict):
        raise Refusal("It must be a JSON object.")
    for key in data:
        if key not in keys:
            raise Refusal(f"There is no such field. It takes: {', '.join(keys)}.", as_text(key, "")[:60])


def read_list(data: Any, key: str, most: int) -> list[Any]:
    items = data.get(key)
    if not isinstance(items, list | None):
        raise Refusal("Give this as a list.", key)
    if items and len(items) > most:
        raise Refusal(f"It has {len(items):,}, and a plant file holds at most {most:,}.", key)
    return items or []


def read_flag(data: Any, key: str) -> bool | None:
    if not isinstance(flag := data.get(key), bool | None):
        raise Refusal("Give this as true or false.", key)
    return flag


def read_field(question: Question, data: Any) -> Any:
    processor_time.check()
    value = data.get(question.key)
    if isinstance(value, bool):
        raise Refusal("Give this as text, not as true or false.", question.key)
    if value is None or not (text := as_text(value, question.key)):
        return None
    try:
        answer = question.read(text)
    except Refusal as fault:
        raise Refusal(str(fault), question.key) from None
    return getattr(answer, "value", answer)
