"""Many limits at once. A gas boiler emits 100 lb of NOx per million ft³, and an oil one 20 lb per 1,000 gallons."""

import random
from dataclasses import replace
from decimal import Decimal

from tests.support.filling import close
from tests.support.plants import boiler, piece, shared, summed
from worksheets.major_source import verdict
from worksheets.major_source.permit_options import WhatIf


def dual_fuel_plant():
    units = [piece(f"B{n}", boiler(20 + 3 * n), boiler(20 + 3 * n, "distillate")) for n in range(20)]
    ids = [unit["id"] for unit in units]
    limits = [shared(ids, "3000 MMscf"), shared(ids, "1500000 gal"), *(shared([each], "100000 gal") for each in ids)]
    return summed(*units, shared_limits=limits)


def overlapping_plant():
    chance = random.Random(19)
    units = [piece(f"B{n}", boiler(10 + 4 * n)) for n in range(12)]
    ids = [unit["id"] for unit in units]
    return summed(*units, shared_limits=[shared(chance.sample(ids, 5), hours_per_year=9000 + n) for n in range(12)])


def test_twenty_boilers_with_two_fuel_caps_and_an_oil_limit_each_are_exact():
    summary = dual_fuel_plant()
    assert summary.totals["NOx"] == close((3000 * 100 + 1500 * 20) / 2000)
    assert not summary.totals_are_upper_bounds
    assert all(claim.effect is not None for claim in summary.claims)
    (oil_cap,) = (claim for claim in summary.claims if claim.limit.amount == 1_500_000)
    assert oil_cap.effect["NOx"] == close((20 * 100 - 1500) * 20 / 2000)  # their own limits would then bind


def test_past_its_budget_a_summary_gives_upper_bounds_and_says_so(monkeypatch):
    exact = overlapping_plant()
    assert "upper-bound" not in [warning["code"] for warning in exact.to_json()["warnings"]]
    monkeypatch.setattr(verdict, "USUAL_BUDGET", 0)
    monkeypatch.setattr(verdict, "_BUDGET_PER_WORKSHEET", 500)
    bounded = overlapping_plant()

    assert all(bounded.totals[pollutant] >= tons for pollutant, tons in exact.totals.items())
    assert exact.totals["NOx"] < bounded.totals["NOx"] < bounded.unrestricted_totals["NOx"]
    assert "upper-bound" in [warning["code"] for warning in bounded.to_json()["warnings"]]
    assert {claim.effect_in_words for claim in bounded.claims} == {"Not known"}
    what_if = WhatIf(bounded, bounded.units, Decimal(10))
    assert (what_if.offers(), what_if.tried_every_option) == ([], False)


def test_lifting_the_shared_limits_of_a_summary_gives_back_its_tons():
    summary = summed(piece("B", boiler(51)), shared_limits=[shared(["B"], "100 MMscf")])
    assert (summary.totals["NOx"], replace(summary, shared_limits=()).totals["NOx"]) == (close(5), close(21.9))


def test_the_best_case_of_a_question_allows_for_a_shared_limit():
    on_known_oil = boiler(15, "residual", sulfur_percent="0.6%")  # 100 gallons an hour, at 157 S lb per 1,000
    units = [piece("A", boiler(90, "residual")), piece("K", on_known_oil)]
    summary = summed(*units, shared_limits=[shared(["A"], "2000000 gal")])
    (question,) = summary.open_questions
    at_best = 157 * 0.6 * 876 / 2000 + 157 * 0.0015 * 2000 / 2000  # our least sulfur is 0.0015%
    assert summary.verdict == "major"
    assert question.outcome.startswith(f"At best, SO2 would be {at_best:.2f} tons a year.")
