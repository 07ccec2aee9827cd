"""Degreasers, dust collectors, cooling towers and general processes, alone and in a plant."""

from decimal import Decimal

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of
from tests.support.plants import PERMIT, boiler, limit, piece, questions_asked, shared, summed, worksheet
from worksheets.major_source.permit_options import WhatIf

COLLECTOR = {"air_flow": "7000 acfm", "outlet_loading": "0.02 gr/dscf", "efficiency": "99"}  # 1.2 lb/hr
KG = 1 / 0.45359237


def own(rate=None, all_of_it=True, **figures):
    factors = {key: {"value": value, "basis": "Test"} for key, value in figures.items()}
    return {"process": "other", "rate": rate, "emits_nothing_else": all_of_it, "site_factors": factors}


def solvent(cas, content):
    return {"ingredients": [{"cas": cas, "content": content}]}


@pytest.mark.parametrize(
    ("form_id", "inputs", "hourly"),
    [
        ("degreaser", {"type": "cold", "area": "5 sq ft", "voc": "80"}, {"VOC": 0.32}),
        (
            "degreaser",
            {"type": "open-top-vapor", "area": "10 ft²", "voc": "100", **solvent("79-01-6", "5")},
            {"VOC": 1.5, "trichloroethylene": 0.075},
        ),
        (
            "degreaser",
            {"type": "cold", "area": "1 m2", "voc": "0", **solvent("127-18-4", "90")},
            {"VOC": 0, "tetrachloroethylene": 0.9 * 1.95 * KG},
        ),
        (
            "degreaser",
            {"type": "in-line", "area": "3 m2", "voc": "0", **solvent("75-09-2", "100")},
            {"methylene chloride": 3.36 * KG},
        ),
        ("dust-collector", {**COLLECTOR, **PERMIT, **solvent("7440-02-0", "10")}, {"PM2.5": 1.2, "nickel": 0.12}),
        ("degreaser", {"type": "cold", "area": "10 ft2", "voc": "3 lb/gal", "density": "6 lb/gal"}, {"VOC": 0.4}),
        ("general-process", own("2 tonnes/hr", VOC="1 lb/ton", CO="1 g/s"), {"VOC": KG, "CO": 3.6 * KG}),
        ("dust-collector", COLLECTOR, {"PM10": 120}),
        ("cooling-tower", {"circulation": "1000", "dissolved_solids": "2000 mg/L"}, {"PM10": 60 * 8.34 * 0.2 * 0.002}),
        ("general-process", {"process": "welding-smaw-e308", "rate": "10 lb/hr"}, {"PM": 0.108, "chromium": 0.00393}),
        (
            "general-process",
            {"process": "welding-fcaw-e71t", "rate": "100 lb/hr", "control_efficiency": {"PM": "90"}, **PERMIT},
            {"PM10": 0.122, "manganese": 0.00662},
        ),
        ("general-process", {"process": "sand-blasting", "rate": "1 tph"}, {"PM": 54, "PM10": 26, "PM2.5": 2.6}),
        (
            "general-process",
            {"process": "stone-crushing", "rate": "100 tons/hr", "wet_suppression": True},
            {"PM10": 0.24},
        ),
        (
            "general-process",
            {"process": "stone-crushing", "rate": "100 tons/hr", "wet_suppression": True, **PERMIT},
            {"PM10": 0.054},
        ),
        ("general-process", own("48 batches per day", VOC="3 lb/batch", CO="876 lb/yr"), {"VOC": 6, "CO": 0.1}),
        ("general-process", own("500 parts/hr", toluene="2 kg/1000 parts"), {"toluene": KG}),
        ("general-process", own("5 MMBtu/hr", NOx="0.068 lb/MMBtu"), {"NOx": 0.34}),
        ("general-process", own("10 gpm", VOC="2 lb/1,000 gal of fuel"), {"VOC": 1.2}),
        ("general-process", own(**{"PM2.5": "1 lb/hr"}), {"PM": 1, "PM10": 1}),
    ],
)
def test_pounds_an_hour(form_id, inputs, hourly):
    result = result_of(form_id, **inputs)
    assert {key: emitted(result, key, "lb_per_hr") for key in hourly} == {key: close(v) for key, v in hourly.items()}


@pytest.mark.parametrize(
    ("form_id", "inputs", "key", "words"),
    [
        ("degreaser", {"type": "in-line", "area": "3 m2", "voc": "100"}, "voc", "coating worksheet"),
        ("degreaser", {"type": "cold", "area": "3", "voc": "100"}, "area", "Add the unit"),
        (
            "degreaser",
            {"type": "cold", "area": "3 ft2", "voc": "100", **limit(amount_per_year="9 gal")},
            "density",
            "gallons",
        ),
        ("dust-collector", {**COLLECTOR, "efficiency": "0.99"}, "efficiency", "in percent"),
        ("degreaser", {"type": "cold", "area": "3 ft2", "voc": "6.5"}, "voc", "Add the unit"),
        ("dust-collector", {**COLLECTOR, "efficiency": "100"}, "efficiency", "less than 100%"),
        ("general-process", {"process": "stone-transfer", "rate": "5 gal/hr"}, "rate", "by weight"),
        ("general-process", own("40 gal/hr", VOC="1 lb/ton"), "site_factors/VOC/value", "does not fit"),
        ("general-process", own("40 parts/hr", VOC="1 lb/batch"), "site_factors/VOC/value", "does not fit"),
        ("general-process", own(VOC="1 lb/ton"), "site_factors/VOC/value", "throughput"),
        ("general-process", own(VOC="1"), "site_factors/VOC/value", "whole unit"),
        ("general-process", own(), "emits_nothing_else", "at least one"),
        ("general-process", own(all_of_it=None, VOC="1 lb/hr"), "emits_nothing_else", "anything else"),
        ("general-process", own(VOC="1 lb/hr", zylene="1 lb/hr"), "site_factors/zylene/value", "no such input"),
        (
            "general-process",
            {**own("1 tph", VOC="1 lb/ton"), **limit(amount_per_year="9 gal")},
            "limits/amount_per_year",
            "agree",
        ),
        (
            "general-process",
            {
                "process": "stone-crushing",
                "rate": "1 tph",
                "wet_suppression": True,
                "control_efficiency": {"PM": "50"},
                **PERMIT,
            },
            "control_efficiency/PM",
            "on top",
        ),
    ],
)
def test_refusals(form_id, inputs, key, words):
    assert words in sheet_of(form_id, **inputs).errors[key]


def test_limits_lower_only_what_they_can():
    inputs = own("2 tons/hr", VOC="10 lb/ton", CO="3 lb/hr", NOx="40 tons/yr")
    result = result_of("general-process", **inputs, **limit(4000, amount_per_year="2,000,000 lb"))
    assert [emitted(result, key) for key in ("VOC", "CO", "NOx")] == [close(5), close(6), close(40)]
    summary = summed(
        piece("T", worksheet("general-process", **inputs)), shared_limits=[shared(["T"], hours_per_year=10)]
    )
    assert summary.totals["NOx"] == close(40)
    washer = {"type": "cold", "area": "50 ft2", "voc": "100", "density": "6.5 lb/gal"}
    assert emitted(result_of("degreaser", **washer, **limit(amount_per_year="400 gal")), "VOC") == close(1.3)


def test_pm_stands_in_for_pm10_though_a_finer_size_is_given():
    sheet = worksheet("general-process", **own(PM="300 tons/yr", **{"PM2.5": "5 tons/yr"}))
    assert summed(piece("P", sheet)).totals["PM10"] == close(300)


def test_claims():
    tower = result_of("cooling-tower", circulation="9 gpm", dissolved_solids="900", drift_percent="0.001")
    assert codes(tower, "claims") == ["low-drift"]
    summary = summed(piece("DC", worksheet("dust-collector", **COLLECTOR, **PERMIT)))
    assert (summary.is_synthetic, summary.claims[0].effect["PM10"]) == (True, close(118.8 * 4.38))


def test_the_what_if_offers_a_permit_for_a_collector_that_has_none():
    summary = summed(piece("DC", worksheet("dust-collector", **COLLECTOR)))
    first = WhatIf(summary, summary.units, Decimal(10)).offers()[0]
    assert (first.option.code, first.after.totals["PM10"]) == ("permitted-controls", close(1.2 * 4.38))


@pytest.mark.parametrize(("listed", "verdict"), [(True, "major"), (False, "minor"), (None, "incomplete")])
def test_fugitive_dust_counts_only_in_a_listed_category_and_fugitive_haps_always(listed, verdict):
    road = piece("R", worksheet("general-process", **own(PM10="150 tons/yr"), fugitive=True))
    summary = summed(road, listed_category=listed)
    assert summary.verdict == verdict
    assert next(g for g in summary.claims if g.claim.code == "fugitive").effect.get("PM10", 0) == close(
        0 if listed else 150
    )
    pile = piece("P", worksheet("general-process", **own(manganese="11 tons/yr"), fugitive=True))
    assert summed(pile, listed_category=listed).verdict == "major"


def test_own_figures_account_for_a_unit_only_if_they_are_all_of_it():
    def flare(**more):
        sheet = worksheet("general-process", **own(NOx="1 lb/hr", **more))
        return summed(piece("F", sheet, kind="other", fuels=["natural-gas"]))

    assert flare().verdict == "minor"
    assert ("emits-more", "F") in questions_asked(flare(all_of_it=False))
    assert flare(toluene="9 tons/yr").worst_totals["VOC"] == close(9)


def test_a_furnaces_own_figures_add_to_its_burner_and_settle_its_question():
    melt = worksheet("general-process", **own("2 tons/hr", NOx="6 lb/ton"))
    summary = summed(piece("F", boiler(10.2), melt, description="Glass furnace"))
    assert (summary.verdict, summary.totals["NOx"]) == ("minor", close((1 + 12) * 4.38))


def test_a_booth_is_not_accounted_for_by_its_filter():
    summary = summed(piece("PB", worksheet("dust-collector", **COLLECTOR, **PERMIT), kind="paint-booth"))
    assert summary.verdict == "incomplete"
