"""Edits and uploads that could turn a stored major source into a minor one without saying so."""

from decimal import Decimal

from tests.support.filling import close
from tests.support.plants import boiler, piece, plant_file
from tests.uploads.test_plant_files import upload
from worksheets.models import State
from worksheets.services.companies import saving
from worksheets.services.drafts import process_worksheets, starting
from worksheets.services.facility import summaries
from worksheets.services.review import decisions
from worksheets.services.uploads import importing, plant_file_changes, plant_file_export
from worksheets.services.uploads.plan import plan_upload

LIMITED = {"limits/hours_per_year": "1000", "limits/permit_condition": "4.1"}


def summary(world, facility=None):
    facility = facility or world.facility
    facility.refresh_from_db()
    return summaries.facility_summary(facility)


def general(world, unit, **answers):
    return world.answer(starting.start_fuel_worksheet(world.preparer, unit, "general-combustion", unit.fuel), **answers)


def edit(world, unit, **facts):
    unit.__dict__.update(facts)
    saving.save_equipment(world.preparer, unit)


def copy_of(world):
    other = world.add_facility("michigan", zip_code=world.facility.zip_code)
    upload(world, other, plant_file_export.plant_file_of(world.facility).encode())
    return summary(world, other)


def test_what_a_file_does_not_say_stays_as_it_is_recorded(world):
    world.facility = world.add_facility("michigan", area="serious")
    unit = world.unit(heat_input=90_000_000, count=3, other_fuels=["distillate-oil"])
    upload(world, world.facility, plant_file(piece("B-1", boiler(90)), agency="michigan", area="attainment"))
    unit.refresh_from_db()
    assert (unit.count, unit.fuels, summary(world).area) == (3, ["natural-gas", "distillate-oil"], "serious")


def test_the_preview_says_what_a_unit_would_lose(world):
    world.unit(count=3, other_fuels=["distillate-oil"])
    uploaded = importing.store_upload(
        world.preparer, world.facility, "a.json", plant_file(piece("B-1", boiler(70), kind="boiler"))
    )
    plan = plan_upload(plant_file_changes.PlantFileUpload(world.facility, plant_file_changes.plant_in(uploaded)))
    assert plant_file_changes.losses(plan)["B-1"] == [
        "It would no longer burn No. 2 fuel oil.",
        "The number of identical units would fall from 3 to 1.",
    ]


def test_a_file_cannot_declare_away_a_unit_that_has_a_worksheet(world):
    world.sign()
    page = upload(world, world.facility, plant_file({"id": "B-1", "kind": "other", "no_emissions": "Electric"}))
    assert "so it has emissions" in page.text
    assert summary(world).excluded == []


def test_a_signed_fuel_that_is_dropped_still_counts_on_the_signed_record(world):
    unit = world.unit(heat_input=90_000_000, other_fuels=["distillate-oil"])
    for fuel in unit.fuels:
        world.sign(world.draft(unit, fuel))
    edit(world, unit, other_fuels=[])
    now = summary(world)
    assert (now.verdict, now.signed.verdict) == ("minor", "major")
    assert [each.reason for each in copy_of(world).excluded] == [now.excluded[0].reason]


def test_a_returned_sulfur_limit_holds_up_the_verdict_however_it_is_restated(world):
    draft = general(world, world.unit(heat_input=30_000_000, fuel="residual-oil"), sulfur_percent="0.4")
    decisions.send_back(world.engineer, world.sign(draft), State.RETURNED, "Show the certificate")
    world.answer(draft, sulfur_condition="4.2")
    for each in (summary(world), copy_of(world)):
        assert (each.verdict, each.worst_totals["SO2"]) == ("incomplete", close(157 * 3 * 0.2 * 4.38))


def test_a_signed_count_above_the_records_is_in_the_download(world):
    signed = world.draft(world.unit(heat_input=90_000_000, count=3))
    world.sign(signed)
    edit(world, signed.equipment, count=1)
    assert copy_of(world).totals["NOx"] == close(270 / 10.2 * 4.38)


def test_an_edit_of_the_record_does_not_revive_an_old_draft(world):
    unit = world.unit(heat_input=90_000_000)
    general(world, unit, **LIMITED)
    world.sign(world.draft(unit))
    edit(world, unit, heat_input=Decimal(95_000_000))
    assert summary(world).totals["NOx"] == close(90 / 10.2 * 4.38)


def test_a_major_verdict_names_a_fact_that_its_signed_worksheet_lacks(world):
    unit = world.unit(heat_input=60_000_000, fuel="distillate-oil")
    world.sign(world.draft(unit))
    edit(world, unit, sulfur_percent=Decimal("0.0015"))
    assert [turn.assumption.code for turn in summary(world).open_questions] == ["lacks-a-fact"]


def test_a_file_does_not_drop_a_process_whose_worksheet_no_longer_stands(world):
    unit = world.draft().equipment
    tower = process_worksheets.start_process_worksheet(world.preparer, unit, "cooling-tower")
    record = world.sign(world.answer(tower, circulation="900 gpm", dissolved_solids="2000 ppm"))
    assert copy_of(world).verdict == "minor"
    decisions.send_back(world.engineer, record, State.REJECTED, "It is far larger")
    assert summary(world).verdict == copy_of(world).verdict == "incomplete"
    assert "1 unchanged" in upload(world, world.facility, plant_file_export.plant_file_of(world.facility).encode()).text
