"""What a submission says of itself, and its copies of record."""

from tests.api.helpers import fields, is_about, message, ok, program_of
from tests.support.world import pdf_of
from worksheets.models import State
from worksheets.services.accounts import people
from worksheets.services.records import disputes
from worksheets.services.review import corrections, decisions


def test_a_worksheet_gives_the_tons_of_all_its_identical_units(world, agency):
    submission = world.sign(world.draft(world.unit(count=2)))
    found = ok(agency.get(f"submissions/{submission.reference.lower()}"))
    assert [found] == ok(agency.get())["submissions"]
    assert is_about(found["emissions"]["NOx"], "60.11764706")  # twice the agency's example
    assert is_about(found["emissions"]["CO"], "50.49882353")
    expected = {
        "reference": submission.reference,
        "revision": 1,
        "is_summary": False,
        "state": "submitted",
        "permit_number": None,
        "decided_at": None,
        "agency": "michigan",
        "company": "Sample Corporation",
        "facility": "Plant",
        "facility_id": world.facility.pk,
        "unit_id": "B-1",
        "count": 2,
        "form": "mi-small-boiler",
        "verdict": None,
    }
    assert {key: found[key] for key in expected} == expected


def test_a_summary_gives_the_facilitys_totals_and_verdict(world, agency):
    world.sign(world.draft(world.unit(count=4)))
    found = ok(agency.get(f"submissions/{world.certify().reference}"))
    assert is_about(found["emissions"]["NOx"], "120.2352941")
    assert (found["is_summary"], found["verdict"], found["unit"], found["count"]) == (True, "major", None, None)


def test_it_follows_an_approval_its_correction_and_its_rescission(world, agency):
    submission = world.sign()
    path = f"submissions/{submission.reference}"

    def status():
        found = ok(agency.get(path))
        return found["state"], found["permit_number"], found["reason"], agency.get(f"{path}/pdf").content

    assert status() == ("submitted", None, None, pdf_of(submission))
    assert agency.get(f"{path}/pdf", stage="approved").status_code == 404
    decisions.approve(world.engineer, submission, "12-26")
    assert status() == ("approved", "12-26", None, pdf_of(submission, "approved"))
    corrections.correct_approval(world.engineer, submission, "21-26", "", "Mistyped", 0)
    assert status() == ("approved", "21-26", "Mistyped", pdf_of(submission, "corrected"))
    corrections.rescind_approval(world.engineer, submission, "Wrong plant", 1)
    assert status() == ("rescinded", None, "Wrong plant", pdf_of(submission, "rescinded"))
    signed = agency.get(f"{path}/pdf", stage="signed")
    assert (signed.content, signed["Content-Type"]) == (pdf_of(submission), "application/pdf")
    assert fields(agency.get(f"{path}/pdf", stage="draft")) == ["stage"]


def test_it_tells_of_a_return_and_a_dispute(world, agency):
    submission = world.sign()
    decisions.send_back(world.engineer, submission, State.RETURNED, "No nameplate")
    disputes.dispute(world.signer, submission, "Not me")
    [found] = ok(agency.get())["submissions"]
    assert [found[key] for key in ("state", "reason", "disputed", "dispute_reason")] == [
        "returned",
        "No nameplate",
        True,
        "Not me",
    ]
    assert found["signed_at"][:19] <= found["decided_at"][:19] <= found["changed_at"][:19]


def test_the_agencys_own_work_does_not_show_to_the_applicant(world):
    submission, applicant = world.sign(), program_of(world.preparer)
    before = ok(applicant.get())
    decisions.assign(world.admin, submission, world.engineer)
    decisions.add_comment(world.engineer, submission, "line:B", "Ask about this")
    assert ok(applicant.get()) == before


def test_a_token_sees_only_what_its_owner_sees_today(world, agency):
    path = f"submissions/{world.sign().reference}"
    people.remove_member(world.admin, world.agency, world.engineer.posts.get().pk)
    assert agency.references() == []
    assert message(agency.get(path), 404) == message(agency.get("submissions/MI-999999-R1"), 404)
    assert agency.get(f"{path}/pdf").status_code == 404
