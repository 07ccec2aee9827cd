"""Turbines, further engines and oils, other fuels, and site factors as makers state them."""

import pytest

from tests.support.filling import close, emitted, result_of, sheet_of
from tests.support.plants import PERMIT, engine, piece, questions_asked, summed, worksheet


def general(equipment, **inputs):
    return result_of("general-combustion", equipment=equipment, **inputs)


def own(**factors):
    return {"site_factors": {key: {"value": value, "basis": "Test"} for key, value in factors.items()}}


@pytest.mark.parametrize(
    ("equipment", "inputs", "per_mmbtu"),
    [
        ("gas-turbine", {}, {"NOx": 0.32, "CO": 0.082, "PM10": 0.0066, "formaldehyde": 7.1e-4}),
        ("gas-turbine", {"control": "lean-premix", **PERMIT}, {"NOx": 0.099, "CO": 0.015}),
        ("gas-turbine", {"control": "injection"}, {"NOx": 0.32, "CO": 0.082}),
        ("distillate-turbine", {}, {"NOx": 0.88, "SO2": 0.505, "manganese": 7.9e-4}),
        ("distillate-turbine", {"fuel": "diesel"}, {"SO2": 1.01 * 0.0015}),
        ("distillate-turbine", {"control": "injection"}, {"NOx": 0.88, "CO": 0.076}),
        ("two-stroke-gas-engine", {}, {"NOx": 3.17, "formaldehyde": 0.0552}),
        ("gasoline-engine", {}, {"NOx": 205 / 126, "CO": 7900 / 126}),
        ("propane-engine", {}, {"NOx": 139 / 91, "VOC": 187 / 91, "formaldehyde": 0.0205}),
        ("residual-boiler", {"fuel": "no-4-oil"}, {"NOx": 55 / 150, "SO2": 78.5 / 150}),
        ("distillate-boiler", {"fuel": "kerosene"}, {"NOx": 20 / 140}),
    ],
)
def test_each_source_takes_its_factors(equipment, inputs, per_mmbtu):
    result = general(equipment, heat_input="10 MMBtu/hr", **inputs)
    assert {key: emitted(result, key, "lb_per_hr") for key in per_mmbtu} == {
        key: close(10 * factor) for key, factor in per_mmbtu.items()
    }


def test_an_oil_that_takes_anothers_factors_says_so_and_has_its_worst_sulfur():
    inputs = {"equipment": "residual-boiler", "heat_input": "15 MMBtu/hr", "fuel": "no-5-oil"}
    summary = summed(piece("B", worksheet("general-combustion", **inputs)))
    assert summary.worst_totals["SO2"] == close(157 * 3 * 0.1 * 4.38)
    assert any("counted as No. 6" in notice.message for notice in summary.notices["assumption"])


def test_a_large_engine_on_no_2_oil_has_that_oils_sulfur():
    record = {"kind": "engine", "fuels": ["distillate-oil"]}
    sheet = engine("7000 hp", emergency=False) | {"fuel": "distillate-oil"}
    assert summed(piece("E", sheet, **record)).worst_totals["SO2"] == close(138 * 0.5 * (49 / 140) * 4.38)


@pytest.mark.parametrize(
    ("equipment", "key", "typed", "per_mmbtu"),
    [
        ("gas-boiler", "NOx", "30 ppm at 3% O2", 30 * 1.194e-7 * 8710 * 20.9 / 17.9),
        ("gas-turbine", "CO", "25 ppmvd @ 15% O₂", 25 * 7.27e-8 * 8710 * 20.9 / 5.9),
        ("residual-boiler", "NOx", "200ppm corrected to 3 % oxygen", 200 * 1.194e-7 * 9190 * 20.9 / 17.9),
        ("dry-wood-boiler", "CO", "1,000 ppm (7% O2)", 1000 * 7.27e-8 * 9240 * 20.9 / 13.9),
    ],
)
def test_a_concentration_becomes_pounds_per_mmbtu(equipment, key, typed, per_mmbtu):
    result = general(equipment, heat_input="20 MMBtu/hr", **own(**{key: typed}))
    assert emitted(result, key, "lb_per_hr") == close(20 * per_mmbtu)
    assert any("Method 19" in flag["message"] for flag in result["review"])


@pytest.mark.parametrize(
    ("equipment", "key", "typed", "words"),
    [
        ("gas-boiler", "NOx", "30 ppm", "oxygen"),
        ("gas-boiler", "NOx", "30 ppm at 21% O2", "20.9"),
        ("gas-boiler", "NOx", "30 ppm at 3% CO2", "oxygen"),
        ("gas-boiler", "VOC", "10 ppm at 3% O2", "only for NOx and CO"),
        ("gasoline-engine", "NOx", "30 ppm at 15% O2", "this fuel"),
    ],
)
def test_a_concentration_that_cannot_be_converted_is_refused(equipment, key, typed, words):
    sheet = sheet_of("general-combustion", equipment=equipment, heat_input="2 MMBtu/hr", **own(**{key: typed}))
    assert words in sheet.errors[f"site_factors/{key}/value"]


def test_grams_per_kilowatt_hour_are_of_the_engines_power():
    result = general("diesel-engine", power="1341 hp", **own(NOx="6.4 g/kW-hr"))
    assert emitted(result, "NOx", "lb_per_hr") == close(6400 / 453.59237)


def test_a_fuel_that_we_lack_goes_on_with_own_factors():
    inputs = {"equipment": "other-fuel-boiler", "heat_input": "10 MMBtu/hr", "fuel_name": "Digester gas"}
    assert list(sheet_of("general-combustion", **inputs).errors) == ["site_factors/NOx/value", "site_factors/NOx/basis"]
    only_nox = summed(piece("B", worksheet("general-combustion", **inputs, **own(NOx="0.1 lb/MMBtu"))))
    assert (only_nox.totals["NOx"], only_nox.verdict) == (close(4.38), "incomplete")
    assert ("hydrogen-sulfide", "B") in questions_asked(only_nox)
    factors = own(**dict.fromkeys(("NOx", "CO", "SO2", "VOC", "PM"), "0.1 lb/MMBtu"))
    assert summed(piece("B", worksheet("general-combustion", **inputs, **factors))).verdict == "minor"
