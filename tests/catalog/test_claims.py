"""Every statement that lowers a figure reaches the engineer."""

import pytest

from tests.catalog.test_chattanooga import inputs as e110
from tests.support.filling import codes, result_of

GENERAL, B01 = "general-combustion", "sd-b01-residual-boiler"
GAS = {"equipment": "gas-boiler", "heat_input": "150 MMBtu/hr"}
OIL = {"equipment": "residual-boiler", "heat_input": "50 MMBtu/hr"}
PERMIT = {"control_required_by_permit": True, "permit_number": "1"}


def own(pollutant, value):
    return {"site_factors": {pollutant: {"value": value, "basis": "Test"}}}


@pytest.mark.parametrize(
    ("form", "inputs", "claimed"),
    [
        (GENERAL, GAS, []),
        (GENERAL, {**GAS, "nsps": True}, ["nsps"]),
        (GENERAL, {**GAS, "control": "low-nox", **PERMIT}, ["control-credit"]),
        (GENERAL, {**GAS, "control": "low-nox"}, []),
        (GENERAL, {**GAS, "limits": {"hours_per_year": "10", "permit_condition": "1"}}, ["limit-credit"]),
        (GENERAL, {**GAS, "heating_value": "1100"}, []),
        (GENERAL, {**GAS, "heating_value": "1101"}, ["high-heating-value"]),
        (GENERAL, {**GAS, **own("NOx", "279 lb/MMscf")}, ["site-factor"]),
        (GENERAL, {**GAS, **own("NOx", "281 lb/MMscf")}, []),
        (GENERAL, {**GAS, **own("PM2.5", "1 lb/MMscf")}, ["site-factor"]),
        (GENERAL, {**OIL, **own("SO2", "100 lb/1000 gal")}, ["site-factor"]),  # it stands for 0.64% sulfur
        (GENERAL, {**OIL, "sulfur_percent": "0.3"}, ["low-sulfur"]),
        (GENERAL, {**OIL, "sulfur_percent": "1", "sulfur_condition": "2"}, ["sulfur-limit"]),
        (GENERAL, {"equipment": "diesel-engine", "power": "300", "emergency": True}, ["emergency-use"]),
        ("mi-small-boiler", {"heat_input": "9 MMBtu/hr", "control": "low-nox", **PERMIT}, ["control-credit"]),
        (B01, {"heat_input": "150 MMBtu/hr", **own("NOx", "52")}, ["site-factor"]),
        (B01, {"heat_input": "150 MMBtu/hr", "max_hourly_fuel": "910"}, ["low-fuel-rate"]),
        ("chattanooga-e110", e110(), []),
        ("chattanooga-e110", e110(factors=(7.6, 0.6, 11, 50)), ["low-factor"]),
        ("chattanooga-e110", e110(rate="42,000 ft3/hr"), ["low-fuel-rate"]),
    ],
)
def test_each_claim_is_listed_and_flagged(form, inputs, claimed):
    result = result_of(form, **inputs)
    assert codes(result, "claims") == claimed
    assert codes(result, "review")[: len(claimed)] == claimed


def test_b01_stays_as_printed_and_warns_of_higher_sulfur():
    result = result_of(B01, heat_input="150 MMBtu/hr", sulfur_percent="2")
    assert result["emissions"]["SO2"]["lb_per_hr"] == "35.5"
    assert "1,375.32 tons of SO2" in next(w["message"] for w in result["warnings"] if w["code"] == "sulfur-above-sheet")
