"""A table that is pasted from a spreadsheet or a permit, made into the text of a file."""

import re

from worksheets.errors import Refusal
from worksheets.readers.equipment_list.columns import find_header
from worksheets.readers.spreadsheets.files import read_sheets

_CHUNK = re.compile(r"\S+(?: \S+)*")  # One space is within a cell, and more are between cells.
_LEADING_ID = re.compile(r"((?:[A-Z]{1,4}[- ]?\d[\w.-]*|[A-Z]{2,}[\w-]*\d[\w-]*|EU[\w-]+|\d{1,4}[.):]))[\s:,–-]+(.+)")


def pasted_table_as_file(pasted: str) -> bytes:
    """Keep a table that has headings and delimiters. Else split it by position, or take each line as a unit."""
    lines = [line.rstrip() for line in pasted.splitlines()]
    for text in (pasted, _split_by_position(lines)):
        if _has_headings(text):
            return text.encode()
    return "\n".join(["Unit ID\tDescription", *map(_id_and_description, filter(None, lines))]).encode()


def _has_headings(text: str) -> bool:
    try:
        return find_header(read_sheets(text.encode())[0])[1] >= 2
    except Refusal:
        return False


def _split_by_position(lines: list[str]) -> str:
    """A line with an empty cell has fewer chunks, so each goes under the heading that starts nearest to it."""
    chunks = [list(_CHUNK.finditer(line)) for line in lines]
    starts = [chunk.start() for chunk in max(chunks[:10], key=len, default=[])]
    rows = []
    for line_chunks in chunks:
        cells = [""] * len(starts)
        for index, chunk in enumerate(line_chunks if starts else ()):
            if len(line_chunks) != len(starts):
                index = min(range(len(starts)), key=lambda at: abs(starts[at] - chunk.start()))
            cells[index] = f"{cells[index]} {chunk[0]}".strip()
        rows.append("\t".join(cells))
    return "\n".join(rows)


def _id_and_description(line: str) -> str:
    text = ", ".join(cell.strip() for cell in line.replace('"', "”").split("\t") if cell.strip())
    match = _LEADING_ID.fullmatch(text)
    return f"{match[1].rstrip('.):')}\t{match[2]}" if match else f"\t{text}"
