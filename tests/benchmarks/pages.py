"""Every step of every wizard, on the server; and what a first visit to one downloads."""

import itertools
import shutil
from decimal import Decimal
from time import process_time
from urllib.parse import urlencode

from django.urls import reverse
from playwright.sync_api import sync_playwright

from tests.benchmarks.measuring import medians, milliseconds, ok, page_client, percentile_95, report, this_site
from tests.support.world import World
from worksheets.catalog.questions import Amount, Capacities
from worksheets.services.core import factor_tables
from worksheets.services.drafts import filling, process_worksheets
from worksheets.web.drafts.step_form import field_name

INGREDIENTS = {
    "Xylene": "1330-20-7",
    "Toluene": "108-88-3",
    "Ethylbenzene": "100-41-4",
    "Methyl isobutyl ketone": "108-10-1",
    "Methanol": "67-56-1",
    "Acetone": "67-64-1",
    "Naphthalene": "91-20-3",
}


def timed(call, *arguments):
    return milliseconds(lambda: ok(call(*arguments)))


def booth(world):
    """Ten products in three steps of the job, each with four ingredients."""
    unit = world.unit(heat_input=None, kind="paint-booth", fuel="", name="Paint booth")
    worksheet = process_worksheets.start_process_worksheet(world.preparer, unit, "coating")
    answers, names = {"transfer_efficiency": "60"}, list(INGREDIENTS)
    for number in range(1, 11):
        own = {"name": f"Paint {number}", "rate": f"{1 + number / 10} gal/hr", "step": f"Coat {number % 3}"}
        own |= {"voc": f"{35 + number}%", "density": f"9.{number} lb/gal", "solids": "50%"}
        for row in range(1, 5):
            name = names[(number + row) % len(names)]
            said = {"name": name, "cas": INGREDIENTS[name], "content": f"1-{row + number % 4 + 1}%"}
            own |= {f"ingredients/{row}/{field}": text for field, text in said.items()}
        answers |= {f"materials/{number}/{key}": text for key, text in own.items()}
    return world.answer(worksheet, **answers)


def every_form(world):
    """By name, the boiler first."""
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
    found = {}
    for unit in units:
        worksheet = world.draft(unit)
        world.answer(worksheet, **worksheet.form.estimate(unit.on(unit.fuel), factor_tables.tables_in_force()))
        found[f"{worksheet.form_id}, {unit.fuel}"] = worksheet
    found["coating, 10 products"] = booth(world)
    assert not filling.fill_worksheet(found["coating, 10 products"]).errors
    return found


def as_sent(worksheet, step):
    answers = {field_name(q.key): worksheet.answers.get(q.key, "") for q in step.questions}
    return answers | {"tab": "bench", "version": 999}


def typing(client, worksheet):
    """Each call types a figure that was never there before, so that it is saved and everything is worked out anew.

    It goes in the last box that has a figure and a unit.
    """
    sheet, keystrokes = filling.fill_worksheet(worksheet), itertools.count(10_000)
    *_, (step, key) = (
        (step, q.key)
        for step in sheet.steps
        for q in step.questions
        if isinstance(q, Amount | Capacities) and " " in sheet.answers.get(q.key, "")
    )
    url, sent = reverse("live", args=[worksheet.pk, step.slug]), as_sent(worksheet, step)
    figure, unit = sheet.answers[key].rsplit(" ", 1)

    def keystroke():
        number = next(keystrokes)
        typed = f"{figure}{'' if '.' in figure else '.'}{number} {unit}"
        body = urlencode({**sent, field_name(key): typed, "keystroke": number})  # as saving.js sends it
        answer = client.post(url, body, "application/x-www-form-urlencoded")
        assert answer["Save-Outcome"] == "saved"

    return keystroke


def over_the_boiler(client, worksheets):
    boiler, *others = medians([typing(client, worksheet) for worksheet in worksheets.values()], 100, process_time)
    report("The boiler: live, with a new figure each time, processor time", boiler, "ms")
    for name, time in zip(list(worksheets)[1:], others, strict=True):
        report(f"{name} ({time:.1f} ms), over the boiler", time / boiler, "times", at_most=1.5)


def run():
    world = World()
    client, addresses, worksheets = page_client(world.preparer), [], every_form(world)
    for name, worksheet in worksheets.items():
        live, shown, saved = [], [], []
        for step in filling.fill_worksheet(worksheet).steps:
            addresses.append(url := reverse("step", args=[worksheet.pk, step.slug]))
            sent = as_sent(worksheet, step)
            for keystroke in range(61):
                sent["keystroke"] = len(live) + keystroke
                times = [timed(client.post, f"{url}live/", sent), timed(client.get, url), timed(client.post, url, sent)]
                for kept, time in zip((live, shown, saved), times, strict=True):
                    kept += [time] * bool(keystroke)
        report(f"{name}: live", percentile_95(live), "ms", at_most=30)
        report(f"{name}: step", max(percentile_95(shown), percentile_95(saved)), "ms", at_most=60)
    over_the_boiler(client, worksheets)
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
