"""Rows whose columns, words and codes agree, and rows in which they do not."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.readers.test_equipment_list import one_row, read
from tests.support.lists import as_text

GAS, NO_BURNER = ["natural-gas"], {"Fuel": "", "Capacity": ""}
INVENTORY = {"Capacity": "", "design_capacity": "20", "design_capacity_uom": "E6BTU/HR", "Process": ""}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({**INVENTORY, "Description": "2 boilers, 10 MMBtu/hr each"}, {"count": 2, "heat_input": 10**7}),
        ({"Description": "120 hp boiler"}, {"heat_input": 5 * 10**6}),
        ({"Description": "5 MMBtu/hr boiler", "Capacity": "5"}, {"heat_input": 5 * 10**6}),
        (
            {"Description": "6 Cat 3512 standby generators", "Fuel": "deisel", "Capacity": "2000 hp"},
            {"count": 6, "fuels": ["diesel"], "kind": "emergency-generator"},
        ),
        ({"Description": "Bolier", "Fuel": "Residual Fuel Oil No. 6"}, {"kind": "boiler", "fuels": ["residual-oil"]}),
        ({"Fuel": "Distillate Fuel Oil No. 4"}, {"fuels": ["no-4-oil"]}),
        ({"Fuel": "Liquefied petroleum gases (LPG)"}, {"fuels": ["propane"]}),
        ({"Fuel": "oil", "SCC": "1-02-004-02"}, {"fuels": ["residual-oil"]}),
        (
            {"Description": "Reformer furnace on sour gas", "Fuel": ""},
            {"fuels": ["other-fuel"], "fuel_name": "sour gas"},
        ),
        ({"Description": "Kerosene hydrotreater heater"}, {"fuels": GAS, "kind": "process-heater"}),
        ({"Description": "Gas turbine", "Fuel": "No. 2 oil"}, {"fuels": ["distillate-oil"], "kind": "turbine"}),
        ({"Description": "Unit 7", "Fuel": "", "SCC": "20200253"}, {"kind": "engine", "fuels": GAS, "burn": "rich"}),
        ({"Description": "Unit 7", "Fuel": "", "SCC": "20300202"}, {"kind": "turbine", "fuels": GAS}),
        ({"Description": "Cure oven", "SCC": "10200603"}, {"kind": "process-heater"}),
        ({"Notes": "Retrofit with low-NOx burners"}, {"control": "low-nox"}),
        ({"Description": "Firetube", "Boiler type": "Scotch marine"}, {"kind": "boiler"}),
        ({"Description": "Irrigation pump", "Fuel": "diesel", "Capacity": "90 hp"}, {"kind": "engine", "proposal": ""}),
        ({"Description": "Boiler feed pump", "Fuel": "", "Capacity": "25 hp"}, {"kind": "other", "fuels": []}),
        (
            {"Description": "Generator day tank", "Fuel": "diesel", "Capacity": "500 gal"},
            {"kind": "tank", "fuels": []},
        ),
        (
            {"Description": "Propane forklift", "Fuel": "LPG", "Capacity": ""},
            {"fuels": [], "proposal": "It is a vehicle, and so not a stationary source."},
        ),
        ({**NO_BURNER, "Description": "Paint booth exhaust fan"}, {"kind": "paint-booth", "proposal": ""}),
        ({**NO_BURNER, "Description": "Electric cure oven"}, {"kind": "other", "proposal": ""}),
        ({**NO_BURNER, "Description": "Widget line"}, {"kind": "other", "proposal": ""}),
        ({**NO_BURNER, "Description": "Line 2", "SCC": "40200101"}, {"kind": "paint-booth"}),
        ({"Description": "Heated spray booth"}, {"kind": "process-heater", "starts": {"coating": {}}}),
        (
            {"Description": "Baghouse", "Fuel": "", "Capacity": "9,000 acfm"},
            {"starts": {"dust-collector": {"air_flow": "9,000 acfm"}}},
        ),
        (
            {**NO_BURNER, "Description": "Parts washer, 6 sq ft"},
            {"starts": {"degreaser": {"type": "cold", "area": "6 sq ft"}}},
        ),
    ],
)
def test_what_agrees_is_read(cells, expected):
    row = one_row(**cells)
    assert ({name: getattr(row, name) for name in expected}, row.doubts) == (expected, {})


@pytest.mark.parametrize(
    ("cells", "asked", "shown"),
    [
        ({"Description": "2 MMBtu/hr boiler"}, "capacity", ["5 MMBtu/hr", "2 MMBtu/hr boiler"]),
        ({"Description": "600 hp boiler"}, "capacity", ["600 hp"]),
        ({"Capacity": "9,000 Btu/hr"}, "capacity", ["unlikely"]),
        ({**INVENTORY, "design_capacity": "0.1"}, "capacity", ["not known"]),
        ({**INVENTORY, "Description": "4 boilers"}, "capacity", ["total"]),
        ({"Description": "Unit heater", "Capacity": "150 MMBtu/hr"}, "capacity", ["unlikely"]),
        (
            {"Description": "2,000 kW generator", "Fuel": "diesel", "Capacity": "200 hp"},
            "capacity",
            ["2,000 kW", "200 hp"],
        ),
        ({"Type": "Boiler", "Description": "Thermal oxidizer"}, "kind", ["Boiler", "Thermal oxidizer"]),
        ({"SCC": "20200102"}, "kind", ["20200102"]),
        ({"Description": "Emergency generator", "Fuel": "diesel", "Emergency": "No"}, "kind", ["“No”"]),
        ({"SCC": "10200401"}, "fuel", ["gas", "10200401"]),
        ({"Description": "Digester gas boiler"}, "fuel", ["Digester gas"]),
        ({"Fuel": "diesel, 15 ppm sulfur", "Sulfur": "0.5%"}, "sulfur", ["0.5%", "15 ppm"]),
        ({"Description": "Boiler no. 1 and boiler no. 2"}, "count", ["several"]),
        ({"Description": "Heater 2-5"}, "count", ["several"]),
        ({"Backup fuel": "#REF!"}, "fuel", ["#REF!"]),
    ],
)
def test_what_conflicts_is_asked_and_shown(cells, asked, shown):
    doubts = one_row(**cells).doubts
    assert list(doubts) == [asked]
    assert all(words in doubts[asked] for words in shown)


def test_rows_share_a_question_and_one_answer_serves_them_all():
    rows = [["ID", "Type", "Fuel", "Size"], *([f"B-{n}", "Boiler", "Oil", f"{n}00 hp"] for n in (1, 2, 3))]
    questions = read(as_text(rows)).questions()
    assert [(ask.key, ask.likely, len(asked)) for ask, asked in questions] == [
        ("oil", "distillate-oil", 3),
        ("efficiency", "80", 3),
    ]
    settled = read(as_text(rows), rows={str(n): {"oil": "no-4-oil", "efficiency": "80"} for n in (2, 3, 4)})
    assert [(row.fuels, row.heat_input) for row in settled.rows] == [(["no-4-oil"], n * 4_184_375) for n in (1, 2, 3)]


def test_an_inventorys_rows_for_each_process_are_one_unit():
    rows = [["unit_id", "description", "process", "fuel", "capacity"]]
    rows += [
        ["7", "Gas and No. 2 oil boiler", process, fuel, "9 MMBtu/hr"]
        for process, fuel in [("heat", "gas"), ("steam", "gas"), ("backup", "#2 oil")]
    ]
    reading = read(as_text(rows))
    assert (reading.faults(), [unit.fuel for unit in reading.by_unit()["7"]]) == ([], ["natural-gas", "distillate-oil"])


FACTS = st.fixed_dictionaries(
    {
        "ID": st.just("B-1"),
        "Description": st.sampled_from(["Boiler", "Cure oven", "Unit heater", "Turbine", "Paint booth", "Line 4"]),
        "Fuel": st.sampled_from(["Natural gas", "No. 6 oil", "Propane", "Oil", "Digester gas"]),
        "Capacity": st.sampled_from(["2 MMBtu/hr", "900 MBH", "12,000,000 Btu/hr"]),
        "Qty": st.sampled_from(["1", "3", "12"]),
    }
)
SECOND = {"Description": "Type", "Fuel": "Fuel type", "Capacity": "Heat input", "Qty": "Count"}
OTHER = {"Description": "Engine", "Fuel": "Bituminous coal", "Capacity": "25 MMBtu/hr", "Qty": "7"}


def reading_of(cells):
    row = read(as_text([list(cells), list(cells.values())], "\t")).rows[0]
    return row.unit_id, row.kind, row.fuels, row.heat_input, row.count, row.starts, sorted(row.doubts)


@settings(max_examples=60)
@given(
    FACTS,
    st.randoms(use_true_random=False),
    st.sampled_from(["Building", "Serial number", "Installed", "Cost", "Color"]),
)
def test_the_order_of_columns_and_an_unrelated_one_change_nothing(cells, random, unrelated):
    shuffled = [*cells.items(), (unrelated, random.choice(["7", "Diesel Road", "2 pumps", "1998"]))]
    random.shuffle(shuffled)
    assert reading_of(dict(shuffled)) == reading_of(cells)


@settings(max_examples=60)
@given(FACTS, st.sampled_from(list(SECOND)))
def test_a_fact_said_twice_changes_nothing(cells, heading):
    assert reading_of({SECOND[heading]: cells[heading], **cells}) == reading_of(cells)


@settings(max_examples=60)
@given(FACTS, st.sampled_from(list(SECOND)), st.booleans())
def test_a_fact_contradicted_is_always_asked_about(cells, heading, comes_first):
    cells["Description"] = cells["Description"].replace("Line 4", "Boiler")
    other = {SECOND[heading]: OTHER[heading]}
    assert reading_of({**other, **cells} if comes_first else {**cells, **other})[-1]


def test_a_total_is_shared_out_once_it_is_said_to_be_one():
    content = as_text([["ID", "Type", "Fuel", "Total capacity", "Qty"], ["B", "Boiler", "gas", "9 MMBtu/hr", 4]])
    assert read(content, rows={"2": {"basis": "total"}}).rows[0].heat_input == Decimal(2_250_000)
