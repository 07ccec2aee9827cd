from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from worksheets.catalog.equipment import AREAS
from worksheets.catalog.factor_sheets import published
from worksheets.documents.excel.workbook import facility_workbook
from worksheets.documents.pdf.packet import facility_pdf
from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand, read_file
from worksheets.readers.plant_file.reader import is_plant_file
from worksheets.readers.spreadsheets.files import LARGEST_FILE
from worksheets.services.uploads.planned_file import planned_list, planned_plant_file
from worksheets.services.uploads.screening import read_without_doubts, screen_list, screen_plant_file, screening_for
from worksheets.text import storable


class Command(SiteCommand):
    help = "Read an equipment list or a plant file and print the facility's potential to emit. Stores nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("list", type=Path, metavar="LIST", help="CSV, XLSX, XLS or ODS; or a plant file, in JSON")
        parser.add_argument(
            "--agency",
            required=True,
            metavar="ID",
            help="the agency's id, such as michigan, or “other” if the site lacks yours",
        )
        parser.add_argument("--county", metavar="FIPS", help="the county's five-digit code, which sets the thresholds")
        parser.add_argument(
            "--area", choices=AREAS, help="the ozone class (default: the county's, or the agency's usual one)"
        )
        parser.add_argument("--sheet", metavar="NAME", help="the sheet to read, if several look like equipment lists")
        parser.add_argument(
            "--facility", metavar="NAME", help="a facility's name or ID, or “all”, if the list holds several"
        )
        parser.add_argument("--leave-open", action="store_true", help="count doubtful rows as unknown, and do not fail")
        parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write a workbook with live formulas")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write a summary PDF")
        parser.add_argument(
            "--plan", type=Path, metavar="OUT", help="also write a plant file that proposes conditions to make it minor"
        )

    @published.read_once()
    def run(self, **options: Any) -> None:
        with _naming_flags():
            screening = screening_for(options["agency"], options["county"], options["area"])
        content, title = read_file(options["list"], LARGEST_FILE), storable(options["list"].name)
        if is_plant_file(title, content):
            screened = screen_plant_file(screening, title, content)
            make_plan = partial(planned_plant_file, screening, screened.summary, title, content)
        else:
            choices = {name: options[name] for name in ("sheet", "facility", "leave_open")}
            with _naming_flags():
                reading = read_without_doubts(title, content, **choices)
            screened = screen_list(screening, reading, for_a_workbook=bool(options["xlsx"]))
            make_plan = partial(planned_list, screening, screened.summary, reading)
        for note in screened.notes:
            self.tell(note)
        if options["xlsx"]:
            options["xlsx"].write_bytes(facility_workbook(screened.summary, title))
        if options["pdf"]:
            pdf = facility_pdf(screened.summary, screened.requirements, title=title, agency=screening.agency)
            options["pdf"].write_bytes(pdf)
        if options["plan"]:
            planned = make_plan()
            options["plan"].write_text(planned.text, encoding="utf-8")
            for note in planned.notes:
                self.tell(note)
        self.print_json(screened.result)


@contextmanager
def _naming_flags() -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        if refusal.field in ("agency", "county", "sheet"):
            refusal.field = f"--{refusal.field}"
        raise
