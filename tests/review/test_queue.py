import csv

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.support.many_submissions import add_submissions
from tests.support.world import client_of
from worksheets.models import State
from worksheets.services.records import disputes
from worksheets.services.review import decisions

QUEUE = "/agencies/michigan/queue/"


def test_filters_search_sorting_and_csv(world):
    cafe = world.sign(world.draft(world.unit(name="Café boiler")))
    heater = world.sign(world.draft(world.unit(kind="space-heater", name="Heater", unit_id="=SH-9")))
    done = world.sign()
    decisions.approve(world.admin, done, "PTI 555-26")
    decisions.assign(world.engineer, heater, world.engineer)
    disputes.dispute(world.signer, cafe, "Not me")
    world.sign(world.draft(world.unit(world.add_facility("san-diego"), heat_input=200_000, name="Café elsewhere")))
    client = client_of(world.engineer)
    for query, expected in [
        ({}, [cafe, heater]),
        ({"sort": "newest"}, [heater, cafe]),
        ({"sort": "-form"}, [heater, cafe]),
        ({"state": "all"}, [done, heater, cafe]),
        ({"state": State.APPROVED}, [done]),
        ({"state": "disputed"}, [cafe]),
        ({"form": "mi-space-heaters"}, [heater]),
        ({"assignee": "me"}, [heater]),
        ({"assignee": "nobody"}, [cafe]),
        ({"q": "CAFE sampl"}, [cafe]),
        ({"q": heater.reference}, [heater]),
        ({"q": "555-26", "state": "all"}, [done]),
        ({"q": "nothing"}, []),
        ({"q": "\x00%", "page": "x", "sort": "pk", "assignee": "9" * 30}, [cafe, heater]),
    ]:
        assert client.get(QUEUE, query).context["rows"] == expected, query
    lines = client.get(reverse("queue_csv", args=["michigan"]), {"q": "heater"}).getvalue().decode("utf-8-sig")
    (row,) = csv.DictReader(lines.splitlines())
    assert (row["Record"], row["Unit"], row["Age in days"]) == (heater.reference, "'=SH-9: Heater", "0")


@pytest.mark.parametrize("query", [{}, {"q": "company"}])
def test_pages_hold_every_row_once(world, query):
    add_submissions(world, world.sign(), 460)
    client, seen = client_of(world.engineer), []
    for number in range(1, 20):
        page = client.get(QUEUE, {"state": "all", "page": number, **query}).context
        seen += page["rows"]
    assert not page["has_next"]
    assert len(seen) == len(set(seen)) == (460 if query else 461)


def test_the_number_of_queries_does_not_grow_with_the_queue(world):
    submission, client = world.sign(), client_of(world.engineer)
    pages = [QUEUE, f"{QUEUE}?state=all", f"{QUEUE}?q=sample", reverse("review", args=[submission.pk]), "/"]

    def queries():
        counts = []
        for url in pages:
            with CaptureQueriesContext(connection) as captured:
                assert client.get(url).status_code == 200
            counts.append(len(captured))
        return counts

    queries()  # the first look at a submission is recorded
    few = queries()
    add_submissions(world, submission, 600)
    assert queries() == few
