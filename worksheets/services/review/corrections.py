"""Correcting or rescinding an approval. Each is a new sealed copy; the approval and its copy stay as they were."""

from typing import Any

from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import CopyOfRecord, State, Submission, User, Worksheet
from worksheets.services.core import events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.facility import recertifying, staleness
from worksheets.services.mail import outbox
from worksheets.services.records import copies, search_index
from worksheets.services.review import decisions

Stage = CopyOfRecord.Stage


def correct_approval(
    user: User, submission: Submission, permit_number: str, notations: str, reason: str, seen: int
) -> None:
    """`seen` is how many corrections it had when the page was shown."""
    if not permit_number.strip():
        raise Refusal("Enter the permit number.", "permit_number")
    _require_correctable(user, submission, reason, seen)
    assert submission.terms
    if (permit_number, notations) == (submission.terms.permit_number, submission.terms.notations):
        raise Refusal("The permit number and notations are as they were. Change one, or cancel.")
    _require_approvable_again(submission)
    printed = {"permit_number": permit_number, "notations": f"{notations}\nCorrected approval: {reason}".strip()}
    _seal_and_store(
        user,
        submission,
        Stage.CORRECTED,
        seen,
        printed,
        permit_number=permit_number,
        notations=notations,
        reason=reason,
    )


def rescind_approval(user: User, submission: Submission, reason: str, seen: int) -> None:
    _require_correctable(user, submission, reason, seen)
    assert submission.terms
    notations = f"The approval for permit {submission.terms.permit_number} is RESCINDED: {reason}"
    _seal_and_store(
        user, submission, Stage.RESCINDED, seen, {"permit_number": "RESCINDED", "notations": notations}, reason=reason
    )


def _require_correctable(user: User, submission: Submission, reason: str, seen: int) -> None:
    decisions.require_impartial(user, submission)
    if not reason.strip():
        raise Refusal("Give the reason. It is printed on the new copy.", "reason")
    submission.refresh_from_db(fields=["state", "disputed"])
    if submission.state != State.APPROVED:
        raise Refusal(f"{submission} is {submission.state}, so it has no approval that stands.")
    if submission.corrections.count() != seen:
        raise Refusal(f"The approval of {submission} was corrected after this page was opened. Look at it again.")


def _require_approvable_again(submission: Submission) -> None:
    """A correction seals a new approval. A summary's record that was only superseded does not stand in its way."""
    if submission.disputed:
        raise Refusal("The signer disputes this signature, so it cannot be approved again. You can rescind it.")
    unapproved = staleness.unapproved_records(submission) if submission.is_summary else []
    if cause := next(staleness.why_they_fell([each for each in unapproved if each.state != State.SUPERSEDED]), ""):
        raise Refusal(f"{cause} The summary rests on it, so it cannot be approved again. You can rescind it.")


def _seal_and_store(
    user: User, submission: Submission, stage: Stage, seen: int, printed: dict[str, str], **terms: str
) -> None:
    now = timezone.now().replace(microsecond=0)
    number = seen + 1
    office_fields: dict[str, Any] = {"name": user.name, "approved_at": now.isoformat(), **printed}
    office_fields["is_rescinded"] = stage == Stage.RESCINDED
    pdf = decisions.seal_decided_copy(submission, office_fields, f"Approval {stage}: {terms['reason']}")
    with writing():
        _require_correctable(user, submission, terms["reason"], seen)
        if stage == Stage.CORRECTED:
            _require_approvable_again(submission)
        copy = copies.keep_copy(submission, stage, pdf, {"approval": office_fields}, number)
        submission.corrections.create(number=number, outcome=stage, by=user, by_name=user.name, at=now, **terms)
        detail = {"reference": submission.reference, "number": number, "copy": copy, **terms}
        worksheet = Worksheet.objects.filter(pk=submission.worksheet_id or 0).first()
        if stage == Stage.RESCINDED:
            submission.state = State.RESCINDED
            submission.save(update_fields=["state"])
        if stage == Stage.RESCINDED and worksheet and worksheet.state == State.APPROVED:
            workflow.move(user, worksheet, stage.value, **detail)
        else:  # a worksheet that is being amended keeps its state
            events.log(stage.value, user, worksheet, **detail)
        search_index.add_to_index(submission, terms.get("permit_number", ""))
        outbox.notify(workflow.applicants(submission), "approval_changed", submission=submission)
        if stage == Stage.RESCINDED and worksheet:
            recertifying.remind_signer(submission.facility)
