"""Reading a safety data sheet's PDF."""

from dataclasses import astuple

import pikepdf
import pytest

from tests.support.data_sheets import ENAMEL, as_pdf, pages_of
from worksheets import processor_time
from worksheets.errors import Refusal, TooLarge
from worksheets.readers.data_sheet import pages
from worksheets.readers.data_sheet.reader import read_data_sheet, read_lines

START = "SAFETY DATA SHEET of a product that is made up\n3. Composition/information on ingredients\n"
PROPERTIES = "\n4. First aid measures\n9. Physical and chemical properties\n"
XYLENE = ("Xylene", "1330-20-7", "10 - 20")


def rows_in(sheet):
    return [astuple(row) for row, _ in sheet.rows]


def finding_in(properties, key):
    return read_lines(pages_of(START + "Xylene\t1330-20-7\t10" + PROPERTIES + properties)).findings.get(key)


@pytest.mark.parametrize("is_sideways", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_sheet_gives_its_product_and_the_text_that_each_value_came_from(is_sideways):
    sheet = read_data_sheet(as_pdf(ENAMEL, is_sideways=is_sideways))
    assert {key: (found.value, found.source) for key, found in sheet.findings.items()} == {
        "name": ("Harbor Red Enamel", "Product name:\tHarbor Red Enamel"),
        "voc": ("420 g/L", "VOC actual: 420 g/L"),
        "density": ("1.1 SG", "Specific gravity: 1.1"),
    }
    assert rows_in(sheet) == [XYLENE, ("Solvent naphtha, light aromatic", "64742-95-6", "5 - 10")]
    assert sheet.unread == ["Naphtha (with 2% cumene)    64742-48-9    1 - 5"]


@pytest.mark.parametrize(
    ("key", "text", "value"),
    [
        ("density", "Relative density\t: 1.25\nDensity ( lbs / gal )\t: 10.43", "10.43 lb/gal"),
        ("density", "Density at 20 °C (68 °F):\t0,88 g/cm³", "0.88 g/mL"),
        ("density", "Density\t1.2 kg/L", "1.2 g/mL"),
        ("density", "Density\t1,044 kg/m3", "1044 g/L"),
        ("density", "Specific gravity (H2O=1)\n0.97 - 0.99 @ 77 °F", "0.99 SG"),
        ("density", "Vapor density:\t3.1\tWeight per gallon:\t9.2 lbs/gal", "9.2 lb/gal"),
        ("voc", "Coating VOC:\t3.5 lb/gal\tMaterial VOC:\t1.2 lb/gal", "1.2 lb/gal"),
        ("voc", "VOC\n2.5 lb/gal less water\n1.1 lb/gal emitted", "1.1 lb/gal"),
        ("voc", "VOC (EPA Method 24):\t5.5 lbs/gal", "5.5 lb/gal"),
        ("voc", "VOC content:\t18.7 %; 261 g/l less water", "18.7%"),
        ("voc", "VOC content:\t0.00 %; 11 g/l", "11 g/L"),
        ("voc", "VOC, as a can:\t30%\nVOC, as a drum:\t40%", "40%"),
        ("voc", "15. Regulatory information\nVOC (g/L)\t< 50", "< 50 g/L"),
        ("solids", "Vol. % Solids\t25 - 35\nWt. % Solids\t30 - 40", "30-40%"),
        ("solids", "% Solid. (w/w)\t: 47.04", "47.04%"),
    ],
)
def test_a_property_in_its_usual_spellings(key, text, value):
    found = finding_in(text, key)
    assert (found.value, found.is_doubtful) == (value, False)


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("voc", "VOC less water and exempt solvents:\t340 g/L"),
        ("voc", "VOC:\t340 g/L\n(minus water)"),
        ("voc", "VOC:\t340 g/L\tRegulatory"),
        ("voc", "VOC Regulatory Limit (g/L)\t< 680"),
        ("voc", "VOC actual/regulatory:\t120 g/L / 340 g/L"),
        ("solids", "Solids:\t45%"),
    ],
)
def test_what_may_be_another_quantity_is_doubtful(key, text):
    assert finding_in(text, key).is_doubtful


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("density", "Vapor density (air = 1)\t3.2\nBulk density\t0.6 g/cm3"),
        ("density", "Density\tNot available\tpH\t1.5"),
        ("density", "Density\t52 lb/ft3"),
        ("voc", "VOC % by volume\t45\nPercent volatile\t60%"),
        ("voc", "VOC\t340"),
        ("solids", "Solids by volume\t45%"),
    ],
)
def test_another_quantity_is_not_taken(key, text):
    assert finding_in(text, key) is None


@pytest.mark.parametrize(
    "table",
    [
        "Alkyd Resin\t63148-69-6\t30\n\nMANGANESE\n^\t75864-23-2\t5\n^FERRITE",
        "Alkyd Resin\t63148-69-6\t30\n\nMANGANESE\t75864-23-2\t5\nFERRITE",
        "Alkyd Resin\t63148-69-6\t30\n\nMANGANESE\nFERRITE\t75864-23-2\t5",
        "Name\tSynonyms\tCAS No.\t%\nAlkyd Resin\tOil with 55%\t63148-69-6\t30\n\tof 71-43-2\n"
        "MANGANESE FERRITE\tBlack 26\t75864-23-2\t5",
    ],
    ids=["centered", "at the top", "at the bottom", "synonyms"],
)
def test_positions_show_which_row_a_line_belongs_to(table):
    sheet = read_lines(pages_of(START + table + PROPERTIES))
    assert rows_in(sheet) == [("Alkyd Resin", "63148-69-6", "30"), ("MANGANESE FERRITE", "75864-23-2", "5")]
    assert sheet.unread == []


def test_a_table_goes_on_past_the_next_pages_header():
    first = f"Acme Paints\tPage 1 of 2\n{START}Xylene\t1330-20-7\t10 - 20"
    second = f"Acme Paints\tPage 2 of 2\n3. Composition (continued)\nToluene\t108-88-3\t5{PROPERTIES}"
    sheet = read_lines(pages_of(first, second))
    assert (rows_in(sheet), sheet.unread, sheet.warnings) == ([XYLENE, ("Toluene", "108-88-3", "5")], [], [])


def test_a_second_sheet_and_a_page_without_text_are_pointed_out():
    second = f"\n\n\n{START}Toluene\t108-88-3\t5{PROPERTIES}"
    sheet = read_lines(pages_of(ENAMEL, "", second))
    assert len(sheet.rows) == 2
    assert "more than one data sheet" in sheet.warnings[0]
    assert "no text to read on page 2" in sheet.warnings[1]


def test_a_list_among_the_regulations_is_not_counted_again():
    sheet = read_lines(pages_of(f"{ENAMEL}\nComposition/information on ingredients\nXylene\t10 - 20"))
    assert (len(sheet.rows), sheet.warnings) == (2, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"Xylene 1330-20-7 10%", "not a PDF"),
        (lambda: b"%PDF-" + bytes(pages.LARGEST_FILE), "larger than 10 MB"),
        (lambda: as_pdf(ENAMEL)[:200], "damaged"),
        (lambda: as_pdf(ENAMEL, encryption=pikepdf.Encryption(user="a", owner="b")), "password"),
        (lambda: as_pdf("", "Scanned by a copier"), "is a scan"),
        (lambda: as_pdf(*[ENAMEL] * 51), "more than 50 pages"),
        (lambda: as_pdf(*["\n".join(["word " * 100] * 50)] * 17), "more than 400,000 characters"),
        (lambda: as_pdf("A letter about many things, of which none is a paint or a solvent."), "found no ingredients"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read_data_sheet(content())


@pytest.mark.slow
def test_a_sheet_that_is_locked_only_against_changes_is_read():
    assert rows_in(read_data_sheet(as_pdf(ENAMEL, encryption=pikepdf.Encryption(user="", owner="b"))))[0] == XYLENE


def test_the_child_process_is_held_to_the_time_that_is_left(monkeypatch):
    monkeypatch.setattr(processor_time, "check", lambda: None)  # Only the other process can notice.
    with pytest.raises(TooLarge, match="Too slow"), processor_time.at_most(0.001, "Too slow"):
        read_data_sheet(as_pdf(ENAMEL))
