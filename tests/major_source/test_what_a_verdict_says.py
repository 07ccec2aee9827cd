"""What must have been said before "minor", and what "major" names."""

from dataclasses import replace

import pytest

from tests.major_source.test_caps import ENAMEL
from tests.major_source.test_defaults import TOWER
from tests.support.filling import close, tables
from tests.support.plants import boiler, piece, questions_asked, read, summed, worksheet
from worksheets.major_source.thresholds.counties import county_by_code
from worksheets.major_source.thresholds.designations import ozone_class


def in_county(code, *units, area=""):
    return summed(*units, county=code, area=area or ozone_class(county_by_code(code)))


def emitting(**tons):
    own = {key.replace("_", " "): {"value": f"{value} tons/yr", "basis": "Test"} for key, value in tons.items()}
    return worksheet("general-process", process="other", site_factors=own, emits_nothing_else=True)


def test_there_is_no_minor_until_it_is_said_where_the_plant_is_and_that_this_is_all_of_it():
    plant = read(piece("B", boiler(1)), complete=False)
    summary = plant.summary("other", "attainment", tables(), replace(plant.location, has_no_county_or_territory=True))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("county-unknown",), ("not-complete",)])
    assert summary.sentence.endswith("nobody has said where it is, or that this is all of its equipment.")
    assert summary.totals["NOx"] == close(100 / 1020 * 4.38)


def test_part_of_a_plant_can_be_enough_for_major():
    summary = summed(piece("B", boiler(150)), complete=False)
    assert (summary.headline, summary.open_questions) == ("A major source", [])


def test_major_names_each_pollutant_that_is_over_and_its_units():
    summary = summed(piece("PB", ENAMEL), piece("B-1", boiler(150)), piece("B-2", boiler(51)))
    assert "NOx: 202.25 tons a year, against a threshold of 100, from B-1 (180.35) and B-2 (21.90)." in summary.sentence
    over = {each["pollutant"]: each["units"][0]["id"] for each in summary.to_json()["over_threshold"]}
    assert over == {"NOx": "B-1", "VOC": "PB", "HAP": "PB", "xylenes": "PB", "toluene": "PB"}
    assert "Toluene, a HAP: 43.80 tons" in summary.sentence


def test_major_is_only_probable_where_our_own_default_decides_it():
    assert summed(piece("T", TOWER)).headline == "Probably a major source"
    assert summed(piece("T", TOWER)).to_json()["probably_major"] is True
    assert summed(piece("T", TOWER), piece("B", boiler(150))).headline == "A major source"


def test_major_is_probable_if_the_part_of_the_county_and_a_default_decide_it_together():
    summary = in_county("26005", piece("B", boiler(60, "distillate")), piece("G", boiler(40)))  # NOx 54.7, SO2 133
    assert questions_asked(summary) == [("part-of-county",), ("sulfur", "B")]


@pytest.mark.parametrize(
    ("county", "pollutant", "tons", "verdict"),
    [
        ("25017", "NOx", 50, "major"),  # Massachusetts
        ("25017", "NOx", 49, "minor"),
        ("34021", "VOC", 25, "major"),  # New Jersey, in a county whose class gives 50
        ("06111", "NOx", 25, "major"),  # Ventura
        ("11001", "NOx", 25, "major"),  # the District of Columbia
        ("11001", "VOC", 25, "incomplete"),
        ("44007", "NOx", 50, "incomplete"),  # Rhode Island
        ("42101", "NOx", 25, "incomplete"),  # Philadelphia
        ("42101", "NOx", 24, "minor"),
        ("24031", "NOx", 25, "incomplete"),  # Montgomery County, Maryland
        ("36071", "VOC", 25, "incomplete"),  # Orange County, New York
        ("51059", "NOx", 25, "incomplete"),  # Fairfax
        ("22033", "NOx", 50, "incomplete"),  # Baton Rouge
        ("04013", "VOC", 50, "incomplete"),  # Maricopa
        ("12086", "lead", 5, "incomplete"),  # Florida
        ("13121", "NOx", 99, "minor"),  # Atlanta has dropped its old threshold
        ("17031", "NOx", 49, "minor"),  # and so has Chicago
    ],
)
def test_a_states_lower_threshold_applies_or_is_asked_about(county, pollutant, tons, verdict):
    own = {pollutant: tons, **({"PM10": tons} if pollutant == "lead" else {})}
    summary = in_county(county, piece("P", emitting(**own)))
    assert summary.verdict == verdict
    assert (questions_asked(summary) == [("state-threshold",)]) == (verdict == "incomplete")


def test_a_looser_class_than_the_countys_needs_a_source_to_support_minor():
    summary = in_county("48201", piece("B", boiler(70)), area="attainment")
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("stricter-county",)])


@pytest.mark.parametrize("pollutant", ["hydrogen_sulfide", "sulfuric_acid_mist", "fluorides", "total_reduced_sulfur"])
def test_other_regulated_pollutants_are_tested_at_a_hundred_tons_and_are_no_haps(pollutant):
    verdicts = [summed(piece("P", emitting(**{pollutant: tons}))).verdict for tons in (99, 100)]
    assert verdicts == ["minor", "major"]


def test_hydrogen_sulfide_is_part_of_total_reduced_sulfur():
    summary = summed(piece("A", emitting(hydrogen_sulfide=60)), piece("B", emitting(total_reduced_sulfur=60)))
    assert summary.pollutants_reached(summary.totals) == ["total reduced sulfur"]


def test_organic_gases_with_no_figure_for_voc_may_all_be_voc():
    assert questions_asked(summed(piece("P", emitting(TOG=150)))) == [("tog-as-voc", "P")]
