"""Paging by cursor and `changed_since` misses nothing."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from datetime import timezone as offset
from unittest.mock import patch

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.api.helpers import fields, ok, program_of, signed_elsewhere
from tests.support.many_submissions import add_submissions
from worksheets.models import AgencyStaff, State, Submission
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.records import disputes
from worksheets.services.review import corrections, decisions
from worksheets.services.signing import certify_summary


class Mirror:
    """Another system's copy of the submissions, kept as the manual says."""

    def __init__(self, program, limit=2):
        self.program, self.limit, self.cursor, self.rows = program, limit, "", {}

    def read_a_page(self):
        page = ok(self.program.get(cursor=self.cursor, limit=self.limit))
        assert not page["restarted"]
        self.cursor, self.has_more = page["cursor"], page["has_more"]
        self.rows |= {each["reference"]: (each["state"], each["disputed"]) for each in page["submissions"]}
        return [each["reference"] for each in page["submissions"]]

    def catch_up(self):
        found = self.read_a_page()
        while self.has_more:
            found += self.read_a_page()
        return found


def stored():
    return {each.reference: (each.state, each.disputed) for each in Submission.objects.all()}


def test_every_kind_of_change_comes_once(world, agency):
    mirror, worksheet = Mirror(agency), world.draft()

    def came(*submissions):
        return mirror.catch_up() == [each.reference for each in submissions]

    assert came()
    first = world.sign(worksheet)
    assert came(first)
    decisions.approve(world.engineer, first, "1")
    assert came(first)
    corrections.correct_approval(world.engineer, first, "2", "", "Mistyped", 0)
    assert came(first)
    workflow.reopen(world.preparer, worksheet)
    second = world.sign(world.answer(worksheet, heat_input="60 MMBtu/hr"))
    assert came(second)
    decisions.approve(world.engineer, second, "3")
    assert came(first, second)  # the first is superseded
    summary = world.certify()
    assert came(summary)
    certify_summary.withdraw(world.signer, summary, "Too soon")
    corrections.rescind_approval(world.engineer, second, "Wrong plant", 0)
    disputes.dispute(world.signer, first, "Not me")
    assert came(summary, second, first)
    third = world.sign()
    assert came(third)
    workflow.withdraw(world.signer, third.worksheet, "Too soon")
    assert came(third)
    assert came()
    assert mirror.rows == stored()


def test_what_changes_between_pages_comes_again_and_hides_nothing(world, agency):
    a, b, c, d = (world.sign() for _ in range(4))
    mirror = Mirror(agency)
    assert mirror.read_a_page() == [a.reference, b.reference]
    for each in (a, c):
        decisions.send_back(world.engineer, each, State.RETURNED, "Why")
    assert mirror.catch_up() == [d.reference, a.reference, c.reference]
    assert mirror.rows == stored()


def test_rows_that_share_a_last_change_are_each_given_once_in_few_queries(world, agency):
    add_submissions(world, world.sign(), 120)
    assert sorted(Mirror(agency, limit=7).catch_up()) == sorted(stored())
    counts = []
    for limit in (2, 120):
        with CaptureQueriesContext(connection) as queries:
            assert len(agency.references(limit=limit)) == limit
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_changed_since_takes_a_time_in_any_zone(world, agency):
    first, second = world.sign(), world.sign()
    since = timezone.now()
    decisions.send_back(world.engineer, first, State.RETURNED, "Why")
    east = since.astimezone(offset(timedelta(hours=2))).isoformat()
    for text in (since.isoformat(), since.replace(tzinfo=None).isoformat(), east, east.replace("+", " ")):
        assert agency.references(changed_since=text) == [first.reference]
    assert agency.references(changed_since="2020-01-01") == [second.reference, first.reference]
    assert agency.references(changed_since="9999-01-01") == []


def test_a_change_is_not_missed_when_the_clock_steps_back(world, agency):
    submission = world.sign()
    polled_at = timezone.now()
    agency.get()
    with patch("django.utils.timezone.now", return_value=polled_at - timedelta(minutes=5)):
        decisions.send_back(world.engineer, submission, State.RETURNED, "Why")
    assert agency.references(changed_since=polled_at.isoformat()) == [submission.reference]


def test_a_cursor_starts_again_when_its_owner_can_see_more(world, agency):
    older = signed_elsewhere(world)
    AgencyStaff.objects.filter(user=world.engineer, agency="san-diego").delete()
    newer = world.sign()
    cursor = ok(agency.get())["cursor"]
    AgencyStaff.objects.create(user=world.engineer, agency_id="san-diego")
    page = ok(agency.get(cursor=cursor))
    assert page["restarted"]
    assert [each["reference"] for each in page["submissions"]] == [older.reference, newer.reference]


@pytest.mark.parametrize(
    "wrong",
    [
        {"cursor": "next"},
        {"changed_since": "1/2/2026"},
        {"changed_since": "0001-01-01T00:00+10:00"},
        {"limit": 0},
        {"limit": 501},
        {"since": "2026-01-01"},
    ],
)
def test_a_wrong_parameter_is_named(agency, wrong):
    assert fields(agency.get(**wrong)) == list(wrong)


def in_a_thread(work):
    def run(*arguments):
        try:
            return work(*arguments)
        finally:
            connection.close()

    return run


def test_nothing_is_missed_while_others_write(committed_world):
    world = committed_world
    add_submissions(world, world.sign(), 60)
    mirror = Mirror(program_of(world.engineer), limit=3)
    mirror.read_a_page()

    @in_a_thread
    def dispute(submission):
        disputes.dispute(world.signer, submission, "Not me")

    with ThreadPoolExecutor(3) as pool:
        writes = [pool.submit(dispute, each) for each in Submission.objects.order_by("-pk")[:40]]
        writes.append(pool.submit(in_a_thread(world.sign)))
        while not all(each.done() for each in writes):
            mirror.read_a_page()
    assert [each.exception() for each in writes] == [None] * 41
    mirror.catch_up()
    assert mirror.rows == stored()
    assert sum(disputed for _, disputed in mirror.rows.values()) == 40


def test_a_poll_waits_for_a_change_that_is_dated_but_not_committed(committed_world):
    """Or a program that next asks for what has changed since this poll would never be given it."""
    world, dated, polled = committed_world, threading.Event(), threading.Event()
    submission, program = world.sign(), program_of(world.engineer)

    @in_a_thread
    def write_slowly():
        with writing():
            disputes.dispute(world.signer, submission, "Not me")
            dated.set()
            polled.wait(0.5)

    with ThreadPoolExecutor(1) as pool:
        write = pool.submit(write_slowly)
        assert dated.wait(30)
        polled_at = timezone.now()
        [found] = ok(program.get())["submissions"]
        polled.set()
        write.result()
    assert found["disputed"]
    assert datetime.fromisoformat(found["changed_at"]) < polled_at
