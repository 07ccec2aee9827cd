"""A page that is sent twice, by a double click or a retry, is acted on once.

Django masks the CSRF token afresh for every page that it shows, so the person, the address and all that was sent
identify one POST of one page. The first request claims that key in the cache and leaves its redirect there.

A visitor's first POST makes their guest. Its token is derived from the POST, so a second click works it out again, and
it is never stored.
"""

import hashlib
import hmac
import json
import logging
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from time import monotonic, sleep
from typing import Any

from django.contrib import messages
from django.core.cache import cache
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect

from worksheets.errors import Unavailable
from worksheets.services.core.secrets import derived_key
from worksheets.services.core.transactions import refusing_writes, writing
from worksheets.web.core import guests

_View = Callable[..., HttpResponseBase]
_Outcome = dict[str, Any]  # a redirect's status and address, and the messages that go with it

_UNDER_WAY = "under way"
_CLAIM_LASTS = timedelta(minutes=5)  # as long as the proxy waits for an answer; a worker that dies leaves its claim
_LONGEST_WAIT = timedelta(seconds=60)
_REMEMBERED = timedelta(days=1)
logger = logging.getLogger(__name__)


def ignore_duplicate_posts(view: _View) -> _View:
    @wraps(view)
    def once(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        post = _identify_post(request)
        if post is None:
            return view(request, **arguments)
        key = "sent:" + _keyed_hash("sendings", post)
        if not request.user.is_authenticated:
            guests.set_token_for_new_guest(request, _keyed_hash("guest tokens", post))
        try:
            earlier = _claim(key)
        except Unavailable as refusal:
            with refusing_writes(refusal):  # the view still knows best how to show what was typed
                return view(request, **arguments)
        if earlier:
            return _repeat_redirect(request, earlier)
        outcome = None
        earlier_messages = len(_pending_messages(request))
        try:
            response = view(request, **arguments)
            if isinstance(response, HttpResponseRedirect):
                outcome = {
                    "status": response.status_code,
                    "to": response.url,
                    "said": _pending_messages(request)[earlier_messages:],
                }
            return response
        finally:
            _store_outcome(key, outcome)

    return once


def _identify_post(request: HttpRequest) -> bytes | None:
    """Who sent what, and where. None for a request that comes from no page of ours, such as a program's."""
    if request.method != "POST":
        return None
    token = request.POST.get("csrfmiddlewaretoken") or request.headers.get("X-CSRFToken")
    if not token:
        return None
    files = [[field, file.name, _digest(file)] for field in request.FILES for file in request.FILES.getlist(field)]
    sender = request.user.pk or guests.browser_identity(request)
    return json.dumps([sender, request.get_full_path(), token, list(request.POST.lists()), files]).encode()


def _keyed_hash(purpose: str, post: bytes) -> str:
    """It is keyed because what was sent can include a password."""
    return hmac.digest(derived_key(purpose), post, "sha256").hex()


def _digest(file: Any) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return digest.hexdigest()


def _claim(key: str) -> _Outcome | None:
    """Return None if this request is the one to act. Otherwise wait for the one that is, and return its outcome."""
    deadline = monotonic() + _LONGEST_WAIT.total_seconds()
    while True:
        stored = cache.get(key)
        if isinstance(stored, dict):
            return stored
        if stored is None:
            with writing():
                if cache.add(key, _UNDER_WAY, _CLAIM_LASTS.total_seconds()):
                    return None
        if monotonic() >= deadline:
            raise Unavailable(
                "You have already sent this page, and the site is still working on it. "
                "In a moment, look whether it went through before you send it again."
            )
        sleep(0.05)


def _store_outcome(key: str, outcome: _Outcome | None) -> None:
    """A POST that led to no redirect changed nothing, so it is forgotten and can be tried again."""
    try:
        if outcome:
            cache.set(key, outcome, _REMEMBERED.total_seconds())
        else:
            cache.delete(key)
    except DatabaseError:
        logger.exception("A sending could not be settled")  # the person's answer matters more, and the claim expires


def _repeat_redirect(request: HttpRequest, outcome: _Outcome) -> HttpResponseBase:
    """A browser drops the answer to its first click, and with it the cookies for the messages and a new guest."""
    guests.resume_guest(request)
    arrived = _pending_messages(request)
    for message in outcome["said"]:
        if message not in arrived:
            messages.add_message(request, *message)
    return HttpResponseRedirect(outcome["to"], status=outcome["status"])


def _pending_messages(request: HttpRequest) -> list[list[Any]]:
    """Read the messages that are waiting to be shown, without using them up."""
    storage: Any = messages.get_messages(request)
    was_used = storage.used
    waiting = [[message.level, str(message)] for message in storage]
    storage.used = was_used
    return waiting
