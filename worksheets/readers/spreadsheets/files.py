"""Reading a CSV file or a workbook as sheets of plain cells. The kind of file is judged by content, not by name."""

import codecs
import csv
import io
import json
import re
import subprocess
import sys
import zipfile
import zlib
from dataclasses import dataclass, field

import charset_normalizer

from worksheets import processor_time
from worksheets.errors import Refusal
from worksheets.readers import file_process
from worksheets.readers.spreadsheets import workbook_process

LARGEST_FILE = 10 * 1024 * 1024
LARGEST_UNPACKED = 100 * 1024 * 1024
MOST_ROWS = 10_000
ROWS_KEPT = 200_000  # A file with many facilities may have this many. One more shows that it has too many.
MOST_COLUMNS = 200
LONGEST_CELL = 2_000  # Only this many characters of a cell are read.
TOO_MANY_ROWS = "The list has more than 10,000 rows. Split it into smaller files."
MOST_CHARACTERS = 30_000_000  # This is for a workbook's cells, since one stored text can fill any number of them.
TOO_MANY_COLUMNS = f"The list has more than {MOST_COLUMNS} columns. Remove those that are not needed."
DAMAGED = "The workbook is damaged, protected by a password, or not a spreadsheet. Open it and save it as XLSX or CSV."
_SAMPLE_FOR_CODE_PAGE = 200_000
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}

Cell = str | int | float  # A cell is a number only if a spreadsheet held it as one.


@dataclass
class Sheet:
    name: str
    rows: list[tuple[int, list[Cell]]]  # Each has its row number. Empty rows are left out.
    delimiter: str = ""
    may_hide_percents: bool = False  # A spreadsheet shows 0.05% but holds 0.0005.
    note: str = ""
    marks: dict[str, str] = field(default_factory=dict)  # "hidden" or "struck out", by row number.


def read_sheets(content: bytes) -> list[Sheet]:
    if len(content) > LARGEST_FILE:
        raise Refusal("The file is larger than 10 MB. Remove the sheets and pictures that are not the list.")
    if content.startswith(b"PK\x03\x04"):
        sheets = _read_workbook(content, may_hide_percents=_inspect_archive(content))
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        sheets = _read_workbook(content, may_hide_percents=True)
    else:
        sheets = [_read_delimited(content)]
    if not (sheets := [sheet for sheet in sheets if sheet.rows]):
        raise Refusal("The file is empty.")
    return sheets


def _inspect_archive(content: bytes) -> bool:
    """Refuse an archive that unpacks too large, whatever it claims. Return whether it formats any percentage."""
    too_large = Refusal("The workbook unpacks to more than 100 MB. Save the list alone in a new file.")
    percent = re.compile(rb'<xf [^<>]*numFmtId="(?:9|10)"|formatCode="[^"]*%|value-type="percentage"')
    unpacked = 0
    has_percents = False
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
                raise too_large
            for member in archive.infolist():
                processor_time.check()
                member.file_size = sys.maxsize  # Otherwise zipfile stops at the size that is claimed.
                with archive.open(member) as file:
                    tail = b""
                    while chunk := file.read(1 << 20):
                        processor_time.check()
                        if (unpacked := unpacked + len(chunk)) > LARGEST_UNPACKED:
                            raise too_large
                        if member.filename in ("xl/styles.xml", "content.xml"):
                            has_percents = has_percents or bool(percent.search(tail + chunk))
                            tail = chunk[-200:]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError, ValueError, OSError):
        raise Refusal(DAMAGED) from None
    return has_percents


def _read_workbook(content: bytes, may_hide_percents: bool) -> list[Sheet]:
    """Use a separate process, because one stray cell in a far corner makes the parser ask for gigabytes."""
    try:
        process = file_process.run(workbook_process.main, content, ROWS_KEPT + 1, MOST_COLUMNS + 1, MOST_CHARACTERS)
    except subprocess.TimeoutExpired:
        raise Refusal("The workbook takes too long to read. Save the list alone in a new file.") from None
    if process.returncode == file_process.UNREADABLE:
        raise Refusal(DAMAGED)
    if process.returncode == file_process.TOO_MUCH_TEXT:
        raise Refusal(f"The workbook holds more than {MOST_CHARACTERS:,} characters. Copy the list to a new file.")
    if process.returncode:
        raise Refusal("The workbook has cells far outside its list, or is damaged. Copy the list alone to a new file.")
    sheets = json.loads(process.stdout)
    return [Sheet(name, rows, may_hide_percents=may_hide_percents, marks=marks) for name, rows, marks in sheets]


def _read_delimited(content: bytes) -> Sheet:
    text, note = decode(content)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if (
        re.match(r"%PDF|<(\?xml|!doctype|html|table|meta|head|body)", text, re.IGNORECASE)
        or len(re.findall("[\x00-\x08\x0e-\x19]", text[:2000])) > 2
    ):
        raise Refusal("This is not a spreadsheet. Save the list as CSV, XLSX, XLS or ODS.")
    if declared := re.match(r'"?sep=(.)"?\r?\n', text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(",;\t|", key=lambda candidate: _splits_into_headings(text[:20_000], candidate))
    try:
        rows = _rows_of(text, delimiter, strict=True)
    except csv.Error:  # It is not valid CSV, though it may only have an inch mark in it.
        rows = _rows_of(text, delimiter, strict=False)
        for number, cells in rows:
            if any(_holds_a_row(str(cell), delimiter) for cell in cells):
                raise Refusal(
                    f"Row {number} has a quotation mark that is not closed, so it swallows the rows after it."
                ) from None
    return Sheet("", rows, delimiter, note=note)


def _holds_a_row(cell: str, delimiter: str) -> bool:
    return any(line.count(delimiter) > 1 for line in cell.splitlines()[1:])


def _rows_of(text: str, delimiter: str, *, strict: bool) -> list[tuple[int, list[Cell]]]:
    csv.field_size_limit(LARGEST_FILE)
    rows: list[tuple[int, list[Cell]]] = []
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)
    for number, cells in enumerate(reader, 1):
        if number % 100 == 0:  # Reading the clock takes longer than reading an empty row.
            processor_time.check()
        if any(map(str.strip, cells)):
            rows.append((number, workbook_process.within_columns(cells, MOST_COLUMNS + 1)))
        if len(rows) > ROWS_KEPT:
            raise Refusal(TOO_MANY_ROWS)
    return rows


def _splits_into_headings(start: str, delimiter: str) -> tuple[int, int]:
    """How many of the first lines this delimiter splits into equally many cells, with words in at least two."""
    lines = [line.split(delimiter) for line in re.sub(r'"[^"]*"', "x", start).splitlines()[:60]]
    widths = [len(cells) for cells in lines if sum(bool(re.search("[A-Za-z]", cell)) for cell in cells) > 1]
    return max(((widths.count(width), width) for width in widths), default=(0, 0))


def decode(content: bytes) -> tuple[str, str]:
    """Return the text, and a note for the person if its encoding had to be guessed."""
    encoding = _unicode_encoding(content)
    try:
        return content.decode(encoding), ""
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise Refusal("The file's text is damaged or cut short. Save it again.") from None
    if text := _with_stray_bytes(content):
        return text, "A few characters of the file are not UTF-8, as the rest is. Check any that look wrong."
    code_page = _guess_code_page(content)
    note = f"The file is not in UTF-8. We read it as {code_page}: check any accents."
    return content.decode(code_page, "replace"), note


def _unicode_encoding(content: bytes) -> str:
    marks = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
    for mark, encoding in marks.items():
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start.count(0) > len(start) // 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return "utf-8"


def _guess_code_page(content: bytes) -> str:
    """A short list is too little to tell code pages apart, so the commonest wins any doubt."""
    first_accent = re.search(rb"[\x80-\xff]", content)
    start = max(first_accent.start() - _SAMPLE_FOR_CODE_PAGE // 2, 0) if first_accent else 0
    sample = content[start : start + _SAMPLE_FOR_CODE_PAGE]
    possible = charset_normalizer.from_bytes(sample, cp_isolation=["cp1252", "mac_roman", "cp850"])
    names = [name for match in possible for name in match.could_be_from_charset]
    return "cp1252" if "cp1252" in names or not names else names[0]


def _with_stray_bytes(content: bytes) -> str:
    """Decode UTF-8 into which text in another encoding was pasted. Return a blank if it is not UTF-8 at all."""
    text = content.decode("utf-8", "surrogateescape")
    valid = content.decode("utf-8", "ignore")
    strays, accents = len(text) - len(valid), len(valid) - len(valid.encode("ascii", "ignore"))
    return text.translate(_STRAY_BYTES) if 2 * accents >= strays else ""
