"""What a row is, when it holds a word for something else; and which rows are plainly harmless."""

import pytest

from tests.readers.test_equipment_list import one_row
from worksheets.catalog.equipment import beyond_its_fuel
from worksheets.catalog.kinds import kind_of

BLANK = {"Fuel": "", "Capacity": ""}


def row_of(cells):
    return one_row(**{**BLANK, **({"Description": cells} if isinstance(cells, str) else cells)})


@pytest.mark.parametrize(
    "cells",
    [
        "Tanker truck filling",
        "Vehicle undercoating",
        "Loader ore drop",
        "Motor rewinding",
        "Panel gluing",
        "Battery breaking",
        "Clinker elevator",
        "Electric solder pot heater",
        "Acetone condenser",
        "Valves and flanges",
        "Toluene pump",
        "Paint shop roof fan",
        "Hot air dryer",
        "Truck loader",
        "Battery plant",
        "Vent condenser",
        "Unit heater, electric fan",
        {"Description": "Compressor", "Capacity": "900 hp"},
        {"Description": "Fan", "SCC": "30200503"},
        {"Description": "Fan", "Control": "Baghouse"},
        {"Description": "Exhaust fan", "Notes": "Vents the degreaser"},
        {"Description": "Pump", "Service": "Gasoline"},
    ],
    ids=str,
)
def test_a_harmless_word_is_not_enough_for_a_proposal(cells):
    assert row_of(cells).proposal == ""


@pytest.mark.parametrize(
    "cells",
    [
        "Restroom exhaust fan EF-12",
        "Boiler room supply fan",
        "Boiler feed pump #2",
        "Chilled water pump, 40 hp",
        "Condensing unit",
        "Electric fire pump",
        "Instrument air dryer",
        "Electric water heater, 50 gal",
        "Unit heater (electric)",
        "Diesel delivery truck",
        {"Description": "Electric air compressor", "Capacity": "400 hp"},
        {"Description": "Sump pump", "Notes": "Rebuilt by Smith in 2019"},
        {"Description": "Roof fan", "Type": "HVAC"},
        {"Description": "Humidifier", "Asset Category Name": "HVAC Distribution Systems"},
    ],
    ids=str,
)
def test_what_is_plainly_harmless_is_proposed(cells):
    row = row_of(cells)
    assert (bool(row.proposal), row.doubts) == (True, {})


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({"Description": "Boiler, electric spark ignition", "Capacity": "5 MMBtu/hr"}, "boiler"),
        ({"Description": "Unit heater with electric pilot", "Capacity": "90 MBH"}, "space-heater"),
        ({"Description": "Valley Electric boiler", "Capacity": "5 MMBtu/hr"}, "boiler"),
        ({"Description": "Waukesha compressor", "Capacity": "900 hp"}, "engine"),
        ({"Description": "Direct-fired air handler", "Capacity": "900 MBH"}, "space-heater"),
    ],
)
def test_what_burns_something_needs_a_fuel(cells, kind):
    row = row_of(cells)
    assert (row.kind, list(row.doubts), row.proposal) == (kind, ["fuel"], "")


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({"Description": "Wood chipper", "Fuel": "diesel"}, "engine"),
        ({"Description": "Diesel screen", "Fuel": ""}, "engine"),
        ({"Description": "Crane", "Fuel": "diesel", "Capacity": "300 hp"}, "engine"),
        ({"Description": "Pump", "Fuel": "", "Capacity": "90 hp", "Notes": "diesel driven"}, "engine"),
        ({"Description": "Genset van", "Fuel": "diesel", "Capacity": "400 kW"}, "engine"),
        ({"Description": "Gas turbine / HRSG"}, "turbine"),
        ({"Description": "High temperature water generator"}, "boiler"),
        ({"Description": "Absorption chiller"}, "boiler"),
        ({"Description": "Endo generator"}, "process-heater"),
        ({"Description": "Air dryer"}, "process-heater"),
        ({"Description": "Wash tank"}, "process-heater"),
        ({"Description": "AHU-2", "Fuel": "", "Notes": "indirect gas fired"}, "space-heater"),
        ({"Name": "Water heater", "Description": "80 gal tank"}, "process-heater"),
        ({"Description": "Unit heater", "Category": "Terminal & Package Units"}, "space-heater"),
        ({"Description": "Water heater", "Category": "Boilers"}, "process-heater"),
        ({"Description": "Hurst 400", "Category": "Boilers"}, "boiler"),
    ],
)
def test_the_kind_is_that_of_what_burns_the_fuel(cells, kind):
    row = one_row(**cells)
    assert (row.kind, len(row.fuels), row.doubts) == (kind, 1, {})


def test_a_driven_machine_keeps_its_process_and_is_asked_about_if_it_may_be_heated():
    assert list(one_row(Description="Rock crusher", Fuel="diesel").starts) == ["general-process"]
    assert list(one_row(Description="Roller mill").doubts) == ["kind"]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({"Notes": "In the utility's DR scheme"}, "engine"),
        ({"Duty": "Peak shaving"}, "engine"),
        ({"Program": "Demand response"}, "engine"),
        ({"Demand response?": "Yes"}, "engine"),
        ({"Description": "Emergency generator, also run for curtailment"}, "engine"),
        ({"Description": "Emergency & DR genset"}, "engine"),
        ({"Demand response?": "No"}, "emergency-generator"),
        ({"Notes": "Not used for peak shaving"}, "emergency-generator"),
        ({"Description": "Emergency generator, Oak Dr"}, "emergency-generator"),
        ({"Description": "Generator", "Use": "Standby"}, "emergency-generator"),
    ],
)
def test_any_other_use_makes_an_ordinary_engine(cells, kind):
    row = one_row(**{"Description": "Standby generator", "Fuel": "diesel", **cells})
    assert (row.kind, row.doubts) == (kind, {})


def test_a_cell_that_names_two_types_is_quoted_once():
    question = one_row(Description="Boiler and kiln").doubts["kind"]
    assert (question.count("Boiler and kiln"), "“Boiler” or “Oven, dryer" in question) == (1, True)


@pytest.mark.parametrize("heading", ["Prime Mover", "PlantType", "Technology", "Column C"])
@pytest.mark.parametrize("name", ["East campus", "Mill Creek station", "Quarry Road plant", "Bus garage"])
def test_a_column_of_types_is_the_type_and_a_sites_name_is_not(heading, name):
    row = one_row(Description=name, Fuel="diesel", Capacity="900 kW", **{heading: "Reciprocating engine"})
    assert (row.kind, row.kilowatts, row.starts, row.doubts) == ("engine", 900, {}, {})


@pytest.mark.parametrize("heading", ["Serves", "Parent asset", "Location"])
def test_a_column_of_other_equipment_is_not_the_type(heading):
    row = one_row(**{heading: "Dryer"})
    assert (row.kind, row.doubts) == ("boiler", {})


def test_a_machine_whose_type_is_an_engine_keeps_its_process():
    row = one_row(Description="Jaw crusher", Driver="Diesel engine", Fuel="diesel", Capacity="300 hp")
    assert (row.kind, list(row.starts), row.doubts) == ("engine", ["general-process"], {})


@pytest.mark.parametrize(
    ("name", "kind"),
    [("Paper machine 2", "process-heater"), ("North unit 7", "boiler"), ("Cleaver Brooks CB-200", "boiler")],
)
def test_a_boilers_code_does_not_make_a_machine_a_boiler(name, kind):
    row = one_row(Description=name, SCC="10200602")
    assert (row.kind, bool(beyond_its_fuel(row.units()[0])), row.doubts) == (kind, kind != "boiler", {})


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Diesel AST", "tank"),
        ("Plating tank", "process"),
        ("Gravel lot, 20 trucks a day", "road"),
        ("Plant roads", "road"),
        ("Coal pile", "material-handling"),
        ("Sand transfer point", "material-handling"),
        ("Belt conveyor", "material-handling"),
    ],
)
def test_tanks_roads_and_piles_get_their_worksheet_started(name, kind):
    row = row_of(name)
    assert (row.kind, [*row.starts], row.fuels, row.doubts) == (kind, [kind_of(kind).worksheets[0]], [], {})


def test_a_column_of_controls_or_of_regions_does_not_name_the_unit():
    row = one_row(Description="Unit 1", PlantType="Coal Steam", Fuel="coal", Scrubber="Wet scrubber", RegionName="West")
    assert (row.name, row.kind, row.starts, row.doubts) == ("Unit 1", "boiler", {}, {})


def test_a_name_beside_the_units_name_is_the_facilitys():
    assert one_row(Description="", name="Acme Mills", unitName="Boiler 2").name == "Boiler 2"


@pytest.mark.parametrize("cells", [{"Description": "Hydrogen gas generator"}, {"Description": "Kiln", "Fuel": "coke"}])
def test_a_gas_generator_and_a_kiln_on_coke_have_burners(cells):
    row = one_row(**cells)
    assert (row.kind, len(row.fuels), row.doubts) == ("process-heater", 1, {})


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("Emergency turbine generator", "emergency-turbine"),
        ("Standby turbine", "turbine"),
        ("Emergency turbine, also for peak shaving", "turbine"),
    ],
)
def test_a_turbine_is_for_emergencies_only_if_the_list_says_so(name, kind):
    assert one_row(Description=name).kind == kind
