"""A cell is judged by all of its words, although a quotation or a record holds only the first of them."""

import pytest

from tests.readers.test_equipment_list import read
from tests.support.lists import as_text
from worksheets.catalog.common.composition import read_table
from worksheets.catalog.equipment import beyond_its_fuel
from worksheets.errors import Refusal

HEADINGS = ["ID", "Description", "Type", "Fuel", "Capacity", "Qty"]
FILLER = "as described in the application that the owner sent last spring "


def rows_of(*rows, answers=None):
    return read(as_text([HEADINGS, *rows]), rows=answers or {}).rows


def test_a_total_at_the_end_of_a_long_type():
    (row,) = rows_of(["B", "", f"Boilers {FILLER} 30 MMBtu/hr total", "gas", "", 3])
    assert row.asks["capacity"].likely == "total"


def test_rows_of_one_id_whose_names_differ_only_at_their_ends_are_not_one_unit():
    north, south = (f"Boiler {FILLER * 2} {side}" for side in ("north", "south"))
    _, second = rows_of(["B", north, "", "gas", "9 MMBtu/hr", 1], ["B", south, "", "diesel", "9 MMBtu/hr", 1])
    assert "with another name or size" in second.doubts["id"]


def test_a_product_that_is_named_far_into_a_description():
    (row,) = rows_of(["H", f"Process heater for hot water {FILLER * 4} and asphalt", "", "gas", "9 MMBtu/hr", 1])
    assert beyond_its_fuel(row.units()[0]).code == "product"


def test_a_cell_that_is_too_long_to_read_is_asked_about():
    cells = ["B", f"Boiler {FILLER * 40} qty 12", "", "gas", "9 MMBtu/hr", ""]
    assert "under Description has more than the 2,000 characters" in rows_of(cells)[0].doubts["kind"]
    assert rows_of(cells, answers={"2": {"long_cell": "yes"}})[0].doubts == {}


def test_an_open_quotation_mark_in_a_long_cell_is_noticed():
    with pytest.raises(Refusal, match="Row 2 has a quotation mark"):
        read(f'ID,Type,Size,Notes\nA,Boiler,9 MBH,"{FILLER * 40}\nB,Boiler,9 MBH,\n'.encode())


def test_a_data_sheets_line_is_not_a_heading_because_it_starts_like_one():
    line = "." * 400 + " Xylene 1330-20-7 10%"
    assert read_table(line) == ([], [line])
