"""From pasting an agency's table to an approved PDF on the form that it becomes."""

import pytest

from tests.support.sheets import PASTED
from tests.support.tools import pdf_data, pdf_text, pdfsig

TITLE = "X1: small gas boiler"


@pytest.fixture
def demo_url(new_site):
    """A demo of its own, because the new form would be offered in every other test on the shared one."""
    return new_site(copy_of="demo").start("demo")


def add_the_form(v):
    v.be("administrator")
    v.page.goto("/agencies/michigan/queue/")
    v.click("Forms", "nav.tabs")
    v.at("Forms")
    v.click("Add a form")
    v.fill(title=TITLE, source="A trial of the site")
    v.page.get_by_label("Kind of equipment").select_option("Boiler")
    v.page.get_by_label("Fuel", exact=True).select_option("Natural gas")
    v.fill(below="100 MMBtu/hr", heating_value="1,020 Btu/scf")
    v.page.get_by_label("A method sheet").check()
    v.at("What is the form for?")
    v.click("Save and continue")
    v.at("Paste its table")
    v.fill(pasted=PASTED)
    v.click("Read the table")
    v.sees("We read 7 rows, 2 of them with no factor")
    v.at("Check the rows")
    v.page.get_by_label("what BUTANE counts as").select_option("Nothing: it is not regulated")
    v.click("Add a table for controls")
    v.at("Paste table 2")
    v.fill(label="Ultra low NOx burners", pasted="NOX 11.0 lb/MMscf")
    v.click("Read the table")
    v.at("Check the rows of table 2")
    v.click("Save and continue")
    v.sees("NOX is 11.0 lb/MMscf, which is 11% of EPA's")
    v.fill(heat_input="51 MMBtu/hr")
    v.page.get_by_label("NOX", exact=True).fill("20.59")
    v.click("Work it out")
    v.sees("comes out")
    v.sees("41,172.00", "#paper")
    v.at("Try the form")
    v.click("Continue to publish")
    v.at("Publish the form")
    v.click("Publish it")
    v.at(TITLE)


def sign_a_worksheet_on_it(v):
    v.be("signer")
    v.page.goto("/facilities/1/equipment/new/")
    v.fill(unit_id="B-77", name="New boiler")
    v.choose("Boiler")
    v.page.get_by_label("Fuel", exact=True).select_option("Natural gas")
    v.fill(heat_input="51 MMBtu/hr")
    v.click("Add equipment")
    v.sees(TITLE, "main .notice:has(h3)")
    v.click("Start this worksheet")
    v.at("How large is the boiler?")
    v.click("Continue")
    v.choose("Ultra low NOx burners")
    v.at("Which of these describes it?")
    v.click("Continue")
    v.choose("Yes")
    v.fill(permit_number="58-19")
    for heading in ("Does a permit require", "How much fuel", "factors of your own"):
        v.sees(heading, "h1")
        v.click("Continue")
    v.at("Check your answers")
    v.click("Continue to sign")
    v.sign()
    v.at("Submitted")


def test_pasting_a_table_to_an_approved_pdf(visit, tmp_path):
    v = visit()
    add_the_form(v)
    sign_a_worksheet_on_it(v)
    v.be("engineer")
    v.page.goto("/agencies/michigan/queue/?form=x1-small-gas-boiler.1")
    v.click("MI-")
    v.sees("Control credit claimed")
    v.at("B-77: New boiler")
    v.choose("Approve")
    v.fill(permit_number="PTI 12-26")
    v.click("Record the decision")
    v.sees("Approved", "h1")
    pdf = v.download("Download the approved PDF")
    assert pdf_data(pdf)["emissions"]["NOx"]["potential_tons_per_yr"] == "2.409"
    assert all(text in pdf_text(pdf) for text in (TITLE, "The second note.", "4,818.00"))
    assert pdfsig(pdf, tmp_path).count("Signature is Valid") == 2
