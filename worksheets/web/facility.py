"""The facility's page: its verdict, the way out, and its downloads."""

import tempfile
import zipfile
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.text import slugify

from worksheets.catalog.facility.summary import Entry, Summary, label
from worksheets.catalog.facility.way_out import way_out
from worksheets.documents import facility_report, workbook
from worksheets.models import CopyOfRecord, Facility
from worksheets.services import access, facilities, records, sittings
from worksheets.web.downloads import download
from worksheets.web.forms import Form, posted
from worksheets.web.rules import BOTH, Request, signed_in

UNITS_ON_A_PAGE = 100
UNITS_TO_PICK_FROM = 200


def _copies(place: Facility) -> Any:
    return CopyOfRecord.objects.filter(submission__worksheet__equipment__facility=place)


@signed_in(access.facilities)
def facility(request: Request, place: Facility) -> HttpResponseBase:
    summary = facilities.summary(place)
    page = Paginator(summary.entries, UNITS_ON_A_PAGE).get_page(request.GET.get("page"))
    signers = access.signers(place.company)
    context = {
        **facility_report.report(summary, list(page)),
        "facility": place,
        "within": place.company,
        "page": page,
        "is_open": not (place.retired_at or place.company.retired_at),
        "retired": place.equipment.exclude(retired_at=None),
        "unfinished_list": place.lists.filter(outcome="").only("name", "facility").last(),
        "has_complete": next(sittings.complete(request.user, place), None),
        "has_records": _copies(place).exists(),
        "is_signer": signers.contains(request.user),
        "other_signers": signers.exclude(pk=request.user.pk),
    }
    return render(request, "facility/facility.html", context)


class WhatIfForm(Form):
    units = forms.MultipleChoiceField(
        label="Units to limit",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one unit."},
    )
    margin = forms.DecimalField(
        label="Margin below each threshold, in percent",
        min_value=0,
        max_value=90,
        decimal_places=2,
        widget=forms.TextInput({"class": "short", "inputmode": "decimal"}),
    )


class ConditionForm(Form):
    hours = forms.IntegerField(
        label="Hours a year that the permit allows",
        min_value=1,
        max_value=8760,
        widget=forms.TextInput({"class": "short"}),
    )
    condition = forms.CharField(
        label="Permit condition", help_text="Such as “PTI 58-19, condition 4.2”.", max_length=120
    )


@signed_in(access.facilities, BOTH)
def what_if(request: Request, place: Facility) -> HttpResponseBase:
    summary = facilities.summary(place)
    if summary.verdict != "major":
        messages.info(request, "No threshold is reached, so there is nothing to limit.")
        return redirect(place)
    ranked = [each for each in facility_report.by_weight(summary) if each.tons][:UNITS_TO_PICK_FROM]
    first_try = {"units": [str(each.equipment_id) for each in ranked[:1]], "margin": "10"}
    form = WhatIfForm(request.GET if "margin" in request.GET else first_try)
    form.offer("units", {str(each.equipment_id): _described(each, summary) for each in ranked})
    context: dict[str, Any] = {"facility": place, "within": place, "summary": summary, "choice": form, "form": form}
    if form.is_valid():
        picked = [each for each in ranked if str(each.equipment_id) in form.cleaned_data["units"]]
        found = way_out(summary, picked, Decimal(form.cleaned_data["margin"]))
        condition = ConditionForm(posted(request), initial={"hours": found.hours})
        if condition.is_valid():
            with condition.refusals():
                data = condition.cleaned_data
                count = facilities.enter_limit(request.user, place, picked, str(data["hours"]), data["condition"])
                messages.success(
                    request, f"The limit is on {count} draft worksheet{'s' * (count != 1)}, ready to sign."
                )
                return redirect(place)
        compared = [(label(now), now, after) for now, after in zip(summary.tests, found.after, strict=True)]
        context.update(
            found=found, picked=picked, compared=compared, form=condition, too_high=list(map(label, found.too_high))
        )
    return render(request, "facility/what_if.html", context)


def _described(entry: Entry, summary: Summary) -> str:
    reached = [test.substance for test in summary.tests if test.reached]
    return f"{entry.id}: {entry.name} ({', '.join(f'{key} {entry.tons.get(key, 0):,.2f}' for key in reached[:3])} tons)"


def _file_name(place: Facility, ending: str) -> str:
    return f"{slugify(place.name) or 'facility'}-{ending}"


@signed_in(access.facilities)
def summary_pdf(request: Request, place: Facility) -> HttpResponseBase:
    title = f"{place}, {place.company}"
    pdf = facility_report.facility_pdf(
        facilities.summary(place), title=title, agency=place.agency, address=place.address
    )
    return download(pdf, _file_name(place, "potential-to-emit.pdf"))


@signed_in(access.facilities)
def summary_workbook(request: Request, place: Facility) -> HttpResponseBase:
    content = workbook.facility_workbook(facilities.summary(place), f"{place}, {place.company}")
    return download(content, _file_name(place, "potential-to-emit.xlsx"), workbook.MEDIA_TYPE)


@signed_in(access.facilities)
def records_zip(request: Request, place: Facility) -> HttpResponseBase:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in records.exported(_copies(place)):
            archive.writestr(name, content)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=_file_name(place, "records.zip"))
