"""Every view declares who may reach it. `AccessRuleMiddleware` refuses one that does not."""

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
from worksheets.web.core import kept_typing
from worksheets.web.core.guests import guest_of, within_allowance
from worksheets.web.core.idempotency import ignore_duplicate_posts
from worksheets.web.core.page_forms import keep_unsaved_sections

View = Callable[..., HttpResponseBase]
Scope = Callable[[User], QuerySet[Any]]
READ, WRITE, BOTH = ("GET", "HEAD"), ("POST",), ("GET", "HEAD", "POST")


class Request(HttpRequest):
    user: User
    htmx: HtmxDetails


def public(methods: tuple[str, ...] = READ, *, upload: int = 0, repeatable: bool = False) -> Callable[[View], View]:
    """`upload` is the size of the largest file that the view takes.

    A page that is sent twice reaches the view once, unless the view is `repeatable`.
    """

    def declare(view: View) -> View:
        checked = _with_access_rule(view if repeatable else ignore_duplicate_posts(view), methods, upload, repeatable)
        checked.__dict__.update(is_public=True)
        return checked

    return declare


def signed_in(
    scope: Scope | None = None,
    methods: tuple[str, ...] = READ,
    *,
    upload: int = 0,
    repeatable: bool = False,
    keeps_typing: bool = False,
    guests: bool = False,
    costly: bool = False,
) -> Callable[[View], View]:
    """With a scope, the address's `pk` is looked up in it and the view is given the object; outside it, a 404.

    With `keeps_typing`, a form that is sent after its session has ended is kept, for the view to show again.
    With `guests`, a visitor who has work but no account is the request's user.
    `costly` marks a download, which a guest who has no room left may still have.
    """

    def declare(view: View) -> View:
        def scoped(request: Request, **arguments: Any) -> HttpResponseBase:
            objects = [get_object_or_404(scope(request.user), pk=arguments.pop("pk"))] if scope else []
            only_shows_its_form = "POST" in methods and request.method != "POST"
            with within_allowance(request, request.user, costly=costly and not only_shows_its_form):
                return view(request, *objects, **arguments)

        # This wraps the look-up too, because a first click may have removed the object that the second names.
        act = keep_unsaved_sections(scoped if repeatable else ignore_duplicate_posts(scoped))

        @wraps(view)
        def guarded(request: Request, **arguments: Any) -> HttpResponseBase:
            if guests and (guest := guest_of(request)):
                request.user = guest
            if not request.user.is_authenticated:
                if keeps_typing:
                    kept_typing.keep(request)
                return HttpResponseForbidden() if request.htmx else redirect_to_login(request.get_full_path())
            return act(request, **arguments)

        guarded.__dict__.update(serves_guests=guests, keeps_typing=keeps_typing)
        return _with_access_rule(guarded, methods, upload, repeatable)

    return declare


def _with_access_rule(view: View, methods: tuple[str, ...], upload: int, repeatable: bool) -> View:
    checked = require_http_methods(list(methods))(view)
    checked.__dict__.update(has_rule=True, upload=upload, repeatable=repeatable)
    return checked
