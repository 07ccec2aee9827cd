"""The third step of adding a form: seeing its questions and its paper, and trying its worked examples."""

from typing import Any

from django import forms
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.catalog.factor_sheets import cells, reader
from worksheets.catalog.factor_sheets.checks import Trial
from worksheets.catalog.factor_sheets.defined_form import PERMITTED, TABLE
from worksheets.catalog.factor_sheets.definition import Json
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import CRITERIA
from worksheets.catalog.table_files import figure_fault
from worksheets.documents.content import Content, content_of
from worksheets.documents.pdf.rendering import render_form
from worksheets.errors import Refusal
from worksheets.models import FactorSheet
from worksheets.services.agencies import factor_sheets, sheet_drafts
from worksheets.services.core import access
from worksheets.services.drafts import filling
from worksheets.web.agencies.sheet_drafts import with_links
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in

_MOST_FIGURES_ASKED = 8


class ExampleForm(Form):
    """A size, and the tons that the agency's own example gives for it."""

    def __init__(self, data: QueryDict | None, trial: Trial) -> None:
        self.trial, tables = trial, trial.definition.tables
        self.size = next(iter(trial.form.fill({}, trial.tables).questions.values()))
        fields: dict[str, forms.Field] = {
            self.size.key: forms.CharField(label=self.size.label, help_text="With its unit.", max_length=60)
        }
        if len(tables) > 1:
            choices = [(str(number), f"Table {number}: {table.label}") for number, table in enumerate(tables, 1)]
            fields[TABLE] = forms.ChoiceField(label="Table", choices=choices)
        rows = sorted((row for row in tables[0].rows if row.printed), key=lambda row: row.key not in CRITERIA)
        self.labels = {f"tons-{position}": row.label for position, row in enumerate(rows[:_MOST_FIGURES_ASKED])}
        for name, label in self.labels.items():
            fields[name] = forms.CharField(label=label, required=False, max_length=30)
        super().__init__(data, more_fields=fields)

    def tons_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.labels]

    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in self.labels]

    def inputs(self) -> dict[str, str]:
        """A table that needs a permit is tried as if it had one."""
        inputs = {key: self.cleaned_data[key] for key in (self.size.key, TABLE) if key in self.cleaned_data}
        if self.trial.definition.tables[int(inputs.get(TABLE, 1)) - 1].needs_permit:
            inputs |= {PERMITTED: "yes", "permit_number": "Example"}
        return inputs

    def tons(self) -> dict[str, str]:
        return {label: self.cleaned_data[name] for name, label in self.labels.items() if self.cleaned_data.get(name)}

    def clean(self) -> None:
        for name, label in self.labels.items():
            if fault := figure_fault(cells.without_separators(self.cleaned_data.get(name, ""))):
                self.add_error(name, f"{label}: {fault}")
        if self.size.key in self.cleaned_data and (error := self.filled().errors.get(self.size.key)):
            self.add_error(self.size.key, error)

    def filled(self) -> Sheet:
        return self.trial.form.fill(self.inputs(), self.trial.tables, defaults=True)


def _paper(draft: FactorSheet, sheet: Sheet) -> Content:
    agency = draft.agency
    return content_of(
        sheet, agency=filling.agency_heading(agency), company="", preparer="", certification=agency.certification
    )


def _last_example(trial: Trial) -> Sheet:
    """The form filled with its last worked example, or else blank."""
    worked = [outcome.sheet for outcome in trial.outcomes() if outcome.sheet]
    return worked[-1] if worked else trial.form.fill({}, trial.tables)


@signed_in(access.sheet_drafts, BOTH)
def try_it(request: Request, draft: FactorSheet) -> HttpResponseBase:
    data, context = sheet_drafts.as_file(draft), {"agency": draft.agency, "draft": draft, "position": 3}
    if faults := reader.faults_in(data):
        return render(request, "sheets/try.html", {**context, "faults": with_links(draft, faults)})
    trial = factor_sheets.trial_of(reader.read_definition(data))
    form = ExampleForm(posted(request), trial)
    sheet = form.filled() if form.is_valid() else _last_example(trial)
    needing_a_permit = (number for number, table in enumerate(trial.definition.tables, 1) if table.needs_permit)
    with_a_permit = {TABLE: str(next(needing_a_permit, 1))}
    context |= {
        "faults": with_links(draft, [fault for fault in trial.faults() if fault.field == "heating_value"]),
        "remarks": with_links(draft, trial.far_from_epa()),
        "outcomes": trial.outcomes(),
        "steps": trial.form.fill(with_a_permit, trial.tables).steps,
        "paper": _paper(draft, sheet),
        "paper_form": trial.form,
    }
    if form.is_valid() and not form.tons():  # only the paper is wanted
        return render(request, "sheets/try.html", {"form": form, **context})

    def save(_: dict[str, Any]) -> HttpResponseBase:
        sheet_drafts.change(request.user, draft, lambda stored: _add_example(stored, form))
        return redirect(reverse("sheet_try", args=[draft.pk], fragment="examples"))

    return form_page(request, form, save, "sheets/try.html", **context)


def _add_example(data: Json, form: ExampleForm) -> None:
    """An example with the same inputs as an earlier one mends it."""
    others = [example for example in data.get("examples", ()) if example["inputs"] != form.inputs()]
    if len(others) >= reader.MOST_EXAMPLES:
        raise Refusal(f"A form can have up to {reader.MOST_EXAMPLES} examples. Remove one first.")
    data["examples"] = [*others, {"inputs": form.inputs(), "tons_per_yr": form.tons()}]


@signed_in(access.sheet_drafts, WRITE)
def change_example(request: Request, draft: FactorSheet, number: int) -> HttpResponseBase:
    def edit(data: Json) -> None:
        examples = data.get("examples", [])
        if not 1 <= number <= len(examples):
            raise Refusal("That example has just been removed.")
        if "misprint" in request.POST:
            examples[number - 1]["misprint"] = True
        else:
            del examples[number - 1]

    sheet_drafts.change(request.user, draft, edit)
    return redirect(reverse("sheet_try", args=[draft.pk], fragment="examples"))


@signed_in(access.sheet_drafts)
def preview_pdf(request: Request, draft: FactorSheet) -> HttpResponseBase:
    trial = factor_sheets.trial_of(reader.read_definition(sheet_drafts.as_file(draft)))
    pdf = render_form(_paper(draft, _last_example(trial))).pdf
    return download(pdf, f"DRAFT-{trial.definition.id}.pdf", inline=True)
