"""The first and last steps of adding a form: saying what it is for, and publishing it."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from worksheets.catalog.equipment import FUELS, OTHER_FUEL
from worksheets.catalog.factor_sheets import reader
from worksheets.catalog.factor_sheets.definition import LAYOUTS, Json
from worksheets.catalog.kinds import kind_of
from worksheets.documents.content import digest
from worksheets.errors import Fault
from worksheets.models import Agency, FactorSheet
from worksheets.services.agencies import factor_sheets, sheet_drafts
from worksheets.services.core import access
from worksheets.text import capitalized
from worksheets.web.core.forms import Form, form_page, long_text, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in

_SIZES = ("above", "below")
_OF_A_FUEL = ("fuel", "heating_value", *_SIZES)
_DESCRIBE_FIRST = "Check what the form is for, and save that step."


def _optional(field: forms.Field) -> forms.Field:
    field.__dict__.update(required=False, optional=True)
    return field


class _KindSelect(forms.Select):
    """It marks the kinds that burn nothing, so that the page can fold away the questions about fuel."""

    def create_option(self, name: str, value: Any, *arguments: Any, **named: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *arguments, **named)
        option["attrs"]["data-process"] = bool(value) and not kind_of(value).burner
        return option


class AboutForm(Form):
    title = forms.CharField(label="Title", help_text="As applicants will see it, such as “B02: distillate oil boiler”.")
    source = forms.CharField(label="Source", help_text="Where the figures are from. The paper prints it.")
    equipment = forms.ChoiceField(label="Kind of equipment", widget=_KindSelect)
    fuel = forms.ChoiceField(
        label="Fuel", required=False, help_text="For a fuel that is not listed, choose a process as the kind."
    )
    above = _optional(forms.CharField(label="Only for a heat input above", help_text="Such as 10 MMBtu/hr."))
    below = _optional(forms.CharField(label="Only for a heat input below", help_text="Such as 100 MMBtu/hr."))
    heating_value = _optional(
        forms.CharField(
            label="Heating value",
            help_text="If the form states one, such as 1,020 Btu/scf or 140,000 Btu/gal. Otherwise we use our own.",
        )
    )
    layout = forms.ChoiceField(label="Layout", choices=list(LAYOUTS.items()), widget=forms.RadioSelect)
    notes = _optional(long_text("Notes", 30_000, 4, help_text="One to a line. They are printed under the title."))
    id = _optional(
        forms.CharField(label="Id", help_text="For files and the API. If it is blank, we make one from the title.")
    )

    def __init__(self, data: QueryDict | None, agency: Agency, draft: FactorSheet | None = None) -> None:
        stored = draft.definition if draft else {}
        initial = {**stored, **stored.get("heat_input", {}), "notes": "\n".join(stored.get("notes", ()))}
        super().__init__(data, initial=initial)
        self.agency, self.revises = agency, draft.name if draft else ""
        self.offer("equipment", {"": "Choose one", **reader.equipment_choices()})
        self.offer("fuel", {"": "Choose one", **{key: name for key, name in FUELS.items() if key != OTHER_FUEL}})
        if self.revises:
            del self.fields["id"]

    def clean(self) -> None:
        """The reader of definitions does the checking, and each of its faults goes beside its field."""
        typed = {name: self.cleaned_data.get(name, "") for name in self.fields}
        if not kind_of(typed["equipment"]).burner:
            typed |= dict.fromkeys(_OF_A_FUEL, "")
        elif not typed["fuel"]:
            self.add_error("fuel", "Choose the fuel.")
        sheet_id = self.revises or typed["id"] or sheet_drafts.free_id(typed["title"], self.agency)
        self.described: Json = {key: text for key, text in typed.items() if key not in _SIZES} | {
            "id": sheet_id,
            "notes": [line.strip().removeprefix("- ") for line in typed["notes"].splitlines() if line.strip()],
            "heat_input": {key: typed[key] for key in _SIZES if typed[key]},
        }
        for fault in reader.faults_in(self.described):
            name = (fault.field or "").removeprefix("heat_input.").partition(".")[0]
            if name in self.fields and name not in self.errors:
                self.add_error(name, f"{self.fields[name].label}: {fault.message}")
        if not self.revises and (cause := sheet_drafts.why_id_cannot_be_used(sheet_id, self.agency)):
            self.add_error("id", cause)


def _first_table(draft: FactorSheet) -> HttpResponseBase:
    return redirect("sheet_rows" if draft.definition["tables"][0]["rows"] else "sheet_paste", draft.pk, 1)


@signed_in(access.administered_agencies, BOTH)
def new(request: Request, agency: Agency) -> HttpResponseBase:
    form = AboutForm(posted(request), agency)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        return _first_table(sheet_drafts.start(request.user, agency, form.described))

    return form_page(request, form, save, "sheets/about.html", agency=agency, position=1)


@signed_in(access.sheet_drafts, BOTH)
def about(request: Request, draft: FactorSheet) -> HttpResponseBase:
    form = AboutForm(posted(request), draft.agency, draft)

    def save(_: dict[str, Any]) -> HttpResponseBase:
        sheet_drafts.change(request.user, draft, lambda data: data.update(form.described))
        return _first_table(draft)

    return form_page(request, form, save, "sheets/about.html", agency=draft.agency, draft=draft, position=1)


def with_links(draft: FactorSheet, faults: list[Fault]) -> list[tuple[str, str]]:
    """Each fault in words, with the address of the step on which it is mended."""
    linked = []
    for fault in faults:
        subject, _, rest = (fault.field or "").partition(".")
        if subject == "tables":
            address = reverse("sheet_rows", args=[draft.pk, rest.partition(".")[0] or 1])
        elif subject == "examples":
            address = reverse("sheet_try", args=[draft.pk], fragment="examples")
        else:
            address = reverse("sheet_about", args=[draft.pk])
        is_untouched_copy = subject == "id" and not draft.definition.get("id")
        linked.append((_DESCRIBE_FIRST if is_untouched_copy else capitalized(reader.with_its_place(fault)), address))
    return linked


class PublishForm(Form):
    effective = forms.DateField(label="First day of use", widget=forms.DateInput({"type": "date", "class": "short"}))


@signed_in(access.sheet_drafts, BOTH)
def publish(request: Request, draft: FactorSheet) -> HttpResponseBase:
    data = sheet_drafts.as_file(draft)
    trial = None if (faults := reader.faults_in(data)) else factor_sheets.trial_of(reader.read_definition(data))
    revised = factor_sheets.revisions_of(draft.name).last()

    def save(cleaned: dict[str, Any]) -> HttpResponseBase:
        publication = sheet_drafts.publish(request.user, draft, request.POST.get("shown", ""), cleaned["effective"])
        messages.success(request, publication.report)
        return redirect(publication.sheet)

    return form_page(
        request,
        PublishForm(posted(request), initial={"effective": sheet_drafts.earliest_date(draft)}),
        save,
        "sheets/publish.html",
        agency=draft.agency,
        draft=draft,
        position=4,
        faults=with_links(draft, trial.faults() if trial else faults),
        trial=trial,
        shown=digest(draft.definition),
        changes_only_factors=bool(trial and revised and factor_sheets.changes_only_factors(revised, trial.definition)),
    )


@signed_in(access.sheet_drafts, WRITE)
def discard(request: Request, draft: FactorSheet) -> HttpResponseBase:
    sheet_drafts.discard(request.user, draft)
    messages.success(request, "The draft is discarded.")
    return redirect("agency_sheets", draft.agency_id)
