"""An administrator publishes a new version of a factor table."""

import pytest


@pytest.fixture
def demo_url(new_site):
    """A demo of its own, because a new version would change the figures of every other test on the shared one."""
    return new_site(copy_of="demo").start("demo")


def test_publishing_a_factor_table(visit):
    v = visit()
    v.be("administrator")
    v.at("Your work")
    v.click("Factors", "header")
    v.fill(q="formaldehyde")
    v.click("Search")
    v.sees("rows for")
    v.at("Factor tables")
    v.click("Michigan space heaters")
    v.at("Michigan space heaters")
    v.click("Make a new version")
    v.page.get_by_label("CO: factor").fill("40")
    v.at("Draft version 2")
    v.click("Save, and see")
    v.sees("CO +100.0%")
    v.at("would change")
    v.fill(reason="Follows AP-42 for residential furnaces.")
    v.click("Publish version 2")
    v.click("Compare with version 1")
    v.at("Version 1 beside version 2")
    v.be("preparer")
    v.click("SH-2: Office heaters")
    v.sees("The factors have changed")
    v.at("space heaters")
