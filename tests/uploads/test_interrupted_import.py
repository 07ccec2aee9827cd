"""What is left when a long import stops. Each boiler is 0.429 tons of NOx, so 260 are major and 100 are not."""

from decimal import Decimal

import pytest
from django.urls import reverse

from tests.facility.test_changed_records import copy_of, summary
from tests.support.world import client_of
from tests.uploads.test_long_import import ONE, Cut, a_list, a_plant_file, cut_at
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.services.companies import saving
from worksheets.services.core import chunked_writes
from worksheets.services.facility import permit_limits
from worksheets.services.uploads import importing, plant_file_export


def cut_short(world, monkeypatch, upload=a_list):
    monkeypatch.setattr(chunked_writes, "_LONGEST_TRANSACTION", 0)
    uploaded, carry_out = upload(world)
    with pytest.raises(Cut):
        carry_out(cut_at(100))
    return uploaded


@pytest.mark.parametrize("upload", [a_list, a_plant_file])
def test_cancelling_the_rest_does_not_make_it_minor_without_a_reason(world, monkeypatch, upload):
    uploaded = cut_short(world, monkeypatch, upload)
    client_of(world.preparer).post(reverse("list_finish", args=[uploaded.pk]), {"cancel": ""})
    importing.cancel_upload(world.preparer, uploaded)  # a second click
    for found in (summary(world), copy_of(world)):
        assert (float(found.totals["NOx"]), found.verdict) == (pytest.approx(100 * ONE), "incomplete")
        assert ["was cancelled part way" in turn.message for turn in found.open_questions] == [True]
    saving.set_retired(world.preparer, world.facility.equipment.last(), True, "Those are another plant's")
    assert (summary(world).verdict, summary(world).excluded[0].reason) == ("minor", "Those are another plant's")


def test_a_plant_file_is_not_written_from_part_of_a_list(world, monkeypatch):
    cut_short(world, monkeypatch)
    with pytest.raises(Refusal, match="only partly imported"):
        plant_file_export.plant_file_of(world.facility)
    page = client_of(world.preparer).get(reverse("plant_file", args=[world.facility.pk]), follow=True)
    assert "only partly imported" in page.text


def test_nor_is_it_minor_on_the_signed_record(world):
    world.sign()
    permit_limits.add_shared_limit(
        world.preparer, world.facility, SharedLimit(("B-1",), Decimal(10**9), "ft3", "3.1", "natural-gas")
    )
    world.facility.lists.create(name="list.csv", sheets="[]", is_partly_imported=True)
    assert (summary(world).verdict, summary(world).signed_verdict_sentence) == ("incomplete", "")
