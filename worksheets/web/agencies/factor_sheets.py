"""An agency's own forms: listing, copying, uploading, downloading, revising and withdrawing them."""

import json
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.catalog import built_in_forms
from worksheets.catalog.factor_sheets import copies, published, reader
from worksheets.models import Agency, FactorSheet
from worksheets.services.agencies import factor_sheets, sheet_drafts
from worksheets.services.core import access, factor_tables, published_sheets
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, file_field, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, public, signed_in


@signed_in(access.administered_agencies)
def sheet_list(request: Request, agency: Agency) -> HttpResponseBase:
    context = {
        "agency": agency,
        "is_admin": True,
        "sheets": [(sheet, published_sheets.form_of(sheet)) for sheet in factor_sheets.newest_revisions(agency)],
        "drafts": agency.sheets.filter(published_at=None).order_by("-updated_at"),
        "built_in": [form for form in built_in_forms().values() if form.agency == agency.pk],
    }
    return render(request, "sheets/list.html", context)


@signed_in(access.administered_agencies, BOTH)
def copy(request: Request, agency: Agency) -> HttpResponseBase:
    by_id = {form.definition.id: form for form in published.sheets().offered.values()}
    originals = by_id | {form.id: form for form in built_in_forms().values() if copies.can_be_copied(form)}
    agencies = Agency.objects.in_bulk()
    choices = [(key, f"{form.title} ({agencies[form.agency]})") for key, form in originals.items()]
    field = forms.ChoiceField(label="Form to copy", choices=choices, widget=forms.RadioSelect)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        return redirect(sheet_drafts.start_copy(request.user, agency, data["form"]))

    return form_page(
        request,
        Form(posted(request), more_fields={"form": field}),
        save,
        title="Start from a copy",
        intro="You can change everything in the copy. The original stays as it is.",
        submit="Copy it",
        cancel=reverse("agency_sheets", args=[agency.pk]),
    )


class UploadForm(Form):
    file = file_field("A form's JSON file, from this site or another.", reader.LARGEST_FILE, ".json")


@signed_in(access.administered_agencies, BOTH, upload=reader.LARGEST_FILE)
def upload(request: Request, agency: Agency) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        file = data["file"]
        draft = sheet_drafts.start_from_file(request.user, agency, file.name, file.read(reader.LARGEST_FILE + 1))
        what = f"a revision of {draft.name}" if draft.name else "a new form"
        messages.success(request, f"The file is now a draft of {what}. Check it, and then publish it.")
        return redirect("sheet_try", draft.pk)

    return form_page(
        request,
        UploadForm(posted(request), request.FILES or None),
        save,
        "sheets/upload.html",
        agency=agency,
    )


@signed_in(access.administered_sheets)
def sheet_page(request: Request, sheet: FactorSheet) -> HttpResponseBase:
    revisions = [(each, published_sheets.form_of(each)) for each in factor_sheets.revisions_of(sheet.name)]
    newest, form = revisions[-1]
    tables = factor_tables.tables_in_force(sheet.agency_id)
    context = {
        "agency": sheet.agency,
        "sheet": newest,
        "defined": form,
        "tables": [(table, tables[key]) for table, key in zip(form.definition.tables, form.table_ids, strict=True)],
        "revisions": revisions[::-1],
    }
    return render(request, "sheets/sheet.html", context)


@public()
def sheet_file(request: Request, name: str) -> HttpResponseBase:
    """Anyone may have it, as they may any published factor table."""
    if (sheet := factor_sheets.revisions_of(name).last()) is None:
        raise Http404
    text = json.dumps(factor_sheets.current_definition(sheet).to_json(), ensure_ascii=False, indent=1)
    return download(f"{text}\n".encode(), f"{name}.json", "application/json")


@signed_in(access.administered_sheets, WRITE)
def revise(request: Request, sheet: FactorSheet) -> HttpResponseBase:
    return redirect(sheet_drafts.start_revision(request.user, sheet))


@signed_in(access.administered_sheets, WRITE)
def withdraw(request: Request, sheet: FactorSheet) -> HttpResponseBase:
    withdrawn = "again" not in request.POST
    factor_sheets.set_withdrawn(request.user, sheet, withdrawn)
    messages.success(request, "The form is withdrawn from new use." if withdrawn else "The form is offered again.")
    return redirect(sheet)
