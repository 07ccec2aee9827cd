"""Leaving for a provider, coming back from it, and being asked for an authenticator."""

import logging
from datetime import timedelta

from allauth.account.utils import get_next_redirect_url
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from worksheets.models import Agency
from worksheets.services.accounts import account_linking, mfa_policy, providers
from worksheets.services.accounts.account_linking import SignInRefused
from worksheets.services.core import rate_limits
from worksheets.web.accounts.sign_in.protocol import Exchange
from worksheets.web.accounts.sign_in.transport import Fault, NoAnswer, error_name
from worksheets.web.core import provider_session
from worksheets.web.core.middleware import client_address
from worksheets.web.core.permissions import WRITE, Request, public, signed_in

BEGUN_IN_TEN_MINUTES = 100  # from one address, which a whole office can share
logger = logging.getLogger(__name__)


@public(WRITE, repeatable=True)
def start_provider_sign_in(request: Request, agency_id: str) -> HttpResponseBase:
    """Show a page that moves on to the provider. Our `form-action` policy forbids a redirect to another site."""
    agency, exchange = _exchange_with(request, agency_id)
    key = f"provider:{client_address(request)}"
    rate_limits.spend(key, BEGUN_IN_TEN_MINUTES, timedelta(minutes=10), "sign-ins begun from your network")
    try:
        destination = exchange.authorization_url(get_next_redirect_url(request))
    except Fault as fault:
        return _failed(request, agency, fault)
    return render(request, "sign_in/leaving.html", {"agency": agency, "destination": destination})


@public(("GET",), repeatable=True)
def callback(request: Request, agency_id: str) -> HttpResponseBase:
    agency, exchange = _exchange_with(request, agency_id)
    if (state := exchange.take_state()) is None:
        message = "It took over ten minutes, was used already, or began in another browser. Begin again."
        return refused(request, "That sign-in has expired", message, 400)
    if request.GET.get("error") == "access_denied":
        message = (
            f"You cancelled, or {agency}'s sign-in does not allow you this site. Try again, or ask whoever runs it."
        )
        return refused(request, "You were not signed in", message)
    if "error" in request.GET or not request.GET.get("code"):
        named = error_name(request.GET.get("error"))
        return _failed(request, agency, Fault(f"it sent the browser back with no code ({named})"))
    try:
        post = account_linking.post_for_identity(agency, exchange.fetch_identity(state))
    except Fault as fault:
        return _failed(request, agency, fault)
    except SignInRefused as refusal:
        return refused(request, "You were not signed in", str(refusal))
    provider_session.open_provider_session(request, post)
    return HttpResponseRedirect(state.get("next") or reverse("home"))


@signed_in()
def authenticator_required(request: Request) -> HttpResponseBase:
    if provider_session.is_provider_session(request) or not mfa_policy.lacks_authenticator(request.user):
        return redirect("home")
    agency = mfa_policy.agencies_requiring(request.user).first()
    return render(request, "sign_in/authenticator_required.html", {"agency": agency})


def refused(request: HttpRequest, title: str, message: str, status: int = 403) -> HttpResponse:
    return render(request, "sign_in/refused.html", {"title": title, "message": message}, status=status)


def _exchange_with(request: HttpRequest, agency_id: str) -> tuple[Agency, Exchange]:
    if (provider := providers.provider_of(agency_id)) is None:
        raise Http404
    agency = get_object_or_404(Agency, pk=agency_id)
    return agency, Exchange(request, agency, provider)


def _failed(request: HttpRequest, agency: Agency, fault: Fault) -> HttpResponse:
    logger.warning("The provider of %s failed: %s.", agency.pk, fault)
    cause = "is not answering" if isinstance(fault, NoAnswer) else "gave an answer that we cannot use"
    message = (
        "You were not signed in. Try again in a few minutes, or use your password if you have one. "
        "If it goes on, tell the site's operator, whose log has the cause."
    )
    return refused(request, f"{agency}'s sign-in {cause}", message, 502)
