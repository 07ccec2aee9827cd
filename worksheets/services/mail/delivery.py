"""Claiming messages that are due, sending them, and recording what came of each."""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, wait
from datetime import timedelta
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.utils import timezone

from worksheets.models import OutboxMessage
from worksheets.services.mail import smtp

# While one server sends a message, the others leave it alone for this long: more than any SMTP exchange can take.
LEASE = smtp.LONGEST_EXCHANGE + timedelta(minutes=2)
LONGEST_WAIT = timedelta(hours=1)
GIVE_UP_AFTER = timedelta(days=7)
_PATIENCE = timedelta(seconds=5)  # messages go in order, except that the next does not wait longer than this
_MOST_AT_ONCE = 8
logger = logging.getLogger(__name__)


class Sender:
    """Sends each message in its own thread. Only the caller's thread uses the database, so one connection will do."""

    def __init__(self, on_answer: Callable[[], None] = lambda: None) -> None:
        self.sent = self.failed = 0
        self._on_answer = on_answer
        self._under_way: dict[Future[smtp.Failure | None], OutboxMessage] = {}

    def send_due(self, *, early: bool = False) -> None:
        """Send what is due, and with `early` also what is waiting to be retried. Slow exchanges are left under way."""
        self._record_answers()
        due = OutboxMessage.objects.filter(due_at__lte=timezone.now())
        if early:
            due |= OutboxMessage.objects.filter(due_at__isnull=False).exclude(last_error="")
        for message in due.order_by("pk"):
            if len(self._under_way) >= _MOST_AT_ONCE:
                self._await_one()
            unclaimed = OutboxMessage.objects.filter(pk=message.pk, due_at=message.due_at)
            if unclaimed.update(due_at=timezone.now() + LEASE, attempts=message.attempts + 1, last_error=""):
                wait([self._start(message)], _PATIENCE.total_seconds())
                self._record_answers()

    def finish(self) -> None:
        while self._under_way:
            self._await_one()

    def _start(self, message: OutboxMessage) -> Future[smtp.Failure | None]:
        answer: Future[smtp.Failure | None] = Future()

        def exchange() -> None:
            try:
                answer.set_result(smtp.send(_as_email(message)))
            except Exception as error:
                answer.set_result(smtp.Failure(f"The message could not be sent ({type(error).__name__})"))
            self._on_answer()

        # Not a pool's thread, which a stopping server would have to wait for.
        threading.Thread(target=exchange, name=f"email-{message.pk}", daemon=True).start()
        self._under_way[answer] = message
        return answer

    def _await_one(self) -> None:
        wait(self._under_way, return_when=FIRST_COMPLETED)
        self._record_answers()

    def _record_answers(self) -> None:
        for answer in [answer for answer in self._under_way if answer.done()]:
            failure = answer.result()
            _record_result(self._under_way[answer], failure)
            del self._under_way[answer]  # only now, so that an answer outlasts a database that is busy
            if failure is None:
                self.sent += 1
            else:
                self.failed += 1


def _as_email(message: OutboxMessage) -> EmailMessage:
    headers = {
        "Message-ID": f"<{message.message_id}@{urlsplit(settings.SITE_URL).hostname}>",
        "Auto-Submitted": "auto-generated",
    }
    return EmailMessage(message.subject, message.body, to=[message.to], headers=headers)


def _record_result(message: OutboxMessage, failure: smtp.Failure | None) -> None:
    row, now = OutboxMessage.objects.filter(pk=message.pk), timezone.now()
    finished = {"due_at": None, **({"body": ""} if message.holds_secret else {})}
    if failure is None:
        row.update(sent_at=now, **finished)
    elif failure.is_final or now - message.created_at > GIVE_UP_AFTER:
        logger.error("Email %s was not sent, and will not be tried again. %s", message.pk, failure.cause)
        row.update(last_error=failure.cause, **finished)
    else:
        level = logging.ERROR if failure.needs_the_operator else logging.WARNING
        logger.log(level, "Email %s was not sent. %s", message.pk, failure.cause)
        pause = min(timedelta(seconds=15 * 2 ** min(message.attempts, 10)), LONGEST_WAIT)
        row.update(last_error=failure.cause, due_at=now + pause)
