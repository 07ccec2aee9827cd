"""Submissions in the order of their last change.

Writes are one at a time, so events are numbered in the order in which they commit. Whatever changes after a page is
read therefore sorts after that page's cursor, whatever the clock says.
"""

import hmac
import json
import re
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from worksheets.errors import Refusal
from worksheets.models import Event, Submission, User
from worksheets.services.core import access
from worksheets.services.core.secrets import derived_key
from worksheets.services.core.transactions import snapshot
from worksheets.services.records import status

_CURSOR = re.compile(r"(\d{1,18})-(\d{1,18})-[0-9a-f]{20}", re.ASCII)


class _Position(NamedTuple):
    last_event: int = 0
    pk: int = 0  # orders rows that were loaded with no event


@dataclass(frozen=True)
class Page:
    submissions: list[status.Status]
    cursor: str
    has_more: bool
    restarted: bool  # the cursor that was sent no longer holds, so this is the first page


def page_of_changes(user: User, since: datetime | None, cursor: str | None, limit: int) -> Page:
    with snapshot():
        start = _position_of(cursor, user) if cursor else _Position()
        after = start or _Position()
        later = access.submissions(user).filter(last_event__gte=after.last_event)
        later = later.exclude(last_event=after.last_event, pk__lte=after.pk)
        if since:
            later = later.filter(changed_at__gte=since)
        positions = [
            _Position(*row) for row in later.order_by(*_Position._fields).values_list(*_Position._fields)[: limit + 1]
        ]
        shown, has_more = positions[:limit], len(positions) > limit
        submissions = (
            access.submissions(user).filter(pk__in=[position.pk for position in shown]).order_by(*_Position._fields)
        )
        end = shown[-1] if has_more else _newest_position()
        return Page(status.statuses_of(submissions), _cursor(end, user), has_more, restarted=start is None)


def _newest_position() -> _Position:
    """The newest position on the whole site, so that the next poll skips other people's submissions."""
    return _Position(*Submission.objects.order_by(*_Position._fields).values_list(*_Position._fields).last() or ())


def _position_of(cursor: str, user: User) -> _Position | None:
    """The position that the cursor names, or None if going on from there could miss something."""
    if not (parts := _CURSOR.fullmatch(cursor)):
        raise Refusal("This is not a cursor. Send the one from the last page as it was given.", "cursor")
    position = _Position(int(parts[1]), int(parts[2]))
    return position if hmac.compare_digest(cursor, _cursor(position, user)) else None


def _cursor(position: _Position, user: User) -> str:
    """A cursor holds while the user's companies and agencies are the same, and no earlier backup is restored."""
    depends_on = [
        position,
        user.pk,
        sorted(access.companies(user).values_list("pk", flat=True)),
        sorted(access.agencies(user).values_list("pk", flat=True)),
        Event.objects.filter(number=position.last_event).values_list("seal", flat=True).first(),
    ]
    check = hmac.digest(derived_key("api cursors"), json.dumps(depends_on).encode(), "sha256").hex()[:20]
    return f"{position.last_event}-{position.pk}-{check}"
