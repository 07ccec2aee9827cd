"""A visitor whose plant has more overlapping limits than can be solved exactly."""

import random

from tests.support.plants import boiler, piece, plant_file, shared


def test_a_tangle_of_limits_gets_an_upper_bound_and_the_what_if_says_what_it_could_not_try(visit):
    chance, ids = random.Random(19), [f"B-{n}" for n in range(100)]
    limits = [shared(chance.sample(ids, 10), hours_per_year=9_000 + n) for n in range(300)]
    units = [piece(each, boiler(5 + n)) for n, each in enumerate(ids)]
    content = plant_file(*units, shared_limits=limits, complete=True)
    v = visit()
    v.page.goto("/")
    v.click("Help", "header")
    v.click("upload your equipment list")
    v.fill(zip_code="48933")
    file = {"name": "plant.json", "mimeType": "application/json", "buffer": content}
    v.page.locator("[name=file]").set_input_files(file)
    v.click("Read the list")
    v.page.wait_for_url("**/lists/**")
    v.page.locator("main").get_by_role("button", name="import").click()
    v.sees("The totals are upper bounds")
    v.at("Your facility")
    v.turn_to("Permit limits")
    v.page.locator("main a[href*='what-if']").first.click()
    v.sees("could not try")
    v.at("")
