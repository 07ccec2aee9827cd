"""Long imports are saved in chunks. Each of these boilers is 0.429 tons of NOx, so 260 are major and 100 are not."""

import threading
import time

import pytest
from django.db import connection
from django.urls import reverse

from tests.facility.test_changed_records import summary
from tests.support import plants
from tests.support.lists import as_text
from tests.support.world import client_of, mail_to
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Equipment, Worksheet
from worksheets.services.core import chunked_writes, events
from worksheets.services.core.transactions import writing
from worksheets.services.facility import summaries
from worksheets.services.signing import bulk_signing
from worksheets.services.uploads import importing, list_corrections, plant_file_export

ONE = 1 / 1020 * 100 * 4.38


class Cut(Exception):
    pass


def boilers(count, with_ids=True):
    rows = [
        ["Unit ID", "Description", "Fuel", "Capacity"],
        *([f"B-{n}", f"Boiler in hall {n % 7}", "Natural gas", "1 MMBtu/hr"] for n in range(count)),
    ]
    return as_text([row[0 if with_ids else 1 :] for row in rows])


@pytest.fixture
def short_chunks(monkeypatch):
    """Each chunk is a transaction of its own."""
    monkeypatch.setattr(chunked_writes, "_LONGEST_TRANSACTION", 0)


def cut_at(most):
    def progress(done, _total):
        if done >= most:
            raise Cut

    return progress


def a_list(world, with_ids=True, count=260):
    uploaded = importing.store_upload(world.preparer, world.facility, "list.csv", boilers(count, with_ids))
    return uploaded, lambda progress=None: importing.import_upload(world.preparer, uploaded, digest({}), progress)


def a_list_without_ids(world):
    return a_list(world, with_ids=False)


def a_plant_file(world):
    other = world.add_facility("michigan")
    importing.import_upload(
        world.preparer, importing.store_upload(world.preparer, other, "a.csv", boilers(260)), digest({})
    )
    uploaded = importing.store_upload(
        world.preparer, world.facility, "plant.json", plant_file_export.plant_file_of(other).encode()
    )
    return uploaded, lambda progress=None: importing.import_upload(world.preparer, uploaded, progress=progress)


@pytest.mark.parametrize("upload", [a_list, a_list_without_ids, a_plant_file])
def test_an_import_that_is_cut_off_is_never_minor_and_carries_on_with_nothing_doubled(world, short_chunks, upload):
    _, carry_out = upload(world)
    with pytest.raises(Cut):
        carry_out(cut_at(100))
    assert (float(summary(world).totals["NOx"]), summary(world).verdict) == (pytest.approx(100 * ONE), "incomplete")
    assert "is only partly imported" in client_of(world.preparer).get(world.facility.get_absolute_url()).text
    assert "100 unchanged and 160 new" in carry_out()
    assert (float(summary(world).totals["NOx"]), summary(world).facility_question) == (pytest.approx(260 * ONE), None)
    assert Worksheet.objects.filter(equipment__facility=world.facility).count() == 260


def test_a_short_list_goes_in_whole_or_not_at_all(world, short_chunks):
    _, carry_out = a_list(world, count=200)
    with pytest.raises(Cut):
        carry_out(cut_at(100))
    assert (Equipment.objects.count(), summary(world).facility_question) == (0, None)


def test_another_list_waits_until_the_partial_one_is_finished_or_cancelled(world, short_chunks):
    partial, carry_out = a_list(world)
    with pytest.raises(Cut):
        carry_out(cut_at(50))
    _, another = a_list(world, count=2)
    with pytest.raises(Refusal, match="csv is only partly imported"):
        another()
    page = client_of(world.preparer).post(reverse("list_finish", args=[partial.pk]), {"cancel": ""}, follow=True)
    assert "the rest of list.csv is not counted" in page.text
    assert "2 unchanged" in another()


def test_a_unit_that_someone_adds_between_chunks_is_not_overwritten_by_one_of_our_numbers(world, short_chunks):
    _, carry_out = a_list_without_ids(world)
    with pytest.raises(Refusal, match="just added or renamed U-200"):
        carry_out(lambda done, _: done == 50 and world.unit(unit_id="U-200", name="Kiln"))
    carry_out()
    assert (Equipment.objects.count(), Equipment.objects.get(unit_id="U-200").name) == (261, "Kiln")


def test_a_correction_between_chunks_stops_the_import(world, short_chunks):
    uploaded, carry_out = a_list(world)
    same = type(uploaded).objects.get(pk=uploaded.pk)
    with pytest.raises(Refusal, match="was corrected"):
        carry_out(
            lambda *_: list_corrections.save_corrections(
                world.preparer, same, None, {"250": {"capacity": "9 MMBtu/hr"}}
            )
        )
    assert (Equipment.objects.count(), summary(world).verdict) == (50, "incomplete")


def test_handing_over_in_chunks_sends_one_email(world, short_chunks):
    a_list(world, count=45)[1]()
    before = len(mail_to(world.signer))
    assert bulk_signing.hand_over_all(world.preparer, world.facility, world.signer) == 45
    (sent,) = mail_to(world.signer)[before:]
    assert "45" in sent.subject + sent.body


def test_someone_else_writes_between_chunks(committed_world, short_chunks):
    order, has_begun = [], threading.Event()

    def someone_else():
        has_begun.wait()
        with writing():
            order.append("other")
        connection.close()

    def save(some):
        has_begun.set()
        time.sleep(0.02)
        order.extend(some)

    other = threading.Thread(target=someone_else)
    other.start()
    chunked_writes.write(range(12), save, size=1)
    other.join()
    assert 0 < order.index("other") < 12


def few_units_with_many_limits(world, first_hours):
    limits = [plants.shared(["A", "B"], hours_per_year=first_hours + n) for n in range(300)]
    content = plants.plant_file(*(plants.piece(each, plants.boiler(5)) for each in "AB"), shared_limits=limits)
    return importing.store_upload(world.preparer, world.facility, "plant.json", content)


def test_a_file_with_few_units_and_many_limits_is_saved_in_chunks(world, short_chunks, monkeypatch):
    log_many, chunks = events.log_many, []

    def cut_at_the_third(action, *given):
        chunks.extend([action] if action == "limit-added" else [])
        if len(chunks) == 3:
            raise Cut
        return log_many(action, *given)

    uploaded = few_units_with_many_limits(world, 1000)
    with monkeypatch.context() as patch, pytest.raises(Cut):  # noqa: PT012
        patch.setattr(events, "log_many", cut_at_the_third)
        importing.import_upload(world.preparer, uploaded)
    assert world.facility.limits.count() == 100
    assert summaries.facility_summary(world.facility).facility_question.code == "partly-imported"
    importing.import_upload(world.preparer, uploaded)
    assert world.facility.limits.count() == 300


def test_replacing_many_limits_takes_few_queries(world, django_assert_max_num_queries):
    importing.import_upload(world.preparer, few_units_with_many_limits(world, 1000))
    uploaded = few_units_with_many_limits(world, 1200)
    with django_assert_max_num_queries(300):
        importing.import_upload(world.preparer, uploaded)
    assert sorted(world.facility.limits.values_list("amount", flat=True)) == list(range(1200, 1500))
