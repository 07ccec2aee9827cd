"""Whether the verdict turns on a claim. A gas boiler under 100 MMBtu/hr emits 0.4294 tons of NOx for each MMBtu/hr."""

import pytest

from tests.support.plants import boiler, cap, limit, piece, shared, summed
from worksheets.major_source.deciding_claims import DecidingClaims


def tried(*units, **rest):
    summary = summed(*units, **rest)
    return [DecidingClaims(summary).without(claim) for claim in summary.claims]


def boilers(count, mmbtu, **inputs):
    return [piece(f"B-{mmbtu}-{n}", boiler(mmbtu, control="none", **inputs)) for n in range(count)]


@pytest.mark.parametrize(
    ("others", "halved", "expected"),
    [
        (0, 1, ["no"]),  # 38.65 tons without it
        (1, 2, ["with-others"] * 2),  # 77.29 tons as counted, 96.62 without one, and 115.94 without both
        (2, 1, ["yes"]),  # 96.62 tons as counted, and 115.94 without it
        (3, 1, ["major-anyway"]),
    ],
)
def test_a_limit_to_half_the_year(others, halved, expected):
    limited = [piece(f"L-{n}", boiler(90, control="none", **limit(4380))) for n in range(halved)]
    assert [each.turns_on_it for each in tried(*boilers(others, 90), *limited)] == expected


def test_a_shared_limit_gives_the_total_without_it():
    units = boilers(3, 90)
    (without,) = tried(*units, shared_limits=[shared([unit["id"] for unit in units], "1,000 MMscf")])
    assert [(label, check.shown) for label, check in without.figures] == [("NOx", "115.94")]


@pytest.mark.parametrize("is_shared", [False, True])
def test_a_limit_that_matters_only_if_the_sulfur_is_at_its_worst(is_shared):
    """100 gallons an hour at 157 lb a thousand for each percent: 34.38 tons of SO2 at 0.5%, and 206.30 at 3%."""
    unit = piece("B-1", boiler(15, "residual", **({} if is_shared else limit(2000))))
    (without,) = tried(unit, shared_limits=[shared(["B-1"], "200,000 gal")] if is_shared else [])
    assert without.turns_on_it == "at-worst"
    assert [(label, check.shown) for label, check in without.figures] == [("SO2", "206.30")]


def test_nothing_is_known_of_a_unit_that_is_said_to_emit_nothing():
    (without,) = tried(*boilers(1, 10), piece("F-1", no_emissions="It is electric."))
    assert without.turns_on_it == "unknown"


def test_a_cap_on_the_whole_facility_gives_the_total_without_it():
    (without,) = tried(*boilers(3, 90), emission_caps=[cap("NOx", 95)])
    assert [(label, check.shown) for label, check in without.figures] == [("NOx", "115.94")]


def test_a_limit_decides_nothing_alone_where_a_cap_on_the_whole_facility_would_still_hold():
    limited = piece("L-1", boiler(90, control="none", **limit(4380)))
    results = tried(*boilers(2, 90), limited, emission_caps=[cap("NOx", 99)])
    assert [each.turns_on_it for each in results] == ["with-others"] * 2


def test_a_cap_that_matters_only_if_the_sulfur_is_at_its_worst():
    (without,) = tried(piece("B-1", boiler(15, "residual")), emission_caps=[cap("SO2", 95)])
    assert without.turns_on_it == "at-worst"
    assert [(label, check.shown) for label, check in without.figures] == [("SO2", "206.30")]
