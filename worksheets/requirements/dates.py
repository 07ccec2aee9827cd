"""Reading a year, a month or a day as the span of days that it could be."""

import calendar
import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from worksheets.calc.spans import Span
from worksheets.catalog.questions import Question
from worksheets.errors import Refusal

FIRST_YEAR, LAST_YEAR = 1850, 2100
_ISO = re.compile(r"(?P<year>[0-9]{4})(?:\.0|-(?P<month>[0-9]{1,2})(?:-(?P<day>[0-9]{1,2}))?)?")
_AMERICAN = re.compile(r"(?P<month>[0-9]{1,2})/(?:(?P<day>[0-9]{1,2})/)?(?P<year>[0-9]{4})")


@dataclass(frozen=True, kw_only=True)
class When(Question):
    def read(self, typed: str) -> str:
        """The answer as it is stored: "1998", "1998-06" or "1998-06-09"."""
        match = _ISO.fullmatch(typed.strip()) or _AMERICAN.fullmatch(typed.strip())
        if not match:
            raise Refusal(f"“{typed[:40]}” is not a year or a date. Write it as 1998, or as 1998-06-09.")
        if not FIRST_YEAR <= int(match["year"]) <= LAST_YEAR:
            raise Refusal(f"The year must be from {FIRST_YEAR} to {LAST_YEAR}.")
        stored = "-".join(match[part].zfill(2) for part in ("year", "month", "day") if match[part])
        try:
            days_of(stored)
        except ValueError:
            raise Refusal(f"“{typed}” is not on the calendar. Check its month and day.") from None
        return stored


@lru_cache(maxsize=1024)
def days_of(stored: str) -> Span[date]:
    year, *rest = map(int, stored.split("-"))
    if not rest:
        return Span(date(year, 1, 1), date(year, 12, 31))
    if len(rest) == 1:
        return Span(date(year, rest[0], 1), date(year, rest[0], calendar.monthrange(year, rest[0])[1]))
    return Span(date(year, *rest), date(year, *rest))


def day_in_words(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def when_in_words(stored: str) -> str:
    """Such as "in 1998", "in June 1998" or "on June 9, 1998"."""
    first = days_of(stored).least
    return (f"in {first.year}", f"in {first:%B %Y}", f"on {day_in_words(first)}")[stored.count("-")]


def are_in_order(made: str, installed: str) -> bool:
    return not (made and installed) or days_of(made).least <= days_of(installed).most


def require_in_order(made: str, installed: str) -> None:
    if not are_in_order(made, installed):
        message = f"It cannot have been installed {when_in_words(installed)} if it was made {when_in_words(made)}."
        raise Refusal(f"{message} Correct one of the two.", "installed")
