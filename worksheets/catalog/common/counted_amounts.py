"""An amount that is written as a count of something: drums of a size, or days of so many hours."""

import re

from worksheets.calc.quantities import LONGEST
from worksheets.errors import Refusal

_NUMBERS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve")
_COUNT = rf"(?P<count>[1-9]\d{{0,5}}|{'|'.join(_NUMBERS)})"
_CONTAINERS = r"(?:bag|barrel|bin|bottle|bucket|can|cartridge|container|cylinder|drum|pail|spool|tote)s?"
_SIZE = r"(?P<size>\d[\d,.]*[ -]?[a-z]+)"
_FLAGS = re.IGNORECASE | re.ASCII
_SIZE_FIRST = re.compile(rf"{_COUNT} (?:[x×] )?{_SIZE} {_CONTAINERS}(?P<period>.*)", _FLAGS)  # six 55 gal drums a year
_SIZE_LAST = re.compile(rf"{_COUNT} {_CONTAINERS}(?P<period>[a-z /]*?),? (?:of |at )?{_SIZE} each", _FLAGS)
_DAYS = re.compile(rf"{_SIZE}(?:/| a | per )day,? (?:[x×] )?{_COUNT} days?(?P<period>.+)", _FLAGS)
_NO_SIZE = re.compile(rf"{_COUNT} {_CONTAINERS}\b", _FLAGS)


def ends_with_a_containers_size(text: str) -> bool:
    """In “2 drums a week, 60 lb each”, the last word is about the drums, and not about identical units."""
    return bool(_SIZE_LAST.fullmatch(text))


def split_count(text: str) -> tuple[str, int]:
    """The amount of one, with its period, and how many there are. Any other text is as it was, with a count of 1."""
    for way in (_SIZE_FIRST, _SIZE_LAST, _DAYS):
        if match := len(text) <= 2 * LONGEST and way.fullmatch(text):
            count = match["count"].lower()
            amount = match["size"].replace("-", " ") + match["period"]
            return amount, int(count) if count.isdigit() else _NUMBERS.index(count) + 1
    if _NO_SIZE.match(text):
        raise Refusal("Say how much one holds, as in “2 drums a week, 60 lb each” or “six 55 gal drums a year”.")
    return text, 1
