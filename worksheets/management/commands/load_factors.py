from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.management.base import SiteCommand
from worksheets.services.core import factor_tables


class Command(SiteCommand):
    help = "Load new versions of factor tables from fixture files. A published version is never changed."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "files",
            type=Path,
            nargs="*",
            metavar="FILE.json",
            help="the tables to load (default: those that come with ptecalc)",
        )

    def run(self, **options: Any) -> None:
        self.stdout.write("\n".join(factor_tables.load_tables(options["files"] or None)) or "Nothing new to load.")
