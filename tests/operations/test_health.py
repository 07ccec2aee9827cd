"""What `/healthz` says about storage."""

import shutil
from types import SimpleNamespace

import pytest
from django.db import OperationalError

from worksheets.errors import Unavailable
from worksheets.models import Company
from worksheets.services.core.transactions import writing

HEALTHY = {"status": "ok", "faults": []}


def fail_a_write():
    with pytest.raises(Unavailable), writing():
        raise OperationalError("could not extend file: No space left on device")


def leave_free(monkeypatch, free, total=50_000_000_000):
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: SimpleNamespace(total=total, free=free))


def test_a_failed_write_is_reported_until_something_is_stored(world, client):
    fail_a_write()
    with writing():
        Company.objects.count()
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["status"]) == (200, "ok")
    assert "Writes are failing" in answer.json()["warnings"][0]


def test_a_write_that_succeeds_ends_the_warning(committed_world, client):
    fail_a_write()
    with writing():
        Company.objects.update(name="Stored")
    assert client.get("/healthz").json() == HEALTHY


@pytest.mark.parametrize(("free", "words"), [(0, "data is full"), (900_000_000, "data is nearly full")])
def test_a_disk_is_reported_until_it_has_room(world, client, monkeypatch, free, words):
    leave_free(monkeypatch, free)
    if not free:
        fail_a_write()
    assert words in client.get("/healthz").json()["warnings"][0]
    leave_free(monkeypatch, 20_000_000, total=60_000_000)
    assert client.get("/healthz").json() == HEALTHY
