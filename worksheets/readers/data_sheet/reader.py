"""What a safety data sheet says of its product. It is all for a person to confirm."""

import re
from dataclasses import dataclass

from worksheets.catalog.common import composition
from worksheets.catalog.common.composition import Row
from worksheets.errors import Refusal
from worksheets.readers.data_sheet import properties, sections
from worksheets.readers.data_sheet.pages import Line, read_pages, without_margins
from worksheets.readers.data_sheet.properties import Finding
from worksheets.readers.data_sheet.table import table_text
from worksheets.text import listed

_LEAST_WORDS = 10  # A scanned page may still have a stamp or a footer as text.
_TYPE_THEM = "Ask the supplier for the original PDF, or type the figures in."


@dataclass(frozen=True)
class DataSheet:
    findings: dict[str, Finding]  # of "name", "voc", "density" and "solids", those that were found
    rows: list[tuple[Row, str]]  # each ingredient, with the text that it came from
    unread: list[str]  # lines of the composition section
    warnings: list[str]


def read_data_sheet(content: bytes) -> DataSheet:
    return read_lines(read_pages(content))


def read_lines(pages: list[list[Line]]) -> DataSheet:
    scanned = [number for number, lines in enumerate(pages, 1) if _count_words(lines) < _LEAST_WORDS]
    if len(scanned) == len(pages):
        raise Refusal(f"This PDF is a scan: it holds pictures of pages, and no text that we can read. {_TYPE_THEM}")
    found, has_more_sheets = _first_sheet(sections.split_sections(without_margins(pages)))
    table = table_text([line for kind, lines in found if kind == sections.COMPOSITION for line in lines])
    if composition.is_too_long(table):
        raise Refusal(
            "We could not find where its table of ingredients ends. Check that the sheet is in English, or paste "
            "only that table."
        )
    rows, unread = composition.read_table(table)
    findings = _find_properties(pages[0], found)
    if not (rows or unread or findings.keys() - {"name"}):
        raise Refusal(
            "We found no ingredients, density, VOC or solids in this PDF. Check that it is a safety data sheet in "
            f"English. If it is, its text may be scrambled. {_TYPE_THEM}"
        )
    return DataSheet(findings, rows, unread, _warnings(scanned, has_more_sheets))


def _count_words(lines: list[Line]) -> int:
    return sum(len(re.findall(r"\S+", line.text)) for line in lines)


def _first_sheet(found: list[tuple[str, list[Line]]]) -> tuple[list[tuple[str, list[Line]]], bool]:
    """Return the first sheet's sections, and whether another sheet follows, as in the file of a kit.

    A second composition with no properties after it is only a list among the regulations.
    """
    kinds = [kind for kind, _ in found]
    for at, kind in enumerate(kinds):
        if kind == sections.COMPOSITION and {sections.COMPOSITION, sections.PROPERTIES} <= set(kinds[:at]):
            if sections.PROPERTIES in kinds[at:]:
                return found[:at], True
            return [*found[:at], *((sections.OTHER, lines) for _, lines in found[at:])], False
    return found, False


def _find_properties(first_page: list[Line], found: list[tuple[str, list[Line]]]) -> dict[str, Finding]:
    """The VOC may be among the regulations. A density or solids there may be an ingredient's."""
    outside_the_table = [line for kind, lines in found if kind != sections.COMPOSITION for line in lines]
    own = [line for kind, lines in found if kind == sections.PROPERTIES for line in lines] or outside_the_table
    first_page_outside_the_table = [line for line in outside_the_table if line.page == 1]
    findings = {
        "name": properties.find_name(first_page) or properties.find_name(outside_the_table[:100]),
        "voc": properties.find_voc(outside_the_table),
        "density": properties.find_density(own),
        "solids": properties.find_solids(own) or properties.find_solids(first_page_outside_the_table),
    }
    return {key: finding for key, finding in findings.items() if finding}


def _warnings(scanned: list[int], has_more_sheets: bool) -> list[str]:
    warnings = []
    if has_more_sheets:
        warnings.append(
            "This file holds more than one data sheet, as for the parts of a kit. We read only the first. "
            "Enter each of the others too."
        )
    if scanned:
        pages = ("page " if len(scanned) == 1 else "pages ") + listed([str(number) for number in scanned])
        warnings.append(f"We found no text to read on {pages}. Check that no ingredient is listed there.")
    return warnings
