"""The step that asks what a product holds."""

import pytest

from tests.support.pages import Page
from worksheets.services.drafts import process_worksheets

NO_HAP = "materials-1-lists_no_hap"
PAINT = {"materials-1-name": "Gray", "materials-1-rate": "1 gal/hr", "materials-1-voc": "3 lb/gal"}


@pytest.fixture
def page(world):
    unit = world.unit(heat_input=None, kind="paint-booth", fuel="", control="")
    draft = process_worksheets.start_process_worksheet(world.preparer, unit, "coating")
    return Page(world.preparer, f"/worksheets/{draft.pk}/steps/product-1/")


def test_saying_that_a_product_holds_no_hap_can_be_taken_back(page):
    step = page.address
    page.fill({**PAINT, NO_HAP: "yes"})
    page.press_enter(NO_HAP)
    assert page.address != step
    page.open(step)
    assert page[NO_HAP] == "yes"
    page.fill({NO_HAP: False})
    page.press_enter(NO_HAP)
    assert "Enter its ingredients, or confirm that it holds no hazardous air pollutant" in page.text


def test_the_box_for_pasting_is_folded_away_with_its_button_unless_it_holds_something(page):
    fold = "//details[.//textarea][.//button[contains(., 'Read the table')]]"
    assert [each.get("open") for each in page.tree.xpath(fold)] == [None]
    page.fill({"materials-1-pasted": "See the next page"})
    page.press("Read the table")
    assert len(page.tree.xpath(f"{fold}[@open]")) == 1
