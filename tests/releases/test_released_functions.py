"""Programs written against a release still get their answers, by the paths and names of that release."""

from dataclasses import replace
from decimal import Decimal
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st
from worksheets.catalog.facility import keeping
from worksheets.catalog.facility.shares import Share, share_of
from worksheets.catalog.facility.summary import Summary, entry
from worksheets.catalog.facility.way_out import way_out
from worksheets.documents.workbook import facility_workbook
from worksheets.services.plant import file_import, files, remembering
from worksheets.services.transactions import writing

from tests.documents.test_workbook import cells
from tests.major_source.test_totals import facility, unit
from tests.support.filling import close, tables
from worksheets.catalog.equipment import Unit
from worksheets.services import facilities, factors, list_updates
from worksheets.services.facility import summary_cache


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


def test_keeping_workings_gives_the_same_workbook():
    with keeping.workings():
        summary = facility(unit(14, count=2), unit(4, "residual-oil"))
        from_kept = facility_workbook(summary, "Plant")
    assert cells(from_kept, "Working") == cells(facility_workbook(summary, "Plant"), "Working")


def test_the_verdicts_classes_take_and_give_their_released_names():
    filing = unit(51)
    share = share_of(filing=filing, tables=tables())
    assert (share.filing, share.filing.standing, share.hap_known, share.credits) == (filing, "Draft", True, ())
    assert replace(share, differs=True).differs_from_record
    by_position = Share(filing, {}, Decimal(1), None, (), True, ("A remark",), {}, {}, ("A question",))
    assert (by_position.remarks, by_position.unanswered) == (("A remark",), ("A question",))

    summary = Summary(
        entries=[entry("B-1", filings=[filing], tables=tables())], area="severe", tables=tables(), blocks=()
    )
    assert isinstance(summary.entries[0].shares[0], Share)
    assert [test.shown for test in summary.tests if test.substance == "NOx"] == ["21.90"]
    assert summary.by_block("names", lambda run: [each.id for each in run]) == [["B-1"]]
    assert (summary.verdict, summary.verdict_of({"NOx": Decimal(25)})) == ("minor", "major")


def test_a_list_is_planned_and_applied_as_it_was(world):
    by_unit = {"B-1": [Unit("Boiler", "boiler", "natural-gas", Decimal(51_000_000), control="none")]}
    made = list_updates.plan(world.facility, by_unit)
    assert (made.actions, str(made)) == ({"B-1": "new"}, "1 new")
    with writing():
        assert list_updates.apply(world.preparer, world.facility, by_unit, made, factors.tables_in_force()) == 1
    summary = facilities.summary(world.facility)
    assert summary.totals["NOx"] == close(21.9)

    assert facilities.enter_limit(world.preparer, world.facility, summary.entries, "4380", "4.1") == 1
    ((_, counted),) = remembering.afresh(world.facility, factors.tables_in_force()).units.values()
    assert counted.entry.tons["NOx"] == close(21.9 / 2)

    uploaded = files.upload(world.preparer, world.facility, "plant.json", files.written(world.facility).encode())
    assert files.plan(world.facility, files.plant_in(uploaded)).actions == {"B-1": "unchanged"}
    assert "1 unchanged" in file_import.carry_out(world.preparer, uploaded)


def test_patching_a_name_on_an_old_module_reaches_the_product_and_is_undone():
    usual = summary_cache.MOST_UNITS
    with patch.object(remembering, "MOST_UNITS", 7):
        assert summary_cache.MOST_UNITS == 7
    assert summary_cache.MOST_UNITS == usual != 7
