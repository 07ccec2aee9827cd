from playwright.sync_api import expect

from tests.support.data_sheets import ENAMEL, as_pdf


def choose_file(visitor, content):
    visitor.page.locator("[name=file]").set_input_files(
        {"name": "enamel.pdf", "mimeType": "application/pdf", "buffer": content}
    )
    visitor.click("Read the data sheet")


def test_a_guest_fills_in_a_paint_from_its_data_sheet(visit):
    v = visit()
    v.page.goto("/")
    v.page.locator("main button[value=coating]").click()
    v.at("What is used here?")
    v.fill(**{"materials-1-rate": "2 gal/hr", "materials-1-name": "Our red"})
    v.click("Upload its safety data sheet (PDF)")
    choose_file(v, as_pdf(""))
    v.sees("This PDF is a scan")
    v.at("Upload its safety data sheet")
    choose_file(v, as_pdf(ENAMEL.replace("VOC actual:\t420 g/L\n", "")))
    v.at("Check what we found")
    expect(v.page.get_by_label("Use this: VOC content")).not_to_be_checked()
    v.fill(**{"sheet-1-content": "60", "sheet-2-content": "50"})
    v.click("Confirm these values")
    v.sees("A hazardous air pollutant: xylenes")
    v.at("Our red")
    expect(v.page.locator("[name=materials-1-rate]")).to_have_value("2 gal/hr")
    v.click("Take these figures as upper bounds")
    expect(v.page.locator("[name=materials-1-ingredients-1-content]")).to_have_value("<60%")
