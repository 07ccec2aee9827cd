from argparse import ArgumentParser
from typing import Any

from ptecalc import environment
from worksheets.errors import Refusal
from worksheets.management import server
from worksheets.management.base import SiteCommand
from worksheets.services.accounts import providers
from worksheets.services.operations import installation


class Command(SiteCommand):
    help = "Run the production server. Put it behind a proxy that handles TLS."
    prepares = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--port", type=server.port, default=8000, metavar="N", help="the port to listen on (default: %(default)s)"
        )
        parser.add_argument(
            "--host", default="127.0.0.1", metavar="ADDRESS", help="the address to listen on (default: %(default)s)"
        )

    def run(self, **options: Any) -> None:
        if installation.is_demo():
            raise Refusal("This is a demo's data, whose passwords are public. Set PTECALC_DATA_DIR to another folder.")
        if missing := environment.missing_to_serve():
            raise Refusal("\n".join(missing))
        workers = environment.number("PTECALC_WORKERS", 2, least=1)
        installation.prepare()
        providers.require_known_agencies()
        server.get_ready(options["host"], options["port"])
        self.tell(f"ptecalc is listening on {options['host']}:{options['port']}.")
        server.serve(options["host"], options["port"], workers)
