"""Every step of every wizard, on the server; and what a first visit to one downloads."""

import shutil
from decimal import Decimal

from django.urls import reverse
from playwright.sync_api import sync_playwright

from tests.benchmarks.measuring import milliseconds, ok, page_client, percentile_95, report, this_site
from tests.world import World
from worksheets.services import drafts, factors
from worksheets.web.step_form import field_name


def timed(call, *arguments):
    return milliseconds(lambda: ok(call(*arguments)))


def run():
    world = World()
    san_diego, chattanooga = world.add_facility("san-diego"), world.add_facility("chattanooga")
    units = [
        world.unit(),
        world.unit(kind="space-heater", heat_input=150_000, count=12),
        world.unit(san_diego, 150_000_000, fuel="residual-oil"),
        world.unit(san_diego, 255_000),
        world.unit(chattanooga),
        world.unit(heat_input=None, kind="emergency-generator", fuel="diesel", power=Decimal(300)),
        world.unit(fuel="wet-wood"),
    ]
    client, addresses = page_client(world.preparer), []
    for unit in units:
        worksheet = world.draft(unit)
        world.answer(worksheet, **worksheet.form.estimate(unit.on(unit.fuel), factors.tables_in_force()))
        live, shown, saved = [], [], []
        for step in drafts.fill(worksheet).steps:
            addresses.append(url := reverse("step", args=[worksheet.pk, step.slug]))
            sent = {field_name(q.key): worksheet.answers.get(q.key, "") for q in step.questions} | {
                "tab": "bench",
                "version": 999,
            }
            for keystroke in range(61):
                sent["keystroke"] = len(live) + keystroke
                times = [timed(client.post, f"{url}live/", sent), timed(client.get, url), timed(client.post, url, sent)]
                for kept, time in zip((live, shown, saved), times, strict=True):
                    kept += [time] * bool(keystroke)
        name = f"{worksheet.form_id}, {unit.fuel}"
        report(f"{name}: live", percentile_95(live), "ms", at_most=30)
        report(f"{name}: step", max(percentile_95(shown), percentile_95(saved)), "ms", at_most=60)
    first_visit(client.cookies["sessionid"].value, addresses)


def first_visit(session, addresses):
    if not shutil.which("chromium"):
        return print("  Chromium is not installed, so the size of a first visit was not measured.")
    site, sizes = this_site(), []
    try:
        url = site.start("serve")
        with sync_playwright() as playwright:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
            )
            for address in addresses:
                page, requests = browser.new_context().new_page(), []
                page.context.add_cookies([{"name": "sessionid", "value": session, "url": url}])
                page.on("requestfinished", lambda request, seen=requests: seen.append(request))
                page.goto(url + address, wait_until="networkidle")
                assert page.locator("#paper").count()
                sizes.append(sum(r.sizes()["responseBodySize"] + r.sizes()["responseHeadersSize"] for r in requests))
                page.context.close()
    finally:
        site.close()
    report("First visit to the heaviest step, with an empty cache", max(sizes) / 1000, "KB", at_most=150)
