from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.filling import close
from worksheets.calc.capped_units import CappedUnits
from worksheets.calc.search import largest_that_fits
from worksheets.calc.worst_year import Cap, OperatingScenario, Solver, worst_year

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


@pytest.mark.parametrize("budget", [0, 100, 200])
def test_a_search_that_is_cut_short_errs_high_and_says_so(budget):
    solver = Solver(budget)
    assert sum(tons["NOx"] for tons in worst_year(DUAL, [GAS], solver)) >= 28
    assert solver.gave_upper_bounds


def test_the_same_program_is_not_solved_twice(monkeypatch):
    solved, solve = [], CappedUnits.solve
    monkeypatch.setattr(CappedUnits, "solve", lambda *given: solved.append(1) or solve(*given))
    with_co = [[replace(each, tons={**each.tons, "CO": each.tons["NOx"] / 4}) for each in unit] for unit in DUAL]
    solver = Solver()
    for _ in range(2):
        assert sum(tons["CO"] for tons in worst_year(with_co, [GAS], solver)) == close(28 / 4)
    assert len(solved) == 1


def test_a_cap_on_one_unit_becomes_its_hours_and_needs_no_solver():
    solver = Solver(budget=0)
    dual = [[mode(5, YEAR), mode(3, YEAR)]]
    on_the_dirtier = Cap(Decimal(1), {(0, 0): Decimal(YEAR)})
    on_both = Cap(Decimal(3), {(0, 0): Decimal(YEAR), (0, 1): Decimal(YEAR)})
    assert worst_year(dual, [on_the_dirtier, on_both], solver) == [{"NOx": close(5 * 1 + 3 * 2)}]
    assert not solver.gave_upper_bounds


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
    cut_short = sum(tons["NOx"] for tons in worst_year(units, caps, Solver(data.draw(st.integers(0, 900)))))
    assert round(Fraction(cut_short), 20) >= ours
    if len(limits) <= 1 and all(by == 1 for _, draws in limits for by in draws.values()):
        assert ours == worst


@given(st.integers(-5, 1100), st.integers(0, 1000), st.integers(0, 50))
def test_the_search_finds_the_last_number_that_fits(turn, corner, slope):
    def excess(x):
        return Decimal(x + slope * min(x, corner) - turn - slope * min(turn, corner))

    assert largest_that_fits(excess, 0, 1000) == (None if turn < 0 else min(turn, 1000))
