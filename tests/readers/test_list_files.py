"""What a file shows besides its values, and files that are more or less than one tidy table."""

import pytest

from tests.readers.test_equipment_list import READ, read, sizes
from tests.support.lists import PLANT, as_text, as_xlsx, converted
from worksheets.readers.equipment_list.pasted import pasted_table_as_file

BOILERS = [
    ["ID", "Type", "Fuel", "Backup fuel", "Size", "Qty"],
    *([f"B-{n}", "Boiler", "gas", "", "9 MMBtu/hr", 1] for n in range(1, 7)),
]


def marked(book, sheet):
    sheet.merge_range("D2:D3", "No. 6 oil")
    sheet.write_formula("F4", "=1/0", None, "#DIV/0!")
    sheet.set_row(4, options={"hidden": True})
    sheet.write("A6", "B-5", book.add_format({"font_strikeout": True}))


@pytest.mark.parametrize("kind", ["xlsx", *(pytest.param(kind, marks=pytest.mark.slow) for kind in ("xls", "ods"))])
def test_merged_error_hidden_and_struck_cells(kind, tmp_path):
    content = as_xlsx(marked, List=BOILERS)
    reading = read(content if kind == "xlsx" else converted(content, kind, tmp_path))
    assert [len(row.fuels) for row in reading.rows] == [2, 2, 1, 1, 1, 1]
    assert [(row.unit_id, "#DIV/0!" in row.doubts["count"]) for row in reading.doubtful] == [("B-3", True)]
    assert reading.notes == [
        f"Some rows are {mark} in the file, and are counted: {row}." for mark, row in [("hidden", 5), ("struck out", 6)]
    ]


def test_a_formula_with_no_saved_value_is_a_question():
    content = as_xlsx(lambda _, sheet: sheet.write_formula("F2", "=2*6", None, ""), List=BOILERS)
    assert "no saved value" in read(content).faults()[0]


def test_headings_in_two_tiers():
    rows = [
        ["ID", "Type", "Fuel", "", "Heat input"],
        ["", "", "Primary", "Backup", "MMBtu/hr"],
        ["B", "Boiler", "gas", "diesel", 9],
    ]
    (row,) = read(as_xlsx(List=rows)).rows
    assert (row.fuels, row.heat_input) == (["natural-gas", "diesel"], 9e6)


def test_valid_csv_with_line_breaks_and_a_stray_byte():
    rows = [[*PLANT[0], "Address"], *([*row, "1 Mill St, Floor 2,\nFlint, MI, 48502"] for row in PLANT[1:])]
    assert sizes(read(as_text(rows))) == READ
    reading = read(as_text(PLANT).replace(b"North", b"N\xb0rth"))
    assert [reading.rows[at].name for at in (0, 3)] == ["N°rth boiler", "Café space heaters"]


def test_the_plants_own_id_is_chosen_and_rows_with_none_are_numbered():
    for order in (1, -1):
        rows = [["EIS unit ID", "Agency unit ID", "Type"], ["90211", "PB-1", "Paint booth"]]
        reading = read(as_text([[*row[::order], cell] for row, cell in zip(rows, ["Fuel", ""], strict=True)]))
        assert (reading.rows[0].unit_id, "“Agency unit ID” for the plant's own" in reading.notes[0]) == ("PB-1", True)
    assert [row.unit_id for row in read(as_text([row[1:] for row in PLANT[:3]])).rows] == ["U-1", "U-2"]


def test_a_templates_empty_rows_and_rows_that_sound_like_headings():
    rows = [
        [*PLANT[0], "Notes"],
        *PLANT[1:3],
        ["B-3", "", "Select one", "0", 1],
        ["T-1", "Fuel tank", "", "", "", "Size and type unknown"],
    ]
    reading = read(as_text(rows))
    assert (reading.faults(), [row.unit_id for row in reading.equipment]) == ([], ["B-1", "B-2", "T-1"])


def test_the_limit_on_rows_is_for_the_facility_that_is_picked():
    rows = [
        ["Facility ID", "Facility name", *PLANT[0]],
        *([n % 50, f"Mill {n % 50}", f"B{n}", *PLANT[1][1:]] for n in range(12_000)),
    ]
    content = as_text(rows)
    assert "holds 50 facilities" in read(content).faults()[0]
    assert "“Mill” is not one facility" in read(content, facility="Mill").faults()[0]
    assert [len(sizes(read(content, facility=picked))) for picked in ("7", "mill 7")] == [240, 240]


@pytest.mark.parametrize(
    "pasted",
    [
        "ID\tDescription\tFuel\tSize\nB-1\tSteam boiler\tgas\t25 MMBtu/hr\nPB-1\tPaint booth\t\t",
        "| ID | Description | Fuel | Size |\n|---|---|---|---|\n| B-1 | Steam boiler | gas | 25 MMBtu/hr |\n"
        "| PB-1 | Paint booth | | |",
        "Unit ID   Description     Fuel    Size\nB-1       Steam boiler    gas     25 MMBtu/hr\n"
        "PB-1      Paint booth             2 gal/hr",
        "B-1 Natural gas steam boiler, 25 MMBtu/hr\n\nPB-1: Paint booth, with filters",
    ],
)
def test_a_pasted_table_works_like_a_file(pasted):
    assert sizes(read(pasted_table_as_file(pasted))) == [("B-1", 25e6, 1), ("PB-1", None, 1)]
