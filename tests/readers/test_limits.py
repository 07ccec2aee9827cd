"""Past a limit, a file is refused with the limit's name. Nothing is dropped to make it fit."""

import pytest

from tests.readers.test_equipment_list import read
from tests.support.filling import sheet_of
from tests.support.lists import PLANT, as_text, as_xlsx
from tests.support.plants import boiler, piece
from tests.support.plants import read as read_units
from worksheets import processor_time
from worksheets.errors import Refusal, TooLarge
from worksheets.readers.equipment_list.pasted import pasted_table_as_file
from worksheets.readers.spreadsheets.files import read_sheets


@pytest.mark.parametrize(
    "pasted",
    ["a  " * 40_000 + "\n" * 120_000 + "b", "a  " * 40_000 + "\n" + "b   " * 30_000],
    ids=["blank lines", "two lines"],
)
def test_a_pasted_table_that_is_too_wide(pasted):
    with pytest.raises(Refusal, match="more than 200 columns"):
        pasted_table_as_file(pasted)


def test_a_pasted_tables_blank_lines_get_no_cells():
    content = pasted_table_as_file("ID    Type      Size\n\n\nB-1   Boiler    9 MBH")
    assert content == b"ID\tType\tSize\n\n\nB-1\tBoiler\t9 MBH"


@pytest.mark.parametrize("row", [0, 1])
@pytest.mark.parametrize("write", [as_text, lambda rows: as_xlsx(List=rows)], ids=["csv", "xlsx"])
def test_a_cell_beyond_the_last_column_is_not_dropped(write, row):
    rows = [list(cells) for cells in PLANT]
    rows[row] += [*[""] * 250, "Backup fuel: coal"]
    with pytest.raises(Refusal, match=f"more than 200 columns.* Row {row + 1} has a cell beyond"):
        read(write(rows))


def test_blank_cells_beyond_the_last_column_do_no_harm():
    assert len(read(as_text([[*row, *[""] * 300] for row in PLANT])).equipment) == 5


def test_only_the_columns_that_are_read_count_toward_a_rows_length():
    content = as_text([[*PLANT[0], *["Notes"] * 4], [*PLANT[1], *["word " * 350] * 4]])
    assert "Row 2 has more than 6,000 characters" in read(content).problems[0]
    assert read(content, roles={"5": ""}).faults() == []


def test_a_workbook_that_repeats_one_long_text():
    with pytest.raises(Refusal, match="more than 30,000,000 characters"):
        read_sheets(as_xlsx(List=[["x" * 32_000] * 100] * 10))


@pytest.mark.parametrize(
    "reading",
    [
        lambda: read(as_text(PLANT)),
        lambda: pasted_table_as_file("B-1 Boiler"),
        lambda: read_units(piece("B", boiler(5))),
    ],
    ids=["list", "pasted", "plant"],
)
def test_each_reader_stops_when_its_time_is_up(reading):
    with pytest.raises(TooLarge, match="Too slow"), processor_time.at_most(0, "Too slow"):
        reading()
    assert reading()


def test_a_workbooks_process_is_held_to_the_time_that_is_left(monkeypatch):
    monkeypatch.setattr(processor_time, "check", lambda: None)  # Only the other process can notice.
    with pytest.raises(TooLarge, match="Too slow"), processor_time.at_most(0.001, "Too slow"):
        read_sheets(as_xlsx(List=PLANT))


@pytest.mark.parametrize("pasted", ["a\n" * 1_001, "a" * 25_001], ids=["lines", "characters"])
def test_a_pasted_composition_that_is_too_long(pasted):
    errors = sheet_of("coating", materials=[{"name": "Primer", "pasted": pasted}]).errors
    assert "up to 1,000 lines and 25,000 characters" in errors["materials/1/pasted"]
