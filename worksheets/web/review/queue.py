"""An agency's queue."""

import json
from collections.abc import Iterator
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone

from worksheets.calc.numbers import plain, significant
from worksheets.catalog import titles_ever_offered
from worksheets.catalog.form import SUMMARY
from worksheets.documents.content import Content
from worksheets.models import Agency, CopyOfRecord, State, Submission, User
from worksheets.services.core import access
from worksheets.services.records import stated_tons
from worksheets.services.review import queue
from worksheets.web.core.downloads import csv_download
from worksheets.web.core.forms import Form
from worksheets.web.core.permissions import Request, signed_in

PAGE = 25
_POLLUTANTS = ("NOx", "CO", "SO2", "VOC", "PM", "PM10", "PM2.5", "lead", "HAP", "CO2e")
STATES = {
    State.SUBMITTED.value: "Waiting for review",
    "all": "Any state",
    **{
        s.value: s.label
        for s in (State.RETURNED, State.APPROVED, State.REJECTED, State.WITHDRAWN, State.SUPERSEDED, State.RESCINDED)
    },
    queue.DISPUTED: "Disputed",
}


class FilterForm(Form):
    q = forms.CharField(label="Search", required=False, max_length=100, widget=forms.SearchInput)
    state = forms.ChoiceField(choices=STATES, required=False)
    form = forms.ChoiceField(required=False)
    assignee = forms.ChoiceField(required=False)
    group = forms.ChoiceField(label="Show", choices={"": "Each record", "facility": "Each facility"}, required=False)
    sort = forms.ChoiceField(choices=[(name, name) for name in queue.SORTS], required=False, widget=forms.HiddenInput)
    page = forms.IntegerField(min_value=1, max_value=1_000_000, required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, agency: Agency, user: User) -> None:
        super().__init__(data)
        self.engineers = {"me": user, **{str(e.pk): e for e in access.engineers(agency) if e != user}}
        people = {key: "Me" if key == "me" else engineer.name for key, engineer in self.engineers.items()}
        self.offer("assignee", {"": "Anyone", "nobody": "Nobody", **people})
        self.offer("form", {"": "Any form", **titles_ever_offered(agency.pk), SUMMARY.id: SUMMARY.title})

    def filters(self) -> queue.Filters:
        self.is_valid()
        data = self.cleaned_data
        state = data.get("state") or State.SUBMITTED
        return queue.Filters(
            search=data.get("q", ""),
            state="" if state == "all" else state,
            form=data.get("form", ""),
            assignee=self.engineers.get(data.get("assignee", "")),
            unassigned=data.get("assignee") == "nobody",
            sort=data.get("sort") or ("oldest" if state == State.SUBMITTED else "newest"),
        )


@signed_in()
def my_queue(request: Request) -> HttpResponseBase:
    """For someone at several agencies, the queue that was added to last."""
    agencies = list(access.agencies(request.user))
    if not agencies:
        raise Http404
    newest = max(agencies, key=lambda a: a.submissions.order_by("-pk").values_list("pk", flat=True).first() or 0)
    return redirect("queue", newest.pk)


@signed_in(access.agencies)
def agency_queue(request: Request, agency: Agency) -> HttpResponseBase:
    form = FilterForm(request.GET, agency, request.user)
    filters = form.filters()
    number = form.cleaned_data.get("page") or 1
    # One row more than a page shows whether there is another; counting them all would take longer as they grow.
    start, stop = (number - 1) * PAGE, number * PAGE + 1
    is_grouped = bool(form.cleaned_data.get("group"))
    rows = (
        queue.by_facility(agency, filters, start, stop)
        if is_grouped
        else list(queue.find_submissions(agency, filters)[start:stop])
    )
    posts = list(request.user.posts.select_related("agency").order_by("agency__short_name"))
    context = {
        "agency": agency,
        "posts": posts,
        "is_admin": any(post.is_admin and post.agency == agency for post in posts),
        "form": form,
        "filters": filters,
        "rows": rows[:PAGE],
        "is_grouped": is_grouped,
        "number": number,
        "has_next": len(rows) > PAGE,
    }
    return render(request, "agency/queue.html", context)


@signed_in(access.agencies)
def queue_csv(request: Request, agency: Agency) -> HttpResponseBase:
    submissions = queue.find_submissions(agency, FilterForm(request.GET, agency, request.user).filters())
    return csv_download(_rows(submissions, agency), f"{agency.pk}-queue-{agency.today()}.csv")


def _rows(submissions: QuerySet[Submission], agency: Agency) -> Iterator[list[object]]:
    yield [
        *("Record", "State", "Disputed", "Company", "Facility", "Unit", "Form"),
        *("Signed", "Age in days", "Assignee", "Permit number", "Identical units"),
        *(f"{key} tons a year" for key in _POLLUTANTS),
    ]
    for submission, content in _a_page_at_a_time(submissions):
        yield _csv_row(submission, content, agency)


def _csv_row(submission: Submission, content: Content | None, agency: Agency) -> list[object]:
    tons = stated_tons.stated_tons(content) if content else {}
    return [
        submission.reference,
        submission.state,
        "yes" if submission.disputed else "no",
        submission.company_name,
        submission.facility_name,
        submission.unit,
        submission.form_id,
        submission.signed_at.astimezone(agency.zone).isoformat(),
        (timezone.now() - submission.signed_at).days,
        submission.assignee.name if submission.assignee else "",
        submission.terms.permit_number if submission.terms else "",
        stated_tons.units_counted(content) if content and not submission.is_summary else "",
        *(plain(significant(tons[key], 10)) if key in tons else "" for key in _POLLUTANTS),
    ]


def _a_page_at_a_time(
    submissions: QuerySet[Submission], size: int = 200
) -> Iterator[tuple[Submission, Content | None]]:
    """No cursor is held open while a slow download is read."""
    ids = list(submissions.values_list("pk", flat=True))
    for start in range(0, len(ids), size):
        page = ids[start : start + size]
        rows = Submission.objects.select_related("assignee", "decision").prefetch_related("corrections").in_bulk(page)
        signed = CopyOfRecord.objects.filter(submission__in=page, stage=CopyOfRecord.Stage.SIGNED)
        data = dict(signed.values_list("submission", "data"))
        yield from ((rows[pk], json.loads(data.get(pk, "null"))) for pk in page)
