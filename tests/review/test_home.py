"""The facilities that wait, on an engineer's Home."""

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.review.test_bulk_decisions import CLAIMED
from tests.support.pages import Page
from worksheets.major_source import calculation
from worksheets.models import Agency, State
from worksheets.services.drafts import workflow
from worksheets.services.review import decisions, waiting_facilities


def rows_on_home(world):
    rows = Page(world.engineer, "/").tree.xpath("//*[contains(@class, 'waiting-facilities')]/li")
    return [" ".join(row.text_content().split()) for row in rows]


def test_each_facility_has_its_certified_verdict_and_next_task(world):
    first = world.sign()
    (row,) = rows_on_home(world)
    assert "No certified summary stands" in row
    assert "Decide 1 record" in row

    world.certify()
    world.sign(world.draft(world.unit(world.add_facility("michigan", name="Annex")), **CLAIMED))
    plant, annex = rows_on_home(world)
    assert "A true minor source" in plant
    assert "Decide 2 records" in plant
    assert "Judge 1 flagged record at Annex" in annex

    decisions.send_back(world.engineer, first, State.RETURNED, "Check the nameplate.")
    plant, _ = rows_on_home(world)
    assert "out of date" in plant
    assert "Return the summary" in plant
    assert "minor" not in plant


def test_a_new_threshold_puts_a_summary_out_of_date_and_a_withdrawn_amendment_does_not(world):
    record = world.sign()
    world.certify()
    decisions.approve(world.engineer, record, "1")
    workflow.reopen(world.preparer, record.worksheet)
    workflow.withdraw(world.preparer, world.sign(record.worksheet).worksheet, "A slip")
    assert "A true minor source" in rows_on_home(world)[0]
    Agency.objects.filter(pk="michigan").update(thresholds={"NOx": {"tons": "25", "source": "Rule 1"}})
    assert "out of date" in rows_on_home(world)[0]


def test_it_takes_five_queries_and_calculates_nothing(world, monkeypatch):
    for facility in (world.facility, world.add_facility("michigan", name="Annex")):
        world.sign(world.draft(world.unit(facility)))
        world.certify(facility)
    monkeypatch.setattr(calculation, "Calculation", None)
    with CaptureQueriesContext(connection) as queries:
        rows = waiting_facilities.waiting_longest(world.engineer, 10)
    assert ([row.certified.content["verdict"] for row in rows], len(queries)) == (["minor", "minor"], 5)
    assert waiting_facilities.waiting_longest(world.preparer, 10) == []
