import pytest
from django.urls import reverse

from tests.catalog.test_chattanooga import inputs as e110_inputs
from tests.support.tools import pdf_reader, pdf_text
from tests.support.world import client_of, mail_to, pdf_of
from worksheets.errors import Refusal
from worksheets.models import AgencyStaff, State
from worksheets.services.drafts import workflow
from worksheets.services.records import review_flags, verification
from worksheets.services.review import decisions


def page(user, route, *args):
    return client_of(user).get(reverse(route, args=args)).text


def approval_text(pdf):
    """What the approval's own appearance draws, read as a page."""
    reader = pdf_reader(pdf)
    widgets = (note.get_object() for each in reader.pages for note in each.get("/Annots", []))
    appearance = next(widget for widget in widgets if widget.get("/T") == "Agency")["/AP"]["/N"]
    return " ".join(reader.pages[0].extract_xform_text(appearance).split())


def test_comments_are_released_on_return_at_the_step_that_they_concern(world):
    submission = world.sign()
    worksheet = submission.worksheet
    decisions.add_comment(world.engineer, submission, "answer:heat_input", "That is the output")
    decisions.add_comment(world.engineer, submission, "line:D", "Check the burners")
    for route, pk in (("worksheet", worksheet.pk), ("submission", submission.pk)):
        assert "That is the output" not in page(world.preparer, route, pk)
    decisions.send_back(world.engineer, submission, State.RETURNED, "See comments")
    first, second = (page(world.preparer, "step", worksheet.pk, slug) for slug in ("heat-input", "control"))
    assert ("That is the output" in first, "Check the burners" in first) == (True, False)
    assert ("That is the output" in second, "Check the burners" in second) == (False, True)
    assert "Check the burners" in mail_to(world.preparer)[-1].body
    with pytest.raises(Refusal, match="cannot be deleted"):
        decisions.delete_comment(world.engineer, submission.comments.first())


def test_a_resubmission_goes_back_to_its_engineer_with_old_beside_new(world):
    first = world.sign()
    kept = pdf_of(first)
    decisions.send_back(world.engineer, first, State.RETURNED, "Wrong rating")
    second = world.sign(world.answer(first.worksheet, heat_input="35 MMBtu/hr"))
    assert (second.number, second.assignee, pdf_of(first)) == (2, world.engineer, kept)
    assert "<del>30.06 tons/yr</del></td><td><ins>15.03 tons/yr</ins>" in page(world.engineer, "review", second.pk)
    assert mail_to(world.engineer)[-1].subject.startswith("Resubmitted")


def test_an_amendment_supersedes_only_once_it_is_approved(world):
    first = world.sign()
    decisions.approve(world.engineer, first, "1")
    workflow.reopen(world.preparer, first.worksheet)
    second = world.sign(world.answer(first.worksheet, heat_input="91 MMBtu/hr"))
    first.refresh_from_db()
    assert first.state == State.APPROVED
    flagged = review_flags.flags_by_heading(second, second.content)[f"Large change from approved {first}"]
    assert "NOx: from 30.06 tons/yr to 39.08 tons/yr (+30.0%)" in flagged
    decisions.approve(world.engineer, second, "1")
    first.refresh_from_db()
    assert first.state == State.SUPERSEDED


def test_dropping_an_amendment_brings_back_the_approved_answers(world):
    submission = world.sign()
    worksheet = submission.worksheet
    decisions.approve(world.engineer, submission, "1")
    workflow.reopen(world.preparer, worksheet)
    workflow.discard(world.preparer, world.answer(worksheet, heat_input="1 MMBtu/hr"))
    assert (worksheet.state, worksheet.answers["heat_input"]) == (State.APPROVED, "70,000,000 Btu/hr")


def test_only_what_needs_judgment_is_flagged(world):
    assert world.sign().flags == 0
    credit = world.sign(world.draft(control="low-nox", control_required_by_permit="yes", permit_number="7"))
    assert list(review_flags.flags_by_heading(credit, credit.content)) == ["Control credit claimed"]


def test_a_rejection_is_final_and_a_withdrawal_ends_the_review(world):
    rejected, withdrawn = world.sign(), world.sign()
    decisions.send_back(world.engineer, rejected, State.REJECTED, "Not a boiler")
    with pytest.raises(Refusal, match="closed"):
        workflow.reopen(world.preparer, rejected.worksheet)
    workflow.withdraw(world.preparer, withdrawn.worksheet, "Sold it")
    assert mail_to(world.engineer)[-1].subject.startswith("Withdrawn")
    with pytest.raises(Refusal, match="already been withdrawn by Test Preparer"):
        decisions.approve(world.engineer, withdrawn, "1")


def test_nobody_decides_what_they_signed_or_their_company_sent(world):
    submission = world.sign()
    for insider, cause in ((world.signer, "You signed this"), (world.preparer, "You work for")):
        AgencyStaff.objects.create(user=insider, agency=world.agency)
        with pytest.raises(Refusal, match=cause):
            decisions.approve(insider, submission, "1")
        with pytest.raises(Refusal, match=cause):
            decisions.send_back(insider, submission, State.RETURNED, "Mine")


def test_claim_and_reassign(world):
    submission = world.sign()
    decisions.assign(world.engineer, submission, world.engineer, only_if_free=True)
    with pytest.raises(Refusal, match="Test Engineer has already claimed"):
        decisions.assign(world.admin, submission, world.admin, only_if_free=True)
    with pytest.raises(Refusal, match="not an engineer"):
        decisions.assign(world.engineer, submission, world.preparer)
    decisions.assign(world.engineer, submission, world.admin)
    assert mail_to(world.admin)[-1].subject.startswith("Assigned to you")


@pytest.mark.real_pdf
def test_a_decision_needs_its_reason_or_permit_number_and_keeps_what_was_typed(world):
    submission, client = world.sign(), client_of(world.engineer)
    url = reverse("decide", args=[submission.pk])
    refused = client.post(url, {"outcome": "approved", "notations": "Keep me"}).text
    assert "Enter the permit number" in refused
    assert "Keep me" in refused
    assert "Give the applicant a reason" in client.post(url, {"outcome": "returned"}).text
    assert "do not fit" in client.post(url, {"outcome": "approved", "permit_number": "1", "notations": "a\n" * 40}).text
    client.post(url, {"outcome": "approved", "permit_number": "W" * 40, "notations": "Words to print. " * 37})
    assert approval_text(pdf_of(submission, "approved")).count("Words to print.") == 37


@pytest.mark.real_pdf
def test_e110_is_signed_with_title_and_date_and_approved_below_the_line(world):
    given = e110_inputs()
    answers = {f"factors/{key}": text for key, text in given.pop("factors").items()} | given
    submission = world.sign(world.draft(world.unit(world.add_facility("chattanooga")), **answers))
    decisions.approve(world.engineer, submission, "0420-1", "Stack test <due>")
    text = pdf_text(pdf_of(submission))
    assert submission.content["certification"] in text
    assert "/s/ Test Signer Company Official Plant Manager Title" in text
    assert "6125 Preservation Drive" in text
    assert "2034 Hamilton Place" in text
    drawn = approval_text(pdf_of(submission, "approved"))
    assert all(entry in drawn for entry in ("/s/ Test Engineer", "0420-1", "Stack test <due>"))
    assert verification.verify(pdf_of(submission, "approved")).approval["notations"] == "Stack test <due>"
