"""Figures that are not simply one unit's heat input. A kW is 3,412.14 Btu/hr."""

import pytest

from tests.readers.test_columns import answered
from tests.readers.test_equipment_list import one_row, read
from tests.support.lists import as_text

ENGINE = {"Description": "Engine", "Fuel": "diesel"}


@pytest.mark.parametrize(
    ("cells", "millions"),
    [
        ({"Input per burner (MMBtu/hr)": "4", "No. of burners": "3"}, 12),
        ({"Capacity": "4 MMBtu/hr per burner", "Description": "Oven, three burners"}, 12),
        ({"Input per burner (MMBtu/hr)": "4", "Total input (MMBtu/hr)": "12"}, 12),
        ({"Capacity": "12 MMBtu/hr", "Description": "Oven with 3 x 4 MMBtu/hr burners"}, 12),
        ({"Capacity": "12 MMBtu/hr total", "Description": "Oven, three burners"}, 12),
        ({"Capacity": "12 MMBtu/hr", "Description": "Boiler 2 with low NOx burners"}, 12),
        ({"Capacity": "12 MMBtu/hr", "Steam capacity (MMBtu/hr)": "9"}, 12),
        ({**ENGINE, "Rating (MW thermal input)": "2"}, 6.82428),
        ({**ENGINE, "Capacity": "2 MW thermal input"}, 6.82428),
        ({**ENGINE, "Description": "Engine, 2 MWth input"}, 6.82428),
        ({"Heat input (kW)": "1000"}, 3.41214),
        ({"Capacity": "12 MMBtu/hr", "Generator nameplate capacity (MWe)": "G1 (1.1)"}, 12),
    ],
)
def test_the_whole_units_input_is_read(cells, millions):
    row = one_row(**{"Capacity": "", **cells})
    assert (row.heat_input, row.kilowatts, row.count, row.doubts) == (round(millions * 1e6), None, 1, {})


@pytest.mark.parametrize(
    ("heading", "description", "answers", "millions"),
    [
        ("Input (MMBtu/hr)", "Kiln with four burners", {"burners": "each"}, [8, 16]),
        ("Input (MMBtu/hr)", "3-burner oven", {"burners": "all"}, [2, 4]),
        ("Steam rating (MMBtu/hr)", "Boiler", {"efficiency": "80"}, [2.5, 5]),
        ("Output (MMBtu/hr)", "Water heater", {"efficiency": "80"}, [2.5, 5]),
        ("Capacity (BTU)", "Boiler", {"unit": "MMBtu/hr"}, [2, 4]),
        ("Capacity (MW)", "Boiler", {"watts": "input"}, [6.82428, 13.64856]),
        ("Capacity (MW)", "Engine", {"watts": "input"}, [6.82428, 13.64856]),
        ("Rating (MWth)", "Turbine", {"watts": "input"}, [6.82428, 13.64856]),
    ],
)
def test_one_question_settles_a_column(heading, description, answers, millions):
    content = as_text([["ID", "Description", "Fuel", heading], *([n, description, "diesel", n] for n in (2, 4))])
    assert [(ask.key, len(rows)) for ask, rows in read(content).questions()] == [(*answers, 2)]
    assert [row.heat_input for row in answered(content, **answers).rows] == [round(size * 1e6) for size in millions]


def test_megawatts_of_electricity_size_an_engine_but_not_a_boiler():
    content = as_text([["ID", "Type", "Fuel", "Size (MW)"], ["G", "Engine", "diesel", 2], ["B", "Boiler", "gas", 2]])
    engine, boiler = answered(content, watts="electric").rows
    assert (engine.kilowatts, engine.doubts, list(boiler.doubts)) == (2000, {}, ["capacity"])
    assert one_row(**ENGINE, Capacity="", **{"Generator rating (MW)": "2"}).kilowatts == 2000


def test_one_burners_input_is_not_taken_for_the_units():
    assert list(one_row(Capacity="", **{"Input per burner (MBH)": "900"}).doubts) == ["capacity"]


def test_a_register_of_boilers_needs_no_column_that_names_them():
    reading = read(b"Boiler make,Burner model,Fuel,Input (MBH)\nHurst,C4,gas,900")
    assert (reading.faults(), reading.rows[0].kind, reading.rows[0].name) == ([], "boiler", "Boiler")
    assert "No column names" in read(b"Make,Fuel,Input (MBH)\nHurst,gas,900").faults()[0]


def test_a_column_for_generators_does_not_make_every_row_an_engine():
    rows = [["ID", "Type", "Fuel", "Input (MMBtu/hr)", "Associated generators (MWe)"]]
    rows += [[kind, kind, "gas", 900, "G1 (80)"] for kind in ("Wall-fired", "Simple cycle", "Other")]
    kinds_and_doubts = [(row.kind, list(row.doubts)) for row in read(as_text(rows)).rows]
    assert kinds_and_doubts == [("boiler", []), ("turbine", []), ("other", ["kind"])]


@pytest.mark.parametrize(
    "cells",
    [
        {"Capacity": "15 x 10^6 Btu/hr"},
        {"Capacity": "15×10⁶ BTU/hr"},
        {"Capacity": "15 x 106 Btu/hr"},
        {"Capacity": "1.5 X 10E7 Btu/hr"},
        {"Capacity": "", "Description": "15 x 10^6 Btu/hr boiler on gas of 1,020 Btu/scf"},
    ],
)
def test_a_power_of_ten_is_no_count(cells):
    row = one_row(**cells)
    assert (row.count, row.heat_input, row.doubts) == (1, 15e6, {})


@pytest.mark.parametrize(
    ("cells", "answer", "millions", "is_assumed"),
    [
        ({"Capacity": "100 hp"}, "80", 4.184375, True),
        ({"Capacity": "100 hp"}, "80%", 4.184375, False),
        ({"Capacity": "4,000 MBH output"}, "80", 5, True),
        ({"Capacity": "", "Output (MBH)": "4000"}, "80", 5, True),
        ({"Capacity": "3,000 MBH output", "Notes": "75% efficient"}, "", 4, False),
        ({"Capacity": "3,000 MBH output", "Efficiency (%)": "75"}, "", 4, False),
        ({"Description": "100 hp boiler", "Capacity": "4 MMBtu/hr"}, "", 4, False),
    ],
)
def test_a_heat_input_from_an_output_says_whether_its_efficiency_is_ours(cells, answer, millions, is_assumed):
    cells = {"ID": "X", "Description": "Boiler", "Fuel": "gas", **cells}
    (row,) = read(as_text([list(cells), list(cells.values())], "\t"), rows={"2": {"efficiency": answer}}).rows
    assert (row.heat_input, row.units()[0].efficiency_is_assumed, row.doubts) == (round(millions * 1e6), is_assumed, {})
