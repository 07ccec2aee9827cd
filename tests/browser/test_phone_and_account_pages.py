"""What can be read on a phone, and the account pages that no other walk reaches."""

CUE = "desk => [desk.scrollWidth > desk.clientWidth, getComputedStyle(desk, '::before').display !== 'none']"


def test_a_form_that_is_cut_off_says_so(visit):
    v = visit()
    v.be("signer")
    for facility, unit, is_wide in [("Harbor Power House", "B-1", True), ("Lansing Plant", "B-1", False)]:
        v.page.goto("/")
        v.click("Sample Corporation")
        v.click(facility)
        v.turn_to("Equipment")
        v.page.locator(".by-unit tr", has_text=unit).locator("a[href^='/worksheets/']").first.click()
        v.page.locator(".folded-paper > summary").click()
        v.at("boiler")
        for width, is_cut in [(375, is_wide), (500, True), (1280, False)]:
            v.page.set_viewport_size({"width": width, "height": 800})
            assert v.page.locator(".desk").evaluate(CUE) == [is_cut, is_cut], (facility, width)


def test_account_pages(visit):
    v = visit()
    v.page.goto("/accounts/login/")
    v.click("Sign in")
    v.sees("Enter the email address", ".error-summary")
    v.at("Sign in")
    v.click("I have forgotten my password")
    v.at("Reset your password")
    v.be("signer")
    v.page.goto("/accounts/reauthenticate/")
    v.click("Get a code by email instead")
    v.at("Confirm that it is you")
    v.click("Send the code")
    v.at("Check your email")
    v.fill(code=v.page.locator("#demo-code").inner_text())
    v.click("Confirm")
    for link, heading in [
        ("Email address", "Change your email address"),
        ("Password", "Change your password"),
        ("Authenticator app", "Authenticator app"),
    ]:
        v.click("Account", "header")
        v.click(link)
        v.at(heading)
    v.click("Remove the app")
    v.at("Remove your authenticator app?")


def test_tables_of_totals_fit_a_phone_with_their_thresholds(visit):
    v = visit(viewport={"width": 375, "height": 800})
    v.be("preparer")
    v.click("Lakeshore Dairy")
    v.turn_to("What it rests on")
    assert v.page.get_by_role("region", name="Other cases").evaluate("box => box.scrollWidth <= box.clientWidth")
