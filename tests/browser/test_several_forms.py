"""Sending one form keeps what was typed in the page's others."""

from playwright.sync_api import expect

NOT_SAVED = "What you entered here is not saved yet."


def test_typing_outlasts_another_form_until_it_is_saved_or_someone_else_signs_in(visit):
    v = visit()
    v.be("admin")
    v.page.goto("/agencies/michigan/people/")
    email = v.page.locator("main [name=email]")
    email.fill("new@example.com")
    with v.page.expect_navigation():
        v.click("Save")
    expect(email).to_have_value("new@example.com")
    v.sees(NOT_SAVED)
    v.at("Engineers")
    v.click("Send the invitation")
    v.sees("new@example.com", "main .rows")
    expect(email).to_have_value("")

    email.fill("not an address")
    v.click("Send the invitation")
    v.sees("There is a problem")
    with v.page.expect_navigation():
        v.click("Save")
    expect(email).to_have_value("not an address")
    v.page.locator(".demo-bar").get_by_role("button", name="engineer").click()
    v.sees("Signed in as Demo Engineer")
    v.page.wait_for_load_state()
    assert v.page.evaluate("sessionStorage.getItem('typing')") is None

    v.page.goto("/agencies/michigan/queue/")
    v.page.locator("main a[href^='/review/']").first.click()
    v.choose("Approve")
    v.fill(permit_number="77-1", text="Check the burners.")
    v.page.locator("[name=permit_number]").press("Enter")
    v.sees("Nothing is saved yet")
    expect(v.page.locator("[name=text]")).to_have_value("Check the burners.")
    v.at("")
    v.click("Add the comment")
    v.sees("Check the burners.", "#comments .comment")
    v.fill(text="A second.")
    v.click("Delete")
    expect(v.page.locator("#comments .comment")).to_have_count(0)
    expect(v.page.locator("[name=text]")).to_have_value("A second.")
    expect(v.page.locator("[name=permit_number]")).to_have_value("77-1")
