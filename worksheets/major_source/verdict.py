"""The verdict itself, and the search for the figure at which it turns."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from worksheets.calc.tons import Test

MAJOR, MINOR, INCOMPLETE = "major", "minor", "incomplete"


def verdict(as_counted: Sequence[Test], at_worst: Sequence[Test], *, all_accounted_for: bool) -> str:
    """`at_worst` has every assumption at its worst case together. A unit that has no worst case is unaccounted for."""
    if any(test.reached for test in as_counted):
        return MAJOR
    if not all_accounted_for or any(test.reached for test in at_worst):
        return INCOMPLETE
    return MINOR


def largest_that_fits(excess: Callable[[int], Decimal], least: int, most: int) -> int | None:
    """The largest whole number in the range at which `excess`, which never falls, is zero or less.

    Totals are straight lines between a few corners, so a guess along the line usually lands at once.
    """
    if (below := excess(least)) > 0:
        return None
    if (above := excess(most)) <= 0:
        return most
    guesses = 0
    while most - least > 1:
        guesses += 1
        along = below / (below - above) if guesses % 3 else Decimal("0.5")
        guess = min(max(least + int((most - least) * along), least + 1), most - 1)
        if (found := excess(guess)) <= 0:
            least, below = guess, found
        else:
            most, above = guess, found
    return least
