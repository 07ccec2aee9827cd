"""Counting a visitor's costly requests, as 0.2.0 did. The site now charges for processor time."""

from worksheets.services.accounts.guest_allowance import WINDOW
from worksheets.services.core import rate_limits

COSTLY, SHEETS_TO_A_REQUEST = 30, 10


def spend_a_costly_request(address: str, weight: int = 1) -> None:
    rate_limits.spend(f"guest-work:{address}", COSTLY, WINDOW, "files read or made without an account", weight)
