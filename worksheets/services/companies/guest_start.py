"""A guest's two ways in: a form, for which we make a facility and a unit; or a list, for which we make a facility."""

from dataclasses import replace

from worksheets.catalog import all_forms
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form
from worksheets.catalog.kinds import kind_with
from worksheets.errors import Refusal
from worksheets.major_source.thresholds.counties import County
from worksheets.models import Agency, Equipment, Facility, State, User, Worksheet
from worksheets.models.accounts import OTHER_AGENCY
from worksheets.services.accounts import guests
from worksheets.services.companies import locations, saving
from worksheets.services.core import factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import equipment_from_answers, starting
from worksheets.services.drafts.starting import NewDraft


def start_with_form(guest: User, form: Form) -> Worksheet:
    """Start a draft on this form. If the guest has one that is still untouched, it is used again."""
    if form.id not in all_forms():
        raise Refusal("That form is not in use. Choose one from the list.")
    tables = factor_tables.tables_in_force()
    unit = form.equipment_in(form.fill({}, tables))
    if form.burns_fuel and not unit.fuel:
        unit = Unit("", kind_with("boiler").id, "natural-gas")
    with writing():
        facility = _facility_for(guest, form)
        untouched = Worksheet.objects.filter(equipment__facility=facility, equipment__follows_worksheet=True, version=1)
        if existing := untouched.filter(form_id=form.id, state=State.DRAFT).first():
            return existing
        equipment = Equipment(
            facility=facility, unit_id=equipment_from_answers.free_unit_id(facility, "U-1"), follows_worksheet=True
        )
        equipment_from_answers.describe_equipment(equipment, unit)
        equipment.save()
        # No credit is taken for controls, so that the first figure is a high one.
        answers = starting.answers_from_record(form, replace(unit, control="none"))
        return starting.start_draft(guest, NewDraft(equipment, form, unit.fuel, answers))


def _facility_for(guest: User, form: Form) -> Facility:
    """The guest's newest facility that can use this form, or else a new one."""
    company = guests.company_of(guest)
    in_use = company.facilities.filter(retired_at=None).order_by("pk")
    if existing := (in_use.filter(agency=form.agency) if form.agency else in_use).last():
        return existing
    agency = Agency.objects.get(pk=form.agency or OTHER_AGENCY)
    return saving.save_facility(guest, Facility(company=company, agency=agency, area=agency.default_area))


def facility_at_address(guest: User, zip_code: str, county: County) -> Facility:
    """The guest's facility at this address. One that has no address yet moves there, if its forms suit the agency."""
    agency = locations.agency_for(county)
    with writing():
        company = guests.company_of(guest)
        in_use = company.facilities.filter(retired_at=None)
        if same := in_use.filter(zip_code=zip_code, county=county.code).first():
            return same
        without_address = in_use.filter(zip_code="", agency__in=[agency.pk, OTHER_AGENCY]).first()
        facility = without_address or Facility(company=company, agency=agency, area=agency.default_area)
        return saving.locate_facility(guest, facility, zip_code, county)
