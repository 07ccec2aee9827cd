import io
import zipfile
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.lists import DOUBTFUL, PLANT, as_text, as_xlsx, converted
from worksheets.catalog.kinds import kind_of
from worksheets.errors import Refusal
from worksheets.readers.equipment_list.reader import read_list
from worksheets.readers.spreadsheets.files import read_sheets

READ = [("B-1", 70_000_000, 1), ("B-2", 14_600_000, 1), ("SH-1", 150_000, 12), ("SH-2", 20_000, 4), ("EG-1", 300, 1)]


def read(content, **choices):
    return read_list(read_sheets(content), choices)


def sizes(reading):
    assert reading.faults() == []
    return [(row.unit_id, row.heat_input or row.power, row.count) for row in reading.equipment]


def one_row(**cells):
    cells = {"ID": "X", "Description": "Boiler", "Fuel": "gas", "Capacity": "5 MMBtu/hr", **cells}
    return read(as_text([list(cells), list(cells.values())], "\t")).rows[0]


@pytest.mark.parametrize(
    "content",
    [
        as_text(PLANT),
        as_text(PLANT, "\t", "utf-16"),
        as_text(PLANT, "\t", "utf-16-le"),
        as_text(PLANT, ",", "cp1252"),
        as_text(PLANT, "|", "utf-8-sig"),
        as_text([row[::-1] for row in [*PLANT, ["Total", "", "", "", 19]]]),
        as_text([[*PLANT[0], "Notes"], ["", "", "", "", "", "see the plan"], *PLANT[1:]]),
        as_text(
            [
                ["Boiler inventory, 2026"],
                [],
                *PLANT[:3],
                [""] * 5,
                PLANT[0],
                *PLANT[3:],
                ["Total", "", "", "", 19],
                ["* from nameplates"],
            ]
        ),
        as_xlsx(Cover=[["Plant inventory"]], List=[[], ["", "A title"], *(["", *row] for row in PLANT)]),
    ],
    ids=range(9),
)
def test_one_plant_however_it_is_saved(content):
    reading = read(content)
    assert sizes(reading) == READ
    assert reading.equipment[3].name == "Café space heaters"


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_older_and_open_spreadsheets(kind, tmp_path):
    assert sizes(read(converted(as_xlsx(Notes=[["Hello"]], List=PLANT), kind, tmp_path))) == READ


@pytest.mark.parametrize(
    "text",
    [
        "ID;Description;Fuel;Heat Input (MMBtu/hr)\nB;Boiler;Gas;14,6",
        "agency_unit_id,Source Description,fuel,design_capacity,design_capacity_uom\nB,Boiler,gas,14.6,E6BTU/HR",
        "Emission Unit Identification Number,Type,Fuel,MBH OUTPUT,MBH INPUT\nB,Boiler,gas,11700,14600",
        "Unit,Description,Fuel,Size,Units\nB,Boiler,gas,14.6,MMBtu/hr",
        "ID,Description,Fuel,Rating\n,,,(MMBtu/hr)\nB,Boiler,gas,14.6",
        "ID,Description,Fuel,Capacity\nB,Boiler,gas,14600000",
        "ID,Description\nB,boiler #2 - 14.6 mmbtu/hr - natural gas",
        'ID,Description\nB,"14.6 mmbtu/hr (12,000 lbs/hr) gas-fired boiler"',
        'ID,Description\nB,"350 hp gas boiler, 14,600 MBH input"',
        "ID;Description;Fuel;Heat Input (MMBtu/hr);Count\nB;Boiler;Gas;14,6;1.0",
        "Boiler No.,Type,Fuel,Heat Input (Btu/hr x 1000),No. of Cylinders\nB,Boiler,gas,14600,12",
        "ID,Type,Fuel,Input (000 Btu/hr),MBH Out,Input (MMBtu/yr)\nB,Boiler,gas,14600,11000,5",
        "ID,Type,Fuel,Installed Capacity (millions of Btu/hr),Total (MMBtu/hr)\nB,Boiler,gas,14.6,14.6",
        "ID,Type,Fuel,Size,Heat Content (Btu/scf)\nB,Boiler,gas,14.6 MMBtu/hr (HHV),1020\n,Boiler total,gas,14.6",
        "sep=;\nID;Description;Fuel;heat_input_mmbtu_hr\nB;Boiler;gas;14.6",
    ],
)
def test_headings_and_capacities_as_people_keep_them(text):
    assert sizes(read(text.encode())) == [("B", 14_600_000, 1)]


@pytest.mark.parametrize(
    ("cells", "field", "expected"),
    [
        ({"Fuel": "natural gas / No. 2 fuel oil"}, "fuels", ["natural-gas", "distillate-oil"]),
        ({"Fuel": "NG w/ #6 oil backup"}, "fuels", ["natural-gas", "residual-oil"]),
        ({"Fuel": "LP gas"}, "fuels", ["propane"]),
        ({"Fuel": "No. 2 oil (ULSD)"}, "fuels", ["diesel"]),
        ({"Fuel": "Wet wood (20% moisture or more)"}, "fuels", ["wet-wood"]),
        ({"Fuel": "No. 6 (residual) fuel oil"}, "fuels", ["residual-oil"]),
        ({"Backup fuel": "#2 oil"}, "fuels", ["natural-gas", "distillate-oil"]),
        ({"Capacity": "99 MMBtu/hr each", "Qty": "3"}, "count", 3),
        ({"No. Units": "3"}, "count", 3),
        ({"Qty Installed": "3"}, "count", 3),
        ({"Description": "Boiler X 500"}, "count", 1),
        ({"Description": "Boiler backup generator", "Fuel": "diesel"}, "kind", "emergency-generator"),
        ({"Description": "Backup compressor engine", "Fuel": "diesel"}, "kind", "engine"),
        ({"Fuel": "ULSD and No. 2 fuel oil"}, "fuels", ["diesel", "distillate-oil"]),
        ({"Number": "3"}, "count", 3),
        ({"Number of Burners": "3"}, "count", 1),
        ({"Capacity": "10 MMBtu/hr (x2)"}, "count", 2),
        ({"Description": "Unit heater - 6 ea"}, "count", 6),
        ({"Notes": "3 identical units"}, "count", 3),
        ({"Description": "Generator Cummins X15", "Fuel": "diesel"}, "count", 1),
        ({"Description": "Rotary dryer, 8 x 40 ft"}, "count", 1),
        ({"Backup": "No. 6 oil"}, "fuels", ["natural-gas", "residual-oil"]),
        ({"Fuel": "No. 2 or No. 6 fuel oil"}, "fuels", ["distillate-oil", "residual-oil"]),
        ({"Description": "Hot oil heater"}, "fuels", ["natural-gas"]),
        ({"Fuel": "No. 6 oil, 2.2% sulfur"}, "sulfur_percent", Decimal("2.2")),
        ({"Fuel": "diesel", "Sulfur (ppmw)": "5", "Sulfur Dioxide (tpy)": "3"}, "sulfur_percent", Decimal("0.0005")),
        ({"Description": "Generator, not for emergency use", "Fuel": "diesel"}, "kind", "engine"),
        ({"Description": "Standby generator", "Fuel": "diesel", "Emergency?": "No"}, "kind", "engine"),
        ({"Description": "Emergency generator for boiler plant", "Fuel": "diesel"}, "kind", "emergency-generator"),
        ({"Description": "Boiler serving steam turbine"}, "kind", "boiler"),
        ({"Description": "2-cycle lean burn engine"}, "burn", "two-stroke"),
        ({"Qty": "1.2E+01"}, "count", 12),
        ({"Description": "Ｂｏｉｌ\x00ｅｒ"}, "kind", "boiler"),
        ({"Description": "\x1b[31mBoiler\x1b[0m"}, "kind", "boiler"),
        ({"Description": "Three boilers"}, "count", 3),
        ({"Description": "Unit heaters (12)"}, "count", 12),
        ({"Description": "Boiler 2 (1987)"}, "count", 1),
        ({"Description": "Standby boiler"}, "kind", "boiler"),
        ({"Description": "Boiler room unit heater"}, "kind", "space-heater"),
        ({"Description": "Water heater"}, "kind", "process-heater"),
        ({"Description": "Non-emergency generator", "Fuel": "diesel"}, "kind", "engine"),
        ({"Description": "Paint booth", "Fuel": "", "Capacity": ""}, "kind", "paint-booth"),
        ({"Description": "Gas turbine"}, "kind", "turbine"),
        ({"Fuel": "landfill gas"}, "fuel_name", "landfill gas"),
        ({"Description": "4SLB engine"}, "burn", "lean"),
        ({"Control Equipment": "LNB + FGR"}, "control", "low-nox-fgr"),
        ({"Fuel": "#2 oil", "% Sulfur": "0.05"}, "sulfur_percent", Decimal("0.05")),
        ({"Description": "Generator", "Fuel": "diesel", "Capacity": "2.25 MW"}, "kilowatts", 2250),
        ({"Description": "Generator, 500 kW, with 5 hp fan", "Fuel": "diesel", "Capacity": ""}, "kilowatts", 500),
        ({"Description": "Generator, 755 hp", "Fuel": "diesel", "Capacity": "500 kW"}, "power", 755),
        ({"Description": "Fire pump", "Fuel": "diesel", "Capacity": "300 hp"}, "kind", "emergency-generator"),
        ({"Description": "Non-emergency fire pump", "Fuel": "diesel", "Capacity": "300 hp"}, "kind", "engine"),
        ({"Description": "Spreader stoker boiler", "Fuel": "coal"}, "firing", "spreader-stoker"),
        ({"Description": "Pulverized boiler", "Fuel": "coal"}, "firing", "other"),
        ({"Fuel": "diesel", "Sulfur": "15 ppm"}, "sulfur_percent", Decimal("0.0015")),
    ],
)
def test_what_a_row_says(cells, field, expected):
    row = one_row(**cells)
    assert (getattr(row, field), row.doubts) == (expected, {})


@pytest.mark.parametrize(
    ("cells", "asked"),
    [
        ({"Capacity": "70 MBtu/hr"}, "capacity"),
        ({"Capacity": "150,000"}, "capacity"),
        ({"Capacity": "150/120 MBH"}, "capacity"),
        ({"Capacity": "120 MBH output"}, "capacity"),
        ({"Capacity": "5 MMBtu/hr total", "Qty": "3"}, "capacity"),
        ({"Heat input": "6 MMBtu/hr"}, "capacity"),
        ({"Description": "Boiler", "Fuel": "diesel", "Capacity": "250 kW"}, "capacity"),
        ({"Description": "10-100 MMBtu/hr boiler", "Capacity": ""}, "capacity"),
        ({"Capacity": "5 MMBtu/hr each"}, "count"),
        ({"Description": "Boiler (2)"}, "count"),
        ({"Capacity": "4 x 5 MMBtu/hr", "Qty": "2"}, "count"),
        ({"Capacity": "", "Input (MMBtu/hr x 1000)": "5"}, "capacity"),
        ({"Capacity": "10 MMBtu/hr + 10 MMBtu/hr"}, "capacity"),
        ({"Capacity": "10 and 20 MMBtu/hr"}, "capacity"),
        ({"Capacity": "10 MMBtu/hr (2)"}, "capacity"),
        ({"Description": "Oven, 3 burners, 2 MMBtu/hr", "Capacity": ""}, "capacity"),
        ({"Capacity": "10 MMBtu/hr ea."}, "count"),
        ({"Description": "Boiler #1 & #2"}, "count"),
        ({"Description": "10 ton RTUs"}, "count"),
        ({"Description": "Two hundred unit heaters"}, "count"),
        ({"ID": "UH-1 thru UH-12"}, "count"),
        ({"Description": "Boiler with No. 2 oil backup"}, "fuel"),
        ({"Description": "Dual fuel boiler"}, "fuel"),
        ({"Notes": "#6 oil backup"}, "fuel"),
        ({"Description": "Boiler with flue gas recirculation", "Fuel": ""}, "fuel"),
        ({"Description": "Coal dryer", "Fuel": ""}, "fuel"),
        ({"Description": "Two 5 MMBtu/hr boiler"}, "count"),
        ({"Description": "Boiler, 12 MMBtu/hr"}, "capacity"),
        ({"Description": "Oven: zone A 2 MMBtu/hr, zone B 2 MMBtu/hr", "Capacity": ""}, "capacity"),
        ({"Description": "Generator, 900 kW", "Fuel": "diesel", "Capacity": "250 kW"}, "capacity"),
        ({"Fuel": "Dual fuel gas"}, "fuel"),
        ({"Status": "Removed"}, "kind"),
        ({"Qty": "0"}, "count"),
        ({"Qty": "#N/A"}, "count"),
        ({"Qty": "unknown"}, "count"),
        ({"Description": "Line 3", "Capacity": "300 bhp"}, "kind"),
        ({"Fuel": "oil"}, "fuel"),
        ({"Fuel": "wood"}, "fuel"),
        ({"Fuel": "gas / tires"}, "fuel"),
        ({"Description": "Line 3"}, "kind"),
        ({"Description": "Engine"}, "burn"),
    ],
)
def test_what_a_row_leaves_in_doubt_is_asked(cells, asked):
    assert list(one_row(**cells).doubts) == [asked]


def test_every_fault_is_named_and_answers_settle_them():
    faults = read(as_text(DOUBTFUL)).faults()
    causes = ["Add the unit", "Boiler horsepower", "range", "no fuel", "listed twice"]
    assert [
        (f"(K-{n})" in fault, cause in fault) for n, (fault, cause) in enumerate(zip(faults, causes, strict=True), 1)
    ] == [(True, True)] * 5
    answers = {"2": {"capacity": "45 MMBtu/hr"}, "3": {"capacity": "500 hp at 80%"}, "4": {"skip": "yes"}}
    answers |= {"5": {"fuel": "propane"}, "7": {"id": "K-6"}}
    assert [size for _, size, _ in sizes(read(as_text(DOUBTFUL), rows=answers))] == [45e6, 20_921_875, 8e6, 8e6, 9e6]


def test_one_id_on_two_fuels_is_one_unit():
    reading = read(b"ID,Type,Fuel,Size\nB-1,Boiler,gas,5 MMBtu/hr\nb-1,Boiler,diesel,4 MMBtu/hr")
    assert [(unit.fuel, unit.heat_input) for unit in reading.by_unit()["B-1"]] == [
        ("natural-gas", 5e6),
        ("diesel", 4e6),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"ID;Type;Fuel;Input (MBH)\nB;Boiler;gas;1,500", "decimal or thousands"),
        (b'ID,Type,Fuel,Input (MBH)\nA,Boiler,gas,"146,5"\nB,Boiler,gas,"1,500"', "decimal or thousands"),
        (b"ID,Type,Fuel,Input (MBH),Qty\nB,Boiler,gas,1,500,", "more cells than headings"),
        (as_xlsx(North=PLANT, South=PLANT), "More than one sheet"),
        (b"ID,Type,Fuel,Size (hp)\nA,Engine,diesel,5\nID,Type,Fuel,Size (kW)\nB,Engine,diesel,5", "another table"),
        (as_text([*PLANT, ["", "Boiler", "gas", "5 MMBtu/hr"]]), "no unit ID"),
        (as_text(PLANT[1:]), "no header row"),
        (as_text(PLANT[:1]), "no equipment"),
        (
            as_xlsx(
                lambda book, sheet: sheet.write(1, 4, 0.0005, book.add_format({"num_format": 10})),
                A=[["ID", "Type", "Fuel", "Size", "Sulfur"], ["B", "Boiler", "#2 oil", "5 MMBtu/hr"]],
            ),
            "0.0005% or 0.05%",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nothing_is_guessed(content, cause):
    assert cause in read(content).faults()[0]


def bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(101 * 2**20))
        archive.infolist()[0].file_size = 10  # a lie, in the directory
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"", "empty"),
        (lambda: b"%PDF-1.7", "not a spreadsheet"),
        (lambda: b"x" * (10 * 2**20 + 1), "larger than 10 MB"),
        (bomb, "more than 100 MB"),
        pytest.param(
            lambda: as_text([PLANT[0], *([f"B{n}", *PLANT[1][1:]] for n in range(10_001))]),
            "more than 10,000 rows",
            marks=pytest.mark.slow,
        ),
        (lambda: as_xlsx(A=[PLANT[0], *[PLANT[1]] * 10_500]), "more than 10,000 rows"),
        (lambda: as_xlsx(lambda book, sheet: sheet.write("XFD1048576", "x"), A=PLANT), "far outside"),
        (lambda: as_xlsx(A=PLANT)[:-300], "damaged"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (lambda: b'ID,Type,Fuel,Size\nA,"Boiler,gas,5 MBH\nB,Boiler,gas,5 MBH', "quotation mark"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_are_refused(make, cause):
    with pytest.raises(Refusal, match=cause):
        read(make())


CELL = st.sampled_from(["", "boiler", "engine", "gas", "#2 oil", "5 MMBtu/hr", "3", "(2)", "1,5"]) | st.text(
    "0123456789 .,x@%(e)-MBHhp", max_size=12
)


@given(st.lists(st.lists(CELL, min_size=6, max_size=6), min_size=1, max_size=4))
def test_every_row_is_read_asked_about_or_said_to_be_left_out(rows):
    reading = read(as_text([["ID", "Description", "Fuel", "Capacity", "Qty", "Sulfur"], *rows], "\t"))
    assert len(reading.rows) == sum(any(cell.strip() for cell in row) for row in rows)
    assert all(r.left_out or r.doubts or not kind_of(r.kind).burner or r.heat_input or r.power for r in reading.rows)
