"""A guest's two ways in: a form, for which we make the facility and the unit; or a list, for which the facility."""

from dataclasses import replace

from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form
from worksheets.catalog.kinds import kind_with
from worksheets.major_source.thresholds.counties import County, zip_area
from worksheets.models import Agency, Equipment, Facility, State, User, Worksheet
from worksheets.models.accounts import OTHER_AGENCY
from worksheets.services.accounts import guests
from worksheets.services.companies import locations, saving
from worksheets.services.core import factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing, equipment_from_answers


def with_form(guest: User, form: Form) -> Worksheet:
    """One that is still as it began is used again."""
    tables = factor_tables.tables_in_force()
    unit = form.equipment_in(form.fill({}, tables))
    if form.burns_fuel and not unit.fuel:
        unit = Unit("", kind_with("boiler").id, "natural-gas")
    with writing():
        facility = _facility_for(guest, form)
        untouched = Worksheet.objects.filter(equipment__facility=facility, equipment__follows_worksheet=True, version=1)
        if found := untouched.filter(form_id=form.id, state=State.DRAFT).first():
            return found
        equipment = Equipment(
            facility=facility, unit_id=equipment_from_answers.free_id(facility, "U-1"), follows_worksheet=True
        )
        equipment_from_answers.describe(equipment, unit)
        equipment.save()
        worksheet = editing.new_draft(
            guest, equipment, form, unit.fuel, factor_tables.tables_in_force(facility.agency_id)
        )
        worksheet.part = 0 if form.burns_fuel else 1
        # No credit is taken for controls, so that the first figure is a high one.
        worksheet.answers = {key: text for key, text in form.prefill(replace(unit, control="none")).items() if text}
        editing.begin(guest, worksheet)
    return worksheet


def _facility_for(guest: User, form: Form) -> Facility:
    """Our own worksheets join whichever facility is newest."""
    company = guests.company_of(guest)
    in_use = company.facilities.filter(retired_at=None).order_by("pk")
    if found := (in_use.filter(agency=form.agency) if form.agency else in_use).last():
        return found
    agency = Agency.objects.get(pk=form.agency or OTHER_AGENCY)
    return saving.save_facility(guest, Facility(company=company, agency=agency, area=agency.default_area))


def at_address(guest: User, zip_code: str, county: County) -> Facility:
    """Their facility there, or the one that has no address yet if its forms suit the county's agency."""
    agency, found = locations.agency_for(county), zip_area(zip_code)
    with writing():
        company = guests.company_of(guest)
        in_use = company.facilities.filter(retired_at=None)
        if same := in_use.filter(zip_code=zip_code, county=county.code).first():
            return same
        unplaced = in_use.filter(zip_code="", agency__in=[agency.pk, OTHER_AGENCY]).first()
        facility = unplaced or Facility(company=company, agency=agency, area=agency.default_area)
        facility.zip_code, facility.state, facility.city = zip_code, county.state, found.city if found else ""
        locations.move_to(facility, county)
        facility.agency = agency
        return saving.save_facility(guest, facility)
