"""Signing many of a facility's worksheets at once, or handing them all to a signer."""

from functools import partial
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.documents.content import digest
from worksheets.models import Ceremony, Facility
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.services.drafts import filling
from worksheets.services.signing import bulk_signing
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
    shown = _checked_worksheets(request)
    if form.is_valid():
        with form.refusals():
            ceremony = bulk_signing.start_signing_many(user, facility, shown, form.credentials())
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
    context = {
        "facility": facility,
        "within": facility,
        "items": items,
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
    return {int(pk): shown for pk, _, shown in checked if pk.isdecimal() and len(pk) < 18 and shown.isalnum()}


@signed_in(access.ceremonies, BOTH, repeatable=True)
def signing_progress_page(request: Request, ceremony: Ceremony) -> HttpResponseBase:
    def context() -> dict[str, Any]:
        progress = bulk_signing.signing_progress(ceremony)
        worksheets = access.worksheets(request.user).in_bulk(list(map(int, ceremony.digests)))
        return {
            "progress": progress,
            "records": ceremony.submissions.order_by("pk"),
            "failures": [(worksheets.get(pk), cause) for pk, cause in progress.failures.items()],
            "within": next((worksheet.equipment.facility for worksheet in worksheets.values()), None),
        }

    work = partial(bulk_signing.sign_next_worksheets, ceremony)
    return work_and_show_progress(request, "facility/signing_progress.html", work=work, context=context)


@signed_in(access.facilities, WRITE)
def hand_over_all(request: Request, facility: Facility) -> HttpResponseBase:
    signer = chosen_signer(request, facility.company)
    bulk_signing.require_can_hand_over(signer, request.user, facility)
    return job_pages.run_now_or_start_job(request, facility, "hand-over", signer=signer.pk)
