"""Uploading a product's safety data sheet, and confirming what was found in it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import HttpResponseBase, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.catalog.common import ingredient_questions
from worksheets.catalog.form import Sheet
from worksheets.catalog.questions import Step
from worksheets.errors import Refusal
from worksheets.models import Company, Worksheet
from worksheets.readers.data_sheet.pages import LARGEST_FILE, MOST_PAGES
from worksheets.services.core import access
from worksheets.services.drafts import data_sheets, filling
from worksheets.services.drafts.data_sheets import Confirmed
from worksheets.text import one_line
from worksheets.web.core.forms import Form, file_field, form_page
from worksheets.web.core.permissions import BOTH, Request, signed_in
from worksheets.web.core.way_back import way_back
from worksheets.web.drafts.data_sheet_form import PREFIX, ConfirmationForm, Upload
from worksheets.web.drafts.step_form import save_origin_in

_STAGE, _FOUND = f"{PREFIX}-stage", f"{PREFIX}-found"


class UploadForm(Form):
    file = file_field(f"A PDF of up to 10 MB and {MOST_PAGES} pages. We cannot read a scan.", LARGEST_FILE, ".pdf")


@dataclass(frozen=True)
class _Destination:
    """The page that a data sheet fills in."""

    step: Step
    answers: Mapping[str, str]
    context: dict[str, Any]  # for both templates
    confirm: Callable[[Confirmed, Upload], HttpResponseBase]
    hold_file: Callable[[bytes], str] = lambda _: ""


def address_of(worksheet: Worksheet, slug: str, *, back_to: str) -> str:
    return reverse("data_sheet", args=[worksheet.pk, slug], query={"next": back_to})


@signed_in(access.worksheets, BOTH, upload=LARGEST_FILE, guests=True)
def upload(request: Request, worksheet: Worksheet, slug: str) -> HttpResponseBase:
    sheet = filling.fill_worksheet(worksheet)
    step = next((each for each in sheet.steps if each.slug == slug), None)
    prefix = ingredient_questions.prefix_in(step) if step else None
    if not worksheet.editable or step is None or prefix is None:
        messages.warning(request, "That step cannot take a data sheet now, so nothing was saved.")
        return redirect("check" if worksheet.editable else "worksheet", worksheet.pk)
    back = way_back(request, otherwise=reverse("step", args=[worksheet.pk, slug]))

    def confirm(confirmed: Confirmed, upload: Upload) -> HttpResponseBase:
        data_sheets.save(request.user, worksheet, prefix, confirmed, save_origin_in(request.POST).version)
        _attach_and_report(request, worksheet, slug, upload)
        return HttpResponseRedirect(back)

    def hold_file(content: bytes) -> str:
        return "" if request.user.is_guest else data_sheets.hold_file(request.user, worksheet, slug, content)

    context = {"within": worksheet.equipment, "back": back, "carried": [("version", worksheet.version)]}
    return _respond(request, _Destination(step, sheet.answers, context, confirm, hold_file))


def _attach_and_report(request: Request, worksheet: Worksheet, slug: str, upload: Upload) -> None:
    saved = f"What you confirmed from {upload.file_name} is saved."
    if not upload.digest:
        messages.success(request, f"{saved} Without an account, we do not keep the file.")
        return
    try:
        data_sheets.attach_held_file(request.user, worksheet, slug, upload.file_name, upload.digest)
    except Refusal as refusal:
        messages.warning(request, f"{saved} The file was not attached. {refusal}")
    else:
        messages.success(request, f"{saved} The file is attached to this worksheet.")


def upload_for_unsaved_page(
    request: Request, sheet: Sheet, company: Company, show_with: Callable[[Mapping[str, str]], HttpResponseBase]
) -> HttpResponseBase:
    """For a page that has no draft behind it. What was typed on it travels in hidden fields until it is shown again."""

    def confirm(confirmed: Confirmed, upload: Upload) -> HttpResponseBase:
        messages.info(request, f"What you confirmed from {upload.file_name} is filled in below. It is not saved yet.")
        return show_with(confirmed.values | data_sheets.changes_to_ingredients(confirmed, "", sheet.answers))

    own = ("csrfmiddlewaretoken", f"{PREFIX}-")
    carried = [(name, text) for name, text in request.POST.items() if not name.startswith(own)]
    context = {"within": company, "carried": carried}
    return _respond(request, _Destination(sheet.steps[0], sheet.answers, context, confirm))


def _respond(request: Request, destination: _Destination) -> HttpResponseBase:
    stage = request.POST.get(_STAGE)
    if stage == "confirm":
        upload = Upload.from_signed(request.POST.get(_FOUND, ""))
        form = ConfirmationForm(request.POST, upload.found, destination.step, destination.answers)
        if form.is_valid():
            with form.refusals():
                return destination.confirm(form.confirmed(), upload)
        return _confirmation_page(request, destination, upload, form)

    def read(data: dict[str, Any]) -> HttpResponseBase:
        content = data["file"].read()
        found = data_sheets.read(request.user, content)
        upload = Upload(one_line(data["file"].name), destination.hold_file(content), found)
        form = ConfirmationForm(None, found, destination.step, destination.answers)
        return _confirmation_page(request, destination, upload, form)

    file_form = UploadForm(request.POST, request.FILES) if stage == "read" else UploadForm()
    return form_page(request, file_form, read, "data_sheet/upload.html", **destination.context)


def _confirmation_page(
    request: Request, destination: _Destination, upload: Upload, form: ConfirmationForm
) -> HttpResponseBase:
    context = {"form": form, "upload": upload, **destination.context}
    return render(request, "data_sheet/confirm.html", context, status=form.status)
