"""A table of factors, as it is pasted from a PDF or saved from a spreadsheet."""

import io

import pytest
import xlsxwriter

from tests.support.sheets import PASTED
from worksheets.catalog.factor_sheets.cells import read_factor
from worksheets.errors import Refusal
from worksheets.readers.factor_table import read_pasted_table, read_table_file

ROWS = [("NOX", "94.00", "lb/MMscf"), ("1,3-BUTADIENE", "", "lb/MMscf"), ("PM 2.5", "7.60", "lb/MMscf")]


def cells(reading):
    return [(row["pollutant"], row["factor"], row["unit"]) for row in reading.rows]


def test_a_whole_sheet_is_pasted_with_its_notes_blank_rows_and_footer():
    reading = read_pasted_table(PASTED)
    assert [(name, factor) for name, factor, _ in cells(reading)] == [
        *(("NOX", "94.00"), ("CO", "40.00"), ("ROG", "5.50"), ("AMMONIA", ""), ("BUTANE", "2.1")),
        *(("BENZENE", "0.0021"), ("XYLENES", "")),
    ]
    assert reading.rows[0] == {
        **{"pollutant": "NOX", "factor": "94.00", "unit": "lb/MMscf", "reference": "AP-42, Table 1.4-1"},
        **{"epa_value": "94", "epa_unit": "lbs/million ft³", "comment": "A remark."},
    }
    assert (reading.notes, reading.remarks) == (["The first note, with commas.", "The second note."], [])


@pytest.mark.parametrize(
    "pasted",
    [
        'Pollutant,Factor,Units\nNOX,94.00,lb/MMscf\n"1,3-BUTADIENE",,lb/MMscf\nPM 2.5,7.60,lb/MMscf',
        "Units;Compound;Factor\nlb/MMcf;NOX;94,00\nlb/MMcf;1,3-BUTADIENE;ND\nlb/MMcf;PM 2.5;7,60",
        "| Pollutant | EF (lb/10^6 scf) |\n|---|---|\n| NOX | 94.00 |\n| 1,3-BUTADIENE | -- |\n| PM 2.5 | 7.60 |",
        "Table 4\nPOLLUTANT Factor (lbs/million ft3)\nNOX 94.00 AP-42, 7/98\n1,3-BUTADIENE\nPM 2.5 7.60 AP-42\nEnd",
        "NOX   94.00  lbs/million ft3  AP-42\n1,3-BUTADIENE  N/A  lb/MMscf\nPM 2.5  7.60   lb/MMscf",
        "NOX\t94.00\tlb/MMscf\n1,3-BUTADIENE\t\tlb/MMscf\nPM 2.5\t7.60\tlb/MMscf",
        "Pollutant\tlb/MMscf\nNOX\t94.00\n1,3-BUTADIENE\nPollutant\tlb/MMscf\nPM 2.5\t7.60",
    ],
    ids=["commas", "decimal commas", "bars", "single spaces", "spaces", "no headings", "headings repeated"],
)
def test_other_ways_of_writing_a_table(pasted):
    assert cells(read_pasted_table(pasted)) == ROWS


def test_cells_that_run_on_to_other_lines_lose_no_row():
    reading = read_pasted_table(
        "POLLUTANT Factor\nNOX AP-42, Sect.1.3, Table 1.3-1 67\nlbs/1000\nCcO 5.00\ngal\nSOX 35.50", "lb/ton"
    )
    assert [row[:2] for row in cells(reading)] == [("NOX", ""), ("CcO", "5.00"), ("SOX", "35.50")]
    assert "“lbs/1000” and “gal”" in reading.remarks[1]


def test_a_lettered_worksheet_gives_the_factors_inside_its_first_tables_formulas():
    line = "(B) x ({} lbs {}/1,000,000 ft³) x (8,760 hrs/yr) x (1 ton/2,000 lbs) =\tTons/yr"
    reading = read_pasted_table("\n".join(line.format(*row) for row in [("100", "NOx"), ("7.6", "PM"), ("50", "NOx")]))
    assert cells(reading) == [("NOx", "100", "lb/MMscf"), ("PM", "7.6", "lb/MMscf")]
    assert "more than one table" in reading.remarks[0]


@pytest.mark.parametrize("printed", ["120,000", "120 000", "１２００００"])
def test_a_large_factor_may_be_written_in_groups(printed):
    assert read_factor(read_pasted_table(f"CO2\t{printed}").rows[0]["factor"]) == ("120000", "")


@pytest.mark.parametrize("printed", ["6.1 x 10-2", "6.1 E-02", "120 000", "9.19 S + 3.22"])
def test_a_figure_that_has_spaces_is_not_cut_short(printed):
    assert cells(read_pasted_table(f"PM {printed} lb/ton AP-42")) == [("PM", printed, "lb/ton")]


def test_a_unit_is_never_guessed():
    assert cells(read_pasted_table("NOX\t94")) == [("NOX", "94", "")]
    assert cells(read_pasted_table("NOX\t94", "lbs per ton")) == [("NOX", "94", "lb/ton")]


def test_a_column_that_is_not_read_is_named():
    reading = read_pasted_table("Pollutant\tUncontrolled\tLow NOx\nNOx\t100\t50")
    assert reading.rows[0]["factor"] == "100"
    assert reading.remarks == ["We took the factors from “Uncontrolled”, and did not read “Low NOx”."]


def test_a_workbook_is_read_and_its_lost_zeros_are_mentioned():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Cover").write(0, 0, "Our factors")
        sheet = book.add_worksheet("Factors")
        for number, row in enumerate([["Pollutant", "Factor (lb/ton)"], ["CO", 5.0], ["Lead", 6.1e-07]], 2):
            sheet.write_row(number, 1, row)
    reading = read_table_file(file.getvalue())
    assert cells(reading) == [("CO", "5", "lb/ton"), ("Lead", "0.00000061", "lb/ton")]
    assert "5.00" in reading.remarks[0]


@pytest.mark.parametrize(("pasted", "said"), [("Dear all,\nhello", "no table"), ("CO\t1\n" * 151, "can have 150")])
def test_what_is_no_table_or_too_long_is_refused(pasted, said):
    with pytest.raises(Refusal, match=said):
        read_pasted_table(pasted)
