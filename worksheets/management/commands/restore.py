from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.management.base import SiteCommand
from worksheets.models import CopyOfRecord
from worksheets.services.operations import backups


class Command(SiteCommand):
    help = "Fill an empty data folder and database from a backup."
    prepares = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")

    def run(self, **options: Any) -> None:
        backups.restore(options["file"])
        self.stdout.write(f"Restored the site, with {CopyOfRecord.objects.count()} copies of record.")
