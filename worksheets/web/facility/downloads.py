"""The page from which a facility's forms are printed, signed or downloaded, and those downloads."""

from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.major_source.summary import Summary
from worksheets.models import Facility
from worksheets.services.core import access
from worksheets.services.facility import bulk_answers, recertifying, summaries
from worksheets.services.signing import bulk_signing, certify_summary
from worksheets.web.core import page_forms
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.facility.bulk_answers import bulk_answer_form
from worksheets.web.jobs import job_pages


@signed_in(access.facilities, BOTH, guests=True)
def downloads_page(request: Request, facility: Facility) -> HttpResponseBase:
    if request.method == "POST":  # Each button has an address of its own, so this is the Enter key.
        page_forms.ask_for_a_button(request)
        return redirect("downloads", facility.pk)
    summary, record = summaries.facility_summary(facility), f"facility {facility.pk}"
    signers = access.signers(facility.company)
    other_signers = list(signers.exclude(pk=request.user.pk))
    first_signer = [str(signer.pk) for signer in other_signers[:1]]
    for_all = bulk_answer_form(bulk_answers.missing_answers_in(summary))
    page_forms.restore_form(request, record, "for-all", for_all)
    context = {
        "facility": facility,
        "within": facility.named_company,
        "summary": summary,
        "is_open": facility.is_open,
        "for_all": for_all,
        "signs_here": facility.agency.takes_submissions and not request.user.is_guest,
        "unfinished_signings": bulk_signing.unfinished_signings(request.user, facility),
        "has_complete": _has_one_ready_to_sign(summary),
        "certified": next(iter(certify_summary.revisions(facility)), None),
        "due": recertifying.due_at_the_company(facility, summary),
        "could_certify": facility.is_named and not _has_a_draft(summary),
        "has_records": facility.submissions.exists(),
        "long_downloads": job_pages.long_downloads(request, facility),
        "jobs": job_pages.jobs_to_mention(request, facility),
        "is_signer": signers.contains(request.user),
        "other_signers": other_signers,
        "signer_section": page_forms.restore_section(request, record, "signer", {"signer": first_signer}),
    }
    return render(request, "facility/downloads.html", context)


def _has_one_ready_to_sign(summary: Summary) -> bool:
    finished = (each.worksheet for unit in summary.units for each in unit.by_worksheet if each.is_complete)
    return any(worksheet.is_draft and not worksheet.is_returned for worksheet in finished)


def _has_a_draft(summary: Summary) -> bool:
    return any(worksheet.form and worksheet.is_draft for unit in summary.units for worksheet in unit.worksheets)


@signed_in(access.facilities, guests=True, costly=True)
def summary_pdf(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "summary")


@signed_in(access.facilities, guests=True, costly=True)
def summary_workbook(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "workbook")


@signed_in(access.facilities, guests=True)
def plant_file(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "plant-file")


@signed_in(access.facilities)
def records_zip(request: Request, facility: Facility) -> HttpResponseBase:
    return job_pages.run_now(request, facility, "records")
