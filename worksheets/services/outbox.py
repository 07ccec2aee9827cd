"""Email is a row written with the change that it reports, and sent afterwards until it goes through."""

import logging
import smtplib
import threading
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend
from django.core.mail.backends.smtp import EmailBackend as SmtpBackend
from django.db import close_old_connections, transaction
from django.template.loader import render_to_string
from django.utils import timezone

from worksheets.models import OutboxMessage, User
from worksheets.text import one_line

# While one server sends a message, the others leave it alone for this long: more than any SMTP exchange can take.
LEASE = timedelta(minutes=5)
LONGEST_WAIT = timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=7)
POLL_SECONDS = 10
logger = logging.getLogger(__name__)
_mail_waiting = threading.Event()


def notify(recipients: Iterable[User | str], template: str, **context: Any) -> None:
    """Queue `templates/emails/<template>.txt`, whose first line is the subject."""
    text = render_to_string(f"emails/{template}.txt", {**context, "site": settings.SITE_URL})
    subject, _, body = text.strip().partition("\n")
    _queue((r if isinstance(r, str) else r.email for r in recipients), subject, body.strip() + "\n")


class Backend(BaseEmailBackend):
    """Puts the account emails (address checks, password resets) in the outbox too."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            _queue(message.to, str(message.subject), str(message.body), holds_secret=True)
        return len(email_messages)


def _queue(addresses: Iterable[str], subject: str, body: str, holds_secret: bool = False) -> None:
    OutboxMessage.objects.bulk_create(
        OutboxMessage(to=address, subject=one_line(subject)[:200], body=body, holds_secret=holds_secret)
        for address in dict.fromkeys(addresses)
        if address
    )
    transaction.on_commit(_mail_waiting.set)


def deliver(*, early: bool = False) -> tuple[int, int]:
    """Send what is due, or with `early` also what is waiting to be retried. Returns how many went and failed."""
    due = OutboxMessage.objects.filter(due_at__lte=timezone.now())
    if early:
        due |= OutboxMessage.objects.filter(due_at__isnull=False).exclude(last_error="")
    sent = failed = 0
    for message in due.order_by("pk"):
        unclaimed = OutboxMessage.objects.filter(pk=message.pk, due_at=message.due_at)
        if unclaimed.update(due_at=timezone.now() + LEASE, attempts=message.attempts + 1, last_error=""):
            went = _send(message)
            sent, failed = sent + went, failed + (not went)
    return sent, failed


def _send(message: OutboxMessage) -> bool:
    row = OutboxMessage.objects.filter(pk=message.pk)
    finished = {"due_at": None, **({"body": ""} if message.holds_secret else {})}
    headers = {
        "Message-ID": f"<{message.message_id}@{urlsplit(settings.SITE_URL).hostname}>",
        "Auto-Submitted": "auto-generated",
    }
    try:
        connection = SmtpBackend(**settings.SMTP)
        EmailMessage(message.subject, message.body, to=[message.to], headers=headers, connection=connection).send()
    except (OSError, smtplib.SMTPException, ValueError) as error:
        logger.warning("Email %s was not sent: %s", message.pk, type(error).__name__)
        wait = min(timedelta(seconds=15 * 2 ** min(message.attempts, 10)), LONGEST_WAIT)
        too_old = timezone.now() - message.created_at > GIVE_UP_AFTER
        row.update(last_error=repr(error)[:500], **(finished if too_old else {"due_at": timezone.now() + wait}))
        return False
    row.update(sent_at=timezone.now(), **finished)
    return True


def start_sender() -> None:
    """Deliver in the background for as long as this process lives."""

    def run() -> None:
        while True:
            _mail_waiting.clear()
            try:
                close_old_connections()
                deliver()
            except Exception:
                logger.exception("The outbox could not be read")
            _mail_waiting.wait(POLL_SECONDS)

    threading.Thread(target=run, name="outbox", daemon=True).start()
