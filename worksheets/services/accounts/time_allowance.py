"""The processor time that visitors at one network address may use. Anyone can become a new guest, so it is by address.

The site stores one moment for each address: when its allowance will be whole again. Using time pushes that moment back.

Requests also draw on a much smaller allowance, which refills at the same rate. Without it, one visitor could keep every
core busy for minutes. Jobs do not draw on it, because they give way to everyone's pages.
"""

import ipaddress
import math
import threading
from contextlib import suppress
from datetime import timedelta

from django.core.cache import cache
from django.db import DatabaseError
from django.utils import timezone

from worksheets.errors import Unavailable
from worksheets.services.core import rate_limits
from worksheets.services.core.transactions import is_stalled, writing

SECONDS, REFILLED_IN = 300, timedelta(minutes=15)
BURST_SECONDS = 20  # the smaller allowance
_WORTH_STORING = 1.0  # seconds; less is added up in this process, so that few requests cause a write
_MOST_ADDRESSES = 10_000
_unstored: dict[str, float] = {}
_lock = threading.Lock()


def charge(address: str, seconds: float, *, at_once: bool = False) -> None:
    """A job's process will soon end, so it must store its time `at_once`."""
    key = _key(address)
    is_worth_storing = _add_unstored(key, seconds) >= _WORTH_STORING or at_once
    if not is_worth_storing or is_stalled():
        return
    with suppress(Unavailable, DatabaseError), writing():  # if this fails, the time is stored with the next charge
        owed = _unstored.get(key, 0)
        _draw_on(key, owed)
        if not at_once:
            _draw_on(_burst_key(address), owed, most_owed=2 * BURST_SECONDS)  # the larger allowance has the rest
        _add_unstored(key, -owed)


def require_time_left(address: str, *, overdraft: float = 0) -> None:
    """Work that is already under way may go on for `overdraft` seconds past the allowance."""
    key = _key(address)
    until_whole = _seconds_until_whole(key) + _seconds_to_refill(_unstored.get(key, 0))
    wait = until_whole - REFILLED_IN.total_seconds()
    if wait > _seconds_to_refill(overdraft):
        raise rate_limits.too_many(
            f"Without an account, the site does up to {SECONDS / 60:g} minutes of work for one network address "
            f"in {math.ceil(REFILLED_IN / timedelta(minutes=1))} minutes, and yours has used that. "
            "With an account, this limit does not apply.",
            timedelta(seconds=wait),
        )


def require_burst_left(address: str) -> float:
    """Refuse an address whose requests have just used the smaller allowance. Returns the share of it that is used."""
    until_whole, to_refill = _seconds_until_whole(_burst_key(address)), _seconds_to_refill(BURST_SECONDS)
    if until_whole > to_refill:
        raise rate_limits.too_many(
            f"Without an account, the site does up to {BURST_SECONDS} seconds of work at a stretch for one network "
            "address, and yours has just used that. With an account, this limit does not apply.",
            timedelta(seconds=until_whole - to_refill),
        )
    return until_whole / to_refill


def _draw_on(key: str, seconds: float, most_owed: float = math.inf) -> None:
    """Push back the moment when this allowance will be whole again."""
    wait = min(_seconds_until_whole(key) + _seconds_to_refill(seconds), _seconds_to_refill(most_owed))
    cache.set(key, timezone.now().timestamp() + wait, wait + 1)


def _add_unstored(key: str, seconds: float) -> float:
    with _lock:
        _unstored[key] = total = _unstored.pop(key, 0) + seconds
        if len(_unstored) > _MOST_ADDRESSES:
            del _unstored[next(iter(_unstored))]  # the one that has been quiet for longest
    return total


def _seconds_until_whole(key: str) -> float:
    return max(float(cache.get(key, 0)) - timezone.now().timestamp(), 0)


def _seconds_to_refill(seconds_used: float) -> float:
    return seconds_used / SECONDS * REFILLED_IN.total_seconds()


def _key(address: str) -> str:
    return f"visitor-time:{network_of(address)}"


def _burst_key(address: str) -> str:
    return f"visitor-burst:{network_of(address)}"


def network_of(address: str) -> str:
    """One IPv6 customer has a whole /64, so that counts as one address."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
