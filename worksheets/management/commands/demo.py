from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from worksheets.documents.pdf import pdf_workers, system_libraries
from worksheets.management import server
from worksheets.management.base import SiteCommand
from worksheets.services.operations import demo, installation


class Command(SiteCommand):
    help = "Load sample companies, accounts and submissions, and serve them on this computer only."
    prepares = False  # it does so itself, while the PDF workers start

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=server.port, metavar="N", help="default: 8000, or the next that is free")
        parser.add_argument("--no-serve", action="store_true", help="load the sample data and stop")

    def run(self, **options: Any) -> None:
        port = options["port"] or server.first_free_port(8000)
        settings.SITE_URL = f"http://127.0.0.1:{port}"
        self.tell(f"Preparing the demo in {settings.DATA_DIR}")
        _prepare_and_load()
        if not options["no_serve"]:
            server.get_ready("127.0.0.1", port)
            self.stdout.write(f"The ptecalc demo is at {settings.SITE_URL}/  (Ctrl+C stops it)")
            self.stdout.flush()
            server.serve("127.0.0.1", port, workers=1)


def _prepare_and_load() -> None:
    """On the first run, other processes get ready to make the sample PDFs while this one makes the database."""
    installation.make_data_folder()
    if settings.PDFS_AT_ONCE > 1 and not installation.is_demo():
        pdf_workers.start(settings.PDFS_AT_ONCE, all_at_once=True)
    try:
        system_libraries.weasyprint()
        installation.prepare()
        demo.load()
    finally:
        pdf_workers.stop()
