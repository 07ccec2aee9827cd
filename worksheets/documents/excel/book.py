"""An Excel file of any length.

XlsxWriter makes all of it but the rows, which are written here as XML: it takes several times as long over a cell,
and a large facility has a million of them.
"""

import io
import re
import shutil
import tempfile
import zipfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from decimal import Context, Decimal
from functools import lru_cache
from typing import IO, Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from worksheets.errors import Refusal

_LAST_ROW = 1_048_576
_LONGEST_TEXT = 32_767  # in UTF-16
_AS_STORED = Context(prec=17)
_STYLES = {
    "head": {"bold": True, "bottom": 1, "bg_color": "#E4EAEB"},
    "title": {"bold": True, "font_size": 14},
    "input": {"font_color": "#0B3A82", "bg_color": "#FFF7E0"},
    "text": {"text_wrap": True, "valign": "top"},
    "tons": {"num_format": "[=0]0.00;[<0.01]0.00E+00;#,##0.00"},
}
_OF_TEXT, _OF_NUMBERS = ("head", "title", "text"), ("input",)  # a formula takes any style
# Excel reads "_x000D_" as a character, so text that looks like that has its underscore written in the same way.
_NEEDS_A_CODE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_NO_ROWS, _NO_EXTENT = b"<sheetData/>", b'<dimension ref="A1"/>'


@dataclass(slots=True)
class Formula:
    text: str
    value: Decimal | str


class Rows:
    """Rows written in order to a temporary file, so that a large workbook need not be held in memory."""

    def __init__(self, sheet: Any, styles: dict[str, str], file: IO[bytes]) -> None:
        self.sheet, self.rows = sheet, 0
        self._styles, self._file = styles, file
        self._columns = ["A"]

    def head(self, *cells: str) -> None:
        self.add(*cells, style="head")
        if self.rows == 1:
            self.sheet.freeze_panes(1, 1)

    def add(self, *cells: str | Decimal | Formula | None, style: str = "") -> int:
        """Returns the row's number."""
        row, styled = self._begin_row(len(cells)), self._styles[style]
        of_text, of_numbers = styled if style in _OF_TEXT else "", styled if style in _OF_NUMBERS else ""
        xml = f'<row r="{row}">'
        for column, cell in zip(self._columns, cells, strict=False):
            if isinstance(cell, str):
                if cell:
                    xml += f'<c r="{column}{row}"{of_text} t="inlineStr">{_inline(cell)}</c>'
            elif isinstance(cell, Formula):
                xml += f'<c r="{column}{row}"{styled}{_formula(cell.text, cell.value)}</c>'
            elif cell is not None:
                xml += f'<c r="{column}{row}"{of_numbers}><v>{float(cell):.16G}</v></c>'
        self._file.write(f"{xml}</row>".encode())
        return self.rows

    def add_working(self, unit_id: str, fuel: str, name: str, formula: str, value: Decimal, measure: str) -> int:
        """As `add`, in half the time, for the kind of row that nine in ten are."""
        if not (unit_id and fuel and name and measure):
            return self.add(unit_id, fuel, name, Formula(formula, value), measure)
        row = self._begin_row(5)
        self._file.write(
            f'<row r="{row}">'
            f'<c r="A{row}" t="inlineStr">{_inline(unit_id)}</c>'
            f'<c r="B{row}" t="inlineStr">{_inline(fuel)}</c>'
            f'<c r="C{row}" t="inlineStr">{_inline(name)}</c>'
            f'<c r="D{row}"{_formula(formula, value)}</c>'
            f'<c r="E{row}" t="inlineStr">{_inline(measure)}</c>'
            "</row>".encode()
        )
        return self.rows

    def _begin_row(self, width: int) -> str:
        if self.rows == _LAST_ROW:
            raise Refusal("This facility's working is longer than a spreadsheet can hold.")
        if width > len(self._columns):
            self._columns = [xl_col_to_name(column) for column in range(width)]
        self.rows += 1
        return str(self.rows)

    def copy_into(self, empty_sheet: bytes, target: IO[bytes]) -> None:
        extent = f'<dimension ref="A1:{self._columns[-1]}{self.rows or 1}"/>'.encode()
        before, after = empty_sheet.replace(_NO_EXTENT, extent).split(_NO_ROWS)
        target.write(before + b"<sheetData>")
        self._file.seek(0)
        shutil.copyfileobj(self._file, target)
        target.write(b"</sheetData>" + after)


class Book(ExitStack):
    """Leaving it as a context removes its temporary files."""

    def __init__(self) -> None:
        super().__init__()
        self._frame = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._frame, {"in_memory": True})
        self._sheets: dict[str, Rows] = {}  # by the name of its file within the workbook
        # XlsxWriter offers no public way to learn the number by which a cell names its style.
        numbers = {name: self._book.add_format(style)._get_xf_index() for name, style in _STYLES.items()}
        self._styles = {"": ""} | {name: f' s="{number}"' for name, number in numbers.items()}

    def sheet(self, name: str, widths: Sequence[int]) -> Rows:
        sheet = self._book.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        rows = Rows(sheet, self._styles, self.enter_context(tempfile.TemporaryFile(buffering=1 << 16)))  # noqa: SIM115
        self._sheets[f"xl/worksheets/sheet{len(self._sheets) + 1}.xml"] = rows
        return rows

    def finish(self) -> bytes:
        self._book.close()
        file = io.BytesIO()
        with (
            zipfile.ZipFile(self._frame) as frame,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as whole,
        ):
            for name in frame.namelist():
                with whole.open(name, "w") as part:
                    if name in self._sheets:
                        self._sheets[name].copy_into(frame.read(name), part)
                    else:
                        part.write(frame.read(name))
        return file.getvalue()


def _formula(text: str, value: Decimal | str) -> str:
    """The end of a cell's opening tag, and what it holds. Seventeen digits are all that a spreadsheet keeps."""
    if isinstance(value, str):
        return f' t="str"><f>{_escaped(text[1:])}</f><v>{_escaped(value)}</v>'
    return f"><f>{_escaped(text[1:])}</f><v>{_AS_STORED.plus(value)!s}</v>"


@lru_cache(maxsize=1024)  # the same labels come again for each unit
def _inline(text: str) -> str:
    """Whatever it holds, it stays text."""
    if len(text) > _LONGEST_TEXT // 2:
        text = text.encode("utf-16-le", "surrogatepass")[: 2 * _LONGEST_TEXT].decode("utf-16-le", "ignore")
    coded = _NEEDS_A_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    space = "" if coded == coded.strip() else ' xml:space="preserve"'
    return f"<is><t{space}>{_escaped(coded)}</t></is>"


def _escaped(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
