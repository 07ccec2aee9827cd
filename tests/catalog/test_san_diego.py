from decimal import Decimal

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of, tables
from worksheets.catalog.pollutants import pollutants

B01, B21 = "sd-b01-residual-boiler", "sd-b21-residential-boiler"


def both(result, pollutant):
    return emitted(result, pollutant, "lb_per_hr"), emitted(result, pollutant, "lb_per_yr")


def exactly(*figures):
    return tuple(map(Decimal, figures))


def test_b21_potential_from_capacity():
    result = result_of(B21, heat_input="255,000 Btu/hr")
    assert both(result, "NOx") == exactly("0.0235", "205.86")
    assert both(result, "SO2") == exactly("0.00015", "1.314")
    assert both(result, "VOC") == exactly("0.001375", "12.045")
    assert both(result, "benzene") == exactly("5.25e-7", "0.004599")
    assert result["lines"]["Eh benzene"]["display"] == "5.25E-07"
    assert len(result["emissions"]) == 21
    assert [key for key, emission in result["emissions"].items() if emission is None] == [
        *("acetaldehyde", "ammonia", "1,3-butadiene", "chlorine", "ethyl benzene", "methanol", "propylene", "xylenes")
    ]


@pytest.mark.parametrize(("rate", "use"), [("4 scfm", "0.9 MMscf"), ("4", "0.9"), ("240 cfh", "900 Mcf")])
def test_b21_actual_use_does_not_lower_the_potential(rate, use):
    result = result_of(B21, heat_input="255,000 Btu/hr", max_hourly_fuel=rate, annual_fuel=use)
    assert both(result, "NOx") == exactly("0.02256", "84.6")
    assert both(result, "formaldehyde") == exactly("0.000018", "0.0675")
    assert emitted(result, "NOx", "potential_tons_per_yr") == close(0.02256 * 8760 / 2000)


def test_b01_falls_back_to_epas_nox_and_shows_its_doubts():
    result = result_of(B01, heat_input="150 MMBtu/hr", annual_fuel="2,000,000 gal")
    assert both(result, "NOx") == (67, 134_000)
    assert both(result, "SO2") == exactly("35.5", "71000")
    assert both(result, "nickel") == exactly("0.0845", "169")
    assert both(result, "benzo(b)fluoranthene") == exactly("1.48E-06", "0.00296")
    assert result["emissions"]["chlorine"] is None
    assert "epa-factor-used" in codes(result)
    doubts = [w["message"].split(":")[0] for w in result["warnings"] if w["code"] == "doubtful-factor"]
    assert doubts == ["NOX", "SOX", "ETHYL BENZENE", "PAH'S (UNSPECIFIED)", "XYLENES"]


def test_a_site_factor_replaces_a_row_or_fills_a_blank_one():
    own = {"NOX": {"value": "52 lb/1000 gal", "basis": "source test"}, "chlorine": {"value": "2", "basis": "analysis"}}
    result = result_of(B01, heat_input="150 MMBtu/hr", site_factors=own)
    assert both(result, "NOx") == (52, 455_520)
    assert both(result, "chlorine") == (2, 17_520)
    assert result["lines"]["Eh NOx"]["citation"] == "Site factor: source test"
    assert codes(result, "review").count("site-factor") == 2
    assert "epa-factor-used" not in codes(result)


def test_a_site_factor_per_million_btu_is_converted():
    result = result_of(
        B01, heat_input="150 MMBtu/hr", site_factors={"NOx": {"value": "0.36 lb/MMBtu", "basis": "test"}}
    )
    assert both(result, "NOx") == (54, 473_040)


def test_unit_slips_are_flagged():
    own = {"CO": {"value": "5 lb/gal", "basis": "test"}}
    result = result_of(B01, heat_input="150 MMBtu/hr", max_hourly_fuel="10", site_factors=own)
    assert {"implausible-fuel-rate", "implausible-site-factor"} <= set(codes(result))


def test_a_full_years_fuel_is_just_reachable():
    assert both(result_of(B21, heat_input="255 MBH", annual_fuel="2.19 MMscf"), "CO") == exactly("0.01", "87.6")


@pytest.mark.parametrize(
    ("form", "inputs", "field"),
    [
        (B21, {"heat_input": "0.3 MMBtu/hr"}, "heat_input"),
        (B01, {"heat_input": "100 MMBtu/hr"}, "heat_input"),
        (B01, {"annual_fuel": "9,000,000 gal"}, "annual_fuel"),
        (B01, {"max_hourly_fuel": "4 scfm"}, "max_hourly_fuel"),
        (B01, {"site_factors": {"NOx": {"value": "52"}}}, "site_factors/NOx/basis"),
        (B01, {"site_factors": {"NOx": {"basis": "test"}}}, "site_factors/NOx/value"),
        (B01, {"site_factors": {"kryptonite": {"value": "5"}}}, "site_factors/kryptonite/value"),
        (B01, {"control_efficiency": {"NOx": "90"}}, "control_efficiency/NOx"),
    ],
)
def test_refusals(form, inputs, field):
    assert list(sheet_of(form, **{"heat_input": "150 MMBtu/hr", **inputs}).errors) == [field]


@pytest.mark.parametrize(("table", "rows", "total"), [(B21, 21, "1.88231"), (B01, 38, "0.47070")])
def test_the_hazardous_rows_add_up_to_the_check_sum(table, rows, total):
    listed = tables()[table].rows
    assert len(listed) == rows
    assert round(sum(Decimal(r.value) for r in listed if r.value and pollutants()[r.key].hap), 5) == Decimal(total)


def test_a_figure_below_one_keeps_three_significant_figures():
    lines = result_of(B01, heat_input="150 MMBtu/hr")["lines"]  # 1,000 gal/hr, so each row shows its own factor
    shown = [lines[f"Eh {key}"]["display"] for key in ("nickel", "VOC", "CO", "arsenic")]
    assert shown == ["0.0845", "0.930", "5.00", "1.32E-03"]
