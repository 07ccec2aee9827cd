"""Paint as a manager knows it: by the year, or by the gun."""

from decimal import Decimal

import pytest

from tests.support.filling import close, codes, emitted, result_of, sheet_of, tables
from tests.support.plants import piece, questions_asked, summed, worksheet
from worksheets.catalog import get_form
from worksheets.errors import Refusal

PRIMER = {"name": "Primer", "voc": "4 lb/gal", "solids": "0%"}


def booth(*materials, **inputs):
    return {"materials": [{**PRIMER, **material} for material in materials], "hours_worked_per_year": 2000, **inputs}


@pytest.mark.parametrize(
    ("use", "gallons_an_hour"),
    [
        ({"use_per_year": "900 gal"}, 0.45),
        ({"rate": "900 gal/yr"}, 0.45),
        ({"rate": "75 gallons a month"}, 0.45),
        ({"rate": "20 gal/week"}, 0.52),
        ({"rate": "9,000 lb/yr", "density": "10 lb/gal"}, 0.45),
        ({"rate": "2 guns at 8 fl oz/min"}, 7.5),
        ({"rate": "2 guns, 8 oz/min each"}, 7.5),
        ({"rate": "3 × 250 cc/min per gun"}, 45 / 3.785411784),
        ({"rate": "2 x 10^1 gal/hr"}, 20),
    ],
)
def test_the_one_box_takes_a_year_the_guns_or_a_rate(use, gallons_an_hour):
    assert emitted(result_of("coating", **booth(use)), "VOC", "lb_per_hr") == close(4 * gallons_an_hour)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("900 gal", "for a year or an hour"),
        ("5 gal/day", "how many days"),
        ("2 guns", "flow of each"),
        ("2 guns at 900 gal/yr", "flow of each"),
        ("2 guns at 8 fl oz/min total", "not a total"),
        ("900 gal/yr on weekends", "do not know"),
    ],
)
def test_use_that_could_be_read_two_ways_is_refused(typed, words):
    assert words in sheet_of("coating", **booth({"rate": typed})).errors["materials/1/rate"]


def test_a_years_use_needs_the_hours_on_the_same_step_and_no_rate():
    sheet = sheet_of("coating", **booth({"rate": "900 gal/yr"}, hours_worked_per_year=None))
    assert (list(sheet.errors), sheet.first_unfinished().slug) == (["hours_worked_per_year"], "product-1")
    with pytest.raises(Refusal, match="not both"):
        sheet_of("coating", **booth({"rate": "1 gal/hr", "use_per_year": "900 gal"}))


def test_colors_that_take_turns_share_the_hours_and_the_actual_tons_are_each_ones_own():
    red, blue = {"step": "Top", "rate": "900 gal/yr"}, {"step": "Top", "rate": "1,100 gal/yr", "voc": "1 lb/gal"}
    result = result_of("coating", **booth(red, blue, {"rate": "0.1 gal/hr"}))
    assert (emitted(result, "VOC"), codes(result, "claims")[0]) == (close((4 + 0.4) * 4.38), "hours-worked")
    assert result["actual"]["use_per_year"] == {"gal": "2200"}
    assert Decimal(result["actual"]["tons_per_yr"]["VOC"]) == close((3600 + 1100 + 800) / 2000)


def test_a_years_paint_for_all_the_booths_is_counted_once():
    booths = piece("PB", worksheet("coating", **booth({"use_per_year": "900 gal for all"})), count=3)
    assert summed(booths).totals["VOC"] == close(0.45 * 4 * 4.38)


def test_an_unstated_transfer_efficiency_is_the_lowest_and_is_asked_only_if_it_decides():
    def plant(rate):
        return summed(piece("PB", worksheet("coating", **booth({"rate": rate, "voc": "0%", "solids": "8 lb/gal"}))))

    assert (plant("1 gal/hr").verdict, plant("1 gal/hr").totals["PM10"]) == ("minor", close(8 * 0.75 * 4.38))
    assert questions_asked(plant("5 gal/hr")) == [("transfer-efficiency", "PB")]


def test_a_lists_yearly_amount_is_the_likely_use_of_all_its_booths():
    form = get_form("coating")
    likely = form.likely_answers({"product": "primer", "amount_per_year": "900 gal"})
    assert form.fill(likely, tables(), count=2).understood("materials/1/rate") == (
        "900 gal a year, for all 2 units together"
    )
