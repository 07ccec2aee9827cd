"""Error pages. They read nothing from the database, which may be what failed. The API's are JSON."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.http import url_has_allowed_host_and_scheme

from worksheets.errors import Refusal, Unavailable
from worksheets.services.core.rate_limits import TooMany
from worksheets.web.core import json_errors


def status_of(refusal: Refusal) -> int:
    if isinstance(refusal, Unavailable):
        return 503
    return 429 if isinstance(refusal, TooMany) else 409


@json_errors.with_api_alternative(json_errors.refused)
def refused(request: HttpRequest, refusal: Refusal) -> HttpResponse:
    return _page(status_of(refusal), "That could not be done", str(refusal), request)


@json_errors.with_api_alternative(json_errors.too_large)
def too_large(request: HttpRequest, megabytes: int) -> HttpResponse:
    message = f"The most that this page takes is {megabytes} MB. Go back and send something smaller."
    return _page(413, "That is too large", message, request)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = "You may have signed in or out in another tab, or cookies may be off. Go back, reload and try again."
    return _page(403, "This page had expired", message, request)


@json_errors.with_api_alternative(json_errors.fixed_error(400, "The request is malformed, or names another host."))
def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(400, "We could not read that request", "It was malformed or too large. Go back and try again.")


@json_errors.with_api_alternative(json_errors.fixed_error(403, "This is not open to anyone."))
def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(403, "You cannot open this page", "It is not open to your account.")


@json_errors.with_api_alternative(json_errors.fixed_error(404, json_errors.NOT_FOUND))
def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    message = "Check the address. If someone sent you the link, you may need their invitation, or another account."
    return _page(404, "Page not found", message)


@json_errors.with_api_alternative(
    json_errors.fixed_error(500, "Something went wrong on our side. Tell the site's operator.")
)
def server_error(request: HttpRequest) -> HttpResponse:
    message = "What you saved before is safe. Try again, and if it fails, tell the site's operator."
    return _page(500, "Something went wrong on our side", message)


def _page(status: int, title: str, message: str, request: HttpRequest | None = None) -> HttpResponse:
    back = request.headers.get("Referer", "") if request else ""
    if request and not url_has_allowed_host_and_scheme(back, {request.get_host(), request.headers.get("Host", "")}):
        back = ""
    return HttpResponse(
        render_to_string("error.html", {"title": title, "message": message, "back": back}), status=status
    )
