"""A fuel, size, count or percentage that a row's reading leaves out is asked about, in whatever cell it is."""

from decimal import Decimal

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.readers.test_columns import answered, boilers
from tests.readers.test_equipment_list import one_row, read
from tests.support.lists import as_text

GENERATOR = {"Description": "Emergency generator", "Fuel": "diesel", "Capacity": "500 kW"}
BOOTH = {"Description": "Paint booth", "Fuel": "", "Capacity": ""}


@pytest.mark.parametrize(
    ("cells", "field", "quoted"),
    [
        ({"Process description": "Three firetube boilers"}, "count", "Three firetube boilers"),
        ({"Notes": "We have 3 of these"}, "count", "We have 3 of these"),
        ({"Notes": "one running and 2 spares"}, "count", "one running and 2 spares"),
        ({"Notes": "can burn tires"}, "fuel", "can burn tires"),
        ({"Location": "Roof, oil backup"}, "fuel", "Roof, oil backup"),
        ({"Category": "Coal-fired boilers"}, "fuel", "Coal-fired boilers"),
        ({"ID": "B-1 (No. 6 oil)"}, "fuel", "B-1 (No. 6 oil)"),
        ({"Notes": "40-50 MMBtu/hr"}, "capacity", "40-50 MMBtu/hr"),
        ({"Notes": "makes 60,000 lb/hr steam"}, "capacity", "makes 60,000 lb/hr steam"),
        ({"Output (MBH)": "40000"}, "capacity", "40000"),
        ({**GENERATOR, "Model": "2000 kW"}, "capacity", "2000 kW"),
        ({"Fuel": "No. 6 oil, 2.2%"}, "sulfur", "No. 6 oil, 2.2%"),
        ({**BOOTH, "Notes": "air is heated with propane"}, "kind", "air is heated with propane"),
        ({**BOOTH, "Model": "2 MMBtu/hr"}, "kind", "2 MMBtu/hr"),
    ],
    ids=str,
)
def test_what_the_reading_leaves_out_is_quoted_once(cells, field, quoted):
    doubts = one_row(**cells).doubts
    assert (list(doubts), doubts.get(field, "").count(f"“{quoted}”")) == ([field], 1)


@pytest.mark.parametrize(
    "cells",
    [
        {"Notes": "Converted from coal; no oil backup"},
        {"Notes": "One of two boilers, 4,000 MBH output, 10 hp fan"},
        {"Notes": "Shares a stack with 2 boilers"},
        {"Description": "Boiler under 10 MMBtu/hr"},
        {"County": "Wood", "Address": "12 Oil Creek Rd", "Industry": "Natural gas and coal"},
        {"Process": "Boilers; natural gas; 10-100 million Btu/hr"},
        {"Qty": "3", "Total (MMBtu/hr)": "15", "Output (MBH)": "4100", "Actual (MMBtu/yr)": "9000"},
        {"ID": "LP-1", "Model": "150 HP", "Cooling (Btu/hr)": "60000000"},
        {"Fuel": "diesel", "Notes": "82% efficient, 3% O2"},
        {"Notes": "2% of the year"},
        {**GENERATOR, "Make": "Detroit Diesel", "Model": "755 hp", "Notes": "Oil change every 250 hours"},
        {**GENERATOR, "Remarks2": "625 kVA, 450 kW prime"},
        {**GENERATOR, "Notes": "1.5 kW block heater; ULSD 15 ppm"},
        {**BOOTH, "Description": "Forklift", "Notes": "propane fueled"},
        {**BOOTH, "Description": "MIG welder", "Notes": "75/25 gas"},
        {**BOOTH, "Notes": "Coats wood cabinets; 15 hp fan"},
        {**BOOTH, "Description": "Parts washer", "Notes": "uses kerosene"},
        {**BOOTH, "Description": "Flare", "Fuel": "landfill gas", "Capacity": "20 MMBtu/hr"},
    ],
    ids=str,
)
def test_what_the_reading_explains_raises_no_question(cells):
    assert one_row(**cells).doubts == {}


def test_a_count_in_a_capacity_that_cannot_be_read_is_not_lost():
    assert list(one_row(Capacity="2 boilers @ 10 MMBtu/hr").doubts) == ["capacity", "count"]


def test_each_choice_settles_its_question():
    content = as_text([["ID", "Type", "Fuel", "Size", "Misc"], ["B", "Boiler", "#6 oil", "9 MMBtu/hr", "2.5%; x3"]])
    (row,) = answered(content, **{ask.key: ask.likely for ask, _ in read(content).questions()}).rows
    assert (row.sulfur_percent, row.count, row.doubts) == (Decimal("2.5"), 3, {})
    (row,) = answered(content, sulfur="none", count="1").rows
    assert (row.sulfur_percent, row.count, row.doubts) == (None, 1, {})


def test_a_column_that_raises_many_questions_is_asked_about_once():
    content = boilers("Misc", "20 MMBtu/hr", "30 MMBtu/hr", "40 MMBtu/hr")
    ((ask, rows),) = read(content).questions()
    assert (len(rows), answered(content, **{ask.key: "other"}).faults()) == (3, [])
    assert len(answered(content, **{ask.key: "each"}).questions()) == 3
    assert read(content, roles={"4": "ignored"}).faults() == []


def test_a_remark_that_names_another_fuel_is_asked_about():
    rows = [["ID", "Type", "Fuel", "Size"], ["B", "Boiler", "gas", "9 MMBtu/hr"], ["Note: gas is from the utility"]]
    assert read(as_text(rows)).faults() == []
    content = as_text([*rows, ["Note: all of them can burn No. 6 oil"]])
    ((ask, _),) = read(content).questions()
    settled = answered(content, **{ask.key: ask.options[0][0]})
    assert ("No. 6 oil" in ask.question, settled.faults(), len(settled.equipment)) == (True, [], 1)


ROWS = st.sampled_from(
    [
        {"Description": "Steam boiler", "Fuel": "Natural gas", "Capacity": "8 MMBtu/hr"},
        {"Description": "Unit heater", "Fuel": "NG", "Capacity": "200 MBH", "Qty": "2"},
        {"Description": "Cure oven", "Fuel": "gas", "Capacity": "1,500,000 Btu/hr", "SCC": "10200603"},
        {"Description": "Lean burn engine", "Fuel": "Natural gas", "Capacity": "400 hp"},
        {"Description": "Turbine, 60 MMBtu/hr, natural gas", "Fuel": "", "Capacity": ""},
    ]
)
HEADINGS = st.sampled_from(
    ["Notes", "Status", "Type", "Process", "Category", "Control", "Use", "Model", "Building", "Installed", "Misc", ""]
)
FUELS = st.builds(
    str.format,
    st.sampled_from(["{}", "{} fired", "also burns {}", "runs on {} in winter"]),
    st.sampled_from(["No. 6 oil", "#2 fuel oil", "diesel", "propane", "landfill gas", "bituminous coal"]),
)
SIZES = st.builds(
    str.format,
    st.sampled_from(["{}", "rated {}", "new burner of {}, 2019", "see plate ({})"]),
    st.sampled_from(["25 MMBtu/hr", "25,000 MBH", "25 x 10^6 Btu/hr", "140-150 MMBtu/hr", "90 MW"]),
)
COUNTS = st.sampled_from(["3 units", "five identical units", "qty 4", "x3", "there are 6 of these", "7 ea"])


def reading_of(cells):
    row = read(as_text([["ID", *cells], ["K", *cells.values()]], "\t")).rows[0]
    return row.kind, row.fuels, row.heat_input, row.power, row.kilowatts, row.count, bool(row.doubts)


@seed(21)
@settings(max_examples=200)
@given(ROWS, HEADINGS, FUELS | SIZES | COUNTS)
def test_a_cell_with_another_fuel_size_or_count_never_leaves_the_reading_the_same(cells, heading, added):
    before = reading_of(cells)
    assert not before[-1]
    assert reading_of({**cells, heading: added}) != before


def test_a_size_from_an_assumed_efficiency_is_not_offered_as_an_answer():
    content = as_text([["ID", "Type", "Fuel", "Size", "Misc"], ["B", "Boiler", "gas", "100 hp", "20 MMBtu/hr"]])
    ((ask, _),) = answered(content, efficiency="80").questions()
    assert (ask.key, ask.options) == ("capacity", ())
