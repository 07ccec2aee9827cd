"""The one shape in which the API says that something is wrong."""

import math
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse

from worksheets.errors import Fault, Faults, Refusal, TooLarge, Unavailable
from worksheets.services.core.rate_limits import TooMany

NOT_FOUND = "There is no such address, or no such record among those that you can see."
MOST_FAULTS, LONGEST_TEXT = 100, 2_000  # a fault may quote what was sent
_SECONDS_WHEN_UNAVAILABLE = 30
_Handler = Callable[..., HttpResponse]


class Rejected(Refusal):
    """A request that is refused for its method, headers or framing, with the HTTP status to give."""

    def __init__(self, status: int, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers


def error_response(status: int, faults: list[Fault], headers: dict[str, str] | None = None) -> HttpResponse:
    shown = [_shortened(fault) for fault in faults[:MOST_FAULTS]]
    if more := len(faults) - len(shown):
        shown.append(Fault(f"And {more:,} more."))
    return JsonResponse({"errors": [asdict(fault) for fault in shown]}, status=status, headers=headers)


def _shortened(fault: Fault) -> Fault:
    return replace(fault, message=fault.message[:LONGEST_TEXT], field=fault.field and fault.field[:LONGEST_TEXT])


def refused(refusal: Refusal) -> HttpResponse:
    faults = refusal.faults if isinstance(refusal, Faults) else [Fault(str(refusal), refusal.field)]
    if isinstance(refusal, Rejected):
        return error_response(refusal.status, faults, refusal.headers)
    if isinstance(refusal, TooMany):
        return error_response(429, faults, {"Retry-After": str(math.ceil(refusal.wait.total_seconds()))})
    if isinstance(refusal, Unavailable):
        return error_response(503, faults, {"Retry-After": str(_SECONDS_WHEN_UNAVAILABLE)})
    return error_response(413 if isinstance(refusal, TooLarge) else 422, faults)


def too_large(megabytes: int) -> HttpResponse:
    return error_response(413, [Fault(f"The most that this takes is {megabytes} MB.")])


def fixed_error(status: int, message: str) -> _Handler:
    return lambda *_, **__: error_response(status, [Fault(message)])


def with_api_alternative(instead: _Handler) -> Callable[[_Handler], _Handler]:
    """Decorate an error page. Under /api/, `instead` answers, and gets the same arguments less the request."""

    def decorate(page: _Handler) -> _Handler:
        @wraps(page)
        def either(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            is_api = request.path_info.startswith("/api/")
            return instead(*args, **kwargs) if is_api else page(request, *args, **kwargs)

        return either

    return decorate
