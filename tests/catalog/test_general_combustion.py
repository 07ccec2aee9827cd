"""Expected figures are EPA's factors, worked by hand in floats."""

import pytest

from tests.catalog.test_chattanooga import inputs as e110_inputs
from tests.support.filling import close, codes, emitted, result_of, sheet_of

FORM = "general-combustion"
GAS = {"equipment": "gas-boiler", "heat_input": "20 MMBtu/hr"}
PERMIT = {"control_required_by_permit": True, "permit_number": "1"}


@pytest.mark.parametrize(
    ("equipment", "size", "per_hour", "factors"),
    [
        ("gas-boiler", "100 MMBtu/hr", 100 / 1020, (100, 84, 0.6, 5.5, 7.6, 7.6)),
        ("gas-boiler", "102 MMBtu/hr", 0.1, (280, 84, 0.6, 5.5, 7.6, 7.6)),
        ("distillate-boiler", "14 MMBtu/hr", 0.1, (20, 5, 71, 0.34, 3.3, 2.3)),
        ("distillate-boiler", "140 MMBtu/hr", 1, (24, 5, 71, 0.2, 3.3, 2.3)),
        ("residual-boiler", "15 MMBtu/hr", 0.1, (55, 5, 78.5, 1.13, 9.315, 9.315)),
        ("residual-boiler", "150 MMBtu/hr", 1, (47, 5, 78.5, 0.76, 9.315, 6.987)),
        ("propane-boiler", "9.1 MMBtu/hr", 0.1, (13, 7.5, None, 0.47, 0.706, 0.706)),
        ("coal-spreader-stoker", "49.86 MMBtu/hr", 2, (11, 5, 76, 0.05, 67.04, 14.24)),
        ("dry-wood-boiler", "10 MMBtu/hr", 10, (0.49, 0.6, 0.025, 0.017, 0.417, 0.377)),
        ("wet-wood-boiler", "10 MMBtu/hr", 10, (0.22, 0.6, 0.025, 0.017, 0.347, 0.307)),
        ("diesel-engine", "600 hp", 600, (0.031, 6.68e-3, 2.05e-3, 2.5141e-3, 2.2e-3, 2.2e-3)),
        ("diesel-engine", "2.1 MMBtu/hr", 300, (0.031, 6.68e-3, 2.05e-3, 2.5141e-3, 2.2e-3, 2.2e-3)),
        ("diesel-engine", "1000 hp", 7000 / 137_381, (24 * 137_381 / 7000, 116, 0.207, 11.5, 9.55, 7.85)),
        ("lean-burn-gas-engine", "1000 hp", 7, (4.08, 0.557, 5.88e-4, 0.118, 9.987e-3, 9.987e-3)),
        ("rich-burn-gas-engine", "1000 hp", 7, (2.27, 3.72, 5.88e-4, 0.0296, 0.01941, 0.01941)),
    ],
)
def test_every_kind_of_equipment(equipment, size, per_hour, factors):
    result = result_of(FORM, equipment=equipment, **{"power" if "hp" in size else "heat_input": size})
    for key, factor in zip(["NOx", "CO", "SO2", "VOC", "PM", "PM10"], factors, strict=True):
        assert (result["emissions"][key] and emitted(result, key)) == (factor and close(factor * per_hour * 4.38))
    assert ("partial-hap-factors" in codes(result)) == equipment.startswith("coal")


def test_a_large_diesel_goes_by_its_power_unless_its_heat_input_is_known():
    engine = {"equipment": "diesel-engine", "power": "2200 hp"}
    assert emitted(result_of(FORM, **engine), "NOx", "lb_per_hr") == close(52.8)
    assert emitted(result_of(FORM, **engine, heat_input="13.7381 MMBtu/hr"), "NOx", "lb_per_hr") == close(43.8)


def test_a_generator_known_by_its_kilowatts():
    result = result_of(FORM, equipment="diesel-engine", power="250 kW", emergency=True)
    assert emitted(result, "NOx") == close(400 * 0.031 / 4)
    assert "1.6 hp for each of its generator's 250 kW" in result["warnings"][0]["message"]


def test_coal_and_propane_have_hazardous_pollutants():
    coal = result_of(FORM, equipment="coal-spreader-stoker", heat_input="49.86 MMBtu/hr")
    hourly = [emitted(coal, key, "lb_per_hr") for key in ("hydrogen chloride", "hydrogen fluoride", "lead")]
    assert hourly == [close(2.4), close(0.3), close(49.86 * 5.07e-4)]
    propane = result_of(FORM, equipment="propane-boiler", heat_input="102 MMBtu/hr")
    assert emitted(propane, "hexane", "lb_per_hr") == close(0.18)


@pytest.mark.parametrize(
    ("equipment", "mmbtu", "total", "condensable"),
    [
        ("gas-boiler", 1020, 7.6, 5.7),
        ("distillate-boiler", 140, 2.3, 1.3),
        ("residual-boiler", 150, 6.987, 1.5),
        ("propane-boiler", 91, 0.706, 0.506),
        ("coal-spreader-stoker", 24.93, 14.24, 1.04),
        ("wet-wood-boiler", 1, 0.307, 0.017),
    ],
)
def test_a_filter_does_not_catch_condensable_pm(equipment, mmbtu, total, condensable):
    """Each size burns one of its factor's units an hour."""
    result = result_of(
        FORM, equipment=equipment, heat_input=f"{mmbtu} MMBtu/hr", control_efficiency={"PM10": "99"}, **PERMIT
    )
    assert emitted(result, "PM10", "lb_per_hr") == close((total - condensable) * 0.01 + condensable)


def test_an_emergency_generator_runs_500_hours_unless_its_permit_says_otherwise():
    engine = {"equipment": "diesel-engine", "power": "74 hp", "emergency": True}
    assert emitted(result_of(FORM, **engine), "NOx") == close(0.5735)
    limits = {"hours_per_year": "100", "permit_condition": "1"}
    assert emitted(result_of(FORM, **engine, limits=limits), "NOx") == close(0.1147)


@pytest.mark.parametrize(
    ("limits", "million_ft3"),
    [
        ({"fuel_per_year": "42 MMscf"}, 42),
        ({"fuel_per_year": "42,840 MMBtu"}, 42),
        ({"fuel_per_year": "42 MMscf", "hours_per_year": "1020"}, 20),
        ({"fuel_per_year": "42 MMscf", "hours_per_year": "5100"}, 42),
        ({"fuel_per_year": "900 MMscf"}, 20 / 1020 * 8760),
    ],
)
def test_the_tighter_limit_governs(limits, million_ft3):
    result = result_of(FORM, **GAS, limits={**limits, "permit_condition": "4.2"})
    assert [emitted(result, key) for key in ("NOx", "CO")] == [close(million_ft3 * 0.05), close(million_ft3 * 0.042)]


def test_sulfur_and_heating_value():
    oil = {"equipment": "distillate-boiler", "heat_input": "14 MMBtu/hr", "sulfur_percent": "0.05"}
    assert emitted(result_of(FORM, **oil), "SO2", "lb_per_hr") == close(0.71)
    assert emitted(result_of(FORM, **oil, heating_value="125,000"), "NOx", "lb_per_hr") == close(0.112 * 20)
    assert emitted(result_of(FORM, **{**oil, "sulfur_percent": "500 ppm"}), "SO2", "lb_per_hr") == close(0.71)
    propane = result_of(FORM, equipment="propane-boiler", heat_input="91 MMBtu/hr", sulfur_grains="15")
    assert emitted(propane, "SO2", "lb_per_hr") == close(1.5)
    assumed = result_of(FORM, equipment="residual-boiler", heat_input="15 MMBtu/hr")["warnings"]
    assert {"code": "assumption", "message": "The fuel is assumed to hold 0.5% sulfur."} in assumed


@pytest.mark.parametrize(
    ("inputs", "lb_per_mmscf"),
    [
        ({"control": "low-nox"}, 100),
        ({"control": "low-nox", **PERMIT}, 50),
        ({"control": "low-nox-fgr", **PERMIT}, 32),
        ({"control_efficiency": {"NOx": "90"}}, 100),
        ({"control_efficiency": {"NOx": "90%"}, "control": "low-nox", **PERMIT}, 5),
        ({"heat_input": "204 MMBtu/hr", "nsps": True}, 1900 * 1.02),
        ({"heat_input": "204 MMBtu/hr", "nsps": True, "control": "low-nox", **PERMIT}, 1400 * 1.02),
    ],
)
def test_controls_earn_credit_only_with_a_permit(inputs, lb_per_mmscf):
    assert emitted(result_of(FORM, **{**GAS, **inputs}), "NOx", "lb_per_hr") == close(lb_per_mmscf * 20 / 1020)


@pytest.mark.parametrize(
    ("unit", "factor", "pounds"),
    [
        (GAS, "0.036 lb/MMBtu", 0.72),
        (GAS, "51 lb/MMscf", 1),
        ({"equipment": "residual-boiler", "heat_input": "15 MMBtu/hr"}, "40 lb/1,000 gal", 4),
        ({"equipment": "dry-wood-boiler", "heat_input": "34.96 MMBtu/hr"}, "3 lb/ton", 6),
        ({"equipment": "diesel-engine", "power": "300 hp"}, "3 g/bhp-hr", 900 / 453.59237),
        ({"equipment": "lean-burn-gas-engine", "power": "300 hp"}, "0.002 lb/hp-hr", 0.6),
    ],
)
def test_site_factors_in_any_usual_unit(unit, factor, pounds):
    result = result_of(FORM, **unit, site_factors={"NOx": {"value": factor, "basis": "test"}})
    assert emitted(result, "NOx", "lb_per_hr") == close(pounds)


def test_pm10_without_a_factor_of_its_own_follows_a_site_factor_for_pm():
    own = {"PM": {"value": "30 lb/1000 gal", "basis": "test"}}
    result = result_of(FORM, equipment="residual-boiler", heat_input="50 MMBtu/hr", site_factors=own)
    assert emitted(result, "PM10") == emitted(result, "PM") == close(43.8)


def test_a_limit_is_quoted_as_the_permit_sets_it():
    limits = {"fuel_per_year": "50,000 gal", "permit_condition": "4"}
    result = result_of(FORM, equipment="diesel-engine", power="300", emergency=True, limits=limits)
    assert result["review"][0]["message"] == "Permit condition “4” limits each year's use to 50,000 gal."
    assert result["lines"]["H"]["value"] == "500"


def test_hazardous_pollutants_and_greenhouse_gases():
    result = result_of(FORM, **GAS)
    assert emitted(result, "hexane") == close(1.8 * 20 / 1020 * 4.38)
    assert result["lines"]["PTE HAP"]["display"] == "0.162"  # 1.8884582 lb/MMscf
    assert emitted(result, "CO2e") == close((53.06 + 0.028 + 0.0265) * 20 / 0.45359237 * 4.38)
    wood = result_of(FORM, equipment="wet-wood-boiler", heat_input="10 MMBtu/hr")
    assert emitted(wood, "CO2e") == close((195 + (0.0072 * 28 + 0.0036 * 265) / 0.45359237) * 43.8)


@pytest.mark.parametrize(
    ("inputs", "field"),
    [
        ({"limits": {"hours_per_year": "2000"}}, "limits/permit_condition"),
        ({"limits": {"permit_condition": "1"}}, "limits/permit_condition"),
        ({"limits": {"hours_per_year": "9000", "permit_condition": "1"}}, "limits/hours_per_year"),
        ({"limits": {"fuel_per_year": "42 gal", "permit_condition": "1"}}, "limits/fuel_per_year"),
        ({"site_factors": {"NOx": {"value": "3 g/bhp-hr", "basis": "x"}}}, "site_factors/NOx/value"),
        ({"site_factors": {"NOx": {"value": "3", "basis": "x"}}}, "site_factors/NOx/value"),
        ({"control_efficiency": {"NOx": "100"}}, "control_efficiency/NOx"),
        (
            {"equipment": "wet-wood-boiler", "site_factors": {"CO": {"value": "3 lb/ton", "basis": "x"}}},
            "heating_value",
        ),
        ({"equipment": "diesel-engine", "heat_input": None}, "power"),
        ({"heat_input": None, "power": "800 hp"}, "heat_input"),
        ({"heating_value": "1.02"}, "heating_value"),
        ({"fuel": "propane"}, "fuel"),
        ({"equipment": "turbine"}, "equipment"),
    ],
)
def test_refusals(inputs, field):
    assert list(sheet_of(FORM, **{**GAS, **inputs}).errors) == [field]


def test_e110_offers_these_factors_with_their_source():
    (gas,) = sheet_of("chattanooga-e110", **e110_inputs()).steps[-1].suggestions
    assert gas.answers["factors/NOx"] == "100 lb/MMscf"
    assert "SCC 10200602" in gas.answers["factor_source"]
    oils = sheet_of("chattanooga-e110", **e110_inputs("fuel-oil", "200", "28", unit="")).steps[-1].suggestions
    assert [oil.answers["factors/SO2"] for oil in oils] == ["71 lb/1000 gal", "78.5 lb/1000 gal"]
    assert "0.5% sulfur assumed" in oils[0].answers["factor_source"]
    dry, _ = sheet_of("chattanooga-e110", **e110_inputs("wood", "2", "32", unit="")).steps[-1].suggestions
    assert dry.answers["factors/NOx"] == "7.84 lb/ton"  # 0.49 lb/MMBtu × 16 MMBtu/ton
