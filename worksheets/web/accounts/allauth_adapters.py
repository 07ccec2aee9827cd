"""Our part in django-allauth, which handles registration, sign-in, password resets and authenticators."""

import base64
from typing import Any

from allauth.account import signals
from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa import signals as mfa_signals
from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet
from django.conf import settings
from django.http import HttpRequest

from worksheets.models import User
from worksheets.services.accounts import api_tokens, mfa_policy, signing_authority
from worksheets.services.core.secrets import derived_key


class AccountAdapter(DefaultAccountAdapter):
    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        if settings.DEMO and "code" in context:
            self.request.session["demo_email_code"] = context["code"]
        super().send_mail(template_prefix, email, {**context, "site": settings.SITE_URL})

    def add_message(self, request: HttpRequest, level: int, template: str = "", *args: Any, **kwargs: Any) -> None:
        if not (template or "").endswith(("logged_in.txt", "email_confirmation_sent.txt")):  # the page says as much
            super().add_message(request, level, template, *args, **kwargs)


class MFAAdapter(DefaultMFAAdapter):
    """Authenticator secrets are encrypted, so that the database alone does not let anyone sign."""

    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        return _cipher().decrypt(encrypted_text.encode()).decode()

    def can_delete_authenticator(self, authenticator: Any) -> bool:
        return not mfa_policy.agencies_requiring(authenticator.user).exists()


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(derived_key("authenticators")))


def watch_credentials() -> None:
    mfa_signals.authenticator_removed.connect(_removed)


def _removed(user: User, authenticator: Any, **_: Any) -> None:
    if authenticator.type == authenticator.Type.TOTP:
        signing_authority.authenticator_removed(user)


def revoke_tokens_with_passwords() -> None:
    for signal in (signals.password_changed, signals.password_reset, signals.password_set):
        signal.connect(_revoke_tokens)


def _revoke_tokens(user: User, **_: Any) -> None:
    api_tokens.revoke_all(user, "The password was changed.")
