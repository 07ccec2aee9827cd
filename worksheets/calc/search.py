"""Finding the largest amount that stays within a limit."""

from collections.abc import Callable
from decimal import Decimal


def largest_that_fits(excess: Callable[[int], Decimal], least: int, most: int) -> int | None:
    """The largest whole number in the range at which `excess`, which never falls, is zero or less, if any.

    Totals are straight lines between a few corners, so a guess along the line usually lands at once. Every third guess
    halves the range, so that a sharp corner cannot make the search slow.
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
