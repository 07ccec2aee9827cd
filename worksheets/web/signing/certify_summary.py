"""Certifying a facility's summary, and withdrawing one."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.form import SUMMARY
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Facility, Submission
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access
from worksheets.services.facility import summaries
from worksheets.services.signing import certify_summary
from worksheets.web.core.forms import ReasonForm, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.signing.sign_worksheet import sign_form_for


@signed_in(access.facilities, BOTH)
def certify(request: Request, facility: Facility) -> HttpResponseBase:
    user = request.user
    form = sign_form_for(request, facility)
    form.fields["certified"].label = "I have read the summary, and I certify this statement"
    if form.is_valid():
        with form.refusals():
            submission = certify_summary.certify(user, facility, request.POST.get("shown", ""), form.credentials())
            messages.success(request, f"The summary is certified as {submission}. We have emailed you a receipt.")
            return redirect(facility)
    summary = summaries.summary_to_certify(facility)
    context: dict[str, Any] = {
        "facility": facility,
        "within": facility,
        "first": certify_summary.obstacles(facility, summary),
    }
    if not context["first"]:
        try:
            content = certify_summary.content_to_certify(facility, summary)
        except Refusal as refusal:
            messages.info(request, str(refusal))
            return redirect(facility)
        context |= {"paper": content, "paper_form": SUMMARY, "shown": digest(content)}
        context["obstacle"] = signing_authority.obstacle(user, facility.company, facility.agency)
    return render(request, "facility/certify.html", context | form.for_page(user), status=form.status)


@signed_in(access.summaries, BOTH)
def withdraw(request: Request, submission: Submission) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        certify_summary.withdraw(request.user, submission, data["reason"])
        return redirect(submission)

    intro = "The agency will stop reviewing it. The signed record is kept, and you can certify the summary again."
    words = {"title": f"Withdraw {submission}?", "intro": intro, "submit": "Withdraw"}
    back = submission.get_absolute_url()
    return form_page(
        request, ReasonForm(posted(request)), save, danger=True, within=submission.facility, cancel=back, **words
    )
