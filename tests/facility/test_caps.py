"""Caps in tons on the site: their page, the plant file, the certified summary and the engineer's claims."""

import json
from decimal import Decimal

import pytest

from tests.support.world import client_of
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.services.drafts import starting
from worksheets.services.facility import agency_view, permit_limits, summaries
from worksheets.services.records import review_flags
from worksheets.services.uploads import importing
from worksheets.services.uploads.plant_file_export import plant_file_of

CAP = {"pollutant": "NOx", "tons_per_year": "95", "covers": "whole", "permit_condition": "2.1"}


def nox(facility):
    return summaries.facility_summary(facility).totals["NOx"]


def test_a_cap_on_the_whole_facility_covers_equipment_that_is_added_later(world):
    world.draft(world.unit(heat_input=150_000_000), nsps="no")
    client, address = client_of(world.preparer), f"/facilities/{world.facility.pk}/limits/"
    assert client.post(f"{address}cap/", CAP).status_code == 302
    world.draft()
    assert nox(world.facility) == 95
    assert "limits the whole facility to 95 tons of NOx a year" in client.get(address).text


@pytest.mark.parametrize(("applies_to", "tons"), [("each", 80), ("together", 20)])
def test_a_cap_on_identical_units_says_whether_it_is_for_each(world, applies_to, tons):
    unit = world.draft(world.unit(count=4)).equipment
    client, address = client_of(world.preparer), f"/facilities/{world.facility.pk}/limits/cap/"
    sent = {**CAP, "tons_per_year": "20", "covers": "some", "units": unit.pk}
    assert "for each of them or for all together" in client.post(address, sent).text
    client.post(address, {**sent, "applies_to": applies_to})
    assert nox(world.facility) == pytest.approx(tons)


@pytest.mark.parametrize(("applies_to", "tons"), [("each", 40), ("together", 20)])
def test_a_cap_on_different_units_is_asked_the_same_question(world, applies_to, tons):
    units = [world.draft().equipment.pk for _ in range(2)]  # each could emit 30 tons
    client, address = client_of(world.preparer), f"/facilities/{world.facility.pk}/limits/cap/"
    sent = {**CAP, "tons_per_year": "20", "covers": "some", "units": units}
    assert "for each of them or for all together" in client.post(address, sent).text
    client.post(address, {**sent, "applies_to": applies_to})
    assert nox(world.facility) == pytest.approx(tons)


@pytest.mark.parametrize(
    ("changes", "words"),
    [({"covers": "some"}, "Choose the units"), ({"tons_per_year": "95 gal"}, "does not fit here")],
)
def test_a_faulty_cap_is_not_saved(world, changes, words):
    page = client_of(world.preparer).post(f"/facilities/{world.facility.pk}/limits/cap/", {**CAP, **changes})
    assert (words in page.text, world.facility.limits.count()) == (True, 0)


def test_a_cap_typed_as_a_limit_is_offered_as_a_cap_and_then_takes_its_place(world):
    unit = world.unit(heat_input=150_000_000)
    draft = starting.start_fuel_worksheet(world.preparer, unit, "general-combustion", unit.fuel)
    world.answer(draft, nsps="no", **{"limits/fuel_per_year": "95 tons of NOx", "limits/permit_condition": "2.1"})
    client, address = client_of(world.preparer), f"/facilities/{world.facility.pk}/limits/cap/?worksheet={draft.pk}"
    step = client.get(f"/worksheets/{draft.pk}/steps/limits/").text
    assert (
        step.index('name="limits-fuel_per_year"') < step.index(address) < step.index('name="limits-permit_condition"')
    )
    offered = client.get(address).context["form"].initial
    assert "still shows what the unit could emit without it" in client.post(address, offered, follow=True).text
    assert permit_limits.shared_limits_of(world.facility)[0].message.endswith("limits B-1 to 95 tons of NOx a year.")
    assert nox(world.facility) == 95


def test_caps_and_the_statement_that_it_is_complete_go_through_a_plant_file(world):
    world.draft(world.unit(heat_input=150_000_000), nsps="no")
    caps = [SharedLimit.cap("NOx", Decimal(95), "2.1"), SharedLimit.cap("single HAP", Decimal(9), "2.2", ["B-1"])]
    permit_limits.add_shared_limits(world.preparer, world.facility, caps)
    exported = plant_file_of(world.facility)
    other = world.add_facility("michigan", equipment_is_complete=False)
    importing.import_upload(world.preparer, importing.store_upload(world.preparer, other, "p.json", exported.encode()))
    other.refresh_from_db()
    assert json.loads(plant_file_of(other))["emission_caps"] == json.loads(exported)["emission_caps"]
    assert (nox(other), summaries.facility_summary(other).verdict) == (95, "minor")


def test_certifying_says_that_this_is_everything_and_shows_the_engineer_each_cap(world):
    world.facility = world.add_facility("michigan", equipment_is_complete=False)
    world.sign(world.answer(world.draft(world.unit(heat_input=150_000_000)), nsps="no"))
    permit_limits.add_cap(world.preparer, world.facility, SharedLimit.cap("NOx", Decimal(95), "2.1"))
    assert summaries.facility_summary(world.facility).verdict == "incomplete"
    certified = world.certify()
    world.facility.refresh_from_db()
    ours = summaries.facility_summary(world.facility)
    assert (certified.content["verdict"], ours.verdict, ours.certification_status) == ("minor", "minor", "signed")
    assert agency_view.agency_summary(world.facility).totals["NOx"] == 95
    (flag,) = review_flags.flags_by_heading(certified, certified.content)["Cap in tons claimed"]
    assert "June 13, 1989" in flag
    assert "NOx 85.35" in flag
