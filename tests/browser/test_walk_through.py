"""docs/walk-through.md, followed as it is written, and a long list with the pages that show progress."""

import re

from tests.browser.test_facility import is_certified, new_facility
from tests.documents.test_workbook import cells
from tests.support.processes import ROOT
from tests.support.tools import pdf_text
from tests.uploads.test_long_import import boilers

GUIDE = (ROOT / "docs" / "walk-through.md").read_text()


def list_the_plant(v):
    v.page.goto("/")
    v.click("Check my whole plant")
    v.fill(zip_code="48502")
    v.click("Continue")
    v.page.get_by_text("I already have a list of the equipment").click()
    v.fill(pasted=re.search(r"```csv\n(.*?)```", GUIDE, re.DOTALL)[1])
    v.click("Read the list")
    v.at("Check how we read")
    v.click("Save them and import")


def describe_the_paint(v):
    v.sees("PB-1", "h1")
    v.sees("2 left to do", ".task-list")
    v.at("What is used here?")
    values = re.findall(r"^\| [^|]+ \| (.+) \|$", GUIDE, re.MULTILINE)[1:]
    keys = ("name", "rate", "voc", "density", "solids", "ingredients-1-cas", "ingredients-1-content")
    v.fill(**{f"materials-1-{key}": value for key, value in zip(keys, values, strict=True)})
    v.sees("A hazardous air pollutant: xylenes")
    v.click("Continue")


def find_the_way_out(v):
    v.sees("A major source", "#verdict")
    v.sees("Xylenes, a HAP: 15.77", "#verdict")
    v.at("Your facility")
    v.click("See what would make it minor")
    v.sees("At most 9,990 gallons a year", "#plan")  # just under 9 tons, at 1.8 lb/gal
    v.click("Ask for these conditions")
    v.sees("A major source", "#verdict h2")
    v.click("the permit has come")
    v.fill(permit="PTI 7-26", **{"number-0": "2"})
    v.click("Enter the permit's conditions")
    v.sees("A synthetic minor source", "#verdict")
    v.sees("without them, the largest single HAP (xylenes) would be 15.77")
    v.turn_to("What it rests on")
    v.sees("PTI 7-26, condition 2", ".claims")
    v.at("Your facility")


def name_it_and_sign(v):
    v.turn_to("Print and sign")
    v.sees("Print the packet")
    v.be("signer")
    v.sees("is now in your account")
    v.click("Your facility", ".own-facilities")
    v.turn_to("Print and sign")
    v.click("name the company")
    v.fill(name="Example Coatings")
    v.click("Save changes")
    v.click("give the facility's name and address")
    v.fill(name="Flint Works", street="2 Mill St", city="Flint")
    v.click("Save changes")
    v.click("Review and sign them")
    v.click("Set up signing")
    v.click("Ask")
    v.fill(title="Plant Manager")
    v.choose("I agree")
    v.click("Ask the agency")
    v.click("Demo: grant it as the agency would")
    v.sees("You can now sign for Example Coatings")
    v.at("Signing authority")
    v.click("Back to what you were signing")
    v.sign(button="Sign and submit them")
    v.page.get_by_role("heading", name="Finished: 5 of 5").wait_for(timeout=120_000)
    v.click("Back to Flint Works")
    is_certified(v)


def test_walk_through(visit):
    v = visit()
    list_the_plant(v)
    describe_the_paint(v)
    v.say_that_is_everything()
    find_the_way_out(v)
    name_it_and_sign(v)
    v.be("engineer")
    v.page.goto("/agencies/michigan/queue/?group=facility")
    v.click("Flint Works")
    v.sees("A synthetic minor source")
    v.sees("PTI 7-26, condition 2", ".claims")
    v.at("Flint Works")


def test_long_work_shows_its_progress_and_survives_a_reload(visit):
    v = visit()
    new_facility(v, "Campus")
    v.click("Upload an equipment list")
    v.page.locator("[name=file]").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": boilers(1_500)})
    v.click("Read the list")
    v.click("Import the equipment")
    v.sees("The import", "h1")
    v.page.reload()
    v.page.get_by_text("Imported a.csv: 1,500 new").wait_for(timeout=120_000)
    v.say_that_is_everything()
    v.turn_to("Equipment")
    v.fill(q="B-149")
    v.page.get_by_label("Sort").select_option("Unit ID")
    v.click("Show")
    v.sees("11 of 1,500 units match")
    v.at("Campus")
    v.turn_to("Print and sign")
    v.click("Excel workbook")
    v.page.get_by_text("It is ready").wait_for(timeout=120_000)
    v.at("The Excel workbook")
    summary = {row[0]: row[1] for row in cells(v.download("Download campus"), "Summary")}
    assert round(summary["NOx"], 1) == round(1_500 / 1020 * 100 * 4.38, 1)
    v.click("Back to Campus")
    v.turn_to("Print and sign")
    v.click("Summary PDF")
    v.page.get_by_text("It is ready").wait_for(timeout=120_000)
    assert "A major source" in pdf_text(v.download("Download campus"))
