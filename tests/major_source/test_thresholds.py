"""Counties and their thresholds. Expected figures are from 40 CFR 70.2 and EPA's Green Book."""

from dataclasses import replace

import pytest

from worksheets.major_source.thresholds import designations, explanations
from worksheets.major_source.thresholds.counties import counties, county_by_code, zip_area
from worksheets.major_source.thresholds.location import DesignationAnswer, Location


def limits(code, strictest=False, **stated):
    county = county_by_code(code)
    place, area = replace(Location(county), **stated), designations.ozone_class(county)
    found = {each.pollutant: each.limit for each in (place.strictest if strictest else place.thresholds)(area)}
    return tuple(found[key] for key in ("NOx", "VOC", "PM10", "PM2.5"))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("39049", (100, 100, 100, 100)),  # Franklin, Ohio
        ("06073", (25, 25, 100, 100)),  # San Diego, of which only part is named
        ("06029", (10, 10, 70, 70)),  # Kern
        ("06019", (10, 10, 100, 70)),  # Fresno
        ("04013", (100, 100, 70, 100)),  # Maricopa
        ("50007", (100, 50, 100, 100)),  # Chittenden, Vermont: the transport region alone
        ("36061", (25, 25, 100, 100)),  # New York: severe, which is lower than the transport region's
        ("24510", (50, 50, 100, 100)),  # Baltimore city
        ("51059", (100, 50, 100, 100)),  # Fairfax, Virginia
        ("51760", (100, 100, 100, 100)),  # Richmond, Virginia
        ("55079", (50, 50, 100, 100)),  # Milwaukee, in spite of the stay
        ("34021", (25, 25, 100, 100)),  # Mercer, New Jersey, by the state's own rule
    ],
)
def test_a_county_sets_the_thresholds(code, expected):
    assert limits(code) == expected


def test_a_states_threshold_is_a_worst_case_until_someone_says():
    assert (limits("42101")[:2], limits("42101", strictest=True)[:2]) == ((50, 50), (25, 25))
    assert limits("42101", answers={"state": DesignationAnswer(True, "Rule")})[:2] == (25, 25)
    assert limits("42101", strictest=True, answers={"state": DesignationAnswer(False, "Letter")})[:2] == (50, 50)


def test_only_a_part_of_a_county_can_be_ruled_out():
    outside = dict.fromkeys(["transport", "PM10", "PM2.5"], DesignationAnswer(False, "Map"))
    assert limits("04013", answers=outside)[2] == 100
    assert limits("23031", answers=outside)[1] == 100  # York, Maine
    assert limits("06019", answers=outside)[3] == 70
    assert limits("50007", answers=outside)[1] == 50


def test_every_county_of_the_census_is_there():
    in_the_states_and_dc = [code for code in counties() if code < "57"]
    assert len(in_the_states_and_dc) == 3143


@pytest.mark.parametrize(
    ("zip_code", "code"),
    [
        ("21202", "24510"),  # Baltimore city
        ("21204", "24005"),  # Baltimore County
        ("63101", "29510"),  # St. Louis city
        ("63105", "29189"),
        ("06103-1234", "09003"),
        ("20001", "11001"),
        ("99501", "02020"),
        ("88001", "35013"),  # Doña Ana
        ("70112", "22071"),
    ],
)
def test_a_zip_code_suggests_its_county(zip_code, code):
    assert zip_area(zip_code).county.code == code


@pytest.mark.parametrize("zip_code", ["00000", "", "4893", "４８９３３"])
def test_an_unknown_zip_code_suggests_nothing(zip_code):
    assert zip_area(zip_code) is None


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("39049", "as of July 31, 2026"),
        ("49035", "April 30, 2025. We use the class all the same; while the stay holds, the threshold is 100"),
        ("50007", "Confirm these with your agency"),
        ("06019", "precursors of PM2.5"),
        ("06073", "Part of San Diego County, CA, is in a severe ozone area: 25 tons a year for NOx and VOC"),
    ],
)
def test_the_notes_date_and_qualify_the_figures(code, said):
    county = county_by_code(code)
    assert said in " ".join(explanations.threshold_notes(designations.ozone_class(county), Location(county)))
