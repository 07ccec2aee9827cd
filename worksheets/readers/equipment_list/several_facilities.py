"""Picking one facility's rows out of a file that holds many."""

import re
from collections import Counter
from dataclasses import dataclass

from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import Cell

EVERY_ROW = "all"
Body = list[tuple[int, list[Cell]]]


@dataclass(frozen=True)
class ListedFacility:
    names: tuple[str, ...]  # its name and its IDs, as far as the file has them
    rows: int

    @property
    def key(self) -> str:
        return " / ".join(filter(None, self.names))

    def is_meant_by(self, typed: str) -> bool:
        return typed.casefold() in (name.casefold() for name in (self.key, *self.names))


def split_by_facility(
    body: Body, columns: list[Column], header: list[Cell]
) -> tuple[list[ListedFacility], list[tuple[str, ...]]]:
    """The facilities, and whose each row is. A row that names none is of the one above it."""
    named = [column for column in columns if column.role == "facility"]
    named.sort(key=lambda column: (not re.search("(?i)name", column.heading), column.heading))
    owners: list[tuple[str, ...]] = []
    for _, cells in body if named else ():
        names = tuple(text_of(cells[column.index]) if column.index < len(cells) else "" for column in named)
        # A title or a total in the first column names no facility.
        is_named = any(names) and cells != header and sum(bool(text_of(cell)) for cell in cells) > sum(map(bool, names))
        owners.append(names if is_named else owners[-1] if owners else ())
    found = [ListedFacility(names, rows) for names, rows in Counter(owners).items() if names]
    return sorted(found, key=lambda facility: facility.key.casefold()), owners
