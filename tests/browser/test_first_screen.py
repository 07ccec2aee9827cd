"""A finished worksheet has its answer and its download in the first screen, on a laptop and on a small phone."""

from playwright.sync_api import expect

SCREENS = [{"width": 375, "height": 667}, {"width": 1280, "height": 800}]


def has_it_all_in_view(v, heading):
    v.sees(heading, "h1")
    for screen in SCREENS:
        v.page.set_viewport_size(screen)
        v.page.evaluate("scrollTo({top: 0, behavior: 'instant'})")
        expect(v.page.locator(".in-a-sentence")).to_be_in_viewport(ratio=1)
        expect(v.page.locator("#outcome .btn", has_text="Download")).to_be_in_viewport(ratio=1)
    expect(v.page.locator("main .btn-primary")).to_have_count(1)
    v.at(heading)


def test_a_guest_is_asked_for_the_names_without_an_error(visit):
    v = visit()
    v.page.goto("/")
    v.click("Natural gas fired small boiler")
    v.fill(heat_input="70 MMBtu/hr")
    v.click("Skip to the end")
    has_it_all_in_view(v, "Check your answers")
    v.click("Download the PDF to sign")
    v.at("Print it")
    expect(v.page.locator(".error-summary")).to_have_count(0)


def test_a_preparer_and_a_signer(visit):
    v = visit()
    for role in ("preparer", "signer"):
        v.be(role)
        v.click("Sample Corporation", ".panel")
        v.click("Metal Finishing Shop")
        v.turn_to("Equipment")
        v.page.locator(".by-unit tr", has_text="EG-1").get_by_role("link", name="Draft").click()
        has_it_all_in_view(v, "Standby generator")
        v.click("Check the answers")
        has_it_all_in_view(v, "Check your answers")
    v.page.goto("/worksheets/1/")
    has_it_all_in_view(v, "Approved")
