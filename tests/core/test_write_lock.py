"""A writer that stalls holds nobody up for long."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from datetime import timedelta

import pytest
from django.db import connection
from django.urls import reverse

from tests.support.world import client_of
from worksheets.errors import Unavailable
from worksheets.management.server import THREADS
from worksheets.models import Company, Worksheet
from worksheets.services.core import transactions
from worksheets.services.operations import installation


def in_thread(work):
    def run():
        try:
            return work()
        finally:
            connection.close()

    return ThreadPoolExecutor(1).submit(run)


@contextmanager
def held(lock=transactions.writing):
    """Another connection takes the lock and then does nothing. Yields what becomes of it."""
    taken, done = threading.Event(), threading.Event()

    def stall():
        with lock():
            taken.set()
            assert done.wait(60), "it was waited for without limit"
            return Company.objects.count()

    holder = in_thread(stall)
    assert taken.wait(60)
    try:
        yield holder
    finally:
        done.set()
        holder.exception()


@pytest.fixture
def short_waits(committed_world, monkeypatch):
    monkeypatch.setattr(transactions, "_LONGEST_WAIT", timedelta(seconds=0.3))
    yield
    with transactions.writing():  # so that the next test finds no stall remembered
        pass


def test_the_person_is_told_and_keeps_their_typing(committed_world, short_waits):
    worksheet, client = committed_world.draft(), client_of(committed_world.preparer)
    step = reverse("step", args=[worksheet.pk, "heat-input"])
    forms = {reverse("company_new"): {"name": "Typed with care"}, step: {"heat_input": "Typed with care"}}
    with held() as holder:
        for url, form in forms.items():
            page = client.post(url, {**form, "csrfmiddlewaretoken": "x" * 64})
            assert "so this was not saved" in page.text
            assert 'value="Typed with care"' in page.text
        assert client.get("/healthz").json()["warnings"] == ["Writes are timing out behind another writer."]
    assert holder.result() == 1
    client.post(step, forms[step])
    assert Worksheet.objects.get().answers["heat_input"] == "Typed with care"
    assert client.get("/healthz").json() == {"status": "ok", "faults": []}


def test_once_one_write_has_timed_out_the_next_do_not_tie_up_the_threads(short_waits, monkeypatch):
    with held() as holder:
        for wait in (timedelta(seconds=0.3), timedelta(hours=1)):
            monkeypatch.setattr(transactions, "_LONGEST_WAIT", wait)
            with pytest.raises(Unavailable, match="busy"), transactions.writing():
                pass
    assert holder.result() == 1


def test_waiting_writes_never_keep_all_of_a_workers_threads(short_waits, monkeypatch):
    monkeypatch.setattr(transactions, "_LONGEST_WAIT", timedelta(hours=1))
    monkeypatch.setattr(transactions, "_CROWDED_WAIT", timedelta(seconds=0.3))

    def write():
        with transactions.writing():
            return "written"

    with held():
        writes = [in_thread(write) for _ in range(THREADS)]
        assert isinstance(next(as_completed(writes, 50)).exception(), Unavailable)
    assert "written" in [each.result() for each in writes if not each.exception()]


def test_a_start_does_not_wait_for_ever_for_another(committed_world, monkeypatch, settings, tmp_path):
    monkeypatch.setattr(installation, "_LONGEST_SETUP", timedelta(seconds=0.3))
    with held(installation.setup_lock):
        if connection.vendor == "postgresql":
            settings.CACHE_DIR = tmp_path / "cache"  # as on another server
        with pytest.raises(Unavailable, match="Another ptecalc"):
            installation.prepare()
    installation.prepare()
