"""The terms of the trade: Help explains them, pages link to them, and the docs say the same."""

import re

import pytest
from django.template import Context, Template
from lxml import html

from tests.support.pages import Page
from tests.support.processes import ROOT
from worksheets.catalog.glossary import definitions


def rendered(source, **context):
    return html.fromstring(Template(source).render(Context(context)))


def found_in(folder, files, pattern):
    texts = (path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob(files))
    return [match for text in texts for match in re.findall(pattern, text)]


def test_the_glossary_in_the_docs_says_what_help_says():
    page = (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")
    entries = re.findall(r'<a id="(.+)"></a>\n\n## (.+)\n\n((?:.+\n)+)', page)
    assert [(term_id, term, " ".join(words.split())) for term_id, term, words in entries] == [
        (each.id, each.term, each.explanation) for each in definitions().values()
    ]
    assert page.count("\n## ") == len(entries)


def test_each_explanation_is_one_to_three_sentences():
    for each in definitions().values():
        assert each.explanation.endswith("."), each.id
        assert len(re.findall(r"\.(?: |$)", each.explanation)) <= 3, each.id


def test_every_term_that_a_template_or_a_form_names_is_explained():
    in_templates = found_in("templates", "*.html", r"""{% term ["']([^"']*)""")
    in_templates += " ".join(found_in("templates", "*.html", r'{% term_links "([^"]*)')).split()
    lists = found_in("worksheets/catalog", "*.py", r"\bterms(?:: tuple\[str, \.\.\.\] = |=)\(([^)]*)\)")
    in_forms = re.findall(r'"([^"]*)"', " ".join(lists))
    assert {"potential-to-emit", "true-minor"} <= set(in_templates)
    assert "heat-input" in in_forms
    assert {*in_templates, *in_forms} - set(definitions()) == set()


def test_the_tag_links_to_the_term_and_keeps_its_words_as_text():
    link = rendered('{% term "hap" words %}', words="<b>HAPs</b>")
    assert (link.get("href"), link.text) == ("/help/#hap", "<b>HAPs</b>")
    assert rendered('{% term "hap" %}').text == "HAP"
    with pytest.raises(LookupError, match="no term with the id 'haps'"):
        rendered('{% term "haps" %}')


def test_a_questions_links_lead_to_explanations_on_the_help_page(world):
    draft = world.draft(world.unit())
    page = Page(world.preparer, f"/worksheets/{draft.pk}/steps/heat-input/")
    assert page.tree.xpath("//*[@class='term-links']/a/@href") == ["/help/#heat-input", "/help/#btu"]
    page.open("/help/")
    for each in definitions().values():
        (entry,) = page.tree.xpath("//*[@id=$id]", id=each.id)
        assert [part.text for part in entry] == [each.term, each.explanation]
