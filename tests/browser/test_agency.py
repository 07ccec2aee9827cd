"""A ten-worksheet plant, from its list to its approval, and an administrator's own figures."""

from tests.browser.test_facility import new_facility
from tests.support.tools import pdf_text

# Ten boilers of 45 MMBtu/hr: 10 × 45 / 1,020 × 100 lb × 8,760 hr / 2,000 = 193.24 tons of NOx.
LIST = "Unit\tDescription\tFuel\tCapacity\n" + "".join(f"B-{n}\tBoiler\tgas\t45 MMBtu/hr\n" for n in range(1, 11))


def test_a_ten_worksheet_plant_is_approved_in_few_clicks(visit):
    v = visit()
    new_facility(v, "Ten Boilers")
    v.click("Upload an equipment list")
    v.fill(pasted=LIST)
    v.click("Read the list")
    v.click("Import the equipment")
    v.click("Review and sign them")
    v.sign(button="Sign and submit them")
    v.page.get_by_role("heading", name="Finished: 10 of 10").wait_for(timeout=120_000)
    v.click("certify the facility's summary")
    v.at("Certify the summary")
    v.sign()
    v.sees("It says all that this page does")
    v.at("Ten Boilers")

    v.be("engineer")
    v.page.goto("/agencies/michigan/queue/?group=facility")
    v.sees("11 records")
    v.at("Queue")
    clicks = v.count_clicks()
    v.click("Ten Boilers")
    v.sees("193.24", "#verdict")
    v.sees("is up to date")
    v.at("Ten Boilers")
    v.page.get_by_label("Permit number").click()
    v.page.keyboard.type("MI-ROP-1O")
    v.click("Decide those that are checked")
    v.sees("of 11 approved", "h1")
    v.page.reload()
    v.page.get_by_role("heading", name="Finished: 11 of 11 approved").wait_for(timeout=120_000)
    assert len(clicks) == 3
    v.at("Finished")

    v.click("MI-F")
    v.at("The whole facility")
    v.click("Correct the approval")
    v.fill(permit_number="MI-ROP-10", reason="A letter was typed for a zero.")
    v.at("Correct the approval")
    v.click("Seal the corrected copy")
    v.sees("The permit number is MI-ROP-10")
    assert "193.24" in pdf_text(v.download("Download the corrected PDF"))
    v.at("The whole facility")


def test_a_flagged_summary_is_opened_and_an_administrator_previews_a_threshold(visit):
    v = visit()
    v.be("administrator")
    v.page.goto("/agencies/michigan/queue/")
    v.click("Lakeshore Dairy")
    v.sees("A synthetic minor source", "#verdict")
    v.sees("Open it first")
    v.at("Lakeshore Dairy")
    v.click("MI-F", ".to-decide")
    v.sees("PTI 77-21, condition 2", ".notice.warning")
    v.at("The whole facility")
    v.page.goto("/agencies/michigan/figures/")
    v.fill(**{"lower-0": "40", "lower_source": "An example rule"})
    v.click("See what they would change")
    v.sees("From “A synthetic minor source” to “A major source”")
    v.at("Thresholds, hours and factors")
