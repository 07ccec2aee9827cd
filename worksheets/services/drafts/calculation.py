"""One worksheet from a JSON request, through the same code as the wizard. Nothing is stored."""

from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog import get_form
from worksheets.catalog.equipment import MOST_IDENTICAL
from worksheets.catalog.form import Form, Sheet
from worksheets.catalog.inputs import answers_of, fill_from_inputs, input_path
from worksheets.catalog.questions import Text
from worksheets.documents.content import Content, content_of
from worksheets.errors import Fault, Faults, Refusal
from worksheets.major_source.claim_effects import worksheet_claims
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.models import Agency
from worksheets.models.accounts import DEFAULT_CERTIFICATION, OTHER_AGENCY
from worksheets.services.core import factor_tables
from worksheets.services.drafts import filling
from worksheets.text import storable


def calculate(request: Any) -> tuple[Sheet, Content]:
    """Other keys are ignored, so that the data attached to a PDF can be run again as it is."""
    if not isinstance(request, dict):
        raise Refusal("The file must hold one JSON object, with “worksheet” and “inputs”.")
    if not isinstance(request.get("worksheet"), str):
        raise Refusal("Name the worksheet, such as “mi-small-boiler”.", "worksheet")
    form = get_form(request["worksheet"])
    if not isinstance(request.get("inputs"), dict):
        raise Refusal("Give the inputs as a JSON object.", "inputs")
    names = {key: _name(request, key) for key in ("company", "preparer")}
    agency = Agency.objects.filter(pk=form.agency or _agency_named(request)).exclude(pk=OTHER_AGENCY).first()
    tables = factor_tables.tables_in_force(agency.pk if agency else None)
    sheet = _filled(form, request["inputs"], tables, _count_in(request))
    if agency is None and (named := _agency_named(request)) not in ("", OTHER_AGENCY):
        sheet.warn("agency-unknown", f"There is no agency “{named[:60]}”, so EPA's own tables are used.")
    for key in sorted(sheet.answers.keys() - sheet.questions.keys()):
        if sheet.answers[key] not in ("", "no", "none"):
            sheet.warn("input-not-used", f"The input {key} is not used, because the other answers do not call for it.")
    filing = CountedWorksheet(form.equipment_in(sheet), form, answers_of(sheet), sheet.tables)
    order = [ground.claim.message for ground in worksheet_claims(filing)]
    sheet.result.claims.sort(key=lambda claim: order.index(claim.message) if claim.message in order else len(order))
    certification = form.certification or (agency.certification if agency else DEFAULT_CERTIFICATION)
    heading = filling.agency_heading(agency) if agency else None
    return sheet, content_of(sheet, **names, agency=heading, certification=certification)


def _filled(form: Form, inputs: dict[str, Any], tables: Tables, count: int | None) -> Sheet:
    try:
        sheet = fill_from_inputs(form, inputs, tables, count)
    except Refusal as refusal:
        raise Faults(str(refusal), [Fault(str(refusal), input_path(refusal.field))], refusal.field) from None
    if sheet.errors:
        lines = [f"{key.replace('/', '.')}: {message}" for key, message in sheet.errors.items()]
        raise Faults("\n".join(lines), [Fault(message, input_path(key)) for key, message in sheet.errors.items()])
    return sheet


def _count_in(request: dict[str, Any]) -> int | None:
    """The number of identical units, if there are several, as a PDF's data gives it."""
    equipment = request.get("equipment")
    count = equipment.get("count") if isinstance(equipment, dict) else None
    return count if isinstance(count, int) and 1 < count <= MOST_IDENTICAL else None


def _agency_named(request: dict[str, Any]) -> str:
    """Whose versions of EPA's tables to use: an id, or the agency as a PDF's data gives it."""
    named = request.get("agency")
    named = named.get("id") if isinstance(named, dict) else named
    return storable(named) if isinstance(named, str) else ""


def _name(request: dict[str, Any], key: str) -> str:
    name = request.get(key) or ""
    if not isinstance(name, str):
        raise Refusal("Give this as text.", key)
    try:
        return Text(key=key, label=key).read(name)
    except Refusal as fault:
        raise Refusal(str(fault), key) from None
