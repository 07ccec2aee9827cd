"""A guest's allowance, applied to one request."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.http import HttpRequest

from worksheets.errors import Refusal
from worksheets.models import User
from worksheets.services.guests import allowance
from worksheets.services.transactions import refusing_writes
from worksheets.web.middleware import client_address


@contextmanager
def within_allowance(request: HttpRequest, user: User, *, costly: bool) -> Iterator[None]:
    """Past it, the view runs but cannot write, so that the page says why beside what was typed.

    A guest who has no room left can still take their work away: a download is `costly`, and only counted.
    """
    refusal = None
    if user.is_guest and costly:
        allowance.spend_a_costly_request(client_address(request))
    elif user.is_guest and request.method == "POST":
        if request.FILES or request.POST.get("pasted"):
            allowance.spend_a_costly_request(client_address(request))
        try:
            allowance.spend_a_change(user)
            allowance.require_room(user)
        except Refusal as found:
            refusal = found
    if refusal is None:
        yield
    else:
        with refusing_writes(refusal):
            yield
