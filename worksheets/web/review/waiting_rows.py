"""The records that wait on the engineer's page for a facility, each with its flags, its evidence and its checkbox."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from django.db.models import prefetch_related_objects
from django.http import QueryDict

from worksheets.models import Attachment, SignedAttachment, Submission, User
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.records import stated_tons
from worksheets.services.records.review_flags import FacilityFlags, Flag
from worksheets.text import whole_number
from worksheets.web.core.page_forms import Values
from worksheets.web.review.decisions import awaited_records


@dataclass(frozen=True)
class Selection:
    """The boxes that the engineer has checked. Accepting a record's flags also selects it."""

    ids: list[int]
    accepted: list[int]

    @classmethod
    def sent(cls, data: QueryDict) -> Self:
        return cls._of(dict(data.lists()))

    @classmethod
    def kept(cls, typed: Values) -> Self | None:
        """None unless the page was sent a moment ago for something else, such as returning one record."""
        return cls._of(typed) if typed else None

    @classmethod
    def _of(cls, values: Values) -> Self:
        accepted = record_ids(values.get("accept", []))
        return cls(list(dict.fromkeys([*record_ids(values.get("record", [])), *accepted])), accepted)


def record_ids(sent: list[str]) -> list[int]:
    return [pk for text in sent if (pk := whole_number(text, 17)) is not None]


@dataclass(frozen=True)
class WaitingRow:
    submission: Submission
    flags: list[Flag]
    units: int
    obstacle: str  # why it cannot be approved among others
    is_checked: bool
    awaited: Sequence[Submission] = ()  # the records that must be approved before it, if it is a summary
    files: Sequence[Attachment] = ()

    @property
    def needs_accepting(self) -> bool:
        return bool(self.flags) and not self.obstacle


def waiting_rows(
    user: User, waiting: list[Submission], on_record: AgencyView, selection: Selection | None
) -> list[WaitingRow]:
    prefetch_related_objects(waiting, "worksheet__equipment")
    flags, files = FacilityFlags(on_record), _evidence(waiting, on_record)
    rows = [
        WaitingRow(
            submission=record,
            flags=flags.flags_of(record),
            units=stated_tons.units_counted(record.content),
            obstacle=_obstacle(record, on_record),
            is_checked=False,
            awaited=awaited_records(record),
            files=files[record.pk],
        )
        for record in waiting
    ]
    selection = selection or _first_selection(user, rows)
    return [
        replace(row, is_checked=row.submission.pk in (selection.accepted if row.needs_accepting else selection.ids))
        for row in rows
    ]


def _obstacle(record: Submission, on_record: AgencyView) -> str:
    if record.disputed:
        return "The signer disputes this signature, so it cannot be approved."
    if record.is_summary and on_record.out_of_date:
        return "It is out of date. Return it, or decide it on its own page."
    return ""


def _first_selection(user: User, rows: list[WaitingRow]) -> Selection:
    """Every record that has no flag and is not a colleague's. A summary is left out if one that it rests on is.

    A flagged record does not hold its summary back here, because the engineer is about to judge it.
    """
    open_to_user = [row for row in rows if not row.obstacle and row.submission.assignee in (None, user)]
    records = {row.submission for row in open_to_user}
    ids = [row.submission.pk for row in open_to_user if not row.flags and records.issuperset(row.awaited)]
    return Selection(ids, accepted=[])


def _evidence(waiting: list[Submission], on_record: AgencyView) -> dict[int, list[Attachment]]:
    """The files that were signed with each record. A summary has none, so it gets its worksheets' permit pages."""
    files: dict[int, list[Attachment]] = {record.pk: [] for record in waiting}
    permit_pages = {}
    signed = SignedAttachment.objects.filter(submission__facility=on_record.facility).select_related("attachment")
    for each in signed.order_by("pk"):
        if each.submission_id in files:
            files[each.submission_id].append(each.attachment)
        if each.submission_id in on_record.counted and each.attachment.kind == Attachment.Kind.PERMIT:
            permit_pages[each.attachment.blob_id] = each.attachment
    return files | {record.pk: list(permit_pages.values()) for record in waiting if record.is_summary}
