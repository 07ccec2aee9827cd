import getpass
import os
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.documents.seals import keys
from worksheets.management.base import SiteCommand, agency_named, read_file
from worksheets.models import Agency
from worksheets.services.core.secrets import keyring
from worksheets.services.operations import installation, key_expiry


class Command(SiteCommand):
    help = "Show the keys that seal records, install one from a PKCS#12 file, or rotate to a new one."

    def add_arguments(self, parser: ArgumentParser) -> None:
        action = parser.add_mutually_exclusive_group()
        action.add_argument(
            "--install",
            type=Path,
            metavar="FILE.p12",
            help="use the key in this file, whose password is asked for unless PTECALC_P12_PASSWORD is set",
        )
        action.add_argument("--rotate", action="store_true", help="make a new self-signed key")
        parser.add_argument("--agency", metavar="ID", help="change the key of this agency's records only")

    def run(self, **options: Any) -> None:
        agency = agency_named(options["agency"]).pk if options["agency"] else None
        if options["install"]:
            content = read_file(options["install"], 1_000_000)
            installation.install_seal_key(keys.from_pkcs12(content, _password()), agency)
        elif options["rotate"]:
            installation.install_seal_key(keys.generate(), agency)
        for owner in [None, *Agency.objects.values_list("pk", flat=True)]:
            if keyring().path(owner).exists() or owner is None:
                key = keyring().key(owner)
                name, end = key.certificate.subject.rfc4514_string(), key.certificate.not_valid_after_utc
                self.stdout.write(f"{owner or 'site'}: {name}, valid to {end:%Y-%m-%d}, SHA-256 {key.fingerprint}")
        for concern in key_expiry.concerns():
            self.tell(concern.message)


def _password() -> str:
    if "PTECALC_P12_PASSWORD" in os.environ or not sys.stdin.isatty():
        return os.environ.get("PTECALC_P12_PASSWORD", "")
    return getpass.getpass("Password of the PKCS#12 file: ")
