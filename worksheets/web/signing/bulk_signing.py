"""Signing a facility's worksheets in one sitting."""

from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Ceremony, Facility
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.services.drafts import editing
from worksheets.services.signing import bulk_signing
from worksheets.web.core.forms import posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in
from worksheets.web.drafts import unit_queries
from worksheets.web.drafts.worksheet_pages import chosen_signer
from worksheets.web.jobs import job_pages
from worksheets.web.signing.sign_worksheet import SignForm


@signed_in(access.facilities, BOTH)
def sign_all(request: Request, place: Facility) -> HttpResponseBase:
    user = request.user
    held = signing_authority.current_authority(user, place.company, place.agency)
    form = SignForm(posted(request), initial={"title": held.title if held else ""})
    chosen = [value.partition(":") for value in request.POST.getlist("worksheet")]
    shown = {int(pk): content for pk, _, content in chosen if pk.isdecimal() and len(pk) < 18 and content.isalnum()}
    if form.is_valid():
        with form.refusals():
            return redirect("sitting", bulk_signing.start_signing_many(user, place, shown, form.credentials()).pk)
    items: list[dict[str, Any]] = [
        {
            "worksheet": worksheet,
            "paper": content,
            "digest": digest(content),
            "unit_queries": unit_queries.of(worksheet, editing.fill(worksheet)),
            "chosen": not form.is_bound or worksheet.pk in shown,
        }
        for worksheet, content in bulk_signing.worksheets_to_sign(user, place)
    ]
    context = {
        "facility": place,
        "within": place,
        "items": items,
        "unfinished_signings": bulk_signing.unfinished_signings(user, place),
        "most": bulk_signing.MOST_WORKSHEETS,
        "certifications": list(dict.fromkeys(item["paper"]["certification"] for item in items)),
        "obstacle": signing_authority.obstacle(user, place.company, place.agency),
        **form.for_page(user),
    }
    return render(request, "facility/sign_all.html", context, status=form.status)


@signed_in(access.ceremonies, BOTH, repeatable=True)
def signing_progress_page(request: Request, ceremony: Ceremony) -> HttpResponseBase:
    trouble = ""
    if request.method == "POST" and not bulk_signing.has_lapsed(ceremony):
        try:
            bulk_signing.sign_next_worksheets(ceremony)
        except Refusal as refusal:
            trouble = str(refusal)
    progress = bulk_signing.signing_results(ceremony)
    worksheets = access.worksheets(request.user).in_bulk(list(map(int, ceremony.digests)))
    context = {
        "progress": progress,
        "total": len(ceremony.digests),
        "failures": [(worksheets.get(pk), cause) for pk, cause in progress.failures.items()],
        "within": next((worksheet.equipment.facility for worksheet in worksheets.values()), None),
        "trouble": trouble,
        "has_lapsed": bulk_signing.has_lapsed(ceremony),
    }
    return render(request, "facility/signing_progress.html", context)


@signed_in(access.facilities, WRITE)
def hand_over_all(request: Request, place: Facility) -> HttpResponseBase:
    signer = chosen_signer(request, place.company)
    bulk_signing.require_can_hand_over(signer, request.user, place)
    return job_pages.run_now_or_start_job(request, place, "hand-over", signer=signer.pk)
