"""How much a caller of the API may send, and how often. With no token, it is what a guest may."""

from dataclasses import dataclass
from datetime import timedelta

from worksheets.errors import TooLarge
from worksheets.models import ApiToken
from worksheets.readers.spreadsheets.files import LARGEST_FILE, MOST_ROWS
from worksheets.services.accounts import api_tokens, guest_allowance
from worksheets.services.core import rate_limits
from worksheets.services.core.transactions import writing

MEGABYTE = 1024 * 1024
REQUESTS_PER_MINUTE = 600  # of one person, with all of their tokens
FILES, BYTES_TO_A_FILE = 300, 20_000  # in a guest's window; a large file counts as several


@dataclass(frozen=True)
class Caller:
    address: str
    token: ApiToken | None = None

    @property
    def largest_file(self) -> int:
        return LARGEST_FILE if self.token else 2 * MEGABYTE

    def spend_a_request(self) -> None:
        if self.token is None:
            rate_limits.spend(
                f"api-guest:{self.address}", guest_allowance.CHANGES, guest_allowance.WINDOW, "requests without a token"
            )
            return
        with writing():
            rate_limits.spend(f"api:{self.token.user_id}", REQUESTS_PER_MINUTE, timedelta(minutes=1), "requests")
            api_tokens.note_use(self.token)

    def spend_a_file(self, size: int) -> None:
        """A caller with no token is charged for processor time instead."""
        if self.token is None:
            return
        weight = 1 + size // BYTES_TO_A_FILE
        rate_limits.spend(
            f"api-files:{self.token.user_id}", FILES, guest_allowance.WINDOW, "facilities added up", weight
        )

    def require_few_enough(self, units: int) -> None:
        """With a token, only the readers' own limit applies."""
        if self.token is None and units > guest_allowance.MOST_ROWS:
            most = f"Without a token the most is {guest_allowance.MOST_ROWS}, and with one it is {MOST_ROWS:,}."
            raise TooLarge(f"This has {units:,} units. {most}", "units")
