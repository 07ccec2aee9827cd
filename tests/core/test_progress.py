"""The loop that works through waiting items, and what the three pages of progress have in common."""

import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.signing.test_bulk_signing import start_signing
from tests.support.world import client_of
from worksheets.errors import Refusal, Unavailable
from worksheets.models import Ceremony, Job, State
from worksheets.services.core.progress import work_through
from worksheets.services.jobs import processes
from worksheets.services.review import bulk_decisions, decisions
from worksheets.services.signing import bulk_signing, signatures


def test_a_refused_item_is_recorded_and_the_site_s_own_failure_leaves_the_rest_waiting():
    done, failures = [], {}

    def do_item(number):
        if number == 2:
            raise Refusal("Not this one.")
        if number == 4:
            raise Unavailable("The disk is full.")
        done.append(number)

    with pytest.raises(Unavailable):
        work_through([1, 2, 3, 4, 5], do_item, failures.__setitem__, seconds=600)
    assert (done, failures) == ([1, 3], {2: "Not this one."})


def test_one_item_is_done_even_with_no_time():
    done = []
    work_through([1, 2], done.append, pytest.fail, seconds=-1)
    assert done == [1]


def signing_page(world):
    ceremony = start_signing(world, [world.draft()])
    return client_of(world.signer), reverse("sitting", args=[ceremony.pk])


def deciding_page(world):
    batch = bulk_decisions.start_deciding_many(world.engineer, world.facility, [world.sign().pk], State.APPROVED, "P-1")
    return client_of(world.engineer), reverse("batch", args=[batch.pk])


def job_page(world):
    job = Job.objects.create(user=world.preparer, facility=world.facility, kind="workbook")
    return client_of(world.preparer), job.get_absolute_url()


def out_of_reach(*_):
    raise Unavailable("Out of reach.")


def status_in(page):
    """The text of the live region, which must come before the part of the page that is replaced."""
    region = re.search(r'<div id="progress-status" role="status">(.*?)</div>\s*<div id="progress">', page, re.DOTALL)
    return re.sub("<.*?>", "", region[1]).strip()


@pytest.mark.parametrize(
    ("open_page", "module", "step", "status", "polls_on"),
    [
        (signing_page, signatures, "make_record", "Signing: 0 of 1 signed", False),
        (deciding_page, decisions, "approve", "Working: 0 of 1 approved", False),
        (job_page, processes, "start_if_unattended", "It is under way.", True),
    ],
)
def test_each_page_announces_its_status_and_its_trouble(world, monkeypatch, open_page, module, step, status, polls_on):
    client, url = open_page(world)
    monkeypatch.setattr(module, step, out_of_reach)
    page = client.get(url).text
    assert status_in(page) == status
    assert 'hx-select-oob="#progress-status:innerHTML"' in page
    assert "Out of reach." not in page
    page = client.post(url).text
    assert status_in(page) == status
    assert 'role="alert">Out of reach.' in page
    assert ("hx-post" in page, "Carry on" in page) == (polls_on, not polls_on)


def test_worksheets_of_a_lapsed_signing_stay_waiting_and_are_not_marked_as_failed(world):
    worksheet = world.draft()
    start_signing(world, [worksheet])
    Ceremony.objects.update(created_at=timezone.now() - timedelta(minutes=61))
    bulk_signing.sign_next_worksheets(Ceremony.objects.get())
    results = bulk_signing.signing_results(Ceremony.objects.get())
    assert (results.signed, results.failures, results.waiting) == ([], {}, [worksheet.pk])
