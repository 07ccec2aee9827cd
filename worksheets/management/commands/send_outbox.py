from typing import Any

from django.conf import settings

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.models import OutboxMessage
from worksheets.services import outbox


class Command(SiteCommand):
    help = "Send waiting email now. A running server does this by itself; use this to test the mail settings."

    def run(self, **options: Any) -> None:
        if not settings.SMTP:
            raise Refusal("PTECALC_EMAIL_URL is not set, so there is no mail server to send to.")
        sent, failed = outbox.deliver(early=True)
        self.stdout.write(f"Sent {sent}.")
        if failed:
            error = OutboxMessage.objects.exclude(last_error="").latest("pk").last_error
            raise Refusal(f"{failed} could not be sent, and will be tried again. The last error: {error}")
