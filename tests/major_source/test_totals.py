from dataclasses import replace
from decimal import Decimal

import pytest

from tests.support.filling import close, tables
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft
from worksheets.major_source.emission_units import emission_unit
from worksheets.major_source.summary import Summary


def unit(mmbtu=70, fuel="natural-gas", kind="boiler", agency="michigan", answers=None, **facts):
    heat_input = mmbtu and Decimal(str(mmbtu)) * 10**6
    filing = first_draft(Unit("Unit", kind, fuel, heat_input, **{"control": "none", **facts}), agency, tables())
    return replace(filing, answers={**filing.answers, **(answers or {})})


def facility(*units, area="attainment"):
    listed = [each if isinstance(each, list) else [each] for each in units]
    return Summary([emission_unit(f"U-{n}", filings, tables()) for n, filings in enumerate(listed, 1)], area, tables())


def warnings(summary, code):
    return [warning["message"] for warning in summary.to_json()["warnings"] if warning["code"] == code]


def test_an_agency_form_is_supplemented_and_coarser_figures_stand_in():
    summary = facility(unit(), unit(0.15, kind="space-heater", count=12), unit(10, count=2))
    gas = 91.8 / 1020 * 4.38  # tons a year for each lb/MMscf
    assert summary.totals["NOx"] == close(100 * gas)
    assert summary.totals["PM2.5"] == summary.totals["PM10"] == close((90 * 7.6 + 1.8 * 8.7) / 1020 * 4.38)
    assert summary.totals["HAP"] == close(1.8884582 * gas)
    assert summary.totals["CO2e"] == close(53.1145 / 0.45359237 * 91.8 * 4.38)
    assert (summary.verdict, summary.hazardous[0]) == ("minor", "hexane")


def test_e110_gains_co_and_its_hc_is_voc():
    summary = facility(unit(51, agency="chattanooga"))
    assert summary.units[0].by_worksheet[0].worksheet.form.id == "chattanooga-e110"
    assert [summary.totals[key] for key in ("NOx", "CO", "VOC")] == [
        close(5 * 4.38),
        close(4.2 * 4.38),
        close(0.275 * 4.38),
    ]


def test_b01_groups_its_hazardous_rows_and_counts_potential_not_actual_use():
    summary = facility(unit(150, "residual-oil", agency="san-diego", answers={"annual_fuel": "1,000 gal"}))
    assert summary.totals["chromium"] == close((2.48e-4 + 8.45e-4) * 4.38)
    assert summary.totals["polycyclic organic matter"] == close(6.06e-5 * 4.38)
    assert summary.totals["NOx"] == close(67 * 4.38)
    assert not {"zinc", "chlorine"} & summary.totals.keys()
    assert "whose threshold here is 250" in warnings(summary, "psd")[0]


def test_a_dual_fuel_unit_counts_its_worst_fuel_for_each_pollutant():
    totals = facility([unit(14), unit(14, "distillate-oil")]).totals
    assert (totals["NOx"], totals["CO"]) == (close(8.76), close(14 / 1020 * 84 * 4.38))


@pytest.mark.parametrize(
    ("area", "limit"), [("attainment", 100), ("moderate", 100), ("serious", 50), ("severe", 25), ("extreme", 10)]
)
def test_a_threshold_is_reached_at_its_figure_and_not_by_rounding(area, limit):
    def with_nox(tons):
        limits = {"limits/fuel_per_year": f"{Decimal(tons) * 5} MMscf", "limits/permit_condition": "1"}
        return facility(*[unit(99, agency="san-diego", answers=limits)] * 4, area=area)

    assert with_nox(limit).verdict == "major"
    just_under = with_nox(limit - Decimal("0.004"))
    assert (just_under.verdict, just_under.checks[0].shown) == ("minor", f"{limit - 1}.996")
    assert just_under.show("NOx", just_under.totals) == f"{limit - 1}.996"


def test_one_hazardous_pollutant_can_make_a_major_source():
    catalyst = {"control_efficiency/NOx": "95", "control_required_by_permit": "yes", "permit_number": "1"}
    summary = facility(unit(44, kind="engine", burn="lean", answers={**catalyst, "control_efficiency/CO": "50"}))
    assert [(test.substance, test.shown) for test in summary.checks if test.reached] == [("formaldehyde", "10.18")]


@pytest.mark.parametrize(
    "lacking",
    [
        CountedWorksheet(Unit("Unit", "boiler", "natural-gas")),
        unit(answers={"heat_input": "70"}),
        unit(answers={"control": "low-nox", "control_required_by_permit": "yes"}),
        unit(5, "propane"),
        unit(None, "", "other"),
    ],
)
def test_never_minor_while_a_unit_lacks_figures(lacking):
    assert facility(unit(), lacking).verdict == "incomplete"
    assert facility(unit(), lacking, area="severe").verdict == "major"
    assert facility().verdict == "incomplete"


def test_a_minor_verdict_does_not_rest_on_a_doubtful_factor():
    controlled = {"site_factors/NOx/value": "1", "site_factors/NOx/basis": "test", "max_hourly_fuel": "620"}
    summary = facility(unit(101, "residual-oil", agency="san-diego", answers=controlled, sulfur_percent=Decimal("0.5")))
    assert summary.totals["SO2"] == close(35.5 * 0.62 * 4.38)
    assert summary.verdict == "incomplete"
    assert "SO2 would be 213.17" in warnings(summary, "doubt-changes-verdict")[0]  # 78.5 × 0.62 × 4.38
    assert not warnings(facility(unit(0.15, kind="space-heater")), "doubt-changes-verdict")


def test_it_says_when_an_assumption_or_a_stand_in_decides():
    coal = facility(unit(10, "bituminous-coal", agency="chattanooga", sulfur_percent=Decimal(1)))
    assert "PM10 would be 25.02" in warnings(coal, "stand-in-changes-verdict")[0]  # 14.24 × 10 / 24.93 × 4.38
    assumed, doubted = warnings(facility(unit(50, "distillate-oil", agency="chattanooga")), "worksheet")
    assert "0.5% sulfur assumed; 140,000 Btu/gal assumed" in assumed
    assert "revoked in 1998" in doubted
