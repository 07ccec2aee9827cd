from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.management.base import SiteCommand
from worksheets.services.records import copies


class Command(SiteCommand):
    help = "Write every copy of record as a PDF, with its attachments and an index."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path, metavar="DIR", help="the folder to write them to")

    def run(self, **options: Any) -> None:
        count = copies.export_records(options["folder"])
        self.stdout.write(f"Wrote {count} copies of record and index.csv to {options['folder']}.")
