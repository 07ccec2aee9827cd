"""The verdict itself, and the search for the figure at which it turns."""

from collections.abc import Sequence

from worksheets.major_source.thresholds.checks import ThresholdCheck

MAJOR, MINOR, INCOMPLETE = "major", "minor", "incomplete"


def verdict(
    as_counted: Sequence[ThresholdCheck], at_worst: Sequence[ThresholdCheck], *, all_accounted_for: bool
) -> str:
    """`at_worst` has every assumption at its worst case together. A unit that has no worst case is unaccounted for."""
    if any(test.reached for test in as_counted):
        return MAJOR
    if not all_accounted_for or any(test.reached for test in at_worst):
        return INCOMPLETE
    return MINOR
