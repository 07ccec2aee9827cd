"""What a workbook shows and its cells' values do not: errors, unsaved formulas, merges, and hidden or struck-out rows.

This runs in `workbook_process`, under its limits of time and memory.
"""

import io
import posixpath
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO
from xml.etree.ElementTree import Element, iterparse, parse

HIDDEN, STRUCK, NO_VALUE = "hidden", "struck out", "#NO SAVED VALUE"
_MOST_REPEATS = 1_000  # An ODS file repeats its last empty row a million times.


@dataclass
class Marks:
    """Rows count from 1, and columns from 0."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: list[tuple[int, int, int]] = field(default_factory=list)  # Each is a first row, a last row and a column.
    rows: dict[int, str] = field(default_factory=dict)

    def apply(self, rows: dict[int, list[object]], most_columns: int) -> None:
        """A merged cell holds for every row that it spans and that has anything of its own."""
        for (number, column), error in self.errors.items():
            _put_cell(rows.setdefault(number, []), min(column, most_columns - 1), error)
        numbers = sorted(rows)
        for first, last, column in self.merged:
            if first in rows and column < len(rows[first]):
                for number in numbers[bisect_right(numbers, first) : bisect_right(numbers, last)]:
                    _put_cell(rows[number], column, rows[first][column])
        self.rows = {number: mark for number, mark in self.rows.items() if number in rows}


def _put_cell(cells: list[object], column: int, value: object) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = value


def read_marks(content: bytes) -> dict[str, Marks]:
    """The marks of each sheet, by its name."""
    if not content.startswith(b"PK"):
        return _read_xls(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            return _read_ods(archive.open("content.xml"))
        return _read_xlsx(archive) if "xl/workbook.xml" in archive.namelist() else {}


def _local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: Element) -> dict[str, str]:
    return {_local_name(key): value for key, value in element.attrib.items()}


def _read_xlsx(archive: zipfile.ZipFile) -> dict[str, Marks]:
    def root(path: str) -> Element:
        return parse(archive.open(path)).getroot() if path in archive.namelist() else Element("none")

    styles = root("xl/styles.xml")
    strikes = (font.find("{*}strike") for font in styles.iterfind("{*}fonts/{*}font"))
    fonts = {
        str(at) for at, strike in enumerate(strikes) if strike is not None and strike.get("val") not in ("0", "false")
    }
    struck = {str(at) for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("fontId") in fonts}
    targets = {link.get("Id"): link.get("Target", "") for link in root("xl/_rels/workbook.xml.rels")}
    by_sheet = {}
    for sheet in map(_attributes, root("xl/workbook.xml").iterfind("{*}sheets/{*}sheet")):
        path = posixpath.normpath(posixpath.join("xl", targets.get(sheet.get("id"), ""))).lstrip("/")
        if path in archive.namelist():
            by_sheet[sheet["name"]] = _read_xlsx_sheet(archive.open(path), struck)
    return by_sheet


def _read_xlsx_sheet(file: IO[bytes], struck: set[str]) -> Marks:
    marks = Marks()
    number = 0
    for _, row in iterparse(file):
        if not row.tag.endswith("}row"):
            continue
        number = int(row.get("r") or number + 1)
        namespace = row.tag.removesuffix("row")
        if row.get("hidden") in ("1", "true"):
            marks.rows[number] = HIDDEN
        for position, cell in enumerate(row):
            value = cell.findtext(f"{namespace}v")
            is_unsaved = (
                not value and cell.get("t") not in ("str", "inlineStr") and cell.find(f"{namespace}f") is not None
            )
            if cell.get("t") == "e" or is_unsaved:
                marks.errors[number, _column_index(cell.get("r"), position)] = value or NO_VALUE
            if len(cell) and cell.get("s") in struck:
                marks.rows[number] = STRUCK
        row.clear()
    return marks


def _column_index(reference: str | None, otherwise: int) -> int:
    number = 0
    for letter in filter(str.isalpha, reference or ""):
        number = number * 26 + ord(letter.upper()) - ord("A") + 1
    return number - 1 if number else otherwise


def _read_ods(file: IO[bytes]) -> dict[str, Marks]:
    by_sheet = {}
    struck_styles = set()
    marks = Marks()
    last_row = 0
    for _, element in iterparse(file):
        name, attributes = _local_name(element.tag), _attributes(element)
        if name == "style":
            if any(_attributes(child).get("text-line-through-style", "none") != "none" for child in element):
                struck_styles.add(attributes.get("name"))
        elif name == "table-row":
            repeats = int(attributes.get("number-rows-repeated", 1))
            for number in range(last_row + 1, last_row + 1 + min(repeats, _MOST_REPEATS)):
                _mark_ods_row(marks, number, element, struck_styles)
            last_row += repeats
            element.clear()
        elif name == "table":
            by_sheet[attributes.get("name", "")] = marks
            marks = Marks()
            last_row = 0
    return by_sheet


def _mark_ods_row(marks: Marks, number: int, row: Element, struck: set[str | None]) -> None:
    if _attributes(row).get("visibility", "visible") != "visible":
        marks.rows[number] = HIDDEN
    for column, cell, attributes in _ods_cells(row):
        text = "".join(cell.itertext())
        if "formula" in attributes and (
            "error" in cell.attrib.values() or text.startswith(("#", "Err:")) or not len(cell)
        ):
            marks.errors[number, column] = text or NO_VALUE
        if (spanned := int(attributes.get("number-rows-spanned", 1))) > 1:
            marks.merged.append((number, number + spanned - 1, column))
        if text and attributes.get("style-name", "") in struck:
            marks.rows[number] = STRUCK


def _ods_cells(row: Element) -> Iterator[tuple[int, Element, dict[str, str]]]:
    column = 0
    for cell in row:
        attributes = _attributes(cell)
        yield column, cell, attributes
        column += int(attributes.get("number-columns-repeated", 1))


def _read_xls(content: bytes) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(file_contents=content, formatting_info=True, logfile=io.StringIO(), ragged_rows=True)
    by_sheet = {}
    for sheet in book.sheets():
        marks = by_sheet[sheet.name] = Marks(
            rows={at + 1: HIDDEN for at, row in sheet.rowinfo_map.items() if row.hidden}
        )
        for at in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(at)):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    marks.errors[at + 1, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR")
                if cell.value != "" and book.font_list[book.xf_list[cell.xf_index].font_index].struck_out:
                    marks.rows[at + 1] = STRUCK
    return by_sheet
