from argparse import ArgumentParser
from typing import Any

from worksheets.errors import Refusal
from worksheets.major_source.thresholds.counties import territory_in_words
from worksheets.management.base import SiteCommand
from worksheets.management.commands.create_admin import administrator_in, welcome
from worksheets.models import Agency
from worksheets.services.agencies import joining
from worksheets.text import listed, one_line

_FLAGS = {"id": "ID", "territory": "--state or --county"}


class Command(SiteCommand):
    help = "Add an agency, with all of our own worksheets and its first administrator."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("id", metavar="ID", help="its id in addresses and commands, such as ohio-epa")
        parser.add_argument("--name", required=True, help="its full name, as forms will print it")
        parser.add_argument("--short-name", metavar="NAME", help="its name on pages (default: the full name)")
        parser.add_argument(
            "--state",
            action="append",
            default=[],
            metavar="XX",
            help="a state that it covers, such as OH; can be repeated",
        )
        parser.add_argument(
            "--county",
            action="append",
            default=[],
            metavar="FIPS",
            help="a county that it covers, such as 39049; can be repeated",
        )
        parser.add_argument(
            "--time-zone", required=True, metavar="ZONE", help="the time zone of its records, such as America/New_York"
        )
        parser.add_argument(
            "--prefix", metavar="XX", help="the letters that begin its record numbers (default: its state's)"
        )
        parser.add_argument("--admin", required=True, metavar="EMAIL", help="its first administrator's email address")
        parser.add_argument(
            "--admin-name", required=True, metavar="NAME", help="that person's full name, as approvals will show it"
        )

    def run(self, **options: Any) -> None:
        admin = administrator_in(options["admin"], options["admin_name"], ("--admin", "--admin-name"))
        territory = [one_line(part).upper() for part in (*options["state"], *options["county"])]
        agency = Agency(
            id=one_line(options["id"]),
            name=one_line(options["name"]),
            short_name=one_line(options["short_name"] or options["name"]),
            prefix=one_line(options["prefix"] or "").upper(),
            time_zone=one_line(options["time_zone"]),
            territory=list(dict.fromkeys(territory)),
        )
        try:
            user = joining.add_agency(agency, *admin)
        except Refusal as refusal:
            flag = refusal.field and _FLAGS.get(refusal.field, f"--{refusal.field.replace('_', '-')}")
            raise Refusal(str(refusal), flag) from None
        covered = listed(territory_in_words(agency.territory))
        self.tell(f"{agency} is added, for {covered}. Its record numbers begin with {agency.prefix}.")
        welcome(self, user, agency)
