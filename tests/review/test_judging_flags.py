"""Judging flags on the engineer's page for a facility."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from tests.review.test_bulk_decisions import CLAIMED, send
from tests.support.pages import Page
from tests.support.world import client_of, picture
from worksheets.models import Batch, Opening, Submission
from worksheets.services.drafts import attachments
from worksheets.services.records import disputes
from worksheets.services.review import bulk_decisions

APPROVE = "all that are checked"


@pytest.fixture
def plant(world):
    """Boilers of 70, 70 and 99 MMBtu/hr, the last two with low NOx burners, and their summary.

    At 100 lb of NOx a million cubic feet, or 50 with the burners, they emit 30.06, 15.03 and 21.26 tons a year.
    """
    world.plain, world.small = world.sign(), world.sign(world.draft(**CLAIMED))
    draft = world.draft(world.unit(heat_input=99_000_000), **CLAIMED)
    world.photo = attachments.attach(world.preparer, draft, "<b>plate.png", "nameplate", picture())
    world.large = world.sign(draft)
    world.certified = world.certify()
    world.page = Page(world.engineer, reverse("facility_review", args=[world.facility.pk]))
    return world


def accept(page, *records):
    page.fill({"accept": [str(record.pk) for record in records], "permit_number": "P-1"})


def states():
    return list(Submission.objects.order_by("pk").values_list("state", flat=True))


def test_flags_are_shown_with_their_evidence_and_each_needs_its_tick(plant):
    page = plant.page
    large, small = page.tree.xpath("//li[contains(@class, 'flagged')]")
    words = " ".join(large.text_content().split())
    for said in ("B-3", "PTI 1", "saves: NOx 21.26", "does turn on the claims together", "<b>plate.png"):
        assert said in words
    assert large.xpath(".//img/@src") == large.xpath(".//ul//a/@href") == [f"/attachments/{plant.photo.pk}/"]
    assert "NOx 15.03" in small.text_content()

    accept(page, plant.large)
    page.press(APPROVE)
    assert f"It rests on {plant.small}" in page.text
    assert (list(page["accept"]), Batch.objects.count(), Opening.objects.count()) == ([str(plant.large.pk)], 0, 0)

    accept(page, plant.large, plant.small)
    page.press(APPROVE)
    bulk_decisions.decide_next_submissions(Batch.objects.get(), seconds=60)
    assert states() == ["approved"] * 4
    judged = {(opening.user, opening.submission) for opening in Opening.objects.all()}
    assert judged == {(plant.engineer, plant.small), (plant.engineer, plant.large)}


def test_one_is_returned_with_its_reason_and_the_ticks_are_kept(plant):
    page, reason = plant.page, f"reason-{plant.small.pk}"
    accept(page, plant.large)
    page.press_enter("permit_number")
    assert "Nothing is saved yet" in page.text
    page.press(f"Return {plant.small}")
    assert f"Give the applicant a reason for returning {plant.small}" in page.text

    page.fill({reason: "The permit does not require them."})
    accept(page, plant.large, plant.small)
    page.press(APPROVE)
    assert f"You wrote a reason for returning {plant.small}" in page.text
    assert states() == ["submitted"] * 4

    page.press(f"Return {plant.small}")
    assert Submission.objects.get(pk=plant.small.pk).decision.reason == "The permit does not require them."
    assert page.tree.xpath("//input[@name='accept'][@checked]/@value") == [str(plant.large.pk)]
    assert page["permit_number"] == "P-1"


def test_a_flagged_one_is_never_checked_for_the_engineer_and_a_disputed_one_cannot_be_accepted(world):
    flagged = world.sign(world.draft(**CLAIMED))
    page = Page(world.engineer, reverse("review", args=[flagged.pk]))
    page.open(reverse("facility_review", args=[world.facility.pk]))
    assert page.tree.xpath("//input[@type='checkbox'][@checked]") == []
    page.press("Only claim them")
    assert Submission.objects.get().assignee == world.engineer

    disputes.dispute(world.signer, flagged, "I never saw it")
    refused = send(world, [], accept=[flagged.pk]).text
    assert ("is disputed, so it cannot be approved" in refused, "I never saw it" in refused) == (True, True)
    assert not Batch.objects.exists()


def test_more_waiting_records_take_no_more_queries(world):
    client, page = client_of(world.engineer), reverse("facility_review", args=[world.facility.pk])

    def queries_with_two_more():
        world.sign(), world.sign()
        client.get(page)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(page).status_code == 200
        return len(queries)

    assert queries_with_two_more() == queries_with_two_more()
