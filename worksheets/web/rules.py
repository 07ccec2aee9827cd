"""Every view declares who may reach it. `middleware.Gate` refuses one that does not."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, HttpResponseForbidden
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_http_methods
from django_htmx.middleware import HtmxDetails

from worksheets.models import User

View = Callable[..., HttpResponseBase]
Scope = Callable[[User], QuerySet[Any]]
READ, WRITE, BOTH = ("GET", "HEAD"), ("POST",), ("GET", "HEAD", "POST")


class Request(HttpRequest):
    user: User
    htmx: HtmxDetails


def public(methods: tuple[str, ...] = READ, *, upload: int = 0) -> Callable[[View], View]:
    """`upload` is the size of the largest file that the view takes."""

    def declare(view: View) -> View:
        checked = require_http_methods(list(methods))(view)
        checked.__dict__.update(has_rule=True, upload=upload)
        return checked

    return declare


def signed_in(
    scope: Scope | None = None, methods: tuple[str, ...] = READ, *, upload: int = 0
) -> Callable[[View], View]:
    """With a scope, the address's `pk` is looked up in it and the view is given the object; outside it, a 404."""

    def declare(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, **arguments: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return HttpResponseForbidden() if request.htmx else redirect_to_login(request.get_full_path())
            if scope is None:
                return view(request, **arguments)
            return view(request, get_object_or_404(scope(request.user), pk=arguments.pop("pk")), **arguments)

        return public(methods, upload=upload)(guarded)

    return declare
