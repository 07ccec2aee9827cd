"""A new password ends a person's tokens by itself. This records that it did."""

from typing import Any

from allauth.account import signals

from worksheets.models import User
from worksheets.services.accounts import api_tokens


def watch() -> None:
    for signal in (signals.password_changed, signals.password_reset, signals.password_set):
        signal.connect(_changed)


def _changed(user: User, **_: Any) -> None:
    api_tokens.revoke_all(user, "The password was changed.")
