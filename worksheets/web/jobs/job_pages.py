"""Starting a job, showing its progress, and downloading its file."""

import io
from collections.abc import Iterator
from functools import partial
from typing import IO, Any

from django.contrib import messages
from django.db.models import Sum
from django.db.models.functions import Length
from django.http import FileResponse, Http404, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import content_disposition_header
from django_htmx.http import HttpResponseClientRedirect

from worksheets.errors import Refusal
from worksheets.models import Facility, Job, JobPart
from worksheets.services.core import access
from worksheets.services.jobs import processes
from worksheets.services.jobs.kinds import KINDS, Kind, Work
from worksheets.web.core.downloads import download
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.core.task_list import address_after
from worksheets.web.jobs.progress_page import work_and_show_progress

DOWNLOADS = ("summary", "workbook", "plant-file", "records")


def run_now_or_start_job(request: Request, facility: Facility, kind: str, /, **options: Any) -> HttpResponseBase:
    work = Work(request.user, facility, options)
    if processes.needs_a_job(kind, work):
        return redirect(processes.start_job(kind, work))
    return run_now(request, facility, kind, **options)


def run_now(request: Request, facility: Facility, kind: str, /, **options: Any) -> HttpResponseBase:
    """An account holder gets the result in this response, however long it takes. A visitor may get a job."""
    outcome = processes.do_now_or_start_job(kind, Work(request.user, facility, options))
    if isinstance(outcome, Job):
        return redirect(outcome)
    if outcome.file:
        return _as_download(outcome.file, outcome.filename, KINDS[kind])
    if outcome.message:
        messages.success(request, outcome.message)
    return redirect(_address_after(kind, facility))


def _address_after(kind: str, facility: Facility) -> str:
    """Where work that makes no file ends. An import leads on to the next task, until the plant has all been listed."""
    if kind == "import":
        facility.refresh_from_db(fields=["equipment_is_complete"])
        return facility.get_absolute_url() if facility.equipment_is_complete else address_after(facility.pk)
    return reverse("downloads", args=[facility.pk])


def _as_download(file: IO[bytes], name: str, kind: Kind) -> HttpResponseBase:
    if isinstance(file, io.BytesIO):
        return download(file.getvalue(), name, kind.media_type, inline=kind.is_a_preview)
    return FileResponse(file, as_attachment=True, filename=name, content_type=kind.media_type)


def long_downloads(request: Request, facility: Facility) -> list[str]:
    return [kind for kind in DOWNLOADS if processes.needs_a_job(kind, Work(request.user, facility, {}))]


def jobs_to_mention(request: Request, facility: Facility) -> list[tuple[Job, str, bool]]:
    """The user's newest job of each kind at the facility, if it is under way or has a file.

    Each comes with its title, and whether its file is out of date.
    """
    newest = {job.kind: job for job in access.jobs(request.user).filter(facility=facility).order_by("pk")}
    jobs = [job for job in newest.values() if job.is_under_way or job.filename]
    return [(job, KINDS[job.kind].title, processes.is_out_of_date(job)) for job in jobs]


@signed_in(access.facilities, WRITE, guests=True, costly=True)
def prepare(request: Request, facility: Facility) -> HttpResponseBase:
    if (kind := request.POST.get("kind", "")) not in DOWNLOADS:
        raise Refusal("Choose one of the downloads on the facility's page.")
    if kind == "records":
        access.require_account(request.user, "download signed records")
    return run_now_or_start_job(request, facility, kind)


@signed_in(access.jobs, BOTH, repeatable=True, guests=True)
def job_progress_page(request: Request, job: Job) -> HttpResponseBase:
    # A job that makes no file ends on another page. Polling must stop first, so a poll gets this page once more.
    is_a_poll = request.method == "POST" and bool(request.htmx)
    if job.state == Job.State.DONE and not job.filename and not is_a_poll:
        if job.message:
            messages.success(request, job.message)
        address = _address_after(job.kind, job.facility)
        return HttpResponseClientRedirect(address) if request.htmx else redirect(address)

    def context() -> dict[str, Any]:
        return {
            "job": job,
            "progress": processes.job_progress(job),
            "is_out_of_date": processes.is_out_of_date(job),
            "runs_by_itself": True,
            "title": KINDS[job.kind].title,
            "within": job.facility,
        }

    work = partial(processes.start_if_unattended, job)
    return work_and_show_progress(request, "facility/job.html", work=work, context=context)


@signed_in(access.jobs, WRITE, guests=True, costly=True)
def make_again(request: Request, job: Job) -> HttpResponseBase:
    if not job.filename:
        raise Refusal("There is no finished file here to make again.")
    if job.kind == "packet" and job.options["volume"] > 1:  # its volumes may be divided differently now
        return redirect("packet", job.facility_id)
    return run_now_or_start_job(request, job.facility, job.kind, **job.options)


@signed_in(access.jobs, guests=True)
def job_file(request: Request, job: Job) -> HttpResponseBase:
    if job.state != Job.State.DONE or not job.filename:
        raise Http404
    filename = job.filename
    if processes.is_out_of_date(job):
        if "anyway" not in request.GET:
            return redirect(job)
        filename = f"OUT-OF-DATE-{filename}"
    parts = list(job.parts.order_by("pk").values_list("pk", flat=True))

    def content() -> Iterator[bytes]:
        for pk in parts:
            yield bytes(JobPart.objects.get(pk=pk).content)

    response = StreamingHttpResponse(content(), content_type=KINDS[job.kind].media_type)
    response["Content-Length"] = job.parts.aggregate(size=Sum(Length("content")))["size"] or 0
    response["Content-Disposition"] = content_disposition_header(True, filename) or ""
    return response
