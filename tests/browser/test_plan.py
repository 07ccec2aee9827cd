"""From a major source to a plan, a request on paper, and the permit that grants it."""

import os
from pathlib import Path

from tests.support.plants import boiler, booth, collector, piece, plant_file
from tests.support.tools import pdf_text


def test_a_visitor_asks_for_a_plan_and_enters_the_permit(visit):
    content = plant_file(
        piece("DC-1", collector(), description="Grinding dust collector"),
        piece("PB-1", booth(), description="Primer booth"),
        piece("B-1", boiler(6)),
        complete=True,
    )
    v = visit()
    v.page.goto("/")
    v.click("Check my whole plant")
    v.fill(zip_code="48933")
    v.click("Continue")
    v.page.get_by_text("I already have a list").click()
    file = {"name": "plant.json", "mimeType": "application/json", "buffer": content}
    v.page.locator("[name=file]").set_input_files(file)
    v.click("Read the list")
    v.page.wait_for_url("**/lists/**")
    v.click("Import the plant file")
    v.click("See what would make it minor")
    v.sees("DC-1: A permit that requires its dust collector", "#plan")
    v.sees("Today: 2,500 gallons", "#plan")
    v.at("What would make it a minor source")

    v.fill(**{"amount-1": "10,500"})
    v.click("Update the totals")
    v.sees("it would still be a major source, for xylenes", "#totals")
    v.fill(**{"amount-1": "5,000"})
    v.click("Ask for these conditions")
    v.sees("If the 2 proposed conditions are granted, it would be a synthetic minor source", "#verdict")
    v.at("Your facility")
    facility = v.page.url
    pdf = v.page.request.get(f"{facility}summary.pdf").body()
    if folder := os.environ.get("SCREENSHOTS"):
        Path(folder, "plan.pdf").write_bytes(pdf)
    assert "shall use no more than 5,000 gallons" in pdf_text(pdf)

    v.page.goto(f"{facility}limits/")
    v.at("Your facility")
    v.click("the permit has come")
    v.fill(permit="PTI 7-26", **{"number-0": "3.1"})
    v.click("Enter the permit's conditions")
    v.sees("PB-1: enter this condition's number")
    v.at("The permit has come")
    v.fill(**{"number-1": "2.1"})
    v.click("Enter the permit's conditions")
    v.sees("A synthetic minor source", "#verdict")
