"""Typing survives a lost connection, an ended session and a hasty link, and the person sees when it is unsaved."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.test_saving_answers import open_draft


class Step:
    def __init__(self, visitor):
        self.visitor, self.page = visitor, visitor.page
        open_draft(visitor, "B-3: Standby boiler")
        self.url, self.box = self.page.url, self.page.locator("[name=heat_input]")
        self.banner = self.page.get_by_role("alert").filter(has_text="Not saved")
        visitor.fill(heat_input="1 MMBtu/hr")
        visitor.sees("1,000,000 Btu/hr", ".readback")

    def is_saved(self, typed):
        expect(self.page.locator("#saved")).to_contain_text("Saved.")
        expect(self.banner).to_be_hidden()
        assert f'value="{typed}"' in self.page.request.get(self.url).text()


@pytest.fixture
def step(visit):
    return Step(visit())


def test_offline_cannot_be_missed_and_saves_on_reconnecting(step):
    step.page.clock.install()
    step.page.context.set_offline(True)
    step.box.fill("2 MMBtu/hr")
    expect(step.banner).to_contain_text("offline")
    expect(step.page.locator(".readback")).to_have_text("")
    expect(step.page).to_have_title(re.compile("^Not saved"))
    step.visitor.at("How large")
    step.page.set_viewport_size({"width": 375, "height": 600})
    step.page.locator("footer").scroll_into_view_if_needed()
    expect(step.banner).to_be_in_viewport(ratio=1)
    for way_out in ("Continue", "Check and sign"):
        step.visitor.click(way_out)
        expect(step.banner).to_be_focused()
    assert step.page.url == step.url
    step.page.clock.pause_at(step.page.evaluate("Date.now() / 1000 + 1"))  # so that no timer does the saving
    step.page.context.set_offline(False)
    step.is_saved("2 MMBtu/hr")
    step.visitor.sees("2,000,000 Btu/hr", ".readback")


def test_a_server_that_is_down_is_tried_again_unprompted(step):
    step.visitor.expected_statuses.add(502)
    step.page.route("**/live/", lambda route: route.fulfill(status=502), times=2)
    step.box.fill("3 MMBtu/hr")
    expect(step.banner).to_be_visible()
    step.is_saved("3 MMBtu/hr")


def test_leaving_with_unsaved_typing_takes_a_second_step(step):
    step.page.route("**/live/", lambda route: route.abort())
    step.box.fill("4 MMBtu/hr")
    expect(step.banner).to_be_visible()
    with step.page.expect_event("dialog") as asked:
        step.page.evaluate("setTimeout(() => location.reload())")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()
    step.visitor.click("Check and sign")
    step.visitor.click("Leave without saving")
    step.visitor.sees("Check your answers", "h1")


def test_signing_in_again_in_another_tab_lets_it_save(step, visit):
    step.visitor.expected_statuses.add(403)
    step.page.context.clear_cookies(name="sessionid")
    step.box.fill("5 MMBtu/hr")
    expect(step.banner.get_by_role("link", name="Sign in again")).to_be_visible()
    step.visitor.at("How large")
    visit(beside=step.visitor).be("preparer")
    step.page.bring_to_front()
    step.is_saved("5 MMBtu/hr")
    step.page.get_by_role("button", name="Sign out").click()  # the page's other forms have the new token too
    expect(step.page.get_by_role("link", name="Sign in").first).to_be_visible()


@pytest.mark.parametrize("script", [True, False], ids=["script", "none"])
def test_continue_on_an_ended_session_keeps_the_answer(visit, script):
    v, typed = visit(java_script_enabled=script), f"6.{int(script)} MMBtu/hr"
    v.expected_statuses.add(403)
    open_draft(v, "B-3: Standby boiler")
    url = v.page.url
    v.page.context.clear_cookies(name="sessionid")
    v.fill(heat_input=typed)
    v.click("Continue", "main form")
    v.sees("What you typed is kept")
    v.fill(login="preparer@demo.example", password="demo-password")
    v.click("Sign in")
    expect(v.page.locator("[name=heat_input]")).to_have_value(typed)
    v.sees("Saved." if script else "is not saved yet")
    v.click("Continue", "main form")
    v.sees("controls", "h1")
    assert f'value="{typed}"' in v.page.request.get(url).text()


@pytest.mark.parametrize("script", [True, False], ids=["script", "none"])
def test_check_and_sign_at_once_shows_what_was_just_typed(visit, script):
    v = visit(java_script_enabled=script)
    open_draft(v, "B-3: Standby boiler")
    v.page.add_init_script("navigator.sendBeacon = () => true")  # a beacon can lose the race with the next page
    v.page.reload()
    v.fill(heat_input=f"7.{int(script) + 1} MMBtu/hr")
    v.click("Check and sign", ".steps")
    v.sees("Check your answers", "h1")
    v.sees(f"7,{int(script) + 1}00,000 Btu/hr")


def test_a_bare_figure_is_queried_and_answered_with_one_click(step):
    step.box.fill("33500")
    step.visitor.sees("Did you mean 33,500 MBH", ".readback")
    step.box.press("Enter")
    step.visitor.sees("Which unit")
    step.visitor.at("How large")
    step.visitor.click("It is 33,500 MBH")
    step.visitor.sees("33,500,000", "#paper")
    step.visitor.sees("controls", "h1")
