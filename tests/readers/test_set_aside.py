"""The doors, chairs and vehicles of an asset export, and the rows that only look like them."""

import pytest

from tests.readers.test_columns import answered
from tests.readers.test_equipment_list import read
from tests.support.lists import as_text
from worksheets.readers.equipment_list.listed_units import units_by_id

HEADINGS = ["Asset ID", "Description", "Category", "Fuel", "Capacity"]
ASSETS = [
    ["A1", "Overhead door 14, north dock", "", "", "2 hp"],
    ["A2", "Chair, ergonomic mesh", "", "", ""],
    ["A3", "Dell Latitude laptop", "", "", ""],
    ["A4", "Aeron size B", "Furniture", "", ""],
    ["A5", "2019 Silverado pickup", "", "gasoline", ""],
    ["A6", "Boiler room door", "", "", ""],
    ["A7", "Wood desk", "", "", ""],
    ["A8", "Window type C", "", "", ""],
    ["A9", "Unit 9", "12-30 40: Kitchen casework", "", ""],
    ["A10", "Toilet, flush tank", "", "", ""],
]


def test_they_become_one_entry_which_waits_for_the_answer():
    reading = read(as_text([HEADINGS, *ASSETS, ["B1", "Boiler", "", "gas", "5 MMBtu/hr"]]))
    units = units_by_id(reading.rows)
    assert (reading.faults(), list(units), units["Set aside"].no_emissions) == ([], ["B1", "Set aside"], "")


@pytest.mark.parametrize(
    "row",
    [
        ["Truck garage", "", "diesel", "500 kW"],
        ["Reefer truck", "", "diesel", "300 hp"],
        ["Diesel truck, 300 hp", "", "", ""],
        ["Door", "", "natural gas", ""],
        ["Air curtain at door", "", "", "400 MBH"],
        ["Door 4, unit heater", "", "", ""],
        ["Paint booth door", "", "", ""],
        ["Plasma table", "", "", ""],
        ["Haul truck", "", "", ""],
        ["Varnish booth", "Furniture", "", ""],
        ["Doors, finishing", "", "", ""],
        ["Soldering bench", "", "", ""],
        ["Fluid bed", "", "", ""],
        ["Gas lights", "", "", ""],
    ],
    ids=str,
)
def test_a_row_that_may_emit_is_never_among_them(row):
    last = read(as_text([HEADINGS, *ASSETS, ["X", *row]])).rows[-1]
    assert (last.is_set_aside, last.proposal) == (False, "")


def test_only_the_person_can_say_that_a_row_with_a_fuel_and_a_rating_is_a_vehicle():
    content = as_text([HEADINGS, ["F", "Forklift", "", "LPG", "50 hp"], ["T", "Fuel tank", "", "diesel", "500 kW"]])
    assert [(ask.key, ask.likely) for ask, _ in read(content).questions()] == [("no_emissions", "yes"), ("kind", "")]
    assert "vehicle" in answered(content, no_emissions="yes").rows[0].no_emissions
    assert answered(content, no_emissions="no").rows[0].asks["kind"].key == "kind"
