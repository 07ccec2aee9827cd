"""Storage tanks, alone and in a plant."""

from decimal import Decimal
from math import exp

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of, tables
from tests.support.plants import limit, piece, questions_asked, summed, worksheet
from worksheets.catalog import get_form
from worksheets.major_source.permit_options import WhatIf


def diesel(fahrenheit):
    return exp(12.101 - 8907 / (fahrenheit + 459.67))


def gasoline(fahrenheit):
    return exp(11.644 - 5043.6 / (fahrenheit + 459.67))


def toluene(fahrenheit):
    return 10 ** (7.017 - 1377.6 / (222.64 + (fahrenheit - 32) / 1.8)) * 14.7 / 760


def tons(psia, weight, gallons, pumped):
    expansion = min(1, 40 / 549.67 + (psia(100) - psia(80)) / (14.7 - psia(90)))
    return (pumped + 365 * gallons * expansion) / 7.48052 * weight * psia(90) / (10.731 * 549.67) / 2000


def plant(**inputs):
    return summed(piece("T", worksheet("storage-tank", **inputs)))


@pytest.mark.parametrize(
    ("inputs", "pollutant", "expected"),
    [
        ({"liquid": "distillate-oil"}, "VOC", tons(diesel, 130, 500, 365 * 500)),
        ({"liquid": "Gasoline", "throughput": "100 gal a week"}, "VOC", tons(gasoline, 62, 500, 5200)),
        ({"liquid": "108-88-3", "throughput": "9,000 gal/yr"}, "toluene", tons(toluene, 92.14, 500, 9000)),
        ({"liquid": "toluene", **limit(amount_per_year="900 gal")}, "VOC", tons(toluene, 92.14, 500, 900)),
        ({"liquid": "Cumene", "evaporates_like": "toluene"}, "cumene", tons(toluene, 130, 500, 365 * 500)),
        ({"liquid": "acetone"}, "VOC", 0),
        ({"liquid": "no-5-oil", "heated": True, "loss_per_year": "300 lb/yr"}, "VOC", 0.15),
        ({"liquid": "propane", "loss_per_year": "0 lb"}, "VOC", 0),
        ({"liquid": "75-09-2", "loss_per_year": "2 tons"}, "methylene chloride", 2),
    ],
)
def test_tons_a_year(inputs, pollutant, expected):
    assert emitted(result_of("storage-tank", capacity="500 gal", **inputs), pollutant) == close(expected)


@pytest.mark.parametrize(
    ("inputs", "key", "words"),
    [
        ({"liquid": "diesel", "heated": True}, "loss_per_year", "TANKS"),
        ({"liquid": "pentane"}, "evaporates_like", "TANKS"),
        ({"liquid": "other"}, "liquid_name", "Name the liquid"),
        ({"liquid": "gasoline", "evaporates_like": "diesel"}, "evaporates_like", "only for another liquid"),
        ({"liquid": "diesel", "capacity": "500 gal/yr"}, "capacity", "throughput"),
        ({"liquid": "diesel", "throughput": "500 gal/yr of it"}, "throughput", "do not know the unit"),
        ({"liquid": "diesel", "loss_per_year": "5 lb", "hap_loss_per_year": "6 lb"}, "hap_loss_per_year", "whole"),
    ],
)
def test_refusals_say_how_to_go_on(inputs, key, words):
    assert words in sheet_of("storage-tank", **{"capacity": "500 gal", **inputs}).errors[key]


def test_a_small_tank_needs_only_its_liquid_and_size():
    assert plant(liquid="diesel", capacity="500").verdict == "minor"


def test_a_fuels_vapor_is_at_worst_one_hap_until_tanks_says_otherwise():
    tank = {"liquid": "gasoline", "capacity": "4,000 gal"}
    summary = plant(**tank)
    assert summary.worst_totals["unspecified HAP"] == close(tons(gasoline, 62, 4000, 365 * 4000))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("tank-hap", "T")])
    assert "TANKS" in summary.open_questions[0].assumption.question
    answered = plant(**tank, loss_per_year="12 tons", hap_loss_per_year="1,000 lb")
    assert (answered.verdict, answered.totals["HAP"]) == ("minor", close(0.5))


@pytest.mark.parametrize("name", ["Water and solvent mixture", "acetone/solvent", "VM&P naphtha", "64742-89-8"])
def test_a_mixture_is_not_taken_for_a_harmless_part_of_it(name):
    summary = plant(liquid=name, evaporates_like="toluene", capacity="500 gal")
    lost = close(tons(toluene, 130, 500, 365 * 500))
    assert (summary.totals["VOC"], summary.worst_totals["HAP"]) == (lost, lost)


def test_heavy_oil_may_be_heated_until_someone_says():
    def heavy_oil(fahrenheit):
        return exp(10.781 - 8933 / (fahrenheit + 459.67))

    tank = {"liquid": "No. 6 oil", "capacity": "1,000,000 gal"}
    summary = plant(**tank)
    assert summary.worst_totals["HAP"] == close(tons(heavy_oil, 130, 1e6, 365e6) * heavy_oil(212) / heavy_oil(90))
    assert (summary.verdict, questions_asked(summary)[0]) == ("incomplete", ("tank-heated", "T"))
    assert plant(**tank, heated=False).verdict == plant(liquid="No. 6 oil", capacity="20,000 gal").verdict == "minor"


def test_a_major_verdict_that_rests_on_our_bound_asks_for_tanks():
    summary = plant(liquid="toluene", capacity="50,000 gal")
    assert (summary.verdict, questions_asked(summary)[0]) == ("major", ("tank-loss", "T"))
    offered = {offer.option.code for offer in WhatIf(summary, summary.units, Decimal(10)).offers()}
    assert offered == {"use-gallons"}


def test_a_low_throughput_is_a_claim():
    assert codes(result_of("storage-tank", liquid="diesel", capacity=500, throughput=900), "claims") == [
        "low-throughput"
    ]


def test_a_lists_words_give_a_worksheet_that_is_complete():
    form = get_form("storage-tank")
    sheet = form.fill(form.likely_answers({"liquid": "No. 2 fuel oil", "volume": "500 gal"}), tables())
    assert (sheet.errors, sheet.known["liquid"]) == ({}, "diesel")
