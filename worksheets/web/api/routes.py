"""The API's operations, put together as routes that carry their access rules."""

from functools import cache
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.urls import URLPattern, path
from ninja import NinjaAPI, Router
from ninja.errors import ValidationError
from ninja.operation import Operation

from worksheets.errors import Fault
from worksheets.web.api import calculating, description, submissions
from worksheets.web.api.permissions import Rule, with_access_rule
from worksheets.web.core import json_errors

PREFIX = "api/v1/"


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__


api = Api(
    title="ptecalc",
    version="1",
    description="Calculates potential to emit, and reads signed records. Nothing is signed or approved through it.",
    openapi_url=None,  # its own views declare no rule, and its page of docs loads scripts from another site
    docs_url=None,
)
_ROUTERS = (api.default_router, calculating.router, submissions.router)
for _router in _ROUTERS[1:]:
    api.add_router("", _router)


@api.get("openapi.json", include_in_schema=False)
@Rule(public=True)
def openapi(request: HttpRequest) -> JsonResponse:
    return JsonResponse(_document())


@cache
def _document() -> dict[str, Any]:
    return description.document(api, PREFIX, operations_of(*_ROUTERS))


@api.exception_handler(ValidationError)
def _wrong_parameters(request: HttpRequest, error: ValidationError) -> HttpResponse:
    def in_words(fault: dict[str, Any]) -> Fault:
        name = str(fault["loc"][-1])
        return Fault(f"The parameter “{name}” is required." if fault["type"] == "missing" else f"{fault['msg']}.", name)

    return json_errors.error_response(422, [in_words(fault) for fault in error.errors])


@api.exception_handler(Http404)
def _not_found(request: HttpRequest, error: Http404) -> HttpResponse:
    return json_errors.error_response(404, [Fault(json_errors.NOT_FOUND)])


def operations_of(*routers: Router) -> dict[str, Operation]:
    """By their function's name, which django-ninja also gives to their routes."""
    views = [view for router in routers for view in router.path_operations.values()]
    return {operation.view_func.__name__: operation for view in views for operation in view.operations}


def patterns_of(found: NinjaAPI, operations: dict[str, Operation]) -> list[URLPattern]:
    return [
        path(
            f"{PREFIX}{route.pattern}",
            with_access_rule(route.callback, operations[route.name]),
            name=f"api_{route.name}",
        )
        for route in found.urls[0]
        if isinstance(route, URLPattern) and route.name in operations
    ]


urlpatterns = patterns_of(api, operations_of(*_ROUTERS))
