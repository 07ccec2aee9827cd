"""The one kind of error that is meant for a person to read."""

from dataclasses import dataclass

FACILITY_CHANGED = "The facility has changed since this page was shown, so nothing was entered. Check the new figures."


class Refusal(Exception):
    """Something cannot be done, and the message says why and what to do instead.

    Pages show the message (beside `field`, if one is named) and commands print it without a traceback.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a file, and where, for a program to read."""

    message: str
    field: str | None = None  # a path with dots, from its unit if it has one; lists count from 1
    unit: str | None = None
    row: int | None = None


class Faults(Refusal):
    """The message says it all to a person. `faults` has the same, one by one."""

    def __init__(self, message: str, faults: list[Fault], field: str | None = None) -> None:
        super().__init__(message, field)
        self.faults = faults


class TooLarge(Refusal):
    """More than this person may send at once."""


class Unavailable(Refusal):
    """The site itself cannot do this just now: a full disk, an unreadable key. The person's input was fine."""


class Altered(Unavailable):
    """The database holds something that the site did not put there."""

    def __init__(self, what: str) -> None:
        super().__init__(
            f"{what} has been altered in the site's database, so it was not used. "
            "Tell the site's operator, who should run `ptecalc check_records`."
        )
