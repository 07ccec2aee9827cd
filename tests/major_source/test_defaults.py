"""No figure that a person did not give can pass as a fact."""

from dataclasses import replace
from functools import cache

import pytest

from tests.support.examples import BARE_WORKSHEETS
from tests.support.filling import close, emitted, result_of, sheet_of, tables
from tests.support.plants import boiler, engine, piece, questions_asked, summed, worksheet
from worksheets.calc.terms import Line, defaults_under, figures
from worksheets.catalog import all_forms
from worksheets.catalog.form import Sheet
from worksheets.catalog.inputs import answers_of
from worksheets.major_source.calculation import calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet

# The only numbers that a formula may hold besides answers, published factors and defaults. Each is a change of unit,
# a property of matter, or is printed on an agency's form.
CONSTANTS = {
    *("1", "100", "1000", "1000000", "60", "2000", "7000", "8760", "0.45359237", "0.09290304"),
    *("8.34", "1020", "8370000"),
    *("10", "32", "365", "760", "1.8", "14.7", "459.67", "10.731", "7.48052", "2.718281828459045"),
    *("40", "80", "90"),  # the temperatures that define our bound for a tank
    *("2", "3", "5", "12", "0.0032"),  # printed in AP-42's formulas for roads and drops
}
TOWER = worksheet("cooling-tower", circulation="80000 gpm", dissolved_solids="3000 ppm")


@cache
def calculations():
    sheets = [sheet_of(bare["worksheet"], **bare["inputs"]) for bare in BARE_WORKSHEETS]
    assert [sheet.errors for sheet in sheets if sheet.errors] == []
    counted = (CountedWorksheet(sheet.form.equipment_in(sheet), sheet.form, answers_of(sheet)) for sheet in sheets)
    return [calculate(each, tables()) for each in counted]


def all_figures(calculation):
    terms = [*calculation.terms.values(), *calculation.sheet.result.lines.values()]
    return [figure for term in terms for figure in figures(term.term if isinstance(term, Line) else term)]


def test_every_form_is_tried():
    assert {calculation.sheet.form.id for calculation in calculations()} == set(all_forms())


def test_every_default_that_a_total_rests_on_has_an_assumption_with_both_cases():
    for calculation in calculations():
        assumptions = calculation.sheet.result.assumptions
        assert [each.code for each in assumptions if not (each.can_raise or each.is_worst)] == []
        with_a_best_case = {each.default for each in assumptions if each.can_lower or each.is_best}
        assert defaults_under(calculation.terms.values()) <= with_a_best_case, calculation.sheet.answers


def test_every_default_is_tried():
    """Of the transfer efficiencies we assume only the lowest, and offer the others."""
    offered = {"default-transfer-efficiency"}
    held = {table.figure(row.key) for table in tables().values() if table.id not in offered for row in table.rows}
    recorded = {each.default for calculation in calculations() for each in calculation.sheet.result.assumptions}
    untried = {figure for figure in held if figure and figure.is_default} - recorded
    assert [
        figure.label for figure in untried if figure.unit != "hr/yr"
    ] == []  # those hours are copied, to be relabeled


def test_no_default_is_written_as_a_constant():
    used = {figure for calculation in calculations() for figure in all_figures(calculation)}
    assert {str(each.value) for each in used if each.kind == "constant" and not each.is_default} - CONSTANTS == set()


@pytest.mark.parametrize(
    ("record", "code"),
    [
        (lambda sheet, assumption: None, "unrecorded-default"),
        (lambda sheet, assumption: sheet.result.assumptions.append(replace(assumption, is_worst=False)), "drift"),
    ],
    ids=["no assumption", "no worst case"],
)
def test_a_form_that_forgets_to_bound_a_default_cannot_give_a_minor(monkeypatch, record, code):
    small = piece("T", worksheet("cooling-tower", circulation="10 gpm", dissolved_solids="500 ppm"))
    assert summed(small).verdict == "minor"
    monkeypatch.setattr(Sheet, "assume", record)
    assert (summed(small).verdict, questions_asked(summed(small))) == ("incomplete", [(code, "T")])


def test_a_spark_engine_may_burn_ten_thousand_btu_for_each_horsepower():
    summary = summed(piece("C", engine("790 hp", "lean-burn-gas-engine", emergency=False)))
    assert summary.totals["NOx"] == close(790 * 0.007 * 4.08 * 4.38)
    assert summary.worst_totals["NOx"] == close(790 * 0.010 * 4.08 * 4.38)
    assert questions_asked(summary) == [("default-engine-fuel-use", "C")]
    assert summary.open_questions[0].outcome.endswith("It is minor if its fuel use is under 7,080 Btu/hp-hr.")


def test_an_engines_own_fuel_use_settles_it():
    summary = summed(piece("C", engine("790 hp", "lean-burn-gas-engine", emergency=False, fuel_use="8,250 Btu/bhp-hr")))
    assert (summary.verdict, summary.totals["NOx"]) == ("major", close(790 * 0.00825 * 4.08 * 4.38))


def test_an_engines_power_and_its_fuel_use_can_both_be_at_their_worst():
    summary = summed(piece("C", engine("100 kW", "rich-burn-gas-engine")))
    assert summary.worst_totals["NOx"] / summary.totals["NOx"] == close(2.3 / 1.6 * 10 / 7)


@pytest.mark.parametrize("equipment", ["lean-burn-gas-engine", "two-stroke-gas-engine"])
def test_lean_burn_formaldehyde_may_be_half_a_gram(equipment):
    summary = summed(piece("C", engine("1000 hp", equipment)))
    assert summary.worst_totals["formaldehyde"] == close(1000 * 0.5 / 453.59237 * 500 / 2000)


def test_a_gasoline_engines_voc_may_be_double_and_its_co_nothing():
    summary = summed(piece("E", engine("60 hp", "gasoline-engine", emergency=False, fuel_use="7000")))
    assert summary.worst_totals["VOC"] == close(2 * 60 * 7000 / 126_000 * 0.149 * 4.38)
    assert (summary.verdict, questions_asked(summary)) == ("major", [("doubtful-factor", "E")])


def digester(**inputs):
    own = {"NOx": {"value": "0.05 lb/MMBtu", "basis": "Test"}}
    return {
        "equipment": "other-fuel-boiler",
        "heat_input": "0.3 MMBtu/hr",
        "fuel_name": "Gas",
        "site_factors": own,
    } | inputs


def test_the_sulfur_in_another_gas_has_no_bound_until_its_hydrogen_sulfide_is_given():
    assert questions_asked(summed(piece("B", worksheet("general-combustion", **digester())))) == [
        ("hydrogen-sulfide", "B")
    ]
    answered = digester(hydrogen_sulfide="2,000 ppmv", heating_value="600 Btu/scf")
    assert emitted(result_of("general-combustion", **answered), "SO2") == close(500 * 0.002 / 379.5 * 64.06 * 4.38)
    assert summed(piece("B", worksheet("general-combustion", **answered))).verdict == "minor"


def test_hydrogen_sulfide_needs_a_heating_value_and_is_by_volume():
    assert "heating_value" in sheet_of("general-combustion", **digester(hydrogen_sulfide="2000")).errors
    assert (
        "by weight" in sheet_of("general-combustion", **digester(hydrogen_sulfide="9 ppmw")).errors["hydrogen_sulfide"]
    )


@pytest.mark.parametrize(("ppm", "lb_per_mmscf"), [(1, 0.6), (1000, 1000 / 379.5 * 64.06)])
def test_sour_natural_gas_takes_the_higher_of_its_own_sulfur_and_epas_factor(ppm, lb_per_mmscf):
    assert summed(piece("B", boiler(10.2, hydrogen_sulfide=str(ppm)))).totals["SO2"] == close(
        0.01 * lb_per_mmscf * 4.38
    )


def test_coal_may_be_poorer_than_we_assume():
    summary = summed(piece("B", boiler(5, "coal", sulfur_percent="1")))
    assert summary.worst_totals["SO2"] == close(5 / 21 * 38 * 4.38)


def test_a_major_verdict_that_rests_on_our_drift_asks_for_the_makers():
    summary = summed(piece("T", TOWER))
    assert (summary.verdict, questions_asked(summary)) == ("major", [("drift", "T")])


def test_an_emergency_turbine_is_counted_at_five_hundred_hours():
    turbine = worksheet("general-combustion", equipment="distillate-turbine", heat_input="35 MMBtu/hr", emergency=True)
    summary = summed(piece("T", turbine))
    assert (summary.totals["NOx"], summary.claims[0].claim.code) == (close(35 * 0.88 * 500 / 2000), "emergency-use")


def by_output(mmbtu, sheet, fuel="natural-gas", **facts):
    return piece(
        "B", sheet, kind="boiler", fuels=[fuel], heat_input=f"{mmbtu} MMBtu/hr", efficiency_is_assumed=True, **facts
    )


@pytest.mark.parametrize(
    "sheet",
    [boiler(70), worksheet("mi-small-boiler", heat_input="70 MMBtu/hr", control="none")],
    ids=["ours", "Michigan"],
)
def test_a_boiler_known_by_its_output_may_be_seventy_percent_efficient(sheet):
    summary = summed(by_output(70, sheet, count=3))
    assert summary.worst_totals["NOx"] == close(3 * 80 / 1020 * 100 * 4.38)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("efficiency", "B")])


def test_at_its_worst_efficiency_a_boiler_may_be_too_large_for_its_form():
    summary = summed(by_output(91, worksheet("mi-small-boiler", heat_input="91 MMBtu/hr", control="none")))
    assert summary.worst_totals["NOx"] == close(104 / 1020 * 280 * 4.38)


def test_efficiency_and_sulfur_can_both_be_at_their_worst():
    summary = summed(by_output(7, boiler(7, "residual"), "residual-oil"))
    assert summary.worst_totals["SO2"] == close(8 / 150 * 157 * 3 * 4.38)
