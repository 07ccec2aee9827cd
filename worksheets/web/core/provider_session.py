"""A session that a provider opened carries a mark until it ends."""

from datetime import timedelta

from django.contrib.auth import login, logout
from django.http import HttpRequest

from worksheets.models import AgencyStaff

SESSION_LASTS = timedelta(hours=12)  # we are not told when a provider turns someone off, so we ask it again each day
_MARK = "opened_by_provider"


def is_provider_session(request: HttpRequest) -> bool:
    return _MARK in request.session and request.user.is_authenticated


def open_provider_session(request: HttpRequest, post: AgencyStaff) -> None:
    logout(request)  # nothing of an earlier session carries over, such as a password that was just confirmed
    login(request, post.user)
    request.session[_MARK] = [post.agency_id, post.pk]
    request.session.set_expiry(SESSION_LASTS)


def agency_and_post_ids(request: HttpRequest) -> tuple[str, int]:
    """The ids of the agency and the post."""
    agency_id, post_id = request.session[_MARK]
    return agency_id, post_id
