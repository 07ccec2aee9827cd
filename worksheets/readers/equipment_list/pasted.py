"""A table that is pasted from a spreadsheet or a permit, made into the text of a file."""

import re

from worksheets.errors import Refusal
from worksheets.readers.equipment_list.columns import find_header
from worksheets.readers.spreadsheets.files import read_sheets

_CHUNK = re.compile(r"\S+(?: \S+)*")  # one space is within a cell, and more are between cells
_LEADING_ID = re.compile(r"((?:[A-Z]{1,4}[- ]?\d[\w.-]*|[A-Z]{2,}[\w-]*\d[\w-]*|EU[\w-]+|\d{1,4}[.):]))[\s:,–-]+(.+)")


def pasted_table_as_file(pasted: str) -> bytes:
    """As it is, if it has headings and delimiters; or by its columns of text; or else with a unit to each line."""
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
    for found in chunks:
        cells = [""] * len(starts)
        for place, chunk in enumerate(found if starts else ()):
            if len(found) != len(starts):
                place = min(range(len(starts)), key=lambda at: abs(starts[at] - chunk.start()))
            cells[place] = f"{cells[place]} {chunk[0]}".strip()
        rows.append("\t".join(cells))
    return "\n".join(rows)


def _id_and_description(line: str) -> str:
    text = ", ".join(cell.strip() for cell in line.replace('"', "”").split("\t") if cell.strip())
    found = _LEADING_ID.fullmatch(text)
    return f"{found[1].rstrip('.):')}\t{found[2]}" if found else f"\t{text}"
