"""`calculate` and `facility`: their figures, and where they say that a fault is."""

import io
import json

import pytest
from django.core.management import call_command

from tests.api.helpers import HEADINGS, boiler, errors, fields, is_about, message, ok, plant
from tests.core.test_access import everything_stored

MICHIGAN = {"worksheet": "mi-small-boiler", "inputs": {"heat_input": "70,000,000", "control": "none"}}
ENGINE = {
    "worksheet": "general-combustion",
    "inputs": {"equipment": "diesel-engine", "power": "74 hp", "emergency": True},
}
CLEANER = {"worksheet": "degreaser", "inputs": {"type": "cold", "area": "10 ft2", "voc": "100%"}}
LIMITED = {
    "units": [
        {"id": "B-1", "count": 2, "worksheets": [boiler("120 MMBtu/hr")]},
        {"id": "B-2", "worksheets": [boiler("40 MMBtu/hr")]},
    ],
    "shared_limits": [
        {"units": ["B-1", "B-2"], "fuel": "natural-gas", "fuel_per_year": "600 MMscf", "permit_condition": "3.1"}
    ],
}
GENERATORS = HEADINGS + "EG-1,Emergency generator,Diesel,2200 hp,2,\n"
DOUBTFUL = HEADINGS + "B-1,Steam boiler,Natural gas,5 MMBtu/hr,1,\nB-2,Steam boiler,Natural gas,70 MBtu/hr,1,\n"


@pytest.mark.parametrize(
    ("body", "pollutant", "tons"),
    [
        (MICHIGAN, "NOx", "30.05882353"),
        (ENGINE, "NOx", "0.5735"),
        (CLEANER, "VOC", "3.504"),
        (boiler("20 MMBtu/hr", limits={"fuel_per_year": "42 MMscf", "permit_condition": "4.2"}), "CO", "1.764"),
    ],
)
def test_a_worksheet_is_filled(anyone, body, pollutant, tons):
    assert is_about(ok(anyone.post("calculate", body))["emissions"][pollutant]["tons_per_yr"], tons)


def test_a_plant_file_is_added_up(anyone):
    result = ok(anyone.add_up(LIMITED))
    assert is_about(result["totals"]["NOx"], "84")
    assert is_about(result["unrestricted_totals"]["NOx"], "305.7411765")
    assert (result["verdict"], result["synthetic_minor"]) == ("minor", True)


@pytest.mark.parametrize(
    ("place", "verdict"),
    [
        ({"agency": "san-diego"}, "major"),
        ({"agency": "michigan", "county": ""}, "minor"),
        ({"agency": "other", "county": "26065"}, "minor"),
        ({"agency": "other", "county": "06073"}, "major"),
        ({"agency": "other", "county": "26065", "area": "severe"}, "major"),
    ],
)
def test_a_list_is_held_to_the_thresholds_of_its_place(anyone, place, verdict):
    result = ok(anyone.add_up(GENERATORS, **place))
    assert is_about(result["totals"]["NOx"], "26.4")
    assert (result["verdict"], result["county"]) == (verdict, place.get("county") or None)


def test_a_missing_parameter_is_named(anyone):
    (fault,) = anyone.post("facility", LIMITED).json()["errors"]
    assert (fault["message"], fault["field"]) == ("The parameter “agency” is required.", "agency")


@pytest.mark.parametrize(
    ("command", "name", "body"),
    [("calculate", "a.json", MICHIGAN), ("facility", "a.json", LIMITED), ("facility", "a.csv", GENERATORS)],
)
def test_it_says_what_the_command_does_and_stores_nothing(anyone, tmp_path, command, name, body):
    (tmp_path / name).write_text(body if isinstance(body, str) else json.dumps(body))
    printed, flags = io.StringIO(), ["--agency", "michigan"] if command == "facility" else []
    call_command(command, tmp_path / name, *flags, stdout=printed)
    before = everything_stored()
    answer = anyone.add_up(body) if flags else anyone.post(command, body)
    assert ok(answer) == json.loads(printed.getvalue())
    assert everything_stored() == before


def test_a_mistyped_agency_is_not_passed_over_in_silence(anyone):
    def warns(agency):
        warnings = ok(anyone.post("calculate", {**boiler(), "agency": agency}))["warnings"]
        return "agency-unknown" in [each["code"] for each in warnings]

    assert list(filter(warns, ["michigan", "other", None, "michgan"])) == ["michgan"]


def test_a_json_number_is_read_exactly(anyone):
    body = json.dumps(MICHIGAN).replace('"70,000,000"', "70000000.10000000001")
    assert ok(anyone.post("calculate", body))["lines"]["A"]["value"] == "70000000.10000000001"


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ({"inputs": {}}, ["worksheet"]),
        ({"worksheet": "nothing", "inputs": {}}, ["worksheet"]),
        ({"worksheet": "degreaser", "inputs": []}, ["inputs"]),
        (boiler("-5"), ["inputs.heat_input"]),
        (boiler("70 MBtu/hr", colour="red"), ["inputs.heat_input", "inputs.colour"]),
        (boiler(limits={"hours_per_year": "2000"}), ["inputs.limits.permit_condition"]),
    ],
)
def test_a_worksheets_faults_name_their_fields(anyone, body, expected):
    assert fields(anyone.post("calculate", body)) == expected


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ({}, [(None, "units")]),
        ({"units": [{"description": "No ID"}]}, [(None, "units.1.id")]),
        ({"units": [{"id": "A", "count": "many"}]}, [("A", "count")]),
        ({"units": [{"id": "A"}, {"id": "a"}]}, [("a", "id")]),
        ({**plant(boiler()), "listed_category": "perhaps"}, [(None, "listed_category")]),
        (
            plant(boiler("0"), boiler(), {"worksheet": "nothing", "inputs": {}}),
            [("B-1", "worksheets.1.inputs.heat_input"), ("B-3", "worksheets.1.worksheet")],
        ),
        ({**LIMITED, "units": LIMITED["units"][:1]}, [(None, "shared_limits.1.units")]),
    ],
)
def test_a_plant_files_faults_name_their_units_and_fields(anyone, body, expected):
    assert [(each["unit"], each["field"]) for each in errors(anyone.add_up(body))] == expected


def test_a_doubtful_row_is_named_unless_it_is_left_open(anyone):
    [fault] = errors(anyone.add_up(DOUBTFUL))
    assert (fault["unit"], fault["row"], fault["field"]) == ("B-2", 3, "capacity")
    assert ok(anyone.add_up(DOUBTFUL, leave_open="true"))["verdict"] == "incomplete"


def test_a_list_of_two_facilities_needs_one_named(anyone):
    rows = "North,B-1,Boiler,Natural gas,5.1 MMBtu/hr\nSouth,B-2,Boiler,Natural gas,10.2 MMBtu/hr\n"
    both = "Facility Name,Unit ID,Description,Fuel,Capacity\n" + rows
    assert fields(anyone.add_up(both)) == ["facility"]
    result = ok(anyone.add_up(both, facility="South", notes="true"))
    assert is_about(result["totals"]["NOx"], "4.38")  # 10,000 scf/hr at 100 lb/MMscf, for 8,760 hours
    assert isinstance(result["notes"], list)


@pytest.mark.parametrize(
    "wrong",
    [
        {"agency": ""},
        {"agency": "nowhere"},
        {"county": "99999"},
        {"area": "bad"},
        {"conty": "26065"},
        {"county": ["26065", "06073"]},
    ],
)
def test_a_wrong_parameter_is_named(anyone, wrong):
    assert fields(anyone.add_up(GENERATORS, **wrong)) == list(wrong)


@pytest.mark.parametrize(
    ("body", "content_type", "status", "words"),
    [
        ('{"worksheet": ', "application/json", 400, "line 1"),
        ("[" * 100_000, "application/json", 400, "too deep"),
        ("\n", "application/json", 400, "empty"),
        ("[]", "application/json", 422, "one JSON object"),
        ('{"a\\u0000": 1}', "application/json", 422, "control character"),
        ("worksheet=degreaser", "application/x-www-form-urlencoded", 415, "application/json"),
    ],
    ids=["cut short", "too deep", "empty", "a list", "a bad name", "a form"],
)
def test_a_body_that_cannot_be_read_is_refused_as_json(anyone, body, content_type, status, words):
    assert words in message(anyone.post("calculate", body, content_type), status)
    assert words in message(anyone.post("facility", body, content_type, agency="michigan"), status)


def test_a_list_that_lost_its_last_rows_is_not_added_up(anyone):
    sent = {"wsgi.input": io.BytesIO(GENERATORS.encode()), "CONTENT_LENGTH": str(len(GENERATORS) + 40)}
    answer = anyone.client.post("/api/v1/facility?agency=michigan", GENERATORS, "text/csv", **sent)
    assert "cut short" in message(answer, 400)


def test_a_wrong_address_or_method_is_answered_in_json(anyone):
    assert "no such address" in message(anyone.get("nothing"), 404)
    answer = anyone.get("calculate")
    assert ("POST" in message(answer, 405), answer["Allow"]) == (True, "POST")
