"""A worksheet's events, in words."""

from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet

from worksheets.models import Event, Submission, Worksheet
from worksheets.services.core import events

# What the agency sees too: nothing about drafts.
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
class Entry:
    at: datetime
    who: str
    what: str
    reason: str


def history(worksheet: Worksheet, *, for_agency: bool) -> list[Entry]:
    """Newest first."""
    words = {**_SHARED, **(_AGENCY if for_agency else _COMPANY)}
    entries = _in_words(worksheet.events.all(), words)
    for each in worksheet.guest_events.filter(action__in=words).order_by("-pk"):
        entries.append(Entry(each.at, "You", words[each.action].format(**each.detail), each.detail.get("reason", "")))
    return entries


def history_of(submission: Submission, *, for_agency: bool) -> list[Entry]:
    """Of all its revisions."""
    if submission.worksheet:
        return history(submission.worksheet, for_agency=for_agency)
    return _in_words(events.events_of_all_revisions(submission), _SHARED | (_AGENCY if for_agency else {}))


def _in_words(logged: QuerySet[Event], words: dict[str, str]) -> list[Entry]:
    entries = []
    for event in logged.filter(action__in=words).order_by("-number"):
        detail = {**event.detail, "to": event.detail.get("to") or "nobody"}
        at, who = event.at, event.actor_name
        if "as_guest_at" in detail:
            at, who = datetime.fromisoformat(detail["as_guest_at"]), f"{who}, before signing in,"
        entries.append(Entry(at, who, words[event.action].format(**detail), detail.get("reason", "")))
    return entries
