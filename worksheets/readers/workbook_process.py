"""Run by `files` as a script: a workbook on standard input, its sheets as JSON on standard output."""

import contextlib
import io
import json
import math
import sys

MEMORY = 1536 * 1024 * 1024


def main(most_rows: int, most_columns: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook, sheets = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read())), []
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or (sheet := workbook.get_sheet_by_name(about.name)).start is None:
            continue
        rows: list[tuple[int, list[object]]] = []
        margin = [""] * sheet.start[1]  # rows come without the empty columns at the left
        for number, row in enumerate(sheet.iter_rows(), 1):
            if any(str(cell).strip() for cell in row) and len(rows) < most_rows:
                rows.append((number, [_plain(cell) for cell in (margin + row)[:most_columns]]))
        sheets.append((about.name, rows))
    json.dump(sheets, sys.stdout)


def _plain(cell: object) -> object:
    return cell if isinstance(cell, int | float) and type(cell) is not bool and math.isfinite(cell) else str(cell)


if __name__ == "__main__":
    try:
        main(*map(int, sys.argv[1:]))
    except Exception as error:
        sys.exit(2 if isinstance(error, MemoryError) or "limit exceeded" in str(error) else 1)
