from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.catalog.table_files import read_json
from worksheets.documents.rendering import render_form
from worksheets.management.base import SiteCommand
from worksheets.services.calculation import calculate


class Command(SiteCommand):
    help = "Fill one worksheet from a JSON file and print the result."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.json")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the form as a PDF marked DRAFT")

    def run(self, **options: Any) -> None:
        sheet, content = calculate(read_json(options["file"]))
        if options["pdf"]:
            options["pdf"].write_bytes(render_form(content).pdf)
        self.print_json(sheet.result.to_json())
