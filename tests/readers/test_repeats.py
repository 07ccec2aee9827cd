"""Rows that share an ID or a name, and columns that only look like IDs."""

import pytest

from tests.readers.test_columns import answered
from tests.readers.test_equipment_list import read
from tests.support.lists import as_text

HEADINGS = ["ID", "Description", "Fuel", "Input (MMBtu/hr)"]


def on_gas_and_oil(names, sizes):
    return as_text([HEADINGS, ["K", names[0], "gas", sizes[0]], ["K", names[1], "No. 2 oil", sizes[1]]])


@pytest.mark.parametrize(
    ("names", "sizes"),
    [
        (("Boiler 7", "Boiler 8"), (30, 30)),
        (("East boiler", "West boiler"), (30, 30)),
        (("Boiler 1 gas", "Boiler 2 oil"), (30, 30)),
        (("Boiler", "Boiler"), (60, 20)),
    ],
)
def test_unlike_rows_under_one_id_are_asked_about(names, sizes):
    content = on_gas_and_oil(names, sizes)
    assert [list(row.doubts) for row in read(content).rows] == [[], ["id"]]
    for answer, units in (("another", 2), ("fuel", 1)):
        reading = answered(content, repeat=answer)
        assert (reading.faults(), len(reading.by_unit()), len(reading.equipment)) == ([], units, 2)


def test_one_units_rows_may_name_their_fuels_and_sizes():
    reading = read(on_gas_and_oil(("Boiler 7 on gas 30 MMBtu/hr", "Boiler #7 - No. 2 oil backup"), (30, 28)))
    assert (reading.faults(), list(reading.by_unit())) == ([], ["K"])


@pytest.mark.parametrize(("noun", "cells"), [("Boiler", ["gas", 9, 10200603]), ("Paint booth", ["", "", 40200101])])
def test_an_inventory_leaves_out_no_unit_with_a_name_of_its_own(noun, cells):
    reading = read(as_text([[*HEADINGS, "SCC"], *([5, f"{noun} {letter}", *cells] for letter in "AB")]))
    assert [list(row.doubts) for row in reading.equipment] == [[], ["id"]]


def test_a_catalogues_code_is_no_id():
    reading = read(as_text([HEADINGS, *([f"HTR{n % 2}", f"Unit heater UH-{n}", "gas", 0.1] for n in range(4))]))
    assert (reading.faults(), list(reading.by_unit())) == ([], ["U-1", "U-2", "U-3", "U-4"])
    assert "Unlike rows share" in reading.notes[0]


@pytest.mark.parametrize("heading", ["registryID", "GHGRP ID"])
def test_a_registrys_id_is_the_facilitys(heading):
    content = as_text([[heading, *HEADINGS[1:]], *([n // 2, f"Boiler {n}", "gas", 9] for n in range(2, 6))])
    assert "holds 2 facilities" in read(content).faults()[0]
    assert len(read(content, facility="1").by_unit()) == 2


def test_with_no_ids_one_name_on_two_fuels_is_asked_about():
    content = as_text([HEADINGS[1:], ["Boiler 4", "gas", 9], ["Boiler 4", "diesel", 9]])
    assert len(read(content).questions()) == 1
    assert [len(answered(content, repeat=answer).by_unit()) for answer in ("another", "fuel")] == [2, 1]


def test_an_inventory_keeps_each_fuel_of_a_unit_whose_type_is_asked():
    content = as_text([[*HEADINGS, "Process"], *([3, "Line 3", fuel, 9, ""] for fuel in ("gas", "diesel"))])
    assert [unit.fuel for unit in answered(content, kind="boiler").by_unit()["3"]] == ["natural-gas", "diesel"]


def test_a_row_whose_code_is_for_another_fuel_is_no_repeat():
    rows = [["K", "Gas and No. 6 oil boiler", "gas", 50, code] for code in (10200602, 10200401)]
    content = as_text([[*HEADINGS, "SCC"], *rows])
    assert {ask.likely for ask, _ in read(content).questions()} == {"natural-gas residual-oil"}
    reading = answered(content, fuel="natural-gas residual-oil")
    assert [unit.fuel for unit in reading.by_unit()["K"]] == ["natural-gas", "residual-oil"]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (["Boiler", "No. 6 oil, 0.5% sulfur", 9], ["Boiler", "No. 6 oil, 2% sulfur", 9]),
        (["Baghouse, 900 cfm", "", ""], ["Baghouse, 900 cfm, 3 units", "", ""]),
        (["Baghouse", "", ""], ["Baghouse, 9000 cfm", "", ""]),
    ],
)
def test_a_row_that_adds_a_figure_is_no_repeat(first, second):
    reading = read(as_text([[*HEADINGS, "Process"], ["K", *first, "a"], ["K", *second, "b"]]))
    assert [list(row.doubts) for row in reading.equipment] == [[], ["id"]]


def test_a_row_that_adds_a_fuel_to_the_first_rows_keeps_both():
    rows = [["K", "Boiler", fuel, 9, "heat"] for fuel in ("gas", "gas / No. 6 oil")]
    reading = read(as_text([[*HEADINGS, "Process"], *rows]))
    assert (reading.faults(), {unit.fuel for unit in reading.by_unit()["K"]}) == ([], {"natural-gas", "residual-oil"})


def yearly(*rows, heading="Year", tons="NOx (tons)"):
    return as_text([["Name", heading, "Fuel", "Input (MMBtu/hr)", tons], *([*row, 1] for row in rows)])


def test_rows_for_several_years_of_one_unit_are_one_unit():
    rows = [[f"Boiler {n}", year, "gas", 40] for year in (2019, 2020) for n in (1, 2)]
    reading = read(yearly(*rows, ["Boiler 2", 2021, "diesel", 40]))
    assert reading.faults() == []
    assert [[unit.fuel for unit in units] for units in reading.by_unit().values()] == [
        ["natural-gas"],
        ["natural-gas", "diesel"],
    ]
    with_ids = read(as_text([[*HEADINGS, "Reporting year"], *(["K", "Boiler", "gas", 9, year] for year in (1, 2))]))
    assert (with_ids.faults(), len(with_ids.equipment)) == ([], 1)


def test_a_year_with_another_size_is_asked_about():
    assert read(yearly(["Boiler 1", 2019, "gas", 40], ["Boiler 1", 2020, "gas", 90])).doubtful


def test_like_units_of_different_years_are_not_merged_unasked():
    rows = [["Unit heater", year, "gas", 0.2] for year in (1998, 2005)]
    installed = read(yearly(*rows, tons="Floor"))
    assert (installed.faults(), len(installed.by_unit())) == ([], 2)
    assert [len(answered(yearly(*rows), repeat=answer).by_unit()) for answer in ("another", "same")] == [2, 1]
