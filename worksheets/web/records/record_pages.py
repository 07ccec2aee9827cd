"""Signed records: seeing, downloading, disputing and verifying them."""

import json
from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.models import Attachment, CopyOfRecord, Submission
from worksheets.services.core import access, rate_limits
from worksheets.services.facility import agency_view
from worksheets.services.mail import outbox
from worksheets.services.records import disputes, verification
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, ReasonForm, file_field, form_page, posted
from worksheets.web.core.middleware import client_address
from worksheets.web.core.permissions import BOTH, Request, public, signed_in

LOOKS_PER_MINUTE = 30

CHECKS_PER_MINUTE = 10


def record_context(submission: Submission) -> dict[str, Any]:
    copies = list(submission.copies.all())
    return {
        "submission": submission,
        "paper": submission.content,
        "paper_form": submission.form,
        "copies": copies[::-1],
        "approval": json.loads(copies[-1].data).get("approval"),
        "files": Attachment.objects.filter(signings__submission=submission),
        "lost_receipt": outbox.undelivered_receipt(submission),
        "corrections": list(submission.corrections.all()),
        "out_of_date": agency_view.why_out_of_date(submission),
        "zone": submission.agency.time_zone,
    }


@signed_in(access.submissions)
def submission(request: Request, record: Submission) -> HttpResponseBase:
    is_member = access.membership(request.user, record.company)
    if not is_member and record.signer_id != request.user.pk:
        return redirect("review", record.pk)
    comments = record.comments.filter(released=True).select_related("author")
    context = {
        **record_context(record),
        "within": record.subject if is_member else None,
        "is_member": is_member,
        "comments": comments,
    }
    return render(request, "records/submission.html", context)


@signed_in(access.copies)
def copy_of_record(request: Request, copy: CopyOfRecord) -> HttpResponseBase:
    return download(bytes(copy.pdf.content), copy.filename)


@signed_in(access.attachments)
def attachment(request: Request, file: Attachment) -> HttpResponseBase:
    return download(bytes(file.blob.content), file.name, file.media_type)


@signed_in(access.signed_by, BOTH)
def dispute(request: Request, record: Submission) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        disputes.dispute(request.user, record, data["reason"])
        messages.success(request, f"{record.agency} has been alerted.")
        return redirect(record)

    return form_page(
        request,
        ReasonForm(posted(request)),
        save,
        title=f"Dispute your signature on {record}",
        intro="Do this if you did not sign it, or did not mean to. The agency is alerted at once. The record is kept, "
        "marked as disputed, and this cannot be undone. To correct a figure, withdraw or amend the worksheet instead.",
        submit="Dispute this signature",
        danger=True,
        cancel=record.get_absolute_url(),
    )


class VerifyForm(Form):
    file = file_field("A PDF of up to 10 MB. We do not keep it.", verification.LARGEST_PDF, ".pdf")


@public(BOTH, upload=verification.LARGEST_PDF, repeatable=True)
def verify(request: Request) -> HttpResponseBase:
    def check(data: dict[str, Any]) -> HttpResponseBase:
        rate_limits.spend(f"verify:{client_address(request)}", CHECKS_PER_MINUTE, timedelta(minutes=1), "files checked")
        record = verification.verify(data["file"].read())
        return render(request, "records/verify.html", {"form": VerifyForm(), "record": record})

    return form_page(request, VerifyForm(posted(request), request.FILES or None), check, "records/verify.html")


@public()
def printed_record(request: Request, reference: str, code: str) -> HttpResponseBase:
    rate_limits.spend(f"look:{client_address(request)}", LOOKS_PER_MINUTE, timedelta(minutes=1), "records looked up")
    if (match := verification.find_by_printed_address(reference, code)) is None:
        raise Http404
    submission, record = match
    context = {"record": record, "paper": submission.content, "paper_form": submission.form}
    page = render(request, "records/printed.html", context)
    page["X-Robots-Tag"] = "noindex"
    return page
