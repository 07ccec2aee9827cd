"""A facility added up from a plant file or an equipment list, for the command and the API. Nothing is stored."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import Unit
from worksheets.errors import Fault, Faults, Refusal
from worksheets.major_source.notices import NO_COUNTY
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.counties import County, county_by_code
from worksheets.major_source.thresholds.designations import ozone_class
from worksheets.major_source.thresholds.explanations import class_name, thresholds_in_words
from worksheets.major_source.thresholds.location import Location
from worksheets.major_source.verdict import MINOR
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.models import Agency
from worksheets.readers.equipment_list.pasted import sheets_of_list
from worksheets.readers.equipment_list.reader import ListReading, read_list
from worksheets.readers.plant_file.plant import Plant
from worksheets.readers.plant_file.reader import read_plant
from worksheets.requirements.report import result_of
from worksheets.requirements.screening import Requirements
from worksheets.services.companies import locations
from worksheets.services.core import factor_tables
from worksheets.services.uploads import list_changes, plant_file_changes
from worksheets.text import storable


@dataclass(frozen=True)
class Screening:
    agency: Agency
    county: County | None = None
    area: str = ""  # in place of the county's class

    def area_and_location(self, plant: Plant | None = None) -> tuple[str, Location]:
        """A county or ozone class that the caller gives comes before what a plant file says."""
        plant = plant or Plant()
        area, location = (
            plant_file_changes.ozone_area_of(plant, self.agency.pk, self.agency.default_area),
            plant.location,
        )
        if self.county and self.county != location.county:
            area, location = ozone_class(self.county), Location(self.county, own_thresholds=location.own_thresholds)
        if self.area and self.area != area:
            area, location = self.area, replace(location, area_source="the request" if location.county else "")
        return area, locations.with_agency_thresholds(
            self.agency, replace(location, has_no_county_or_territory=self.agency.is_other and not location.county)
        )

    def warnings(self, location: Location) -> list[dict[str, str]]:
        if location.county and (
            outside := locations.outside_its_territory(self.agency, location.county.state, location.county)
        ):
            return [{"code": "outside-territory", "message": outside}]
        return []

    def county_warnings(self, summary: Summary) -> list[dict[str, str]]:
        """An agency with no county stands for its usual ozone class. Say so where another would undo a "minor"."""
        if summary.verdict != MINOR or summary.location.county:
            return []
        anywhere = replace(summary, location=replace(summary.location, territory=tuple(self.agency.territory)))
        worst_totals = (summary if anywhere.worst_case is summary.worst_case else anywhere).worst_totals
        checks = summary.check(worst_totals, anywhere.location.strictest(summary.area))
        if not (lower := [check.threshold for check in checks if check.reached]):
            return []
        message = (
            f"No county is given, so this is minor only where the ozone class is {class_name(summary.area)}. In some "
            f"of this agency's counties the threshold is {thresholds_in_words(lower)}. Name the county."
        )
        return [{"code": NO_COUNTY, "message": message}]


@dataclass(frozen=True)
class Screened:
    summary: Summary
    result: dict[str, Any]  # the JSON
    notes: list[str] = field(default_factory=list)  # on how the file was read
    requirements: Requirements | None = None


def screening_for(agency_id: str, county: str | None, area: str | None) -> Screening:
    if (agency := Agency.objects.filter(pk=storable(agency_id)).first()) is None:
        known = ", ".join(Agency.objects.order_by("pk").values_list("pk", flat=True))
        raise Refusal(f"There is no agency “{agency_id}”. Choose from: {known}.", "agency")
    try:
        return Screening(agency, None if county is None else county_by_code(storable(county)), area or "")
    except Refusal as refusal:
        raise Refusal(str(refusal), "county") from None


def screen_plant_file(
    screening: Screening, name: str, content: bytes, limit: Callable[[], AbstractContextManager[None]] = nullcontext
) -> Screened:
    """`limit` bounds the time for reading the file."""
    agency, tables = screening.agency.pk, factor_tables.tables_in_force(screening.agency.pk)
    with limit():
        plant = read_plant(name, content, agency, tables)
    area, location = screening.area_and_location(plant)
    summary = plant.summary(agency, area, tables, location)
    requirements = Requirements(summary, plant.answered, screening.agency.territory)
    result = {"units": _plant_units(plant, summary), **result_of(requirements)}
    result["warnings"] += screening.warnings(summary.location) + screening.county_warnings(summary)
    return Screened(summary, result, requirements=requirements)


def read_without_doubts(
    name: str, content: bytes, *, sheet: str | None = None, facility: str | None = None, leave_open: bool = False
) -> ListReading:
    """Refuses a list with a doubtful row, unless such rows are to be left open."""
    sheets = sheets_of_list(content)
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


def screen_list(screening: Screening, reading: ListReading, *, for_a_workbook: bool = False) -> Screened:
    area, location = screening.area_and_location()
    summary = list_changes.list_summary(reading, screening.agency.pk, area, location, for_a_workbook=for_a_workbook)
    requirements = Requirements(summary, territory=screening.agency.territory)
    result = {"units": _list_units(reading, summary), **result_of(requirements)}
    read_as = (f"{row.unit_id}: {note}" for row in reading.equipment for note in row.notes)
    result["warnings"] += [{"code": "read-as", "message": message} for message in read_as]
    result["warnings"] += screening.warnings(summary.location) + screening.county_warnings(summary)
    return Screened(summary, result, _about_the_file(reading), requirements)


def _doubts(reading: ListReading) -> list[Fault]:
    return [
        Fault(doubt, about, row.unit_id or None, row.number)
        for row in reading.doubtful
        for about, doubt in row.doubts.items()
    ]


def _about_the_file(reading: ListReading) -> list[str]:
    return reading.notes + [f"Row {row.number} is left out. {row.left_out}" for row in reading.rows if row.left_out]


def _list_units(reading: ListReading, summary: Summary) -> list[dict[str, Any]]:
    """One for each row, described by the worksheet of its first fuel."""
    counted = {unit.id.casefold(): unit for unit in summary.units}
    described = []
    for row in reading.equipment:
        on_each_fuel = row.units()
        unit = None if row.doubts else counted.get(row.unit_id.casefold())
        by_worksheet = unit.by_worksheet if unit else []
        on_first_fuel = (each for each in by_worksheet if each.worksheet.unit.fuel == on_each_fuel[0].fuel)
        described.append(_described(row.unit_id, on_each_fuel, next(on_first_fuel, None)))
    return described


def _plant_units(plant: Plant, summary: Summary) -> list[dict[str, Any]]:
    first_worksheets = {unit.id: unit.by_worksheet[0] for unit in summary.units}
    return [_described(unit.id, unit.units, first_worksheets.get(unit.id)) for unit in plant.units]


def _described(unit_id: str, units: list[Unit], emissions: WorksheetEmissions | None) -> dict[str, Any]:
    return {
        "id": unit_id,
        "worksheet": emissions.worksheet.form.id if emissions and emissions.worksheet.form else None,
        "count": units[0].count,
        "heat_input_btu_hr": plain(emissions.heat_input) if emissions and emissions.heat_input else None,
        "description": units[0].name,
        "kind": units[0].kind,
        "fuels": [unit.fuel for unit in units if unit.fuel],
    }
