"""Assigning a submission, commenting on it, and approving, returning or rejecting it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from django.utils import timezone

from worksheets.catalog.form import SUMMARY
from worksheets.documents.content import Content
from worksheets.documents.pdf import pdf_workers
from worksheets.documents.seals import sealed_copies
from worksheets.errors import Refusal
from worksheets.models import Comment, CopyOfRecord, State, Submission, User
from worksheets.services.core import access, events
from worksheets.services.core.secrets import keyring
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.facility import recertifying, staleness
from worksheets.services.mail import outbox
from worksheets.services.records import audit, copies, search_index

_MOST_UNITS_TO_PIN = 500
OnDecided = Callable[[Submission], None]  # is called in the decision's transaction, instead of sending its email


@dataclass(frozen=True)
class Pin:
    """An answer or line that a comment can be pinned to, with the step of the wizard that changes it."""

    label: str
    step: str


@dataclass(frozen=True)
class NewComment:
    """A comment that comes with a decision, and is added only if the decision is recorded."""

    pin: str
    text: str


def comment_pins(content: Content) -> dict[str, Pin]:
    """Everything on the form that a comment can be pinned to."""
    if content["worksheet"] == SUMMARY.id:
        return _summary_pins(content)
    answers = {
        f"answer:{key}": Pin(f"{answer['box']}. {answer['label']}".removeprefix(". "), answer["step"])
        for key, answer in content["answers"].items()
    }
    lines = {
        f"line:{key}": Pin(f"{key.split()[0]}. {line['label']}", line["step"])
        for key, line in content["lines"].items()
        if f"{key}. {line['label']}" not in (pin.label for pin in answers.values())
    }
    return {**answers, **lines}


def _summary_pins(content: Content) -> dict[str, Pin]:
    labels = {"verdict": "The verdict", "thresholds": "The thresholds", "units": "The list of units"}
    for number, limit in enumerate(content["frame"]["limits"], 1):
        labels[f"limit:{number}"] = f"Permit condition “{limit['condition']}”"
    for number in range(1, len(content.get("proposed_conditions", ())) + 1):
        labels[f"proposed:{number}"] = f"Proposed condition {number}"
    for unit in (*content["frame"]["excluded"], *content["frame"]["units"][:_MOST_UNITS_TO_PIN]):
        labels[f"unit:{unit['id']}"] = f"Unit {unit['id']}"
    return {key: Pin(label, "") for key, label in labels.items()}


def assign(user: User, submission: Submission, engineer: User | None, *, only_if_free: bool = False) -> None:
    """Give the submission to an engineer, or to nobody. With `only_if_free`, refuse if someone else has it."""
    with writing():
        access.require_staff(user, submission.agency)
        workflow.require_undecided(submission)
        submission.refresh_from_db(fields=["assignee"])
        if submission.assignee == engineer:
            return
        if only_if_free and submission.assignee:
            raise Refusal(f"{submission.assignee} has already claimed {submission.reference}.")
        if engineer and not access.engineers(submission.agency).contains(engineer):
            raise Refusal(f"{engineer} is not an engineer of {submission.agency}.")
        submission.assignee = engineer
        submission.save(update_fields=["assignee"])
        to = engineer.name if engineer else ""
        events.log("assigned", user, submission.worksheet, reference=submission.reference, to=to)
        if engineer and engineer != user:
            outbox.notify([engineer], "assigned", submission=submission, sender=user)


def add_comment(user: User, submission: Submission, pin: str, text: str) -> Comment:
    with writing():
        access.require_staff(user, submission.agency)
        workflow.require_undecided(submission)
        if (target := comment_pins(submission.content).get(pin)) is None:
            raise Refusal("Choose a line of this form.", "pin")
        comment, _ = submission.comments.get_or_create(
            author=user, pin=pin, text=text, defaults={"pin_label": target.label, "step": target.step}
        )
    return comment


def delete_comment(user: User, unwanted: Comment) -> None:
    with writing():
        if not access.own_comments(user).filter(pk=unwanted.pk, released=False).delete()[0]:
            raise Refusal("A comment cannot be deleted once the applicant has it.")


def send_back(
    user: User,
    submission: Submission,
    outcome: State,
    reason: str,
    on_decided: OnDecided | None = None,
    *,
    comment: NewComment | None = None,
) -> None:
    """Return for correction, or reject for good. Either releases the comments."""
    assert outcome in (State.RETURNED, State.REJECTED)
    if not reason.strip():
        raise Refusal("Give the applicant a reason.", "reason")
    with writing():
        require_impartial(user, submission)
        if comment:
            add_comment(user, submission, comment.pin, comment.text)
        workflow.record_decision(user, submission, outcome, reason=reason)
        submission.comments.update(released=True)
        _finish_decision(user, submission, on_decided)


def approve(
    user: User,
    submission: Submission,
    permit_number: str,
    notations: str = "",
    on_decided: OnDecided | None = None,
    *,
    comment: NewComment | None = None,
) -> None:
    if not permit_number.strip():
        raise Refusal("Enter the permit number.", "permit_number")
    _check_approval(user, submission)
    now = timezone.now().replace(microsecond=0)
    approval = {
        "name": user.name,
        "approved_at": now.isoformat(),
        "permit_number": permit_number,
        "notations": notations,
    }
    pdf = seal_decided_copy(submission, approval, f"Approved for permit {permit_number}")
    with writing():
        _check_approval(user, submission)
        if comment:
            add_comment(user, submission, comment.pin, comment.text)
        copy = copies.keep_copy(submission, CopyOfRecord.Stage.APPROVED, pdf, {"approval": approval})
        for older in submission.revisions.filter(state=State.APPROVED):
            Submission.objects.filter(pk=older.pk).update(state=State.SUPERSEDED)
            events.log("superseded", user, submission.worksheet, reference=older.reference, by=submission.reference)
        workflow.record_decision(
            user, submission, State.APPROVED, copy, at=now, permit_number=permit_number, notations=notations
        )
        search_index.add_to_index(submission, permit_number)
        _finish_decision(user, submission, on_decided)


def seal_decided_copy(submission: Submission, office_fields: dict[str, Any], reason: str) -> bytes:
    """The signed copy with its office block filled in, under the agency's seal."""
    audit.require_as_logged(submission.signed_copy)
    signed = bytes(submission.signed_copy.pdf.content)
    return pdf_workers.run_first(
        sealed_copies.make_decided_copy,
        signed,
        submission.content,
        office_fields,
        reason,
        keyring(),
        submission.agency_id,
    )


def _check_approval(user: User, submission: Submission) -> None:
    require_impartial(user, submission)
    workflow.require_undecided(submission)
    if Submission.objects.filter(pk=submission.pk, disputed=True).exists():
        raise Refusal("The signer disputes this signature, so it cannot be approved. Return it or reject it.")
    if submission.is_summary:
        require_records_approved(submission)


def require_records_approved(summary: Submission, approved_first: Collection[Submission] = ()) -> None:
    """A summary waits for every record that it counts. `approved_first` are those ahead of it in its batch."""
    unapproved = staleness.unapproved_records(summary)
    if cause := next(staleness.why_they_fell(unapproved), ""):
        raise Refusal(f"The summary cannot be approved, and the company must certify it again. {cause}")
    if awaited := [record for record in unapproved if record not in approved_first]:
        references = staleness.references_in_words(awaited)
        raise Refusal(f"The summary cannot be approved yet. It rests on {references}, which must be approved first.")


def require_impartial(user: User, submission: Submission) -> None:
    access.require_staff(user, submission.agency)
    if submission.signer_id == user.pk:
        raise Refusal(f"You signed this {submission.noun}, so another engineer must decide it.")
    if access.membership(user, submission.company):
        raise Refusal(f"You work for {submission.company_name}, so another engineer must decide this.")


def _finish_decision(user: User, submission: Submission, on_decided: OnDecided | None) -> None:
    Submission.objects.filter(pk=submission.pk).update(assignee=user)
    if on_decided:
        on_decided(submission)
    else:
        outbox.notify(workflow.applicants(submission), "decided", submission=submission)
    if not submission.is_summary:  # the email about a summary that is sent back already asks for another
        recertifying.remind_signer(submission.facility)
