"""Answers that repeat. They are numbered in their keys, and keep their numbers when another is removed."""

from collections.abc import Mapping
from typing import Any

from worksheets.errors import Refusal


def numbered(answers: Mapping[str, str], prefix: str, most: int) -> dict[int, bool]:
    """Each number that has ever been used under this prefix, in order, and whether it now holds an answer."""
    is_used: dict[str, bool] = {}
    for key, text in answers.items():
        if key.startswith(prefix):
            number = key[len(prefix) :].partition("/")[0]
            is_used[number] = bool(text) or is_used.get(number, False)
    found: dict[int, bool] = {}
    for number, holds_an_answer in is_used.items():
        if number.isascii() and number.isdecimal() and len(number) < 5 and 1 <= int(number) <= most:
            found[int(number)] = found.get(int(number), False) or holds_an_answer
    return dict(sorted(found.items()))


def in_use(answers: Mapping[str, str], prefix: str, most: int) -> list[int]:
    return [number for number, is_used in numbered(answers, prefix, most).items() if is_used]


def objects_in(inputs: Mapping[str, Any], key: str, most: int, too_many: str, path: str = "") -> list[dict[str, Any]]:
    """A list of objects among JSON inputs."""
    found = inputs.get(key) or []
    if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
        raise Refusal("Give this as a list of JSON objects.", path + key)
    if len(found) > most:
        raise Refusal(f"It has {len(found):,}. {too_many}", path + key)
    return found
