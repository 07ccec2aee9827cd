"""Printing for a signature in ink, and the page at a sealed record's printed address."""

from datetime import timedelta
from typing import Any

from django import forms
from django.http import Http404, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.utils.text import slugify

from worksheets.models import Facility, User, Worksheet
from worksheets.services.accounts import guest_allowance
from worksheets.services.core import access, rate_limits
from worksheets.services.facility import printing
from worksheets.services.records import verification
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.middleware import client_address
from worksheets.web.core.permissions import BOTH, Request, public, signed_in
from worksheets.web.jobs import job_pages

LOOKS_PER_MINUTE = 30


class NamesForm(Form):
    """It has fields only for what the papers would otherwise lack."""

    def __init__(self, data: QueryDict | None, user: User, facility: Facility) -> None:
        fields = {}
        if not facility.company.name:
            fields["company"] = forms.CharField(label="Company name", max_length=120)
        if not facility.name:
            fields["facility"] = forms.CharField(label="Facility name", max_length=120, required=False)
            fields["facility"].__dict__["optional"] = True
        if user.is_guest and not user.name:
            missing = {"required": "Enter your name."}
            fields["preparer"] = forms.CharField(label="Your name", max_length=100, error_messages=missing)
        super().__init__(data, more_fields=dict(fields))

    def save(self, user: User, facility: Facility) -> None:
        if self.fields:
            printing.give_names(user, facility, printing.Names(**self.cleaned_data))


@signed_in(access.worksheets, BOTH, repeatable=True, guests=True, costly=True)
def worksheet_to_sign(request: Request, worksheet: Worksheet) -> HttpResponseBase:
    if not worksheet.editable:
        return redirect(worksheet)
    form = NamesForm(posted(request), request.user, worksheet.equipment.facility)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        form.save(request.user, worksheet.equipment.facility)
        pdf = printing.worksheet_pdf(request.user, worksheet)
        return download(pdf, f"{slugify(worksheet.equipment.unit_id)}-{worksheet.form_id}-to-sign.pdf")

    words = {"title": "Print it for signing by hand", "submit": "Download the PDF to sign"}
    return form_page(request, form, save, within=worksheet, cancel=worksheet.get_absolute_url(), **words)


@signed_in(access.facilities, BOTH, repeatable=True, guests=True, costly=True)
def packet(request: Request, facility: Facility) -> HttpResponseBase:
    form = NamesForm(posted(request), request.user, facility)
    if form.is_valid():
        with form.refusals():
            form.save(request.user, facility)
            if request.user.is_guest and (more := facility.equipment.count() // guest_allowance.SHEETS_TO_A_REQUEST):
                guest_allowance.spend_a_costly_request(client_address(request), more)
            typed = request.POST.get("volume", "1")
            volume = int(typed) if typed.isdecimal() and len(typed) < 4 else 0
            return job_pages.now_or_as_a_job(request, facility, "packet", volume=volume)
    context = {
        "form": form,
        "facility": facility,
        "within": facility,
        "packet": printing.packet_of(request.user, facility),
    }
    return render(request, "facility/packet.html", context, status=form.status)


@public()
def printed_record(request: Request, reference: str, code: str) -> HttpResponseBase:
    rate_limits.spend(f"look:{client_address(request)}", LOOKS_PER_MINUTE, timedelta(minutes=1), "records looked up")
    if (found := verification.printed_as(reference, code)) is None:
        raise Http404
    submission, record = found
    context = {"record": record, "paper": submission.content, "paper_form": submission.form}
    page = render(request, "records/printed.html", context)
    page["X-Robots-Tag"] = "noindex"
    return page
