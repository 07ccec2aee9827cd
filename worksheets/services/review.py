"""What an engineer does with a submission."""

from dataclasses import dataclass

from django.utils import timezone

from worksheets.documents import rendering, sealing
from worksheets.documents.content import Content
from worksheets.errors import Refusal
from worksheets.models import Comment, CopyOfRecord, State, Submission, User
from worksheets.services import access, audit, events, outbox, queue, signing, workflow
from worksheets.services.secrets import keyring
from worksheets.services.transactions import writing


@dataclass(frozen=True)
class Pin:
    label: str
    step: str


def pins(content: Content) -> dict[str, Pin]:
    """Everything on the form that a comment can be pinned to."""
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


def assign(user: User, submission: Submission, engineer: User | None, *, only_if_free: bool = False) -> None:
    """Reassign; or with `only_if_free`, claim."""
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


def comment(user: User, submission: Submission, pin: str, text: str) -> Comment:
    with writing():
        access.require_staff(user, submission.agency)
        workflow.require_undecided(submission)
        if (place := pins(submission.content).get(pin)) is None:
            raise Refusal("Choose a line of this form.", "pin")
        made, _ = submission.comments.get_or_create(
            author=user, pin=pin, text=text, defaults={"pin_label": place.label, "step": place.step}
        )
    return made


def delete_comment(user: User, unwanted: Comment) -> None:
    with writing():
        if not access.own_comments(user).filter(pk=unwanted.pk, released=False).delete()[0]:
            raise Refusal("A comment cannot be deleted once the applicant has it.")


def send_back(user: User, submission: Submission, outcome: State, reason: str) -> None:
    """Return for correction, or reject for good. Either releases the comments."""
    assert outcome in (State.RETURNED, State.REJECTED)
    if not reason.strip():
        raise Refusal("Give the applicant a reason.", "reason")
    with writing():
        _require_impartial(user, submission)
        workflow.close(user, submission, outcome, reason=reason)
        submission.comments.update(released=True)
        _tell_applicants(user, submission)


def approve(user: User, submission: Submission, permit_number: str, notations: str = "") -> None:
    if not permit_number.strip():
        raise Refusal("Enter the permit number.", "permit_number")
    _check_approval(user, submission)
    audit.require_as_logged(submission.signed_copy)
    now = timezone.now().replace(microsecond=0)
    approval = {
        "name": user.name,
        "approved_at": now.isoformat(),
        "permit_number": permit_number,
        "notations": notations,
    }
    signed, key = bytes(submission.signed_copy.pdf.content), keyring().key(submission.agency_id)
    block = rendering.render_office_block(submission.content, approval, sealing.office_box(signed))
    pdf = sealing.seal_approved(signed, block, key, user.name, f"Approved for permit {permit_number}")
    with writing():
        _check_approval(user, submission)
        copy = signing.keep_copy(submission, CopyOfRecord.Stage.APPROVED, pdf, {"approval": approval})
        for older in submission.worksheet.submissions.filter(state=State.APPROVED):
            Submission.objects.filter(pk=older.pk).update(state=State.SUPERSEDED)
            events.log("superseded", user, submission.worksheet, reference=older.reference, by=submission.reference)
        workflow.close(user, submission, State.APPROVED, copy, at=now, permit_number=permit_number, notations=notations)
        queue.index(submission, permit_number)
        _tell_applicants(user, submission)


def _check_approval(user: User, submission: Submission) -> None:
    _require_impartial(user, submission)
    workflow.require_undecided(submission)
    if Submission.objects.filter(pk=submission.pk, disputed=True).exists():
        raise Refusal("The signer disputes this signature, so it cannot be approved. Return it or reject it.")


def _require_impartial(user: User, submission: Submission) -> None:
    access.require_staff(user, submission.agency)
    if submission.signer_id == user.pk:
        raise Refusal("You signed this worksheet, so another engineer must decide it.")
    if access.membership(user, submission.worksheet.company):
        raise Refusal(f"You work for {submission.company_name}, so another engineer must decide this.")


def _tell_applicants(user: User, submission: Submission) -> None:
    Submission.objects.filter(pk=submission.pk).update(assignee=user)
    outbox.notify(workflow.applicants(submission), "decided", submission=submission)
