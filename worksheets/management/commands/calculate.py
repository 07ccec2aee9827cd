import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.catalog.inputs import EXAMPLE_BOILER
from worksheets.catalog.table_files import read_json
from worksheets.documents.pdf.rendering import render_form, render_to_sign
from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.services.drafts.calculation import calculate


class Command(SiteCommand):
    help = "Fill one worksheet from a JSON file and print the result."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE.json", help=f"such as {json.dumps(EXAMPLE_BOILER)}")
        parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the form as a PDF marked DRAFT")
        parser.add_argument("--to-sign", action="store_true", help="make that PDF ready to sign by hand instead")

    def run(self, **options: Any) -> None:
        if options["to_sign"] and not options["pdf"]:
            raise Refusal("Say where to write the PDF, by adding --pdf OUT.", "--to-sign")
        sheet, content = calculate(read_json(options["file"]))
        if options["pdf"]:
            render = render_to_sign if options["to_sign"] else render_form
            options["pdf"].write_bytes(render(content).pdf)
        self.print_json(sheet.result.to_json())
