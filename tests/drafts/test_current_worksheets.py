"""The verdict, signing, imports and the agency agree on which worksheet counts.

A gas boiler emits 100 lb of NOx per million ft³ of 1,020 Btu gas, so each MMBtu/hr is 0.4294 tons a year.
"""

from tests.drafts.test_starting import bring_in
from tests.support.filling import close
from tests.support.lists import as_text
from tests.support.plants import boiler, piece, plant_file
from worksheets.models import State, Worksheet
from worksheets.services.companies import saving
from worksheets.services.drafts import starting, workflow
from worksheets.services.facility import agency_view, summaries
from worksheets.services.review import decisions
from worksheets.services.signing import bulk_signing

PER_MMBTU = 100 / 1020 * 4.38


def on_our_own_form(world, unit, **answers):
    return world.answer(starting.start_fuel_worksheet(world.preparer, unit, "general-combustion", unit.fuel), **answers)


def list_of_one_boiler(mmbtu):
    return as_text([["Unit ID", "Type", "Fuel", "Capacity"], ["B-1", "Boiler", "gas", f"{mmbtu} MMBtu/hr"]])


def nox(summary):
    return summary.totals["NOx"]


def test_signing_many_offers_only_the_draft_that_counts(world):
    on_the_agencys_form = world.draft()
    newer = on_our_own_form(world, on_the_agencys_form.equipment)
    assert list(bulk_signing.complete(world.signer, world.facility)) == [newer]
    workflow.discard(world.preparer, newer)
    assert list(bulk_signing.complete(world.signer, world.facility)) == [on_the_agencys_form]


def test_on_signed_work_the_last_signed_counts_while_an_older_one_is_being_amended(world):
    older = world.draft(heat_input="10 MMBtu/hr")
    decisions.approve(world.engineer, world.sign(older), "1")
    world.sign(on_our_own_form(world, older.equipment))
    workflow.reopen(world.preparer, older)

    summary = summaries.facility_summary(world.facility)
    assert nox(summary) == close(10 * PER_MMBTU)
    assert nox(summary.signed) == close(70 * PER_MMBTU)
    assert nox(agency_view.agency_summary(world.facility)) == close(70 * PER_MMBTU)


def test_a_list_updates_the_draft_that_counts_and_not_a_newer_one_that_was_withdrawn(world):
    draft = world.draft()
    withdrawn = world.sign(on_our_own_form(world, draft.equipment)).worksheet
    workflow.withdraw(world.signer, withdrawn, "Wrong form")
    bring_in(world, "list.csv", list_of_one_boiler(90))
    assert Worksheet.objects.count() == 2
    assert nox(summaries.facility_summary(world.facility)) == close(90 * PER_MMBTU)


def test_a_list_amends_an_approved_worksheet_as_a_plant_file_does(world):
    approved = world.draft()
    decisions.approve(world.engineer, world.sign(approved), "1")
    bring_in(world, "list.csv", list_of_one_boiler(90))
    assert list(Worksheet.objects.values_list("pk", "state")) == [(approved.pk, State.DRAFT)]
    summary = summaries.facility_summary(world.facility)
    assert (nox(summary), nox(summary.signed)) == (close(90 * PER_MMBTU), close(70 * PER_MMBTU))


def test_a_list_and_a_plant_file_both_bring_a_retired_unit_back(world):
    unit = world.draft().equipment
    for name, content in (("list.csv", list_of_one_boiler(70)), ("plant.json", plant_file(piece("B-1", boiler(70))))):
        saving.set_retired(world.preparer, unit, True, "Sold")
        assert "1 brought back" in bring_in(world, name, content)
        unit.refresh_from_db()
        assert (unit.retired_at, unit.retired_reason) == (None, "")
