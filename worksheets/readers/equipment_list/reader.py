"""A whole equipment list: which sheet, which columns, and every row accounted for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from worksheets.catalog.equipment import Unit
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import phrases, repeats, several_facilities, vocabulary
from worksheets.readers.equipment_list.columns import (
    NAMING,
    ROLES,
    SINGLE,
    Column,
    find_header,
    header_score,
    is_data,
    named_by_headings,
    read_columns,
)
from worksheets.readers.equipment_list.evidence.cell_readings import RowQuestion
from worksheets.readers.equipment_list.headings import role_of
from worksheets.readers.equipment_list.rows import Row, RowReader
from worksheets.readers.spreadsheets.cells import NumberStyle, text_of
from worksheets.readers.spreadsheets.files import MOST_COLUMNS, MOST_ROWS, ROWS_KEPT, TOO_MANY_ROWS, Cell, Sheet
from worksheets.text import listed

# What the person has said, over our own reading:
#   sheet: its position.   header: its row number.   roles, units: by column.   facility: its name or ID, or "all".
#   rows: answers by row number.
Choices = Mapping[str, Any]
_MOST_REPEATS = 5  # rows for each unit, in an inventory that has one for each pollutant
_TOTAL = re.compile(r"(?i)(\w+ ){0,2}(sub-? ?)?totals?:?|sum|totals? (of|for|all|heat|capacity|input|units|\().*")
_REMARK = re.compile(
    r"(?i)^[*#†]|:$|^(notes?|source|prepared|updated|exported|generated|printed|page|end of|building|area)\b"
)


@dataclass
class ListReading:
    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: list[Row]
    problems: list[str]  # with the list as a whole; these stop an import, as a row's doubts do
    notes: list[str]
    facilities: "list[several_facilities.Facility]" = field(default_factory=list)  # if the file has several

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

    def questions(self) -> list[tuple[RowQuestion, list[Row]]]:
        """Each once, with all the rows that share it; those with the most rows first."""
        asked: dict[RowQuestion, list[Row]] = {}
        for row in self.doubtful:
            for ask in row.asks.values():
                asked.setdefault(ask, []).append(row)
        return sorted(asked.items(), key=lambda question: -len(question[1]))

    def by_unit(self) -> dict[str, list[Unit]]:
        """One ID on several rows, with different fuels, is one unit."""
        spelling: dict[str, str] = {}
        units: dict[str, list[Unit]] = {}
        for row in self.equipment:
            units.setdefault(spelling.setdefault(row.unit_id.casefold(), row.unit_id), []).extend(row.units())
        return units


def read_list(sheets: list[Sheet], choices: Choices) -> ListReading:
    headers = [find_header(sheet) for sheet in sheets]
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
    notes += _notes_on_ids(columns)
    if position:
        notes.append(f"The headings are in row {sheet.rows[position][0]}. What is above them is not read as equipment.")
    reading = ListReading(sheet, sheet.rows[position][0], columns, [], problems, notes)
    header = sheet.rows[position][1]
    if (body := _rows_of_picked_facility(reading, sheet.rows[first:], header, choices.get("facility", ""))) is None:
        return reading
    is_inventory = any(column.role in ("process", "code") for column in columns)
    if len(sheet.rows) > ROWS_KEPT or len(body) > (MOST_ROWS + 100) * (_MOST_REPEATS if is_inventory else 1):
        raise Refusal(TOO_MANY_ROWS)
    rows = reading.rows = _read_rows(sheet, columns, header, body, choices.get("rows", {}))
    if len(reading.equipment) > MOST_ROWS:
        raise Refusal(TOO_MANY_ROWS)
    notes += _note_marked_rows(sheet, reading.equipment)
    problems += [
        f"Row {row.number} starts another table, with other headings. Upload each table by itself."
        for row in rows
        if not row.left_out and _is_another_header(row.cells)
    ]
    if not problems and all(row.left_out and row.reason is None for row in rows):
        problems.append("There is no equipment under the headings.")
    return reading


def _notes_on_ids(columns: list[Column]) -> list[str]:
    chosen, rivals = ([f"“{each.heading}”" for each in columns if each.role == role] for role in ("id", "other id"))
    if not chosen and (codes := [f"“{each.heading}”" for each in columns if each.is_a_code]):
        return [f"Unlike rows share the values under {listed(codes)}, so those are not IDs. The rows are numbered."]
    if not chosen:
        return ["There is no column of unit IDs, so the rows are numbered."]
    return [f"We take {chosen[0]} for the plant's own unit ID, and not {listed(rivals, 'or')}."] if rivals else []


def _rows_of_picked_facility(
    reading: ListReading, body: several_facilities.Body, header: list[Cell], picked: str
) -> several_facilities.Body | None:
    """None until the person has picked one."""
    found, owners = several_facilities.split_by_facility(body, reading.columns, header)
    reading.facilities = found if len(found) > 1 else []
    if picked.casefold() == several_facilities.EVERY_ROW or (len(found) < 2 and not picked):
        return body
    if len(meant := [each for each in found if each.is_meant_by(picked)] if picked else []) == 1:
        reading.notes.append(f"Only the rows of {meant[0].key} are read.")
        return [row for row, owner in zip(body, owners, strict=True) if owner == meant[0].names]
    offered = meant or found
    names = listed([each.key for each in offered[:8]] + [f"{len(offered) - 8:,} more"] * (len(offered) > 8))
    if not found:
        reading.problems.append(f"No column names a facility, so we cannot pick “{picked}”.")
    else:
        lead = f"“{picked}” is not one facility of the file" if picked else f"The file holds {len(found):,} facilities"
        reading.problems.append(f"{lead}. Pick yours from: {names}.")
    return None


def _note_marked_rows(sheet: Sheet, rows: list[Row]) -> list[str]:
    """They are counted, since a filter hides rows too, and a line through one may mean anything."""
    numbers: dict[str, list[str]] = {}
    for row in rows:
        if mark := sheet.marks.get(str(row.number)):
            row.notes.append(f"It is {mark} in the file, and is counted unless you leave it out.")
            numbers.setdefault(mark, []).append(str(row.number))
    return [
        f"Some rows are {mark} in the file, and are counted: {listed(found[:20])}{' and others' * (len(found) > 20)}."
        for mark, found in numbers.items()
    ]


def _is_another_header(cells: list[Cell]) -> bool:
    texts = [text for text in map(text_of, cells) if text]
    worded = [text for text in texts if not text[-1].isdecimal()]
    if 3 * len(worded) <= 2 * len(texts):
        return False
    headings = [text for text in worded if role_of(text) and not phrases.fuels_in(text)]
    return 3 * len(headings) > 2 * len(texts) and header_score(cells) >= 3 and not is_data(cells)


def _column_problems(columns: list[Column]) -> list[str]:
    problems = []
    for role in SINGLE:
        if len(claims := [f"“{column.heading}”" for column in columns if column.role == role]) > 1:
            problems.append(f"{listed(claims)} could each be the column “{ROLES[role]}”. Keep one.")
    if not any(column.role in NAMING for column in columns) and not named_by_headings(columns):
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
    reader, rows = RowReader(sheet, columns, NumberStyle(figures, sheet.delimiter)), []
    for number, cells in body:
        own = answers.get(str(number), {})
        rows.append(
            _read_row(
                reader, Row(number, cells, left_out="" if own else _why_not_equipment(cells, header, columns)), own
            )
        )
        if not rows[-1].left_out and "capacity" not in own and _has_shifted(cells, len(header), sheet.delimiter):
            rows[-1].doubts.pop("capacity", None)
            rows[-1].asks.pop("capacity", None)
            rows[-1].ask(
                "capacity", "It has more cells than headings, perhaps from a comma in a figure. Enter its capacity."
            )
            rows[-1].ask("count", "Enter the number of units too.")
    _allow_for_other_rows_fuels(reader, rows, answers)
    repeats.resolve_repeated_ids(rows, answers, is_inventory=reader.is_inventory)
    unnamed = [row for row in rows if not row.unit_id and (not row.left_out or row.reason is not None)]
    repeats.number_rows(unnamed, (row.unit_id for row in rows))
    repeats.resolve_repeated_names(unnamed, answers)
    return rows


def _read_row(reader: RowReader, row: Row, own: Mapping[str, str]) -> Row:
    if not row.left_out:
        reader.read(row, own)
    if own.get("skip") or own.get("status", "").startswith("out:"):
        row.reason = own.get("reason") or own.get("status", "").partition("out:")[2]
        row.left_out, row.doubts, row.asks = f"You left it out. {row.reason}".strip(), {}, {}
    return row


def _allow_for_other_rows_fuels(reader: RowReader, rows: list[Row], answers: Mapping[str, Mapping[str, str]]) -> None:
    """A “gas and oil boiler” that has a row for each fuel is in no doubt."""
    places = {row.number: place for place, row in enumerate(rows)}
    for same in (
        same for same in repeats.group_by_id(rows) if len(same) > 1 and any("fuel" in row.doubts for row in same)
    ):
        if any(phrases.names_differ(same[0].name, row.name) for row in same):
            continue
        reader.other_rows_fuels = list({fuel for row in same for fuel in _own_fuels(reader, row)})
        for row in (row for row in same if "fuel" in row.doubts):
            rows[places[row.number]] = _read_row(reader, Row(row.number, row.cells), answers.get(str(row.number), {}))


def _own_fuels(reader: RowReader, row: Row) -> list[str]:
    reader.row = row
    coded = [vocabulary.meaning_of_code("fuels", code) for code in reader.texts("code")]
    return [
        *row.fuels,
        *(fuel for text in reader.texts("fuel") for fuel in phrases.fuels_in(text)),
        *filter(None, coded),
    ]


def _why_not_equipment(cells: list[Cell], header: list[Cell], columns: list[Column]) -> str:
    if cells == header:
        return "It repeats the headings."
    roles = {column.index: column.role for column in columns}
    read = {
        at: text
        for at, text in enumerate(map(text_of, cells))
        if text and roles.get(at, "?") not in ("", "notes", "facility", "possible count")
    }
    texts = list(read.values())
    joined = " ".join(texts)
    if not texts:
        return "It has nothing in the columns that we read."
    if re.fullmatch(r"[-=_ |:+*`]*", joined):
        return "It is a ruled line."
    if any(map(_TOTAL.fullmatch, texts)) and not any(phrases.kind_in(t) for t in texts if not _TOTAL.fullmatch(t)):
        return "It is a total."
    is_remark = _REMARK.search(joined) or (joined.count(" ") > 6 and not phrases.kind_in(joined))
    if (
        len(texts) == 1
        and is_remark
        and not re.search("(?i)btu|mbh", joined)
        and not vocabulary.pattern("errors").fullmatch(joined)
    ):
        return "It is a note or a heading."
    if not {"description", "kind"}.isdisjoint(roles.values()) and all(
        _is_unfilled(text, roles.get(at, "")) for at, text in read.items()
    ):
        return "It is an empty row of a template."
    return ""


def _is_unfilled(text: str, role: str) -> bool:
    """A template comes with its row numbers, units and counts, and with formulas that show zero."""
    if role in ("id", "other id"):
        return not phrases.kind_in(text) and not vocabulary.pattern("errors").fullmatch(text)
    is_default = text.lower() in ("0", "0.0", "0.00", "none", "no") or (role == "count" and text == "1")
    return role == "unit" or is_default or bool(phrases.NOTHING.fullmatch(text))


def _has_shifted(cells: list[Cell], width: int, delimiter: str) -> bool:
    if not delimiter or len(cells) <= width:
        return False
    split_figure = delimiter == "," and re.search(r"\d,\d{3}\b", ",".join(map(str, cells)))
    return bool(split_figure or any(map(text_of, cells[width:])))
