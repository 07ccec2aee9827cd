"""`files` runs this in a child process. It reads a workbook from standard input and writes its sheets as JSON."""

import io
import json
import math
import sys
from itertools import islice
from typing import Any

from worksheets.readers import file_process


def within_columns(cells: list[Any], most_columns: int) -> list[Any]:
    """The first cells of a row. The last of them is blank only if all the rest are, so that none is lost unnoticed."""
    if len(cells) <= most_columns:
        return cells
    beyond = next((cell for cell in islice(cells, most_columns - 1, None) if cell != "" and str(cell).strip()), "")
    return [*cells[: most_columns - 1], beyond]


def main(most_rows: int, most_columns: int, most_characters: int = sys.maxsize, seconds: float | None = None) -> None:
    file_process.limit_this_process(seconds)
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    from worksheets.readers.spreadsheets import workbook_marks

    content = sys.stdin.buffer.read()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    marks_by_sheet = workbook_marks.read_marks(content)
    sheets = []
    for metadata in workbook.sheets_metadata:
        if (
            metadata.typ != SheetTypeEnum.WorkSheet
            or (sheet := workbook.get_sheet_by_name(metadata.name)).start is None
        ):
            continue
        rows: dict[int, list[object]] = {}
        margin = [""] * sheet.start[1]  # Rows come without the empty columns at the left.
        for number, row in enumerate(sheet.iter_rows(), 1):
            if any(str(cell).strip() for cell in row) and len(rows) < most_rows:
                rows[number] = [_plain(cell) for cell in within_columns(margin + row, most_columns)]
        marks = marks_by_sheet.get(metadata.name) or workbook_marks.Marks()
        marks.merged += [(top + 1, bottom + 1, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        marks.apply(rows, most_columns)
        most_characters -= sum(len(str(cell)) + 1 for cells in rows.values() for cell in cells)
        if most_characters < 0:
            sys.exit(file_process.TOO_MUCH_TEXT)
        sheets.append((metadata.name, sorted(rows.items())[:most_rows], marks.rows))
    sys.stdout.write(json.dumps(sheets))


def _plain(cell: object) -> object:
    return cell if isinstance(cell, int | float) and type(cell) is not bool and math.isfinite(cell) else str(cell)
