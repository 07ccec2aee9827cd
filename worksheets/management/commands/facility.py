from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import AREAS, Unit
from worksheets.catalog.facility.shares import Share
from worksheets.catalog.facility.summary import Summary
from worksheets.catalog.places.counties import County, county_with
from worksheets.documents.facility_report import facility_pdf
from worksheets.documents.workbook import facility_workbook
from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand, agency_named, read_file
from worksheets.readers.equipment_list import Reading, read_list
from worksheets.readers.files import LARGEST_FILE, read_sheets
from worksheets.readers.plant_file import Plant, is_plant_file, read_plant
from worksheets.services import factors, imports
from worksheets.services.plant.screening import Screening
from worksheets.text import storable


class Command(SiteCommand):
    help = "Read an equipment list or a plant file and print the facility's potential to emit. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("list", type=Path, metavar="LIST", help="CSV, XLSX, XLS or ODS; or a plant file, in JSON")
        parser.add_argument("--agency", required=True, metavar="ID", help="“other” for one that the site does not know")
        parser.add_argument("--county", metavar="FIPS", help="its five digits, which set the thresholds")
        parser.add_argument(
            "--area", choices=AREAS, help="the ozone class (default: the county's, or the agency's usual one)"
        )
        parser.add_argument("--sheet", metavar="NAME", help="needed if several sheets look like equipment lists")
        parser.add_argument("--facility", metavar="NAME", help="its name or ID, if the file holds several; or “all”")
        parser.add_argument("--leave-open", action="store_true", help="count doubtful rows as unknown, and do not fail")
        parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write a workbook with live formulas")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write a summary PDF")

    def run(self, **options: Any) -> None:
        agency, path = agency_named(options["agency"]), options["list"]
        screening = Screening(agency, _county(options["county"]), options["area"] or "")
        content, title = read_file(path, LARGEST_FILE), storable(path.name)
        if is_plant_file(title, content):
            tables = factors.tables_in_force(agency.pk)
            plant = read_plant(title, content, agency.pk, tables)
            area, place = screening.area_and_place(plant)
            summary = plant.summary(agency.pk, area, tables, place)
            result = {"units": _plant_units(plant, summary), **summary.to_json()}
        else:
            reading = self._read_list(content, title, options)
            summary = imports.summary_of(reading, agency.pk, *screening.area_and_place())
            result = {"units": _units(reading, summary), **summary.to_json()}
            read_as = (f"{row.unit_id}: {note}" for row in reading.equipment for note in row.notes)
            result["warnings"] += [{"code": "read-as", "message": message} for message in read_as]
        result["warnings"] += screening.warnings(summary.place)
        if options["xlsx"]:
            options["xlsx"].write_bytes(facility_workbook(summary, title))
        if options["pdf"]:
            options["pdf"].write_bytes(facility_pdf(summary, title=title, agency=agency))
        self.print_json(result)

    def _read_list(self, content: bytes, name: str, options: dict[str, Any]) -> Reading:
        sheets, sheet = read_sheets(content), options["sheet"]
        names = [each.name for each in sheets]
        if sheet and sheet not in names:
            raise Refusal(f"The file has no such sheet with anything in it. It has: {', '.join(names)}.", "--sheet")
        choices = {"facility": options["facility"] or ""} | ({"sheet": names.index(sheet)} if sheet else {})
        reading = read_list(sheets, choices)
        if faults := reading.problems if options["leave_open"] else reading.faults():
            faults += ["Name it with --facility."] if reading.facilities and not reading.rows else []
            raise Refusal("\n".join([f"{name} cannot be read with certainty.", *faults]))
        for note in _about_the_file(reading):
            self.tell(note)
        return reading


def _county(code: str | None) -> County | None:
    try:
        return None if code is None else county_with(storable(code))
    except Refusal as refusal:
        raise Refusal(str(refusal), "--county") from None


def _about_the_file(reading: Reading) -> list[str]:
    return reading.notes + [f"Row {row.number} is left out. {row.left_out}" for row in reading.rows if row.left_out]


def _units(reading: Reading, summary: Summary) -> list[dict[str, Any]]:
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


def _described(unit_id: str, units: list[Unit], share: Share | None) -> dict[str, Any]:
    return {
        "id": unit_id,
        "worksheet": share.filing.form.id if share and share.filing.form else None,
        "count": units[0].count,
        "heat_input_btu_hr": plain(share.heat_input) if share and share.heat_input else None,
        "description": units[0].name,
        "kind": units[0].kind,
        "fuels": [unit.fuel for unit in units if unit.fuel],
    }
