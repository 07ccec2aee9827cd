"""Making, checking and ending the tokens with which a program reads what their owner can see."""

import hmac
import json
import secrets
from datetime import UTC, timedelta

from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import ApiToken, User
from worksheets.services import access, events, throttle
from worksheets.services.secrets import derived_key
from worksheets.services.transactions import writing

PREFIX = "ptecalc_"  # so that a person or a scanner knows a leaked one
MOST_TOKENS, MOST_DAYS, NEW_PER_HOUR = 10, 365, 30


def may_use_tokens(user: User) -> bool:
    """Asked when a token is made, and each time that one is used."""
    return user.is_active and not user.is_guest


def make(user: User, name: str, days: int) -> tuple[ApiToken, str]:
    """The token, and its secret, which cannot be had again."""
    if not 1 <= days <= MOST_DAYS:
        raise Refusal(f"A token lasts from 1 to {MOST_DAYS} days.", "days")
    secret = PREFIX + secrets.token_urlsafe(32)
    with writing():
        if not may_use_tokens(user):
            raise Refusal("This account cannot use tokens.")
        held = in_force(user)
        if len(held) >= MOST_TOKENS:
            raise Refusal(f"You have {MOST_TOKENS} tokens, which is the most. Revoke one first.")
        if name.casefold() in (each.name.casefold() for each in held):
            raise Refusal("You already have a token of that name. Choose another, or revoke it.", "name")
        throttle.spend(f"tokens:{user.pk}", NEW_PER_HOUR, timedelta(hours=1), "new tokens")
        token = ApiToken(user=user, name=name, digest=_keyed(secret), expires_at=timezone.now() + timedelta(days=days))
        token.seal = _seal(token)
        token.save()
        events.log("token-made", user, token=token.pk, name=name, expires_at=token.expires_at)
    return token, secret


def find(secret: str) -> ApiToken | None:
    """None unless it can be used now."""
    token = ApiToken.objects.select_related("user").filter(digest=_keyed(secret)).first()
    return token if token and is_in_force(token) and may_use_tokens(token.user) else None


def note_use(token: ApiToken) -> None:
    """By taking its turn to write, this also waits for any change that is already dated but not yet committed."""
    with writing():
        now = timezone.now()
        ApiToken.objects.filter(pk=token.pk).exclude(last_used_at__gt=now).update(last_used_at=now)


def in_force(user: User) -> list[ApiToken]:
    unexpired = access.tokens(user).filter(revoked_at=None, expires_at__gt=timezone.now())
    return [token for token in unexpired.select_related("user").order_by("-pk") if is_in_force(token)]


def is_in_force(token: ApiToken) -> bool:
    is_genuine = hmac.compare_digest(token.seal.encode(), _seal(token).encode())
    return is_genuine and token.revoked_at is None and not token.has_expired


def revoke(user: User, token: ApiToken, reason: str = "") -> None:
    """The seal goes too, so that clearing the date in the database does not bring the token back."""
    with writing():
        if access.tokens(user).filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now(), seal=""):
            events.log("token-revoked", user, token=token.pk, name=token.name, reason=reason)


def revoke_all(user: User, reason: str) -> None:
    for token in access.tokens(user).filter(revoked_at=None, expires_at__gt=timezone.now()):
        revoke(user, token, reason)


def _seal(token: ApiToken) -> str:
    """It covers the password's hash, as a session does, so a new password ends a token however it was set."""
    return _keyed([token.digest, token.user_id, token.expires_at.astimezone(UTC).isoformat(), token.user.password])


def _keyed(value: object) -> str:
    return hmac.digest(derived_key("api tokens"), json.dumps(value).encode(), "sha256").hex()
