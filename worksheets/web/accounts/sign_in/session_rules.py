"""What each kind of session may open. It is checked at every request, so a change reaches those that are open."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import logout
from django.db import OperationalError
from django.http import HttpRequest, HttpResponseBase, HttpResponseForbidden
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from worksheets.errors import Refusal
from worksheets.models import User
from worksheets.services.accounts import account_linking, mfa_policy, people, providers
from worksheets.services.accounts.account_linking import SignInRefused
from worksheets.web.accounts.sign_in.pages import refused
from worksheets.web.core import provider_session
from worksheets.web.core.middleware import error_page_for

_SIGN_IN_AND_OUT_ROUTES = {"account_login", "account_logout", "provider_sign_in", "provider_callback", "demo_sign_in"}
_COMPANY_ROUTES = {"company_new", "signing_setup", "invitation"}
# Every other page needs the authenticator, so that a new page is covered without anyone remembering to list it.
_WITHOUT_AN_AUTHENTICATOR = {"authenticator_required", "account", "help", "privacy", "contact"}
_USE_A_PASSWORD = (
    "To do that, sign out and sign in with a password. If you have none, set one with the link for a forgotten "
    "password on the sign-in page."
)


class SessionRulesMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        try:
            return _response_if_not_allowed(request, view)
        except (OperationalError, Refusal) as error:  # `process_exception` is given only the errors of views
            return error_page_for(request, error)


def _response_if_not_allowed(request: HttpRequest, view: Any) -> HttpResponseBase | None:
    if getattr(view, "sessionless", False):  # the API applies the same rules to its tokens
        return None
    user = request.user
    route = (request.resolver_match and request.resolver_match.url_name) or ""
    if not isinstance(user, User) or route in _SIGN_IN_AND_OUT_ROUTES:
        return None
    is_credentials_page = view.__module__.startswith("allauth.")
    if provider_session.is_provider_session(request):
        return _sign_out_if_no_longer_allowed(request, user) or _refuse_pages_outside_the_agency(
            request, user, route, is_credentials_page
        )
    return _require_authenticator(request, user, route, is_credentials_page)


def _require_authenticator(
    request: HttpRequest, user: User, route: str, is_credentials_page: bool
) -> HttpResponseBase | None:
    """The rule for a session that a password opened."""
    if route == "mfa_deactivate_totp":
        return _refuse_removing_required_authenticator(request, user)
    if is_credentials_page or route in _WITHOUT_AN_AUTHENTICATOR or not mfa_policy.lacks_authenticator(user):
        return None
    return HttpResponseForbidden() if "HX-Request" in request.headers else redirect("authenticator_required")


def _sign_out_if_no_longer_allowed(request: HttpRequest, user: User) -> HttpResponseBase | None:
    try:
        account_linking.require_session_still_allowed(user, *provider_session.agency_and_post_ids(request))
    except SignInRefused as refusal:
        logout(request)
        return refused(request, "You have been signed out", str(refusal))
    return None


def _refuse_pages_outside_the_agency(
    request: HttpRequest, user: User, route: str, is_credentials_page: bool
) -> HttpResponseBase | None:
    providers.mark_provider_sign_in(user)
    title = "Your agency's sign-in does not open this page"
    if is_credentials_page:
        cause = "You came through your agency, so you cannot change this account's address, password or authenticator."
        return refused(request, title, f"{cause} {_USE_A_PASSWORD}")
    if route in _COMPANY_ROUTES:
        cause = "You came through your agency, so you cannot act for a company, or join one or another agency."
        outcome = "An account that does so can no longer come through the agency."
        return refused(request, title, f"{cause} {_USE_A_PASSWORD} {outcome}")
    if route == "home" and people.addressed_to(user).exists():
        messages.info(request, "An invitation is waiting for you. To see it, sign out and sign in with a password.")
    return None


def _refuse_removing_required_authenticator(request: HttpRequest, user: User) -> HttpResponseBase | None:
    if (agency := mfa_policy.agencies_requiring(user).first()) is None:
        return None
    cause = f"{agency} requires its staff to have one."
    advice = "If you have lost or changed your phone, ask the site's operator to reset the app, and set it up again."
    return refused(request, "You cannot remove your authenticator app", f"{cause} {advice}")
