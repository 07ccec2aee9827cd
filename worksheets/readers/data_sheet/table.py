"""The composition section as text for the table's reader, with each cell that wraps put back on its row."""

import re
from dataclasses import replace

from worksheets.catalog.common.composition import headings, notation, words
from worksheets.readers.data_sheet.pages import Cell, Line

_LINE_SPACING = 1.35  # times the height of the text; lines that are further apart are not in one cell
_CLEARLY_NEARER = 0.93
_BETWEEN_CELLS = "    "  # People see this text, and a tab can look like one space.


def table_text(lines: list[Line]) -> str:
    """Where the spacing does not show whose a line is, it stays a line, for the table's reader to judge."""
    lines = _without_synonyms(lines)
    rows: list[Line] = []
    at = 0
    while at < len(lines):
        end = next((end for end in range(at, len(lines)) if _is_a_row(lines[end])), len(lines))
        above = rows[-1] if rows else None
        below = lines[end] if end < len(lines) else None
        rows[-1:] = _with_wrapped_cells(above, lines[at:end], below)
        at = end + 1
    return "\n".join(line.text.replace("\t", _BETWEEN_CELLS) for line in rows)


def _without_synonyms(lines: list[Line]) -> list[Line]:
    """A column of synonyms can run to pages, with the CAS numbers and percentages of other products in it."""
    kept, column = [], None
    for line in lines:
        if len(line.cells) > 2 and headings.is_like_a_heading(notation.with_bars(line.text)):
            column = _column_of_synonyms(line) or (None if "CAS" in line.text else column)
        elif column:
            line = replace(line, cells=tuple(cell for cell in line.cells if not _is_a_synonym(cell, *column)))
        if line.cells:
            kept.append(line)
    return kept


def _column_of_synonyms(heading: Line) -> tuple[float, float] | None:
    """The room between the headings on either side of it."""
    for before, cell, after in zip(heading.cells, heading.cells[1:], heading.cells[2:], strict=False):
        if re.fullmatch(r"(?:common names? (?:and|/) )?synonyms?(?:\(s\))?", cell.text, re.IGNORECASE):
            return (before.right + cell.left) / 2, after.left
    return None


def _is_a_synonym(cell: Cell, left: float, right: float) -> bool:
    is_a_figure = notation.CAS.fullmatch(cell.text) or notation.FIGURE.fullmatch(notation.with_bars(cell.text))
    return left < cell.left and cell.right < right and not is_a_figure


def _is_a_row(line: Line) -> bool:
    text = notation.with_bars(line.text)
    has_figure = any(notation.FIGURE.fullmatch(cell.strip()) for cell in text.split("|"))
    return bool(notation.CAS.search(text)) or (has_figure and len(line.cells) > 1)


def _with_wrapped_cells(above: Line | None, between: list[Line], below: Line | None) -> list[Line]:
    """Return these lines, with those between the two rows joined to the one that they belong to."""
    upper = _next_to(above, between)
    lower = _next_to(below, between[::-1])
    if above and below and upper + lower > len(between):
        upper, lower = _break_between(above, between, below, upper, lower)
    elif below and 0 < lower < len(between):  # The lines may be the end of a heading or a note.
        lower = _break_between(between[-lower - 1], between[-lower:], below, lower, lower)[1]
    for line in between[:upper]:
        above = above and _joined(above, line, above)
    for line in between[::-1][:lower]:
        below = below and _joined(line, below, below)
    return [line for line in (above, *between[upper : len(between) - lower], below) if line]


def _next_to(row: Line | None, lines: list[Line]) -> int:
    """How many of these lines follow on from the row, closely and each within one of its columns."""
    if row is None or len(row.cells) < 2:
        return 0
    last = row
    for count, line in enumerate(lines):
        text = notation.with_bars(line.text)
        is_close = line.page == row.page and abs(line.middle - last.middle) <= _LINE_SPACING * row.height
        spans_columns = any(sum(_overlap(cell, own) for own in row.cells) > 1 for cell in line.cells)
        is_heading = headings.is_like_a_heading(text) and not text[:1].islower()
        is_a_label = words.is_labelled(notation.without_codes(line.cells[0].text))
        if not is_close or spans_columns or is_heading or is_a_label or words.is_note(text):
            return count
        last = line
    return len(lines)


def _break_between(above: Line, between: list[Line], below: Line, upper: int, lower: int) -> tuple[int, int]:
    """The rows part at the widest gap. With even gaps, a line that is drawn amid a row's cells is that row's."""
    lines = [above, *between, below]
    gaps = {at: lines[at + 1].middle - lines[at].middle for at in range(len(between) - lower, upper + 1)}
    widest, second = sorted(gaps, key=gaps.__getitem__, reverse=True)[:2]
    if gaps[second] < _CLEARLY_NEARER * gaps[widest]:
        return widest, len(between) - widest
    last_drawn, next_drawn = max(cell.order for cell in above.cells), min(cell.order for cell in below.cells)
    if upper == len(between) and all(line.cells[0].order < last_drawn < next_drawn for line in between):
        return upper, 0
    return 0, 0


def _joined(first: Line, second: Line, row: Line) -> Line:
    cells = list(first.cells)
    for cell in second.cells:
        at = next((at for at, other in enumerate(cells) if _overlap(cell, other)), None)
        if at is None:
            cells.append(cell)
        else:
            upper = cells[at]
            text = words.joined(upper.text, cell.text)
            cells[at] = Cell(text, min(upper.left, cell.left), max(upper.right, cell.right), upper.order)
    return replace(row, cells=tuple(sorted(cells, key=lambda cell: cell.left)))


def _overlap(one: Cell, other: Cell) -> bool:
    return one.left < other.right and other.left < one.right
