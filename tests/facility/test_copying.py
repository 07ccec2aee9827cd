"""Copying a unit, and correcting its size from a worksheet."""

from decimal import Decimal

import pytest
from django.urls import reverse

from tests.facility.test_changed_records import summary
from tests.support.world import client_of
from worksheets.models import Equipment
from worksheets.services.drafts import equipment_from_answers, filling, process_worksheets


def test_a_copy_has_drafts_of_all_that_counts_and_doubles_the_totals(world):
    unit = world.unit(other_fuels=["distillate-oil"], sulfur_percent=Decimal("0.05"))
    world.sign(world.draft(unit))
    world.draft(unit, "distillate-oil")
    world.answer(
        process_worksheets.start_process_worksheet(world.preparer, unit, "cooling-tower"),
        circulation="900 gpm",
        dissolved_solids="2000 ppm",
    )
    before, client, url = summary(world).totals, client_of(world.preparer), reverse("equipment_copy", args=[unit.pk])
    assert 'value="B-2"' in client.get(url).text
    assert "already has a unit b-1" in client.post(url, {"unit_id": "b-1", "name": "Twin"}).text
    client.post(url, {"unit_id": "B-2", "name": "Twin"})
    assert [each.state for each in Equipment.objects.get(unit_id="B-2").worksheets.all()] == ["draft"] * 3
    assert {key: float(tons) for key, tons in summary(world).totals.items()} == pytest.approx(
        {key: 2 * float(tons) for key, tons in before.items()}
    )


@pytest.mark.parametrize(("taken", "offered"), [("EG-09", "EG-10"), ("North", "North-2"), ("007", "008")])
def test_the_next_id_is_offered(world, taken, offered):
    world.unit(unit_id=taken)
    assert equipment_from_answers.free_unit_id(world.facility, taken) == offered


def test_a_size_corrected_on_a_worksheet_is_offered_to_the_equipment_and_its_other_drafts(world):
    unit = world.unit(other_fuels=["distillate-oil"])
    gas, oil, client = world.draft(unit), world.draft(unit, "distillate-oil"), client_of(world.preparer)
    check = reverse("check", args=[gas.pk])
    world.answer(gas, heat_input="70,000 MBH")
    assert "Correct the equipment too?" not in client.get(check).text
    world.answer(gas, heat_input="7 MMBtu/hr")
    assert "it says 7,000,000 Btu/hr, not 70,000,000" in client.get(check).text
    assert (
        "Correct the equipment too?" not in client.post(reverse("correct_equipment", args=[gas.pk]), follow=True).text
    )
    oil.refresh_from_db()
    assert Equipment.objects.get().heat_input == filling.fill_worksheet(oil).known["heat_input"].value == 7_000_000
