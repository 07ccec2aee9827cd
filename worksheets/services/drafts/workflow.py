"""Every move between a worksheet's states, and the company's own: hand over, discard, withdraw and reopen."""

from django.utils import timezone

from worksheets.documents.content import answers_in
from worksheets.errors import Refusal
from worksheets.models import Decision, State, Submission, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox

# action: the states that it may start from, and the state that it leads to
TRANSITIONS: dict[str, tuple[tuple[State, ...], State]] = {
    "handed-over": (Worksheet.EDITABLE, State.READY),
    "taken-back": ((State.READY,), State.DRAFT),
    "signed": (Worksheet.EDITABLE, State.SUBMITTED),
    "discarded": ((State.DRAFT, State.READY), State.DISCARDED),
    "withdrawn": ((State.SUBMITTED,), State.WITHDRAWN),
    "returned": ((State.SUBMITTED,), State.RETURNED),
    "approved": ((State.SUBMITTED,), State.APPROVED),
    "rejected": ((State.SUBMITTED,), State.REJECTED),
    "rescinded": ((State.APPROVED,), State.RESCINDED),
    "reopened": ((State.APPROVED, State.WITHDRAWN, State.REJECTED, State.RESCINDED), State.DRAFT),
    "amendment-dropped": (Worksheet.EDITABLE, State.APPROVED),
}


def move(user: User, worksheet: Worksheet, action: str, **detail: object) -> None:
    """Move a worksheet to its next state, and log that. Call this inside `writing()`, after `reread`."""
    sources, target = TRANSITIONS[action]
    if worksheet.state not in sources:
        raise Refusal(f"That cannot be done now, because the worksheet is {worksheet.get_state_display().lower()}.")
    worksheet.state = target
    if target != State.READY:
        worksheet.handed_to = None
    if action in ("signed", "reopened"):
        worksheet.answered_at = timezone.now()
    save_new_version(worksheet)
    events.log(action, user, worksheet, **detail)


def save_new_version(worksheet: Worksheet) -> None:
    worksheet.version += 1
    worksheet.updated_at = timezone.now()
    worksheet.save()


def reread(user: User, worksheet: Worksheet) -> None:
    """Read a worksheet again, and check that the user may still change it. Call this inside `writing()`."""
    current = access.worksheets(user).filter(pk=worksheet.pk).first()
    if current is None:
        raise Refusal("This worksheet has been discarded, or is not yours to change.")
    worksheet.__dict__.update(current.__dict__)


def require_editable(worksheet: Worksheet) -> None:
    if not worksheet.equipment.in_service:
        raise Refusal("This equipment, its facility or its company is retired. Bring it back to work on it.")
    if not worksheet.editable:
        raise Refusal(f"This worksheet is {worksheet.get_state_display().lower()}, so it cannot be changed now.")


def hand_over(user: User, worksheet: Worksheet, signer: User) -> None:
    with writing():
        reread(user, worksheet)
        require_editable(worksheet)
        signing_authority.require_electronic(worksheet.agency)
        if not access.signers(worksheet.company).contains(signer):
            raise Refusal(f"{signer} is not a signer for {worksheet.company}.", "signer")
        if worksheet.form.fill(
            worksheet.answers, factor_tables.tables_in_force(worksheet.agency.pk), unit=worksheet.unit
        ).errors:
            raise Refusal("Finish the answers before you hand the worksheet over.")
        if worksheet.handed_to != signer:
            worksheet.handed_to = signer
            move(user, worksheet, "handed-over", to=signer.name)
            outbox.notify([signer], "ready_to_sign", worksheet=worksheet, sender=user)


def discard(user: User, worksheet: Worksheet) -> None:
    """Drop a draft that was never signed, or an amendment, which leaves the approved revision as it was."""
    with writing():
        reread(user, worksheet)
        if approved := approved_revision(worksheet):
            worksheet.answers = answers_in(approved.content)
            move(user, worksheet, "amendment-dropped")
        elif worksheet.submissions.exists():
            raise Refusal("A worksheet that has been signed cannot be discarded.")
        else:
            move(user, worksheet, "discarded")


def withdraw(user: User, worksheet: Worksheet, reason: str) -> None:
    with writing():
        reread(user, worksheet)
        submission = worksheet.submissions.order_by("number").last()
        if submission is None:
            raise Refusal("This worksheet has not been submitted.")
        record_decision(user, submission, State.WITHDRAWN, reason=reason)
        outbox.notify(reviewers_to_notify(submission), "withdrawn", submission=submission)


def reopen(user: User, worksheet: Worksheet) -> None:
    """Start the next revision. An approved one stands until the next is approved."""
    with writing():
        reread(user, worksheet)
        if worksheet.state == State.REJECTED and not approved_revision(worksheet):
            raise Refusal("A rejected worksheet is closed. Start a new one from the equipment's page.")
        move(user, worksheet, "reopened")


def record_decision(
    user: User, submission: Submission, outcome: State, copy: object = None, **terms: object
) -> Decision:
    """Record how a submission ended.

    Call this inside `writing()`. Of two people who try at once, the second is told.
    """
    require_undecided(submission)
    decision = Decision.objects.create(submission=submission, outcome=outcome, by=user, by_name=user.name, **terms)
    submission.state = outcome
    submission.save(update_fields=["state"])
    detail = {"reference": submission.reference, "copy": copy, **terms}
    if submission.worksheet_id:
        move(user, Worksheet.objects.get(pk=submission.worksheet_id), outcome.value, **detail)
    else:
        events.log(outcome.value, user, None, **detail)
    return decision


def require_undecided(submission: Submission) -> None:
    if decided := Decision.objects.filter(submission=submission).first():
        raise Refusal(
            f"{submission.reference} has already been {decided.outcome} by {decided.by_name}, so this was not recorded."
        )


def approved_revision(worksheet: Worksheet) -> Submission | None:
    return worksheet.submissions.filter(state=State.APPROVED).first()


def reviewers_to_notify(submission: Submission) -> list[User]:
    """Whom to tell at the agency: its assignee, or else every engineer."""
    return [submission.assignee] if submission.assignee else list(access.engineers(submission.agency))


def applicants(submission: Submission) -> list[User]:
    """Whom to tell at the company: those who worked on it and are still there, or else its administrators."""
    members = submission.company.memberships.select_related("user")
    involved = members.filter(user=submission.signer_id)
    if worksheet := submission.worksheet:
        involved |= members.filter(user__in=worksheet.events.values("actor")) | members.filter(
            user=worksheet.created_by_id
        )
    return [member.user for member in involved or members.filter(is_admin=True)]
