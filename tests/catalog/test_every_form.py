"""What must hold for any form in the catalog, including one added later."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.filling import tables
from tests.support.processes import ROOT
from worksheets.catalog import all_forms
from worksheets.catalog.questions import Choice
from worksheets.documents.content import content_of
from worksheets.documents.pdf.rendering import form_html, render_form

FORMS = pytest.mark.parametrize("form", all_forms().values(), ids=all_forms())
TYPED = ["", "0", "70", "???", "1e14", "1e-14", "0.2 MMBtu/hr", "150 MMBtu/hr", "300 hp", "5 lb/ton", "9 gal", "100"]
TYPED += ["2 gal/hr", "40%", "3 lb/gal", "1330-20-7", "Lead", "4 tons/day", "6 ft2", "5-9"]


@FORMS
def test_a_blank_form_prints_with_a_place_for_the_approval(form):
    assert render_form(content_of(form.fill({}, tables()), company="", preparer="")).office


@FORMS
@settings(max_examples=40)
@given(data=st.data())
def test_no_answers_break_the_calculation_or_the_preview(form, data):
    answers = {}
    while unasked := [
        q for q in (q for s in form.fill(answers, tables()).steps for q in s.questions) if q.key not in answers
    ][:20]:
        if len(answers) > 30:
            break
        for question in unasked:
            choices = [*question.options, ""] if isinstance(question, Choice) else TYPED
            answers[question.key] = data.draw(st.sampled_from(choices))
    sheet = form.fill(answers, tables())
    assert all(line.value >= 0 for line in sheet.result.lines.values())
    assert "office-block" in form_html(content_of(sheet))


@FORMS
def test_no_code_outside_the_catalog_names_a_form(form):
    outside = [path for path in (ROOT / "worksheets").rglob("*.py") if "catalog" not in path.parts]
    outside += [path for path in (ROOT / "templates").rglob("*.html") if "paper" not in path.parts]
    assert [path.name for path in outside if re.search(f"[\"']{form.id}[\"']", path.read_text())] == []


@FORMS
def test_it_has_a_reference_page_that_names_its_inputs(form):
    pages = {page.name: page.read_text(encoding="utf-8") for page in (ROOT / "docs" / "forms").glob("*.md")}
    (own,) = (text for text in pages.values() if f"`{form.id}` is " in text)
    asked = (key for key, question in form.fill({}, tables()).questions.items() if not question.is_tool)
    inputs = {key.split("/")[0].removesuffix("_for") for key in (*asked, *form.branch_inputs)}
    assert [name for name in sorted(inputs) if f"`{name}`" not in own + pages["README.md"]] == []
