"""The other forms' wizards, and the administrators' pages."""


def start(v, facility, unit_id, kind, fuel, **fields):
    v.page.goto("/")
    v.click("Sample Corporation")
    v.click(facility)
    v.turn_to("Equipment")
    v.click("Add equipment")
    v.choose(kind)
    v.page.get_by_label("Fuel", exact=True).select_option(fuel)
    v.fill(unit_id=unit_id, name="Added unit", **fields)
    v.click("Add equipment")
    v.click("Start this worksheet")


def test_heaters_b01_and_e110(visit):
    v = visit()
    v.be("preparer")
    start(v, "Lansing Plant", "SH-9", "Space heater", "natural-gas")
    v.fill(heaters="12 at 150,000\n175 MBH")
    v.sees("1,975,000", "#paper")
    v.at("space heaters")

    start(v, "Harbor Power House", "B-9", "Boiler", "residual-oil", heat_input="150 MMBtu/hr")
    v.click("Continue")
    v.fill(annual_fuel="2,000,000 gal")
    v.sees("134,000.00", "#paper")
    v.at("How much fuel")
    v.click("Continue")
    v.page.locator("summary", has_text="NOx:").click()
    v.fill(**{"site_factors-NOx-value": "52", "site_factors-NOx-basis": "Source test"})
    v.sees("104,000.00", "#paper")
    v.at("factors of your own")
    v.click("Continue")
    v.at("Check your answers")
    v.click("Send to the signer")
    v.at("Ready to sign")

    start(v, "River Mill", "B-9", "Boiler", "natural-gas", heat_input="51 MMBtu/hr")
    v.fill(excess_air_percent="20")
    v.click("Continue")
    v.at("What does it burn")
    v.click("Continue")
    v.fill(max_fuel_rate="50,000")
    v.click("Continue")
    v.fill(**{"factors-NOx": "100"})
    v.sees("73.27", "#paper")
    v.at("emission factors")


def test_people_and_account_pages(visit):
    v = visit()
    v.be("signer")
    v.click("Sample Corporation")
    v.click("People")
    v.fill(email="consultant@example.com")
    v.page.get_by_label("Preparer:").check()
    v.click("Send the invitation")
    v.sees("Invited")
    v.at("People")
    v.click("Emails sent", "header")
    v.sees("You are invited to join Sample Corporation")
    v.at("Emails sent")
    v.be("administrator")
    for address, heading in [
        ("/agencies/michigan/people/", "Engineers"),
        ("/agencies/michigan/settings/", "Contact details"),
        ("/account/", "Your account"),
    ]:
        v.page.goto(address)
        v.at(heading)
    v.click("Sign out", "header")
    v.click("Sign in", "header")
    v.at("Sign in")
