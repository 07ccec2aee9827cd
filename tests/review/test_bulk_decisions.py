"""Deciding many submissions at once, the queue by facility, and correcting an approval."""

import csv
import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import DatabaseError, transaction
from django.urls import reverse
from django.utils import timezone

from tests.facility.test_changed_records import summary
from tests.support.tools import pdfsig
from tests.support.world import client_of, pdf_of
from worksheets.errors import Refusal
from worksheets.models import Batch, Correction, OutboxMessage, State, Submission, guards
from worksheets.services.drafts import workflow
from worksheets.services.records import audit, verification
from worksheets.services.review import bulk_decisions, corrections, decisions

CLAIMED = {"control": "low-nox", "control_required_by_permit": "yes", "permit_number": "PTI 1"}


def send(world, chosen, user=None, **fields):
    data = {"record": [each.pk for each in chosen], "outcome": "approved", "permit_number": "P-9", **fields}
    return client_of(user or world.engineer).post(reverse("facility_review", args=[world.facility.pk]), data)


def decision_mail(world):
    return list(OutboxMessage.objects.filter(to=world.preparer.email).order_by("pk"))


def test_each_gets_its_own_seal_and_the_applicant_one_email_even_across_an_interruption(world):
    chosen = [world.sign() for _ in range(3)]
    url = send(world, chosen)["Location"]
    bulk_decisions.decide_next_submissions(Batch.objects.get(), seconds=0)
    (held,) = decision_mail(world)
    assert timezone.now() < held.due_at < timezone.now() + timedelta(minutes=11)
    assert (chosen[0].reference in held.body, chosen[1].reference in held.body) == (True, False)
    client = client_of(world.engineer)
    assert url in client.get(reverse("facility_review", args=[world.facility.pk])).text
    stale = Batch.objects.get()
    assert "Finished: 3 of 3 approved" in [client.post(url) for _ in "12"][-1].text
    bulk_decisions.decide_next_submissions(stale, seconds=60)  # another tab, which is behind
    (mail,) = decision_mail(world)
    assert mail.due_at <= timezone.now()
    assert all(each.reference in mail.body for each in chosen)
    assert [verification.verify(pdf_of(each, "approved")).approval["permit_number"] for each in chosen] == ["P-9"] * 3
    assert (Batch.objects.get().failures, list(audit.record_faults())) == ({}, [])


def test_a_flagged_one_must_have_been_opened_by_the_same_engineer(world):
    plain, flagged = world.sign(), world.sign(world.draft(**CLAIMED))
    client_of(world.admin).get(reverse("review", args=[flagged.pk]))
    page = client_of(world.engineer).get(reverse("facility_review", args=[world.facility.pk]))
    assert [row.is_checked for row in page.context["waiting"]] == [True, False]
    assert "Open it before you decide" in send(world, [plain, flagged]).text
    assert not Batch.objects.exists()
    client_of(world.engineer).get(reverse("review", args=[flagged.pk]))
    assert send(world, [plain, flagged]).status_code == 302


def test_one_that_cannot_be_decided_is_named_and_the_summary_waits(world):
    first, second = world.sign(), world.sign()
    send(world, [world.certify(), first, second])
    workflow.withdraw(world.preparer, first.worksheet, "A slip")
    bulk_decisions.decide_next_submissions(batch := Batch.objects.get(), seconds=60)
    assert list(Submission.objects.order_by("pk").values_list("state", flat=True)) == [
        "withdrawn",
        "approved",
        "submitted",
    ]
    assert "has already been withdrawn" in client_of(world.engineer).get(reverse("batch", args=[batch.pk])).text
    assert decision_mail(world)[0].due_at <= timezone.now()
    assert "out of date" in send(world, Submission.objects.filter(worksheet=None)).text


def test_returning_claiming_and_bad_input(world):
    chosen = [world.sign(), world.sign()]
    elsewhere = world.sign(world.draft(world.unit(world.add_facility("michigan"))))
    assert "Check from 1 to 100" in send(world, [*chosen, elsewhere]).text
    assert "Enter the permit number" in send(world, chosen, permit_number=" ").text
    assert "Give the applicant a reason" in send(world, chosen, outcome="returned").text
    decisions.assign(world.admin, chosen[1], world.admin)
    assert "has already claimed" in send(world, chosen, claim="").text
    assert not Submission.objects.filter(assignee=world.engineer).exists()
    send(world, chosen, world.admin, claim="")
    assert Submission.objects.filter(assignee=world.admin).count() == 2
    decisions.add_comment(world.admin, chosen[0], "line:B", "Check this line")
    send(world, chosen, world.admin, outcome="returned", reason="Wrong sizes")
    bulk_decisions.decide_next_submissions(Batch.objects.get(), seconds=60)
    (mail,) = decision_mail(world)
    assert ("Wrong sizes" in mail.body, "Check this line" in mail.body) == (True, True)


def test_the_queue_groups_by_facility_next_stays_in_it_and_the_csv_has_tons(world):
    other = world.add_facility("michigan", name="Annex")
    first, between, last = (
        world.sign(),
        world.sign(world.draft(world.unit(other))),
        world.sign(world.draft(world.unit(count=3))),
    )
    client = client_of(world.engineer)
    rows = client.get(reverse("queue", args=["michigan"]), {"group": "facility"}).context["rows"]
    assert [(row.newest.facility_name, row.count) for row in rows] == [("Plant", 2), ("Annex", 1)]
    for decided, following in ((first, last), (last, between)):
        decisions.approve(world.engineer, decided, "P-1")
        assert client.get(reverse("review", args=[decided.pk])).context["next_up"] == following
    text = b"".join(client.get(reverse("queue_csv", args=["michigan"]), {"state": "all"}).streaming_content)
    row = next(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))
    assert (row["Identical units"], round(float(row["NOx tons a year"]), 2), row["HAP tons a year"]) == ("3", 90.18, "")


@pytest.fixture
def approved(world):
    decisions.approve(world.engineer, submission := world.sign(), "P-1O")
    return Submission.objects.get(pk=submission.pk)


def test_a_correction_is_a_new_sealed_copy_and_the_earlier_says_what_became_of_it(world, approved, client, tmp_path):
    original, url = pdf_of(approved, "approved"), reverse("correct", args=[approved.pk])
    for seen, number in enumerate(("P-11", "P-10")):
        client_of(world.admin).post(url, {"permit_number": number, "reason": "A typing slip", "seen": seen})
    assert (
        "corrected after this page"
        in client_of(world.admin).post(url, {"permit_number": "X", "reason": "Y", "seen": 1}).text
    )
    newest = bytes(approved.copies.last().pdf.content)
    assert (pdf_of(approved, "approved"), approved.decision.permit_number) == (original, "P-1O")
    assert (verification.verify(newest).stands, verification.verify(newest).approval["permit_number"]) == (True, "P-10")
    assert pdfsig(newest, tmp_path).count("Signature is Valid") == 2
    (tmp_path / "old.pdf").write_bytes(original)
    call_command("verify", tmp_path / "old.pdf", stdout=(out := io.StringIO()))
    assert out.getvalue().endswith("to permit P-10: A typing slip\nStatus: corrected\n")
    with (tmp_path / "old.pdf").open("rb") as file:
        assert "Its approval was corrected" in client.post(reverse("verify"), {"file": file}).text
    assert "Approved, for permit P-10" in client_of(world.preparer).get(approved.worksheet.get_absolute_url()).text
    assert "P-10" in decision_mail(world)[-1].body
    assert len({copy.filename for copy in approved.copies.all()}) == 4
    assert list(audit.record_faults()) == []


def test_a_rescinded_approval_stops_counting_and_can_be_followed_by_a_new_revision(world, approved):
    corrections.rescind_approval(world.engineer, approved, "Issued to the wrong plant", 0)
    earlier, later = (verification.verify(pdf_of(approved, stage)) for stage in ("approved", "rescinded"))
    assert (earlier.stands, later.stands, earlier.corrections[0].reason) == (False, False, "Issued to the wrong plant")
    assert (summary(world).verdict, list(audit.record_faults())) == ("incomplete", [])
    with pytest.raises(Refusal, match="is rescinded"):
        corrections.correct_approval(world.engineer, approved, "P-2", "", "Again", 1)
    assert "Issued to the wrong plant" in client_of(world.preparer).get(approved.worksheet.get_absolute_url()).text
    workflow.reopen(world.preparer, approved.worksheet)
    assert (world.sign(approved.worksheet).number, summary(world).verdict) == (2, "minor")


def test_rescinding_leaves_an_amendment_as_it_is(world, approved):
    workflow.reopen(world.preparer, approved.worksheet)
    corrections.rescind_approval(world.engineer, approved, "In error", 0)
    assert (
        client_of(world.preparer).get(approved.worksheet.get_absolute_url()).context["worksheet"].state == State.DRAFT
    )


def test_a_correction_is_permanent_and_checked_against_the_log(world, approved):
    corrections.correct_approval(world.engineer, approved, "P-10", "", "A slip", 0)
    with pytest.raises(DatabaseError), transaction.atomic():
        Correction.objects.update(permit_number="P-99")
    with transaction.atomic():
        guards.drop_triggers()
        Correction.objects.update(permit_number="P-99")
        assert list(audit.record_faults()) == [f"{approved}: its state or decision differs from the log."]
        transaction.set_rollback(True)
