"""Every fuel, size, count and percentage that a cell mentions, whatever its column is for."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension
from worksheets.catalog.equipment import OTHER_FUEL
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, phrases, vocabulary
from worksheets.readers.equipment_list.capacities import BTU_HR_PER_KW
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import LONGEST_CELL

HEAT, HORSEPOWER, KILOWATTS = "Btu/hr", "hp", "kW"
_BTU_IN_A_POUND_OF_STEAM = 1_000  # This is near enough to tell whether two figures can be one boiler's.
_USUAL_POWER_FACTOR = Decimal("0.8")
_NUMBER = r"(?:\d{1,3}(?:,\d{3}){1,4}|\d{1,12}|(?=\.\d))(?:\.\d{1,9})?(?:e\d)?"
_SIZE = re.compile(
    rf"(?<![\w.#])(?<!\d,)(?:(?P<least>{_NUMBER}) ?(?:-|to) ?)?(?P<figure>{_NUMBER})[ -]?"
    r"(?:(?P<heat>(?:(?:million|thousand|mm|k|m) ?)?btu(?:h|'?s)?|mm?bh)(?: ?(?:/|per) ?h(?:ou)?r?\b)?(?! ?/| per )"
    r"|(?P<hp>b?hp|horsepower)(?![ -]?hr)|(?P<watts>e?kw|mw|kva|kilowatt|megawatt)(?:e|s|th?)?(?![ -]?hr?s?\b)"
    r"|(?P<steam>pph|(?:lbs?|pounds) ?(?:/|per) ?h(?:ou)?r? (?:of )?steam|lbs? (?:of )?steam ?/ ?hr?))\b"
)
_AT_MOST = re.compile(r"(?:<=?|≤|less than|under|below|up to) ?$")
_AT_LEAST = re.compile(r"(?:>=?|≥|greater than|more than|over|above) ?$")
_PERCENT = re.compile(rf"(?<![\w.#])({_NUMBER}) ?(?:wt\.? ?)?(%|percent\b|ppmw?\b)")
_SEVERAL = rf"(?<![\w.#/-])(?<!no\. )(?<!\d,)(\d{{1,2}}|{'|'.join(counts.WORDS[1:])})"
_COUNTS = [
    re.compile(pattern)
    for pattern in [
        rf"{_SEVERAL} (?:of (?:these|them|this|those|the same)|identical|alike|in all|on site|in (?:service|place))\b",
        rf"(?:^|[,;:(]|\b(?:are|have|has|all|these|covers?|includes?|of|and|plus|also|now)) ?\(?{_SEVERAL}\)? "
        rf"(?!{counts.MEASURES})(?:[a-z-]+ ){{0,3}}{counts.PLURAL}",
        r"(?:^|[,;(] ?)[x×] ?(\d{1,2})(?= ?(?:[,;)]|$))|(?:^|[,;(] ?)(\d{1,2}) ?[x×](?= ?(?:[,;)]|$))",
        r"\b(?:count|number of units|units)[:=] ?(\d{1,3})\b",
    ]
]
_BESIDES_THIS_ONE = re.compile(
    rf"\b(?:and|plus|also|are|have) {_SEVERAL} (?:spares|others|more)(?= ?(?:[,;.)]|like|$))"
)
_PAIR = re.compile(r"^(?:a )?pair(?: of\b|$)")
_ONE_OF_SEVERAL = re.compile(r"\b(?:one|\d|first|second|third|last) of (?:the )?(?!th)\w+")
_ALONE = re.compile(r", (\d{1,2})(?=, |$)")
_NEARBY = 30  # So many characters on each side of a figure can say what it is of.


@dataclass(frozen=True, slots=True)
class SizeMention:
    """One figure, or a class of sizes such as “10-100 MMBtu/hr”."""

    measure: str
    least: Decimal
    most: Decimal | None  # None if it is only said to be over `least`.
    nearby: str  # The words around it, in its own clause.

    @property
    def is_a_class(self) -> bool:
        return self.least != self.most

    @property
    def figure(self) -> Decimal:
        return self.most or self.least


@lru_cache(maxsize=4096)
def may_be_in(cell: str) -> bool:
    """False only if the cell surely mentions nothing, as a bare number or a plain name does not."""
    if not re.search(r"[A-Za-z%×]", cell[:LONGEST_CELL]):
        return False
    text = text_of(cell)
    stems = ("fuel_stems", "burns_something", "count_stems")
    return bool(sizes_in(text) or percentages_in(text)) or any(vocabulary.pattern(name).search(text) for name in stems)


@lru_cache(maxsize=4096)
def fuels_in(text: str) -> tuple[str, ...]:
    """“Can burn tires” names a fuel, although we do not know it. Most cells name none, so a quick look comes first."""
    named = phrases.fuels_in_prose(text) if vocabulary.pattern("fuel_stems").search(text) else []
    return (OTHER_FUEL,) if not named and vocabulary.pattern("burns_something").search(text) else tuple(named)


@lru_cache(maxsize=4096)
def sizes_in(text: str) -> tuple[SizeMention, ...]:
    text = counts.with_plain_powers(text).lower()
    found = []
    for match in _SIZE.finditer(text):
        measure, scale = _measure_and_scale(match)
        figure, before = _number(match["figure"]) * scale, text[max(match.start() - _NEARBY, 0) : match.start()]
        least = Decimal(0) if _AT_MOST.search(before) else _number(match["least"] or match["figure"]) * scale
        most = None if _AT_LEAST.search(before) else figure
        if figure:
            found.append(SizeMention(measure, min(least, figure), most, _words_near(match)))
    return tuple(found)


def _measure_and_scale(match: re.Match[str]) -> tuple[str, Decimal]:
    if match["hp"]:
        return HORSEPOWER, Decimal(1)
    if match["watts"] == "kva":
        return KILOWATTS, _USUAL_POWER_FACTOR
    if match["watts"]:
        kilowatts = Decimal(1_000 if match["watts"].startswith("m") else 1)
        is_of_fuel = re.match(r"[ (]*(thermal |heat |fuel )?input", match.string[match.end() :][:_NEARBY])
        return (HEAT, kilowatts * BTU_HR_PER_KW) if is_of_fuel else (KILOWATTS, kilowatts)
    if match["steam"]:
        return HEAT, Decimal(_BTU_IN_A_POUND_OF_STEAM)
    try:
        return HEAT, read_quantity(f"1 {match['heat']}", [Dimension.HEAT_RATE]).value
    except Refusal:  # "MBtu" is a thousand Btu to some people and a million to others.
        return HEAT, Decimal(1_000 if _number(match["figure"]) >= 100 else 1_000_000)


def _number(written: str) -> Decimal:
    return counts.bare_number(written) or Decimal(0)


def _words_near(match: re.Match[str]) -> str:
    before = match.string[max(match.start() - _NEARBY, 0) : match.start()]
    after = match.string[match.end() : match.end() + _NEARBY]
    return f"{re.split(r'[;,]| / ', before)[-1]}{match[0]}{re.split(r'[;,]| / ', after)[0]}"


def counts_in(text: str) -> list[int]:
    """The numbers of units in words from which other equipment has been blanked. “One of two boilers” gives none."""
    text = _ONE_OF_SEVERAL.sub(" ", text)
    written = [next(filter(None, match.groups())) for pattern in _COUNTS for match in pattern.finditer(text)]
    found = [int(counts.figure_in(number) or 0) for number in written]
    found += [int(counts.figure_in(number) or 0) + 1 for number in _BESIDES_THIS_ONE.findall(text)]
    try:
        found.append(2 if _PAIR.match(text) else counts.count_in(text) or 0)
    except Refusal:
        return []
    return [number for number in found if number]


def numbers_alone_in(text: str) -> list[int]:
    """A small number between commas, in a line that was typed with no headings, may be the count."""
    return [int(number) for number in _ALONE.findall(text) if int(number)]


@lru_cache(maxsize=4096)
def percentages_in(text: str) -> tuple[tuple[Decimal, str], ...]:
    """Each percentage, with the words near it. A figure in ppm is given in percent."""
    return tuple(
        (_number(match[1]).scaleb(-4 if match[2].startswith("ppm") else 0), _words_near(match))
        for match in _PERCENT.finditer(text.lower())
    )
