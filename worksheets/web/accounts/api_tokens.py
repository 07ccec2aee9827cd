"""Making, listing and revoking one's API tokens."""

import base64
from typing import Any

from allauth.account.decorators import reauthentication_required
from cryptography.fernet import Fernet, InvalidToken
from django import forms
from django.conf import settings
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.models import ApiToken
from worksheets.services.accounts import api_tokens
from worksheets.services.core import access
from worksheets.services.core.secrets import derived_key
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, View, signed_in
from worksheets.web.core.provider_session import is_provider_session

ENDED_SHOWN = 10
_NEW_SECRET, _SECONDS_TO_SHOW_IT = "new_token", 600


class TokenForm(Form):
    name = forms.CharField(label="Name", max_length=60, help_text="What will use it, such as “Permit database”.")
    days = forms.TypedChoiceField(
        label="Time until it expires",
        choices=[(7, "7 days"), (30, "30 days"), (90, "90 days"), (180, "180 days"), (api_tokens.MOST_DAYS, "A year")],
        coerce=int,
        initial=90,
    )


@signed_in()
def token_list(request: Request) -> HttpResponseBase:
    in_force = api_tokens.tokens_in_force(request.user)
    ended = access.tokens(request.user).exclude(pk__in=[token.pk for token in in_force]).order_by("-pk")
    context = {
        "secret": _take_secret(request),
        "in_force": [(token, api_tokens.obstacle(token.user, token.post)) for token in in_force],
        "ended": ended[:ENDED_SHOWN],
        "site_url": settings.SITE_URL,
    }
    return render(request, "tokens/list.html", context)


@signed_in(methods=BOTH)
def token_new(request: Request) -> HttpResponseBase:
    """A provider's session cannot confirm a password, and may have none."""
    view: View = _new_token_page if is_provider_session(request) else reauthentication_required(_new_token_page)
    return view(request)


def _new_token_page(request: Request) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        _, secret = api_tokens.create_token(request.user, data["name"], data["days"])
        _keep_secret(request, secret)
        return redirect("tokens")

    return form_page(
        request,
        TokenForm(posted(request)),
        save,
        title="Make a token",
        intro="Whoever has it can read every signed record that you can. They cannot change, sign or approve anything.",
        submit="Make the token",
        cancel=reverse("tokens"),
    )


@signed_in(access.tokens, WRITE)
def token_revoke(request: Request, token: ApiToken) -> HttpResponseBase:
    api_tokens.revoke(request.user, token)
    messages.success(request, f"“{token.name}” is revoked.")
    return redirect("tokens")


def _keep_secret(request: Request, secret: str) -> None:
    """The next page shows it, so that a double click makes one token. It is encrypted, as sessions are stored."""
    request.session[_NEW_SECRET] = _cipher().encrypt(secret.encode()).decode()
    request.session.save()  # before a second click is sent on to that page


def _take_secret(request: Request) -> str:
    if request.method != "GET" or _NEW_SECRET not in request.session:
        return ""
    try:
        return _cipher().decrypt(request.session.pop(_NEW_SECRET), _SECONDS_TO_SHOW_IT).decode()
    except InvalidToken:
        return ""


def _cipher() -> Fernet:
    return Fernet(base64.urlsafe_b64encode(derived_key("new tokens")))
