"""The names and the size of a worksheet's JSON inputs."""

import pytest

from tests.documents.samples import INPUTS
from tests.support.filling import sheet_of, tables
from worksheets.catalog import all_forms
from worksheets.catalog.inputs import flat_answers, possible_answers
from worksheets.catalog.questions import Choice
from worksheets.errors import Refusal


@pytest.mark.parametrize(
    "more",
    [
        {f"x{n}": "1" for n in range(60_000)},
        {f"x{n}": {f"y{m}": "1" for m in range(200)} for n in range(200)},
        {"x": ["1"] * 10_001},
    ],
)
def test_too_many_inputs_are_refused_before_any_is_read(more):
    with pytest.raises(Refusal, match="up to 10,000 inputs"):
        sheet_of("coating", **INPUTS["coating"], **more)


def test_the_first_unknown_inputs_are_named_and_the_rest_counted():
    errors = sheet_of("mi-small-boiler", **INPUTS["mi-small-boiler"], **{f"x{n}": "1" for n in range(9_000)}).errors
    assert list(errors) == [f"x{n}" for n in range(20)]
    assert errors["x19"].endswith("not named: 8,980.")


@pytest.mark.parametrize(
    ("inputs", "limit"),
    [
        ({"a/" * 200: "1"}, "200 characters"),
        ({"heaters": "1" * 30_001}, "30,000"),
        ({"heaters": ["x" * 99] * 400}, "30,000"),
    ],
)
def test_a_name_or_an_answer_that_is_too_long(inputs, limit):
    with pytest.raises(Refusal, match=limit):
        sheet_of("mi-space-heaters", **inputs)


@pytest.mark.parametrize("form", all_forms().values(), ids=all_forms())
def test_a_draft_can_hold_the_answer_to_a_question_that_other_answers_took_away(form):
    answers = flat_answers(INPUTS[form.id], form)
    questions = form.fill(answers, tables()).questions
    choices = [
        (key, option) for key, asked in questions.items() if isinstance(asked, Choice) for option in asked.options
    ]
    paths = [{}, answers, *(answers | {key: option} for key, option in choices if "/" not in key)]
    keys = set().union(*(form.fill(path, tables()).question_keys() for path in paths))
    # A spare row or product is asked about as soon as it has an answer.
    keys = {key for key in keys if not key.startswith(("materials/", "ingredients/"))} | answers.keys()
    draft = form.fill(dict.fromkeys(keys, "?"), tables())
    assert keys - possible_answers(draft).keys() == set()
