"""What happens to every request, whichever page it is for."""

import errno
import logging
import re
import time
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import get_adapter
from django.conf import settings
from django.core.exceptions import DisallowedHost, ImproperlyConfigured, PermissionDenied
from django.db import OperationalError
from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from django.utils.deprecation import MiddlewareMixin

from worksheets.catalog.factor_sheets import published
from worksheets.errors import Refusal
from worksheets.services.core.transactions import unavailable
from worksheets.web.core import errors, health

MEGABYTE = 1024 * 1024
logger = logging.getLogger("ptecalc.requests")


def client_address(request: HttpRequest) -> str:
    """The same address that sign-in limits use: it believes only as many proxies as PTECALC_PROXY_COUNT says."""
    try:
        return str(get_adapter().get_client_ip(request))
    except (PermissionDenied, ImproperlyConfigured):
        return str(request.META.get("REMOTE_ADDR", ""))


class RequestMiddleware:
    """Answers health checks, which come with no host name or TLS; logs the rest, and keeps pages out of caches."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.path == "/healthz":
            return health.report()
        start = time.perf_counter()
        _use_the_sites_address(request)
        with published.read_once():
            response = self.get_response(request)
        # Back must show what is saved now, and a shared computer must keep nothing.
        response.headers.setdefault("Cache-Control", "no-store")
        took = (time.perf_counter() - start) * 1000
        path = request.get_full_path().partition("?")[0]  # escaped, and with no search terms
        path = re.sub(r"^(/r/[^/]+/).+", r"\1…", path)  # the rest of a printed address opens its record
        logger.info("%s %s %s %s %.1f ms", client_address(request), request.method, path, response.status_code, took)
        return response


def _use_the_sites_address(request: HttpRequest) -> None:
    """Django allows any port and spelling of a host, and allauth builds links and keys its limits from what it gets."""
    if not settings.SITE_URL.startswith("https://"):
        request.META.pop("HTTP_X_FORWARDED_PROTO", None)
    try:
        asked_for = request.get_host()
    except DisallowedHost:
        return  # left as it is, to be refused
    # A page of ours that was reached by another name, as a demo is through a forwarded port, can still send its forms.
    if request.META.get("HTTP_ORIGIN") == f"{request.scheme}://{asked_for}":
        request.META["HTTP_ORIGIN"] = settings.SITE_URL
    request.__dict__["get_host"] = lambda: urlsplit(settings.SITE_URL).netloc


class AccessRuleMiddleware(MiddlewareMixin):
    """Refuses a view that declares no access rule and a request that is too large. Shows a refusal as a page."""

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        if not (getattr(view, "has_rule", False) or view.__module__.startswith("allauth.")):
            raise PermissionDenied(f"{view.__module__}.{view.__name__} declares no access rule.")
        upload, length = getattr(view, "upload", 0), request.META.get("CONTENT_LENGTH") or "0"
        if length.isdecimal() and int(length) > upload + MEGABYTE:
            return errors.too_large(request, (upload or MEGABYTE) // MEGABYTE)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        return error_page_for(request, error)


def error_page_for(request: HttpRequest, error: Exception) -> HttpResponseBase | None:
    """The page for a refusal or a storage failure. None for an error that is not meant for a person to read."""
    if isinstance(error, OperationalError) or (isinstance(error, OSError) and error.errno == errno.ENOSPC):
        error = unavailable(error)
    return errors.refused(request, error) if isinstance(error, Refusal) else None


class CompressPages(GZipMiddleware):
    """PDFs and photos are compressed already."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_page = response.get("Content-Type", "").startswith("text/html")
        return super().process_response(request, response) if is_page else response
