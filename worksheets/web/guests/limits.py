"""A guest's allowance, applied to one request."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.http import HttpRequest

from worksheets.errors import Refusal
from worksheets.models import User
from worksheets.services.accounts import guest_allowance
from worksheets.services.core.transactions import refusing_writes
from worksheets.web.core.middleware import client_address


@contextmanager
def within_allowance(request: HttpRequest, user: User, *, costly: bool) -> Iterator[None]:
    """Past it, the view runs but cannot write, so that the page says why beside what was typed.

    A guest who has no room left can still take their work away: a download is `costly`, and only counted.
    """
    refusal = None
    if user.is_guest and costly:
        guest_allowance.spend_a_costly_request(client_address(request))
    elif user.is_guest and request.method == "POST":
        if request.FILES or request.POST.get("pasted"):
            guest_allowance.spend_a_costly_request(client_address(request))
        try:
            guest_allowance.spend_a_change(user)
            guest_allowance.require_room(user)
        except Refusal as found:
            refusal = found
    if refusal is None:
        yield
    else:
        with refusing_writes(refusal):
            yield
