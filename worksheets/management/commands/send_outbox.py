from datetime import timedelta
from typing import Any

from django.conf import settings
from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.models import OutboxMessage
from worksheets.services.mail import outbox
from worksheets.services.operations import key_expiry

_LISTED_FOR = timedelta(days=30)


class Command(SiteCommand):
    help = "Send waiting email now. A running server does this by itself; use this to test the mail settings."

    def run(self, **options: Any) -> None:
        if not settings.SMTP:
            raise Refusal("PTECALC_EMAIL_URL is not set, so there is no mail server to send to.")
        key_expiry.tell_administrators()
        given_up_before = outbox.undelivered_messages().count()
        sent, failed = outbox.deliver(early=True)
        self.stdout.write(f"Sent {sent}.")
        for lost in outbox.undelivered_messages().filter(created_at__gt=timezone.now() - _LISTED_FOR):
            self.tell(f"Not delivered to {lost.to}: {lost.subject} ({lost.created_at:%Y-%m-%d}). {lost.last_error}.")
        if failed:
            raise Refusal(_summary(failed, outbox.undelivered_messages().count() - given_up_before))


def _summary(failed: int, given_up: int) -> str:
    parts = [f"{given_up} could not be delivered, and no more attempts will be made."] if given_up else []
    waiting = OutboxMessage.objects.filter(due_at__isnull=False).exclude(last_error="").order_by("pk").last()
    if waiting and failed > given_up:
        error = waiting.last_error
        parts.append(f"{failed - given_up} could not be sent, and will be tried again. The last error: {error}")
    return " ".join(parts) or f"{failed} could not be sent."
