"""A visitor with no account: the first figure, the first PDF, and a whole facility."""

import pytest

from tests.support.tools import pdf_pages, pdf_text

WIDTHS = [1280, 375]
LIST = """\
Unit,Description,Fuel,Capacity,Qty
B-1,Steam boiler,Natural gas,51 MMBtu/hr,1
EG-1,Emergency generator,Diesel,500 hp,1
F-1,Roof fan,,5 hp,4
"""


def counting(visit, width):
    """A visitor whose real clicks and page loads the browser counts."""
    v = visit(viewport={"width": width, "height": 800})
    v.clicks, v.pages = v.count_clicks(), []
    v.page.on("load", lambda page: v.pages.append(page.url))
    v.page.goto("/")
    return v


@pytest.mark.parametrize("width", WIDTHS)
def test_first_figure_and_first_pdf(visit, width):
    v = counting(visit, width)
    v.at("Does your plant need a major air permit?")
    v.click("Natural gas fired small boiler")
    v.fill(heat_input="70 MMBtu/hr")
    v.sees("30.06", "#results")
    assert len(v.clicks) == 1
    v.at("How large")
    v.click("Skip to the end")
    v.at("Check your answers")
    v.fill(company="Example Works", preparer="A Visitor")
    text = pdf_text(v.download("Download the PDF to sign"))
    assert ("Example Works" in text, "30.06" in text, "DRAFT" in text) == (True, True, False)
    assert len(v.pages) == 3


@pytest.mark.parametrize("width", WIDTHS)
def test_visitor_to_list_to_verdict_to_packet_to_account(visit, tmp_path, width):
    (tmp_path / "units.csv").write_text(LIST)
    v = counting(visit, width)
    v.click("Check my whole plant")
    v.fill(zip_code="19104")
    v.sees("Philadelphia County, PA, by the ZIP code", "#id_county")
    v.click("Continue")
    v.page.get_by_text("I already have a list").click()
    v.page.locator("[name=file]").set_input_files(tmp_path / "units.csv")
    v.at("What does the plant have?")
    v.click("Read the list")
    v.at("Check how we read")
    v.click("Confirm and import")
    v.click("Skip for now")
    v.say_that_is_everything()
    # NOx is 21.90 tons and 500 hp × 0.031 lb × 500 hr, or 3.88: under the county's 50, and over the state's 25,
    # which we know only at second hand.
    v.sees("No answer yet", "#verdict")
    v.sees("25.78 tons a year")
    v.at("Your facility")
    v.choose("Yes")
    v.page.get_by_label("How do you know?").fill("A call to the agency")
    v.click("Save the answer")
    v.sees("A major source", "#verdict")
    v.turn_to("What it rests on")
    v.click("Correct the county or the thresholds")
    v.at("Major-source thresholds")
    v.click("Cancel")
    v.turn_to("Print and sign")
    v.click("Print the packet")
    v.fill(company="Example Works", facility="River Plant", preparer="A Visitor")
    v.at("Print the packet")
    pages = pdf_pages(v.download("Download the packet"))
    assert "A major source" in pages[0]
    assert "21.90" in " ".join(pages[1:])
    assert "DRAFT" not in " ".join(pages)

    v.click("create an account", "header")
    v.fill(name="A Visitor", email=f"visitor-{width}@example.com", password1="a long enough password")
    v.at("account")
    v.page.keyboard.press("Enter")
    v.fill(code=v.page.locator("#demo-code").inner_text())
    v.page.keyboard.press("Enter")
    v.sees("is now in your account")
    v.at("Your work")
    v.click("Example Works", ".panel")
    v.click("River Plant")
    v.sees("A major source", "#verdict")
    v.turn_to("What it rests on")
    v.sees("A call to the agency")
    v.turn_to("Equipment")
    v.sees("F-1: Roof fan")
    v.turn_to("Answer")
    v.click("Edit facility")
    v.at("Edit River Plant")
