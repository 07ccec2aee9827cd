"""The plain facts in a row's words and size, such as a year or the gallons used. `catalog/list_notes.py` names them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from worksheets.calc.numbers import grouped
from worksheets.calc.quantities import tidy
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, headings, vocabulary
from worksheets.readers.equipment_list.evidence import ratings
from worksheets.readers.equipment_list.evidence.cell_readings import FilledCell, RowEvidence
from worksheets.readers.spreadsheets.cells import NumberStyle

_LONGEST_TEXT = 300
_DAY_ZERO = date(1899, 12, 30)
_NUMBER = r"(?<![\w.,#/-])(?:\d{1,3}(?:,\d{3}){1,3}|\d{1,9})(?:\.\d{1,4})?"
_SMALL_NUMBER = rf"(?<![\w.,#/-])(?:\d{{1,4}}|{'|'.join(counts.WORDS)})"
_PER = r" ?(?:/ ?|per |an? |each |every )"
_LENGTH = r"(?:in(?:ch(?:es)?)?\b|\"|ft\b|feet\b|foot\b|')"
_TIMES_A_YEAR = {"y": 1, "a": 1, "m": 12, "w": 52}  # The key is the first letter of the period.
_AMOUNT = re.compile(
    rf"({_NUMBER}) ?(gal|lb|pound|ton)(?:lon)?s?\.?(?: of(?: [a-z]+){{1,2}}?)?"
    rf"(?:{_PER}(y(?:ea)?r|mo(?:nth)?|w(?:ee)?k)| (annually|yearly|monthly|weekly))\b"
)
_AIR_FLOW = re.compile(rf"({_NUMBER}) ?[as]?cfm\b")
_VOLUME = re.compile(rf"({_NUMBER})[ -]?gal(?:lon)?s?\b(?!\.?(?: of(?: [a-z]+){{1,2}}?)?(?:{_PER}| [a-z]+ly\b))")
_OPENING = re.compile(rf"(?<!x )({_NUMBER}) ?({_LENGTH})? ?(?:[x×]|by) ?([\d.]{{1,6}}) ?({_LENGTH})(?!\.? ?[x×] ?\d)")
_GUNS = re.compile(rf"(?<!booth )(?<!line )({_SMALL_NUMBER}) (?:[a-z-]+ ){{0,2}}guns?\b")
_TRIPS = re.compile(rf"({_SMALL_NUMBER}) (?:truck )?(?:trucks?|trips?|loads?|vehicles?|deliveries)(?:{_PER}day| daily)")
_ELECTRODE = re.compile(r"\b(?:er-?\d{2}s(?:-\d)?|e-?\d{2}[st](?:-\d{1,2}[a-z]?)?|er?-?3\d{2}l?|e-?[67]0[12]\d)\b")
_YEAR = r"(19[2-9]\d|20[0-4]\d)"
_YEAR_IN_WORDS = re.compile(
    rf"\b(?:installed|built|manufactured|mfd|mfg|constructed|new|purchased|model year)\.?:? (?:in )?{_YEAR}\b"
    rf"|(?:^|[(;] ?|, ){_YEAR}(?= ?(?:[);]|, |$| model\b))"
)


def read_noted_facts(
    evidence: RowEvidence, numbers: NumberStyle, count: int, *, has_only_a_burner: bool
) -> dict[str, str]:
    """A fact that the row gives in two different ways is left out, since neither is likely."""
    words = vocabulary.pattern("denied").sub(" ", " ; ".join(_texts(evidence, numbers)))
    found = {"year": _years(evidence, words)}
    if not has_only_a_burner:
        words += f" ; {evidence.words('fuel').lower()}"
        found |= _figures(words, count) | _named_facts(words)
    facts = {key: values.pop() for key, values in found.items() if len(values) == 1}
    if written := evidence.words("notes"):
        facts["text"] = written[:_LONGEST_TEXT]
    return facts


def _texts(evidence: RowEvidence, numbers: NumberStyle) -> Iterator[str]:
    for cell in evidence.cells("description", "kind", "notes", "capacity", "yearly use"):
        with suppress(Refusal):  # A figure that could be a decimal or thousands is not offered.
            text = tidy(numbers.read(cell.raw)).lower()
            yield f"{text} {_unit_of(evidence, cell)}".strip() if counts.bare_number(text) else text


def _unit_of(evidence: RowEvidence, cell: FilledCell) -> str:
    column = cell.column
    in_heading = re.search(r"\b(gal|lb|pound|ton)(lon)?s?\b", headings.words_of(column.heading))
    if column.role == "yearly use":
        return f"{in_heading[1]}/yr" if in_heading else ""
    if column.role == "capacity":
        return (column.unit or ratings.unit_beside(evidence, column) or column.heading.partition("(")[2]).lower()
    return ""


def _years(evidence: RowEvidence, words: str) -> set[str]:
    in_columns = {year for cell in evidence.cells("year") for year in _years_in_a_date(cell.text)}
    return in_columns or {stated or alone for stated, alone in _YEAR_IN_WORDS.findall(words)}


def _years_in_a_date(text: str) -> list[str]:
    """A spreadsheet may give a date as its number of days."""
    if re.fullmatch(r"[1-4]\d{4}(\.\d+)?", text):
        return [str((_DAY_ZERO + timedelta(days=int(text[:5]))).year)]
    return re.findall(rf"\b{_YEAR}\b", text)


def _figures(words: str, count: int) -> dict[str, set[str]]:
    return {
        "amount_per_year": {_amount_per_year(match, count) for match in _AMOUNT.finditer(words)},
        "air_flow": {f"{figure} cfm" for figure in _AIR_FLOW.findall(words)},
        "volume": {f"{figure} gal" for figure in _VOLUME.findall(words)},
        "opening": {
            f"{one} x {other} {_length_unit(unit)}"
            for one, first_unit, other, unit in _OPENING.findall(words)
            if _length_unit(first_unit or unit) == _length_unit(unit)
        },
        "guns": {str(counts.figure_in(figure)) for figure in _GUNS.findall(words)},
        "trips_per_day": {str(counts.figure_in(figure)) for figure in _TRIPS.findall(words)},
        "electrode": {name.upper() for name in _ELECTRODE.findall(words)},
    }


def _amount_per_year(match: re.Match[str], count: int) -> str:
    """The amount for all of the row's units together."""
    figure, unit, period = Decimal(match[1].replace(",", "")), match[2], match[3] or match[4]
    is_for_each = counts.EACH.match(match.string[match.end() :].lstrip(" ,("))
    amount = figure * _TIMES_A_YEAR[period[0]] * (count if is_for_each else 1)
    return f"{grouped(amount)} {unit.replace('pound', 'lb').replace('ton', 'tons')}"


def _length_unit(written: str) -> str:
    return "in" if written.startswith(("in", '"')) else "ft"


def _named_facts(words: str) -> dict[str, set[str]]:
    """Each match is taken out before the next is tried, so “air-assisted airless” is not also “airless”."""
    found: dict[str, set[str]] = {}
    for key, values in vocabulary.section("noted").items():
        rest = words
        for value, pattern in values:
            rest, times = vocabulary.whole_words(pattern).subn(" ", rest)
            if times:
                found.setdefault(key, set()).add(value)
    return {key: values for key, values in found.items() if values != {""}}
