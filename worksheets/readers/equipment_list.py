"""A whole equipment list: which sheet, which columns, and every row accounted for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from worksheets.catalog.equipment import Unit
from worksheets.errors import Refusal
from worksheets.readers.cells import Numbers, text_of
from worksheets.readers.columns import ROLES, SINGLE, Column, header_of, header_score, read_columns
from worksheets.readers.files import MOST_COLUMNS, MOST_ROWS, ROWS_KEPT, TOO_MANY_ROWS, Cell, Sheet
from worksheets.readers.rows import Row, RowReader
from worksheets.text import listed

# What the person has said, over our own reading:
#   sheet: its position.   header: its row number.   roles, units: by column.   rows: answers by row number.
Choices = Mapping[str, Any]
_TOTAL = re.compile(r"(?i)(\w+ ){0,2}(sub-? ?)?totals?:?|sum|totals? (of|for|all|heat|capacity|input|units|\().*")
_REMARK = re.compile(
    r"(?i)^[*#†]|:$|^(notes?|source|prepared|updated|exported|generated|printed|page|end of|building|area)\b"
)


@dataclass
class Reading:
    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: list[Row]
    problems: list[str]  # with the list as a whole; these stop an import, as a row's doubts do
    notes: list[str]

    @property
    def equipment(self) -> list[Row]:
        return [row for row in self.rows if not row.left_out]

    @property
    def doubtful(self) -> list[Row]:
        return [row for row in self.rows if row.doubts]

    def faults(self) -> list[str]:
        rows = (
            f"Row {r.number}{f' ({r.unit_id})' * bool(r.unit_id)}: {' '.join(r.doubts.values())}" for r in self.doubtful
        )
        return self.problems or list(rows)

    def by_unit(self) -> dict[str, list[Unit]]:
        """One ID on several rows, with different fuels, is one unit."""
        spelling: dict[str, str] = {}
        units: dict[str, list[Unit]] = {}
        for row in self.equipment:
            units.setdefault(spelling.setdefault(row.unit_id.casefold(), row.unit_id), []).extend(row.units())
        return units


def read_list(sheets: list[Sheet], choices: Choices) -> Reading:
    headers = [header_of(sheet) for sheet in sheets]
    best = max(range(len(sheets)), key=lambda index: headers[index][1])
    chosen = choices.get("sheet", best)
    sheet, (position, score) = sheets[chosen], headers[chosen]
    problems, notes = [], [sheet.note] if sheet.note else []
    rivals = [
        each.name for each, (at, found) in zip(sheets, headers, strict=True) if found >= 3 and len(each.rows) > at + 1
    ]
    if len(rivals) > 1 and "sheet" not in choices:
        problems.append(f"More than one sheet looks like an equipment list: {listed(rivals)}. Choose one.")
    elif others := [f"“{other.name}”" for other in sheets if other is not sheet]:
        notes.append(f"We read the sheet “{sheet.name}”, and not {listed(others)}.")
    position = next((at for at, (number, _) in enumerate(sheet.rows) if number == choices.get("header")), position)
    if any(map(text_of, sheet.rows[position][1][MOST_COLUMNS:])):
        raise Refusal(f"The list has more than {MOST_COLUMNS} columns. Remove those that are not needed.")
    columns, first = read_columns(sheet, position)
    for column in columns:
        column.role = choices.get("roles", {}).get(str(column.index), column.role)
        column.unit = choices.get("units", {}).get(str(column.index), column.unit)
    if score < 2 and "roles" not in choices:
        problems.append(
            "We found no header row. The list needs one, with headings such as Unit ID, Description, Fuel and Capacity."
        )
    else:
        problems += _column_problems(columns)
    if not any(column.role == "id" for column in columns):
        notes.append("There is no column of unit IDs, so each description serves as the ID.")
    if position:
        notes.append(f"The headings are in row {sheet.rows[position][0]}. What is above them is not read as equipment.")
    rows = _read_rows(sheet, columns, sheet.rows[position][1], sheet.rows[first:], choices.get("rows", {}))
    if len(sheet.rows) > ROWS_KEPT or sum(not row.left_out for row in rows) > MOST_ROWS:
        raise Refusal(TOO_MANY_ROWS)
    problems += [
        f"Row {row.number} starts another table, with other headings. Upload each table by itself."
        for row in rows
        if row.doubts and header_score(row.cells) >= 3
    ]
    if not problems and all(row.left_out for row in rows):
        problems.append("There is no equipment under the headings.")
    return Reading(sheet, sheet.rows[position][0], columns, rows, problems, notes)


def _column_problems(columns: list[Column]) -> list[str]:
    problems = []
    for role in SINGLE:
        if len(claims := [f"“{column.heading}”" for column in columns if column.role == role]) > 1:
            problems.append(f"{listed(claims)} could each be the column “{ROLES[role]}”. Keep one.")
    if not any(column.role in ("id", "description", "kind") for column in columns):
        problems.append("No column names the equipment. It needs a unit ID or a description.")
    return problems


def _read_rows(
    sheet: Sheet,
    columns: list[Column],
    header: list[Cell],
    body: list[tuple[int, list[Cell]]],
    answers: Mapping[str, Mapping[str, str]],
) -> list[Row]:
    numeric = [column.index for column in columns if column.role in ("capacity", "sulfur")]
    figures = (cells[index] for _, cells in body for index in numeric if index < len(cells))
    reader, rows = RowReader(sheet, columns, Numbers(figures, sheet.delimiter)), []
    for number, cells in body:
        row, own = Row(number, cells), answers.get(str(number), {})
        rows.append(row)
        row.left_out = "You left it out." if own.get("skip") else "" if own else _not_equipment(cells, header, columns)
        if not row.left_out:
            reader.read(row, own)
            if sheet.delimiter and "capacity" not in own and _has_shifted(cells, len(header), sheet.delimiter):
                row.doubts["capacity"] = (
                    "It has more cells than headings, perhaps from a comma in a figure. Enter its capacity."
                )
                row.doubts["count"] = "Enter the number of units too."
    _find_repeats(rows)
    return rows


def _not_equipment(cells: list[Cell], header: list[Cell], columns: list[Column]) -> str:
    if cells == header:
        return "It repeats the headings."
    unused = {column.index for column in columns if column.role in ("", "notes")}
    texts = [text for index, text in enumerate(map(text_of, cells)) if text and index not in unused]
    joined = " ".join(texts)
    if not texts:
        return "It has nothing in the columns that we read."
    if re.fullmatch(r"[-=_ |:+*`]*", joined):
        return "It is a ruled line."
    if any(map(_TOTAL.fullmatch, texts)):
        return "It is a total."
    if len(texts) == 1 and (_REMARK.search(joined) or joined.count(" ") > 6) and not re.search("(?i)btu|mbh", joined):
        return "It is a note or a heading."
    return ""


def _has_shifted(cells: list[Cell], width: int, delimiter: str) -> bool:
    if len(cells) <= width:
        return False
    split_figure = delimiter == "," and re.search(r"\d,\d{3}\b", ",".join(map(str, cells)))
    return bool(split_figure or any(map(text_of, cells[width:])))


def _find_repeats(rows: list[Row]) -> None:
    seen: dict[str, list[Row]] = {}
    for row in rows:
        if row.left_out or not row.unit_id:
            continue
        earlier = seen.setdefault(row.unit_id.casefold(), [])
        for other in earlier[:10]:
            if not (row.fuels and other.fuels) or set(row.fuels) & set(other.fuels):
                cause = "with the same fuel"
            elif (row.kind, row.count) != (other.kind, other.count):
                cause = "as another type or number of units"
            else:
                row.notes.append(f"The same unit as row {other.number}, on another fuel.")
                continue
            row.doubts["id"] = (
                f"{row.unit_id} is listed twice: also in row {other.number}, {cause}. Change its ID, or leave one out."
            )
            break
        earlier.append(row)
