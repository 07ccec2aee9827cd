"""The queue, search and review pages with 100,000 submissions, against the same with 1,000."""

from django.db import connection
from django.urls import reverse

from tests.benchmarks.measuring import medians, ok, page_client, report
from tests.bulk import add_submissions
from tests.world import World
from worksheets.services import installation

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


def run():
    world = World()
    submission, client = world.sign(), page_client(world.engineer)
    pages = {f"queue?{query}": f"/agencies/michigan/queue/?{query}" for query in QUERIES}
    pages["review"] = reverse("review", args=[submission.pk])
    # A page that reads no submissions takes the machine's changing speed out of the comparison.
    actions = [lambda url=url: ok(client.get(url)) for url in [*pages.values(), "/verify/"]]
    found = []
    for more in (999, 99_000):
        add_submissions(world, submission, more)
        if connection.vendor == "postgresql":
            connection.cursor().execute("VACUUM ANALYZE")  # as its autovacuum would have, over the years
        installation.prepare()
        found.append(medians(actions, 40))
    drift = found[1][-1] / found[0][-1]
    for name, few, many in zip(pages, *found, strict=False):
        report(f"{name} ({few:.1f} ms, then {many:.1f})", many / few / drift, "times", at_most=1.5)
