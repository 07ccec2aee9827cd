from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand, read_file
from worksheets.models import Page
from worksheets.services.core import events
from worksheets.services.core.transactions import writing
from worksheets.text import storable

LONGEST = 100_000


class Command(SiteCommand):
    help = "Put your own text at the top of the help, privacy or contact page. An empty file takes it away."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("page", choices=["help", "privacy", "contact"], help="the page that gets your text")
        parser.add_argument(
            "file", type=Path, metavar="FILE", help="plain text in UTF-8; a blank line ends a paragraph"
        )

    def run(self, **options: Any) -> None:
        name, content = options["page"], read_file(options["file"], LONGEST)
        if len(content) > LONGEST:
            raise Refusal(f"{options['file']} is longer than {LONGEST:,} bytes.")
        try:
            text = content.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = "\x00"
        if "\x00" in text:
            raise Refusal(f"{options['file']} is not plain text in UTF-8. Save it as that, and try again.")
        with writing():
            Page.objects.filter(name=name).delete()
            if text := storable(text):
                Page.objects.create(name=name, text=text)
            events.log("page-set", None, page=name)
        self.tell(f"The {name} page {'has your text' if text else 'has no text of yours'}.")
