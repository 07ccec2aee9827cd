"""Where lead has a threshold of its own under that for any one HAP, a HAP that nobody has named may be lead."""

from decimal import Decimal

import pytest

from tests.support.filling import close
from tests.support.plants import cap, collector, piece, questions_asked, summed, worksheet
from worksheets.major_source.permit_options import largest_sources

ORLANDO, OMAHA, DETROIT = "12095", "31055", "26163"
OUTLET = 0.01 * 6_000 * 60 / 7_000  # lb/hr


def dust(pounds_an_hour, unit_id="D", **inputs):
    """So much dust reaches it, and nobody knows what is in the dust."""
    inputs = {"lists_no_hap": "unknown", "outlet_loading": "0.01 gr/ft3", **inputs}
    return piece(unit_id, collector(f"{pounds_an_hour - OUTLET:.9f} lb/hr", **inputs))


def in_county(county, *units, applies=None, **rest):
    answers = {} if applies is None else {"state": {"applies": applies, "source": "The agency's letter"}}
    return summed(*units, agency="other", county=county, thresholds={"answers": answers}, **rest)


@pytest.mark.parametrize("county", [ORLANDO, OMAHA])
def test_unknown_dust_asks_whether_the_threshold_applies_and_then_what_is_in_it(county):
    summary = in_county(county, dust(1.5))
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("state-threshold",)])
    assert summary.open_questions[0].outcome == "Its lead could be 6.57 tons a year."  # 1.5 × 4.38
    summary = in_county(county, dust(1.5), applies=True)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("dust-contents", "D")])
    assert summary.open_questions[0].outcome == "At worst, lead would be 6.57 tons a year."
    assert [unit.id for unit in largest_sources(summary, summary.units, Decimal(0))] == ["D"]


def test_nothing_is_asked_where_it_could_not_change_the_answer():
    assert in_county(ORLANDO, dust(1.1)).verdict == "minor"  # 4.82 tons
    assert in_county(ORLANDO, dust(1.5), applies=False).verdict == "minor"
    elsewhere = in_county(DETROIT, dust(1.5))
    assert (elsewhere.verdict, "lead" in elsewhere.worst_totals) == ("minor", False)


def test_it_adds_once_to_the_lead_that_is_counted():
    leaded = dust(1, "L", lists_no_hap=None, ingredients=[{"name": "Lead", "content": "50%"}])
    summary = in_county(ORLANDO, leaded, dust(1), applies=True)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [("dust-contents", "D")])
    assert [summary.worst_totals[key] for key in ("lead", "HAP")] == [close(1.5 * 4.38)] * 2
    assert summary.worst_totals["unspecified HAP"] <= summary.worst_totals["lead"]


@pytest.mark.parametrize(
    ("named", "code"), [({"category": "unspecified HAP"}, "which-hap"), ({"cas": "109-59-1"}, "unknown-cas")]
)
def test_an_ingredient_that_we_cannot_name_is_asked_about_and_never_makes_it_major(named, code):
    unit = dust(1.5, lists_no_hap=None, ingredients=[{"name": "Additive", "content": "100%", **named}])
    summary = in_county(OMAHA, unit, applies=True)
    assert (summary.verdict, questions_asked(summary)) == ("incomplete", [(code, "D")])
    assert summary.open_questions[0].outcome == "At worst, lead would be 6.57 tons a year."


def test_a_lead_threshold_that_the_person_enters_is_tested_alike():
    lower = {"lower": {"lead": {"tons": "4", "source": "Rule 1"}}}
    assert questions_asked(summed(dust(1), county=DETROIT, thresholds=lower)) == [("dust-contents", "D")]


@pytest.mark.parametrize("units", [None, ["D"]])
def test_a_cap_on_lead_settles_it(units):
    summary = in_county(ORLANDO, dust(1.5), applies=True, emission_caps=[cap("lead", 4, units)])
    assert (summary.verdict, summary.worst_totals["lead"]) == ("minor", close(4))
    assert summary.headline == "A minor source"  # not a true one


def test_the_vapor_of_a_fuel_is_not_lead():
    tank = worksheet("storage-tank", liquid="gasoline", capacity="500 gal", loss_per_year="7 tons")
    assert in_county(ORLANDO, piece("T", tank), applies=True).verdict == "minor"
