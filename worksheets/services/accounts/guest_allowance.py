"""How much a guest may store, and how fast they may ask."""

from contextlib import AbstractContextManager
from datetime import timedelta
from typing import Any

from django.db.models import Count, QuerySet, Sum, TextField
from django.db.models.functions import Cast, Length

from worksheets import processor_time
from worksheets.errors import Refusal
from worksheets.models import Equipment, EquipmentList, Facility, GuestEvent, PermitLimit, Product, User, Worksheet
from worksheets.services.core import rate_limits

MOST_ROWS = 200  # of one list
LARGEST_LIST = 2_000_000  # characters of its cells
SECONDS_TO_READ, SECONDS_WITH_AN_ACCOUNT = 1.5, 120  # This is processor time, for one file.
MOST_THINGS, MOST_CHARACTERS = 2_500, 5_000_000
CHANGES, WINDOW = 900, timedelta(minutes=10)  # a wizard saves at each pause in typing
_WITH_AN_ACCOUNT = "Create an account to go on. Your work will be kept."


def spend_a_change(guest: User) -> None:
    rate_limits.spend(f"guest:{guest.pk}", CHANGES, WINDOW, "changes without an account")


def require_room(guest: User) -> None:
    """Call this before a change. The guest can then go over by no more than one request holds."""
    member = "company__memberships__user"
    stored: list[tuple[QuerySet[Any], str]] = [
        (Facility.objects.filter(**{member: guest}), "name"),
        (Product.objects.filter(**{member: guest}), "facts"),
        (Equipment.objects.filter(**{f"facility__{member}": guest}), "listed"),
        (PermitLimit.objects.filter(**{f"facility__{member}": guest}), "condition"),
        (EquipmentList.objects.filter(**{f"facility__{member}": guest}), "sheets"),
        (EquipmentList.objects.filter(**{f"facility__{member}": guest}), "choices"),
        (Worksheet.objects.filter(created_by=guest), "answers"),
        (GuestEvent.objects.filter(worksheet__created_by=guest), "detail"),
    ]
    things = characters = 0
    for rows, largest_column in stored:
        totals = rows.aggregate(things=Count("pk"), characters=Sum(Length(Cast(largest_column, TextField()))))
        things, characters = things + totals["things"], characters + (totals["characters"] or 0)
    if things >= MOST_THINGS or characters >= MOST_CHARACTERS:
        raise Refusal(f"This is as much as the site stores without an account. {_WITH_AN_ACCOUNT}")


def limit_on_reading(*, is_guest: bool) -> AbstractContextManager[None]:
    """Read a person's file or pasted text inside this."""
    advice = "Remove the rows, columns or units that are not needed, or split it"
    if not is_guest:
        message = f"This takes more than {SECONDS_WITH_AN_ACCOUNT} seconds to read. {advice}."
        return processor_time.at_most(SECONDS_WITH_AN_ACCOUNT, message)
    message = (
        f"Without an account the most is {MOST_ROWS} rows or units, and {SECONDS_TO_READ} seconds of reading. "
        f"This takes longer. {advice}, or create an account."
    )
    return processor_time.at_most(SECONDS_TO_READ, message)


def require_a_short_list(user: User, rows: int, characters: int = 0) -> None:
    if user.is_guest and rows > MOST_ROWS:
        message = f"This list has {rows:,} rows, and without an account the most is {MOST_ROWS}."
        raise Refusal(f"{message} {_WITH_AN_ACCOUNT}", "file")
    if user.is_guest and characters > LARGEST_LIST:
        raise Refusal(f"This file holds more than the site stores without an account. {_WITH_AN_ACCOUNT}", "file")
