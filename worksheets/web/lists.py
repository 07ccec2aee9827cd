"""Uploading an equipment list, checking how it was read, and importing it."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponseBase
from django.shortcuts import redirect, render

from worksheets.catalog.equipment import CONTROLS, FUELS, KINDS
from worksheets.catalog.facility.shares import first_filing
from worksheets.documents import workbook
from worksheets.documents.content import digest
from worksheets.models import EquipmentList, Facility
from worksheets.readers.equipment_list import read_list
from worksheets.readers.files import LARGEST_FILE
from worksheets.readers.plant_file import is_plant_file
from worksheets.services import access, factors, imports, list_updates
from worksheets.services.plant import files
from worksheets.web.downloads import download
from worksheets.web.forms import Form, file_field, form_page, posted
from worksheets.web.list_forms import LayoutForm, RowForm
from worksheets.web.plant.files import plant_preview
from worksheets.web.rules import BOTH, WRITE, Request, public, signed_in

QUESTIONS_AT_ONCE = 25
ROWS_ON_A_PAGE = 100


class UploadForm(Form):
    file = file_field(
        "CSV, XLSX, XLS or ODS, or a plant file in JSON, of up to 10 MB and 10,000 rows.",
        LARGEST_FILE,
        ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.json",
    )


@signed_in(access.facilities, BOTH, upload=LARGEST_FILE)
def upload(request: Request, place: Facility) -> HttpResponseBase:
    def save(data: dict[str, Any]) -> HttpResponseBase:
        name, content = data["file"].name, data["file"].read()
        take = files.upload if is_plant_file(name, content) else imports.upload
        return redirect("list_preview", take(request.user, place, name, content).pk)

    return form_page(
        request, UploadForm(posted(request), request.FILES or None), save, "facility/upload.html", within=place
    )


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
    ]
    choices = {2: kinds, 3: list(FUELS.values()), 5: ["MMBtu/hr", "MBH", "Btu/hr", "hp"], 7: list(CONTROLS.values())}
    return download(workbook.template_workbook(headings, advice, choices), "equipment-list.xlsx", workbook.MEDIA_TYPE)


@signed_in(access.equipment_lists, BOTH)
def preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    place = uploaded.facility
    if uploaded.outcome:
        messages.success(request, uploaded.outcome)
        return redirect(place)
    if uploaded.choices == files.IS_PLANT:
        return plant_preview(request, uploaded)
    sheets, answers = imports.sheets_of(uploaded), uploaded.choices.get("rows", {})
    reading = read_list(sheets, uploaded.choices)
    layout = LayoutForm(request.POST if "header" in request.POST else None, sheets, reading)
    if layout.is_valid():
        imports.correct(request.user, uploaded, layout.layout(), {})
        return redirect("list_preview", uploaded.pk)
    if numbers := set(request.POST.getlist("row")):
        sent = [RowForm(row, {}, request.POST, whole=True) for row in reading.rows if str(row.number) in numbers]
        imports.correct(request.user, uploaded, None, {str(form.row.number): form.answers() for form in sent})
        return redirect("list_preview", uploaded.pk)

    chosen = [row for row in reading.rows if str(row.number) == request.GET.get("row")]
    asked = chosen or ([] if reading.problems else reading.doubtful[:QUESTIONS_AT_ONCE])
    page, tables = Paginator(reading.rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page")), factors.tables_in_force()
    plan = None if reading.faults() else list_updates.plan(place, reading.by_unit())
    context = {
        "uploaded": uploaded,
        "within": place,
        "reading": reading,
        "form": layout,
        "questions": [RowForm(row, answers.get(str(row.number), {}), whole=bool(chosen)) for row in asked],
        "editing": bool(chosen),
        "page": page,
        "rows": [
            (
                row,
                []
                if row.doubts or row.left_out
                else [first_filing(u, place.agency_id, tables).form for u in row.units()],
            )
            for row in page
        ],
        "plan": plan,
        "kinds": KINDS,
        "shown": digest(uploaded.choices),
    }
    return render(request, "facility/preview.html", context)


@signed_in(access.equipment_lists, WRITE)
def finish(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    if "cancel" in request.POST:
        imports.cancel(request.user, uploaded)
    elif uploaded.choices == files.IS_PLANT:
        messages.success(request, files.carry_out(request.user, uploaded))
    else:
        messages.success(request, imports.carry_out(request.user, uploaded, request.POST.get("shown", "")))
    return redirect(uploaded.facility)
