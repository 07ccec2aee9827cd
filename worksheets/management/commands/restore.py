from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from worksheets.management.base import SiteCommand
from worksheets.models import ApiToken, CopyOfRecord, Invitation, User
from worksheets.services.accounts import restored_access
from worksheets.services.operations import backups

_CHECK_BY_HAND = """\
The site knows nothing of what happened after {made_at:%Y-%m-%d %H:%M} UTC. Before you open it, check these by hand:
  - People who were removed from a company or an agency, or lost a role, have it back. Ask each administrator.
  - Signing authority that was revoked is granted again. Ask each agency to check its Signers tab.
  - Passwords, email addresses and authenticators that were changed are the old ones again. Tell everyone.
  - A seal key that was replaced is in use again. Replace it with `ptecalc seal_key`.
  - Visitors' work that was deleted, or moved to an account, is back with its browser's cookie until it expires.
  - Later records and decisions are missing, and their numbers will be given out again. Tell each agency."""


class Command(SiteCommand):
    help = "Fill an empty data folder and database from a backup."
    prepares = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE", help="a file that `ptecalc backup` wrote")

    def run(self, **options: Any) -> None:
        backups.restore(options["file"])
        self.stdout.write(f"Restored the site, with {CopyOfRecord.objects.count()} copies of record.")
        self._print_what_ended()
        self.stdout.write(_CHECK_BY_HAND.format(made_at=backups.time_of_backup(options["file"])))

    def _print_what_ended(self) -> None:
        restore = restored_access.last_restore()
        assert restore
        tokens = ApiToken.objects.filter(pk__in=restore.detail["tokens"]).select_related("user")
        invitations = Invitation.objects.filter(pk__in=restore.detail["invitations"])
        owners_of_codes = User.objects.filter(pk__in=restore.detail["recovery_codes_of"])
        self.stdout.write("Every session and password-reset link has ended.")
        self._print_list(
            "These API tokens have ended. Their owners can make new ones:",
            [f"{token.user.email}: {token.name}" for token in tokens],
        )
        self._print_list(
            "These invitations have ended. An administrator can send them again:",
            [str(invitation) for invitation in invitations],
        )
        self._print_list(
            "These people's recovery codes have ended. Their authenticators still work, and they can make new codes:",
            [owner.email for owner in owners_of_codes],
        )

    def _print_list(self, heading: str, lines: list[str]) -> None:
        if lines:
            self.stdout.write("\n  - ".join([heading, *sorted(lines)]))
