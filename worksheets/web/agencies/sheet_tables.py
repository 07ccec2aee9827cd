"""The second step of adding a form: pasting each table, and reviewing its rows."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils.datastructures import MultiValueDict

from worksheets.catalog.factor_sheets import cells, reader
from worksheets.catalog.factor_sheets.definition import METHOD_SHEET, OTHER_CELLS, Json
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.errors import Refusal
from worksheets.models import FactorSheet
from worksheets.readers import factor_table
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.agencies import sheet_drafts
from worksheets.services.core import access
from worksheets.text import one_line
from worksheets.web.core.forms import Form, file_field, form_page, long_text, posted
from worksheets.web.core.permissions import BOTH, Request, signed_in

COLUMNS = {
    "pollutant": "Pollutant",
    "factor": "Factor",
    "unit": "Unit",
    "reference": "Reference",
    "comment": "Comment",
    "epa_value": "EPA's factor",
    "epa_unit": "EPA's unit",
}
_CELLS = ("pollutant", "counts_as", "factor", "unit", *OTHER_CELLS)
_EPA_CELLS = ("epa_value", "epa_unit")  # only a method sheet prints them
_SPARE_ROWS = 3


def _table(draft: FactorSheet, number: int) -> Json:
    tables = draft.definition["tables"]
    if not 1 <= number <= len(tables):
        raise Http404
    return dict(tables[number - 1])


def _store_table(request: Request, draft: FactorSheet, number: int, table: Json, notes: list[str]) -> None:
    """`notes` become the sheet's, if it has none."""

    def edit(data: Json) -> None:
        data["tables"][number - 1 : number] = [table]
        data["notes"] = data.get("notes") or notes

    sheet_drafts.change(request.user, draft, edit)


def _heading_fields(number: int) -> dict[str, forms.Field]:
    hint = "The equipment or controls that it is for. Applicants choose a table by this name."
    fields: dict[str, forms.Field] = {"label": forms.CharField(label="Name of this table", help_text=hint)}
    if number > 1:
        label = "It counts only if a permit requires these controls"
        fields["needs_permit"] = forms.BooleanField(label=label, required=False)
    return fields


def _context(draft: FactorSheet, number: int) -> dict[str, Any]:
    return {"agency": draft.agency, "draft": draft, "number": number, "position": 2, "most_rows": reader.MOST_ROWS}


class PasteForm(Form):
    pasted = long_text(
        "Paste the table",
        200_000,
        12,
        required=False,
        help_text="Copy it from the PDF or spreadsheet, with its headings and any blank rows.",
    )
    file = file_field("CSV, XLSX, XLS or ODS.", LARGEST_FILE, ".csv,.tsv,.txt,.xlsx,.xls,.ods")
    unit = forms.CharField(
        label="Unit of the factors",
        required=False,
        help_text="Needed only if the table does not say. Such as lb/1000 gal or lb/ton.",
    )

    def __init__(
        self, data: QueryDict | None, files: MultiValueDict[str, Any] | None, number: int, table: Json
    ) -> None:
        super().__init__(data, files, initial=table, more_fields=_heading_fields(number) if number > 1 else None)
        self.fields["file"].__dict__.update(required=False, label="Or upload its spreadsheet")
        self.order_fields(["label", "needs_permit"])

    def reading(self) -> factor_table.TableReading:
        pasted, file, unit = (self.cleaned_data[name] for name in ("pasted", "file", "unit"))
        if bool(pasted) == bool(file):
            raise Refusal("Paste the table or choose a file" + (", but not both." if file else "."), "pasted")
        if file:
            return factor_table.read_table_file(file.read(LARGEST_FILE + 1), unit)
        return factor_table.read_pasted_table(pasted, unit)


@signed_in(access.sheet_drafts, BOTH, upload=LARGEST_FILE)
def paste(request: Request, draft: FactorSheet, number: int) -> HttpResponseBase:
    table = _table(draft, number)
    form = PasteForm(posted(request), request.FILES or None, number, table)

    def save(data: dict[str, Any]) -> HttpResponseBase:
        reading, had_notes = form.reading(), bool(draft.definition.get("notes"))
        heading: Json = {name: data[name] for name in ("label", "needs_permit") if name in data}
        _store_table(request, draft, number, {**table, **heading, "rows": reading.rows}, reading.notes)
        count, blank = len(reading.rows), sum(not row["factor"] for row in reading.rows)
        said = [f"We read {count} row{pluralize(count)}" + (f", {blank} of them with no factor." if blank else ".")]
        if reading.notes and not had_notes:
            said.append("The notes above the table are now the form's notes.")
        messages.success(request, " ".join(said))
        for remark in reading.remarks:
            messages.warning(request, remark)
        return redirect("sheet_rows", draft.pk, number)

    return form_page(request, form, save, "sheets/paste.html", table=table, **_context(draft, number))


class RowsForm(Form):
    """A table as a grid. It takes whatever is typed, and the reader of definitions says what is wrong with it."""

    def __init__(self, table: Json, number: int, layout: str) -> None:
        self.rows_given = table["rows"]
        self.count = min(len(self.rows_given) + _SPARE_ROWS, max(reader.MOST_ROWS, len(self.rows_given)))
        shows_epa = layout == METHOD_SHEET or any(row.get(cell) for row in self.rows_given for cell in _EPA_CELLS)
        self.columns = {key: name for key, name in COLUMNS.items() if shows_epa or key not in _EPA_CELLS}
        data = {"label": table["label"], "needs_permit": table.get("needs_permit", False)}
        fields = _heading_fields(number)
        for position in range(1, self.count + 1):
            row = self.rows_given[position - 1] if position <= len(self.rows_given) else {}
            data |= {f"{cell}-{position}": row.get(cell, "") for cell in _CELLS}
            fields |= {f"{cell}-{position}": self._field(cell, position, row) for cell in _CELLS}
        super().__init__(data, more_fields=fields)

    def _field(self, cell: str, position: int, row: Json) -> forms.Field:
        printed = row.get("pollutant", "")
        if cell == "counts_as" and printed and not cells.pollutant_named(printed):
            widget = forms.Select(choices=_pollutant_choices(printed))
            return forms.CharField(label=f"Row {position}: what {printed} counts as", required=False, widget=widget)
        if cell in self.columns:
            return forms.CharField(label=f"Row {position}: {self.columns[cell]}", required=False)
        return forms.CharField(required=False, widget=forms.HiddenInput)

    def show_faults(self, draft: FactorSheet, number: int) -> None:
        for fault in reader.faults_in(sheet_drafts.as_file(draft)):
            match (fault.field or "").split("."):
                case ["tables", table, "rows", position, cell] if table == str(number):
                    self._show_on_row(int(position), cell, fault.message)
                case ["tables", table, name] if table == str(number) and name not in self.errors:
                    self.add_error(name if name in self.fields else None, fault.message)

    def _show_on_row(self, position: int, cell: str, message: str) -> None:
        printed = self.rows_given[position - 1].get("pollutant", "")
        if cell == "counts_as" and not self[f"{cell}-{position}"].is_hidden:
            message = f"We do not know “{printed}”. Choose what it counts as."
        elif self[f"{cell}-{position}"].is_hidden:
            cell = "pollutant"
        self.add_error(f"{cell}-{position}", f"Row {position}, {COLUMNS.get(cell, 'pollutant').lower()}: {message}")

    def grid(self) -> list[dict[str, Any]]:
        return [
            {
                "shown": [(cell, self[f"{cell}-{position}"]) for cell in self.columns],
                "counts_as": self[f"counts_as-{position}"],
                "kept": [self[f"{cell}-{position}"] for cell in OTHER_CELLS if cell not in self.columns],
                "read_as": self._read_as(self.data[f"pollutant-{position}"]),
            }
            for position in range(1, self.count + 1)
        ]

    def _read_as(self, printed: str) -> str:
        """Our name for the pollutant, where it is not the agency's."""
        name = name_of(cells.pollutant_named(printed)) if printed else ""
        return "" if name.lower() == printed.lower() else name


def _pollutant_choices(printed: str) -> list[tuple[str, Any]]:
    likely = cells.likely_pollutants(printed)
    return [
        ("", "It counts as…"),
        *((key, name_of(key)) for key in likely),
        (cells.NOT_REGULATED, "Nothing: it is not regulated"),
        ("Every other pollutant", [(key, name_of(key)) for key in pollutants() if key not in likely]),
    ]


def _typed_table(data: QueryDict, stored: Json) -> Json:
    """A row with no pollutant and no factor is dropped. A row with no unit takes that of the row above."""
    rows: list[Json] = []
    for position in range(1, reader.MOST_ROWS + 1):
        row = {cell: one_line(str(data.get(f"{cell}-{position}", ""))) for cell in _CELLS}
        was = stored["rows"][position - 1] if position <= len(stored["rows"]) else {}
        if row["pollutant"] != was.get("pollutant") and row["counts_as"] == was.get("counts_as"):
            row["counts_as"] = ""  # that was said of another name
        if row["pollutant"] or row["factor"]:
            row["unit"] = row["unit"] or (rows[-1]["unit"] if rows else "")
            rows.append({cell: text for cell, text in row.items() if text or cell == "factor"})
    return {"label": one_line(str(data.get("label", ""))), "needs_permit": "needs_permit" in data, "rows": rows}


@signed_in(access.sheet_drafts, BOTH)
def rows(request: Request, draft: FactorSheet, number: int) -> HttpResponseBase:
    table, refusal = _table(draft, number), None
    if request.method == "POST":
        table = _typed_table(request.POST, table)
        try:
            return _save_and_go_on(request, draft, number, table)
        except Refusal as refused:
            refusal = refused
    form = RowsForm(table, number, draft.definition.get("layout", ""))
    if refusal:
        form.add_error(None, str(refusal))
    elif table["rows"] or "saved" in request.GET:
        form.show_faults(draft, number)
    context = {"form": form, "can_add_table": len(draft.definition["tables"]) < reader.MOST_TABLES}
    return render(request, "sheets/rows.html", context | _context(draft, number))


def _save_and_go_on(request: Request, draft: FactorSheet, number: int, table: Json) -> HttpResponseBase:
    action = request.POST.get("action", "")
    if action == "remove" and number > 1:
        sheet_drafts.change(request.user, draft, lambda data: _remove_table(data, number))
        messages.success(request, f"Table {number} is removed.")
        return redirect("sheet_rows", draft.pk, number - 1)
    _store_table(request, draft, number, table, [])
    faults = reader.faults_in(sheet_drafts.as_file(draft))
    if action == "paste":
        return redirect("sheet_paste", draft.pk, number)
    if action == "stay" or any((fault.field or "").startswith(f"tables.{number}.") for fault in faults):
        return redirect(reverse("sheet_rows", args=[draft.pk, number], query={"saved": "1"}))
    if action == "add":
        sheet_drafts.change(request.user, draft, _add_table)
        return redirect("sheet_paste", draft.pk, len(draft.definition["tables"]))
    if number < len(draft.definition["tables"]):
        return redirect("sheet_rows", draft.pk, number + 1)
    return redirect("sheet_try", draft.pk)


def _remove_table(data: Json, number: int) -> None:
    del data["tables"][number - 1 : number]


def _add_table(data: Json) -> None:
    if len(data["tables"]) >= reader.MOST_TABLES:
        raise Refusal(f"A form can have up to {reader.MOST_TABLES} tables.")
    data["tables"].append({"label": "", "needs_permit": True, "rows": []})
