"""Released functions that the product no longer calls still give their answers, by their released paths."""

from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from worksheets.catalog.facility.way_out import way_out

from tests.major_source.test_totals import facility, unit


def test_the_way_out():
    summary = facility(unit(51), unit(20.4), area="severe")  # NOx 21.9 and 8.76
    found = way_out(summary, summary.entries[:1], Decimal(10))
    assert found.hours == 5496  # (22.5 − 8.76) / 21.9 × 8,760
    assert found.fuel[0][1][0] == "274.8"
    assert [(option.nox.shown, option.verdict) for option in found.burners] == [("19.71", "minor"), ("15.77", "minor")]
    assert way_out(summary, summary.entries[:1], Decimal(0)).hours == 6495  # 6,496 would reach 25 exactly
    hopeless = way_out(summary, summary.entries[1:], Decimal(20))
    assert (hopeless.hours, [test.substance for test in hopeless.too_high]) == (0, ["NOx"])


@settings(max_examples=25)
@given(
    st.lists(st.integers(30, 400), min_size=2, max_size=3),
    st.sampled_from(["natural-gas", "residual-oil"]),
    st.integers(1, 50),
)
def test_the_limit_once_entered_holds_and_one_more_hour_does_not(sizes, fuel, margin):
    def limited(hours):
        answers = {"limits/hours_per_year": str(hours), "limits/permit_condition": "1"}
        summary = facility(*(unit(size, fuel, "process-heater", answers=answers) for size in sizes), area="extreme")
        return summary, all((test.tons or 0) * 100 <= test.threshold.limit * (100 - margin) for test in summary.tests)

    summary, _ = limited(8760)
    hours = way_out(summary, summary.entries, Decimal(margin)).hours
    assert (limited(hours)[1], limited(hours + 1)[1]) == (True, False)
