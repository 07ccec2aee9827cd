"""Rows that share an ID, and rows that have none."""

import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from itertools import count
from operator import attrgetter

from worksheets import processor_time
from worksheets.catalog.kinds import kind_of
from worksheets.readers.equipment_list import phrases
from worksheets.readers.equipment_list.evidence.cell_readings import RowQuestion
from worksheets.readers.equipment_list.evidence.sizes import MOST_BETWEEN_FUELS
from worksheets.readers.equipment_list.rows import LONGEST_ID, AnswersByRow, Row

_FIGURES = attrgetter("kind", "heat_input", "power", "kilowatts", "count", "doubts")
_DETAILS = ("sulfur_percent", "burn", "firing", "fuel_name")
ANOTHER, SAME, OTHER_FUEL = "another", "same", "fuel"
_COUNT_BOTH = (ANOTHER, "It is another unit, so count both")
_ONE_ON_TWO_FUELS = (_COUNT_BOTH, (OTHER_FUEL, "It is the same unit, on another fuel"))
_REPEATED_ID = RowQuestion(
    "repeat",
    "The ID is also on an earlier row.",
    (_COUNT_BOTH, (SAME, "It is the same unit, so count the earlier row")),
    ANOTHER,
)
_UNLIKE_ROWS = RowQuestion(
    "repeat", "The ID is also on an earlier row, with another name or size.", _ONE_ON_TWO_FUELS, ANOTHER
)
_LIKE_ROWS = RowQuestion("repeat", "An earlier row has the same name and size, and another fuel.", _ONE_ON_TWO_FUELS)
_ANOTHER_YEAR = RowQuestion(
    "repeat", "An earlier row has the same name, and another year.", (_COUNT_BOTH, (SAME, "It is the same unit"))
)


def group_by_id(rows: Iterable[Row]) -> list[list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if row.unit_id and not row.left_out and not row.is_set_aside:
            groups.setdefault(row.unit_id.casefold(), []).append(row)
    return list(groups.values())


def resolve_repeated_ids(rows: list[Row], answers: AnswersByRow, *, is_inventory: bool) -> None:
    """One ID on two fuels is one unit. An inventory also repeats a unit for each of its processes and pollutants."""
    for same_id in group_by_id(rows):
        if is_inventory:
            same_id.sort(key=lambda row: not row.fuels)
        kept = same_id[:1]
        for row in same_id[1:]:
            answer = answers.get(str(row.number), {}).get("repeat")
            _resolve_repeat(row, kept, answer, is_inventory=is_inventory or _is_of_another_year(row, same_id))


def _is_of_another_year(row: Row, same_unit: list[Row]) -> bool:
    return bool(row.period) and row.period != same_unit[0].period


def resolve_repeated_years(rows: list[Row], answers: AnswersByRow) -> None:
    """With no IDs, the rows for “Boiler 1” in each year are one unit. Two rows of one year are two units."""
    times_seen: Counter[tuple[str, str]] = Counter()
    units: dict[tuple[str, int], list[Row]] = {}
    for row in (row for row in rows if _year_of(row) and not row.left_out and not row.is_set_aside):
        name = row.whole_name.casefold()
        times_seen[name, _year_of(row)] += 1
        kept = units.setdefault((name, times_seen[name, _year_of(row)]), [row])
        answer = answers.get(str(row.number), {}).get("repeat")
        is_one_units_name = any(word.isdecimal() and len(word) < 3 for word in phrases.distinguishing_words(name))
        if row is kept[0] or answer == ANOTHER:
            continue
        if answer or (row.period and is_one_units_name):
            row.unit_id = kept[0].unit_id
            _resolve_repeat(row, kept, answer, is_inventory=True)
        elif row.period or is_one_units_name:
            message = f"It has the name of row {kept[0].number}, in another year. Give the two one ID, or one each."
            row.ask("id", message, _ANOTHER_YEAR)


def _year_of(row: Row) -> str:
    return row.period or row.list_notes.get("year", "")


def _resolve_repeat(row: Row, kept: list[Row], answer: str | None, *, is_inventory: bool) -> None:
    """Add the row to `kept` as another fuel of the unit, give it its own ID, leave it out, or ask about it."""
    processor_time.check()
    first = kept[0]
    twin = next((other for other in kept[:10] if _why_not_another_fuel(row, other)), None)
    if twin is None and (answer == OTHER_FUEL or not _is_unlike(row, first)):
        row.notes.append(f"The same unit as row {first.number}, on another fuel.")
        kept.append(row)
    elif answer == ANOTHER:
        row.unit_id = id_with_row_number(row)
    elif twin is None:
        row.ask("id", _listed_twice(row, first, "with another name or size"), _UNLIKE_ROWS)
    elif answer == SAME or (is_inventory and not answer and _adds_nothing(row, twin)):
        _merge_into(twin, row)
    else:
        row.ask("id", _listed_twice(row, twin, _why_not_another_fuel(row, twin)), _REPEATED_ID)


def _merge_into(twin: Row, row: Row) -> None:
    """Leave out a repeat. The unit keeps the fuels, processes and notes of both rows, and the higher sulfur."""
    twin.fuels = list(dict.fromkeys([*twin.fuels, *row.fuels]))
    twin.fuel_name = twin.fuel_name or row.fuel_name
    twin.sulfur_percent = max(filter(None, (twin.sulfur_percent, row.sulfur_percent)), default=twin.sulfur_percent)
    twin.starts = {**row.starts, **twin.starts}
    twin.list_notes = {**row.list_notes, **twin.list_notes}
    if not row.proposal:
        twin.proposal = twin.no_emissions = ""
    row.leave_out(f"It is the unit of row {twin.number} again.")


def resolve_repeated_names(rows: list[Row], answers: AnswersByRow) -> None:
    """With no IDs, two rows for “Boiler 4” that differ only in their fuel may be one unit."""
    firsts: dict[tuple[object, ...], Row] = {}
    for row in (row for row in rows if row.fuels and not row.left_out and re.search(r"\d", row.whole_name)):
        first = firsts.setdefault((row.whole_name.casefold(), row.kind, row.count, _size(row)), row)
        if (
            first.unit_id == row.unit_id
            or set(first.fuels) & set(row.fuels)
            or not any(map(str.isdecimal, phrases.distinguishing_words(row.whole_name)))
        ):
            continue
        if (answer := answers.get(str(row.number), {}).get("repeat")) == OTHER_FUEL:
            row.unit_id = first.unit_id
            row.notes.append(f"The same unit as row {first.number}, on another fuel.")
        elif not answer:
            message = f"It has the name and size of row {first.number}. Give the two one ID, or one each."
            row.ask("id", message, _LIKE_ROWS)


def _listed_twice(row: Row, other: Row, how: str) -> str:
    if row.is_numbered:
        return f"“{row.name}” is listed twice: also in row {other.number}, {how}. Rename it, or leave one out."
    return f"{row.unit_id} is listed twice: also in row {other.number}, {how}. Change its ID, or leave one out."


def id_with_row_number(row: Row) -> str:
    ending = f" (row {row.number})"
    return row.unit_id[: LONGEST_ID - len(ending)] + ending


def _why_not_another_fuel(row: Row, other: Row) -> str:
    """Return a blank if the two rows can be one unit on two fuels."""
    # Until a row's type is settled its fuel is not read, and may be another.
    is_open = "fuel" in (*row.doubts, *other.doubts) or ("kind" in row.doubts and "kind" in other.doubts)
    if set(row.fuels) & set(other.fuels) or not (is_open or (row.fuels and other.fuels)):
        return "with the same fuel"
    return "as another type or number of units" if (row.kind, row.count) != (other.kind, other.count) else ""


def _size(row: Row) -> Decimal | None:
    return row.heat_input or row.power or row.kilowatts


def _is_unlike(row: Row, other: Row) -> bool:
    """True if the names or sizes differ. One unit's rating may differ a little from fuel to fuel."""
    if phrases.names_differ(row.whole_name, other.whole_name):
        return True
    one, two = _size(row), _size(other)
    most = (
        MOST_BETWEEN_FUELS
        if phrases.distinguishing_words(row.whole_name) == phrases.distinguishing_words(other.whole_name)
        else Decimal("1.05")
    )
    return bool(one and two and max(one, two) > most * min(one, two))


def _adds_nothing(row: Row, other: Row) -> bool:
    if not kind_of(row.kind).burner and not row.doubts:
        # A process of the unit has a name of its own, but "Booth A" is no process of "Booth B".
        is_its_process = row.kind != other.kind or not phrases.names_differ(row.whole_name, other.whole_name)
        return is_its_process and row.count <= other.count and _starts_nothing_else(row, other)
    has_new_details = any(getattr(row, detail) not in (None, "", getattr(other, detail)) for detail in _DETAILS)
    is_the_same = _FIGURES(row) == _FIGURES(other) and not phrases.names_differ(row.whole_name, other.whole_name)
    return is_the_same and not has_new_details and _starts_nothing_else(row, other)


def _starts_nothing_else(row: Row, other: Row) -> bool:
    """False if the row gives a worksheet an answer that the other row does not, such as another air flow."""
    return all(answers.items() <= other.starts.get(form, answers).items() for form, answers in row.starts.items())


def number_rows(rows: Iterable[Row], taken: Iterable[str]) -> None:
    used = {unit_id.casefold() for unit_id in taken}
    free = (f"U-{n}" for n in count(1) if f"u-{n}" not in used)
    for row in rows:
        row.unit_id = next(free)
        row.is_numbered = True
        row.name = row.name or row.unit_id
        row.whole_name = row.whole_name or row.unit_id
