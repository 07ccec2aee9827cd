from tests.documents.test_workbook import cells
from tests.lists import DOUBTFUL, PLANT, as_xlsx
from tests.tools import pdf_text


def test_upload_to_verdict_to_workbook_to_signatures(visit):
    v = visit()
    v.be("signer")
    v.click("Sample Corporation")
    v.click("Add a facility")
    v.fill(name="East Plant", street="2 Mill St", city="Flint", state="MI", zip_code="48502")
    v.page.get_by_label("Michigan Department").check()
    v.click("Add facility")
    v.click("Upload an equipment list")
    v.at("Upload an equipment list")
    content = as_xlsx(List=[PLANT[0], ["B-1", "North boiler", "gas", 70], *PLANT[2:], DOUBTFUL[4]])
    v.page.locator("[name=file]").set_input_files(
        {"name": "plant.xlsx", "mimeType": "application/zip", "buffer": content}
    )
    v.click("Read the list")
    v.sees("2 rows need an answer")
    v.at("Check how we read")
    v.fill(**{"row-2-capacity": "70 MMBtu/hr"})
    v.page.locator("[name=row-7-skip]").check()
    v.click("Save the answers")
    v.sees("Ready to import: 5 new")
    v.page.reload()
    v.at("Check how we read")
    v.click("Import the equipment")
    v.sees("screens as a minor source")
    v.at("East Plant")
    summary = {row[0]: row[1] for row in cells(v.download("Excel workbook"), "Summary")}
    assert (summary["Verdict"], round(summary["NOx"], 2), round(summary["CO"], 2)) == ("minor", 39.46, 31.18)
    assert "39.46" in pdf_text(v.download("Summary PDF"))
    v.click("Review and sign them")
    v.at("Review and sign")
    v.sign()
    v.sees("of 5 signed")
    v.page.reload()
    v.at("Finished: 5 of 5 signed")


def test_the_way_out_for_the_demos_major_source(visit):
    v = visit()
    v.be("preparer")
    v.click("Example Foods")
    v.click("Bayside Cannery")
    v.sees("screens as a major source")
    v.at("Bayside Cannery")
    v.click("See what would make it minor")
    v.sees("hours a year")
    v.at("What would make it a minor source")
    v.page.get_by_text("A permit now sets this limit").click()
    v.fill(condition="Permit 1, condition 4")
    v.click("Enter the limit")
    v.sees("screens as a minor source")
    v.click("Draft", ".by-unit")
    v.click("Continue")
    v.at("Check your answers")
    for step, heading in [("Controls", "controls"), ("Limits", "limit its hours")]:
        v.click(step, ".steps")
        v.at(heading)
