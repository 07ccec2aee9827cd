"""A sheet that an agency defines speaks only for what it lists, so a thin one cannot give a wrong "minor"."""

from decimal import Decimal

import pytest

from tests.support.filling import close
from tests.support.plants import PERMIT, questions_asked
from tests.support.sheets import Catalog, gas_sheet, oil_sheet, process_sheet, table
from worksheets.calc.terms import defaults_under
from worksheets.catalog.equipment import FUELS, Unit
from worksheets.catalog.factor_sheets.reader import equipment_choices, faults_in
from worksheets.major_source.calculation import calculate
from worksheets.major_source.counted_worksheets import first_draft
from worksheets.major_source.permit_options import WhatIf
from worksheets.major_source.worksheet_emissions import worksheet_emissions

LAYOUTS = pytest.mark.parametrize("layout", ["method-sheet", "lettered"])
RESIDUAL = {"fuel": "residual-oil", "heating_value": "150,000 Btu/gal"}


def asked(summary):
    return [code for code, _ in questions_asked(summary)]


def test_what_a_sheet_does_not_list_comes_from_epa():
    summary = Catalog(gas_sheet(table(unit="lb/MMscf", CO="1"))).summary(heat_input="102 MMBtu/hr")
    assert (summary.verdict, summary.totals["NOx"]) == ("major", close(0.1 * 280 * 4.38))
    assert summary.totals["hexane"] == close(0.1 * 1.8 * 4.38)


@pytest.mark.parametrize("fuel", ["natural-gas", "distillate-oil", "residual-oil", "propane", "wet-wood"])
def test_a_sheet_that_lists_almost_nothing_is_at_worst_no_lower_than_our_own_worksheet(fuel):
    catalog = Catalog(gas_sheet(table(unit="lb/MMBtu", Ammonia="1"), fuel=fuel, heating_value=""))
    unit = Unit("", "boiler", fuel, Decimal(50_000_000))
    by_sheet, by_ours = (
        worksheet_emissions(first_draft(unit, agency, catalog.tables), catalog.tables).worst.tons
        for agency in ("san-diego", "other")
    )
    assert [key for key, tons in by_ours.items() if by_sheet.get(key, 0) < tons * Decimal("0.999")] == []


def test_a_blank_row_is_bounded():
    summary = Catalog(gas_sheet(table(unit="lb/MMscf", NOx="", CO="1"))).summary(heat_input="102 MMBtu/hr")
    assert (summary.verdict, asked(summary)) == ("incomplete", ["no-factor"])


@LAYOUTS
@pytest.mark.parametrize("rows", [{"SOX": "1"}, {}, {"SOX": "157 S"}], ids=["fixed", "not listed", "by sulfur"])
def test_no_sheet_hides_the_sulfur_in_oil(layout, rows):
    catalog = Catalog(oil_sheet(table(NOX="1", **rows), layout=layout, **RESIDUAL))
    unknown, high, low = (catalog.summary(heat_input="15 MMBtu/hr", sulfur_percent=each) for each in ("", "2", "0.5"))
    assert (unknown.verdict, asked(unknown)) == ("incomplete", ["sulfur"])
    assert unknown.worst_totals["SO2"] == close(0.1 * 157 * 3 * 4.38)
    assert (high.verdict, high.totals["SO2"]) == ("major", close(0.1 * 157 * 2 * 4.38))
    assert low.verdict == "minor"


def test_a_fixed_factor_for_clean_diesel_does_not_vouch_for_no_2_oil():
    catalog = Catalog(oil_sheet(table(NOX="1", SOX="0.21")))
    assert catalog.summary(heat_input="70 MMBtu/hr").worst_totals["SO2"] == close(0.5 * 142 * 0.5 * 4.38)
    on_record = {"kind": "boiler", "fuels": ["distillate-oil"], "sulfur_percent": "0.4"}
    assert catalog.summary(facts=on_record, heat_input="70 MMBtu/hr").verdict == "major"


def test_a_control_that_raises_a_pollutant_is_allowed_for_without_its_permit():
    tables = table("None", "lb/MMscf", NOx="10", CO="84"), table("Burners", "lb/MMscf", True, NOx="5", CO="400")
    summary = Catalog(gas_sheet(*tables)).summary(heat_input="76.5 MMBtu/hr", table="2")
    assert (summary.verdict, summary.worst_totals["CO"]) == ("incomplete", close(0.075 * 400 * 4.38))


def test_a_permitted_table_makes_a_synthetic_minor():
    catalog = Catalog(gas_sheet(table("None", "lb/MMscf", NOx="400"), table("SCR", "lb/MMscf", True, NOx="9")))
    summary = catalog.summary(heat_input="76.5 MMBtu/hr", table="2", **PERMIT)
    assert (summary.verdict, [each.claim.code for each in summary.claims]) == ("minor", ["control-credit"])
    assert "synthetic" in summary.headline.lower()


def test_an_engine_of_unknown_type_may_be_the_dirtiest():
    catalog = Catalog(gas_sheet(table(unit="lb/MMBtu", NOx="0.1"), equipment="engine"))
    summary = catalog.summary(heat_input="7 MMBtu/hr")
    assert (summary.verdict, asked(summary)) == ("incomplete", ["engine-type"])
    assert summary.worst_totals["CO"] >= Decimal(7 * 3.72 * 4.38).quantize(1)  # a rich-burn engine's


def test_poor_coal_raises_what_the_sheet_does_not_list():
    data = oil_sheet(table(unit="lb/MMBtu", NOx="0.1"), fuel="bituminous-coal", heating_value="10,000 Btu/lb")
    summary = Catalog(data).summary(heat_input="20 MMBtu/hr", sulfur_percent="1")
    assert summary.totals["SO2"] == close(38 * 4.38)
    data["tables"][0]["rows"].append({"pollutant": "HCl", "factor": "", "unit": "lb/ton"})
    assert Catalog(data).summary(heat_input="20 MMBtu/hr").worst_totals["hydrogen chloride"] == close(1.2 * 4.38)


@pytest.mark.parametrize(
    ("rows", "pollutant"),
    [({"TOG": "10"}, "VOC"), ({"PM2.5": "10"}, "PM10"), ({"PM": "1", "Condensable PM": "9"}, "PM10")],
)
def test_a_row_that_no_total_includes_still_bounds_the_whole_that_it_shows(rows, pollutant):
    summary = Catalog(process_sheet(table(unit="lb/ton", **rows))).summary(rate="3 tons/hr", emits_nothing_else=True)
    assert summary.verdict != "minor"
    assert summary.worst_totals[pollutant] == close(30 * 4.38)


def test_a_process_is_unbounded_until_it_is_said_to_emit_nothing_else():
    catalog = Catalog(process_sheet())
    assert asked(catalog.summary(rate="1 tons/hr")) == ["emits-more"]
    summary = catalog.summary(rate="1 tons/hr", emits_nothing_else=True)
    assert (summary.verdict, [each.claim.code for each in summary.claims]) == ("minor", ["nothing-else"])


def test_a_blank_row_of_a_process_needs_a_factor_of_its_own():
    catalog, answers = Catalog(process_sheet(table(unit="lb/ton", VOC="1", Acrolein=""))), {"emits_nothing_else": True}
    assert asked(catalog.summary(rate="1 tons/hr", **answers)) == ["no-factor"]
    own = {"acrolein": {"value": "0 lb/ton", "basis": "A test"}}
    assert catalog.summary(rate="1 tons/hr", site_factors=own, **answers).verdict == "minor"


def test_a_worksheet_on_an_old_revision_is_counted_as_before_and_bounded_by_the_new_one():
    catalog = Catalog(*(gas_sheet(table(unit="lb/MMscf", NOx=factor)) for factor in ("50", "500")))
    summary = catalog.summary("trial.1", heat_input="51 MMBtu/hr")
    assert (summary.totals["NOx"], asked(summary)) == (close(10.95), ["form-revised"])
    assert catalog.summary("trial", heat_input="51 MMBtu/hr").verdict == "major"


@pytest.mark.parametrize("kind", ["boiler", "engine", "turbine"])
def test_every_default_of_every_sheet_has_both_cases(kind):
    assert kind in equipment_choices()
    files = [
        gas_sheet(table(unit="lb/MMBtu", CO="0.01"), equipment=kind, fuel=fuel, heating_value="") for fuel in FUELS
    ]
    files += [oil_sheet(table(CO="1", SOX=so2), equipment=kind, heating_value="") for so2 in ("1", "142 S")]
    accepted = [
        data | {"layout": each} for data in files if not faults_in(data) for each in ("method-sheet", "lettered")
    ]
    assert len(accepted) >= 10
    for data in accepted:
        catalog = Catalog(data)
        draft = first_draft(Unit("", kind, data["fuel"], Decimal(20_000_000)), "san-diego", catalog.tables)
        calculation = calculate(draft, catalog.tables)
        assumptions = calculation.sheet.result.assumptions
        assert draft.form is catalog.forms[0]
        assert [each.code for each in assumptions if not (each.can_raise or each.is_worst)] == []
        assert defaults_under(calculation.terms.values()) <= {
            a.default for a in assumptions if a.can_lower or a.is_best
        }


@pytest.mark.parametrize(
    ("data", "inputs"),
    [
        (gas_sheet(table(unit="lb/MMscf", NOx="600")), {"heat_input": "51 MMBtu/hr"}),
        (process_sheet(table(unit="lb/ton", VOC="10")), {"rate": "3 tons/hr", "emits_nothing_else": True}),
    ],
)
def test_the_what_if_limits_the_hours_on_the_sheets_own_factors(data, inputs):
    summary = Catalog(data).summary(**inputs)
    (offer,) = WhatIf(summary, summary.units, Decimal(0)).offers(only="hours")
    assert (offer.after.verdict, offer.amount) == ("minor", 6666)  # 30 lb/hr


def test_a_low_factor_that_is_carried_to_our_worksheet_is_doubted():
    catalog = Catalog(gas_sheet())
    own = {"NOx": {"value": "0.001 lb/MMBtu", "basis": "As on A trial sheet"}}
    summary = catalog.summary("general-combustion", equipment="gas-boiler", heat_input="102 MMBtu/hr", site_factors=own)
    assert asked(summary) == ["carried-factors"]


def test_a_sheet_does_not_take_a_unit_whose_heat_input_is_unknown():
    catalog = Catalog(gas_sheet(equipment="engine"))
    draft = first_draft(Unit("", "engine", "natural-gas", power=Decimal(500), burn="rich"), "san-diego", catalog.tables)
    assert draft.form.agency is None


def test_a_low_sheet_that_we_chose_from_a_list_is_doubted_until_the_applicant_says_that_it_fits():
    unit = Unit("", "boiler", "natural-gas", Decimal(102_000_000))
    catalog = Catalog(gas_sheet(table(unit="lb/MMscf", NOx="11"), title="Boiler with SCR"))
    answers = first_draft(unit, "san-diego", catalog.tables).answers
    summary = catalog.summary(**answers)
    assert (asked(summary), summary.worst_totals["NOx"]) == (["chosen-form"], close(0.1 * 280 * 4.38))
    assert catalog.summary(**answers | {"describes_unit": "yes"}).verdict == "minor"
    as_epas = Catalog(gas_sheet(table(unit="lb/MMscf", NOx="280")))
    assert list(first_draft(unit, "san-diego", as_epas.tables).answers) == ["heat_input"]
