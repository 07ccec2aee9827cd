"""Picking one facility's rows out of a file that holds many."""

import re
from collections import Counter
from dataclasses import dataclass

from worksheets import processor_time
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import Cell

EVERY_ROW = "all"
Body = list[tuple[int, list[Cell]]]


@dataclass(frozen=True)
class ListedFacility:
    names: tuple[str, ...]  # Its name and its IDs, as far as the file has them.
    rows: int

    @property
    def key(self) -> str:
        return " / ".join(filter(None, self.names))

    def is_meant_by(self, typed: str) -> bool:
        return typed.casefold() in (name.casefold() for name in (self.key, *self.names))


def split_by_facility(
    body: Body, columns: list[Column], header: list[Cell]
) -> tuple[list[ListedFacility], list[tuple[str, ...]]]:
    """Return the file's facilities, and the names of each row's facility. A row that names none follows the last."""
    naming = [column for column in columns if column.role == "facility"]
    if not naming:
        return [], []
    naming.sort(key=lambda column: (not re.search("(?i)name", column.heading), column.heading))
    owners = []
    owner: tuple[str, ...] = ()
    for _, cells in body:
        processor_time.check()
        names = tuple(column.text_in(cells) for column in naming)
        if cells != header and _names_a_facility(names, cells):
            owner = names
        owners.append(owner)
    facilities = [ListedFacility(names, rows) for names, rows in Counter(owners).items() if names]
    return sorted(facilities, key=lambda facility: facility.key.casefold()), owners


def _names_a_facility(names: tuple[str, ...], cells: list[Cell]) -> bool:
    """A title or a total that stands alone in the facility's column names no facility."""
    filled_cells = sum(bool(text_of(cell)) for cell in cells)
    return any(names) and filled_cells > sum(map(bool, names))
