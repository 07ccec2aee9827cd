"""The counts in one cell: a number of units or burners, or several tags, as in “B-1/B-2” and “EG1-EG4”."""

import re
from collections.abc import Callable
from decimal import Decimal
from functools import cache, lru_cache

from worksheets import processor_time
from worksheets.calc.quantities import split_number, tidy
from worksheets.catalog.equipment import MOST_IDENTICAL
from worksheets.errors import Refusal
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
_CLAUSE_WITHIN = 80  # Only this many characters before a plural are searched for the start of its clause.
_POWER_OF_TEN = re.compile(r"(?<=\d) ?[x×*] ?10(?:(?: ?\^ ?|\*\*|e\+?)\(?(\d)\b\)?|([36])(?= ?btu))", re.IGNORECASE)

WORDS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
_SEVERAL = "|".join(WORDS[1:])
_SINGULAR = f"(?:{vocabulary.section('counted_things')})"
PLURAL = rf"(?:{_SINGULAR}|unit|set)s\b"
TOTAL = re.compile(r"\b(total|combined|aggregate)\b(?![ -](?:cycle|heat and))", re.IGNORECASE)
EACH = re.compile(r"\b(each|ea|per unit)\b", re.IGNORECASE)
EACH_BURNER = re.compile(r"(?:\b(?:per|each) |/ ?)burner\b|\bburners?,? \(?each\b", re.IGNORECASE)
_KIND_WORDS = r"(?:(?:identical|natural|gas|oil|diesel|fired|steam|hot|water|space|unit|emergency|standby)[ -])*"
MEASURES = (
    r"(?:tons?|b?hp|horse\w*|[km]we?|kva|mm?\w{0,2}b\w*|k?btu\w*|gal\w*|ft|foot|inch|lbs?|psi\w*|cfm|million|thousand|hundred"
    r"|pass|stroke|cycle|stage|zone|cyl\w*|series|burners?|phase|speed|stor(?:y|ey)|drum|section|and|thru|through|to)\b"
)
# Only what can hardly be anything but a count: not "10 ton RTUs", "Dryer 8 x 40" or "Cummins X15".
_STATED = [
    re.compile(pattern)
    for pattern in [
        r"^(\d{1,3}) ?[x×] (?=[a-z]|[\d,.]+ ?(?:mm|k|m)?b)",
        r"\b(?:qty|quantity)[.:]? ?(\d{1,3})\b",
        r"(?:\([x×] ?|[a-z] [x×] )(\d{1,2})\)?$",
        rf"{_SINGULAR}s?,? \(?[x×] ?([1-9]\d?)(?![\w.]| ?[x×]| {MEASURES})",
        rf"{_SINGULAR}s?,? \(?([1-9]\d?)[x×]\)?$",
        r"(?<![\w#.-])(\d{1,3}) (?:identical )?(?:each|ea|nos|pcs)\b",
        r"(?:^|[,;:(-] ?)(?:(?!(?:for|in|at|of|with)\b)[^\s,;:(]{1,60} ){0,40}?(?:total of )?"
        r"(?<![\w#.-])(\d{1,3}) (?:identical )?units\b",
        rf"^(\d{{1,3}}|{_SEVERAL}) {_KIND_WORDS}{PLURAL}",
        rf"^(\d{{1,3}}|{_SEVERAL})(?: \(\d+\))? (?!{MEASURES})(?=[a-z])(?:\w[\w/.-]* ){{0,7}}?[a-z-]*{PLURAL}",
        rf"{PLURAL} \(([1-9]\d{{0,2}})\)",
        rf"\(([1-9]\d{{0,2}})\) {_KIND_WORDS}{PLURAL}",
    ]
]
_HINTS = re.compile(
    rf"{PLURAL}|\b(each|ea)\b|\(([2-9]|[1-9]\d)\)|^[1-9]\d{{0,2}} ?- ?(?!{MEASURES})[a-z]+(?![\w-]*\d)"
    rf"|^([2-9]|[1-9]\d)[x×]? (?!{MEASURES})[a-z].*\b{_SINGULAR}|^([2-9]|[1-9]\d) {_SINGULAR}| [x×][2-9]\b"
    rf"|\b(twin|duplex|triplex|pair of|lead[/ -]lag) (\w+ )?{_SINGULAR}|\((twin|pair|duplex|lead[/ -]lag)\)"
    rf"|{_SINGULAR} no\.? ?\d+ ?(and|[&/,]) ?no\.? ?\d+(?![\d ]*(fuel|oil))|\(({_SEVERAL})\)|\b[2-9] off$"
    rf"|\b(north|east) ?(and|&|/) ?(south|west)\b"
    rf"|\d ?(&|and|thru|through|\+) ?(#|[a-z]+-?)?\d"
    rf"|\d ?[x×@] ?[\d,.]+ ?(mm|k|m)?b|^({_SEVERAL}) (?!pass|stroke|cycle|stage)"
    rf"|({_SINGULAR}) (#|no\.? ?)?\w{{1,3}},? (and|&|\+) \w* ?{_SINGULAR}"
    rf"|{_SINGULAR} (#|nos?\.? ?)?[1-9] ?[-/,] ?#?[2-9]\d?(?![\d.,]| ?{MEASURES})"
)
_ID_HINTS = re.compile(
    rf"{PLURAL}|\(([2-9]|[1-9]\d)\)| \(?[x×] ?[2-9]\b"
    rf"|\d ?(&|and|thru|through|\+) ?(#|[a-z]+-?)?\d|{_SINGULAR} ?[1-9]-[2-9]$"
)
_AFTER_A_COUNT = re.compile(r" ?(units?|ea\.?|each|pcs|nos\.?|(?<!si)x)$", re.IGNORECASE)
_WHAT_IT_IS_FOR = re.compile(rf"({_SINGULAR}) for (?![^,;(]*\d units)[^,;(]*")
_NOT_ITS_NUMBER = r"(?<![\w#.-])(?<!no\. )(?<!boiler )(?<!oven )(?<!dryer )(?<!heater )(?<!furnace )"
_OF_BURNERS = rf"(?:(?!with\b|w/|fuel\b|{_SINGULAR})[\w./,-]*\w ){{0,4}}"
_BURNERS = re.compile(
    rf"{_NOT_ITS_NUMBER}\(?(\d{{1,3}}|{_SEVERAL}|twin|dual)\)?"
    rf"(?:[ -]burners?\b|(?: ?[x×@] ?| (?!{MEASURES})){_OF_BURNERS}burners\b)"
    r"|(?<=[a-z] )(\d{1,3}) burners\b"
)


def with_plain_powers(text: str) -> str:
    """Write “150 x 10^6” as “150e6”, so that it is not taken for a count. A PDF's “150 x 106 Btu” is the same."""
    return _POWER_OF_TEN.sub(lambda power: f"e{power[1] or power[2]}", tidy(text))


def figure_in(cell: str) -> Decimal | None:
    """The number in a cell such as “3”, “three” or “3 ea”."""
    text = _AFTER_A_COUNT.sub("", tidy(cell)).lower()
    return Decimal(WORDS.index(text) + 1) if text in WORDS else bare_number(text)


def read_count(text: str) -> int:
    count, text = figure_in(text), _AFTER_A_COUNT.sub("", tidy(text))
    if count is None or count % 1 or not 0 < count <= MOST_IDENTICAL:
        raise Refusal(f"“{text}” is not a number of units. Enter a whole number from 1 to {MOST_IDENTICAL:,}.")
    return int(count)


@lru_cache(maxsize=1024)
def bare_number(text: str) -> Decimal | None:
    try:
        number, rest = split_number(text)
    except Refusal:
        return None
    return None if rest else number


def count_in(words: str) -> int | None:
    """The count in “three boilers”, “4 x heater” or “heaters (12)”. A year is not one, nor is “Boiler 2”."""
    text = without_what_it_serves(words)
    return next((read_count(match[1]) for pattern in _STATED if (match := pattern.search(text))), None)


def hints_at_several(words: str) -> bool:
    return bool(_HINTS.search(_BURNERS.sub("", _WHAT_IT_IS_FOR.sub(r"\1", without_what_it_serves(words)))))


def id_hints_at_several(unit_id: str) -> bool:
    return bool(_ID_HINTS.search(tidy(unit_id).lower()))


def without_what_it_serves(words: str) -> str:
    """A “boiler serving 120 units” is one boiler. The result is in lower case."""
    processor_time.check()
    return vocabulary.pattern("served").sub("", with_plain_powers(words).lower()).strip()


def without_stray_words(words: str, is_its_own: Callable[[str], bool]) -> str:
    """Blank a model's number, and each plural that is not of the row's own equipment, as in “steam for dye units”."""
    text = vocabulary.pattern("models").sub("model", without_what_it_serves(words))

    def unless_stray(plural: re.Match[str]) -> str:
        before = text[max(plural.start() - _CLAUSE_WITHIN, 0) : plural.start()]
        follows_a_number = re.search(r"\d (identical )?$", before) and plural[0] == "units"
        is_an_object = vocabulary.pattern("before_other_things").search(before)
        return plural[0] if follows_a_number or (is_its_own(plural[0]) and not is_an_object) else "things"

    return re.sub(rf"\b{PLURAL}", unless_stray, text)


def counts_burners(description: str) -> bool:
    """In “oven, 3 burners at 2 MMBtu/hr”, the figure may be each burner's."""
    return bool(re.search(rf"\b(\d+|{_SEVERAL})\b.*\bburners\b", description.lower()))


def burners_in(words: str) -> int | None:
    """The number of burners in “dryer, two burners”. “Boiler 2 with low NOx burners” gives none."""
    if "burner" not in (text := tidy(words).lower()) or not (match := _BURNERS.search(text)):
        return None
    number = match[1] or match[2]
    if number in ("twin", "dual"):
        return 2
    return WORDS.index(number) + 1 if number in WORDS else int(number)


def tags_in_id(text: str) -> int | None:
    """How many units an ID names, if it names several. “EU-1/B-1” is two names for one unit."""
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


def _count_range(match: re.Match[str] | None) -> int | None:
    size = int(match["last"]) - int(match["first"]) + 1 if match else 0
    return size if 1 < size <= _MOST_IN_A_RANGE else None


def _count_list(match: re.Match[str] | None) -> int | None:
    members = set(re.findall(r"(\d+[a-z]?)(?![\w-])", match[0])) if match else set()
    return len(members) if len(members) > 1 else None


def _count_letters(match: re.Match[str] | None) -> int | None:
    """Letters count as tags only if they run in order, as “A/B” does and “A/C” does not."""
    if not match:
        return None
    if match["to"]:
        return ord(match["to"]) - ord(match["from"]) + 1
    letters = "".join(re.findall(r"(?<![a-z])[a-h](?![a-z])", match.string[match.start("first") : match.end()]))
    return len(letters) if len(letters) > 1 and letters in "abcdefgh" else None
