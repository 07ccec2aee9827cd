"""A question that is marked optional never turns out to be required."""

from contextlib import suppress

import pytest

from tests.support.examples import BARE_WORKSHEETS
from tests.support.filling import tables
from worksheets.catalog import all_forms
from worksheets.catalog.inputs import flat_answers
from worksheets.catalog.questions import Choice, Text
from worksheets.errors import Refusal

TYPED = ["40%", "3 lb/gal", "900 gal/yr", "900 lb/yr", "2 lb/hr", "9 gal", "5 lb/ton", "5 lb/MMscf", "9 MMscf", "100"]


def accepted(question):
    answers = []
    for typed in TYPED:
        with suppress(Refusal):
            answers.append((str(question.read(typed)).lstrip("0123456789,. "), typed))
    return list(dict(answers).values())


def answers_to_try(question):
    if isinstance(question, Choice):
        options = list(question.options)
        return options[:2] + options[2:][-1:]
    return accepted(question)[:1] if isinstance(question, Text) else accepted(question)


def variants(form, answers, tried):
    """The answers with any one cleared, or with any one question answered in each way that it can be."""
    yield answers
    sheet = form.fill(answers, tables())
    for question in sheet.questions.values():
        is_about_a_rare_pollutant = question.key.count("/") and question.group and "NOx" not in question.key
        seen = (question.key, question.hint, frozenset(answers))
        if seen not in tried and not is_about_a_rare_pollutant:
            tried.add(seen)
            condition = {"limits/permit_condition": "4"} if question.key.startswith("limits/") else {}
            for typed in ["", *answers_to_try(question)]:
                yield {**answers, **condition, question.key: typed}


@pytest.mark.parametrize("form", all_forms().values(), ids=all_forms())
def test_no_answer_makes_an_optional_question_required(form):
    wrongly_marked, tried = set(), set()
    for bare in (bare for bare in BARE_WORKSHEETS if bare["worksheet"] == form.id):
        base = flat_answers(bare["inputs"], form)
        optional = {key for key, question in form.fill(base, tables()).questions.items() if question.is_optional}
        for answers in variants(form, base, tried):
            sheet = form.fill(answers, tables())
            blank = (key for key in sheet.errors if not answers.get(key))
            wrongly_marked |= {key for key in blank if key in optional or sheet.questions[key].is_optional}
    assert tried
    assert wrongly_marked == set()
