"""Phrases that hold more than their first word says."""

import pytest

from tests.readers.test_equipment_list import one_row, read


@pytest.mark.parametrize(
    ("cells", "likely"),
    [
        ({"ID": "H-1/H-2"}, "2"),
        ({"ID": "B-7, B-8 and B-9"}, "3"),
        ({"ID": "GEN3-GEN6"}, "4"),
        ({"ID": "UH-1 to 12"}, "12"),
        ({"ID": "B-1,2,3"}, "3"),
        ({"ID": "H-101A/B/C"}, "3"),
        ({"ID": "B-1/B-2", "Qty": "1"}, "2"),
        ({"Description": "Heater A & B"}, "2"),
        ({"Description": "Boiler B1/B2"}, "2"),
        ({"ID": "PB-1/PB-2", "Description": "Paint booth", "Fuel": "", "Capacity": ""}, "2"),
        ({"Description": "3 Hurst firetube boiler"}, ""),
        ({"Description": "Boiler No. 3 and No. 4"}, ""),
        ({"Description": "Twin boiler"}, ""),
        ({"Description": "Heater for shop 4 units"}, ""),
    ],
)
def test_several_units_in_one_cell_are_asked_about(cells, likely):
    assert {name: ask.likely for name, ask in one_row(**cells).asks.items()} == {"count": likely}


@pytest.mark.parametrize(
    ("cells", "count"),
    [
        ({"Description": "Oven x3"}, 3),
        ({"Description": "Boiler (2x)"}, 2),
        ({"Description": "Boiler serving dorms, 3 units"}, 3),
        ({"ID": "B-1/B-2", "Qty": "2"}, 2),
        ({"Description": "Boiler supplying 48 units"}, 1),
        ({"Description": "Boiler for 48 units"}, 1),
        ({"Description": "Boiler serving AHU-1 and AHU-2"}, 1),
        ({"Description": "Boiler for Halls 1 and 2"}, 1),
        ({"Notes": "Serves 48 units"}, 1),
        ({"Description": "3 pass boiler"}, 1),
        ({"Description": "Heater A/C room"}, 1),
        ({"ID": "12-BL-004"}, 1),
        ({"ID": "EU-4/B-1"}, 1),
        ({"ID": "B-2-104"}, 1),
        ({"Description": "12-BL-004", "Type": "Boiler"}, 1),
    ],
)
def test_a_count_that_is_plain_is_read(cells, count):
    row = one_row(**cells)
    assert (row.count, row.doubts) == (count, {})


@pytest.mark.parametrize(
    ("fuel", "fuels", "name"),
    [
        ("Gas (sewage)", ["other-fuel"], "sewage gas"),
        ("Gas - landfill", ["other-fuel"], "landfill gas"),
        ("Oil (used)", ["other-fuel"], "used oil"),
        ("Coal (PRB)", ["other-fuel"], "prb coal"),
        ("Gas (biogas)", ["other-fuel"], "biogas"),
        ("Gas (LP)", ["propane"], ""),
        ("Gas, propane", ["natural-gas", "propane"], ""),
        ("Gas (propane backup)", ["natural-gas", "propane"], ""),
        ("Natural gas (1,020 Btu/scf)", ["natural-gas"], ""),
        ("Diesel (dyed, 15 ppm S)", ["diesel"], ""),
    ],
)
def test_words_in_brackets_say_which_fuel(fuel, fuels, name):
    row = one_row(Fuel=fuel)
    assert (row.fuels, row.fuel_name, row.doubts) == (fuels, name, {})


@pytest.mark.parametrize("fuel", ["Natural gas (solvent waste)", "Coal (tires)"])
def test_words_in_brackets_that_we_do_not_know_are_asked_about(fuel):
    assert list(one_row(Fuel=fuel).doubts) == ["fuel"]


@pytest.mark.parametrize(
    ("cells", "fuels"),
    [
        ({"Description": "Heater on reformer gas", "Fuel": ""}, ["other-fuel"]),
        ({"Description": "Waste gas boiler", "Fuel": ""}, ["other-fuel"]),
        ({"Description": "Coker gas boiler", "Fuel": ""}, None),
        ({"Description": "Coker gas boiler", "Fuel": "Gas"}, None),
        ({"Description": "Boiler, gas from the lagoon", "Fuel": ""}, None),
        ({"Description": "Boiler burning coker gas", "Fuel": "Natural gas"}, None),
        ({"Fuel": "Absorber gas"}, None),
        ({"Description": "Acme gas boiler", "Fuel": "Natural gas"}, ["natural-gas"]),
        ({"Description": "Reznor gas unit heater", "Fuel": ""}, ["natural-gas"]),
        ({"Description": "Small gas-fired boiler", "Fuel": ""}, ["natural-gas"]),
        ({"Description": "Boiler on city gas", "Fuel": ""}, ["natural-gas"]),
    ],
    ids=str,
)
def test_a_gas_with_a_qualifier_that_we_do_not_know_is_not_natural_gas(cells, fuels):
    row = one_row(**cells)
    assert (row.fuels, list(row.doubts)) == ((fuels, []) if fuels else ([], ["fuel"]))


def test_the_person_says_which_gas_it_is():
    content = b"ID,Description,Fuel,Size\nB,Coker gas boiler,gas,9 MMBtu/hr"
    (row,) = read(content, rows={"2": {"gas": "other-fuel"}}).rows
    assert (row.fuels, row.fuel_name, row.doubts) == (["other-fuel"], "coker gas", {})


@pytest.mark.parametrize(
    "cells",
    [
        {"Description": "Boiler 2 provides steam to the finishing units"},
        {"Description": "Boiler near the dryers"},
        {"Description": "Boiler with 2 feed pumps"},
        {"Description": "Boiler, dryers building"},
        {"Description": "Boiler, model 4WG-2/3"},
        {"Description": "Boiler model CB 200 X2"},
        {"Description": "Boiler (700)"},
        {"Notes": "2 condensate pumps"},
        {"Notes": "Replaced two old boilers"},
    ],
    ids=str,
)
def test_a_stray_plural_or_a_models_number_is_no_count(cells):
    row = one_row(**cells)
    assert (row.count, row.doubts) == (1, {})


def test_a_coal_boiler_on_lignite_has_one_fuel():
    row = one_row(Description="Coal-fired boiler", Fuel="Lignite")
    assert (row.fuels, row.fuel_name, row.doubts) == (["other-fuel"], "lignite", {})
