"""A real browser against the real `ptecalc demo`. Set SCREENSHOTS to a folder to keep a picture of each page."""

import os
import re
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.tools import need

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server"]
expect.set_options(timeout=20_000)


class Visitor:
    def __init__(self, context, name):
        self.page, self.name, self.count = context.new_page(), name, 0
        self.expected_statuses = set()  # errors that the test brings about

    def be(self, role):
        self.page.goto("/")
        self.page.locator(".demo-bar").get_by_role("button", name=role).click()
        self.sees(f"Signed in as Demo {role.title()}")

    def click(self, name, within=""):
        scope = self.page.locator(within or "main")
        scope.get_by_role("button", name=name).or_(scope.get_by_role("link", name=name)).first.click()

    def turn_to(self, tab):
        """Go to one of a facility's pages."""
        self.click(tab, ".facility-tabs")
        self.sees(tab, ".facility-tabs [aria-current]")

    def say_that_is_everything(self):
        self.sees("Is that everything?", "h1")
        self.click("Yes, that is everything")
        expect(self.page.locator("#verdict")).to_be_visible()

    def fill(self, **fields):
        for name, value in fields.items():
            self.page.locator(f'main [name="{name}"]').fill(value)

    def choose(self, label):
        self.page.get_by_label(label, exact=True).check()

    def sees(self, text, within="main"):
        expect(self.page.locator(within)).to_contain_text(text)

    def at(self, heading):
        """The page has this heading, no accessibility violation, and fits a phone's width."""
        self.sees(heading, "h1")
        self.page.wait_for_load_state()
        self.count += 1
        own_width = self.page.viewport_size["width"]
        for width in sorted((375, 1280), key=lambda width: width == own_width):
            self.page.set_viewport_size({"width": width, "height": 800})
            assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), (self.page.url, width)
            if folder := os.environ.get("SCREENSHOTS"):
                self.page.screenshot(path=Path(folder, f"{self.name}-{self.count:02}-{width}.png"), full_page=True)
        violations = Axe().run(self.page).response["violations"]
        assert [(found["id"], found["nodes"][0]["html"]) for found in violations] == [], self.page.url

    def sign(self, password="demo-password", button="Sign and submit"):
        expect(self.page.locator("#demo-code")).to_have_text(re.compile(r"\d{6}"), timeout=45_000)
        self.page.get_by_label("I certify this statement").check()
        self.fill(password=password, code=self.page.locator("#demo-code").inner_text())
        self.click(button)

    def enter_remedy(self, remedy, condition):
        self.page.get_by_text("Try one condition at a time").click()
        self.page.locator(remedy).get_by_text("A permit now requires this").click()
        self.page.locator(f"{remedy} [name=condition]").fill(condition)
        self.click("Enter it", remedy)

    def count_clicks(self):
        """A list that gains an entry for each real click from now on, on whichever page."""
        clicks, listen = [], "addEventListener('click', (event) => noteClick(event.target.tagName), true)"
        self.page.expose_function("noteClick", clicks.append)
        self.page.add_init_script(listen)
        self.page.evaluate(listen)
        return clicks

    def download(self, name):
        with self.page.expect_download() as started:
            self.click(name)
        return Path(started.value.path()).read_bytes()


@pytest.fixture(scope="session")
def demo_url(tmp_path_factory, originals):
    need("chromium")
    site = originals.copy("demo", tmp_path_factory.mktemp("browser") / "demo")
    try:
        yield site.start("demo")
    finally:
        site.close()


@pytest.fixture
def visit(demo_url, request):
    """Opens a tab: in a new browser profile, or in the same one as another tab."""
    problems = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=need("chromium"), args=QUIET)

        def open_tab(beside=None, **options):
            context = beside.page.context if beside else browser.new_context(base_url=demo_url, **options)
            visitor = Visitor(context, request.node.name.removeprefix("test_")[:12] + str(len(context.pages)))
            visitor.page.on("pageerror", lambda error: problems.append(str(error)))
            visitor.page.on(
                "request", lambda sent: sent.url.startswith((demo_url, "data:")) or problems.append(sent.url)
            )

            def note(got):
                if got.status >= 400 and got.status not in visitor.expected_statuses:
                    problems.append((got.status, got.url))

            visitor.page.on("response", note)
            return visitor

        yield open_tab
        browser.close()
    assert problems == []
