"""Lines with no headings, typed into the box or saved in a file."""

import pytest

from tests.readers.test_equipment_list import READ, read, sizes
from tests.support.lists import PLANT, as_text
from worksheets.readers.equipment_list.pasted import pasted_table_as_file, sheets_of_list
from worksheets.readers.equipment_list.reader import read_list

TYPED = """- B-1 gas boiler, 2,500 MBH, installed 1998

- 6 natural gas unit heaters 200K BTU each
- Diesel emergency generator,250 hp
- Paint booth, about 400 gal a year
"""


def read_file(content):
    return read_list(sheets_of_list(content), {})


@pytest.mark.parametrize("reading", [read_file(TYPED.encode()), read(pasted_table_as_file(TYPED))], ids=["file", "box"])
def test_each_line_is_a_unit(reading):
    assert sizes(reading) == [("B-1", 2_500_000, 1), ("U-1", 200_000, 6), ("U-2", 250, 1), ("U-3", None, 1)]
    assert reading.rows[3].list_notes == {"amount_per_year": "400 gal"}


def test_a_files_lines_keep_their_numbers():
    assert [row.number for row in read_file(TYPED.encode()).rows] == [1, 3, 4, 5]


def test_in_a_table_with_no_headings_a_number_by_itself_may_be_the_count():
    content = as_text([["B-1", "Boiler", "gas", "1,500 MBH", 1], ["B-2", "Boiler", "gas", "900 MBH", 3]])
    first, second = read_file(content).rows
    assert (first.heat_input, first.doubts, second.asks["count"].likely) == (1_500_000, {}, "3")


def test_a_list_with_headings_is_left_as_it_is_even_if_we_do_not_know_them():
    assert sizes(read_file(as_text(PLANT))) == READ
    assert "no header row" in read_file(b"Nr,Anlage,Leistung\n1,Boiler,5\n2,Boiler,7").faults()[0]


def test_a_row_that_burns_nothing_is_numbered_without_a_question():
    reading = read(as_text([*PLANT, ["", "Paint booth", "", "", ""]]))
    assert (reading.faults(), reading.rows[-1].unit_id) == ([], "U-1")
