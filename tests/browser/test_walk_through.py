"""docs/walk-through.md, followed as it is written, and a long list with the pages that show progress."""

import re

from playwright.sync_api import expect

from tests.browser.test_facility import new_facility
from tests.documents.test_workbook import cells
from tests.support.processes import ROOT
from tests.support.tools import pdf_text
from tests.uploads.test_long_import import boilers

GUIDE = (ROOT / "docs" / "walk-through.md").read_text()


def test_walk_through(visit):
    v = visit()
    new_facility(v, "Flint Works")
    v.click("Upload an equipment list")
    v.fill(pasted=re.search(r"```csv\n(.*?)```", GUIDE, re.DOTALL)[1])
    v.click("Read the list")
    v.at("Check how we read")
    v.click("Save them and import")
    v.sees("1 question would settle it")
    v.at("Flint Works")
    v.click("PB-1", ".asks")
    v.at("What is used here?")
    values = re.findall(r"^\| [^|]+ \| (.+) \|$", GUIDE, re.MULTILINE)[1:]
    keys = ("name", "rate", "voc", "density", "solids", "ingredients-1-cas", "ingredients-1-content")
    v.fill(**{f"materials-1-{key}": value for key, value in zip(keys, values, strict=True)})
    v.sees("A hazardous air pollutant: xylenes")
    v.click("Continue")
    v.click("HVLP spray")
    expect(v.page.locator("[name=transfer_efficiency]")).to_have_value("65")
    for heading in ("How are the products applied?", "Does it have controls?", "limit its hours or use"):
        v.sees(heading, "h1")
        v.click("Continue")
    v.sees("Check your answers", "h1")
    v.page.get_by_role("link", name="Flint Works").click()
    v.sees("Largest single HAP (xylenes): 15.77")
    v.click("See what would make it minor")
    v.sees("At most 9,999 gallons a year")
    v.enter_remedy("#use-gallons", "PTI 7-26, condition 2")
    v.sees("without them, the largest single HAP (xylenes) would be 15.77")
    v.at("Flint Works")
    v.click("Review and sign them")
    v.sign(button="Sign and submit them")
    v.sees("Finished: 5 of 5")
    v.click("Back to Flint Works")
    v.sees("It says all that this page does")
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
    v.fill(q="B-149")
    v.page.get_by_label("Sort").select_option("Unit ID")
    v.click("Show")
    v.sees("11 of 1,500 units match")
    v.at("Campus")
    v.click("Excel workbook")
    v.page.get_by_text("It is ready").wait_for(timeout=120_000)
    v.at("The Excel workbook")
    summary = {row[0]: row[1] for row in cells(v.download("Download campus"), "Summary")}
    assert round(summary["NOx"], 1) == round(1_500 / 1020 * 100 * 4.38, 1)
    v.click("Back to Campus")
    v.click("Summary PDF")
    v.page.get_by_text("It is ready").wait_for(timeout=120_000)
    assert "A major source" in pdf_text(v.download("Download campus"))
