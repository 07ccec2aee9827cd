"""The plan, and what proposed conditions do and do not change."""

import json
import random
from dataclasses import replace
from decimal import Decimal

import pytest

from tests.support.filling import close, tables
from tests.support.plants import (
    NOT_REQUIRED,
    boiler,
    booth,
    collector,
    engine,
    limit,
    piece,
    plant_file,
    read,
    summed,
    worksheet,
)
from worksheets.errors import Refusal
from worksheets.major_source.plan import trials
from worksheets.major_source.plan.search import find_plan
from worksheets.major_source.proposals import UnitCondition
from worksheets.readers.plant_file.reader import read_plant
from worksheets.services.uploads.plant_file_export import with_proposals


def titles(summary, margin=10):
    conditions = find_plan(summary, Decimal(margin)).request.conditions
    return [(condition.units, condition.title) for condition in conditions]


def test_a_shop_is_told_to_require_its_collector_and_limit_its_primer():
    request = find_plan(summed(piece("DC", collector()), piece("PB", booth()), piece("B", boiler(6)))).request
    required, limited = request.conditions
    assert (required.units, required.title) == ("DC", "A permit that requires its dust collector")
    assert "pressure drop" in required.records
    assert limited.requirement == "PB shall use no more than 9,000 gallons in any consecutive 12-month period."
    assert (limited.actual_shown, limited.is_below_actual) == ("2,500 gallons a year", False)
    assert request.after.verdict == "minor"
    assert request.effects[0].tons["PM"] == close(175.2)  # 40 lb/hr
    assert request.effects[1].tons["xylenes"] == close(10.95 - 9)


def test_units_get_one_share_of_their_capacity_but_no_less_than_they_use_today():
    unknown = booth()
    unknown["inputs"]["materials"][0]["rate"] = "10 gal/hr"
    del unknown["inputs"]["hours_worked_per_year"]
    assert titles(summed(piece("A", booth(3_000)), piece("B", unknown))) == [
        ("B", "At most 6,000 gallons a year"),
        ("A", "At most 3,000 gallons a year"),
    ]
    assert titles(summed(piece("A", booth(1_500)), piece("B", booth(3_000)))) == [
        ("B", "At most 6,000 gallons a year"),
        ("A", "At most 3,000 gallons a year"),
    ]


def test_it_says_when_a_plant_must_use_less_than_today():
    (condition,) = find_plan(summed(piece("A", booth(12_000)))).request.conditions
    assert (condition.proposal.amount, condition.is_below_actual) == (9_000, True)


def test_cleaner_fuel_comes_before_a_limit_on_fuel_and_heavy_oil_is_not_asked_to_be_clean():
    assert titles(summed(piece("B", boiler(70), boiler(70, "distillate")))) == [
        ("B", "Fuel with at most 0.28% sulfur, on No. 2 fuel oil")  # 90 ÷ 310.98
    ]
    sulfur, fuel = find_plan(summed(piece("B", boiler(60, "residual", sulfur_percent=2)))).request.proposals
    assert (sulfur.amount, fuel.amount) == (Decimal("0.5"), 2_290_000)  # 180,000 lb ÷ 78.5 lb/1,000 gal


def test_burners_that_it_has_are_required_and_none_that_it_would_have_to_buy():
    has_them = boiler(90, control="low-nox", **NOT_REQUIRED)
    assert titles(summed(piece("B", has_them), area="severe")) == [("B", "A permit that requires its low NOx burners")]
    assert titles(summed(piece("B", boiler(90)), area="severe")) == [
        ("B", "At most 450 million ft³ of natural gas a year")  # 22.5 tons at 100 lb/MMscf
    ]


def test_hours_are_limited_only_where_nothing_is_used_up():
    cyclone = collector(outlet_loading="1 gr/ft3", control_required_by_permit=True, permit_number="9")
    assert titles(summed(piece("DC", cyclone))) == [("DC", "At most 3,500 hours a year")]  # 90 tons at 51.43 lb/hr


def test_a_cap_in_tons_is_the_last_resort():
    road = worksheet("road", surface="unpaved", trips_per_day=900, round_trip="2 miles", vehicle_weight="30 tons")
    request = find_plan(summed(piece("R", road), listed_category=True)).request
    assert {proposal.pollutant for proposal in request.proposals} >= {"PM10"}
    assert request.after.totals["PM10"] == 90
    assert "June 13, 1989" in request.conditions[0].records


def test_it_says_why_there_is_no_plan_or_what_is_left_to_answer(monkeypatch):
    assert "already a minor source" in find_plan(summed(piece("B", boiler(5)))).why_none
    assert "waits on its open questions" in find_plan(summed(piece("B", boiler(5)), complete=False)).why_none
    after = find_plan(summed(piece("PB", booth()), complete=False)).request.after
    assert (after.verdict, len(after.open_questions), after.totals["xylenes"]) == ("incomplete", 1, 9)
    monkeypatch.setattr(trials, "BUDGET", 10)
    plan = find_plan(summed(piece("PB", booth())))
    assert (plan.request, plan.was_cut_short) == (None, True)


def random_units(chance):
    kinds = [
        lambda: [booth(chance.randint(500, 9_000), f"{chance.randint(2, 30)}%")],
        lambda: [collector(f"{chance.randint(5, 60)} lb/hr")],
        lambda: [boiler(chance.randint(20, 240))],
        lambda: [boiler(size := chance.randint(20, 90)), boiler(size, chance.choice(["distillate", "residual"]))],
        lambda: [engine(f"{chance.randint(200, 1500)} hp", emergency=chance.random() < 0.5)],
        lambda: [boiler(chance.randint(60, 200), **limit(chance.randint(4_000, 8_000)))],
    ]
    return [
        piece(f"U-{n}", *chance.choice(kinds)(), count=chance.choice([1, 1, 2])) for n in range(chance.randint(2, 4))
    ]


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_is_enough_needs_each_condition_and_changes_nothing_until_granted(seed):
    chance = random.Random(seed)
    units, area = random_units(chance), chance.choice(["serious", "severe"])
    before = summed(*units, area=area)
    request = find_plan(before).request

    asking = with_proposals(json.loads(plant_file(*units)), request.proposals)
    summary = read_plant("plan.json", json.dumps(asking).encode(), "michigan", tables()).summary(
        "michigan", area, tables()
    )
    assert (summary.verdict, summary.totals, summary.worst_totals) == (
        before.verdict,
        before.totals,
        before.worst_totals,
    )
    assert (summary.if_granted.verdict, summary.if_granted.totals) == ("minor", request.after.totals)
    for dropped in request.proposals:
        others = [proposal for proposal in request.proposals if proposal is not dropped]
        assert before.request_for(others).after.verdict != "minor"


def test_a_proposed_cap_or_shared_limit_needs_no_condition_and_is_not_counted():
    cap = {"pollutant": "CO", "tons_per_year": 20, "proposed": True}
    fuel = {"units": ["B"], "fuel_per_year": "400 MMscf", "proposed": True}
    result = summed(piece("B", boiler(90)), area="severe", emission_caps=[cap], shared_limits=[fuel]).to_json()
    assert (result["verdict"], result["verdict_if_granted"], result["claims"]) == ("major", "minor", [])
    assert Decimal(result["totals_if_granted"]["NOx"]) == 20
    assert summed(piece("B", boiler(90))).to_json()["verdict_if_granted"] is None


@pytest.mark.parametrize(
    ("proposal", "why"),
    [
        (UnitCondition("Gone", "hours", Decimal(100), fuel="natural-gas"), "no longer counted"),
        (UnitCondition("B", "hours", Decimal(100), process="coating"), "no finished worksheet"),
        (UnitCondition("B", "sulfur", Decimal("0.1"), fuel="natural-gas"), "no place for this condition"),
        (UnitCondition("B", "hours", Decimal(8_001), fuel="natural-gas"), "already holds it to 8,000"),
    ],
)
def test_a_proposal_that_no_longer_fits_is_said_to_and_is_not_applied(proposal, why):
    summary = replace(summed(piece("B", boiler(90, **limit(8_000))), area="severe"), proposals=[proposal])
    assert why in summary.request.conditions[0].why_not
    assert "1 that no longer fits" in summary.request.outcome
    assert summary.if_granted.totals == summary.totals


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"unit": "X"}, "unit: The file has no unit “X”"),
        ({"condition": None}, "condition: Name the condition"),
        ({"amount": "40 hr"}, "amount: Give a number above zero"),
        ({"worksheet": "coating"}, "worksheet: B has no worksheet for that process"),
    ],
)
def test_a_faulty_proposed_condition_is_named(changes, fault):
    with pytest.raises(Refusal, match=f"Proposed condition 1, {fault}"):
        read(piece("B", boiler(9)), proposed_conditions=[{"unit": "B", "condition": "hours", "amount": 40, **changes}])


def test_a_limit_on_fuel_stands_beside_the_fuel_that_a_san_diego_sheet_says_is_burned():
    sheet = worksheet(
        "sd-b01-residual-boiler", heat_input="150 MMBtu/hr", annual_fuel="500,000 gal", sulfur_percent="0.5"
    )
    (condition,) = find_plan(summed(piece("B", sheet), agency="san-diego")).request.conditions
    assert (condition.actual_shown, condition.is_below_actual) == ("500,000 gal a year", False)
