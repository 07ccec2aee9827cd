"""Signing many of a facility's worksheets at once, with its summary, or handing them all to a signer."""

from functools import partial
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.form import SUMMARY
from worksheets.documents.content import digest
from worksheets.models import Ceremony, Facility, User
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.services.drafts import filling
from worksheets.services.signing import bulk_signing
from worksheets.text import whole_number
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.drafts import heat_input_prompts
from worksheets.web.drafts.worksheet_pages import chosen_signer
from worksheets.web.jobs import job_pages
from worksheets.web.jobs.progress_page import work_and_show_progress
from worksheets.web.signing.sign_worksheet import sign_form_for


@signed_in(access.facilities, BOTH)
def sign_all(request: Request, facility: Facility) -> HttpResponseBase:
    user = request.user
    form = sign_form_for(request, facility)
    form.fields["certified"].label = "I have read all that I am signing, and I certify this statement for each"
    shown, summary_shown = _checked_worksheets(request), request.POST.get("summary", "")
    if form.is_valid():
        with form.refusals():
            ceremony = bulk_signing.start_signing_many(user, facility, shown, form.credentials(), summary_shown)
            return redirect("sitting", ceremony.pk)
    items: list[dict[str, Any]] = [
        {
            "worksheet": worksheet,
            "paper": content,
            "digest": digest(content),
            "unit_queries": heat_input_prompts.prompts_for(worksheet, filling.fill_worksheet(worksheet)),
            "chosen": not form.is_bound or worksheet.pk in shown,
        }
        for worksheet, content in bulk_signing.worksheets_to_sign(user, facility)
    ]
    about_to_sign = {item["worksheet"].pk: item["paper"] for item in items}
    summary_offer = bulk_signing.offer_summary(user, facility, about_to_sign) if items else None
    context = {
        "facility": facility,
        "within": facility,
        "items": items,
        "summary_offer": summary_offer,
        "summary_form": SUMMARY,
        "summary_is_chosen": not form.is_bound or bool(summary_shown),
        "unfinished_signings": bulk_signing.unfinished_signings(user, facility),
        "most": bulk_signing.MOST_WORKSHEETS,
        "certifications": list(dict.fromkeys(item["paper"]["certification"] for item in items)),
        "obstacle": signing_authority.obstacle(user, facility.company, facility.agency),
        **form.for_page(user),
    }
    return render(request, "facility/sign_all.html", context, status=form.status)


def _checked_worksheets(request: Request) -> dict[int, str]:
    """The digest of what the page showed for each checked worksheet, by the worksheet's id."""
    checked = [value.partition(":") for value in request.POST.getlist("worksheet")]
    return {pk: shown for sent, _, shown in checked if (pk := whole_number(sent, 17)) and shown.isalnum()}


@signed_in(access.ceremonies, BOTH, repeatable=True)
def signing_progress_page(request: Request, ceremony: Ceremony) -> HttpResponseBase:
    def context() -> dict[str, Any]:
        progress = bulk_signing.signing_progress(ceremony)
        results, facility = bulk_signing.signing_results(ceremony), bulk_signing.facility_of(ceremony)
        refused = access.worksheets(request.user).in_bulk(list(results.worksheet_failures))
        return {
            "progress": progress,
            "results": results,
            "records": results.signed,
            "failures": [(refused.get(pk), cause) for pk, cause in results.worksheet_failures.items()],
            "within": facility,
            "next_step": _next_step(request.user, facility, results) if facility and not progress.is_under_way else "",
        }

    work = partial(bulk_signing.sign_next_worksheets, ceremony)
    return work_and_show_progress(request, "facility/signing_progress.html", work=work, context=context)


def _next_step(user: User, facility: Facility, results: bulk_signing.SigningResults) -> str:
    """Whether to "sign" more worksheets or to "certify" the summary. It is blank if the summary was signed too."""
    if results.summary:
        return ""
    return "sign" if next(bulk_signing.complete(user, facility), None) else "certify"


@signed_in(access.facilities, WRITE)
def hand_over_all(request: Request, facility: Facility) -> HttpResponseBase:
    signer = chosen_signer(request, facility.company)
    bulk_signing.require_can_hand_over(signer, request.user, facility)
    return job_pages.run_now_or_start_job(request, facility, "hand-over", signer=signer.pk)
