from tests.documents.test_workbook import cells
from tests.support.lists import DOUBTFUL, PLANT, as_text, as_xlsx
from tests.support.plants import boiler, piece, plant_file
from tests.support.tools import pdf_text


def new_facility(v, name):
    v.be("signer")
    v.click("Sample Corporation")
    v.click("Add a facility")
    v.fill(name=name, street="2 Mill St", city="Flint", state="MI", zip_code="48502")
    v.page.get_by_label("Michigan Department").check()
    v.click("Add facility")


def is_certified(v):
    v.turn_to("Print and sign")
    v.sees("It still says all that we hold for this facility")


def test_upload_to_verdict_to_workbook_to_signatures(visit):
    v = visit()
    new_facility(v, "East Plant")
    v.click("Upload an equipment list")
    v.at("Upload an equipment list")
    content = as_xlsx(List=[PLANT[0], ["B-1", "North boiler", "gas", 70], *PLANT[2:], DOUBTFUL[4]])
    v.page.locator("[name=file]").set_input_files(
        {"name": "plant.xlsx", "mimeType": "application/zip", "buffer": content}
    )
    v.click("Read the list")
    v.sees("2 rows need an answer")
    v.at("Check how we read")
    v.choose("MMBtu/hr")
    v.click("Save the answers")
    v.click("Change or leave out row 7")
    v.page.locator("[name=row-7-skip]").check()
    v.fill(**{"row-7-reason": "It was never installed."})
    v.click("Save the answers")
    v.sees("Ready to import: 4 new and 1 left out")
    v.page.reload()
    v.at("Check how we read")
    v.click("Import the equipment")
    v.say_that_is_everything()
    v.sees("minor source", "#verdict h2")
    v.at("East Plant")
    v.turn_to("Print and sign")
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
    v.sees("A major source", "#verdict h2")
    v.at("Bayside Cannery")
    v.turn_to("Permit limits")
    v.click("See what would make it minor")
    v.sees("hours a year")
    v.at("What would make it a minor source")
    v.enter_remedy("#hours", "Permit 1, condition 4")
    v.sees("A synthetic minor source")
    v.turn_to("What it rests on")
    v.sees("Permit 1, condition 4", ".claims")
    v.at("Bayside Cannery")
    v.turn_to("Equipment")
    v.click("Draft", ".by-unit")
    v.click("Check the answers")
    v.at("Check your answers")
    v.click("Change")
    for step, heading in [("Controls", "controls"), ("Limits", "limit its hours")]:
        v.click(step, ".steps")
        v.at(heading)


def test_questions_are_answered_on_the_spot_and_a_limit_is_shared(visit):
    v = visit()
    new_facility(v, "North Plant")
    v.click("Upload an equipment list")
    units = [piece(f"B-{n}", boiler(15, "residual")) for n in (1, 2)] + [piece("K-1", boiler(5), description="Kiln")]
    content = plant_file(*units, complete=True)
    file = {"name": "plant.json", "mimeType": "application/json", "buffer": content}
    v.page.locator("[name=file]").set_input_files(file)
    v.click("Read the list")
    v.at("Check this plant file")
    v.click("Import the plant file")
    v.sees("2 questions would settle it")
    v.at("North Plant")
    v.page.get_by_label("Or give another reason").fill("It only dries clean sand.")
    v.click("It emits nothing else")
    v.sees("It is minor if sulfur is under 0.72%")
    v.page.get_by_label("Sulfur in the fuel").fill("1")
    v.click("Save the sulfur")
    v.sees("A major source")
    v.turn_to("Permit limits")
    v.at("North Plant")
    v.page.get_by_label("Or every unit").check()
    v.fill(fuel_per_year="1,000,000 gal", permit_condition="Permit 2, condition 1")
    v.click("Add the limit")
    v.sees("A synthetic minor source")
    v.turn_to("Print and sign")
    assert "Permit 2, condition 1" in pdf_text(v.download("Summary PDF"))


def test_a_pasted_table_has_each_question_asked_once(visit):
    v = visit()
    new_facility(v, "South Plant")
    v.click("Upload an equipment list")
    rows = [["Tag", "Description", "Fuel", "Size"], *([f"B-{n}", "Boiler", "Oil", f"{n}0 hp"] for n in range(1, 15))]
    rows += [["H-1", "9 MMBtu/hr heater", "gas", "2 MMBtu/hr"], ["H-2", "Oven", "", ""], ["F-1", "Roof fan", "", ""]]
    v.fill(pasted=as_text([*rows, ["V-1", "Forklift", "LPG", ""]], "\t").decode())
    v.click("Read the list")
    v.sees("We have 5 questions")
    v.at("Check how we read")
    v.click("Save them and import")
    v.page.get_by_role("link", name="South Plant").click()
    v.turn_to("Equipment")
    v.sees("not a stationary source")
    v.turn_to("Answer")
    v.sees("was imported with questions left open")
    v.at("South Plant")
    v.click("Answer them together")
    v.sees("1 row needs an answer")
