from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.services.operations import backups


class Command(SiteCommand):
    help = "Write the whole site, keys included, to one file. Safe while the site is in use."
    prepares = False  # a backup taken before an upgrade must not first carry out the upgrade

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="the zip file to write, or to replace")

    def run(self, **options: Any) -> None:
        if options["file"].is_dir():
            raise Refusal(
                f"{options['file']} is a folder. Name the file to write, such as {options['file'] / 'site.zip'}."
            )
        counts = backups.back_up(options["file"])
        self.stdout.write(f"Wrote {options['file']}, with {counts['worksheets.copyofrecord']} copies of record.")
        self.tell("It holds the site's keys. Guard it as you would the site.")
