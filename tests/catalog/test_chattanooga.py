import pytest

from tests.support.filling import close, codes, displays, emitted, result_of, sheet_of, values

E110 = "chattanooga-e110"
ITEMS = ["6", "7", "8", "9B", "10A", "10B", "10C"]


def inputs(fuel="natural-gas", rate="50,000 ft3/hr", heat="51 MMBtu/hr", factors=(7.6, 0.6, 11, 100), unit="lb/MMscf"):
    return {
        "equipment_name": "Boiler 1",
        "excess_air_percent": "20",
        "fuel": fuel,
        "factor_source": "AP-42",
        "max_fuel_rate": rate,
        "heat_input": heat,
        "factors": {key: f"{factor} {unit}" for key, factor in zip(["PM", "SO2", "HC", "NOx"], factors, strict=True)},
    }


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (inputs(), [0.38, 0.03, 0.55, 5, 571_200, "0.000008753501401", "73.26680672"]),
        (inputs(rate="50000", heat="51", unit=""), [0.38, 0.03, 0.55, 5, 571_200, 5 / 571_200, "73.26680672"]),
        (
            inputs("fuel-oil", "200 gal/hr", "28 MMBtu/hr", (2, 71, 0.252, 20), "lb/1000 gal"),
            [0.4, 14.2, 0.0504, 4, 319_200, "0.00001253132832", "104.8872180"],
        ),
        (
            inputs("bituminous-coal", "2 tons/hr", "50 MMBtu/hr", (66, 76, 0.05, 11), "lb/ton"),
            [132, 152, 0.1, 22, 585_000, "0.00003760683761", "314.7692308"],
        ),
        (
            inputs("wood", "3,000 lb/hr", "25 MMBtu/hr", (7, 0.4, 0.3, 8), "lb/ton"),
            [10.5, 0.6, 0.45, 12, 320_000, 0.0000375, 313.875],
        ),
    ],
)
def test_items_6_to_10(given, expected):
    result = result_of(E110, **given)
    assert values(result, ITEMS) == [close(value) for value in expected]
    assert emitted(result, "NOx") == close(expected[3] * 4.38)
    assert result["warnings"] == []


def test_display():
    assert displays(result_of(E110, **inputs()), ["10B", "10C"]) == ["8.75E-06", "73.27"]


def test_excess_air_feeds_nothing():
    assert values(result_of(E110, **{**inputs(), "excess_air_percent": "0%"}), ["10C"]) == [close("73.26680672")]


def test_an_implausible_heating_value_warns():
    assert codes(result_of(E110, **inputs(rate="50 ft3/hr"))) == ["implausible-heating-value"]


def test_units_of_the_wrong_kind_are_refused():
    assert list(sheet_of(E110, **inputs("fuel-oil", "200 ft3/hr", unit="lb/kgal")).errors) == ["max_fuel_rate"]
    assert len(sheet_of(E110, **inputs(unit="lb/ton")).errors) == 4
    assert list(sheet_of(E110, **inputs(heat="51,000,000")).errors) == ["heat_input"]  # the box is in millions


@pytest.mark.parametrize("key", list(inputs()))
def test_every_item_must_be_filled(key):
    assert any(field.startswith(key) for field in sheet_of(E110, **{**inputs(), key: None}).errors)
