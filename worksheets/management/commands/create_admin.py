from argparse import ArgumentParser
from typing import Any

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import validate_email
from django.urls import reverse

from ptecalc import environment
from worksheets.errors import Refusal
from worksheets.management.base import SiteCommand, agency_named
from worksheets.models import Agency, User
from worksheets.services.accounts import people
from worksheets.text import one_line


class Command(SiteCommand):
    help = "Make someone an agency's administrator, and print a link with which they set their password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email", metavar="EMAIL", help="the address with which they will sign in")
        parser.add_argument("--agency", required=True, metavar="ID", help="the agency's id, such as michigan")
        parser.add_argument("--name", required=True, help="their full name, as approvals will show it")

    def run(self, **options: Any) -> None:
        email, name = administrator_in(options["email"], options["name"], ("email", "--name"))
        agency = agency_named(options["agency"])
        if agency.is_other:
            raise Refusal("That stands for every agency that the site does not know. Use add_agency.", "--agency")
        welcome(self, people.create_administrator(agency, email, name), agency)


def administrator_in(email: str, name: str, flags: tuple[str, str]) -> tuple[str, str]:
    try:
        validate_email(email)
    except ValidationError:
        raise Refusal(f"“{email}” is not an email address.", flags[0]) from None
    if not 0 < len(one_line(name)) <= 100:
        raise Refusal("Give a name of up to 100 characters.", flags[1])
    return email, one_line(name)


def welcome(command: SiteCommand, user: User, agency: Agency) -> None:
    if user.has_usable_password():
        return command.tell(f"{user.email} is now an administrator of {agency}, with the password they already have.")
    command.tell(f"{user.email} is an administrator of {agency}. Give them this link; it works once, for three days:")
    key = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    command.stdout.write(settings.SITE_URL + reverse("account_reset_password_from_key", kwargs=key))
    if not environment.text("PTECALC_SITE_URL"):
        command.tell(f"PTECALC_SITE_URL is not set. Put the site's address in place of {settings.SITE_URL}.")
