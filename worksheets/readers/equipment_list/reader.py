"""A whole equipment list: which sheet, which columns, and every row accounted for."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from worksheets import processor_time
from worksheets.catalog.equipment import Unit
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import other_rows, phrases, repeats, several_facilities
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
from worksheets.readers.equipment_list.evidence import unexplained
from worksheets.readers.equipment_list.evidence.cell_readings import RowQuestion
from worksheets.readers.equipment_list.headings import role_of
from worksheets.readers.equipment_list.rows import AnswersByRow, Row, RowReader
from worksheets.readers.equipment_list.several_facilities import Body
from worksheets.readers.spreadsheets.cells import NumberStyle, text_of
from worksheets.readers.spreadsheets.files import (
    LONGEST_CELL,
    MOST_COLUMNS,
    MOST_ROWS,
    ROWS_KEPT,
    TOO_MANY_COLUMNS,
    TOO_MANY_ROWS,
    Cell,
    Sheet,
)
from worksheets.text import listed

# The person's choices, which override our own reading. "sheet" is a position and "header" a row number. "roles" and
# "units" are by column, and "rows" holds answers by row number. "facility" is a name, an ID or "all".
Choices = Mapping[str, Any]
_MOST_REPEATS = 5  # An inventory may repeat a unit on a row for each pollutant.
_MANY_QUESTIONS = 3
_FEWEST_SET_ASIDE = 4
LONGEST_ROW = 6_000  # This counts the characters in the columns that are read.


@dataclass
class ListReading:
    """What we made of a list: its columns, its rows and whatever stops it from being imported."""

    sheet: Sheet
    header_row: int
    columns: list[Column]
    rows: list[Row]
    problems: list[str]  # These concern the whole list. They stop an import, as a row's doubts do.
    notes: list[str]
    facilities: list[several_facilities.ListedFacility] = field(default_factory=list)  # Empty unless there are several.

    @property
    def equipment(self) -> list[Row]:
        return [row for row in self.rows if not row.left_out]

    @property
    def doubtful(self) -> list[Row]:
        return [row for row in self.rows if row.doubts]

    def faults(self) -> list[str]:
        return self.problems or [_describe_doubts(row) for row in self.doubtful]

    def questions(self) -> list[tuple[RowQuestion, list[Row]]]:
        """Each question once, with the rows that share it. Those with the most rows come first."""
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


def _describe_doubts(row: Row) -> str:
    label = f"Row {row.number} ({row.unit_id})" if row.unit_id else f"Row {row.number}"
    return f"{label}: {' '.join(row.doubts.values())}"


def read_list(sheets: list[Sheet], choices: Choices) -> ListReading:
    headers = [find_header(sheet) for sheet in sheets]
    likeliest = max(range(len(sheets)), key=lambda index: headers[index][1])
    chosen = choices.get("sheet", likeliest)
    sheet = sheets[chosen]
    position, score = headers[chosen]
    position = next((at for at, (number, _) in enumerate(sheet.rows) if number == choices.get("header")), position)
    header_row, header = sheet.rows[position]
    columns, first = _columns_as_chosen(sheet, position, choices)

    reading = ListReading(sheet, header_row, columns, rows=[], problems=[], notes=[sheet.note] if sheet.note else [])
    _report_other_sheets(reading, sheets, headers, is_chosen="sheet" in choices)
    _report_columns(reading, has_header=score >= 2 or "roles" in choices)
    if position:
        reading.notes.append(f"The headings are in row {header_row}. What is above them is not read as equipment.")
    body = _rows_of_picked_facility(reading, sheet.rows[first:], header, choices.get("facility", ""))
    if body is not None:
        _read_body(reading, header, body, choices.get("rows", {}))
    return reading


def _columns_as_chosen(sheet: Sheet, position: int, choices: Choices) -> tuple[list[Column], int]:
    """The columns with the person's roles and units, and the position of the first row under the header."""
    for number, cells in sheet.rows[position:]:
        if len(cells) > MOST_COLUMNS and text_of(cells[MOST_COLUMNS]):
            raise Refusal(f"{TOO_MANY_COLUMNS} Row {number} has a cell beyond them.")
    columns, first = read_columns(sheet, position)
    for column in columns:
        chosen = choices.get("roles", {}).get(str(column.index), column.role)
        column.role = "ignored" if column.is_read and not chosen else chosen  # The person has turned it off.
        column.unit = choices.get("units", {}).get(str(column.index), column.unit)
    return columns, first


def _report_other_sheets(
    reading: ListReading, sheets: list[Sheet], headers: list[tuple[int, int]], *, is_chosen: bool
) -> None:
    lists = [
        sheet.name
        for sheet, (position, score) in zip(sheets, headers, strict=True)
        if score >= 3 and len(sheet.rows) > position + 1
    ]
    if len(lists) > 1 and not is_chosen:
        reading.problems.append(f"More than one sheet looks like an equipment list: {listed(lists)}. Choose one.")
    elif others := [f"“{sheet.name}”" for sheet in sheets if sheet is not reading.sheet]:
        reading.notes.append(f"We read the sheet “{reading.sheet.name}”, and not {listed(others)}.")


def _report_columns(reading: ListReading, *, has_header: bool) -> None:
    if has_header:
        reading.problems += _column_problems(reading.columns)
    else:
        reading.problems.append(
            "We found no header row. The list needs one, with headings such as Unit ID, Description, Fuel and Capacity."
        )
    reading.notes += _notes_on_ids(reading.columns)


def _read_body(reading: ListReading, header: list[Cell], body: Body, answers: AnswersByRow) -> None:
    is_inventory = any(column.role in ("process", "code", "period") for column in reading.columns)
    rows_per_unit = _MOST_REPEATS if is_inventory else 1
    if len(reading.sheet.rows) > ROWS_KEPT or len(body) > (MOST_ROWS + 100) * rows_per_unit:
        raise Refusal(TOO_MANY_ROWS)
    if too_long := _first_long_row(body, reading.columns):
        reading.problems.append(
            f"Row {too_long} has more than {LONGEST_ROW:,} characters in the columns that we read. "
            "Shorten it, or remove the columns that are not needed."
        )
        return
    reading.rows = _read_rows(reading.sheet, reading.columns, header, body, answers)
    if len(reading.equipment) > MOST_ROWS:
        raise Refusal(TOO_MANY_ROWS)
    reading.notes += _note_marked_rows(reading.sheet, reading.equipment)
    for row in reading.equipment:
        if _is_another_header(row.cells):
            reading.problems.append(
                f"Row {row.number} starts another table, with other headings. Upload each table by itself."
            )
    if not reading.problems and not any(map(_is_listed_unit, reading.rows)):
        reading.problems.append("There is no equipment under the headings.")


def _first_long_row(body: Body, columns: list[Column]) -> int | None:
    read = [column.index for column in columns if column.is_read]
    for number, cells in body:
        processor_time.check()
        if sum(min(len(str(cells[index])), LONGEST_CELL) for index in read if index < len(cells)) > LONGEST_ROW:
            return number
    return None


def _is_listed_unit(row: Row) -> bool:
    """True if the row is equipment, even if the person has left it out."""
    return not row.left_out or row.reason is not None


def _notes_on_ids(columns: list[Column]) -> list[str]:
    chosen, rivals = (
        [f"“{column.heading}”" for column in columns if column.role == role] for role in ("id", "other id")
    )
    if not chosen and (codes := [f"“{column.heading}”" for column in columns if column.is_a_code]):
        return [f"Unlike rows share the values under {listed(codes)}, so those are not IDs. The rows are numbered."]
    if not chosen:
        return ["There is no column of unit IDs, so the rows are numbered."]
    return [f"We take {chosen[0]} for the plant's own unit ID, and not {listed(rivals, 'or')}."] if rivals else []


def _rows_of_picked_facility(reading: ListReading, body: Body, header: list[Cell], picked: str) -> Body | None:
    """Return None, and add a problem to the reading, if the person has yet to pick one of the file's facilities."""
    facilities, owners = several_facilities.split_by_facility(body, reading.columns, header)
    reading.facilities = facilities if len(facilities) > 1 else []
    if picked.casefold() == several_facilities.EVERY_ROW or (len(facilities) < 2 and not picked):
        return body
    meant = [facility for facility in facilities if picked and facility.is_meant_by(picked)]
    if len(meant) == 1:
        reading.notes.append(f"Only the rows of {meant[0].key} are read.")
        return [row for row, owner in zip(body, owners, strict=True) if owner == meant[0].names]
    reading.problems.append(_ask_which_facility(picked, meant or facilities))
    return None


def _ask_which_facility(picked: str, offered: list[several_facilities.ListedFacility]) -> str:
    if not offered:
        return f"No column names a facility, so we cannot pick “{picked}”."
    names = [facility.key for facility in offered[:8]]
    if len(offered) > 8:
        names.append(f"{len(offered) - 8:,} more")
    lead = f"“{picked}” is not one facility of the file" if picked else f"The file holds {len(offered):,} facilities"
    return f"{lead}. Pick yours from: {listed(names)}."


def _note_marked_rows(sheet: Sheet, rows: list[Row]) -> list[str]:
    """Add a note to each hidden or struck-out row, and return notes for the whole list.

    Such rows are counted, because a filter hides rows too, and a line through one may mean anything.
    """
    numbers_by_mark: dict[str, list[str]] = {}
    for row in rows:
        if mark := sheet.marks.get(str(row.number)):
            row.notes.append(f"It is {mark} in the file, and is counted unless you leave it out.")
            numbers_by_mark.setdefault(mark, []).append(str(row.number))
    notes = []
    for mark, numbers in numbers_by_mark.items():
        others = " and others" if len(numbers) > 20 else ""
        notes.append(f"Some rows are {mark} in the file, and are counted: {listed(numbers[:20])}{others}.")
    return notes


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


def _read_rows(sheet: Sheet, columns: list[Column], header: list[Cell], body: Body, answers: AnswersByRow) -> list[Row]:
    reader = RowReader(sheet, columns, _number_style(sheet, columns, body))
    rows = []
    for number, cells in body:
        own_answers = answers.get(str(number), {})
        is_corrected = bool(own_answers.keys() - {other_rows.REMARK})
        row = Row(number, cells, left_out="" if is_corrected else other_rows.why_not_equipment(cells, header, columns))
        _read_row(reader, row, own_answers)
        if not row.left_out and "capacity" not in own_answers and _has_shifted(cells, len(header), sheet.delimiter):
            row.ask_instead(
                "capacity", "It has more cells than headings, perhaps from a comma in a figure. Enter its capacity."
            )
            row.ask("count", "Enter the number of units too.")
        rows.append(row)
    _allow_for_other_rows_fuels(reader, rows, answers)
    other_rows.ask_about_fuels_in_remarks(rows, header, answers)
    _ask_once_for_each_unused_column(rows, answers)
    _set_aside_only_if_many(rows)
    repeats.resolve_repeated_ids(rows, answers, is_inventory=reader.is_inventory)
    unnamed = [row for row in rows if not row.unit_id and _is_listed_unit(row)]
    repeats.number_rows(unnamed, (row.unit_id for row in rows))
    repeats.resolve_repeated_years(unnamed, answers)
    repeats.resolve_repeated_names(unnamed, answers)
    return rows


def _number_style(sheet: Sheet, columns: list[Column], body: Body) -> NumberStyle:
    numeric = [column.index for column in columns if column.role in ("capacity", "sulfur")]
    figures = (cells[index] for _, cells in body for index in numeric if index < len(cells))
    return NumberStyle(figures, sheet.delimiter)


def _read_row(reader: RowReader, row: Row, answers: Mapping[str, str]) -> Row:
    processor_time.check()
    if not row.left_out:
        reader.read(row, answers)
    if answers.get("skip") or answers.get("status", "").startswith("out:"):
        row.reason = answers.get("reason") or answers.get("status", "").partition("out:")[2]
        row.leave_out(f"You left it out. {row.reason}".strip())
    return row


def _allow_for_other_rows_fuels(reader: RowReader, rows: list[Row], answers: AnswersByRow) -> None:
    """Read again each row whose fuel is in doubt, since a “gas and oil boiler” may have a row for each fuel."""
    positions = {row.number: position for position, row in enumerate(rows)}
    for same_id in repeats.group_by_id(rows):
        doubtful = [row for row in same_id if "fuel" in row.doubts]
        if not doubtful or not _are_rows_of_one_unit(same_id):
            continue
        reader.other_rows_fuels = list({fuel for row in same_id for fuel in _own_fuels(reader, row)})
        for row in doubtful:
            own_answers = answers.get(str(row.number), {})
            rows[positions[row.number]] = _read_row(reader, Row(row.number, row.cells), own_answers)


def _ask_once_for_each_unused_column(rows: list[Row], answers: AnswersByRow) -> None:
    """If a column that we do not use raises a doubt on many rows, first ask whether it is about the units at all."""
    by_column: dict[int, list[tuple[Row, str, Column]]] = {}
    for row in rows:
        for name, column in row.unexplained_by_field.items():
            if not column.role and name in row.doubts and column.answer_key not in answers.get(str(row.number), {}):
                by_column.setdefault(column.index, []).append((row, name, column))
    for doubts in by_column.values():
        if len({row.asks[name] for row, name, _ in doubts}) >= _MANY_QUESTIONS:
            for row, name, column in doubts:
                row.asks[name] = unexplained.column_question(column)


def _set_aside_only_if_many(rows: list[Row]) -> None:
    """A few such rows are proposed one by one, as fans are. So is any that has a question, or was kept."""
    for row in rows:
        is_kept = row.is_decided and not row.no_emissions
        row.is_set_aside = row.is_set_aside and not (row.left_out or row.doubts or is_kept)
    if sum(row.is_set_aside for row in rows) < _FEWEST_SET_ASIDE:
        for row in rows:
            row.is_set_aside = False


def _are_rows_of_one_unit(rows: list[Row]) -> bool:
    return len(rows) > 1 and not any(phrases.names_differ(rows[0].whole_name, row.whole_name) for row in rows)


def _own_fuels(reader: RowReader, row: Row) -> list[str]:
    """The fuels that the row will count, and not those that it only mentions."""
    return row.fuels or reader.stated_fuels(row)


def _has_shifted(cells: list[Cell], width: int, delimiter: str) -> bool:
    """True if a stray delimiter seems to have pushed the row's cells past the last heading."""
    if not delimiter or len(cells) <= width:
        return False
    split_figure = delimiter == "," and re.search(r"\d,\d{3}\b", ",".join(map(str, cells)))
    return bool(split_figure or any(map(text_of, cells[width:])))
