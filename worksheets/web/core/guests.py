"""Ties a guest's work to their browser, and moves it to the first account that signs in there.

Agency staff are asked first, because the work would make them a company's administrator.
"""

import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect
from django.urls import reverse

from worksheets.errors import Refusal, Unavailable
from worksheets.models import User
from worksheets.services.accounts import guest_allowance, guests
from worksheets.services.core.transactions import refusing_writes
from worksheets.web.core.middleware import client_address
from worksheets.web.core.provider_session import is_provider_session

COOKIE_NAME = "guest"  # not in the session, which signing out or a week's absence would end
# A random value that tells one visitor's browser from another before either has a guest. The CSRF cookie cannot,
# because it can be worked out from any form on a page.
BROWSER_COOKIE_NAME = "browser"
_LEFT_IN_BROWSER = "guest_work_left"  # a key of the session


def guest_of(request: HttpRequest) -> User | None:
    return request.__dict__.get("guest")


def get_or_create_guest(request: HttpRequest) -> User:
    """This browser's guest, made now if it has none."""
    if guest := guest_of(request) or resume_guest(request):
        return guest
    if token := request.__dict__.get("token_for_new_guest"):
        guest = guests.create_guest_with_token(client_address(request), token)
    else:
        guest, token = guests.create_guest(client_address(request))
    request.__dict__.update(guest=guest, guest_token=token)
    return guest


def browser_identity(request: HttpRequest) -> dict[str, str]:
    if cookie := request.COOKIES.get(BROWSER_COOKIE_NAME):
        return {"cookie": cookie}
    return {"address": client_address(request)}


def set_token_for_new_guest(request: HttpRequest, token: str) -> None:
    """Both clicks of a double click are given the same token, so they come to the same guest."""
    request.__dict__["token_for_new_guest"] = token


def resume_guest(request: HttpRequest) -> User | None:
    """Give the browser the guest that its first click made, if it dropped the answer that carried the cookie."""
    token = request.__dict__.get("token_for_new_guest")
    if not token or guest_of(request) or not (guest := guests.find_guest(token)):
        return None
    request.__dict__.update(guest=guest, guest_token=token)
    return guest


def forget_guest(request: HttpRequest) -> None:
    request.__dict__.update(guest=None, guest_token="")


def guest_to_ask_about(request: HttpRequest) -> User | None:
    """The browser's guest, if the person who is signed in has yet to say what becomes of the guest's work."""
    return request.__dict__.get("guest_to_ask_about")


def take_work(request: HttpRequest, user: User, guest: User) -> None:
    if guests.move_work_to_account(user, guest):
        messages.success(request, "The work that you did in this browser is now in your account.")
    forget_guest(request)


def leave_work(request: HttpRequest) -> None:
    """Neither take the work nor ask about it again until the next sign-in."""
    request.session[_LEFT_IN_BROWSER] = True
    request.session.save()  # before a second click is sent on to the next page


def delete_work(request: HttpRequest, guest: User) -> None:
    guests.delete_guest(guest)
    forget_guest(request)
    messages.success(request, "The work of this browser is deleted.")


class GuestMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if token := request.COOKIES.get(COOKIE_NAME):
            response = self._respond_with_guest(request, guests.find_guest(token))
        else:
            response = self.get_response(request)
        _update_cookies(request, response)
        return response

    def _respond_with_guest(self, request: HttpRequest, guest: User | None) -> HttpResponseBase:
        if guest is None:
            forget_guest(request)
            return self.get_response(request)
        _recognize(request, guest)
        user_before = request.user.pk
        response = self.get_response(request)
        user = request.user
        if not isinstance(user, User) or user.pk in (user_before, guest.pk):
            return response  # nobody has just signed in
        if isinstance(response, HttpResponseRedirect) and _must_ask(request, user, guest):
            response["Location"] = reverse("guest_work", query={"next": response.url})
        return response


def _update_cookies(request: HttpRequest, response: HttpResponseBase) -> None:
    is_secure = settings.SESSION_COOKIE_SECURE
    if token := request.__dict__.get("guest_token"):
        response.set_cookie(COOKIE_NAME, token, guests.GUEST_LIFETIME, secure=is_secure, httponly=True, samesite="Lax")
    elif token == "":
        response.delete_cookie(COOKIE_NAME, samesite="Lax")
    shows_a_form = request.META.get("CSRF_COOKIE_NEEDS_UPDATE")  # Django sets this when a page uses the CSRF token
    if shows_a_form and BROWSER_COOKIE_NAME not in request.COOKIES:
        value = secrets.token_urlsafe(32)
        response.set_cookie(BROWSER_COOKIE_NAME, value, secure=is_secure, httponly=True, samesite="Lax")


def _recognize(request: HttpRequest, guest: User) -> None:
    user = request.user
    if not isinstance(user, User):
        request.__dict__["guest"] = guest if guests.are_welcome() else None
    elif request.session.get(_LEFT_IN_BROWSER):
        return
    elif _must_ask(request, user, guest):
        request.__dict__["guest_to_ask_about"] = guest
    else:
        with suppress(Unavailable):  # the cookie stays, so the next request tries again
            take_work(request, user, guest)


def _must_ask(request: HttpRequest, user: User, guest: User) -> bool:
    """A provider's session counts by itself, since its post may have ended a moment ago."""
    is_staff = is_provider_session(request) or guests.agencies_at_stake(user).exists()
    return is_staff and guests.has_work(guest)


@contextmanager
def within_allowance(request: HttpRequest, user: User, *, costly: bool) -> Iterator[None]:
    """Count a guest's change. Past their allowance the view runs but cannot write, so its page can say why.

    A guest who has no room left can still take their work away: a download is `costly`, and counts as no change.
    """
    refusal = None
    if user.is_guest and request.method == "POST" and not costly:
        try:
            guest_allowance.spend_a_change(user)
            guest_allowance.require_room(user)
        except Refusal as over_allowance:
            refusal = over_allowance
    if refusal is None:
        yield
    else:
        with refusing_writes(refusal):
            yield
