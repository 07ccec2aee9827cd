"""A summary is approved only after the records that it rests on."""

import pytest
from django.urls import reverse

from tests.facility.test_stale_summaries import fall
from tests.review.test_bulk_decisions import CLAIMED, send
from tests.support.world import client_of
from worksheets.errors import Refusal
from worksheets.models import Batch, State, Submission
from worksheets.services.records import disputes
from worksheets.services.review import bulk_decisions, corrections, decisions


@pytest.fixture
def plant(world):
    """Two boilers, of which one claims a control, and their summary. All three are waiting."""
    world.plain, world.flagged = world.sign(), world.sign(world.draft(**CLAIMED))
    world.certified = world.certify()
    return world


def state_of(record):
    return Submission.objects.get(pk=record.pk).state


def review_url(record):
    return reverse("review", args=[record.pk])


def open_page(world, record):
    return client_of(world.engineer).get(review_url(record))


def facility_page(world):
    return client_of(world.engineer).get(reverse("facility_review", args=[world.facility.pk]))


def checked(world):
    return [row.submission for row in facility_page(world).context["waiting"] if row.is_checked]


def links_in_the_wait(page):
    wait = page.text.partition('id="awaited"')[2].partition("</div>")[0]
    return [record for record in Submission.objects.order_by("pk") if f'href="{review_url(record)}"' in wait]


def test_alone_it_waits_for_each_record_and_both_pages_link_to_them(plant):
    decisions.approve(plant.engineer, plant.plain, "1")
    assert links_in_the_wait(open_page(plant, plant.certified)) == [plant.flagged]
    assert links_in_the_wait(facility_page(plant)) == [plant.flagged]
    with pytest.raises(Refusal, match=f"rests on {plant.flagged}"):
        decisions.approve(plant.engineer, plant.certified, "1")
    decisions.approve(plant.engineer, plant.flagged, "1")
    assert links_in_the_wait(open_page(plant, plant.certified)) == []
    decisions.approve(plant.engineer, plant.certified, "1")
    assert state_of(plant.certified) == "approved"


def test_it_is_checked_at_first_unless_a_colleague_has_one_of_its_records(plant):
    assert checked(plant) == [plant.plain, plant.certified]
    decisions.assign(plant.admin, plant.flagged, plant.admin)
    assert checked(plant) == [plant.plain]


def test_a_batch_must_include_the_records_that_it_waits_for(plant):
    open_page(plant, plant.certified)
    open_page(plant, plant.flagged)
    assert f"rests on {plant.flagged}" in send(plant, [plant.plain, plant.certified]).text
    assert not Batch.objects.exists()
    send(plant, [plant.certified, plant.plain, plant.flagged])
    bulk_decisions.decide_next_submissions(Batch.objects.get(), seconds=60)
    assert state_of(plant.certified) == "approved"


@pytest.mark.parametrize("outcome", [State.RETURNED, State.REJECTED])
def test_it_can_be_sent_back_while_it_waits(plant, outcome):
    open_page(plant, plant.certified)
    send(plant, [plant.certified], outcome=outcome, reason="The kiln is missing")
    bulk_decisions.decide_next_submissions(Batch.objects.get(), seconds=60)
    assert state_of(plant.certified) == outcome


@pytest.mark.parametrize("how", ["returned", "rejected", "withdrawn", "rescinded"])
def test_it_is_never_approved_on_a_record_that_fell(plant, how):
    decisions.approve(plant.engineer, plant.plain, "1")
    fall(plant, plant.flagged, how)
    with pytest.raises(Refusal, match=f"{plant.flagged}, for B-2: Boiler, has been {how}"):
        decisions.approve(plant.engineer, plant.certified, "1")


@pytest.mark.parametrize("change", ["disputed", "rescinded", "another is signed"])
def test_a_change_while_it_is_being_sealed_stops_its_approval(world, monkeypatch, change):
    record, certified = world.sign(), world.certify()
    seal = decisions.seal_decided_copy

    def seal_and_change(submission, *rest):
        if submission.is_summary and change == "disputed":
            disputes.dispute(world.signer, record, "I never saw it")
        elif submission.is_summary and change == "rescinded":
            corrections.rescind_approval(world.admin, Submission.objects.get(pk=record.pk), "A slip", 0)
        elif submission.is_summary:
            world.sign()
        return seal(submission, *rest)

    monkeypatch.setattr(decisions, "seal_decided_copy", seal_and_change)
    send(world, [record, certified])
    bulk_decisions.decide_next_submissions(batch := Batch.objects.get(), seconds=60)
    assert (state_of(certified), certified.copies.count()) == ("submitted", 1)
    assert (batch.decided, list(batch.failures)) == ([record.pk], [str(certified.pk)])


def test_its_approval_is_not_sealed_anew_after_a_record_is_rescinded(world):
    record, certified = world.sign(), world.certify()
    decisions.approve(world.engineer, record, "1")
    decisions.approve(world.engineer, certified, "1")
    corrections.rescind_approval(world.engineer, record, "A slip", 0)
    with pytest.raises(Refusal, match="has been rescinded"):
        corrections.correct_approval(world.engineer, certified, "2", "", "A typing slip", 0)
    corrections.rescind_approval(world.engineer, certified, "Its worksheet is rescinded", 0)
    assert state_of(certified) == "rescinded"
