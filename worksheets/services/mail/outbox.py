"""Email is a row written with the change that it reports, and sent afterwards until it goes through."""

import logging
import threading
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.db import close_old_connections, transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from worksheets.models import Batch, Ceremony, OutboxMessage, Submission, User
from worksheets.services.mail import delivery
from worksheets.text import one_line

LEASE, LONGEST_WAIT, GIVE_UP_AFTER = delivery.LEASE, delivery.LONGEST_WAIT, delivery.GIVE_UP_AFTER
POLL_SECONDS = 10
_HELD_FOR = timedelta(minutes=10)
logger = logging.getLogger(__name__)
_mail_waiting = threading.Event()


def notify(
    recipients: Iterable[User | str],
    template: str,
    *,
    receipt_for: Submission | None = None,
    batch: Batch | None = None,
    **context: Any,
) -> None:
    """Queue `templates/emails/<template>.txt`, whose first line is the subject.

    A batch's message replaces its last, and waits while the batch goes on: so there is one, even if the work stops.
    """
    about: dict[str, Any] = {"receipt_for": receipt_for}
    if batch:
        batch.mail.filter(attempts=0).delete()
        delay = _HELD_FOR if batch.waiting else timedelta()
        about |= {"batch": batch, "due_at": timezone.now() + delay}
    text = render_to_string(f"emails/{template}.txt", {**context, "site": settings.SITE_URL})
    subject, _, body = text.strip().partition("\n")
    _queue(
        (r if isinstance(r, str) else r.email for r in recipients),
        subject,
        body.strip() + "\n",
        **about,
    )


def notify_signer(submission: Submission, template: str, *, more_to_come: bool, **context: Any) -> None:
    """Queue a receipt that covers this record and the earlier ones of its ceremony, in place of any that has not gone.

    With `more_to_come` it is held, but no record's receipt is held for more than ten minutes in all.
    """
    unsent = _unsent_receipts(submission.ceremony)
    held_until = unsent.values_list("due_at", flat=True).first() or timezone.now() + _HELD_FOR
    unsent.delete()
    notify([submission.signer], template, receipt_for=submission, submission=submission, **context)
    if more_to_come:
        unsent.update(due_at=held_until)


def release_receipt(ceremony: Ceremony) -> None:
    """Send the receipt that is held for this ceremony, since it will sign nothing more."""
    _unsent_receipts(ceremony).update(due_at=timezone.now())
    transaction.on_commit(_mail_waiting.set)


def _unsent_receipts(ceremony: Ceremony) -> QuerySet[OutboxMessage]:
    return OutboxMessage.objects.filter(receipt_for__in=ceremony.submissions.all(), attempts=0)


class Backend(BaseEmailBackend):
    """Puts the account emails (address checks, password resets) in the outbox too."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            _queue(message.to, str(message.subject), str(message.body), holds_secret=True)
        return len(email_messages)


def _queue(addresses: Iterable[str], subject: str, body: str, **about: Any) -> None:
    OutboxMessage.objects.bulk_create(
        OutboxMessage(to=address, subject=one_line(subject)[:200], body=body, **about)
        for address in dict.fromkeys(addresses)
        if address
    )
    transaction.on_commit(_mail_waiting.set)


def deliver(*, early: bool = False) -> tuple[int, int]:
    """Send what is due, or with `early` also what is waiting to be retried. Returns how many went and failed."""
    sender = delivery.Sender()
    sender.send_due(early=early)
    sender.finish()
    return sender.sent, sender.failed


def start_sender() -> None:
    """Deliver in the background for as long as this process lives."""

    def run() -> None:
        sender = delivery.Sender(on_answer=_mail_waiting.set)
        while True:
            _mail_waiting.clear()
            try:
                close_old_connections()
                sender.send_due()
            except Exception:
                logger.exception("The outbox could not be read")
            _mail_waiting.wait(POLL_SECONDS)

    threading.Thread(target=run, name="outbox", daemon=True).start()


def undelivered_messages() -> QuerySet[OutboxMessage]:
    """Mail that was refused for good, or given up on."""
    return OutboxMessage.objects.filter(due_at=None, sent_at=None).order_by("pk")


def undelivered_receipt(submission: Submission) -> OutboxMessage | None:
    """The first receipt that covers the record, if it was lost. That is its own, or a later one of its ceremony."""
    covering = OutboxMessage.objects.filter(
        receipt_for__ceremony=submission.ceremony_id, receipt_for__gte=submission.pk
    )
    return undelivered_messages().filter(pk__in=covering.order_by("receipt_for").values("pk")[:1]).first()


def last_undelivered_to(user: User) -> OutboxMessage | None:
    """The last message that did not reach the user, unless a later one to the same address got through."""
    lost = undelivered_messages().filter(to=user.email).last()
    if lost and OutboxMessage.objects.filter(pk__gt=lost.pk, to=user.email, sent_at__isnull=False).exists():
        return None
    return lost
