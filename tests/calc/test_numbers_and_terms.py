from decimal import Decimal

import pytest

from worksheets.calc.numbers import plain, two_places_or_e_notation, two_places_or_one_figure
from worksheets.calc.terms import Line, Sum, cell_formula, constant, lesser


@pytest.mark.parametrize(
    ("value", "michigan", "san_diego"),
    [
        ("68627.455", "68,627.46", "68,627.46"),
        ("0.125", "0.13", "0.13"),
        ("0.01", "0.01", "0.01"),
        ("0.0065", "0.007", "6.50E-03"),
        ("0.0002061", "0.0002", "2.06E-04"),
        ("0.000008755", "0.000009", "8.76E-06"),
        ("0.009996", "0.01", "1.00E-02"),
        ("0", "0.00", "0.00"),
    ],
)
def test_display_rounds_half_up(value, michigan, san_diego):
    assert two_places_or_one_figure(Decimal(value)) == michigan
    assert two_places_or_e_notation(Decimal(value)) == san_diego


def test_a_repeating_decimal_does_not_tip_a_result_off_its_rounding_edge():
    result = (constant(1) / constant(3) * constant("0.375")).value
    assert (plain(result), two_places_or_one_figure(result)) == ("0.125", "0.13")


def test_one_tree_gives_the_value_the_words_and_the_cell_formula():
    a, b, c = constant(12, "lb"), constant(2), constant(1)
    term = lesser(a / (b * Sum([b, c])), a) - (b - c)
    assert term.value == 1
    assert Line("X", "", term, "").formula == "the lesser of (12 lb ÷ (2 × (2 + 1)) ; 12 lb) − (2 − 1)"
    assert cell_formula(term, {a: "A1", b: "A2", c: "A3"}.get) == "=MIN(A1/(A2*(A2+A3)),A1)-(A2-A3)"
