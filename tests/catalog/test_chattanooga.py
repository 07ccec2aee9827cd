from decimal import Decimal

import pytest

from tests.support.filling import close, codes, displays, emitted, result_of, sheet_of, tables, values
from tests.support.plants import piece, summed, worksheet
from worksheets.catalog import get_form
from worksheets.catalog.equipment import Unit

E110 = "chattanooga-e110"
ITEMS = ["6", "7", "8", "9B", "10A", "10B", "10C"]


def inputs(fuel="natural-gas", rate="50,000 ft3/hr", heat="51 MMBtu/hr", factors=(7.6, 0.6, 11, 100), unit="lb/MMscf"):
    return {
        "equipment_name": "Boiler 1",
        "excess_air_percent": "20",
        "fuel": fuel,
        "factor_source": "AP-42",
        "max_fuel_rate": rate,
        "heat_input": heat,
        "factors": {key: f"{factor} {unit}" for key, factor in zip(["PM", "SO2", "HC", "NOx"], factors, strict=True)},
    }


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (inputs(), [0.38, 0.03, 0.55, 5, 571_200, "0.000008753501401", "73.26680672"]),
        (inputs(rate="50000", heat="51", unit=""), [0.38, 0.03, 0.55, 5, 571_200, 5 / 571_200, "73.26680672"]),
        (
            inputs("fuel-oil", "200 gal/hr", "28 MMBtu/hr", (2, 71, 0.252, 20), "lb/1000 gal"),
            [0.4, 14.2, 0.0504, 4, 319_200, "0.00001253132832", "104.8872180"],
        ),
        (
            inputs("bituminous-coal", "2 tons/hr", "50 MMBtu/hr", (66, 76, 0.05, 11), "lb/ton"),
            [132, 152, 0.1, 22, 585_000, "0.00003760683761", "314.7692308"],
        ),
        (
            inputs("wood", "3,000 lb/hr", "25 MMBtu/hr", (7, 0.4, 0.3, 8), "lb/ton"),
            [10.5, 0.6, 0.45, 12, 320_000, 0.0000375, 313.875],
        ),
    ],
)
def test_items_6_to_10(given, expected):
    result = result_of(E110, **given)
    assert values(result, ITEMS) == [close(value) for value in expected]
    assert emitted(result, "NOx") == close(expected[3] * 4.38)
    assert result["warnings"] == []


def test_display():
    assert displays(result_of(E110, **inputs()), ["10B", "10C"]) == ["8.75E-06", "73.27"]


def test_excess_air_feeds_nothing():
    assert values(result_of(E110, **{**inputs(), "excess_air_percent": "0%"}), ["10C"]) == [close("73.26680672")]


def test_an_implausible_heating_value_warns():
    assert codes(result_of(E110, **inputs(rate="50 ft3/hr"))) == ["implausible-heating-value"]


def test_units_of_the_wrong_kind_are_refused():
    assert list(sheet_of(E110, **inputs("fuel-oil", "200 ft3/hr", unit="lb/kgal")).errors) == ["max_fuel_rate"]
    assert len(sheet_of(E110, **inputs(unit="lb/ton")).errors) == 4
    assert list(sheet_of(E110, **inputs(heat="51,000,000")).errors) == ["heat_input"]  # the box is in millions


@pytest.mark.parametrize("key", list(inputs()))
def test_every_item_must_be_filled(key):
    assert any(field.startswith(key) for field in sheet_of(E110, **{**inputs(), key: None}).errors)


OUR_CITATION = "EPA WebFIRE (July 2025), SCC 10300402, from AP-42 section 1.3; HC as VOC; 0.5% sulfur assumed"
citations = pytest.mark.parametrize("citation", [OUR_CITATION, OUR_CITATION.removesuffix(" assumed"), "AP-42"])


def on_no_6_oil(factors=("9.315", "78.5", "1.13", "55"), rate="133.4"):
    """By default these are EPA's factors at 0.5% sulfur: SO2 is 157 × 0.5, and PM is 9.19 × 0.5 + 4.72."""
    return inputs("fuel-oil", f"{rate} gal/hr", "20 MMBtu/hr", factors, "lb/1000 gal")


def facility_of(given, citation, **record):
    sheet = worksheet(E110, **{**given, "factor_source": citation})
    return summed(piece("B-1", sheet, **record), agency="chattanooga")


@citations
@pytest.mark.parametrize("record", [{}, {"kind": "boiler", "fuels": ["residual-oil"], "heat_input": "20 MMBtu/hr"}])
def test_suggested_factors_assume_a_sulfur_content_however_they_are_cited(citation, record):
    facility = facility_of(on_no_6_oil(), citation, **record)
    assert facility.totals["SO2"] == close(0.1334 * 78.5 * 4.38)
    assert (facility.verdict, facility.worst_totals["SO2"]) == ("incomplete", close(0.1334 * 157 * 3 * 4.38))


@citations
def test_the_factors_tell_the_oil_when_the_heating_value_is_a_lighter_oils(citation):
    assert facility_of(on_no_6_oil(rate="143"), citation).worst_totals["SO2"] == close(0.143 * 157 * 3 * 4.38)


@citations
@pytest.mark.parametrize(("sulfur", "verdict"), [(0.5, "minor"), (2, "major")])
def test_the_facility_counts_the_stated_sulfur_however_the_factors_are_cited(citation, sulfur, verdict):
    facility = facility_of({**on_no_6_oil(), "sulfur_percent": str(sulfur)}, citation)
    assert (facility.verdict, facility.totals["SO2"]) == (verdict, close(0.1334 * 157 * sulfur * 4.38))


@citations
def test_measured_factors_are_claims_however_they_are_cited(citation):
    measured = on_no_6_oil(("8", "60", "1", "50"))
    facility = facility_of(measured, citation)
    assert (facility.verdict, facility.worst_totals["SO2"]) == ("minor", close(0.1334 * 60 * 4.38))
    assert "low-factor" in codes(result_of(E110, **{**measured, "factor_source": citation}), "claims")


@citations
@pytest.mark.parametrize(("pm", "nox", "verdict"), [("67.04", "11", "incomplete"), ("70", "12", "minor")])
def test_epas_coal_factors_assume_a_stoker_however_they_are_cited(citation, pm, nox, verdict):
    coal = inputs("bituminous-coal", "0.04 tons/hr", "1 MMBtu/hr", (pm, "76", "0.05", nox), "lb/ton")
    assert facility_of({**coal, "sulfur_percent": "2"}, citation).verdict == verdict


def test_suggested_factors_follow_the_record_though_the_citation_was_reworded():
    small, large = (Unit("B", "boiler", "natural-gas", Decimal(size)) for size in ("5e7", "15e7"))
    answers = {**get_form(E110).estimate(small, tables()), "factor_source": "AP-42"}
    assert get_form(E110).follow_record(answers, small, large, tables())["factors/NOx"] == "280 lb/MMscf"
