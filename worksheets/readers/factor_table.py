"""A table of factors, pasted from an agency's PDF or uploaded as a spreadsheet, as the rows of a sheet's file.

Nothing is judged here. The rows go to an administrator to review, and then to the reader of definitions.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, field

from worksheets.calc.quantities import tidy
from worksheets.catalog.factor_sheets import cells
from worksheets.catalog.factor_sheets.reader import MOST_NOTES, MOST_ROWS
from worksheets.errors import Refusal
from worksheets.readers.spreadsheets.cells import NumberStyle, text_of
from worksheets.readers.spreadsheets.files import Cell, Sheet, read_sheets
from worksheets.text import first_few, listed, one_line

# A column takes the first of these roles whose pattern its heading has, unless an earlier column has that role.
_ROLES = {
    "reference": r"reference|source|document|citation",
    "comment": r"comment|note|remark",
    "rating": r"rating|\bcas\b",
    "unit": r"^\W*units?\b",
    "epa_value": r"\b(epa|ap-?42)\b",
    "factor": r"factor|\bef\b|\bvalue\b|\blbs?\b",
    "pollutant": r"pollutant|compound|substance|contaminant|chemical|species|\bname\b",
}
_NO_FACTOR = re.compile(r"n/?a|n/?d|none|no (data|factor)|[-–—]+", re.IGNORECASE)
_FIGURE = re.compile(r"[<-]?[.,]?\d[\d., ]*([eE][-+]?\d+)?S?")
_REST_OF_A_FIGURE = re.compile(r"[x×+S]|[x×]?10\^?-\d+|[eE][-+]?\d+|0\d\d")  # as in "6.1 x 10-2" and "120 000"
_MARKUP = re.compile(r" ?<sup>([23])</sup>|</?(?:su[bp]|b|i|br ?/?)>|\*\*")
_NOTE = re.compile(r"[-•*] +(\S.*)")
_RULE = re.compile(r"[-:=_+| ]*")
_IN_A_FORMULA = re.compile(r"\(([\d.,]{1,20}) lbs?\.? ([^/()]{1,40}?) ?/ ?([^()]{1,30})\)")  # (84 lbs CO/1,000,000 ft3)
_MOST_LINES = 20 * MOST_ROWS
_LONGEST_UNIT = 5  # in words

Row = dict[str, str]
_Line = tuple[int, list[Cell]]


@dataclass
class TableReading:
    rows: list[Row] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # the sheet's own, from above its table
    remarks: list[str] = field(default_factory=list)  # ours, on how it was read


def read_pasted_table(pasted: str, unit: str = "") -> TableReading:
    """`unit` is for the rows whose own the table does not give."""
    lines = [_MARKUP.sub(r"\1", line) for line in pasted.splitlines()]
    notes = [note[1] for line in lines if (note := _NOTE.fullmatch(line.strip())) and not _has_columns(line)]
    if any(map(_has_columns, lines)):
        delimiter = "\t" if any("\t" in line.strip() for line in lines) else "|"
        split = ((line if delimiter == "\t" else line.strip().strip("|")).split(delimiter) for line in lines)
        sheets = [Sheet("", [(number, list(line)) for number, line in enumerate(split, 1)], delimiter)]
    else:
        sheets = read_sheets("\n".join(lines).encode()) if pasted.strip() else []
    reading = _read(sheets, unit, lines)
    reading.notes = [one_line(note) for note in notes if not _split_words(note, unit)][:MOST_NOTES]
    return reading


def read_table_file(content: bytes, unit: str = "") -> TableReading:
    sheets = read_sheets(content)
    return _read(sheets, unit, [sheets[0].delimiter.join(map(str, line)) for _, line in sheets[0].rows])


def _has_columns(line: str) -> bool:
    return "\t" in line.strip() or line.count("|") > 1


def _read(sheets: list[Sheet], unit: str, lines: list[str]) -> TableReading:
    """Read the first sheet that has a table. If none has columns, the words of each line are split."""
    readings = [(sheet, reading) for sheet in sheets if (reading := _read_columns(sheet, unit))]
    sheet, reading = readings[0] if readings else (None, _read_formulas(lines) or _read_lines(lines, unit))
    if not any(row["factor"] or cells.pollutant_named(row["pollutant"]) for row in reading.rows):
        raise Refusal("We found no table of factors. Give each pollutant a line, with its name and then its factor.")
    if len(reading.rows) > MOST_ROWS:
        raise Refusal(f"This has {len(reading.rows):,} rows, and a table can have {MOST_ROWS}.")
    if sheet and len(readings) > 1:
        reading.remarks.append(f"The workbook has {len(readings)} tables. We read the one on “{sheet.name}”.")
    if sheet and sheet.note:
        reading.remarks.append(sheet.note)
    return reading


def _read_columns(sheet: Sheet, unit: str) -> TableReading | None:
    lines = [(number, line) for number, line in sheet.rows if not _RULE.fullmatch("".join(map(_text, line)))]
    start = next((index for index, (_, line) in enumerate(lines) if _is_a_heading(line)), None)
    if start is not None:
        headings, body = _headings(lines[start:])
        columns, unread = _columns(headings)
    else:
        headings, body, unread = [], lines, []
        columns = _columns_by_content(lines)
    if not columns:
        return None
    unit = (_unit_within(headings[columns["factor"]]) if headings else "") or unit
    body = _without_surrounding_text([line for line in body if not _is_a_heading(line[1])], columns["pollutant"])
    factors = [_cell(line, columns["factor"]) for _, line in body]
    style = NumberStyle(factors, sheet.delimiter)
    reading = TableReading([_row(line, columns, style, unit) for _, line in body])
    if unread:
        read = headings[columns["factor"]]
        reading.remarks.append(f"We took the factors from “{read}”, and did not read {listed(unread)}.")
    if any(not isinstance(factor, str) for factor in factors):
        reading.remarks.append("A spreadsheet holds 5.00 as 5. Where the printed form has zeros at the end, add them.")
    if marked := [str(number) for number, _ in body if str(number) in sheet.marks]:
        reading.remarks.append(f"We read the rows that are hidden or struck out too: {listed(marked)}.")
    return reading


def _text(cell: Cell) -> str:
    return _MARKUP.sub(r"\1", text_of(cell)).strip()


def _cell(line: list[Cell], column: int) -> Cell:
    return line[column] if column < len(line) else ""


def _role_of(heading: str) -> str:
    return next((role for role, pattern in _ROLES.items() if re.search(pattern, heading, re.IGNORECASE)), "")


def _is_a_heading(line: list[Cell]) -> bool:
    texts = [text for text in map(_text, line) if text]
    is_words = not any(_FIGURE.fullmatch(text) or cells.pollutant_named(text) or len(text) > 80 for text in texts)
    return len(texts) > 1 and is_words and "pollutant" in map(_role_of, texts)


def _headings(lines: list[_Line]) -> tuple[list[str], list[_Line]]:
    """The headings, which may run on to a second line, and the lines under them."""
    headings, body = [_text(cell) for cell in lines[0][1]], lines[1:]
    first = [_role_of(heading) for heading in headings].index("pollutant")
    if body and not _text(_cell(body[0][1], first)) and not any(_FIGURE.fullmatch(_text(c)) for c in body[0][1]):
        width, second = max(len(headings), len(body[0][1])), body.pop(0)[1]
        headings = [f"{_cell(list(headings), n)} {_text(_cell(second, n))}".strip() for n in range(width)]
    return headings, body


def _columns(headings: list[str]) -> tuple[dict[str, int], list[str]]:
    """Each role's column, and the headings of the columns that are not read."""
    columns: dict[str, int] = {}
    for index, heading in enumerate(headings):
        role = _role_of(heading)
        if role == "unit" and columns.get("epa_value") == index - 1 and "factor" in columns:
            role = "epa_unit"
        columns.setdefault(role, index)
    if "factor" not in columns:  # its heading may name the controls, or EPA's may be the only factor
        unnamed = (n for n, heading in enumerate(headings) if n > columns["pollutant"] and not _role_of(heading))
        if (column := columns.pop("epa_value", None) or next(unnamed, None)) is None:
            return {}, []
        columns["factor"] = column
    columns = {role: index for role, index in columns.items() if role not in ("", "rating")}
    unread = (heading for index, heading in enumerate(headings) if heading and index not in columns.values())
    return columns, [f"“{heading}”" for heading in unread]


def _columns_by_content(lines: list[_Line]) -> dict[str, int]:
    """With no headings, the first line that has a pollutant and then a figure shows where each column is."""
    for _, line in lines:
        texts = list(map(_text, line))
        first = next((index for index, text in enumerate(texts) if text), 0)
        if cells.pollutant_named(texts[first]) and _FIGURE.fullmatch(_text(_cell(line, first + 1))):
            after = ("unit", "reference", "comment") if _is_a_unit(_text(_cell(line, first + 2))) else ("reference",)
            return {role: index for index, role in enumerate(("pollutant", "factor", *after), first)}
    return {}


def _without_surrounding_text(lines: list[_Line], column: int) -> list[_Line]:
    """A line of one cell that is no pollutant is a title or a footnote, unless there are rows on both sides of it."""
    rows = [
        index
        for index, (_, line) in enumerate(lines)
        if sum(map(bool, map(_text, line))) > 1 or cells.pollutant_named(_text(_cell(line, column)))
    ]
    return lines[rows[0] : rows[-1] + 1] if rows else []


def _row(line: list[Cell], columns: dict[str, int], style: NumberStyle, unit: str) -> Row:
    row = {role: _text(_cell(line, column)) for role, column in columns.items()}
    try:
        row["factor"] = _factor(_text(style.read(_cell(line, columns["factor"]))))
    except Refusal:  # the reader of definitions would take its comma for thousands, and we cannot tell that it is
        row["factor"] += " (decimal or thousands?)"
    epas_unit = row.get("epa_unit", "") if _is_a_unit(row.get("epa_unit", "")) else ""
    row["unit"] = _usual(row.get("unit") or unit or epas_unit)
    return {role: text.replace("ft3", "ft³") if role in ("comment", "epa_unit") else text for role, text in row.items()}


def _factor(printed: str) -> str:
    return "" if _NO_FACTOR.fullmatch(printed) else tidy(printed)


def _is_a_unit(text: str) -> bool:
    try:
        return bool(cells.read_factor_unit(text))
    except Refusal:
        return False


def _usual(unit: str) -> str:
    with suppress(Refusal):
        return cells.usual_spelling(cells.read_factor_unit(unit))
    return unit


def _unit_within(heading: str) -> str:
    """The unit in a heading such as “Emission factor (lbs/million ft3 fuel burned)”, even if we cannot read it."""
    found = re.search(r"\b(?:lbs?|pounds|kg|g)\b ?(?:/|per\b)[^()\[\]]*", heading, re.IGNORECASE)
    return found[0].strip() if found else ""


def _read_formulas(lines: list[str]) -> TableReading | None:
    """A lettered worksheet has each factor inside a formula. A second line for a pollutant begins another table."""
    found = _IN_A_FORMULA.findall(tidy(" ".join(lines)))
    rows: dict[str, Row] = {}
    for factor, name, per in found:
        if name in rows:
            break
        rows[name] = {"pollutant": name, "factor": factor, "unit": _usual(f"lb/{per}")}
    remarks = ["This has more than one table, and we read the first. Paste each of the others by itself."]
    return TableReading(list(rows.values()), remarks=remarks if len(found) > len(rows) else []) if rows else None


def _read_lines(lines: list[str], unit: str) -> TableReading:
    """Text that is copied from a PDF may have only a space between its cells, and a cell may run on to other lines."""
    texts = [text for line in lines if (text := _text(line))]
    if len(texts) > _MOST_LINES:
        raise Refusal(f"This has {len(texts):,} lines, and a table can have {MOST_ROWS} rows.")
    known = [index for index, text in enumerate(texts) if _split_words(text, unit)]
    if not known:
        return TableReading()
    start, end = known[0], known[-1] + 1
    above = [found for text in texts[:start] if "(" in text and (found := _unit_within(text))]
    unit = above[-1] if above else unit
    if headings := [index for index, text in enumerate(texts[:start]) if _role_of(text.split()[0]) == "pollutant"]:
        start = headings[-1] + 1
    else:
        while start and _split_at_a_figure(texts[start - 1], unit):
            start -= 1
    while end < len(texts) and _split_at_a_figure(texts[end], unit):
        end += 1
    rows = {
        index: _split_words(text, unit) or _split_at_a_figure(text, unit) or _split_after_a_name(text, unit)
        for index, text in enumerate(texts[start:end], start)
    }
    remarks = ["This text has no columns, so we took the first figure after each name. Check each against the form."]
    if passed_over := list(dict.fromkeys(f"“{texts[index][:40]}”" for index, row in rows.items() if not row)):
        remarks.append(f"We passed over lines that have no name and figure: {listed(first_few(passed_over))}.")
    return TableReading([row for row in rows.values() if row], remarks=remarks)


def _split_words(line: str, unit: str) -> Row | None:
    """The row of a line that begins with a pollutant's name, and has a figure or nothing after it."""
    words = line.split()
    for length in range(min(len(words), 6), 0, -1):
        name, rest = " ".join(words[:length]), words[length:]
        has_a_factor = not rest or _FIGURE.fullmatch(rest[0]) or _NO_FACTOR.fullmatch(rest[0])
        if has_a_factor and cells.pollutant_named(name):
            return _row_of_words(name, rest, unit)
    return None


def _split_at_a_figure(line: str, unit: str) -> Row | None:
    """The row of a line that has a figure after its first few words, which are then a name that we do not know."""
    words = line.split()
    length = next((index for index, word in enumerate(words[:5]) if index and _FIGURE.fullmatch(word)), 0)
    return _row_of_words(" ".join(words[:length]), words[length:], unit) if length else None


def _split_after_a_name(line: str, unit: str) -> Row | None:
    """The row of a line that begins with a pollutant's name, and goes on with no figure."""
    words = line.split()
    length = next((count for count in range(4, 0, -1) if cells.pollutant_named(" ".join(words[:count]))), 0)
    return _row_of_words(" ".join(words[:length]), ["", *words[length:]], unit) if length else None


def _row_of_words(name: str, words: list[str], unit: str) -> Row:
    count = next((n for n, word in enumerate(words) if n and not _REST_OF_A_FIGURE.fullmatch(word)), len(words))
    count += words[count - 1 : count] == ["+"]
    factor, rest = _factor(" ".join(words[:count])), words[count:]
    lengths = (length for length in range(1, _LONGEST_UNIT + 1) if _is_a_unit(" ".join(rest[:length])))
    length = next((each for each in lengths if not rest[each - 1].lower().endswith(("/million", "/thousand"))), 0)
    its_unit = " ".join(rest[:length]) or unit
    return {"pollutant": name, "factor": factor, "unit": _usual(its_unit), "reference": " ".join(rest[length:])}
