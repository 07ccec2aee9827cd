"""A parts washer as its owner describes it."""

from math import pi

import pytest

from tests.support.filling import close, codes, result_of, sheet_of


def washer(area):
    return sheet_of("degreaser", type="cold", area=area, voc="100%")


@pytest.mark.parametrize(
    ("typed", "square_feet"),
    [
        *((text, 6) for text in ("36 x 24 in", "3 ft by 2 ft", '36"x24"', "3' × 24 inches", "3 ft long by 2 ft wide")),
        *((text, pi * 0.75**2) for text in ("18 in diameter", "18 inches in diameter", "dia. 1.5 ft", '18" round')),
        ("1 x 0.5 m", 0.5 / 0.09290304),
        ("1000 x 500 mm", 0.5 / 0.09290304),
        ("6 x 10^1 ft2", 60),
    ],
)
def test_an_opening_is_read_as_its_area(typed, square_feet):
    assert washer(typed).known["area"].value == close(square_feet)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("36 x 24", "Add the unit"),
        ("18 diameter", "Add the unit"),
        ("36 x 24 x 12 in", "not its depth"),
        ("36 x 24 in deep", "cannot read"),
        ("3 x 2 ft2", "cannot read"),
        ("9 in radius", "do not know"),
        ("360 x 240 ft", "too large"),
    ],
)
def test_an_opening_that_we_cannot_be_sure_of_is_refused(typed, words):
    assert words in washer(typed).errors["area"]


def test_the_usual_cleaners_can_be_taken_as_they_are():
    spirits, water_based = (each.answers for each in washer("6 ft2").steps[1].suggestions)
    assert spirits == {"voc": "100%"}
    assert "low-voc" in codes(result_of("degreaser", type="cold", area="6 ft2", **water_based), "claims")
