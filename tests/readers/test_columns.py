"""Columns under headings that we have not met, and columns that only look like ours."""

from decimal import Decimal

import pytest

from tests.readers.test_equipment_list import one_row, read
from tests.support.lists import as_text

GAS_AND_HEAVY_OIL = ["natural-gas", "residual-oil"]


def boilers(heading, *values):
    rows = [[f"B-{n}", "Boiler", "gas", "9 MMBtu/hr", value] for n, value in enumerate(values, 1)]
    return as_text([["ID", "Description", "Fuel", "Capacity", heading], *rows], "\t")


def answered(content, **answers):
    reading = read(content)
    return read(content, rows={str(row.number): answers for row in reading.doubtful})


@pytest.mark.parametrize(
    "heading",
    ["Device Count", "Qty (each)", "Quantity on site", "No. Installed", "# of Similar Sources", "Nos.", "No. of ovens"],
)
def test_a_count_under_any_plain_heading_is_read(heading):
    row = one_row(**{heading: "4"})
    assert (row.count, row.doubts) == (4, {})


@pytest.mark.parametrize(
    "heading",
    [
        "Multiplier",
        "Number of modules",
        "Qty at this site",
        "No.",
        "Total units",
        "Qty per building",
        "No. of fuel burning units",
    ],
)
def test_a_column_that_may_be_a_count_is_asked_about_once(heading):
    content = boilers(heading, 3, 1, 2)
    ((ask, rows),) = read(content).questions()
    assert (heading in ask.question, [row.unit_id for row in rows]) == (True, ["B-1", "B-3"])
    assert [row.count for row in answered(content, **{ask.key: "count"}).rows] == [3, 1, 2]
    assert [(row.count, row.doubts) for row in answered(content, **{ask.key: "other"}).rows] == [(1, {})] * 3


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("No.", [1, 2, 3]),
        ("Floor", [3, 1, 2]),
        ("Number of floors", [3, 1, 2]),
        ("Filter quantity", [3, 1, 2]),
        ("Amount", [5200, 830.5, 12000]),
        ("Belt size", ["A42", "B60"]),
        ("Flue size", [8, 10]),
        ("Filter type", ["Cartridge filter"]),
        ("Gas pressure", [7]),
        ("Oil capacity (gal)", [7]),
        ("Electrical rating", ["480V"]),
        ("Oil change interval", [500]),
        ("Material", ["Wood"]),
        ("Line", ["#2", "#6"]),
        ("Dual fuel?", ["No", "N"]),
        ("Backup fuel", ["No"]),
        ("Oil backup", ["No", ""]),
        ("No. 6 oil input (MMBtu/hr)", [0]),
    ],
)
def test_a_column_that_adds_nothing_changes_nothing(heading, values):
    for row in read(boilers(heading, *values)).rows:
        assert (row.kind, row.fuels, row.heat_input, row.count, row.doubts) == ("boiler", ["natural-gas"], 9e6, 1, {})


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Oil backup", "No. 6 oil"),
        ("Standby", "#6 oil"),
        ("Alt", "#6"),
        ("No. 6 oil firing rate (gal/hr)", 60),
        ("Input on No. 6 oil (MMBtu/hr)", 8),
        ("Dual fuel", "Bunker C"),
        ("No. 6 oil?", "Yes"),
        ("#6 oil (gph)", 60),
        ("No. 6 oil input (MMBtu/hr)", 8.8),
    ],
)
def test_a_second_fuel_is_read_however_far_down_it_is(heading, value):
    *others, last = read(boilers(heading, *[""] * 60, value)).rows
    assert (last.fuels, last.doubts, others[0].fuels) == (GAS_AND_HEAVY_OIL, {}, ["natural-gas"])


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Winter", "No. 6 oil"),
        ("Oil grade", "#6"),
        ("Also burns", "tires"),
        ("Oil backup", "#6, winters"),
        ("Oil backup", "Y"),
        ("Dual fuel?", "Yes"),
        ("Backup fuel", "Yes"),
    ],
)
def test_a_second_fuel_that_is_only_hinted_at_is_asked_about(heading, value):
    assert list(one_row(**{heading: value}).doubts) == ["fuel"]


def test_fuels_that_only_the_headings_name():
    rows = [["ID", "Type", "Natural gas input (MBH)", "No. 6 oil input (MBH)"], ["A", "Boiler", 900, 800]]
    reading = read(as_text([*rows, ["B", "Boiler", "", 700]]))
    assert [(row.fuels, row.heat_input) for row in reading.rows] == [(GAS_AND_HEAVY_OIL, 9e5), (["residual-oil"], 7e5)]
    assert one_row(Fuel="LPG", Capacity="", **{"Gas input (MBH)": "900"}).fuels == ["propane"]


@pytest.mark.parametrize("units", [["", "", "", "", "-", "%"], ["-", "text", "-", "[-]", "ea", "wt %"]])
def test_a_row_of_units_is_part_of_the_headings(units):
    rows = [["ID", "Type", "Fuel", "Size", "Qty", "Sulfur"], units, ["B", "Boiler", "diesel", "9 MBH", 2, 0.05]]
    (row,) = read(as_text(rows)).rows
    assert (row.count, row.sulfur_percent) == (2, Decimal("0.05"))


def test_a_comma_that_can_only_be_a_decimal_mark():
    (row,) = read(b"ID;Type;Fuel;Size;Sulfur %\nB;Boiler;diesel;7.5 MMBtu/hr;0,0015").rows
    assert (row.heat_input, row.sulfur_percent, row.doubts) == (7.5e6, Decimal("0.0015"), {})


def test_headings_whose_words_are_run_together():
    (row,) = read(b"unitid,unittype,primaryfuel,SECONDARYFUEL,maxheatinputmmbtuhr\nB,Boiler,NATGAS,NO6OIL,9").rows
    assert (row.unit_id, row.fuels, row.heat_input, row.doubts) == ("B", GAS_AND_HEAVY_OIL, 9e6, {})


@pytest.mark.parametrize(
    ("written", "fuel"),
    [
        ("residFuelOil", "residual-oil"),
        ("DISTFUELOIL", "distillate-oil"),
        ("no2fueloil", "distillate-oil"),
        ("dieselfuel", "diesel"),
        ("BitCoal", "bituminous-coal"),
        ("wasteoil", "other-fuel"),
        ("Resid.", "residual-oil"),
    ],
)
def test_fuels_whose_words_are_run_together_or_shortened(written, fuel):
    row = one_row(Fuel=written)
    assert (row.fuels, row.doubts) == ([fuel], {})


@pytest.mark.parametrize(
    "heading",
    [
        "NOx Rate (lb/MMBtu)",
        "co2_kg_per_mmbtu",
        "Heat rate (Btu/kWh)",
        "HHV, Btu per gallon",
        "Rating (g/bhp-hr)",
        "Price ($/MMBtu)",
    ],
)
def test_a_ratio_is_no_capacity(heading):
    row = one_row(Capacity="", **{heading: "0.4"})
    assert (row.heat_input, list(row.doubts)) == (None, ["capacity"])
    assert one_row(**{heading: "0.4"}).doubts == {}


def test_plain_btu_beside_a_years_tons_may_be_a_years_fuel():
    content = b"ID,Type,Fuel,Year,Heat Input (MMBtu),SO2 (tons)\nB,Boiler,gas,2022,75,0.1"
    assert [(ask.key, ask.likely) for ask, _ in read(content).questions()] == [("period", "year")]
    assert answered(content, period="hour").rows[0].heat_input == 75e6
    assert [ask.key for ask, _ in answered(content, period="year").questions()] == ["capacity"]
    beside_a_capacity = one_row(**{"Heat Input (MMBtu)": "9000", "CO2 (tons)": "500"})
    assert (beside_a_capacity.heat_input, beside_a_capacity.doubts) == (5e6, {})


def test_a_list_with_only_fuels_is_asked_for_types_and_capacities_together():
    (row,) = read(b"applicationid,primaryfuel,quantity\nA7,NATURALGAS,2").rows
    assert (row.unit_id, list(row.doubts)) == ("A7", ["kind", "capacity"])
