"""Roads, yards and drops of loose material, alone and in a plant."""

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of
from tests.support.plants import PERMIT, boiler, limit, piece, questions_asked, summed, worksheet

TRAFFIC = {"trips_per_day": "10 trucks a day", "round_trip": "2,640 ft", "vehicle_weight": "54,000 lb"}
DROPS = {"rate": "150 tons/hr", "drops": "3"}
MILES = 10 * 0.5 * 365


@pytest.mark.parametrize(
    ("inputs", "size", "pounds_a_mile"),
    [
        ({"surface": "unpaved", "silt": "8"}, "PM10", 1.5 * (8 / 12) ** 0.9 * 9**0.45),
        ({"surface": "unpaved"}, "PM", 4.9 * (25.2 / 12) ** 0.7 * 9**0.45),
        ({"surface": "paved", "silt": "2 g/m²"}, "PM2.5", 0.00053 * 2**0.91 * 27**1.02),
        ({"surface": "paved", "control_efficiency": {"PM": 50}, **PERMIT}, "PM10", 0.0011 * 120**0.91 * 27**1.02),
    ],
)
def test_a_roads_tons(inputs, size, pounds_a_mile):
    assert emitted(result_of("road", **TRAFFIC, **inputs), size) == close(pounds_a_mile * MILES / 2000)


@pytest.mark.parametrize(
    ("inputs", "wind", "moisture", "tons_dropped"),
    [
        ({}, 15, 0.25, 150 * 8760),
        ({"wind": "10 mph", "moisture": "2%"}, 10, 2, 150 * 8760),
        ({"wind": "0", "moisture": "20"}, 1.3, 4.8, 150 * 8760),
        ({"rate": "40,000 tons/yr", "hours_worked_per_year": 2000}, 15, 0.25, 20 * 8760),
        (limit(amount_per_year="5,000 tons"), 15, 0.25, 5000),
    ],
)
def test_the_tons_from_drops(inputs, wind, moisture, tons_dropped):
    factor = 0.35 * 0.0032 * (wind / 5) ** 1.3 / (moisture / 2) ** 1.4
    result = result_of("material-handling", **{**DROPS, **inputs})
    assert emitted(result, "PM10") == close(3 * factor * tons_dropped / 2000)


@pytest.mark.parametrize(
    ("form_id", "inputs", "key"),
    [
        ("road", {**TRAFFIC, "surface": "paved", "silt": "8%"}, "silt"),
        ("road", {**TRAFFIC, "surface": "paved", "trips_per_day": "10 a week"}, "trips_per_day"),
        ("road", {**TRAFFIC, "surface": "paved", "round_trip": "0.5"}, "round_trip"),
        ("road", {**TRAFFIC, "surface": "paved", "round_trip": "0.5 miles each way"}, "round_trip"),
        ("material-handling", {**DROPS, "drops": "2.5"}, "drops"),
        ("material-handling", {**DROPS, "rate": "400 tons"}, "rate"),
        ("material-handling", {**DROPS, "rate": "400 tons/day"}, "rate"),
        ("material-handling", {**DROPS, "rate": "400 tpy"}, "hours_worked_per_year"),
    ],
)
def test_refusals(form_id, inputs, key):
    assert list(sheet_of(form_id, **inputs).errors) == [key]


def test_figures_that_lower_the_dust_are_claims():
    assert codes(result_of("road", **TRAFFIC, surface="unpaved", silt="8%"), "claims") == ["low-silt"]
    damp = result_of("material-handling", **DROPS, wind="5", moisture="3")
    assert codes(damp, "claims") == ["low-wind", "moist-material", "fugitive"]


@pytest.mark.parametrize(("enclosed", "verdict"), [(False, "minor"), (True, "major")])
def test_drops_are_fugitive_unless_they_are_enclosed(enclosed, verdict):
    drops = piece("C", worksheet("material-handling", **DROPS, enclosed=enclosed))
    assert summed(drops, listed_category=False).verdict == verdict


@pytest.mark.parametrize("sheets", [[], [{**worksheet("road", surface="unpaved"), "unfinished": True}]])
@pytest.mark.parametrize(
    ("listed", "verdict", "asked"),
    [
        (False, "minor", []),
        (None, "incomplete", [("listed-category", "Y")]),
        (True, "incomplete", [("no-figures", "Y")]),
    ],
)
def test_a_yard_needs_figures_only_in_a_listed_category(sheets, listed, verdict, asked):
    summary = summed(piece("B", boiler(5)), piece("Y", *sheets, kind="road"), listed_category=listed)
    assert (summary.verdict, questions_asked(summary)) == (verdict, asked)


def test_another_process_on_a_yard_still_needs_its_figures():
    yard = piece("Y", {**worksheet("coating"), "unfinished": True}, kind="road")
    assert summed(yard, listed_category=False).verdict == "incomplete"
