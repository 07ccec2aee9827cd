"""An agency's administrator drafts and publishes a new version of a table."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect

from worksheets.calc.factors import Table
from worksheets.catalog.table_files import FIGURES, figure_fault
from worksheets.models import FactorTable
from worksheets.services.agencies import factor_versions, thresholds
from worksheets.services.core import access, factor_tables
from worksheets.services.core.comparison import table_changes
from worksheets.web.core.forms import Form, form_page, long_text, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, signed_in

LABELS = {
    "value": "Factor",
    "reference": "Reference",
    "comment": "Comment",
    "note": "Note, if it is doubtful",
    "alternative": "Figure that the note suggests",
}


class TableForm(Form):
    columns = LABELS
    source = forms.CharField(label="Source of this version", max_length=300)

    def __init__(self, data: Any, table: Table) -> None:
        self.table = table
        cells = {f"{column}-{n}": (row, column) for n, row in enumerate(table.rows) for column in LABELS}
        fields = {
            name: forms.CharField(label=f"{row.label}: {LABELS[column].lower()}", max_length=500, required=False)
            for name, (row, column) in cells.items()
        }
        initial = {"source": table.source, **{name: getattr(*cell) for name, cell in cells.items()}}
        super().__init__(data, initial=initial, more_fields=fields)

    def clean(self) -> None:
        for name, text in list(self.cleaned_data.items()):
            if name.split("-")[0] in FIGURES and (fault := figure_fault(text)):
                self.add_error(name, f"{self[name].label} {fault}")

    def rows(self) -> list[dict[str, Any]]:
        return [
            {"label": row.label, "unit": row.unit, "shown": [(cell, self[f"{cell}-{n}"]) for cell in LABELS]}
            for n, row in enumerate(self.table.rows)
        ]

    def cells(self) -> dict[str, dict[str, str]]:
        return {row.key: {c: self.cleaned_data[f"{c}-{n}"] for c in LABELS} for n, row in enumerate(self.table.rows)}


@signed_in(access.administered_tables, BOTH)
def edit(request: Request, table: FactorTable) -> HttpResponseBase:
    latest, draft = factor_versions.latest_version(table), factor_versions.draft_of(table)
    form = TableForm(posted(request), (draft or latest).as_table())

    def save(data: dict[str, Any]) -> HttpResponseBase:
        factor_versions.save_draft(request.user, table, data["source"], form.cells())
        return redirect("factor_publish", table.pk)

    return form_page(
        request,
        form,
        save,
        "factors/edit.html",
        latest=latest,
        draft=draft,
        upcoming=factor_versions.next_version(table, ""),
    )


class PublishForm(Form):
    effective = forms.DateField(label="Effective date", widget=forms.DateInput({"type": "date", "class": "short"}))
    reason = long_text("Reason", 500, help_text="Everyone can read it, and applicants with drafts are shown it.")


@signed_in(access.administered_tables, BOTH)
def publish(request: Request, table: FactorTable) -> HttpResponseBase:
    latest, draft = factor_versions.latest_version(table), factor_versions.draft_of(table)
    if draft is None:
        messages.info(request, "This table has no draft waiting to be published.")
        return redirect(latest)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        published = factor_versions.publish(request.user, table, request.POST.get("shown", ""), **data)
        messages.success(request, f"Version {published.version} is published.")
        return redirect(published)

    return form_page(
        request,
        PublishForm(posted(request), initial={"effective": factor_versions.earliest_date(table)}),
        save,
        "factors/publish.html",
        latest=latest,
        draft=draft,
        shown=factor_tables.table_digest(draft.as_table()),
        changes=table_changes(latest.as_table(), draft.as_table()),
        impact=lambda: factor_versions.impact_of_draft(draft),
        verdicts=lambda: thresholds.effects_of_table(draft),
    )


@signed_in(access.administered_tables, WRITE)
def discard(request: Request, table: FactorTable) -> HttpResponseBase:
    factor_versions.discard_draft(request.user, table)
    messages.success(request, "The draft version is discarded.")
    return redirect(table)
