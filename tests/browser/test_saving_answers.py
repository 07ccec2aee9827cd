from playwright.sync_api import expect


def open_draft(visitor, name, facility="Lansing Plant"):
    visitor.be("preparer")
    visitor.click("Sample Corporation", ".panel")
    visitor.click(facility)
    visitor.turn_to("Equipment")
    visitor.page.locator(".by-unit tr", has_text=name.partition(": ")[2]).get_by_role("link", name="Draft").click()
    visitor.click("Check the answers")
    visitor.click("Change")
    visitor.sees("How large")
    visitor.page.goto(visitor.page.url.removesuffix("?change"))  # so that Continue takes every step in turn


def test_leaving_back_another_device_and_two_tabs(visit):
    first = visit()
    open_draft(first, "B-3: Standby boiler")
    url, box = first.page.url, first.page.locator("[name=heat_input]")
    first.fill(heat_input="9 MMBtu/hr")
    first.page.goto("/factors/")  # at once, before the delay has sent it
    phone = visit()
    phone.be("preparer")
    phone.page.goto(url)
    expect(phone.page.locator("[name=heat_input]")).to_have_value("9 MMBtu/hr")

    first.page.go_back()
    expect(box).to_have_value("9 MMBtu/hr")
    second = visit(beside=first)
    second.page.goto(url)
    second.fill(heat_input="10 MMBtu/hr")
    second.sees("Saved.")
    first.fill(heat_input="11 MMBtu/hr")
    first.click("Continue")
    first.sees("changed to “10 MMBtu/hr”")
    expect(box).to_have_value("11 MMBtu/hr")
    first.click("Continue", "main form")
    first.sees("controls", "h1")
    first.page.goto(url)
    expect(box).to_have_value("11 MMBtu/hr")


def test_the_wizard_works_without_javascript(visit):
    v = visit(java_script_enabled=False)
    open_draft(v, "B-2: Office boiler", "Harbor Power House")
    v.fill(heat_input="204 MBH")
    v.page.locator("[value=stay]").click()
    v.sees("164.69", "#paper")  # 204,000 / 1,020 × 8,760 / 1,000,000 × 94
    for heading in ("How much fuel", "factors of your own", "Check your answers"):
        v.click("Continue")
        v.sees(heading, "h1")
