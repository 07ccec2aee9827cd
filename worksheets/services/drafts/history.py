"""A worksheet's events, in words."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from worksheets.models import Event, Submission, Worksheet
from worksheets.services.core import events

# Both the company and the agency see these, so they say nothing about drafts.
_SHARED = {
    "signed": "signed and submitted {reference}",
    "withdrawn": "withdrew {reference}",
    "returned": "returned {reference} for correction",
    "approved": "approved {reference} for permit {permit_number}",
    "rejected": "rejected {reference}",
    "superseded": "superseded {reference} by approving {by}",
    "corrected": "corrected the approval of {reference}, which is for permit {permit_number}",
    "rescinded": "rescinded the approval of {reference}",
    "disputed": "disputed the signature on {reference}",
}
_COMPANY = {
    "started": "started the worksheet",
    "handed-over": "handed it to {to} to sign",
    "taken-back": "changed it, which made it a draft again",
    "attached": "attached {name}",
    "detached": "removed {name}",
    "printed": "printed it for signing by hand",
    "printed-in-packet": "printed it in the facility's packet",
    "copied": "copied it from {unit_id}",
    "left-out": "left it out of the facility's totals",
    "counted-again": "had it counted again",
    "reopened": "opened a new revision",
    "amendment-dropped": "dropped the amendment",
}
_AGENCY = {"assigned": "assigned {reference} to {to}"}


@dataclass(frozen=True)
class HistoryItem:
    at: datetime
    who: str
    what: str
    reason: str


def worksheet_history(worksheet: Worksheet, *, for_agency: bool) -> list[HistoryItem]:
    """Newest first."""
    words = {**_SHARED, **(_AGENCY if for_agency else _COMPANY)}
    items = _in_words(worksheet.events.all(), words)
    for event in worksheet.guest_events.filter(action__in=words).order_by("-pk"):
        items.append(
            HistoryItem(event.at, "You", words[event.action].format(**event.detail), event.detail.get("reason", ""))
        )
    return items


def submission_history(submission: Submission, *, for_agency: bool) -> list[HistoryItem]:
    """The history of all of its revisions, newest first."""
    if submission.worksheet:
        return worksheet_history(submission.worksheet, for_agency=for_agency)
    return _in_words(events.events_of_all_revisions(submission), _SHARED | (_AGENCY if for_agency else {}))


def _in_words(logged: QuerySet[Event], words: dict[str, str]) -> list[HistoryItem]:
    items = []
    for event in logged.filter(action__in=words).order_by("-number"):
        detail = {**event.detail, "to": event.detail.get("to") or "nobody"}
        at, who = event.at, event.actor_name
        if "as_guest_at" in detail:
            at, who = datetime.fromisoformat(detail["as_guest_at"]), f"{who}, before signing in,"
        items.append(HistoryItem(at, who, words[event.action].format(**detail), detail.get("reason", "")))
    return items
