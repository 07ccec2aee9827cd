"""Amounts as a manager writes them: in drums, cartridges and working days."""

import pytest

from tests.catalog.test_coating import XYLENE, booth
from tests.catalog.test_ingredients import paint
from tests.support.filling import close, sheet_of
from tests.support.plants import piece, summed
from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension
from worksheets.catalog.common.identical_units import split_whose


@pytest.mark.parametrize(
    ("key", "typed", "a_year"),
    [
        ("collected", "2 drums a week, 60 lb each", 2 * 52 * 60),
        ("collected", "six 50 lb bags a month", 6 * 50 * 12),
        ("collected", "3 x 40-lb pails/wk for all", 3 * 40 * 52),
        ("collected", "5 cartridges a week, 1 kg each", 5 * 52 / 0.45359237),
        ("hours_worked_per_year", "6 hrs a day, 5 days a week", 6 * 5 * 52),
        ("hours_worked_per_year", "8 hours/day x 250 days a year", 2000),
    ],
)
def test_a_count_is_multiplied_out(key, typed, a_year):
    assert sheet_of("dust-collector", **{key: typed}).known[key].value == close(a_year)


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("collected", "2 drums a week", "Say how much one holds"),
        ("collected", "two 55 gal drums a week", "does not fit here"),
        ("collected", "two 60 lb drums", "for a year or an hour"),
        ("collected", "two 60 lb drums a week or so", "is not a number"),
        ("hours_worked_per_year", "24 hours a day, 8 days a week", "cannot be more than"),
    ],
)
def test_a_count_that_leaves_something_unsaid_is_refused(key, typed, cause):
    assert cause in sheet_of("dust-collector", **{key: typed}).errors[key]


def test_each_drum_is_not_each_unit():
    assert split_whose("2 drums a week, 60 lb each")[1] == ""
    assert split_whose("2 drums a week, 60 lb each, for all")[1] == "all"


def test_a_converted_figure_is_shown_without_its_endless_decimals():
    assert str(read_quantity("850 g", [Dimension.WEIGHT])) == "1.8739 lb"
    assert str(read_quantity("1,234,567.89 lb", [Dimension.WEIGHT])) == "1,234,567.89 lb"


@pytest.mark.parametrize(("gallons", "is_warned"), [(1000, False), (1200, True)])
def test_a_minor_that_would_not_survive_half_the_hours_says_so(gallons, is_warned):
    """At 2.25 lb of xylene a gallon in 2,000 hours, 1,000 gallons are 4.93 tons a year and 1,200 are 5.91."""
    product = {**paint((XYLENE, "25%"), voc=5), "rate": f"{gallons} gal/yr", "density": "9 lb/gal"}
    summary = summed(piece("PB", booth(product, hours_worked_per_year=2000)))
    assert (summary.verdict, "Check the hours that you gave for PB" in summary.warning_about_hours) == (
        "minor",
        is_warned,
    )
