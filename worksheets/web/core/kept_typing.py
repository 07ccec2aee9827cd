"""What was typed on a page whose session had ended, kept until the person has signed in and saved it."""

import time
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, HttpResponseRedirect, QueryDict

from worksheets.errors import Refusal
from worksheets.services.core import rate_limits
from worksheets.web.core import errors
from worksheets.web.core.middleware import client_address

_KEY = "kept_typing"
_KEPT_FOR = timedelta(days=1)
# Anyone can send a form while signed out, so there are limits on what is stored for them.
_LONGEST, _MOST_PAGES, _PER_HOUR = 200_000, 3, 30


def keep(request: HttpRequest) -> bool:
    """Keep what was sent in the session, which signing in carries over. Returns whether it could be kept."""
    sent = request.POST.copy()
    sent.pop("csrfmiddlewaretoken", None)
    encoded = sent.urlencode()
    if not 0 < len(encoded) <= _LONGEST:
        return False
    try:
        rate_limits.spend(f"keep:{client_address(request)}", _PER_HOUR, timedelta(hours=1), "pages kept")
    except Refusal:
        return False
    if not request.user.is_authenticated:  # asked first, because finding a session out of date empties it
        messages.warning(request, "You were signed out. What you typed is kept, and will be there when you sign in.")
    others = [page for page in request.session.get(_KEY, []) if page["path"] != request.path]
    request.session[_KEY] = [*others, {"path": request.path, "at": time.time(), "sent": encoded}][-_MOST_PAGES:]
    return True


def for_page(request: HttpRequest) -> QueryDict | None:
    for page in request.session.get(_KEY, []):
        if page["path"] == request.path and time.time() - page["at"] < _KEPT_FOR.total_seconds():
            return QueryDict(page["sent"])
    return None


def forget(request: HttpRequest, path: str) -> None:
    pages = request.session.get(_KEY, [])
    if any(page["path"] == path for page in pages):
        request.session[_KEY] = [page for page in pages if page["path"] != path]


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponseBase:
    """Signing in or out in another tab makes a page's token stale. That page gets its typing back, still unsaved."""
    keeps_typing = request.resolver_match and getattr(request.resolver_match.func, "keeps_typing", False)
    if keeps_typing and _is_from_our_page(request) and keep(request):
        return HttpResponseRedirect(request.get_full_path())
    return errors.csrf_failure(request, reason)


def _is_from_our_page(request: HttpRequest) -> bool:
    if origin := request.headers.get("Origin"):
        return origin == settings.SITE_URL
    return settings.CSRF_COOKIE_NAME in request.COOKIES  # which a browser does not send with another site's form
