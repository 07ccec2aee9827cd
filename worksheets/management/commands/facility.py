import gc
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.catalog.equipment import AREAS
from worksheets.catalog.facility.summary import Summary
from worksheets.documents.facility_report import facility_pdf
from worksheets.documents.workbook import facility_workbook
from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand, agency_named, read_file
from worksheets.readers.equipment_list import Reading, read_list
from worksheets.readers.files import LARGEST_FILE, read_sheets
from worksheets.services import imports
from worksheets.text import storable


class Command(SiteCommand):
    help = "Read an equipment list and print the facility's potential to emit. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("list", type=Path, metavar="LIST", help="CSV, XLSX, XLS or ODS")
        parser.add_argument("--agency", required=True, metavar="ID")
        parser.add_argument("--area", choices=AREAS, help="the ozone class (default: the agency's usual one)")
        parser.add_argument("--sheet", metavar="NAME", help="needed if several sheets look like equipment lists")
        parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write a workbook with live formulas")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write a summary PDF")

    def run(self, **options: Any) -> None:
        gc.set_threshold(20_000)  # millions of short-lived terms, none in a cycle
        agency, sheets = agency_named(options["agency"]), read_sheets(read_file(options["list"], LARGEST_FILE))
        names = [sheet.name for sheet in sheets]
        if options["sheet"] and options["sheet"] not in names:
            raise Refusal(f"The file has no such sheet with anything in it. It has: {', '.join(names)}.", "--sheet")
        reading = read_list(sheets, {"sheet": names.index(options["sheet"])} if options["sheet"] else {})
        if faults := reading.faults():
            raise Refusal("\n".join([f"{options['list'].name} cannot be read with certainty.", *faults]))
        summary = imports.summary_of(reading, agency.pk, options["area"] or agency.default_area)
        title = storable(options["list"].name)
        if options["xlsx"]:
            options["xlsx"].write_bytes(facility_workbook(summary, title))
        if options["pdf"]:
            options["pdf"].write_bytes(facility_pdf(summary, title=title, agency=agency))
        for note in _about_the_file(reading):
            self.tell(note)
        result = {"units": _units(reading, summary), **summary.to_json()}
        read_as = (f"{row.unit_id}: {note}" for row in reading.equipment for note in row.notes)
        result["warnings"] += [{"code": "read-as", "message": message} for message in read_as]
        self.print_json(result)


def _about_the_file(reading: Reading) -> list[str]:
    return reading.notes + [f"Row {row.number} is left out. {row.left_out}" for row in reading.rows if row.left_out]


def _units(reading: Reading, summary: Summary) -> list[dict[str, Any]]:
    shares = {(each.id.casefold(), share.filing.unit.fuel): share for each in summary.entries for share in each.shares}
    units = []
    for row in reading.equipment:
        share = shares[row.unit_id.casefold(), row.units()[0].fuel]
        units.append(
            {
                "id": row.unit_id,
                "worksheet": share.filing.form.id if share.filing.form else None,
                "count": row.count,
                "heat_input_btu_hr": plain(share.heat_input) if share.heat_input else None,
                "description": row.name,
                "kind": row.kind,
                "fuels": row.fuels,
            }
        )
    return units
