from argparse import ArgumentParser
from typing import Any

from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand
from worksheets.models import User
from worksheets.services.accounts import signing_authority


class Command(SiteCommand):
    help = "Remove the authenticator of someone who has lost it and their recovery codes. They lose signing authority."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address with which they sign in")

    def run(self, **options: Any) -> None:
        user = User.objects.filter(email=options["email"].lower()).first()
        if user is None or signing_authority.authenticator(user) is None:
            raise Refusal(f"No account with an authenticator has the address {options['email']}.")
        signing_authority.reset_authenticator(user)
        self.stdout.write(f"{user} can sign in with their password alone, and must ask for signing authority again.")
