"""Printing a worksheet for a signature in ink."""

from typing import Any

from django import forms
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect

from worksheets.models import Facility, User, Worksheet
from worksheets.services.core import access
from worksheets.services.facility import printing
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.jobs import job_pages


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
    if "ask_for_names" in request.POST and form.fields and not form.has_changed():
        return redirect("print", worksheet.pk)  # the result's page has its button before the boxes

    def save(_: dict[str, Any]) -> HttpResponseBase:
        form.save(request.user, worksheet.equipment.facility)
        return job_pages.run_now(request, worksheet.equipment.facility, "to-sign", worksheet=worksheet.pk)

    words = {"title": "Print it for signing by hand", "submit": "Download the PDF to sign"}
    return form_page(request, form, save, within=worksheet, cancel=worksheet.get_absolute_url(), **words)
