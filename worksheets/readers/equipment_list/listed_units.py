"""What a list says of each unit, with its rows put together."""

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain, count

from worksheets.catalog.equipment import Unit
from worksheets.major_source.emission_units import LEFT_OUT_OF_THE_LIST
from worksheets.readers.equipment_list import repeats
from worksheets.readers.equipment_list.rows import LONGEST_ID, Row
from worksheets.text import listed

_SET_ASIDE = "Set aside"
_NAMES_IN_A_REASON = 5


@dataclass
class ListedUnit:
    units: list[Unit]  # There is one for each fuel, or a single one with no fuel.
    starts: dict[str, dict[str, str]] = field(default_factory=dict)  # First answers for process worksheets, by form.
    no_emissions: str = ""
    left_out: str | None = None  # The reason, which may be blank. None if the unit is counted.
    is_numbered: bool = False
    list_notes: dict[str, str] = field(default_factory=dict)

    @property
    def is_settled(self) -> bool:
        return self.left_out is None and not self.units[0].open_question


def units_by_id(rows: list[Row]) -> dict[str, ListedUnit]:
    """A row that is still in doubt makes a unit all the same, so that no verdict can overlook it."""
    spelling: dict[str, str] = {}
    by_id: dict[str, list[Row]] = {}
    for row in (row for row in rows if not row.left_out and not row.is_set_aside):
        is_repeat = row.unit_id.casefold() in spelling and "id" in row.doubts
        unit_id = repeats.id_with_row_number(row) if is_repeat else row.unit_id
        by_id.setdefault(spelling.setdefault(unit_id.casefold(), unit_id), []).append(row)
    listed_units = {unit_id: _combine_rows(same_id) for unit_id, same_id in by_id.items()}
    for row in (row for row in rows if row.reason is not None):
        unit_id = repeats.id_with_row_number(row) if row.unit_id.casefold() in spelling else row.unit_id[:LONGEST_ID]
        spelling[unit_id.casefold()] = unit_id
        reason = row.reason and f"{LEFT_OUT_OF_THE_LIST}: {row.reason}"[:300]
        listed_units[unit_id] = ListedUnit(row.units(), left_out=reason, is_numbered=row.is_numbered)
    if set_aside := [row for row in rows if row.is_set_aside and not row.left_out]:
        free_ids = (f"{_SET_ASIDE} {number}" for number in count(2))
        unit_id = next(each for each in chain([_SET_ASIDE], free_ids) if each.casefold() not in spelling)
        listed_units[unit_id] = _set_aside_together(set_aside)
    return listed_units


def _set_aside_together(rows: list[Row]) -> ListedUnit:
    """One entry stands for them all, so that the summary says what was set aside without listing each chair."""
    names = [name for name, _ in Counter(row.name[:30] for row in rows).most_common(_NAMES_IN_A_REASON)]
    reason = f"{len(rows):,} rows of the equipment list are not stationary sources, such as {listed(names)}."
    unit = Unit("Doors, furniture, vehicles and the like", rows[0].kind, "")
    return ListedUnit([unit], no_emissions=reason if all(row.no_emissions for row in rows) else "")


def _open_question(rows: list[Row]) -> str:
    doubts = dict.fromkeys(doubt for row in rows for doubt in row.doubts.values())
    return " ".join(doubts)[:2_000]


def _combine_rows(rows: list[Row]) -> ListedUnit:
    by_fuel: dict[str, Unit] = {}
    for unit in (unit for row in rows for unit in row.units()):
        by_fuel.setdefault(unit.fuel, unit)
    units = [unit for unit in by_fuel.values() if unit.fuel] or list(by_fuel.values())
    notes = {key: text for row in reversed(rows) for key, text in row.list_notes.items()}
    if question := _open_question(rows):
        in_doubt = [replace(unit, open_question=question) for unit in units]
        return ListedUnit(in_doubt, is_numbered=rows[0].is_numbered, list_notes=notes)
    starts = {form_id: answers for row in reversed(rows) for form_id, answers in row.starts.items()}
    return ListedUnit(units, starts, rows[0].no_emissions, is_numbered=rows[0].is_numbered, list_notes=notes)
