"""Reading the submissions that a token's owner can see."""

import re
from datetime import UTC, datetime

from django.http import Http404, HttpResponse
from ninja import P, QueryEx, Router

from worksheets.errors import Refusal
from worksheets.models import CopyOfRecord
from worksheets.services.core import access
from worksheets.services.core.transactions import snapshot
from worksheets.services.records import change_feed, status
from worksheets.web.api import description
from worksheets.web.api.permissions import ApiRequest, Rule
from worksheets.web.api.schemas import records
from worksheets.web.core.downloads import download

USUAL_PAGE, LARGEST_PAGE = 100, 500
_SINCE = P(description="An ISO 8601 time or date, in UTC unless it has an offset.", example="2026-01-31T09:00:00Z")
router = Router()


@router.get("submissions", response=records.Page)
@Rule()
def submissions(
    request: ApiRequest,
    changed_since: QueryEx[str | None, _SINCE] = None,
    cursor: QueryEx[str | None, P(description="From the page before, or the last poll.")] = None,
    limit: QueryEx[int, P(ge=1, le=LARGEST_PAGE)] = USUAL_PAGE,
) -> change_feed.Page:
    """The submissions that you can see, in the order of their last change. One that changes again comes again."""
    return change_feed.page_of_changes(request.owner, _time(changed_since) if changed_since else None, cursor, limit)


@router.get("submissions/{slug:reference}", response=records.Submission)
@Rule()
def submission(request: ApiRequest, reference: str) -> status.Status:
    """One submission, as it stands now."""
    with snapshot():
        statuses = status.statuses_of(access.submissions(request.owner).filter(reference=reference.upper()))
    if not statuses:
        raise Http404
    return statuses[0]


@router.get("submissions/{slug:reference}/pdf", openapi_extra=description.PDF, summary="Copy of record")
@Rule()
def submission_pdf(request: ApiRequest, reference: str, stage: CopyOfRecord.Stage | None = None) -> HttpResponse:
    """The newest copy of record, or the newest of one stage."""
    copies = access.copies(request.owner).filter(submission__reference=reference.upper())
    if (copy := (copies.filter(stage=stage) if stage else copies).last()) is None:
        raise Http404
    return download(bytes(copy.pdf.content), copy.filename)


def _time(text: str) -> datetime:
    text = re.sub(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$", r"\1+\2", text)  # a plus that was not escaped arrives as a space
    try:
        time = datetime.fromisoformat(text)
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise Refusal("Give an ISO 8601 time, such as 2026-01-31T09:00:00Z.", "changed_since") from None
