"""The event log. Each event's seal is keyed, so someone with the database alone cannot rewrite the chain."""

import hmac
import json
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import connection
from django.db.models import Max, QuerySet
from django.utils import timezone

from worksheets.models import ApiToken, Event, GuestEvent, Submission, User, Worksheet
from worksheets.services.core.secrets import derived_key

_WITHIN_THE_AGENCY = ("assigned",)  # the applicant is not told of these, even by a time


def log(action: str, actor: User | None, worksheet: Worksheet | None = None, **detail: Any) -> Event:
    """Add an entry to the log. Call this inside `writing()`, which keeps the chain in order."""
    (event,) = log_many(action, actor, [(worksheet, detail)])
    if event.number and "reference" in detail and action not in _WITHIN_THE_AGENCY:
        changed = Submission.objects.filter(reference=detail["reference"])
        changed.update(last_event=event.number, changed_at=_time_of_change(event.at))
    return event


def log_many(
    action: str, actor: User | None, entries: Sequence[tuple[Worksheet | None, dict[str, Any]]]
) -> list[Event]:
    """Log one action for many worksheets, each with its detail. What a guest does is kept outside the chain."""
    assert connection.in_atomic_block
    if actor and actor.is_guest:
        GuestEvent.objects.bulk_create(
            GuestEvent(worksheet=worksheet, action=action, detail=json.loads(json.dumps(detail, default=str)))
            for worksheet, detail in entries
            if worksheet
        )
        return [Event(action=action) for _ in entries]
    last_number, last_seal = Event.objects.order_by("-number").values_list("number", "seal").first() or (0, "")
    logged = []
    for number, (worksheet, detail) in enumerate(entries, last_number + 1):
        event = Event(
            number=number,
            at=timezone.now(),
            action=action,
            actor=actor,
            actor_name=actor.name if actor else "",
            worksheet=worksheet,
            data=json.dumps(detail, default=str),
        )
        event.seal = last_seal = _seal(event, last_seal)
        logged.append(event)
    return Event.objects.bulk_create(logged)


def _time_of_change(now: datetime) -> datetime:
    """A time later than every earlier change and use of a token, even if the clock has since stepped back."""
    last_change = Submission.objects.aggregate(at=Max("changed_at"))["at"]
    last_poll = ApiToken.objects.aggregate(at=Max("last_used_at"))["at"]
    return max([now, *(at + timedelta(microseconds=1) for at in (last_change, last_poll) if at)])


def events_of_all_revisions(submission: Submission) -> QuerySet[Event]:
    """A summary has no worksheet, so its events are found by its record number."""
    if submission.worksheet_id:
        return Event.objects.filter(worksheet=submission.worksheet_id)
    series = submission.reference.rpartition("-R")[0]
    return Event.objects.filter(worksheet=None, data__contains=f'"reference": "{series}-R')


def was_just_logged(action: str, actor: User, worksheet: Worksheet, **detail: Any) -> bool:
    """Whether this is the actor's last event on the worksheet, and is under a minute old."""
    history = worksheet.guest_events.all() if actor.is_guest else worksheet.events.filter(actor=actor)
    last = history.filter(at__gt=timezone.now() - timedelta(minutes=1)).last()
    return last is not None and (last.action, last.detail) == (action, detail)


def chain_faults() -> Iterator[str]:
    expected, previous = 1, ""
    for event in Event.objects.iterator():
        if event.number != expected:
            yield f"Events {expected} to {event.number - 1} are missing from the log."
        elif not hmac.compare_digest(event.seal.encode(), _seal(event, previous).encode()):
            yield f"Event {event.number} ({event.action}) has been altered."
        expected, previous = event.number + 1, event.seal


def _seal(event: Event, previous: str) -> str:
    at = event.at.astimezone(UTC).isoformat()
    sealed = [
        previous,
        event.number,
        at,
        event.action,
        event.actor_id,
        event.actor_name,
        event.worksheet_id,
        event.data,
    ]
    return hmac.digest(derived_key("event log"), json.dumps(sealed).encode(), "sha256").hex()


def is_genuine(event: Event) -> bool:
    """Whether this one event is as the site wrote it, without walking the chain."""
    previous = Event.objects.filter(number=event.number - 1).values_list("seal", flat=True).first() or ""
    return hmac.compare_digest(event.seal.encode(), _seal(event, previous).encode())
