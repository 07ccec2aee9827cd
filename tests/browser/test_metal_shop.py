from playwright.sync_api import expect

from tests.support.tools import pdf_text

TABLE = """Chemical name\tCAS number\t% by weight
Xylene (mixed isomers)\t1330-20-7\t10 - 20
Methyl ethyl ketone\t78-93-3\t5-10%
Resin blend\tTrade secret\t30-40"""


def test_from_an_empty_booth_to_a_usage_limit_and_a_signed_record(visit):
    v = visit()
    v.be("signer")
    v.click("Sample Corporation")
    v.click("Metal Finishing Shop")
    v.sees("1 question would settle it")
    v.at("Metal Finishing Shop")
    v.click("Enter the emissions of PB-1")
    v.at("Paint booth")
    v.click("Start this worksheet")
    v.at("What is used here?")
    v.page.get_by_text("If it is used instead of another product").click()
    red = {
        "name": "Red enamel",
        "rate": "2 gal/hr",
        "step": "Top coat",
        "voc": "50%",
        "density": "9 lb/gal",
        "solids": "45%",
    }
    v.page.get_by_text("Paste its ingredients from the data sheet").click()
    v.fill(**{f"materials-1-{key}": text for key, text in {**red, "pasted": TABLE}.items()})
    v.click("Read the table")
    v.sees("A hazardous air pollutant: xylenes")
    v.sees("no longer a HAP")
    v.sees("We do not know “Resin blend”")
    v.at("Red enamel")
    v.page.locator("[name=materials-1-ingredients-3-category]").select_option("none")
    v.click("Add another product")
    v.at("Add a product")
    wash = {"name": "Gun wash", "rate": "0.25 gal/hr", "voc": "7.2 lb/gal", "solids": "0%"}
    v.fill(**{f"materials-2-{key}": text for key, text in wash.items()})
    v.fill(**{"materials-2-ingredients-1-cas": "108-88-4", "materials-2-ingredients-1-content": "3 lb/gal"})
    v.sees("108-88-4 is not a valid CAS number")
    v.fill(**{"materials-2-ingredients-1-cas": "108-88-3"})
    v.sees("A hazardous air pollutant: toluene")
    v.click("Continue")
    v.click("HVLP spray")
    expect(v.page.locator("[name=transfer_efficiency]")).to_have_value("65")
    for heading in ("How are the products applied?", "Does it have controls?", "limit its hours or use"):
        v.at(heading)
        v.click("Continue")
    v.sees("15.77 tons from Red enamel")  # 2 gal/hr × 9 lb/gal × 20% × 4.38
    v.at("Check your answers")

    v.page.get_by_role("link", name="Metal Finishing Shop").click()
    v.sees("Xylenes, a HAP: 15.77", "#verdict")
    v.turn_to("Permit limits")
    v.click("See what would make it minor")
    v.sees("At most 9,999 gallons a year")  # just under 9 tons, at 1.8 lb/gal
    v.at("What would make it a minor source")
    v.enter_remedy("#use-gallons", "PTI 7-26, condition 2")
    v.sees("A synthetic minor source")
    v.at("Metal Finishing Shop")

    v.turn_to("Equipment")
    v.click("PB-1", ".by-unit")
    v.click("Coating worksheet")
    v.click("Continue to sign")
    v.sign()
    v.sees("Submitted")
    text = pdf_text(v.download("PDF"))
    assert all(words in text for words in ("COATING WORKSHEET", "9,999 gal", "1330-20-7", "Demo Signer"))

    v.page.get_by_role("link", name="Sample Corporation").first.click()
    v.click("Paints and solvents")
    v.at("Paints and solvents")
    v.click("Red enamel")
    v.fill(**{"ingredients-4-name": "Lead chromate", "ingredients-4-content": "2%"})
    v.sees("chromium compounds and lead compounds")
    v.at("Red enamel")
    v.click("Save the product")
    v.sees("Signed records stay as they are")
