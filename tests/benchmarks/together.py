"""A real server with work going on side by side: batches, pages beside PDFs, and saving beside long jobs."""

import itertools
import re
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from django.urls import reverse

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import milliseconds, page_client, percentile_95, report, this_site
from tests.support.http import Browser
from tests.support.lists import as_text
from tests.support.world import World
from worksheets.documents.content import digest
from worksheets.models import Job, State
from worksheets.services.review import bulk_decisions
from worksheets.services.signing import bulk_signing
from worksheets.services.uploads import importing


def browser_of(url, user):
    browser = Browser(url, page_client(user).cookies["sessionid"].value)
    browser.get("/companies/new/")
    return browser


def seconds_until_finished(browser, address):
    """As the page does it: one request after another, each of which works for two seconds."""
    start = time.perf_counter()
    while 'hx-trigger="load"' in (page := browser.post(address)).text:
        pass
    assert re.search(r"Finished: (\d+) of \1 ", page.text), page.text
    return time.perf_counter() - start


def sign_and_approve(world, url, count):
    facility = world.add_facility("michigan")
    for _ in range(count):
        world.draft(world.unit(facility))
    shown = {
        worksheet.pk: digest(content) for worksheet, content in bulk_signing.worksheets_to_sign(world.signer, facility)
    }
    ceremony = bulk_signing.start_signing_many(world.signer, facility, shown, world.credentials())
    signing = seconds_until_finished(browser_of(url, world.signer), reverse("sitting", args=[ceremony.pk]))
    ids = list(facility.submissions.values_list("pk", flat=True))
    batch = bulk_decisions.start_deciding_many(world.engineer, facility, ids, State.APPROVED, "1")
    return signing, seconds_until_finished(browser_of(url, world.engineer), reverse("batch", args=[batch.pk]))


def batches_of_a_hundred(world, site, url):
    urls = [site.start("serve", PTECALC_WORKERS="1", PTECALC_PDFS_AT_ONCE="1"), url]
    rounds = [[sign_and_approve(world, each, count) for each in urls] for count in (10, 100, 100)][1:]
    for place, work in enumerate(("Signing", "Approving")):
        one, many = (statistics.mean(times[server][place] for times in rounds) for server in (0, 1))
        report(f"{work} 100, over one PDF at a time ({many:.0f} and {one:.0f} s)", one / many, "times", at_least=1.6)


def beside(load, measure):
    """What `measure` gives while each of `load` is done over and over."""
    stop = threading.Event()

    def repeat(action):
        while not stop.is_set():
            action()

    with ThreadPoolExecutor(len(load)) as threads:
        running = [threads.submit(repeat, action) for action in load]
        try:
            return measure()
        finally:
            stop.set()
            for each in running:
                each.result()


def pages_beside_pdfs(world, url):
    worksheet, reader = world.draft(), browser_of(url, world.preparer)
    pages = ["/", world.facility.get_absolute_url(), worksheet.get_absolute_url()]
    pages += [reverse("step", args=[worksheet.pk, "heat-input"]), reverse("check", args=[worksheet.pk])]

    def browse():
        return [time.sleep(0.02) or milliseconds(lambda page=page: reader.get(page)) for page in pages * 12]

    def pdf(browser):
        assert browser.get(reverse("draft_pdf", args=[worksheet.pk])).content.startswith(b"%PDF")

    others = [lambda browser=browser: pdf(browser) for browser in (browser_of(url, world.signer) for _ in range(4))]
    rounds = [(browse(), beside(others, browse)) for _ in range(6)][1:]
    idle, busy = (percentile_95(list(itertools.chain(*times))) for times in zip(*rounds, strict=True))
    what = f"Pages while four people make PDFs, over idle ({busy:.0f} and {idle:.0f} ms)"
    report(what, busy / idle, "times", at_most=2)


def saving_beside_jobs(world, url):
    facility, worksheet, saves = world.add_facility("michigan"), world.draft(), []
    browser, sizes = browser_of(url, world.preparer), itertools.count(1_000)
    uploaded = importing.store_upload(world.preparer, facility, "list.csv", as_text(rows(10_000)))
    report("The preview of 10,000 rows", milliseconds(lambda: browser.get(f"/lists/{uploaded.pk}/")) / 1000, "s")

    def job(what, route, key, **form):
        start = time.perf_counter()
        browser.post(reverse(route, args=[key]), form)
        while Job.objects.latest("pk").is_under_way:
            saves.append(milliseconds(lambda: world.answer(worksheet, heat_input=f"{next(sizes)} MBH")))
            time.sleep(0.2)
        assert Job.objects.latest("pk").state == "done"
        report(what, time.perf_counter() - start, "s")

    job("Importing them, as a job", "list_finish", uploaded.pk, shown=digest({}))
    job("Their workbook, as a job", "prepare", facility.pk, kind="workbook")
    report(f"Someone else's slowest save meanwhile, of {len(saves)}", max(saves), "ms", at_most=1000)


def run():
    world, site = World(), this_site()
    try:
        url = site.start("serve")
        pages_beside_pdfs(world, url)
        batches_of_a_hundred(world, site, url)
        saving_beside_jobs(world, url)
    finally:
        site.close()
