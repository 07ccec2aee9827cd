"""One password and code for a facility's worksheets and its summary."""

from datetime import timedelta
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import timezone

from tests.support.world import client_of, mail_to
from worksheets.errors import Unavailable
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Ceremony, OutboxMessage, State, Submission
from worksheets.services.companies import saving
from worksheets.services.drafts import workflow
from worksheets.services.facility import permit_limits, summaries
from worksheets.services.mail import outbox
from worksheets.services.records import audit
from worksheets.services.review import decisions
from worksheets.services.signing import bulk_signing, certify_summary, signatures


def url(world, name="sign_all"):
    return reverse(name, args=[world.facility.pk])


def filled_in(world, page):
    """What the page sends with every box checked."""
    worksheets = [f"{item['worksheet'].pk}:{item['digest']}" for item in page.context["items"]]
    summary = page.context["summary_offer"].digest
    return {**vars(world.credentials()), "certified": "on", "worksheet": worksheets, "summary": summary}


def receipts(world):
    return [message for message in mail_to(world.signer) if message.receipt_for_id]


@pytest.fixture
def started(world):
    """Two drafts and the summary, for which the password and code have been given."""
    world.drafts, world.client = [world.draft(), world.draft()], client_of(world.signer)
    world.sent = filled_in(world, world.client.get(url(world)))
    world.progress_url = world.client.post(url(world), world.sent).url
    world.ceremony = Ceremony.objects.get()
    return world


def sign_one_more(world, times=1):
    for _ in range(times):
        bulk_signing.sign_next_worksheets(world.ceremony, seconds=0)


def test_the_summary_that_is_sealed_is_the_one_that_was_shown(world):
    """With a record from before, an amendment, a draft that replaces a record, two fuels and a shared limit."""
    amended, replaced = world.sign(), world.sign()
    decisions.approve(world.engineer, amended, "P-1")
    world.sign()
    world.certify()
    workflow.reopen(world.preparer, amended.worksheet)
    world.answer(amended.worksheet, heat_input="60 MMBtu/hr")
    world.draft(replaced.worksheet.equipment)
    two_fuels = world.unit(count=2, other_fuels=["propane"])
    world.draft(two_fuels)
    world.draft(two_fuels, "propane")
    limit = SharedLimit(("B-1", "B-2"), Decimal(10**8), "ft3", "3.1", "natural-gas")
    permit_limits.add_shared_limit(world.preparer, world.facility, limit)
    earlier_receipts, client = len(receipts(world)), client_of(world.signer)

    page = client.get(url(world))
    shown = page.context["summary_offer"].content
    assert f"MI-{amended.worksheet_id:06d}-R2" in shown["units"][0]["records"]
    assert all(said in page.text for said in (shown["sentence"], "lists every emission unit", "as it will be sealed"))
    assert "counted from a draft" not in page.text
    assert any(unit.worksheets[0].is_draft for unit in summaries.facility_summary(world.facility).units)
    progress_url = client.post(url(world), filled_in(world, page)).url
    ceremony = Ceremony.objects.latest("pk")
    bulk_signing.sign_next_worksheets(ceremony, seconds=600)

    sealed = certify_summary.revisions(world.facility)[0]
    assert {key: value for key, value in sealed.content.items() if key not in ("signature", "verify_url")} == shown
    assert (sealed.number, sealed.ceremony) == (2, ceremony)
    assert summaries.facility_summary(world.facility).certification_status == "signed"
    assert list(audit.record_faults()) == []
    page = client.get(progress_url).text
    assert ("Finished: 5 of 5 signed" in page, url(world, "certify") in page) == (True, False)
    (receipt,) = receipts(world)[earlier_receipts:]
    assert receipt.subject == "Receipt: you signed 4 worksheets and the summary for Plant"
    assert receipt.due_at <= timezone.now()
    for record in ceremony.submissions.all():
        listed = (record.reference, record.signed_copy.pdf_id, reverse("dispute", args=[record.pk]))
        assert all(said in receipt.body for said in listed)


def test_an_interrupted_signing_is_resumed_and_a_second_click_signs_nothing_twice(started):
    sign_one_more(started)
    (first,) = receipts(started)
    assert timedelta(minutes=9) < first.due_at - timezone.now() <= timedelta(minutes=10)
    sign_one_more(started)
    assert [receipt.due_at for receipt in receipts(started)] == [first.due_at]
    assert started.client.post(url(started), {**started.sent, "title": "Owner"}).url == started.progress_url
    home = started.client.get("/").text
    assert ("the summary has not gone to the agency" in home, started.progress_url in home) == (True, True)

    assert "Finished: 3 of 3 signed" in started.client.post(started.progress_url).text
    assert certify_summary.make_record(started.ceremony, started.facility.pk) == Submission.objects.latest("pk")
    assert (Submission.objects.count(), bulk_signing.unfinished_signings(started.signer)) == (3, [])
    OutboxMessage.objects.update(due_at=None)  # as when delivery is given up
    assert [outbox.undelivered_receipt(record) for record in Submission.objects.all()] == receipts(started) * 3


def test_if_the_facility_changes_the_worksheets_are_signed_and_the_summary_is_not(started):
    fan = started.unit(heat_input=None, unit_id="F-1", name="Fan", kind="other", fuel="")
    saving.declare_no_emissions(started.preparer, fan, "It is electric")
    sign_one_more(started, 3)
    page = started.client.get(started.progress_url).text
    said = ("2 of 3", "The worksheets are signed, but the summary is not", "has changed since", url(started, "certify"))
    assert all(words in page for words in said)
    (receipt,) = receipts(started)
    assert (receipt.subject, receipt.due_at <= timezone.now()) == ("Receipt: you signed 2 worksheets for Plant", True)
    assert started.certify().number == 1


def test_a_refused_worksheet_keeps_the_summary_from_being_signed(started):
    started.answer(started.drafts[0], heat_input="1 MMBtu/hr")
    sign_one_more(started, 3)
    page = started.client.get(started.progress_url).text
    assert all(words in page for words in ("1 of 3", "It counts a worksheet that was not signed.", url(started)))
    assert certify_summary.revisions(started.facility) == []


def test_a_fault_of_the_site_leaves_the_summary_waiting_until_the_hour_is_up(started, monkeypatch):
    def fail(*_):
        raise Unavailable("The PDF could not be made.")

    sign_one_more(started, 2)
    with monkeypatch.context() as patched:
        patched.setattr(signatures, "sign_and_seal", fail)
        assert "could not be made" in started.client.post(started.progress_url).text
    Ceremony.objects.update(created_at=timezone.now() - timedelta(minutes=61))
    page = started.client.post(started.progress_url).text
    assert "The worksheets are signed, but the summary is not." in page
    assert all(url(started, "certify") in text for text in (page, started.client.get("/").text))
    started.certify()
    assert bulk_signing.unfinished_signings(started.signer) == []


def test_no_code_is_spent_on_a_summary_that_cannot_come_out_as_shown(world):
    drafts, client = [world.draft(), world.draft()], client_of(world.signer)
    sent = filled_in(world, client.get(url(world)))
    page = client.post(url(world), {**sent, "worksheet": sent["worksheet"][:1]})
    assert all(said in page.text for said in ("only with all of them", "I have read all that I am signing"))
    assert [item["chosen"] for item in page.context["items"]] == [True, False]
    world.answer(drafts[1], heat_input="1 MMBtu/hr")
    assert "has changed since this page was shown" in client.post(url(world), sent).text
    assert not Ceremony.objects.exists()
    client.post(url(world), {**sent, "worksheet": sent["worksheet"][:1], "summary": ""})
    assert list(Ceremony.objects.get().digests) == [str(drafts[0].pk)]


def test_it_is_not_offered_while_another_draft_would_count(world, monkeypatch):
    world.draft()
    world.answer(world.draft(), heat_input="")
    decisions.send_back(world.engineer, world.sign(), State.RETURNED, "Wrong")
    page = client_of(world.signer).get(url(world)).text
    assert [f"B-{n} is counted from a draft" in page for n in (1, 2, 3)] == [False, True, True]
    assert 'name="summary"' not in page

    world.draft()
    monkeypatch.setattr(bulk_signing, "MOST_WORKSHEETS", 1)
    page = client_of(world.signer).get(url(world)).text
    assert ("with the last of the worksheets" in page, 'name="summary"' in page) == (True, False)
