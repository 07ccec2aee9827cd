"""A dust collector, from what its owner knows of it."""

from decimal import Decimal

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of
from tests.support.plants import PERMIT, piece, questions_asked, summed, worksheet
from worksheets.major_source.permit_options import WhatIf

FILTER = {"type": "cartridge", "air_flow": "7000 cfm"}  # 0.96 lb/hr leaves it
A_YEAR = {"collected": "3 tons a year", "hours_worked_per_year": "2,000"}


def plant(**inputs):
    return summed(piece("DC", worksheet("dust-collector", **{**FILTER, **inputs})))


@pytest.mark.parametrize(
    ("inputs", "hourly", "claim"),
    [
        ({"vents_indoors": True}, 0.96, "vents-indoors"),
        ({"type": "cyclone", "integral": True}, 3.3, "integral"),
        (PERMIT, 0.96, "control-credit"),
        ({"collected": "4 lb/hr", "efficiency": "99.9"}, 4.96, "no-ingredients"),
        (A_YEAR, 3.96, "hours-worked"),
        ({"efficiency": "90"}, 9.6, "low-efficiency"),
    ],
)
def test_pounds_an_hour(inputs, hourly, claim):
    result = result_of("dust-collector", **{**FILTER, **inputs})
    assert (emitted(result, "PM10", "lb_per_hr"), codes(result, "claims")[0]) == (close(hourly), claim)


def test_it_needs_its_type_or_its_outlet_loading():
    assert list(sheet_of("dust-collector", air_flow="7000 cfm").errors) == ["type"]


def test_venting_indoors_makes_a_true_minor_and_shows_what_it_is_worth():
    summary = plant(vents_indoors=True)
    assert (summary.verdict, summary.is_synthetic) == ("minor", False)
    assert summary.claims[0].effect["PM10"] == close(0.96 * 99 * 4.38)
    assert plant(**PERMIT).is_synthetic


@pytest.mark.parametrize(("inputs", "verdict"), [({}, "incomplete"), ({"efficiency": "99.9"}, "major")])
def test_without_the_dust_that_it_collects_the_verdict_asks_for_that(inputs, verdict):
    summary = plant(**inputs)
    assert (summary.verdict, questions_asked(summary)[0]) == (verdict, ("collector-inlet", "DC"))


def test_a_permit_for_it_is_still_offered():
    summary = plant(collected="40 lb/hr")
    first = WhatIf(summary, summary.units, Decimal(10)).offers()[0]
    assert (first.option.code, first.after.totals["PM10"]) == ("permitted-controls", close(0.96 * 4.38))


def test_dust_that_nobody_knows_is_at_worst_one_hap():
    assert plant(vents_indoors=True, lists_no_hap="unknown").verdict == "minor"
    summary = plant(collected="4 lb/hr", lists_no_hap="unknown")
    assert summary.worst_totals["HAP"] == close((4 + 2 * 0.96) * 4.38)
    assert questions_asked(summary) == [("dust-contents", "DC")]


def test_its_actual_tons_are_what_leaves_it():
    actual = result_of("dust-collector", **FILTER, **A_YEAR)["actual"]
    assert (actual["use_per_year"], Decimal(actual["tons_per_yr"]["PM"])) == ({"lb": "6000"}, close(0.96))


def test_an_assumed_outlet_loading_that_comes_near_the_threshold_is_asked_about():
    """40,000 cfm at 0.055 gr/ft³ is 82.6 tons a year, and a cyclone may well let more through."""
    summary = plant(type="cyclone", air_flow="40000 cfm", lists_no_hap=True, **PERMIT)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("outlet-loading", "DC")])
