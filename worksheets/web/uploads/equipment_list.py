"""Uploading an equipment list, checking how it was read, and importing it."""

from collections.abc import Callable, Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import CONTROLS, FUELS, KINDS
from worksheets.documents.content import digest
from worksheets.documents.excel import workbook
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.models import EquipmentList, Facility, Job, User
from worksheets.readers.equipment_list.listed_units import ListedUnit
from worksheets.readers.equipment_list.pasted import pasted_table_as_file
from worksheets.readers.equipment_list.rows import Row
from worksheets.readers.plant_file.reader import is_plant_file
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.core import access, factor_tables
from worksheets.services.facility import bulk_answers
from worksheets.services.uploads import importing, list_import, list_reading, plant_file_export
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, file_field, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, public, signed_in
from worksheets.web.core.tables import Table, natural_sort_key
from worksheets.web.jobs import job_pages
from worksheets.web.uploads.list_forms import FacilityChoiceForm, LayoutForm, RowForm
from worksheets.web.uploads.list_questions import QuestionsForm
from worksheets.web.uploads.plant_file import plant_preview

QUESTIONS_AT_ONCE = 25
ROWS_ON_A_PAGE = 100
_SORTS: dict[str, Callable[[Row], Any]] = {
    "Needing an answer first": lambda row: not row.doubts,
    "Left out first": lambda row: not row.left_out,
    "Unit ID": lambda row: natural_sort_key(row.unit_id),
    "Largest heat input": lambda row: -(row.heat_input or 0),
}


class UploadForm(Form):
    file = file_field(
        "CSV, XLSX, XLS or ODS, or a plant file in JSON, of up to 10 MB and 10,000 rows for one facility.",
        LARGEST_FILE,
        ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.json",
    )
    file.required = False
    # Not a CharField, which would strip the tab before an empty first cell.
    pasted = forms.Field(
        label="Or paste a table",
        help_text="Copy it from a spreadsheet or from your permit, with its headings.",
        widget=forms.Textarea({"rows": 5, "spellcheck": "false"}),
        required=False,
    )

    def clean(self) -> None:
        has_text = bool((self.cleaned_data.get("pasted") or "").strip())
        if has_text == bool(self.cleaned_data.get("file")) and not self.errors:
            self.add_error(
                "file", "Give a file or a pasted table, not both." if has_text else "Choose a file, or paste a table."
            )

    def list_given(self) -> tuple[str, bytes]:
        if file := self.cleaned_data["file"]:
            return file.name, file.read()
        return "the pasted table", pasted_table_as_file(self.cleaned_data["pasted"].replace("\x00", ""))


@signed_in(access.facilities, BOTH, upload=LARGEST_FILE, guests=True)
def upload(request: Request, place: Facility) -> HttpResponseBase:
    form = UploadForm(posted(request), request.FILES or None)
    return form_page(
        request, form, lambda _: read_upload(request.user, place, form), "facility/upload.html", within=place
    )


def read_upload(user: User, place: Facility, form: UploadForm) -> HttpResponseBase:
    name, content = form.list_given()
    take = plant_file_export.upload if is_plant_file(name, content) else list_reading.upload
    return redirect("list_preview", take(user, place, name, content).pk)


@public()
def template(request: Request) -> HttpResponseBase:
    headings = [
        "Unit ID",
        "Description",
        "Type",
        "Fuel",
        "Capacity",
        "Capacity Unit",
        "Quantity",
        "Control Equipment",
        "% Sulfur",
    ]
    advice = [
        "Give each unit a row, or identical units one row and a quantity.",
        "Capacity is the maximum heat input of one unit, from its nameplate. For an engine, give its horsepower.",
        "For a unit with two fuels, name both: Natural gas / No. 2 fuel oil.",
        "For a gas engine, say “lean burn” or “rich burn” in the description.",
        "Sulfur is percent by weight, for oil and coal. If you leave it blank we use a usual figure and say so.",
        "For example: B-1, Main steam boiler, Boiler, Natural gas, 70, MMBtu/hr, 1.",
    ]
    kinds = [
        "Boiler",
        "Space heater",
        "Oven",
        "Dryer",
        "Furnace",
        "Water heater",
        "Engine",
        KINDS["emergency-generator"],
        *("Turbine", "Paint booth", "Parts washer", "Dust collector", "Cooling tower", "Tank"),
    ]
    choices = {2: kinds, 3: list(FUELS.values()), 5: ["MMBtu/hr", "MBH", "Btu/hr", "hp"], 7: list(CONTROLS.values())}
    return download(workbook.template_workbook(headings, advice, choices), "equipment-list.xlsx", workbook.MEDIA_TYPE)


@signed_in(access.equipment_lists, BOTH, guests=True)
def preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    place = uploaded.facility
    if uploaded.outcome:
        messages.success(request, uploaded.outcome)
        return redirect(place)
    under_way = access.jobs(request.user).filter(kind="import", state__in=Job.UNDER_WAY)
    if job := under_way.filter(options__list=uploaded.pk).first():
        return redirect(job)
    if uploaded.choices == plant_file_export.IS_PLANT:
        return plant_preview(request, uploaded)
    sheets, reading = list_reading.as_read(uploaded)
    if numbers := set(request.POST.getlist("row")):
        sent = [RowForm(row, {}, request.POST, whole=True) for row in reading.rows if str(row.number) in numbers]
        list_reading.correct(request.user, uploaded, None, {str(form.row.number): form.answers() for form in sent})
        return redirect("list_preview", uploaded.pk)
    layout = LayoutForm(request.POST if "header" in request.POST else None, sheets, reading)
    if layout.is_valid():
        list_reading.correct(request.user, uploaded, layout.layout(), {})
        return redirect("list_preview", uploaded.pk)
    whose = FacilityChoiceForm(
        request.POST if "facility" in request.POST else None, reading, uploaded.choices.get("facility", "")
    )
    if whose.is_valid():
        list_reading.choose(request.user, uploaded, facility=whose.cleaned_data["facility"])
        return redirect("list_preview", uploaded.pk)

    plan, tables = (
        None if reading.problems else list_reading.plan(uploaded, reading),
        factor_tables.tables_in_force(place.agency_id),
    )
    lacking = bulk_answers.lacking(_new_filings(plan, place.agency_id, tables)) if plan else []
    questions = QuestionsForm(
        reading, lacking, uploaded.choices.get("for_all", {}), request.POST if "answers" in request.POST else None
    )
    if questions.is_valid():
        with questions.refusals():
            return _answer(request, uploaded, questions)

    chosen = next((row for row in reading.rows if str(row.number) == request.GET.get("row")), None)
    table = Table(request, "rows", reading.rows, _words_of, _SORTS, order="As in the file", size=ROWS_ON_A_PAGE)
    context = {
        "uploaded": uploaded,
        "within": place,
        "reading": reading,
        "form": next((form for form in (questions, whose) if form.is_bound), layout),
        "layout": layout,
        "whose": whose,
        "questions": questions,
        "editing": chosen and RowForm(chosen, uploaded.choices.get("rows", {}).get(str(chosen.number), {}), whole=True),
        "table": table,
        "rows": [(row, _forms_of(row, place.agency_id, tables)) for row in table.rows],
        "plan": plan,
        "together": [unit for unit in plan.equipment.values() if unit.members] if plan else [],
        "kinds": KINDS,
        "shown": digest(uploaded.choices),
    }
    return render(request, "facility/preview.html", context)


def _words_of(row: Row) -> str:
    return f"{row.unit_id} {row.as_written} {KINDS.get(row.kind, '')}"


def _new_filings(plan: list_import.Plan, agency: str, tables: Tables) -> Iterator[CountedWorksheet]:
    for unit_id, listing in plan.listings.items():
        if unit_id not in plan.before:
            yield from list_reading.filings_of(listing, agency, tables)


def _forms_of(row: Row, agency: str, tables: Tables) -> list[str]:
    if row.doubts or row.left_out or row.proposal:
        return []
    filings = list_reading.filings_of(ListedUnit(row.units(), row.starts), agency, tables)
    return [filing.form.title if filing.form else "You choose one after the import" for filing in filings]


def _answer(request: Request, uploaded: EquipmentList, questions: QuestionsForm) -> HttpResponseBase:
    """Answers can bring further questions, so an import that follows them goes ahead only if there is none."""
    given, before = bulk_answers.check(questions.lacking, questions.cleaned_data), {ask for ask, _ in questions.asked}
    if request.POST.get("shown") != digest(uploaded.choices):
        raise Refusal(importing.CORRECTED)
    list_reading.correct(request.user, uploaded, None, questions.answers())
    list_reading.choose(request.user, uploaded, for_all=given)
    if request.POST["answers"] == "import":
        _, now = list_reading.as_read(uploaded)
        if all(ask in before for ask, _ in now.questions()):
            return _import(request, uploaded, digest(uploaded.choices))
        messages.warning(request, "Your answers are saved, and lead to another question. Nothing is imported yet.")
    return redirect("list_preview", uploaded.pk)


@signed_in(access.equipment_lists, WRITE, guests=True)
def finish(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    if "cancel" not in request.POST:
        return _import(request, uploaded, request.POST.get("shown", ""))
    list_reading.cancel(request.user, uploaded)
    if uploaded.is_partly_imported:
        messages.warning(request, f"The units imported so far stay, and the rest of {uploaded} is not counted.")
    return redirect(uploaded.facility)


def _import(request: Request, uploaded: EquipmentList, shown: str) -> HttpResponseBase:
    return job_pages.run_now_or_start_job(request, uploaded.facility, "import", list=uploaded.pk, shown=shown)
