"""A signer's statement that a signature is not theirs."""

from worksheets.errors import Refusal
from worksheets.models import Dispute, Submission, User
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox


def dispute(user: User, submission: Submission, reason: str) -> None:
    """The signer repudiates a signature. Nothing is deleted."""
    with writing():
        if submission.signer_id != user.pk:
            raise Refusal("Only the person whose name is on a signature can dispute it.")
        if Dispute.objects.filter(submission=submission).exists():
            raise Refusal("You have already disputed this signature.")
        Dispute.objects.create(submission=submission, by=user, reason=reason)
        Submission.objects.filter(pk=submission.pk).update(disputed=True)
        events.log("disputed", user, submission.worksheet, reference=submission.reference, reason=reason)
        recipients: list[User | str] = [*access.engineers(submission.agency), submission.agency.email, user]
        outbox.notify(recipients, "disputed", submission=submission, reason=reason)
