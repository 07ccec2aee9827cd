"""A real browser, the real `ptecalc serve` and a real provider."""

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.conftest import QUIET, Visitor
from tests.support.oidc import running
from tests.support.processes import free_port, production
from tests.support.tools import need
from tests.support.world import PASSWORD, code

ENGINEER = """
from tests.support.world import person
from worksheets.models import AgencyStaff
AgencyStaff.objects.create(user=person("engineer"), agency_id="michigan")
"""


@pytest.fixture
def agency(new_site):
    """The site, its address, its provider's settings, and that provider."""
    site, port = new_site(copy_of="prepared"), free_port()
    site.run("create_admin", "ann@agency.example", "--agency", "michigan", "--name", "Ann Lee")
    site.python(ENGINEER)
    with running("michigan") as office:
        provider = office.register(url := f"http://127.0.0.1:{port}")
        variables = {
            "PTECALC_OIDC_MICHIGAN_ISSUER": provider.issuer,
            "PTECALC_OIDC_MICHIGAN_CLIENT_ID": provider.client_id,
            "PTECALC_OIDC_MICHIGAN_CLIENT_SECRET": provider.client_secret,
        }
        site.start("serve", port, **production(free_port(), PTECALC_SITE_URL=url, PTECALC_WORKERS="1", **variables))
        yield site, url, provider, office


@pytest.fixture
def arrive(agency):
    _, url, _, office = agency
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=need("chromium"), args=QUIET)

        def at_the_queue(name):
            context = browser.new_context(base_url=url)
            # The provider's page asks another site for its style sheet.
            context.route(lambda to: not to.startswith((url, office.issuer)), lambda route: route.abort())
            visitor = Visitor(context, f"sign-on-{name}")
            visitor.page.goto("/agencies/michigan/queue/")
            return visitor

        yield at_the_queue
        browser.close()


def through_the_provider(visitor, subject):
    visitor.click("Sign in through")
    visitor.page.get_by_placeholder("sub").fill(subject)
    visitor.page.get_by_role("button", name="Authorize").click()


def test_an_agency_signs_in_and_requires_an_authenticator(agency, arrive):
    site, _, provider, office = agency
    office.knows("ann", email="ann@agency.example", email_verified=True)
    office.knows("bob", email="bob@agency.example", email_verified=True, name="Bob Ray")

    bob = arrive("bob")
    bob.at("Sign in")
    through_the_provider(bob, "bob")
    bob.at("You were not signed in")

    ann = arrive("ann")
    through_the_provider(ann, "ann")
    ann.click("Engineers")
    ann.fill(email="bob@agency.example")
    ann.click("Send the invitation")
    ann.sees("We have emailed an invitation")
    bob.click("Go to the sign-in page")
    through_the_provider(bob, "bob")
    bob.sees("Signed in as Bob Ray")
    bob.page.goto("/accounts/password/set/")
    bob.at("does not open this page")

    engineer = arrive("engineer")
    engineer.fill(login="engineer@example.com", password=PASSWORD)
    engineer.page.get_by_role("button", name="Sign in", exact=True).click()
    engineer.page.wait_for_url("**/michigan/queue/")
    ann.click("Settings")
    ann.page.get_by_label("Require an authenticator app").check()
    ann.click("Save")
    ann.sees("Saved.")
    ann.at("Contact details")
    ann.click("Engineers")
    ann.at("Engineers")

    engineer.page.reload()
    engineer.at("You need an authenticator app")
    engineer.click("Set up an app")
    engineer.fill(password=PASSWORD)
    engineer.page.keyboard.press("Enter")
    engineer.fill(code=code(engineer.page.locator("#authenticator_secret").input_value()))
    engineer.click("Finish setting up")
    engineer.at("ecovery codes")
    engineer.click("Queue", within="header")
    engineer.page.wait_for_url("**/michigan/queue/")

    late = arrive("late")
    office.stop()
    late.click("Sign in through")
    late.at("sign-in is not answering")
    log = site.log.read_text()
    assert "The provider of michigan failed" in log
    assert provider.client_secret not in log
    assert office.forms["/oauth2/token"]["code"] not in log
