"""What a heading says by itself: the role of its column, a unit, a fuel."""

import re
from functools import cache, lru_cache

from worksheets import processor_time
from worksheets.calc.quantities import tidy
from worksheets.calc.units import read_unit
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import phrases, vocabulary

_SCALES = {**dict.fromkeys(["thousand", "000", "1000", "1,000", "10^3"], "thousand"), "million": "million"}
_HEADER_UNIT = re.compile(
    r"(?:\b(?:million|thousand|1,?000|10\^\d) ?|\b(?:k|m|mm) ?|\b)(?:btu(?:h|'?s)?(?: ?(?:/|per|_| ) ?h(?:ou)?r?\b)?)"
    r"|\b(?:mm?bh|b?hp|horsepower|[km]w(?:e|th?)?|ppmw?|lbs?/hr|[as]?cfm|gp[hm]|tph|tons/hr)\b",
    re.IGNORECASE,
)


def words_of(heading: str) -> str:
    """The heading as lower-case words, so that `designCapacity`, `design_capacity` and `designcapacity` agree."""
    processor_time.check()
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z]Of)(?=[A-Z])", " ", heading).lower()
    spaced = re.sub(r"[a-z]{5,}", lambda word: vocabulary.spaced(word[0], "words_in_headings"), spaced)
    return " ".join(re.sub(r"[^a-z0-9%#]+", " ", spaced).split())


@lru_cache(maxsize=4096)
def role_of(heading: str) -> str:
    words = words_of(heading)
    role = next((role for role, pattern in _roles() if pattern.search(words)), "")
    return "" if role in ("capacity", "fuel") and vocabulary.pattern("ratio_headings").search(words) else role


@cache
def _roles() -> list[tuple[str, re.Pattern[str]]]:
    return [(role, re.compile(pattern)) for role, pattern in vocabulary.section("headings")]


def unit_in(heading: str) -> str:
    """A scale that we cannot place stays in the unit, so that each cell is asked about and none is misread."""
    text = re.sub(r"(?i)\b(million|thousand)s of ", r"\1 ", tidy(heading).replace("_", " "))
    text = re.sub(
        r"(?<=[a-z]{3})(?=MMB|Mmb|MBH|Btu|BTU|Hp|HP|Kw|KW)|(?<=[Bb][Tt][Uu])(?=Hr|Per)|(?<=Per)(?=H)", " ", text
    )
    if text.isalpha() and not _HEADER_UNIT.search(text):
        text = words_of(text)
    if not (match := _HEADER_UNIT.search(text)):
        return ""
    if re.match(r"(?i)[km]w", match[0]) and not re.search(r"\d", text):
        return _qualified_watts(match[0][:2], words_of(heading) + " " + match[0].lower())
    unit, rest = re.sub(r"(?i)(btu) (h)", r"\1/\2", match[0]), text.replace(match[0], "")
    scale = re.search(r"(?i)thousand|million|\d*,?000\S*|10\^\d|\be[36]\b", rest.rstrip(")] "))
    if scale and unit.lower().startswith("btu") and (scale_word := _SCALES.get(scale[0].lower())):
        return f"{scale_word} {unit}"
    return f"{unit} {scale[0]}" if scale else unit


@lru_cache(maxsize=512)
def unit_of_size_in(heading: str) -> str:
    """The heading's unit, unless its figures are a ratio, such as lb/MMBtu, or a total over some time."""
    words = words_of(heading)
    is_no_size = any(vocabulary.pattern(name).search(words) for name in ("ratio_headings", "period_words"))
    return "" if is_no_size else unit_in(heading)


def _qualified_watts(unit: str, words: str) -> str:
    """Add to kW or MW what they measure, if the heading says: input, heat or electricity."""
    if vocabulary.pattern("input_headings").search(words):
        return f"{unit} input"
    if re.search(r"\b([km]w ?th?|thermal|heat(ing)?)\b", words):
        return f"{unit} thermal"
    return f"{unit}e" if vocabulary.pattern("electric_headings").search(words) else unit


@lru_cache(maxsize=512)
def is_output(heading: str) -> bool:
    words = words_of(heading)
    return bool(vocabulary.pattern("output_headings").search(words) or re.search(r"\boutput (?!.*input)", words))


def is_unit(text: str) -> bool:
    try:
        return bool(read_unit(tidy(text)))
    except Refusal:
        return bool(_HEADER_UNIT.fullmatch(text))


@lru_cache(maxsize=512)
def fuels_of(heading: str) -> tuple[str, ...]:
    """The fuels that a column is for. “No. 6 oil input” and “Oil backup?” have one, and “Gas pressure” none."""
    rest = vocabulary.whole_words(vocabulary.section("beside_a_fuel_in_headings"))
    words = words_of(heading)
    if rest.sub("", phrases.unread_in_fuel(words)).strip():
        return tuple(phrases.fuels_in_prose(words)) if re.search(r"\binput\b", words) else ()
    return tuple(fuel for fuel in phrases.fuels_in(words) if fuel != phrases.NO_FUEL)
