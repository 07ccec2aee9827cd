"""What a column holds, where its heading alone does not say."""

import re
from collections.abc import Callable
from itertools import pairwise

from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, headings, phrases, vocabulary

_MOST_LIKELY_COUNT = 500
_TAG = re.compile(r"[A-Z]{0,8}[- ]?[\d.-]+[A-Za-z]?|EU\S+")
_BARE_NUMBER_SIGN = re.compile(r"no|num|number|#|n")


def role_of(heading: str, values: list[str]) -> str:
    """`values` are the first of the column's cells that hold something."""
    role, words = headings.role_of(heading), headings.words_of(heading)
    if not values:
        return role
    if words in ("unit", "units") and all(map(headings.is_unit, values)):
        return "unit"
    if words == "units" and all(map(str.isdecimal, values)):
        return "count"
    if role == "description" and re.fullmatch(r"emissions? units?|source|equipment", words):
        return "id" if all(map(_TAG.fullmatch, values)) else role
    if role == "kind" and all(map(_names_only_a_fuel, values)):
        return "fuel"
    return role


def _names_only_a_fuel(text: str) -> bool:
    return bool(phrases.fuels_in(text)) and not phrases.kind_in(text)


def holds_types(heading: str, values: list[str]) -> bool:
    """True if most values are kinds of equipment, unless the heading says that they are other units."""
    if vocabulary.pattern("headings_of_other_equipment").search(headings.words_of(heading)):
        return False
    values = [value for value in values if value != heading and not phrases.NOTHING.fullmatch(value)]
    may_be_addresses = all(noun.holds_fuel for value in values for noun in phrases.nouns_in(value))  # "Mill Road"
    return _most_are(values, phrases.is_a_type) and not may_be_addresses


def corrected_role(role: str, heading: str, values: list[str]) -> str:
    """A column that would be dropped or misread may hold a count, a fuel or a use. `values` are from all rows."""
    words = headings.words_of(heading)
    values = [value for value in values if value != heading and not phrases.NOTHING.fullmatch(value)]
    if not values:
        return role
    if (not role or re.match(r"(number|no|#) of ", words)) and role != "count" and _may_count(words, values):
        return "possible count"
    if not role:
        return _role_of_unrecognized_column(heading, values)
    if role in ("fuel", "dual fuel"):
        return _role_of_fuel_column(role, heading, values)
    if role == "capacity":
        return _role_of_capacity_column(heading)
    return role


def _role_of_unrecognized_column(heading: str, values: list[str]) -> str:
    if _marks_a_fuel(heading, values):
        return "fuel" if any(map(_is_fuel, values)) else "fuel mark"
    if any(map(_is_other_use, values)):
        return "emergency"
    if any(
        vocabulary.pattern(name).search(headings.words_of(heading)) for name in ("material_headings", "name_headings")
    ):
        return ""
    return _role_if_of_fuels(heading, [value for value in values if not _is_mark(value)])


def _role_of_fuel_column(role: str, heading: str, values: list[str]) -> str:
    if any(map(_is_fuel, values)):
        return "fuel"
    if role == "fuel" and _marks_a_fuel(heading, values):
        return "fuel mark"
    is_second_fuel = vocabulary.pattern("second_fuel_headings").search(headings.words_of(heading))
    return "dual fuel" if is_second_fuel and _most_are(values, _is_yes_or_no) else role


def _role_of_capacity_column(heading: str) -> str:
    """A volume of fuel is no capacity, but an hourly volume shows that the unit burns that fuel."""
    words = headings.words_of(heading)
    if headings.fuels_of(heading) and re.search(r"\b(gal\w*|gph|[sm]?cfh?)\b", words):
        return "fuel mark" if re.search(r"\b(hr?|hour|gph|[sm]?cfh)\b", words) else ""
    return "capacity"


def _marks_a_fuel(heading: str, values: list[str]) -> bool:
    return bool(headings.fuels_of(heading)) and _most_are(values, _is_mark)


def are_unlikely_in_unit(unit: str, values: list[str]) -> bool:
    """Whether most figures are far too small or too large for a heading's unit, as 2.6 is for Btu/hr."""
    figures = [figure for figure in map(counts.bare_number, values) if figure]
    try:
        size = read_quantity(f"1 {unit}", [Dimension.HEAT_RATE]).value
    except Refusal:
        return False
    least, most = vocabulary.section("sizes")["column"]
    return 2 * sum(not least <= figure * size <= most for figure in figures) > len(figures)


def is_shared_by_unlike(rows: list[tuple[str, str]]) -> bool:
    """Each row is a value and a name. One repeat may be a slip, and is asked about; many are a pattern."""
    first_names: dict[str, str] = {}
    repeats = sum(phrases.names_differ(first_names.setdefault(value, name), name) for value, name in rows)
    return repeats >= max(2, len(rows) / 5)


def _role_if_of_fuels(heading: str, values: list[str]) -> str:
    """Fuels under a heading that says nothing of fuel are read as notes, so a new one is asked about."""
    words = headings.words_of(heading)
    is_second = bool(vocabulary.pattern("second_fuel_headings").search(re.sub(r"\d", "", words)))
    if values and ((is_second and headings.fuels_of(heading)) or vocabulary.pattern("burns_headings").search(words)):
        return "fuel"
    if is_second or "fuel" in words or phrases.fuels_in(words):
        if _most_are(values, _is_fuel):
            return "fuel"
        return "notes" if any(map(phrases.fuels_in_prose, values)) else ""
    return "notes" if _most_are(values, lambda value: _is_fuel(value) and bool(phrases.fuels_in_prose(value))) else ""


def _may_count(words: str, values: list[str]) -> bool:
    is_of_other_things = vocabulary.pattern("counts_of_other_things").search(words)
    if is_of_other_things or not vocabulary.pattern("count_headings").search(words):
        return False
    figures = [figure for figure in map(counts.figure_in, values) if figure is not None]
    small = [int(figure) for figure in figures if figure % 1 == 0 and figure <= _MOST_LIKELY_COUNT]
    if _BARE_NUMBER_SIGN.fullmatch(words) and _is_numbering(small):
        return False
    return 2 * len(small) > len(values)


def _is_numbering(figures: list[int]) -> bool:
    """True if the figures only number the rows, as 1, 2, 3 do."""
    steps = [later - earlier for earlier, later in pairwise(figures)]
    return all(step > 0 for step in steps) and (len(steps) > 2 or set(steps) == {1} or figures == [1])


def _most_are(values: list[str], fits: Callable[[str], bool]) -> bool:
    return 2 * sum(map(fits, values)) > len(values)


def _is_fuel(text: str) -> bool:
    return phrases.fuels_in(text) not in ([], [phrases.NO_FUEL]) and not phrases.unread_in_fuel(text)


def _is_other_use(text: str) -> bool:
    return bool(vocabulary.pattern("surely_other_uses").search(text))


def _is_yes_or_no(text: str) -> bool:
    return phrases.is_yes(text) or phrases.is_no(text)


def _is_mark(text: str) -> bool:
    return _is_yes_or_no(text) or counts.bare_number(text) is not None or text.lower() in ("primary", "backup")
