"""What openapi.json says that django-ninja cannot work out: bodies that we read ourselves, tokens and errors."""

from typing import Any

from ninja import NinjaAPI
from ninja.operation import Operation
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from worksheets.web.api.bodies import CSV, JSON
from worksheets.web.api.permissions import rule_of
from worksheets.web.api.schemas import requests, results

PDF = {"responses": {200: {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}}}
_REFERENCE = "#/components/schemas/{model}"
_ERRORS = {
    400: "The request or its JSON is malformed.",
    401: "A token is needed, or the one that was sent cannot be used.",
    403: "The token is in force, but its owner may not use it just now.",
    413: "The request is too large.",
    422: "A parameter or an input is wrong.",
    429: "There have been too many requests.",
    503: "The site's storage is busy or out of reach.",
}
_ERRORS_BY_METHOD = {
    "GET": {404: "There is no such record among those that you can see."},
    "POST": {411: "The body has no Content-Length.", 415: "The Content-Type is not one that this takes."},
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "required": True, "schema": {"type": "integer"}}}


def body(model: type[BaseModel], csv: str = "") -> dict[str, Any]:
    """`csv` is an example, for an operation that takes that too."""
    content: dict[str, Any] = {JSON: _schema_reference(model)}
    if csv:
        content[CSV] = {"schema": {"type": "string"}, "example": csv}
    return {"requestBody": {"required": True, "content": content}}


def document(api: NinjaAPI, prefix: str, operations: dict[str, Operation]) -> dict[str, Any]:
    openapi = dict(api.get_openapi_schema(path_prefix=prefix))
    ours = (requests.Worksheet, requests.PlantFile, results.Errors)
    _, schemas = models_json_schema([(model, "validation") for model in ours], ref_template=_REFERENCE)
    openapi["components"]["schemas"] |= schemas["$defs"]
    openapi["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    for methods in openapi["paths"].values():
        for method, described in methods.items():
            rule = rule_of(operations[described["operationId"]])
            described["security"] = [{"token": []}, {}] if rule and rule.guests else [{"token": []}]
            for status, meaning in sorted((_ERRORS | _ERRORS_BY_METHOD[method.upper()]).items()):
                described["responses"][status] = _error(status, meaning)
    return openapi


def _error(status: int, meaning: str) -> dict[str, Any]:
    headers = {"headers": _RETRY_AFTER} if status in (429, 503) else {}
    return {"description": meaning, "content": {JSON: _schema_reference(results.Errors)}, **headers}


def _schema_reference(model: type[BaseModel]) -> dict[str, Any]:
    return {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}
