"""Rows that share an ID, and rows that have none."""

from collections.abc import Iterable, Mapping
from itertools import count
from operator import attrgetter

from worksheets.catalog.kinds import kind_of
from worksheets.readers.evidence.clues import Ask
from worksheets.readers.rows import LONGEST_ID, Row

_FIGURES = attrgetter("kind", "fuels", "heat_input", "power", "kilowatts", "count", "doubts")


def by_id(rows: Iterable[Row]) -> list[list[Row]]:
    found: dict[str, list[Row]] = {}
    for row in rows:
        if row.unit_id and not row.left_out:
            found.setdefault(row.unit_id.casefold(), []).append(row)
    return list(found.values())


def settle(rows: list[Row], answers: Mapping[str, Mapping[str, str]], *, is_inventory: bool) -> None:
    """One ID on two fuels is one unit. An inventory also repeats a unit for each of its processes and pollutants."""
    for same in by_id(rows):
        kept: list[Row] = []
        for row in sorted(same, key=lambda row: not row.fuels) if is_inventory else same:
            answer = answers.get(str(row.number), {}).get("repeat")
            twin = next((other for other in kept[:10] if _clash(row, other)), None)
            if twin is None:
                row.notes += [f"The same unit as row {kept[0].number}, on another fuel."] if kept else []
                kept.append(row)
            elif answer == "same" or (is_inventory and not answer and _adds_no_fuel(row, twin)):
                twin.starts = {**row.starts, **twin.starts}
                row.left_out, row.doubts, row.asks = f"It is the unit of row {twin.number} again.", {}, {}
            elif answer == "another":
                row.unit_id = own_id(row)
            else:
                message = (
                    f"{row.unit_id} is listed twice: also in row {twin.number}, {_clash(row, twin)}. "
                    "Change its ID, or leave one out."
                )
                options = (
                    ("another", "It is another unit, so count both"),
                    ("same", "It is the same unit, so count the earlier row"),
                )
                row.ask("id", message, Ask("repeat", "The ID is also on an earlier row.", options, "another"))


def own_id(row: Row) -> str:
    ending = f" (row {row.number})"
    return row.unit_id[: LONGEST_ID - len(ending)] + ending


def _clash(row: Row, other: Row) -> str:
    is_open = "fuel" in (*row.doubts, *other.doubts)
    if set(row.fuels) & set(other.fuels) or not (is_open or (row.fuels and other.fuels)):
        return "with the same fuel"
    return "as another type or number of units" if (row.kind, row.count) != (other.kind, other.count) else ""


def _adds_no_fuel(row: Row, other: Row) -> bool:
    if not kind_of(row.kind).burner and not row.doubts:
        return True
    return _FIGURES(row) == _FIGURES(other)


def number(rows: Iterable[Row], taken: Iterable[str]) -> None:
    used = {unit_id.casefold() for unit_id in taken}
    free = (f"U-{n}" for n in count(1) if f"u-{n}" not in used)
    for row in rows:
        row.unit_id, row.is_numbered = next(free), True
        row.name = row.name or row.unit_id
