"""An engineer makes a token, another program uses it, and the engineer revokes it."""

import json

from tests.support.http import Browser


def test_a_token_is_made_used_and_revoked(visit, demo_url):
    engineer = visit()
    engineer.be("engineer")
    engineer.page.goto("/account/")
    engineer.at("Your account")
    engineer.click("API tokens")
    engineer.at("API tokens")
    engineer.click("Make a token")
    engineer.fill(password="demo-password")
    engineer.page.keyboard.press("Enter")
    engineer.at("Make a token")
    engineer.fill(name="Permit database")
    engineer.click("Make the token")
    engineer.sees("Copy your new token now")
    engineer.at("API tokens")
    secret = engineer.page.locator("#secret").inner_text()

    program = Browser(demo_url, headers={"Authorization": f"Bearer {secret}"})
    assert json.loads(program.get("/api/v1/submissions/MI-000001-R1").text)["state"] == "approved"
    engineer.page.reload()
    engineer.sees("Last used")
    assert secret not in engineer.page.content()
    engineer.click("Revoke")
    engineer.sees("No longer in force")
    engineer.at("API tokens")
    assert program.get("/api/v1/submissions").status == 401
