"""Caps in tons a year, against arithmetic done here."""

import pytest

from tests.catalog.test_coating import TOLUENE, XYLENE, booth
from tests.catalog.test_ingredients import UNKNOWN, paint
from tests.support.filling import close
from tests.support.plants import boiler, cap, piece, questions_asked, read, shared, summed
from worksheets.errors import Refusal

# 219 tons of VOC, 87.6 of xylenes and 43.8 of toluene
ENAMEL = booth(paint((XYLENE, "20%"), (TOLUENE, "10%"), rate=10, voc=5))
WHOLE_OR_NAMED = pytest.mark.parametrize("units", [None, ["A"]], ids=["whole facility", "named units"])


def totals(summary, *keys):
    return [float(summary.totals[key]) for key in keys]


@WHOLE_OR_NAMED
@pytest.mark.parametrize(
    ("caps", "expected"),
    [
        ({"VOC": 49}, [49, 87.6, 43.8, 131.4]),
        ({"VOC": 500}, [219, 87.6, 43.8, 131.4]),
        ({"Xylenes": 5}, [219, 5, 43.8, 48.8]),
        ({"single HAP": 9}, [219, 9, 9, 18]),
        ({"HAP": 50}, [219, 50, 43.8, 50]),
        ({"single HAP": 9, "HAP": 15}, [219, 9, 9, 15]),
    ],
)
def test_a_cap_lowers_its_own_pollutant_alone_and_the_caps_on_haps_bound_each_other(units, caps, expected):
    summary = summed(piece("A", ENAMEL), emission_caps=[cap(*each, units) for each in caps.items()])
    assert totals(summary, "VOC", "xylenes", "toluene", "HAP") == pytest.approx(expected)


@WHOLE_OR_NAMED
def test_caps_make_a_synthetic_minor_and_each_is_a_claim_with_epas_guidance(units):
    summary = summed(piece("A", ENAMEL), emission_caps=[cap("VOC", 49, units), cap("single HAP", 9, units)])
    assert (summary.verdict, summary.is_synthetic, summary.unrestricted_totals["VOC"]) == ("minor", True, close(219))
    (claim, *_) = summary.to_json()["claims"]
    assert (claim["unit"], claim["code"], claim["effect_tons_per_yr"]) == ("A", "emission-cap", {"VOC": "170"})
    assert "guidance of June 13, 1989" in claim["message"]


def test_a_cap_on_some_units_leaves_the_others_and_is_for_identical_units_together():
    summary = summed(piece("A", ENAMEL, count=3), piece("B", ENAMEL), emission_caps=[cap("VOC", 49, ["a"])])
    assert summary.totals["VOC"] == close(49 + 219)


def test_caps_that_overlap_allow_the_most_that_each_does():
    caps = [cap("VOC", 40, ["A", "B"]), cap("VOC", 40, ["B", "C"])]
    assert summed(*(piece(name, ENAMEL) for name in "ABC"), emission_caps=caps).totals["VOC"] == close(80)


def test_fuel_that_a_capped_unit_cannot_burn_goes_to_another():
    units = piece("Large", boiler(150)), piece("Small", boiler(90))
    limits = [shared(["Large", "Small"], "600 MMscf")]
    summary = summed(*units, shared_limits=limits, emission_caps=[cap("NOx", 14, ["Large"])])
    assert summary.totals["NOx"] == close(14 + 500 * 100 / 2000)  # 14 tons at 280 lb take 100 of the 600


@WHOLE_OR_NAMED
def test_a_cap_holds_the_worst_case_too(units):
    heavy_oil = piece("A", boiler(15, "residual"))
    assert questions_asked(summed(heavy_oil)) == [("sulfur", "A")]
    assert summed(heavy_oil, emission_caps=[cap("SO2", 95, units)]).verdict == "minor"


@WHOLE_OR_NAMED
def test_a_cap_on_any_one_hap_does_not_bound_the_sum_of_unknown_ones(units):
    unknown = piece("A", booth(paint((UNKNOWN, "90%"))))  # 39 tons
    assert summed(unknown, emission_caps=[cap("single HAP", 9, units)]).verdict == "incomplete"
    assert summed(unknown, emission_caps=[cap("single HAP", 9, units), cap("HAP", 24, units)]).verdict == "minor"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pollutant": "smoke"}, "pollutant: No total is kept for “smoke”"),
        ({"pollutant": None}, "pollutant: Name the pollutant"),
        ({"tons_per_year": "49 tons/month"}, "tons_per_year: We do not know the unit"),
        ({"tons_per_year": "0"}, "greater than zero"),
        ({"permit_condition": None}, "Name the permit condition"),
        ({"units": ["Z"]}, "no unit “Z”"),
        ({"units": []}, "leave this key out"),
        ({"period": "month"}, "no such field"),
    ],
)
def test_a_faulty_cap_is_refused_by_its_field(changes, words):
    with pytest.raises(Refusal, match=words):
        read(piece("A", ENAMEL), emission_caps=[{**cap("VOC", 49), **changes}])


def test_a_cap_is_not_taken_for_a_shared_limit_on_coal():
    with pytest.raises(Refusal, match="Enter it as a cap in tons"):
        read(piece("B", boiler(9, "coal")), shared_limits=[shared(["B"], "95 tpy")])


def test_a_cap_on_identical_units_says_that_it_is_for_all_of_them():
    summary = summed(piece("B", boiler(90), count=4), emission_caps=[cap("NOx", 30, ["B"])])
    (claim,) = [effect.claim for effect in summary.claims if effect.claim.code == "emission-cap"]
    assert summary.totals["NOx"] == close(30)
    assert "for all 4 units together" in claim.message
