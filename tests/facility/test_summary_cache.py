"""A remembered summary equals one worked out afresh, after every kind of change."""

import random
from datetime import timedelta
from decimal import Decimal

import pytest
from django.db import connection, transaction
from django.urls import reverse
from django.utils import timezone

from tests.companies.test_products import edit_red, two_booths
from tests.support.world import client_of
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.models import Equipment, Facility, State, Worksheet
from worksheets.services.agencies import thresholds
from worksheets.services.companies import locations, saving
from worksheets.services.core import factor_tables
from worksheets.services.drafts import workflow
from worksheets.services.facility import agency_view, answering, permit_limits, summaries, summary_cache
from worksheets.services.review import corrections, decisions

TABLE = "mi-small-boiler-table-1"
ONE = 70_000_000 / 1020 * 100 / 1e6 * 8760 / 2000  # tons of NOx from a 70 MMBtu/hr gas boiler


def told(summary):
    """All that a page or a file could say of it."""
    units = [
        (each.id, each.tons, [s.worksheet.status for s in each.by_worksheet]) for each in summary.largest_units_first
    ]
    return summary.to_json(), units, summary.certification_status, summary.signed and summary.signed.to_json()


class Watch:
    def __init__(self, world):
        self.world, self.last = world, None
        self.check()

    def check(self, changes=True):
        facility = Facility.objects.get(pk=self.world.facility.pk)
        fresh = told(summaries.facility_summary(facility, factor_tables.tables_in_force(facility.agency_id)))
        assert told(summaries.facility_summary(facility)) == fresh
        assert fresh != self.last or not changes, "this change made no difference, so it tests nothing"
        self.last = fresh


def nox(world):
    return float(summaries.facility_summary(world.facility).totals["NOx"])


def test_units_and_drafts(world):
    drafts = [world.draft() for _ in range(5)]
    watch, unit = Watch(world), drafts[2].equipment
    fan = world.unit(heat_input=None, unit_id="F-1", name="Fan", kind="other", fuel="")
    watch.check()
    for change in (
        lambda: world.answer(drafts[0], heat_input="20 MMBtu/hr"),
        lambda: saving.declare_no_emissions(world.preparer, fan, "It is electric"),
        lambda: saving.set_retired(world.preparer, unit, True),
        lambda: saving.set_retired(world.preparer, unit, True, "Scrapped"),
        lambda: saving.set_retired(world.preparer, unit, False),
        lambda: workflow.hand_over(world.preparer, drafts[1], world.signer),
        lambda: workflow.discard(world.preparer, drafts[3]),
        lambda: Equipment.objects.filter(pk=unit.pk).update(count=3),
        lambda: Worksheet.objects.filter(pk=drafts[4].pk).update(answers={}),
        lambda: connection.cursor().execute("UPDATE worksheets_equipment SET unit_id = 'X' || unit_id"),
        lambda: Equipment.objects.filter(pk=fan.pk).delete(),
    ):
        change()
        watch.check()


def test_signing_and_what_the_agency_decides(world):
    drafts = [world.draft() for _ in range(3)]
    watch, records = Watch(world), []
    for draft in drafts:
        records.append(world.sign(draft))
        watch.check()
    certified = world.certify()
    watch.check()
    for change in (
        lambda: decisions.send_back(world.engineer, certified, State.RETURNED, "A unit is missing"),
        lambda: decisions.approve(world.engineer, records[0], "P-1"),
        lambda: corrections.rescind_approval(
            world.engineer, type(certified).objects.get(pk=records[0].pk), "In error", 0
        ),
        lambda: decisions.send_back(world.engineer, records[1], State.RETURNED, "Check the size"),
        lambda: workflow.withdraw(world.signer, drafts[2], "Signed too soon"),
    ):
        change()
        watch.check()


def test_limits_places_thresholds_and_factors(world):
    for _ in range(5):
        world.draft()
    watch, facility = Watch(world), world.facility
    limit = SharedLimit(("B-1", "B-4"), Decimal(10**8), "ft3", "3.1", "natural-gas")
    for change in (
        lambda: permit_limits.add_shared_limit(world.preparer, facility, limit),
        lambda: permit_limits.remove_shared_limit(
            world.preparer, facility, permit_limits.shared_limits_of(facility)[0].pk
        ),
        lambda: locations.save_thresholds(world.preparer, facility, "severe", "", {}, ()),
        lambda: thresholds.set_thresholds(world.admin, world.agency, [Threshold("CO", Decimal(10), "Test rule")]),
        lambda: world.publish(TABLE, "NOx", "200"),
    ):
        change()
        watch.check()
    answering.record_category(world.preparer, facility, True)
    watch.check(changes=False)


def test_a_product_that_changes_after_signing(world):
    first, _ = two_booths(world)
    world.sign(first)
    watch = Watch(world)
    edit_red(world, **{"ingredients-1-content": "2 lb/gal"})
    watch.check()


def test_a_factor_version_that_comes_into_force_at_midnight(world, monkeypatch):
    world.draft()
    world.publish(TABLE, "NOx", "400", world.agency.today() + timedelta(1))
    assert nox(world) == pytest.approx(ONE)
    tomorrow = timezone.now() + timedelta(1)
    monkeypatch.setattr(timezone, "now", lambda: tomorrow)
    assert (nox(world), summaries.facility_summary(world.facility).verdict) == (pytest.approx(4 * ONE), "major")


def test_a_change_that_is_rolled_back_is_forgotten(world):
    unit = world.draft().equipment
    with transaction.atomic():
        Equipment.objects.filter(pk=unit.pk).update(count=2)
        assert nox(world) == pytest.approx(2 * ONE)
        transaction.set_rollback(True)
    Equipment.objects.filter(pk=unit.pk).update(count=3)
    assert nox(world) == pytest.approx(3 * ONE)


def test_random_changes_that_cross_the_threshold(world):
    chance, drafts = random.Random(15), [world.draft() for _ in range(7)]
    watch, verdicts = Watch(world), set()
    for _ in range(30):
        draft = chance.choice(drafts)
        if draft.equipment.in_service and chance.random() < 0.8:
            world.answer(draft, heat_input=chance.choice(["", "5 MMBtu/hr", "10 MMBtu/hr", "30 MMBtu/hr"]))
        else:
            saving.set_retired(world.preparer, draft.equipment, draft.equipment.in_service, "Sold")
        watch.check(changes=False)
        verdicts.add(watch.last[0]["verdict"])
    assert len(verdicts) > 1


def test_an_edit_recounts_only_its_own_unit_and_the_page_shows_it(world, monkeypatch):
    drafts, client = [world.draft() for _ in range(4)], client_of(world.preparer)
    page, counted, count = reverse("facility", args=[world.facility.pk]), [], summary_cache._unit_result
    assert client.get(page).context["summary"].verdict == "major"
    monkeypatch.setattr(
        summary_cache, "_unit_result", lambda unit, counting: counted.append(unit) or count(unit, counting)
    )
    world.answer(drafts[1], heat_input="7 MMBtu/hr")
    assert float(client.get(page).context["summary"].totals["NOx"]) == pytest.approx(3.1 * ONE)
    assert counted == [drafts[1].equipment]


def test_the_agencys_summary_is_kept_until_a_record_or_a_threshold_changes(world):
    def on_record():
        return agency_view.agency_summary(Facility.objects.get(pk=world.facility.pk))

    first, second = world.sign(), world.sign()
    world.certify()
    kept = on_record()
    assert (kept.verdict, float(kept.totals["NOx"])) == ("minor", pytest.approx(2 * ONE))
    assert on_record() is kept

    decisions.approve(world.engineer, first, "1")
    assert [unit.by_worksheet[0].worksheet.status for unit in on_record().units] == ["Approved", "Submitted"]
    thresholds.set_thresholds(world.admin, world.agency, [Threshold("NOx", Decimal(50), "Test rule")])
    assert on_record().verdict == "major"
    decisions.send_back(world.engineer, second, State.RETURNED, "The size is wrong.")
    assert float(on_record().totals["NOx"]) == pytest.approx(ONE)
