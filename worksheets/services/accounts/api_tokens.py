"""Making, checking and ending the tokens with which a program reads what their owner can see."""

import hmac
import json
import secrets
from datetime import UTC, timedelta

from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import AgencyStaff, ApiToken, User
from worksheets.services.accounts import mfa_policy, providers, restored_access
from worksheets.services.core import access, events, rate_limits
from worksheets.services.core.secrets import derived_key
from worksheets.services.core.transactions import writing

PREFIX = "ptecalc_"  # so that a person or a scanner knows a leaked one
MOST_TOKENS, MOST_DAYS, NEW_PER_HOUR = 10, 365, 30


def obstacle(user: User, post: AgencyStaff | None) -> str | None:
    """Why the user may not make or use a token now, or None. It is checked at both times.

    A token follows the rules of the session that it was made in: a provider's if there is a `post`, or else a
    password's.
    """
    if user.is_guest or not user.is_active:
        return "This account cannot use tokens."
    if post is None:
        is_lacking = mfa_policy.lacks_authenticator(user)
        return "Your agency requires an authenticator app. Set one up on your account page." if is_lacking else None
    if not providers.is_linked(post) or providers.access_outside_agency(user, post.agency_id):
        return "This token came from your agency's sign-in, which no longer opens your account. Make another."
    return None


def create_token(user: User, name: str, days: int) -> tuple[ApiToken, str]:
    """Returns the token and its secret. The secret is not stored, so it cannot be shown again."""
    if not 1 <= days <= MOST_DAYS:
        raise Refusal(f"A token lasts from 1 to {MOST_DAYS} days.", "days")
    secret = PREFIX + secrets.token_urlsafe(32)
    with writing():
        post = _post_signed_in_for(user)
        if cause := obstacle(user, post):
            raise Refusal(cause)
        tokens = tokens_in_force(user)
        if len(tokens) >= MOST_TOKENS:
            raise Refusal(f"You have {MOST_TOKENS} tokens, which is the most. Revoke one first.")
        if name.casefold() in (other.name.casefold() for other in tokens):
            raise Refusal("You already have a token of that name. Choose another, or revoke it.", "name")
        rate_limits.spend(f"tokens:{user.pk}", NEW_PER_HOUR, timedelta(hours=1), "new tokens")
        expires_at = timezone.now() + timedelta(days=days)
        token = ApiToken(user=user, post=post, name=name, digest=_keyed_hash(secret), expires_at=expires_at)
        token.seal = _seal(token)
        token.save()
        events.log("token-made", user, token=token.pk, name=name, expires_at=expires_at, post=token.post_id)
    return token, secret


def _post_signed_in_for(user: User) -> AgencyStaff | None:
    """The post that a provider signed the user in for, which is their only one. None for a password's session."""
    if not providers.is_signed_in_by_provider(user):
        return None
    if (post := user.posts.order_by("pk").first()) is None:
        raise Refusal("You are no longer on the agency's staff.")
    return post


def find_token(secret: str) -> ApiToken | None:
    """The token with this secret, if it is in force. The caller must still check for an `obstacle`."""
    token = ApiToken.objects.select_related("user", "post").filter(digest=_keyed_hash(secret)).first()
    return token if token and is_in_force(token) else None


def note_use(token: ApiToken) -> None:
    """Taking the write lock also waits for any change that is already dated but not yet committed."""
    with writing():
        now = timezone.now()
        ApiToken.objects.filter(pk=token.pk).exclude(last_used_at__gt=now).update(last_used_at=now)


def tokens_in_force(user: User) -> list[ApiToken]:
    unexpired = access.tokens(user).filter(revoked_at=None, expires_at__gt=timezone.now())
    return [token for token in unexpired.select_related("user", "post").order_by("-pk") if is_in_force(token)]


def is_in_force(token: ApiToken) -> bool:
    is_genuine = hmac.compare_digest(token.seal.encode(), _seal(token).encode())
    is_live = token.revoked_at is None and not token.has_expired
    return is_genuine and is_live and token.pk > restored_access.last_ended("token")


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
    expiry = token.expires_at.astimezone(UTC).isoformat()
    return _keyed_hash([token.digest, token.user_id, token.post_id, expiry, token.user.password])


def _keyed_hash(value: object) -> str:
    return hmac.digest(derived_key("api tokens"), json.dumps(value).encode(), "sha256").hex()
