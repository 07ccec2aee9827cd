"""Filling a stored worksheet's form with its answers, and making the content that is shown, printed and signed."""

from worksheets.calc.factors import Tables
from worksheets.catalog.form import Sheet
from worksheets.documents.content import Content, content_of
from worksheets.models import Agency, Facility, Worksheet
from worksheets.services.core import factor_tables


def fill_worksheet(worksheet: Worksheet, tables: Tables | None = None) -> Sheet:
    """A worksheet that can no longer be edited takes the default for any question that was added since."""
    tables = tables or factor_tables.tables_in_force(worksheet.agency.pk)
    return worksheet.form.fill(worksheet.answers, tables, defaults=not worksheet.editable, unit=worksheet.unit)


def draft_content(worksheet: Worksheet, sheet: Sheet) -> Content:
    """The worksheet as it would be signed now, less the signature and record number."""
    equipment, facility = worksheet.equipment, worksheet.equipment.facility
    attached = worksheet.current_attachments
    return content_of(
        sheet,
        agency=agency_heading_for(facility),
        company=worksheet.company.name,
        preparer=worksheet.preparer,
        facility={"name": facility.name, "address": facility.address},
        equipment={"unit_id": equipment.unit_id, "name": equipment.name, "count": equipment.count},
        attachments=[{"name": a.name, "kind": a.kind, "size": a.size, "sha256": a.blob_id} for a in attached],
        certification=worksheet.form.certification or worksheet.agency.certification,
    )


def agency_heading(agency: Agency) -> dict[str, str]:
    return {"id": agency.pk, "name": agency.name, "address": agency.address, "time_zone": agency.time_zone}


def agency_heading_for(facility: Facility) -> dict[str, str]:
    """A facility under "another agency" gives that agency's name itself."""
    heading = agency_heading(facility.agency)
    return {**heading, "name": facility.agency_name} if facility.agency.is_other else heading
