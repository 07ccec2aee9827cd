from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.filling import close
from worksheets.calc import linear_program
from worksheets.calc.search import largest_that_fits
from worksheets.calc.worst_year import Cap, OperatingScenario, worst_year

YEAR = 4  # hours, so that every possible year can be listed


def mode(rate, hours, joint=None):
    joint_limit = joint and (Decimal(hours), joint)
    return OperatingScenario(
        {"NOx": Decimal(rate * hours)}, Decimal(hours), year=Decimal(YEAR), joint_limit=joint_limit
    )


def nox(units, caps=()):
    return sum(tons["NOx"] for tons in worst_year(units, caps))


def test_the_dirtiest_fuel_runs_to_its_limit_and_the_next_fills_the_year():
    assert nox([[mode(2, 4), mode(5, 1)]]) == 5 + 3 * 2


def test_the_same_hours_under_the_same_condition_are_one_limit():
    assert nox([[mode(2, 2, "4.1"), mode(5, 2, "4.1")]]) == 10
    assert nox([[mode(2, 2, "4.1"), mode(5, 2, "4.2")]]) == 14


def test_a_shared_limit_goes_first_to_the_highest_factor_and_alike_to_equal_ones():
    units = [[mode(1, 4)], [mode(3, 4)], [mode(1, 4)]]
    cap = Cap(Decimal(6), {(unit, 0): Decimal(4) for unit in range(3)})
    assert [tons["NOx"] for tons in worst_year(units, [cap])] == [1, 12, 1]


DUAL = [[mode(5, 4), mode(4, 4)], [mode(3, 4)]]
GAS = Cap(Decimal(4), {(0, 0): Decimal(4), (1, 0): Decimal(4)})


def test_a_unit_with_another_fuel_leaves_the_shared_one_to_a_unit_without():
    assert nox(DUAL, [GAS]) == close(4 * 4 + 3 * 4)  # the highest factor first would give only 5 × 4


@pytest.mark.parametrize("rounds", [1, 2])
def test_a_search_that_is_cut_short_errs_high(monkeypatch, rounds):
    monkeypatch.setattr(linear_program, "MOST_ROUNDS", rounds)
    assert nox(DUAL, [GAS]) >= 28


_MODES = st.lists(st.tuples(st.integers(0, 9), st.integers(1, YEAR)), min_size=1, max_size=2)


@settings(max_examples=120)
@given(st.lists(_MODES, min_size=1, max_size=3), st.data())
def test_no_year_is_above_ours_and_with_one_limit_on_hours_one_reaches_it(rates_and_hours, data):
    units = [[mode(*each) for each in modes] for modes in rates_and_hours]
    places = [(unit, at) for unit, modes in enumerate(units) for at in range(len(modes))]
    rates = {(unit, at): rates_and_hours[unit][at][0] for unit, at in places}
    hours = {(unit, at): rates_and_hours[unit][at][1] for unit, at in places}
    drawing = st.dictionaries(st.sampled_from(places), st.integers(1, 3), min_size=1)
    limits = data.draw(st.lists(st.tuples(st.integers(1, 9), drawing), max_size=3))
    caps = [
        Cap(Decimal(most), {at: Decimal(by * hours[at]) for at, by in per_hour.items()}) for most, per_hour in limits
    ]

    def allowed(year):
        within_year = all(sum(h for (unit, _), h in year.items() if unit == n) <= YEAR for n in range(len(units)))
        return within_year and all(sum(by * year[at] for at, by in draws.items()) <= most for most, draws in limits)

    years = (dict(zip(places, run, strict=True)) for run in product(*(range(hours[at] + 1) for at in places)))
    worst = max(sum(rates[at] * year[at] for at in places) for year in years if allowed(year))
    ours = round(Fraction(nox(units, caps)), 20)
    assert ours >= worst
    if len(limits) <= 1 and all(by == 1 for _, draws in limits for by in draws.values()):
        assert ours == worst


@given(st.integers(-5, 1100), st.integers(0, 1000), st.integers(0, 50))
def test_the_search_finds_the_last_number_that_fits(turn, corner, slope):
    def excess(x):
        return Decimal(x + slope * min(x, corner) - turn - slope * min(turn, corner))

    assert largest_that_fits(excess, 0, 1000) == (None if turn < 0 else min(turn, 1000))
