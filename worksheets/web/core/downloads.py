"""Files sent to the browser."""

from collections.abc import Iterable, Sequence

from csp.decorators import csp_exempt
from django.http import HttpRequest, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header

from worksheets.documents.csv_files import csv_lines


def download(content: bytes, name: str, media_type: str = "application/pdf", *, inline: bool = False) -> HttpResponse:
    response = HttpResponse(content, content_type=media_type)
    response["Content-Disposition"] = content_disposition_header(not inline, name) or ""
    if inline:  # Our policy for pages would block the browser's own PDF viewer.
        csp_exempt()(lambda _: response)(HttpRequest())
    return response


def csv_download(rows: Iterable[Sequence[object]], name: str) -> StreamingHttpResponse:
    response = StreamingHttpResponse(csv_lines(rows), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, name) or ""
    return response
