"""The one rule for whether a unit is counted or left out."""

import pytest

from tests.major_source.test_totals import unit
from tests.support.filling import close, tables
from worksheets.catalog.equipment import Unit
from worksheets.major_source.counted_worksheets import no_worksheet
from worksheets.major_source.emission_units import UnitToCount, count_unit
from worksheets.major_source.summary import FacilityFacts, build_summary
from worksheets.major_source.thresholds.location import Location

FAN = no_worksheet(Unit("Fan", "other", ""), "michigan")


def summary_of(*units):
    counts = [count_unit(each, tables()) for each in units]
    return build_summary(counts, FacilityFacts("attainment", Location()), tables())


def test_a_unit_that_burns_fuel_is_counted_even_if_it_is_said_to_emit_nothing():
    summary = summary_of(
        UnitToCount("B-1", [unit(51)], no_emissions="Sealed"), UnitToCount("F-1", [FAN], no_emissions="Electric")
    )
    assert summary.totals["NOx"] == close(51 / 1020 * 100 * 4.38)
    assert [(each.id, each.reason, each.is_claim) for each in summary.excluded] == [("F-1", "Electric", True)]


@pytest.mark.parametrize(("reason", "verdict"), [("Scrapped", "minor"), ("", "incomplete")])
def test_a_retired_unit_leaves_the_worst_case_only_with_a_reason(reason, verdict):
    three_boilers = unit(90, count=3)  # 116 tons of NOx
    summary = summary_of(UnitToCount("B-1", [unit(5)]), UnitToCount("B-2", [three_boilers], retired=reason))
    assert summary.totals["NOx"] == close(5 / 1020 * 100 * 4.38)
    assert summary.verdict == verdict
