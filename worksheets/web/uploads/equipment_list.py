"""Uploading an equipment list, checking how it was read, and importing it."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponseBase, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import CONTROLS, FUELS, KINDS
from worksheets.documents.content import digest
from worksheets.documents.excel import workbook
from worksheets.errors import Refusal
from worksheets.models import EquipmentList, Facility, Job, User
from worksheets.readers.equipment_list.listed_units import ListedUnit
from worksheets.readers.equipment_list.pasted import pasted_table_as_file
from worksheets.readers.equipment_list.reader import ListReading
from worksheets.readers.equipment_list.rows import Row
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.accounts import guest_allowance
from worksheets.services.core import access, factor_tables
from worksheets.services.facility import bulk_answers
from worksheets.services.facility.bulk_answers import MissingAnswer
from worksheets.services.uploads import importing, list_corrections, plant_file_changes
from worksheets.services.uploads.list_changes import ListUpload, first_drafts
from worksheets.services.uploads.plan import Plan, plan_upload
from worksheets.text import listed
from worksheets.web.core import page_forms
from worksheets.web.core.downloads import download
from worksheets.web.core.forms import Form, file_field, form_page, posted
from worksheets.web.core.permissions import BOTH, WRITE, Request, public, signed_in
from worksheets.web.core.tables import SEARCH, Table, natural_sort_key, search_address
from worksheets.web.jobs import job_pages
from worksheets.web.uploads.list_forms import FacilityChoiceForm, LayoutForm, RowForm
from worksheets.web.uploads.list_questions import QuestionsForm
from worksheets.web.uploads.plant_file import plant_preview

ROWS_ON_A_PAGE = 100
# The preview's sections that change what is imported. Each is named for a field that only it has.
_SECTIONS = {"facility": "your facility", "row": "a row", "answers": "the answers", "header": "the columns"}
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
        help_text="Copy it from a spreadsheet or your permit, with its headings. Or type one unit to a line, such as "
        "“2 gas boilers, 5 MMBtu/hr each”.",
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
def upload_list(request: Request, facility: Facility) -> HttpResponseBase:
    form = UploadForm(posted(request), request.FILES or None)
    return form_page(
        request, form, lambda _: store_upload(request.user, facility, form), "facility/upload.html", within=facility
    )


def store_upload(user: User, facility: Facility, form: UploadForm) -> HttpResponseBase:
    with guest_allowance.limit_on_reading(is_guest=user.is_guest):  # Splitting a pasted table counts too.
        uploaded = importing.store_upload(user, facility, *form.list_given())
    return redirect("list_preview", uploaded.pk)


@public()
def blank_list(request: Request) -> HttpResponseBase:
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
    """The page on which a person checks an upload before it is imported."""
    if uploaded.outcome:
        messages.success(request, uploaded.outcome)
        return redirect(uploaded.facility)
    under_way = access.jobs(request.user).filter(kind="import", state__in=Job.UNDER_WAY)
    if job := under_way.filter(options__list=uploaded.pk).first():
        return redirect(job)
    if uploaded.choices == plant_file_changes.IS_PLANT:
        return plant_preview(request, uploaded)
    return _list_preview(request, uploaded)


def _list_preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    if page_forms.is_whole_page(request):
        button = page_forms.pressed_button(request, on_enter=[*_SECTIONS, SEARCH])
        if button == SEARCH:
            return redirect(search_address(request, "rows", **_unsaved_row(request)))
        if button not in _SECTIONS:
            page_forms.ask_for_a_button(request)
            return _back_to_preview(request, uploaded)
    sheets, reading = list_corrections.read_upload(uploaded, is_guest=request.user.is_guest)
    layout = LayoutForm(_sent_with(request, "header"), sheets, reading)
    whose = FacilityChoiceForm(_sent_with(request, "facility"), reading, uploaded.choices.get("facility", ""))
    if _saved_a_correction(request, uploaded, reading, layout, whose):
        return _back_to_preview(request, uploaded)

    plan, missing = None, []
    if not reading.problems:
        upload = ListUpload.of_reading(uploaded, reading)
        plan = plan_upload(upload)
        missing = _missing_answers(upload, plan)
    questions = QuestionsForm(reading, missing, uploaded.choices.get("for_all", {}), _sent_with(request, "answers"))
    if questions.is_valid():
        with questions.refusals():
            return _answer(request, uploaded, questions)

    context = {
        **_rows_context(request, uploaded, reading),
        "uploaded": uploaded,
        "within": uploaded.facility,
        "reading": reading,
        "form": next((form for form in (questions, whose) if form.is_bound), layout),
        "layout": layout,
        "whose": whose,
        "questions": questions,
        "plan": plan,
        "together": [unit for unit in plan.units.values() if unit.equipment.members] if plan else [],
        "shown": digest(uploaded.choices),
    }
    _restore_typing(request, f"list {uploaded.pk}, sheet {layout.current}", context)
    return render(request, "facility/preview.html", context)


def _restore_typing(request: Request, record: str, context: dict[str, Any]) -> None:
    page_forms.restore_form(request, record, "header", context["layout"])
    page_forms.restore_form(request, record, "facility", context["whose"])
    if editing := context["editing"]:
        page_forms.restore_form(request, f"{record}, row {editing.row.number}", "row", editing)
    else:
        page_forms.restore_form(request, record, "answers", context["questions"])
    context["table"].join_page_form(request, record)


def _unsaved_sections(request: Request) -> list[str]:
    saving = page_forms.pressed_button(request)
    return [name for name in page_forms.sections_typed_in(request) if name in _SECTIONS and name != saving]


def _unsaved_row(request: Request) -> dict[str, str]:
    """The query that keeps a row open while it has changes that are not saved."""
    return {"row": request.POST.get("row", "")} if "row" in _unsaved_sections(request) else {}


def _back_to_preview(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    return redirect(reverse("list_preview", args=[uploaded.pk], query=_unsaved_row(request)))


def _sent_with(request: Request, field: str) -> QueryDict | None:
    """The data for the section that has this field, if it is the one to save. A program sends only that section."""
    if page_forms.is_whole_page(request):
        return request.POST if page_forms.pressed_button(request) == field else None
    return request.POST if field in request.POST else None


def _saved_a_correction(
    request: Request, uploaded: EquipmentList, reading: ListReading, layout: LayoutForm, whose: FacilityChoiceForm
) -> bool:
    """Save a correction to some rows, to the columns, or to which facility is meant, if one was sent."""
    if _sent_with(request, "row"):
        numbers = set(request.POST.getlist("row"))
        sent = [RowForm(row, {}, request.POST, whole=True) for row in reading.rows if str(row.number) in numbers]
        list_corrections.save_corrections(
            request.user, uploaded, None, {str(form.row.number): form.answers() for form in sent}
        )
    elif layout.is_valid():
        list_corrections.save_corrections(request.user, uploaded, layout.layout(), {})
    elif whose.is_valid():
        list_corrections.save_choices(request.user, uploaded, facility=whose.cleaned_data["facility"])
    else:
        return False
    return True


def _rows_context(request: Request, uploaded: EquipmentList, reading: ListReading) -> dict[str, Any]:
    agency = uploaded.facility.agency_id
    tables = factor_tables.tables_in_force(agency)
    table = Table(request, "rows", reading.rows, _words_of, _SORTS, order="As in the file", size=ROWS_ON_A_PAGE)
    number = request.GET.get("row") or request.POST.get("row")
    chosen = next((row for row in reading.rows if str(row.number) == number), None)
    corrections = uploaded.choices.get("rows", {})
    return {
        "table": table,
        "rows": [(row, _forms_of(row, agency, tables)) for row in table.rows],
        "editing": chosen and RowForm(chosen, corrections.get(str(chosen.number), {}), whole=True),
        "kinds": KINDS,
    }


def _words_of(row: Row) -> str:
    return f"{row.unit_id} {row.as_written} {KINDS.get(row.kind, '')}"


def _missing_answers(upload: ListUpload, plan: Plan) -> list[MissingAnswer]:
    """What the drafts for the new units would still need."""
    new_units = (upload.listed_units[unit.id] for unit in plan.units.values() if unit.before is None)
    drafts = (draft for listed in new_units for draft in first_drafts(listed, upload.facility.agency_id, upload.tables))
    return bulk_answers.missing_answers(drafts)


def _forms_of(row: Row, agency: str, tables: Tables) -> list[str]:
    if row.doubts or row.left_out or row.proposal:
        return []
    drafts = first_drafts(ListedUnit(row.units(), row.starts), agency, tables)
    return [draft.form.title if draft.form else "You choose one after the import" for draft in drafts]


def _answer(request: Request, uploaded: EquipmentList, questions: QuestionsForm) -> HttpResponseBase:
    """Answers can bring further questions, so an import that follows them goes ahead only if there is none."""
    given, before = (
        bulk_answers.check_answers(questions.lacking, questions.cleaned_data),
        {ask for ask, _ in questions.asked},
    )
    if request.POST.get("shown") != digest(uploaded.choices):
        raise Refusal(importing.CORRECTED)
    list_corrections.save_corrections(request.user, uploaded, None, questions.answers())
    list_corrections.save_choices(request.user, uploaded, for_all=given)
    if request.POST.get("answers") == "import":
        _, now = list_corrections.read_upload(uploaded, is_guest=request.user.is_guest)
        if all(ask in before for ask, _ in now.questions()):
            return _import(request, uploaded, digest(uploaded.choices))
        messages.warning(request, "Your answers are saved, and lead to another question. Nothing is imported yet.")
    return redirect("list_preview", uploaded.pk)


@signed_in(access.equipment_lists, WRITE, guests=True)
def import_or_cancel(request: Request, uploaded: EquipmentList) -> HttpResponseBase:
    if "cancel" not in request.POST:
        return _import(request, uploaded, request.POST.get("shown", ""))
    importing.cancel_upload(request.user, uploaded)
    if uploaded.is_partly_imported:
        messages.warning(request, f"The units imported so far stay, and the rest of {uploaded} is not counted.")
    return redirect(uploaded.facility)


def _import(request: Request, uploaded: EquipmentList, shown: str) -> HttpResponseBase:
    if unsaved := [_SECTIONS[name] for name in _unsaved_sections(request)]:
        messages.warning(
            request,
            f"Nothing is imported yet, because your changes to {listed(unsaved)} are not saved. "
            "Save them or undo them, and then import.",
        )
        return _back_to_preview(request, uploaded)
    return job_pages.run_now_or_start_job(request, uploaded.facility, "import", list=uploaded.pk, shown=shown)
