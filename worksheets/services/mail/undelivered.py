"""Mail that was refused for good, or given up on, for those who can do something about it."""

from django.db.models import QuerySet

from worksheets.models import OutboxMessage, Submission, User


def messages() -> QuerySet[OutboxMessage]:
    return OutboxMessage.objects.filter(due_at=None, sent_at=None).order_by("pk")


def receipt_of(submission: Submission) -> OutboxMessage | None:
    return messages().filter(receipt_for=submission).last()


def last_to(user: User) -> OutboxMessage | None:
    """Until a later message to the same address gets through."""
    lost = messages().filter(to=user.email).last()
    if lost and OutboxMessage.objects.filter(pk__gt=lost.pk, to=user.email, sent_at__isnull=False).exists():
        return None
    return lost
