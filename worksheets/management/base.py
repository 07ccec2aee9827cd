"""What every ptecalc command does: prepare the data folder, and fail with a message and no traceback."""

import json
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError

from worksheets.errors import Refusal
from worksheets.models import Agency
from worksheets.services.operations import installation


class SiteCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        *("--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color", "--force-color")
    }
    prepares = True

    def run(self, **options: Any) -> None:
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            if self.prepares:
                installation.prepare()
            self.run(**options)
        except Refusal as refusal:
            raise CommandError(f"{refusal.field}: {refusal}" if refusal.field else str(refusal)) from None
        except BrokenPipeError:
            raise SystemExit(1) from None
        except OSError as error:
            raise CommandError(f"{error.filename or 'A file'}: {error.strerror or error}.") from None
        except DatabaseError as error:
            raise CommandError(f"The database cannot be used: {error}") from None

    def tell(self, message: str) -> None:
        """Anything that is not the result goes to standard error."""
        self.stderr.write(message, style_func=str)

    def print_json(self, result: Any) -> None:
        """A large result is written a part at a time, because all of its pieces together would fill memory."""
        pieces = json.JSONEncoder(indent=2).iterencode(result)
        while part := "".join(islice(pieces, 10_000)):
            self.stdout.write(part, ending="")
        self.stdout.write("")


def agency_named(agency_id: str) -> Agency:
    if agency := Agency.objects.filter(pk=agency_id).first():
        return agency
    choices = ", ".join(Agency.objects.order_by("pk").values_list("pk", flat=True))
    raise Refusal(f"There is no agency “{agency_id}”. Choose from: {choices}.", "--agency")


def read_file(path: Path, most: int) -> bytes:
    """Up to one byte more than `most`, so that a file that is too large is refused without being read."""
    with path.open("rb") as file:
        return file.read(most + 1)
