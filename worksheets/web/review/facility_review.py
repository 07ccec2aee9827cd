"""The engineer's page for a facility, and deciding its submissions together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.documents import facility_report
from worksheets.models import Batch, Facility, State, Submission, User
from worksheets.services.core import access, factor_tables
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.records import review_flags, stated_tons
from worksheets.services.review import bulk_decisions
from worksheets.web.core import page_forms, tables
from worksheets.web.core.forms import Form, long_text, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.jobs.progress_page import work_and_show_progress
from worksheets.web.review.decisions import DecisionForm, awaited_records

ON_A_PAGE = 100


class BatchForm(Form):
    outcome = DecisionForm.base_fields["outcome"]
    permit_number = DecisionForm.base_fields["permit_number"]
    notations = long_text("Notations", 600, required=False, help_text="Printed on each approved form.")
    reason = long_text("Reason", required=False, help_text="The applicant gets this, with your comments.")


@dataclass(frozen=True)
class WaitingRow:
    submission: Submission
    flags: list[str]
    units: int
    obstacle: str  # why it cannot be decided among others
    is_checked: bool
    awaited: Sequence[Submission] = ()  # the records that must be approved before it, if it is a summary


@signed_in(access.reviewable_facilities, BOTH)
def facility_review_page(request: Request, facility: Facility) -> HttpResponseBase:
    initial = {"outcome": State.APPROVED.value, "permit_number": bulk_decisions.last_permit_number(facility)}
    form = BatchForm(posted(request), initial=initial)
    ids = _record_ids(request.POST.getlist("record"))
    if form.is_valid():
        with form.refusals():
            if "claim" in request.POST:
                messages.success(
                    request, f"{bulk_decisions.claim_many(request.user, facility, ids)} are assigned to you."
                )
                return redirect("facility_review", facility.pk)
            terms = {**form.cleaned_data, "outcome": State(form.cleaned_data["outcome"])}
            batch = bulk_decisions.start_deciding_many(request.user, facility, ids, **terms)
            page_forms.forget_typing(request)
            return redirect("batch", batch.pk)
    record = f"review of facility {facility.pk}"
    page_forms.restore_form(request, record, "decision", form)
    boxes = page_forms.restore_section(request, record, "records", {"record": []})
    checked = ids if form.is_bound else _record_ids(boxes.typed.get("record", [])) or None
    context = _context(request, AgencyView(facility, factor_tables.tables_in_force(facility.agency_id)), checked)
    return render(request, "agency/facility.html", {**context, "form": form, "boxes": boxes}, status=form.status)


def _record_ids(sent: list[str]) -> list[int]:
    return [int(pk) for pk in sent if pk.isdecimal() and len(pk) < 18]


def _context(request: Request, on_record: AgencyView, checked: list[int] | None) -> dict[str, Any]:
    summary = on_record.summary
    submissions = on_record.submissions
    waiting = sorted(
        (record for record in submissions if record.state == State.SUBMITTED), key=lambda record: record.is_summary
    )
    units = tables.units_table(request, summary, ON_A_PAGE)
    decided = _decided_table(request, on_record)
    return {
        **facility_report.report(summary, units.rows),
        "facility": on_record.facility,
        "named": submissions[-1],
        "on_record": on_record,
        "due": on_record.recertification,
        "last_summary": next((record for record in reversed(submissions) if record.is_summary), None),
        "waiting": _waiting_rows(request.user, waiting[: bulk_decisions.MOST_SUBMISSIONS], on_record, checked),
        "more_waiting": len(waiting[bulk_decisions.MOST_SUBMISSIONS :]),
        "others": decided.rows,
        "decided": decided,
        "table": units,
        "unfinished": bulk_decisions.unfinished_batch(request.user, on_record.facility),
    }


def _decided_table(request: Request, on_record: AgencyView) -> tables.Table[Submission]:
    """The records that no longer wait: each worksheet's newest revision, and any older one that still counts."""
    newest = {record.worksheet_id: record.pk for record in on_record.submissions}
    shown = {*newest.values(), *on_record.counted, on_record.certified.pk if on_record.certified else 0}
    others = [record for record in on_record.submissions if record.state != State.SUBMITTED and record.pk in shown]
    sorts: dict[str, Any] = {
        "Unit": lambda record: tables.natural_sort_key(record.unit),
        "State": lambda record: record.state,
    }
    return tables.Table(request, "records", others, _search_text, sorts, order="As signed", prefix="record-")


def _search_text(record: Submission) -> str:
    return f"{record.reference} {record.unit} {record.form.title} {record.get_state_display()}"


def _waiting_rows(
    user: User, waiting: list[Submission], on_record: AgencyView, checked: list[int] | None
) -> list[WaitingRow]:
    """`checked` is what the engineer sent. Until then, a summary is checked only if all that it waits for is."""
    rows = [_waiting_row(user, record, on_record, checked) for record in waiting]
    if checked is not None:
        return rows
    checked_records = {row.submission for row in rows if row.is_checked}
    return [row if checked_records.issuperset(row.awaited) else replace(row, is_checked=False) for row in rows]


def _waiting_row(user: User, submission: Submission, on_record: AgencyView, checked: list[int] | None) -> WaitingRow:
    flags = list(review_flags.flags_by_heading(submission, submission.content))
    obstacle = ""
    if submission.is_summary and on_record.out_of_date:
        obstacle = "It is out of date. Decide it on its own page."
    elif (flags or submission.disputed) and bulk_decisions.needs_opening(user, submission):
        obstacle = "Open it first."
    is_checked_at_first = submission.assignee in (None, user) and not submission.disputed
    is_checked = not obstacle and (is_checked_at_first if checked is None else submission.pk in checked)
    units = stated_tons.units_counted(submission.content)
    return WaitingRow(submission, flags, units, obstacle, is_checked, awaited_records(submission))


@signed_in(access.batches, BOTH, repeatable=True)
def batch_progress_page(request: Request, batch: Batch) -> HttpResponseBase:
    def context() -> dict[str, Any]:
        batch.refresh_from_db()  # work that stopped with trouble may still have decided some
        progress = bulk_decisions.deciding_progress(batch)
        submissions = Submission.objects.in_bulk(batch.chosen)
        return {
            "batch": batch,
            "progress": progress,
            "named": submissions[batch.chosen[0]],
            "records": [submissions[pk] for pk in batch.decided],
            "failures": [(submissions[pk], cause) for pk, cause in progress.failures.items()],
        }

    work = partial(bulk_decisions.decide_next_submissions, batch)
    return work_and_show_progress(request, "agency/batch.html", work=work, context=context)
