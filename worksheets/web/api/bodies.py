"""Reading a request's body. JSON goes through the commands' reader, which keeps numbers exact."""

from typing import Any

from django.http import HttpRequest, UnreadablePostError

from worksheets.catalog.table_files import UnusableName, parse_json
from worksheets.errors import Refusal, TooLarge
from worksheets.services.accounts.api_allowance import MEGABYTE
from worksheets.web.core.json_errors import Rejected

JSON, CSV = "application/json", "text/csv"
NAME = "The body"


def read(request: HttpRequest, media_types: tuple[str, ...], most: int) -> bytes:
    if request.content_type not in media_types:
        raise Rejected(415, f"Send this with the Content-Type {' or '.join(media_types)}.")
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        raise Rejected(411, "Send this with a Content-Length, and not in chunks.")  # Django would read it as empty
    try:
        content = request.read(most + 1)
    except UnreadablePostError:
        raise Rejected(400, "The body was cut short.") from None
    if len(content) > most:
        raise TooLarge(f"The most that this takes from you is {most // MEGABYTE} MB.")
    declared = request.headers.get("Content-Length", "")
    if declared.isdecimal() and len(content) < int(declared):  # a list that lost rows would still add up
        raise Rejected(400, "The body was cut short.")
    return content


def json_object(content: bytes) -> dict[str, Any]:
    if not content.strip():
        raise Rejected(400, "The body is empty. Send one JSON object.")
    try:
        parsed = parse_json(content, NAME)
    except UnusableName:
        raise  # a wrong input, and not malformed JSON
    except Refusal as refusal:
        raise Rejected(400, str(refusal)) from None
    if not isinstance(parsed, dict):
        raise Refusal("The body must be one JSON object.")
    return parsed
