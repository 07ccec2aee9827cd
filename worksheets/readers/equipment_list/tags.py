"""The tags that name units, where one cell has several: “B-1/B-2”, “EG1-EG4”, “Boiler A/B”."""

import re
from functools import cache

from worksheets.calc.quantities import tidy
from worksheets.readers.equipment_list import vocabulary

_AND = r"(?: ?[/,&+;] ?(?:and )?| and )"
_THROUGH = r"(?: ?(?:-|~|\.\.+) ?| (?:to|thru|through) )"
_TAG = r"(?<![\w.-])(?P<stem>(?:\d+-)?[a-z]+(?:-[a-z]+)*)[- ]?(?P<first>\d+)[a-z]?"
_SAME_STEM = r"(?P=stem)[- ]?"
_RANGE = re.compile(rf"{_TAG}{_THROUGH}{_SAME_STEM}(?P<last>\d+)\b")
_LIST = re.compile(rf"{_TAG}(?:(?:{_AND}| ){_SAME_STEM}\d+[a-z]?\b)+")
_LETTERS = rf"(?P<first>[a-h])(?:{_AND}\d*[a-h]\b)+|(?P<from>a){_THROUGH}(?P<to>[b-h])\b"
# In an ID, a number after the first can hardly be anything but another unit's.
_SHORT_RANGE = re.compile(r"(?:[a-z]-?(?=\d+ )|[a-z] #?|#|^[a-z]+(?=1-))(?P<first>\d+)" + _THROUGH + r"(?P<last>\d+)$")
_SHORT_LIST = re.compile(rf"(?<![\d.])\d{{1,3}}[a-z]?(?:{_AND}#?\d{{1,3}}[a-z]?)+$")
_ID_LETTERS = re.compile(rf"(?:\d[- ]?|[a-z][- ])(?:{_LETTERS})$")
_MOST_IN_A_RANGE = 200


def tags_in_id(text: str) -> int | None:
    """How many it names, if several. “EU-1/B-1” is one unit's two names."""
    text = tidy(text).lower()
    in_short = _count_range(_SHORT_RANGE.search(text)) or _count_list(_SHORT_LIST.search(text))
    return _count_full_tags(text) or in_short or _count_letters(_ID_LETTERS.search(text))


def tags_in_description(text: str) -> int | None:
    text = vocabulary.pattern("not_tags").sub(" ", tidy(text).lower())
    return _count_full_tags(text) or _count_letters(_letters_after_a_noun().search(text))


@cache
def _letters_after_a_noun() -> re.Pattern[str]:
    return re.compile(rf"(?:(?:{vocabulary.section('counted_things')})s? #?\d*|\b[a-z]+-?\d+)(?:{_LETTERS})")


def _count_full_tags(text: str) -> int | None:
    return _count_range(_RANGE.search(text)) or _count_list(_LIST.search(text))


def _count_range(found: re.Match[str] | None) -> int | None:
    size = int(found["last"]) - int(found["first"]) + 1 if found else 0
    return size if 1 < size <= _MOST_IN_A_RANGE else None


def _count_list(found: re.Match[str] | None) -> int | None:
    members = set(re.findall(r"(\d+[a-z]?)(?![\w-])", found[0])) if found else set()
    return len(members) if len(members) > 1 else None


def _count_letters(found: re.Match[str] | None) -> int | None:
    """They run in order, which “A/C” does not."""
    if not found:
        return None
    if found["to"]:
        return ord(found["to"]) - ord(found["from"]) + 1
    letters = "".join(re.findall(r"(?<![a-z])[a-h](?![a-z])", found.string[found.start("first") : found.end()]))
    return len(letters) if len(letters) > 1 and letters in "abcdefgh" else None
