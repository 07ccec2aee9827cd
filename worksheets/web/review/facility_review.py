"""The engineer's page for a facility, and deciding its submissions together."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render

from worksheets.documents import facility_report
from worksheets.errors import Refusal
from worksheets.models import Batch, Facility, State, Submission
from worksheets.services.core import access, factor_tables
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.review import bulk_decisions, decisions
from worksheets.web.core import page_forms, tables
from worksheets.web.core.forms import Form, long_text
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.jobs.progress_page import work_and_show_progress
from worksheets.web.review.decisions import DecisionForm
from worksheets.web.review.waiting_rows import Selection, record_ids, waiting_rows

ON_A_PAGE = 100


class BatchForm(Form):
    outcome = DecisionForm.base_fields["outcome"]
    permit_number = DecisionForm.base_fields["permit_number"]
    notations = long_text("Notations", 600, required=False, help_text="Printed on each approved form.")
    reason = long_text("Reason", required=False, help_text="The applicant gets this, with your comments.")


class ReturnsForm(Form):
    """A reason for each record, so that it can be returned by itself. A field's name has its record's id."""

    def __init__(self, data: QueryDict | None, ids: Iterable[int]) -> None:
        hint = "The applicant gets this, with your comments."
        fields = {_reason_field(pk): long_text("Why return it?", rows=2, required=False, help_text=hint) for pk in ids}
        super().__init__(data, more_fields=fields)


def _reason_field(submission_id: int) -> str:
    return f"reason-{submission_id}"


@signed_in(access.reviewable_facilities, BOTH)
def facility_review_page(request: Request, facility: Facility) -> HttpResponseBase:
    on_record = AgencyView(facility, factor_tables.tables_in_force(facility.agency_id))
    to_return = record_ids(request.POST.getlist("return"))[:1]
    is_for_all = request.method == "POST" and not to_return
    if is_for_all and page_forms.is_whole_page(request) and not page_forms.pressed_button(request):
        page_forms.ask_for_a_button(request)
        return redirect("facility_review", facility.pk)
    initial = {"outcome": State.APPROVED.value, "permit_number": bulk_decisions.last_permit_number(facility)}
    form = BatchForm(request.POST if is_for_all else None, initial=initial)
    listed = _waiting(on_record)[: bulk_decisions.MOST_SUBMISSIONS]
    returns = ReturnsForm(request.POST if to_return else None, [*(record.pk for record in listed), *to_return])
    if returns.is_valid() and (response := _return_one(request, facility, to_return[0], returns)):
        return response
    if form.is_valid():
        with form.refusals():
            return _claim(request, facility) if "claim" in request.POST else _decide(request, facility, form)
    context = _context(request, on_record, form, returns)
    return render(request, "agency/facility.html", context, status=max(form.status, returns.status))


def _waiting(on_record: AgencyView) -> list[Submission]:
    """Oldest first, with the summary last."""
    waiting = (record for record in on_record.submissions if record.state == State.SUBMITTED)
    return sorted(waiting, key=lambda record: record.is_summary)


def _return_one(request: Request, facility: Facility, pk: int, form: ReturnsForm) -> HttpResponseBase | None:
    """None if it was refused. The form then says why."""
    submission = get_object_or_404(access.reviewable(request.user), facility=facility, pk=pk)
    if not (reason := form.cleaned_data[_reason_field(pk)]):
        form.add_error(_reason_field(pk), f"Give the applicant a reason for returning {submission}.")
        return None
    with form.refusals():
        decisions.send_back(request.user, submission, State.RETURNED, reason)
        messages.success(request, f"{submission} is returned, and the applicant has been emailed.")
        return redirect("facility_review", facility.pk)
    return None


def _claim(request: Request, facility: Facility) -> HttpResponseBase:
    """The flagged records are claimed too, since an engineer claims them before judging them."""
    ids = {*Selection.sent(request.POST).ids, *record_ids(request.POST.getlist("unjudged"))}
    messages.success(request, f"{bulk_decisions.claim_many(request.user, facility, list(ids))} are assigned to you.")
    return redirect("facility_review", facility.pk)


def _decide(request: Request, facility: Facility, form: BatchForm) -> HttpResponseBase:
    selection = Selection.sent(request.POST)
    terms = {**form.cleaned_data, "outcome": State(form.cleaned_data["outcome"])}
    with_a_reason = [pk for pk in selection.ids if request.POST.get(_reason_field(pk), "").strip()]
    if in_doubt := facility.submissions.filter(pk__in=with_a_reason).first():
        raise Refusal(
            f"You wrote a reason for returning {in_doubt} by itself, but it is checked with the others. "
            "Return it first, or clear the reason."
        )
    batch = bulk_decisions.start_deciding_many(
        request.user, facility, selection.ids, **terms, accepted=selection.accepted
    )
    return redirect("batch", batch.pk)


def _context(request: Request, on_record: AgencyView, form: BatchForm, returns: ReturnsForm) -> dict[str, Any]:
    summary, submissions = on_record.summary, on_record.submissions
    units = tables.units_table(request, summary, ON_A_PAGE)
    decided = _decided_table(request, on_record)
    requirements = on_record.certified and on_record.certified.content["shown"].get("requirements")
    return {
        **facility_report.report(summary, units.rows),
        **_waiting_context(request, on_record, form, returns),
        "facility": on_record.facility,
        "named": submissions[-1],
        "on_record": on_record,
        "due": on_record.recertification,
        "last_summary": next((record for record in reversed(submissions) if record.is_summary), None),
        "others": decided.rows,
        "decided": decided,
        "table": units,
        "requirements": requirements,
        "rules": requirements and tables.rules_table(request, requirements),
        "unfinished": bulk_decisions.unfinished_batch(request.user, on_record.facility),
    }


def _waiting_context(request: Request, on_record: AgencyView, form: BatchForm, returns: ReturnsForm) -> dict[str, Any]:
    """The checkboxes' section has the decision's name, so that deciding clears both and returning one keeps both."""
    page = f"review of facility {on_record.facility.pk}"
    page_forms.restore_form(request, page, "decision", form)
    page_forms.restore_form(request, page, "returns", returns)
    unchecked: page_forms.Values = {"record": [], "accept": [], "has_boxes": []}
    boxes = page_forms.restore_section(request, f"{page}: its records", "decision", unchecked)
    selection = Selection.sent(request.POST) if request.method == "POST" else Selection.kept(boxes.typed)
    waiting = _waiting(on_record)
    rows = waiting_rows(request.user, waiting[: bulk_decisions.MOST_SUBMISSIONS], on_record, selection)
    of_worksheets = [row for row in rows if not row.submission.is_summary]
    return {
        "form": form,
        "returns": returns,
        "boxes": boxes,
        "waiting": rows,
        "more_waiting": len(waiting) - len(rows),
        "flagged": sorted((row for row in of_worksheets if row.flags), key=lambda row: -row.flags[0].weight),
        "unflagged": [row for row in of_worksheets if not row.flags],
        "summaries": [row for row in rows if row.submission.is_summary],
        "unjudged": [row for row in rows if row.needs_accepting and row.submission.assignee is None],
        "reasons": {row.submission.pk: returns[_reason_field(row.submission.pk)] for row in rows},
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
