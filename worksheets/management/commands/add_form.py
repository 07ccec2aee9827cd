from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.catalog.factor_sheets.reader import LARGEST_FILE, with_its_place
from worksheets.errors import Faults, Refusal
from worksheets.management.base import SiteCommand, read_file
from worksheets.services.agencies import factor_sheets, sheet_drafts


class Command(SiteCommand):
    help = "Publish an agency's factor sheet from a JSON file. A file that has changed is published as a revision."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "file", type=Path, metavar="FILE.json", help="the sheet, as its page on a site downloads it"
        )

    def run(self, **options: Any) -> None:
        path = options["file"]
        try:
            definition = sheet_drafts.read_file(path.name, read_file(path, LARGEST_FILE))
            publication = factor_sheets.add_form(definition)
        except Faults as faults:
            raise Refusal(f"{path.name} was not published.\n{faults}") from None
        for remark in factor_sheets.trial_of(definition).far_from_epa():
            self.tell(f"Check {with_its_place(remark)}")
        self.stdout.write(publication.report)
