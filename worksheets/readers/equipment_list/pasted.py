"""A table that is pasted from a spreadsheet or a permit, or a few typed lines, made into a list with headings."""

import re
from bisect import bisect_left
from dataclasses import replace
from itertools import islice

from worksheets import processor_time
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import phrases
from worksheets.readers.equipment_list.columns import find_header
from worksheets.readers.spreadsheets.cells import text_of
from worksheets.readers.spreadsheets.files import (
    LONGEST_CELL,
    MOST_COLUMNS,
    ROWS_KEPT,
    TOO_MANY_COLUMNS,
    TOO_MANY_ROWS,
    Sheet,
    decode,
    read_sheets,
)

_CHUNK = re.compile(r"\S+(?: \S+)*")  # One space is within a cell, and more are between cells.
_LEADING_ID = re.compile(r"((?:[A-Z]{1,4}[- ]?\d[\w.-]*|[A-Z]{2}[\w-]*\d[\w-]*|EU[\w-]+|\d{1,4}[.):]))[\s:,–-]+(?=.)")
_BULLET = re.compile(r"^[-*•–] ")
_COMMA_BETWEEN_CELLS = re.compile(r"(?<=[A-Za-z)]),(?=\S)|,(?=[A-Za-z])")
_MOST_TYPED_LINES = 500
_ID_WITHIN = 100  # Only this many characters at the start of a line are searched for its ID.


def pasted_table_as_file(pasted: str) -> bytes:
    """Keep a table that has headings and delimiters. Else split it by position, or take each line as a unit."""
    lines = [line.rstrip() for line in pasted.splitlines()]
    if len(lines) > ROWS_KEPT:
        raise Refusal(TOO_MANY_ROWS)
    if _has_headings(pasted):
        return pasted.encode()
    if _has_headings(by_position := _split_by_position(lines)):
        return by_position.encode()
    return _one_unit_to_a_line([line for line in lines if line])


def sheets_of_list(content: bytes) -> list[Sheet]:
    """A file's sheets. If it has no headings, and most of its lines name equipment, each line is one unit."""
    sheets = read_sheets(content)
    if len(sheets[0].rows) > _MOST_TYPED_LINES or any(find_header(sheet)[1] >= 2 for sheet in sheets) or sheets[1:]:
        return sheets
    lines = _lines_of(sheets[0], content)
    names_equipment = [bool(phrases.nouns_in(line[:LONGEST_CELL])) for line in lines if line.strip()]
    may_have_headings = not names_equipment[0] and len(sheets[0].rows[0][1]) > 2
    if may_have_headings or 2 * sum(names_equipment) < len(names_equipment):
        return sheets
    (typed,) = read_sheets(_one_unit_to_a_line(lines))
    rows = [(number - 1, cells) for number, cells in typed.rows]  # Our headings are row 0, so each line keeps its own.
    note = f"The file has no headings, so each line is read as one unit. {sheets[0].note}".strip()
    return [replace(typed, rows=rows, note=note, marks=sheets[0].marks)]


def _lines_of(sheet: Sheet, content: bytes) -> list[str]:
    """In typed lines a comma may be inside a figure, so they are taken whole. A program puts no space after one."""
    is_a_table = len({len(cells) for _, cells in sheet.rows}) == 1 and len(sheet.rows[0][1]) > 2
    if sheet.delimiter and not (is_a_table and sheet.delimiter != ","):
        text = decode(content)[0].lstrip("\ufeff")
        if not is_a_table or ", " in re.sub(r'"[^"]*"', "", text):
            return [line.rstrip() for line in text.splitlines()][:ROWS_KEPT]
    by_number = {number: "\t".join(map(text_of, cells)) for number, cells in sheet.rows}
    return [by_number.get(number, "") for number in range(1, max(by_number) + 1)]


def _one_unit_to_a_line(lines: list[str]) -> bytes:
    """The delimiter is declared, since the lines may hold more commas than tabs."""
    return "\n".join(["sep=\t", "Unit ID\tDescription", *map(_id_and_description, lines)]).encode()


def _has_headings(text: str) -> bool:
    try:
        return find_header(read_sheets(text.encode())[0])[1] >= 2
    except Refusal:
        return False


def _split_by_position(lines: list[str]) -> str:
    """A line with an empty cell has fewer chunks, so each goes under the heading that starts nearest to it."""
    starts = [chunk.start() for chunk in max(map(_chunks_of, lines[:10]), key=len, default=[])]
    return "\n".join(_as_cells(line, starts) if line and starts else "" for line in lines)


def _chunks_of(line: str) -> list[re.Match[str]]:
    processor_time.check()
    chunks = list(islice(_CHUNK.finditer(line), MOST_COLUMNS + 1))
    if len(chunks) > MOST_COLUMNS:
        raise Refusal(TOO_MANY_COLUMNS)
    return chunks


def _as_cells(line: str, starts: list[int]) -> str:
    chunks, cells = _chunks_of(line), [""] * len(starts)
    for index, chunk in enumerate(chunks):
        if len(chunks) != len(starts):
            index = _nearest(starts, chunk.start())
        cells[index] = f"{cells[index]} {chunk[0]}".strip()
    return "\t".join(cells)


def _nearest(starts: list[int], position: int) -> int:
    after = min(bisect_left(starts, position), len(starts) - 1)
    return min(max(after - 1, 0), after, key=lambda index: abs(starts[index] - position))


def _id_and_description(line: str) -> str:
    processor_time.check()
    text = ", ".join(cell.strip() for cell in line.replace('"', "”").split("\t") if cell.strip())
    text = _COMMA_BETWEEN_CELLS.sub(", ", _BULLET.sub("", text))
    match = _LEADING_ID.match(text[:_ID_WITHIN])
    return f"{match[1].rstrip('.):')}\t{text[match.end() :]}" if match else f"\t{text}"
