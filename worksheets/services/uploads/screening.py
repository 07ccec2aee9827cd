"""A facility added up from a plant file or an equipment list, for the command and the API. Nothing is stored."""

from dataclasses import dataclass, field, replace
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import Unit
from worksheets.errors import Fault, Faults, Refusal
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.counties import County, county_with
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.location import Location
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.models import Agency
from worksheets.readers.equipment_list.reader import ListReading, read_list
from worksheets.readers.plant_file.plant import Plant
from worksheets.readers.plant_file.reader import read_plant
from worksheets.readers.spreadsheets.files import read_sheets
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.uploads import list_reading, plant_file_export
from worksheets.text import storable


@dataclass(frozen=True)
class Screening:
    agency: Agency
    county: County | None = None
    area: str = ""  # in place of the county's class

    def area_and_place(self, plant: Plant | None = None) -> tuple[str, Location]:
        """What is asked for comes before what a plant file says."""
        plant = plant or Plant()
        area, place = plant_file_export.area_of(plant, self.agency.pk, self.agency.default_area), plant.place
        if self.county and self.county != place.county:
            area, place = ozone_class(self.county), Location(self.county, own=place.own)
        if self.area and self.area != area:
            area, place = self.area, replace(place, area_source="the request" if place.county else "")
        return area, locations.under(self.agency, replace(place, is_unplaced=self.agency.is_other and not place.county))

    def warnings(self, place: Location) -> list[dict[str, str]]:
        if place.county and (outside := locations.outside_its_territory(self.agency, place.county.state, place.county)):
            return [{"code": "outside-territory", "message": outside}]
        return []


@dataclass(frozen=True)
class Screened:
    summary: Summary
    result: dict[str, Any]  # the JSON
    notes: list[str] = field(default_factory=list)  # on how the file was read


def screening_for(agency_id: str, county: str | None, area: str | None) -> Screening:
    if (agency := Agency.objects.filter(pk=storable(agency_id)).first()) is None:
        known = ", ".join(Agency.objects.order_by("pk").values_list("pk", flat=True))
        raise Refusal(f"There is no agency “{agency_id}”. Choose from: {known}.", "agency")
    try:
        return Screening(agency, None if county is None else county_with(storable(county)), area or "")
    except Refusal as refusal:
        raise Refusal(str(refusal), "county") from None


def of_plant_file(screening: Screening, name: str, content: bytes) -> Screened:
    agency, tables = screening.agency.pk, factor_tables.tables_in_force(screening.agency.pk)
    plant = read_plant(name, content, agency, tables)
    area, place = screening.area_and_place(plant)
    summary = plant.summary(agency, area, tables, place)
    result = {"units": _plant_units(plant, summary), **summary.to_json()}
    result["warnings"] += screening.warnings(summary.place)
    return Screened(summary, result)


def certain_list(
    name: str, content: bytes, *, sheet: str | None = None, facility: str | None = None, leave_open: bool = False
) -> ListReading:
    """Refuses a list with a doubtful row, unless such rows are to be left open."""
    sheets = read_sheets(content)
    names = [each.name for each in sheets]
    if sheet and sheet not in names:
        raise Refusal(f"The file has no such sheet with anything in it. It has: {', '.join(names)}.", "sheet")
    reading = read_list(sheets, {"facility": facility or ""} | ({"sheet": names.index(sheet)} if sheet else {}))
    if lines := reading.problems if leave_open else reading.faults():
        needs_a_facility = bool(reading.facilities) and not reading.rows
        advice = ["Name it with --facility."] if needs_a_facility else []
        faults = [Fault(problem, "facility" if needs_a_facility else None) for problem in reading.problems]
        message = "\n".join([f"{name} cannot be read with certainty.", *lines, *advice])
        raise Faults(message, faults or _doubts(reading))
    return reading


def of_list(screening: Screening, reading: ListReading) -> Screened:
    summary = list_reading.summary_of(reading, screening.agency.pk, *screening.area_and_place())
    result = {"units": _units(reading, summary), **summary.to_json()}
    read_as = (f"{row.unit_id}: {note}" for row in reading.equipment for note in row.notes)
    result["warnings"] += [{"code": "read-as", "message": message} for message in read_as]
    result["warnings"] += screening.warnings(summary.place)
    return Screened(summary, result, _about_the_file(reading))


def _doubts(reading: ListReading) -> list[Fault]:
    return [
        Fault(doubt, about, row.unit_id or None, row.number)
        for row in reading.doubtful
        for about, doubt in row.doubts.items()
    ]


def _about_the_file(reading: ListReading) -> list[str]:
    return reading.notes + [f"Row {row.number} is left out. {row.left_out}" for row in reading.rows if row.left_out]


def _units(reading: ListReading, summary: Summary) -> list[dict[str, Any]]:
    entries, described = {each.id.casefold(): each for each in summary.entries}, []
    for row in reading.equipment:
        units, each = row.units(), entries.get(row.unit_id.casefold())
        shares = [] if row.doubts or each is None else each.shares
        described.append(
            _described(row.unit_id, units, next((s for s in shares if s.filing.unit.fuel == units[0].fuel), None))
        )
    return described


def _plant_units(plant: Plant, summary: Summary) -> list[dict[str, Any]]:
    first_shares = {each.id: each.shares[0] for each in summary.entries}
    return [_described(unit.id, unit.units, first_shares.get(unit.id)) for unit in plant.units]


def _described(unit_id: str, units: list[Unit], share: WorksheetEmissions | None) -> dict[str, Any]:
    return {
        "id": unit_id,
        "worksheet": share.filing.form.id if share and share.filing.form else None,
        "count": units[0].count,
        "heat_input_btu_hr": plain(share.heat_input) if share and share.heat_input else None,
        "description": units[0].name,
        "kind": units[0].kind,
        "fuels": [unit.fuel for unit in units if unit.fuel],
    }
