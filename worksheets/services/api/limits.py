"""How much a caller of the API may send, and how often. With no token, it is what a guest may."""

from dataclasses import dataclass
from datetime import timedelta

from worksheets.errors import TooLarge
from worksheets.models import ApiToken
from worksheets.readers.files import LARGEST_FILE, MOST_ROWS
from worksheets.services import throttle
from worksheets.services.api import tokens
from worksheets.services.guests import allowance
from worksheets.services.transactions import writing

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
            throttle.spend(f"api-guest:{self.address}", allowance.CHANGES, allowance.WINDOW, "requests without a token")
            return
        with writing():
            throttle.spend(f"api:{self.token.user_id}", REQUESTS_PER_MINUTE, timedelta(minutes=1), "requests")
            tokens.note_use(self.token)

    def spend_a_file(self, size: int) -> None:
        if self.token is None:
            allowance.spend_a_costly_request(self.address)
            return
        weight = 1 + size // BYTES_TO_A_FILE
        throttle.spend(f"api-files:{self.token.user_id}", FILES, allowance.WINDOW, "facilities added up", weight)

    def require_few_enough(self, units: int) -> None:
        """With a token, only the readers' own limit applies."""
        if self.token is None and units > allowance.MOST_ROWS:
            most = f"Without a token the most is {allowance.MOST_ROWS}, and with one it is {MOST_ROWS:,}."
            raise TooLarge(f"This has {units:,} units. {most}", "units")
