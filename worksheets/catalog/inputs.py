"""Converting between a form's flat answers and the nested `inputs` of the JSON interface.

A list of objects in the inputs becomes numbered keys. An answer keeps its number when another is removed.
"""

from collections.abc import Container, Mapping
from decimal import Decimal
from functools import lru_cache
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog.form import Answers, Form, Sheet
from worksheets.catalog.pollutants import canonical, pollutants
from worksheets.catalog.questions import Capacities, YesNo
from worksheets.errors import Refusal
from worksheets.text import storable, whole_number

# A small worksheet and a small plant, for descriptions of the JSON that we read.
EXAMPLE_BOILER: dict[str, Any] = {
    "worksheet": "general-combustion",
    "inputs": {"equipment": "gas-boiler", "heat_input": "90 MMBtu/hr"},
}
EXAMPLE_PLANT: dict[str, Any] = {
    "units": [{"id": "B-1", "worksheets": [EXAMPLE_BOILER]}, {"id": "F-1", "no_emissions": "An electric fan"}],
    "shared_limits": [{"units": ["B-1"], "fuel_per_year": "400 MMscf", "permit_condition": "Condition 4"}],
}

MOST_INPUTS = 10_000  # A full booth has about 8,400.
LONGEST_ANSWER = 30_000
_LONGEST_KEY = 200
_MOST_UNKNOWN_NAMED = 20
_DEEPEST = 5  # materials/1/ingredients/2/cas


def fill_from_inputs(form: Form, inputs: dict[str, Any], tables: Tables, count: int | None = None) -> Sheet:
    """Fill a form as the wizard would. A misspelled input is an error, since ignoring it would change the result."""
    answers = flat_answers(inputs, form)
    sheet = form.fill(answers, tables, defaults=True, count=count)
    sheet.errors |= _misplaced_lists(sheet, inputs)
    # Which inputs exist can depend on an answer that is itself wrong.
    accepted = possible_answers(sheet) if sheet.errors else sheet.question_keys().union(form.branch_inputs)
    sheet.errors |= _unknown_inputs(sheet, accepted)
    return sheet


def fill_unfinished(form: Form, inputs: dict[str, Any], tables: Tables) -> tuple[Sheet, dict[str, str]]:
    """Fill a draft, whose answers may be blank or wrong. Also return the faults that no draft can have, by key."""
    sheet = form.fill(flat_answers(inputs, form), tables)
    return sheet, _misplaced_lists(sheet, inputs) | _unknown_inputs(sheet, possible_answers(sheet))


def possible_answers(sheet: Sheet) -> dict[str, str]:
    """The answers to questions that the form asks now, or would ask if other answers were different."""
    asked = sheet.question_keys() | _conditional_keys(sheet.form)
    return {key: text for key, text in sheet.answers.items() if key in asked}


@lru_cache(maxsize=256)
def _conditional_keys(form: Form) -> set[str]:
    patterns = (*form.branch_inputs, *form.later_inputs)
    return {pattern.format(pollutant=pollutant) for pattern in patterns for pollutant in pollutants()}


def _misplaced_lists(sheet: Sheet, inputs: dict[str, Any]) -> dict[str, str]:
    return {
        key: "Give one answer here, not a list."
        for key, question in sheet.questions.items()
        if isinstance(inputs.get(key), list) and not isinstance(question, Capacities)
    }


def _unknown_inputs(sheet: Sheet, accepted: Container[str]) -> dict[str, str]:
    unknown = [key for key in sheet.answers if key not in accepted]
    if not unknown:
        return {}
    asked = sheet.question_keys()
    faults = {key: _no_such_input(key, asked, sheet.form) for key in unknown[:_MOST_UNKNOWN_NAMED]}
    if len(unknown) > len(faults):
        faults[unknown[len(faults) - 1]] += f" Other unknown inputs that are not named: {len(unknown) - len(faults):,}."
    return faults


def flat_answers(inputs: dict[str, Any], form: Form) -> dict[str, str]:
    answers: dict[str, str] = {}
    _flatten(form.as_answered(inputs), (), answers)
    return answers


def input_path(key: str | None) -> str:
    """Where an answer is in a request."""
    return f"inputs.{key.replace('/', '.')}" if key else "inputs"


def nested_inputs(answers: Answers) -> dict[str, Any]:
    """Answers as they were typed, right or wrong, in the shape that `flat_answers` takes."""
    inputs: dict[str, Any] = {}
    for key, text in answers.items():
        if text:
            _put(inputs, key, text)
    return dict(_with_lists(inputs))


def answers_of(sheet: Sheet) -> dict[str, str]:
    """The answers that count, as typed, with the defaults that were taken for those left out."""
    return {key: sheet.answers.get(key) or sheet.questions[key].default for key in sheet.known}


def inputs_of(sheet: Sheet) -> dict[str, Any]:
    """The answers that count, as typed, in the shape that `fill_from_inputs` takes."""
    inputs: dict[str, Any] = {}
    for key, value in sheet.known.items():
        question = sheet.questions[key]
        if isinstance(question, YesNo):
            _put(inputs, key, value)
        elif isinstance(question, Capacities):
            _put(inputs, key, [line.strip() for line in sheet.answers[key].splitlines() if line.strip()])
        else:
            _put(inputs, key, sheet.answers.get(key) or question.default)
    return dict(_with_lists(inputs))


def _with_lists(value: Any) -> Any:
    """Answers are numbered where the inputs have a list of objects."""
    if not isinstance(value, dict):
        return value
    if value and all(map(str.isdecimal, value)):
        return [_with_lists(value[number]) for number in sorted(value, key=int)]
    return {name: inner if isinstance(inner, str) else _with_lists(inner) for name, inner in value.items()}


def _put(inputs: dict[str, Any], key: str, value: Any) -> None:
    *parents, name = key.split("/")
    for parent in parents:
        if parent not in inputs:
            inputs[parent] = {}
        inputs = inputs[parent]
    inputs[name] = value


def _flatten(value: Any, path: tuple[str, ...], answers: dict[str, str]) -> None:
    key = "/".join(path)
    if len(key) > _LONGEST_KEY:
        raise Refusal(f"There is no such input. No name is longer than {_LONGEST_KEY} characters.", key[:60])
    if len(answers) > MOST_INPUTS or (isinstance(value, dict | list) and len(value) > MOST_INPUTS):
        raise Refusal(f"A worksheet takes up to {MOST_INPUTS:,} inputs. Remove those that it does not ask for.")
    if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        value = {str(number): item for number, item in enumerate(value, 1)}
    if isinstance(value, dict) and len(path) < _DEEPEST:
        for name, inner in value.items():
            _flatten(inner, (*path, canonical(name) if len(path) == 1 else name), answers)
    elif key in answers:
        raise Refusal("This is given twice, under two names.", key)
    elif isinstance(value, list) and value:
        answers[key] = _one_to_a_line(value, key)
    elif value not in (None, []):
        answers[key] = as_text(value, key)


def _one_to_a_line(values: list[Any], key: str) -> str:
    lines = [as_text(value, key) for value in values]
    if not all(lines):
        raise Refusal(f"Item {lines.index('') + 1} of the list is empty.", key)
    return as_text("\n".join(lines), key)


def as_text(value: Any, key: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, str | int | Decimal):
        raise Refusal("Give this as text, such as “70 MMBtu/hr”.", key)
    if len(text := storable(str(value))) > LONGEST_ANSWER:
        raise Refusal(f"Shorten this. It has {len(text):,} characters, and no answer has over {LONGEST_ANSWER:,}.", key)
    return text


def _no_such_input(key: str, asked: set[str], form: Form) -> str:
    path = key.split("/")[:_DEEPEST]
    while True:
        prefix = "".join(f"{part}/" for part in path)
        names = sorted({other.removeprefix(prefix).split("/")[0] for other in asked if other.startswith(prefix)})
        if names:
            where = f"Under {prefix.rstrip('/')} it takes" if prefix else "It takes"
            return f"{form.id} has no such input. {where}: {', '.join(names)}."
        path.pop()


def numbers_ever_used(answers: Mapping[str, str], prefix: str, most: int) -> dict[int, bool]:
    """Each number that has ever been used under this prefix, in order, and whether it now holds an answer."""
    is_used: dict[str, bool] = {}
    for key, text in answers.items():
        if key.startswith(prefix):
            number = key[len(prefix) :].partition("/")[0]
            is_used[number] = bool(text) or is_used.get(number, False)
    by_number: dict[int, bool] = {}
    for typed, holds_an_answer in is_used.items():
        if (row := whole_number(typed, 4)) and row <= most:
            by_number[row] = by_number.get(row, False) or holds_an_answer
    return dict(sorted(by_number.items()))


def numbers_in_use(answers: Mapping[str, str], prefix: str, most: int) -> list[int]:
    return [number for number, is_used in numbers_ever_used(answers, prefix, most).items() if is_used]


def listed_objects(
    inputs: Mapping[str, Any], key: str, most: int, too_many: str, path: str = ""
) -> list[dict[str, Any]]:
    """A list of objects among JSON inputs."""
    objects = inputs.get(key) or []
    if not isinstance(objects, list) or not all(isinstance(item, dict) for item in objects):
        raise Refusal("Give this as a list of JSON objects.", path + key)
    if len(objects) > most:
        raise Refusal(f"It has {len(objects):,}. {too_many}", path + key)
    return objects
