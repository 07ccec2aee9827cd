"""Limits and charges for the processor time that visitors use, and keeps some of the server's threads from them."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any

from django.db import OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from worksheets import processor_time
from worksheets.errors import Refusal, TooLarge, Unavailable
from worksheets.services.accounts import time_allowance
from worksheets.services.core.rate_limits import TooMany
from worksheets.web.core import errors
from worksheets.web.core.guests import guest_of
from worksheets.web.core.middleware import client_address, error_page_for

MOST_THREADS, MOST_THREADS_FOR_AN_ADDRESS = 6, 5  # of a server process's eight
_COSTLY_SHARE = 0.25  # an address that has used more of its burst than this gets one thread
BUSY = "The site is busy with other work for people who have no account. Try again in a few seconds, or sign in."
SECONDS_FOR_A_REQUEST = 2
TOO_MUCH_WORK = (
    f"Without an account or a token, one request may use {SECONDS_FOR_A_REQUEST} seconds of processor time, and this "
    "takes longer. Try it with fewer units, products or limits, or create an account. Your saved work will be kept."
)
STILL_COUNTING = "We are still adding up this facility, so nothing was saved yet. Wait a few seconds."
_LONGEST_WAIT, _CROWDING_REMEMBERED = 1.0, 2.0  # seconds
# These cost little. A visitor who is refused elsewhere can still sign in, and fetch a file that has been made.
_ALWAYS_OPEN = {"home", "help", "privacy", "contact", "forget", "job", "job_file"}
_SIGN_IN_ROUTES = {"provider_sign_in", "provider_callback", "demo_sign_in", "demo_mail"}


class VisitorThreads:
    """Waiting holds a thread too. So once a wait has run out, those who come next do not wait at all."""

    def __init__(self) -> None:
        self._networks: list[str] = []
        self._changed = threading.Condition()
        self._crowded_until = 0.0

    def take(self, network: str, most: int = MOST_THREADS_FOR_AN_ADDRESS) -> None:
        with self._changed:
            wait = 0 if time.monotonic() < self._crowded_until else _LONGEST_WAIT
            if not self._changed.wait_for(lambda: self._has_room_for(network, most), wait):
                self._crowded_until = time.monotonic() + _CROWDING_REMEMBERED
                raise Unavailable(BUSY)
            self._networks.append(network)

    def give_back(self, network: str) -> None:
        with self._changed:
            self._networks.remove(network)
            self._changed.notify_all()

    def _has_room_for(self, network: str, most: int) -> bool:
        return len(self._networks) < MOST_THREADS and self._networks.count(network) < most


_threads = VisitorThreads()


class VisitorLimitsMiddleware:
    """It must come after the CSRF check, because its refusal offers to send the same form again."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        meter = request.__dict__["meter"] = processor_time.Meter(client_address(request))
        try:
            with processor_time.metering(meter):
                response = self.get_response(request)
        finally:
            if network := request.__dict__.pop("visitor_thread", None):
                _threads.give_back(network)
        if meter.address:
            time_allowance.charge(meter.address, meter.seconds)
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        try:
            if not getattr(view, "sessionless", False) and request.user.is_authenticated:
                stop_charging(request)
            elif _is_limited(request, view):
                _admit(request)
        except OperationalError as error:  # `process_exception` is given only the errors of views
            return error_page_for(request, error)
        except Refusal as refusal:
            return _refused(request, refusal)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        if not isinstance(error, processor_time.OutOfTime):
            return None
        if not request.__dict__["meter"].has_kept_work:
            return errors.refused(request, TooLarge(TOO_MUCH_WORK))
        if request.method == "GET":
            page = render(request, "facility/still_counting.html")
            page["Refresh"] = "1"
            return page
        return _refused(request, Unavailable(STILL_COUNTING))


def stop_charging(request: HttpRequest) -> None:
    """Call this once the request is known to come from someone who has an account."""
    if meter := request.__dict__.get("meter"):
        meter.address = ""


def _is_limited(request: HttpRequest, view: Any) -> bool:
    """Whether the view would do work for this visitor, and not just sign them in or send them to sign in."""
    if getattr(view, "sessionless", False):
        return "Authorization" not in request.headers
    if request.resolver_match and request.resolver_match.url_name in _ALWAYS_OPEN | _SIGN_IN_ROUTES:
        return False
    return getattr(view, "is_public", False) or (getattr(view, "serves_guests", False) and bool(guest_of(request)))


def _admit(request: HttpRequest) -> None:
    address = client_address(request)
    time_allowance.require_time_left(address)
    network = time_allowance.network_of(address) or "unknown"
    has_been_costly = time_allowance.require_burst_left(address) > _COSTLY_SHARE
    _threads.take(network, 1 if has_been_costly else MOST_THREADS_FOR_AN_ADDRESS)
    request.__dict__["visitor_thread"] = network
    processor_time.limit_the_rest(SECONDS_FOR_A_REQUEST)


def _refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    """The view does not run. What a form sent comes back in a page that can send it again."""
    if request.path_info.startswith("/api/"):
        return errors.refused(request, refusal)
    status = errors.status_of(refusal)
    if "HX-Request" in request.headers:  # the typing is still in the page, whose script shows this and tries again
        response = HttpResponse(str(refusal), "text/plain; charset=utf-8", status, headers={"Save-Outcome": "later"})
    elif request.method == "POST":
        typed = [(name, text) for name, texts in request.POST.lists() for text in texts]
        context = {"message": str(refusal), "typed": typed, "files": list(request.FILES.items())}
        response = render(request, "send_again.html", context, status=status)
    else:
        response = errors.refused(request, refusal)
    response["Retry-After"] = math.ceil(refusal.wait.total_seconds()) if isinstance(refusal, TooMany) else 5
    return response
