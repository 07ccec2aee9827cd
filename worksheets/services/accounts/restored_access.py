"""A backup cannot know what was revoked or used after it was made, so a restore ends what can be issued again.

Tokens and invitations keep their rows as the backup had them. The restore's event in the log names the last of each,
and none up to that one is honored.
"""

from typing import Literal

from allauth.mfa.models import Authenticator
from django.db.models import Max
from django.utils import timezone

from worksheets.models import ApiToken, Event, Invitation
from worksheets.services.core import events
from worksheets.services.core.transactions import writing


def end_restored_access() -> None:
    with writing():
        now = timezone.now()
        tokens = ApiToken.objects.filter(pk__gt=last_ended("token"), revoked_at=None, expires_at__gt=now)
        invitations = Invitation.objects.filter(pk__gt=last_ended("invitation"), expires_at__gt=now)
        recovery_codes = Authenticator.objects.filter(type=Authenticator.Type.RECOVERY_CODES)
        events.log(
            "site-restored",
            None,
            last_token=ApiToken.objects.aggregate(last=Max("pk", default=0))["last"],
            last_invitation=Invitation.objects.aggregate(last=Max("pk", default=0))["last"],
            tokens=list(tokens.values_list("pk", flat=True)),
            invitations=list(invitations.values_list("pk", flat=True)),
            recovery_codes_of=list(recovery_codes.values_list("user", flat=True)),
        )
        recovery_codes.delete()


def last_restore() -> Event | None:
    return Event.objects.filter(action="site-restored").last()


def last_ended(kind: Literal["token", "invitation"]) -> int:
    """The id of the last token or invitation that a restore ended, or 0."""
    restore = last_restore()
    return int(restore.detail[f"last_{kind}"]) if restore else 0
