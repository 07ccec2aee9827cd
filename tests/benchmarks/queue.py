"""The queue, search and review pages with 100,000 submissions, against the same with 1,000."""

import tempfile
from functools import partial
from pathlib import Path

from django.db import connection
from django.urls import reverse

from tests.benchmarks.measuring import medians, report, this_site
from tests.support.http import Browser
from tests.support.many_submissions import add_submissions
from tests.support.processes import Site, free_port, production
from tests.support.world import PASSWORD, World

QUERIES = [
    "",
    "state=all&page=5",
    "assignee=me&form=mi-space-heaters",
    "state=all&sort=company",
    "state=all&sort=-form",
    "state=disputed",
    "state=all&q=c17x",
    "state=all&q=company",
    "q=c1",
    "state=all&q=company+c17x+boiler",
    "state=all&q=MI-000500",
    "state=all&q=nothing",
]


def analyze():
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # as its autovacuum would have, over the years


def run():
    """Two servers, one on a copy taken at 1,000, asked in turn."""
    world = World()
    submission = world.sign()
    add_submissions(world, submission, 999)
    pages = {f"queue?{query}": f"/agencies/michigan/queue/?{query}" for query in QUERIES}
    pages["review"] = reverse("review", args=[submission.pk])
    with tempfile.TemporaryDirectory() as folder:
        small, large = Site(Path(folder, "small")), this_site()
        try:
            large.run("backup", Path(folder, "backup.zip"))
            small.run("restore", Path(folder, "backup.zip"))
            add_submissions(world, submission, 99_000)
            browsers = []
            for site in (small, large):
                site.python("from tests.benchmarks.queue import analyze; analyze()")
                browsers.append(browser := Browser(site.start("serve", **production(free_port()))))
                browser.get("/accounts/login/")
                browser.post("/accounts/login/", {"login": world.engineer.email, "password": PASSWORD})
            for name, url in pages.items():
                assert all(browser.get(url, follow=False).status == 200 for browser in browsers)
                few, many = medians([partial(browser.get, url) for browser in browsers], 40)
                report(f"{name} ({few:.0f} ms, {many:.0f} ms)", many / few, "times", at_most=1.5)
        finally:
            small.close()
            large.close()
