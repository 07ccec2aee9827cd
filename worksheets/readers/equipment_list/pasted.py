"""A table that is pasted from a spreadsheet or a permit, made into the text of a file."""

import re
from bisect import bisect_left
from itertools import islice

from worksheets import processor_time
from worksheets.errors import Refusal
from worksheets.readers.equipment_list.columns import find_header
from worksheets.readers.spreadsheets.files import MOST_COLUMNS, ROWS_KEPT, TOO_MANY_COLUMNS, TOO_MANY_ROWS, read_sheets

_CHUNK = re.compile(r"\S+(?: \S+)*")  # One space is within a cell, and more are between cells.
_LEADING_ID = re.compile(r"((?:[A-Z]{1,4}[- ]?\d[\w.-]*|[A-Z]{2}[\w-]*\d[\w-]*|EU[\w-]+|\d{1,4}[.):]))[\s:,–-]+(?=.)")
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
    return "\n".join(["Unit ID\tDescription", *map(_id_and_description, filter(None, lines))]).encode()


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
    match = _LEADING_ID.match(text[:_ID_WITHIN])
    return f"{match[1].rstrip('.):')}\t{text[match.end() :]}" if match else f"\t{text}"
