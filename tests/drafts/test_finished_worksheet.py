"""A finished worksheet's check page and overview: the answer, one main button, and the download."""

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from tests.drafts.test_results import ANSWERS, paper_of, words
from tests.support.pages import Page
from worksheets.models import AgencyStaff
from worksheets.services.core.comparison import emission_changes

DOWNLOAD = "Download the PDF to sign"


def answer_of(paper):
    return words(render_to_string("worksheets/answer.html", {"paper": paper}))


def main_buttons(page):
    return [button.text_content().strip() for button in page.tree.xpath("//main//*[contains(@class, 'btn-primary')]")]


@pytest.mark.parametrize("form_id", ANSWERS)
def test_every_form_has_an_answer_in_one_sentence(form_id):
    assert "its largest pollutant" in answer_of(paper_of(form_id))


def test_the_answer_counts_identical_units_and_names_haps_that_matter():
    paper = paper_of("mi-small-boiler")
    assert "Its potential to emit is 30.06 tons a year of NOx" in answer_of(paper)
    assert "Each of the 3 units has a potential to emit of 30.06" in answer_of({**paper, "equipment": {"count": 3}})
    for tons, said in (("0.9", False), ("12", True)):
        with_a_hap = {**paper, "emissions": {**paper["emissions"], "hexane": {"potential_tons_per_yr": tons}}}
        assert ("of HAPs" in answer_of(with_a_hap)) == said
    assert answer_of({**paper, "emissions": {"VOC": {"potential_tons_per_yr": "0"}}}) == "Its figures are below."


def test_each_role_has_one_main_button_and_the_download_on_both_pages(world):
    worksheet = world.draft()

    def buttons_for(user):
        found = set()
        for address in (worksheet.get_absolute_url(), reverse("check", args=[worksheet.pk])):
            page = Page(user, address)
            assert DOWNLOAD in page.tree.get_element_by_id("outcome").text_content()
            assert len(page.tree.xpath("//table[contains(., '30.06')][not(ancestor::details)]")) == 1
            found.add(tuple(main_buttons(page)))
        return found

    assert buttons_for(world.signer) == {("Continue to sign",)}
    assert buttons_for(world.preparer) == {("Send to the signer",)}
    page = Page(world.preparer, worksheet.get_absolute_url())
    page.press("Send to the signer")
    assert f"Waiting for {world.signer} to sign" in page.text
    assert buttons_for(world.preparer) == {(DOWNLOAD,)}
    AgencyStaff.objects.all().delete()
    assert buttons_for(world.signer) == {(DOWNLOAD,)}


def test_a_doubtful_answer_is_pointed_out_before_the_download(world):
    worksheet = world.draft(heat_input="20,000 Btu/hr")
    text = Page(world.preparer, worksheet.get_absolute_url()).text
    assert text.index("Correct the equipment too?") < text.index("Something looks wrong") < text.index(DOWNLOAD)


def test_a_comparison_of_small_figures_writes_them_out():
    old, new = ({"emissions": {"lead": {"potential_tons_per_yr": tons}}} for tons in ("0.00219", "0.5"))
    assert [(change.old, change.new) for change in emission_changes(old, new)] == [("0.00219 tons/yr", "0.50 tons/yr")]
