"""What a verdict rests on. Expected figures are EPA's factors, worked by hand in floats."""

import re
from decimal import Decimal

import pytest

from tests.major_source.test_totals import facility, unit
from tests.support.filling import close
from tests.support.plants import PERMIT, boiler, engine, limit, piece, questions_asked, shared, summed, worksheet
from tests.support.processes import ROOT
from worksheets.catalog import all_forms
from worksheets.catalog.equipment import FUELS, KINDS

CLEAN = {"sulfur_percent": "0.0015"}


def test_limits_on_two_fuels_add():
    gas, oil = boiler(140, **limit(fuel_per_year="500 MMscf")), boiler(140, "distillate", **CLEAN, **limit(3000, "2"))
    summary = summed(piece("B-1", gas, oil))
    assert (summary.totals["NOx"], summary.verdict) == (close(500 * 0.14 + 3000 * 0.012), "major")


def test_the_same_hours_under_one_condition_hold_for_both_fuels_together():
    summary = summed(piece("B-1", boiler(70, **limit(2000)), boiler(70, "distillate", **CLEAN, **limit(2000))))
    assert summary.totals["NOx"] == close(10)


def test_an_emergency_engine_has_its_hours_once_for_all_its_fuels():
    summary = summed(piece("G-1", engine("500 hp"), engine("500 hp", "lean-burn-gas-engine")))
    assert summary.totals["NOx"] == close(500 * 0.031 / 4)


def test_a_shared_limit_counts_once_and_makes_a_synthetic_minor():
    units = piece("B-1", boiler(102), count=2), piece("B-2", boiler(51))
    summary = summed(*units, shared_limits=[shared(["B-1", "B-2"], "500 MMscf")])
    assert [each.tons["NOx"] for each in summary.units] == [close(70), 0]
    assert summary.unrestricted_totals["NOx"] == close((2 * 28 + 5) * 4.38)
    assert (summary.headline, summary.claims[0].effect["NOx"]) == ("A synthetic minor source", close(267.18 - 70))
    assert summed(piece("B-2", boiler(51, **limit(100)))).headline == "A true minor source"


def test_a_limit_on_a_units_hours_holds_for_all_of_its_fuels():
    dual = piece("B-1", boiler(70), boiler(70, "distillate", **CLEAN))
    assert summed(dual, shared_limits=[shared(["B-1"], hours_per_year="1000")]).totals["NOx"] == close(5)


@pytest.mark.parametrize(("applies_to", "nox", "asked"), [("together", 42, 0), ("each", 126, 0), (None, 126, 1)])
def test_a_limit_on_identical_units_is_for_each_unless_it_is_said_not_to_be(applies_to, nox, asked):
    limited = boiler(120, **limit(fuel_per_year="300 MMscf", applies_to=applies_to))
    summary = summed(piece("B-1", limited, count=3))
    assert (summary.totals["NOx"], questions_asked(summary)) == (close(nox), [("limit-for-each", "B-1")] * asked)


def test_one_amount_under_one_condition_on_three_units_may_be_one_limit():
    summary = summed(*(piece(f"B-{n}", boiler(120, **limit(fuel_per_year="300 MMscf"))) for n in (1, 2, 3)))
    assert (summary.verdict, questions_asked(summary)) == ("major", [("limit-for-each", "B-1", "B-2", "B-3")])
    assert "NOx would be 42.00" in summary.open_questions[0].message


@pytest.mark.parametrize(
    ("sheet", "verdict", "asked", "said"),
    [
        (boiler(7, "residual"), "minor", [], ""),  # 96.3 tons of SO2 at 3%
        (boiler(30, "residual"), "incomplete", ["sulfur"], "minor if sulfur is under 0.72%"),  # 100 ÷ 137.5
        (boiler(30, "residual", sulfur_percent="0.7"), "minor", [], ""),
        (boiler(70, "distillate"), "major", ["sulfur"], "minor if sulfur is under 0.32%"),  # 100 ÷ 311
        (boiler(4, "coal"), "incomplete", ["sulfur"], "SO2 would be 133.53"),
        (boiler(0.5, "propane"), "minor", [], ""),
        (boiler(30, "propane"), "incomplete", ["no-factor"], "no figure for SO2"),
        (boiler(30, "propane", sulfur_grains="15"), "minor", [], ""),
        (engine("9000 kW"), "incomplete", ["engine-power"], "minor if the engine's power is under 16,600 hp"),
        (engine("11000 kW"), "major", ["engine-power"], "NOx would be 92.40"),
        (engine("20000 hp", heat_input="1 MMBtu/hr"), "incomplete", ["engine-size"], "NOx would be 120.00"),
        (boiler(200, heating_value="10000"), "incomplete", ["heating-value"], "NOx would be 240.47"),
    ],
)
def test_minor_must_hold_at_the_worst_case(sheet, verdict, asked, said):
    summary = summed(piece("U", sheet))
    assert (summary.verdict, [code for code, _ in questions_asked(summary)]) == (verdict, asked)
    assert said in " ".join(turn.message for turn in summary.open_questions)


def test_a_generators_worst_case_can_be_the_largest_small_engine():
    assert summed(piece("G-1", engine("300 kW"))).worst_totals["NOx"] == close(600 * 0.031 / 4)


def test_only_the_questions_that_settle_it_are_asked_and_alike_units_share_one():
    heavy = [piece(f"B-{n}", boiler(12, "residual")) for n in (1, 2)]
    summary = summed(*heavy, piece("H-1", boiler(0.1, "propane")))
    assert questions_asked(summary) == [("sulfur", "B-1", "B-2")]


@pytest.mark.parametrize(
    ("name", "facts", "verdict"),
    [
        ("Lime kiln", {}, "incomplete"),
        ("Paint booth air heater", {"kind": "process-heater"}, "incomplete"),
        ("Line 2", {"kind": "process-heater"}, "incomplete"),
        ("Line 2 heater", {"kind": "process-heater", "listed_as": "Furnace"}, "incomplete"),
        ("Parts dryer", {"fuel_only": "It dries rinse water."}, "minor"),
        ("Water heater", {"kind": "process-heater"}, "minor"),
        ("Office furnace", {"kind": "space-heater"}, "minor"),
        ("Dry kiln boiler", {}, "minor"),
    ],
)
def test_what_heats_a_product_is_asked_about_once(name, facts, verdict):
    summary = summed(piece("U", boiler(5), description=name, **facts))
    assert summary.verdict == verdict
    assert "".join(ground.claim.basis for ground in summary.claims) == facts.get("fuel_only", "")


@pytest.mark.parametrize("agency", ["michigan", "chattanooga"])
@pytest.mark.parametrize(
    ("firing", "verdict"), [("", "incomplete"), ("other", "incomplete"), ("spreader-stoker", "minor")]
)
def test_coal_is_a_spreader_stoker_only_if_it_is_said_to_be(agency, firing, verdict):
    coal = unit(2, "bituminous-coal", agency=agency, firing=firing, sulfur_percent=Decimal(1))
    assert facility(coal).verdict == verdict


def test_b01_and_an_imported_e110_do_not_hide_sulfur():
    b01 = worksheet("sd-b01-residual-boiler", heat_input="150 MMBtu/hr")
    assert summed(piece("B", b01, sulfur_percent="2"), agency="san-diego").totals["SO2"] == close(314 * 4.38)
    assert summed(piece("B", b01), agency="san-diego").worst_totals["SO2"] == close(471 * 4.38)
    imported = facility(unit(15, "residual-oil", agency="chattanooga"))
    assert (imported.verdict, imported.worst_totals["SO2"]) == ("incomplete", close(47.1 * 4.38))


def test_a_factor_that_an_earlier_what_if_brought_over_from_b01_supports_no_minor():
    carried = {"SO2": {"value": "0.2366666666 lb/MMBtu", "basis": "As on B01: residual oil fired boiler"}}
    summary = summed(piece("B", boiler(150, "residual", sulfur_percent="2", site_factors=carried, **limit(670))))
    assert (summary.totals["SO2"], summary.worst_totals["SO2"]) == (close(35.5 * 0.335), close(314 * 0.335))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("carried-factors", "B")])


def test_one_sulfur_figure_for_light_and_heavy_oil_says_nothing_of_the_heavy():
    summary = summed(piece("B", boiler(30, "distillate"), boiler(30, "residual"), sulfur_percent="0.0015"))
    assert summary.verdict == "incomplete"


@pytest.mark.parametrize(
    "record", [{"heat_input": "150 MMBtu/hr"}, {"kind": "engine", "burn": "lean", "heat_input": "50 MMBtu/hr"}]
)
def test_a_minor_does_not_rest_on_a_worksheet_that_its_record_contradicts(record):
    small = worksheet("mi-small-boiler", heat_input="50 MMBtu/hr", control="none")
    summary = summed(piece("B", small, **{"kind": "boiler", **record}))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("differs-from-record", "B")])


def test_an_engines_filter_has_no_figure_for_what_passes_it():
    filtered = engine("500 hp", emergency=False, control_efficiency={"PM10": "90"}, **PERMIT)
    summary = summed(piece("E", filtered))
    assert (summary.totals["PM10"], summary.worst_totals["PM10"]) == (close(0.11 * 4.38), close(1.1 * 4.38))


def test_claims_come_largest_first_with_their_basis_effect_and_standing():
    large = boiler(204, nsps=True, **limit(4380, "PTI 1"))
    claims = summed(piece("B", large), piece("G", engine("1000 hp")), {"id": "C", "no_emissions": "Electric"}).claims
    assert [(c.claim.code, c.effect and c.effect["NOx"], c.status) for c in claims] == [
        ("emergency-use", close(24 * 4.13), "draft"),
        ("limit-credit", close(38 * 2.19), "draft"),
        ("nsps", close(18 * 2.19), "draft"),
        ("no-emissions", None, "draft"),
    ]
    assert [c.claim.basis for c in claims[1::2]] == ["PTI 1", "Electric"]


@pytest.mark.parametrize(
    ("retired", "verdict"),
    [
        (piece("X", boiler(300), retired="Removed"), "minor"),
        (piece("X", boiler(300), retired=True), "incomplete"),
        (piece("X", boiler(3), retired=True), "minor"),
        ({"id": "X", "retired": True}, "incomplete"),
    ],
)
def test_a_unit_leaves_the_totals_only_with_a_reason(retired, verdict):
    summary = summed(piece("B", boiler(51)), retired)
    assert (summary.totals["NOx"], summary.verdict) == (close(21.9), verdict)
    assert summary.to_json()["excluded"][0]["id"] == "X"


def test_the_facility_code_names_no_form_fuel_or_kind():
    names = "|".join(map(re.escape, [*all_forms(), *FUELS, *KINDS, "wood", "coal", "oil"]))
    asks = re.compile(rf"""["'](?:{names})["']|\.kind\b|\.traits\b|form\.id\b|\bepa\b\.|\.lines\b""")
    modules = list((ROOT / "worksheets" / "major_source").glob("*.py"))
    assert modules
    # A stored proposal finds its worksheet again by the form's id, under a key that is also the name of a kind.
    allowed = {"proposals.py": {"form.id", '"process"'}}
    named = {path.name: set(asks.findall(path.read_text())) - allowed.get(path.name, set()) for path in modules}
    assert {name: found for name, found in named.items() if found} == {}
