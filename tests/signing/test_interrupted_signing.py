"""Whatever goes wrong in the middle of signing, a worksheet is wholly signed or untouched."""

import contextlib
import http.client
import os
import random
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.urls import reverse

from tests.support.http import Browser
from tests.support.processes import free_port, production
from tests.support.world import client_of
from worksheets.documents.pdf import system_libraries
from worksheets.models import Attempt, Blob, CopyOfRecord, OutboxMessage, State, Submission, Worksheet
from worksheets.services.records import audit


def traces(worksheet):
    """Of a signing: the state, and how many submissions, copies, events and receipts there are."""
    return (
        Worksheet.objects.get(pk=worksheet.pk).state,
        worksheet.submissions.count(),
        CopyOfRecord.objects.filter(submission__worksheet=worksheet).count(),
        worksheet.events.filter(action="signed").count(),
        OutboxMessage.objects.filter(subject__contains=f"you signed MI-{worksheet.pk:06d}").count(),
    )


SIGNED, UNTOUCHED = (State.SUBMITTED, 1, 1, 1, 1), (State.DRAFT, 0, 0, 0, 0)


def test_the_server_killed_fifty_times_in_the_middle_of_signing(same_site, committed_world):
    world, chance, settings = committed_world, random.Random(6), production(free_port(), PTECALC_WORKERS="1")
    browser = Browser(same_site.start("serve", **settings), client_of(world.signer).cookies["sessionid"].value)
    worksheets, edge = [], None
    for attempt in range(51):
        worksheets.append(worksheet := world.draft())
        Attempt.objects.all().delete()
        url, sent = reverse("sign", args=[worksheet.pk]), world.signing_form(worksheet)
        browser.get(reverse("draft_pdf", args=[worksheet.pk]))  # waits for the new worker and its PDF worker
        browser.get(url)
        found = subprocess.run(["pgrep", "-P", str(same_site.servers[0].pid)], capture_output=True, text=True)
        start = time.monotonic()
        with ThreadPoolExecutor(1) as pool, contextlib.suppress(OSError, http.client.HTTPException):
            signing = pool.submit(browser.post, url, sent, follow=False)
            if edge is None:  # the first is left alone, to see how long one takes
                signing.result()
                edge = time.monotonic() - start
                continue
            # A third fall anywhere. The rest close in on the commit, where a kill could do harm.
            time.sleep(edge * (chance.uniform(0, 1.2) if attempt % 3 == 0 else chance.uniform(0.97, 1.03)))
            if attempt % 10:
                os.kill(int(found.stdout.split()[0]), signal.SIGKILL)  # the one process that stores records
            else:
                same_site.kill()
                browser.url = same_site.start("serve", **settings)
            signing.result()
        browser.get("/")
        edge *= 0.95 if traces(worksheet) == SIGNED else 1.05
    assert {traces(worksheet) for worksheet in worksheets[1:]} == {SIGNED, UNTOUCHED}
    assert Blob.objects.count() == Submission.objects.count()
    assert list(audit.record_faults()) == []


@contextlib.contextmanager
def full_disk(monkeypatch, keys):
    """The database's own error for a full disk, once it is asked to store the PDF."""
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
            cursor.execute(f"PRAGMA max_page_count = {cursor.execute('PRAGMA page_count').fetchone()[0] + 2}")
            yield "disk is full"
            cursor.execute("PRAGMA max_page_count = 1000000")
        else:
            raising = "BEGIN RAISE disk_full USING MESSAGE = 'No space left on device'; END"
            cursor.execute(f"CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS $${raising}$$")
            cursor.execute("CREATE TRIGGER no_space BEFORE INSERT ON worksheets_blob EXECUTE FUNCTION no_space()")
            yield "disk is full"
            cursor.execute("DROP FUNCTION no_space() CASCADE")


@contextlib.contextmanager
def failed_render(monkeypatch, keys):
    with monkeypatch.context() as patch:
        patch.setattr(system_libraries.weasyprint().HTML, "render", lambda *_, **__: 1 / 0)
        yield "The PDF could not be made"


@contextlib.contextmanager
def unreadable_key(monkeypatch, keys):
    key = (keys / "site.pem").read_bytes()
    (keys / "site.pem").write_bytes(key[:100])
    assert client_of(None).get("/healthz").json() == {"status": "failing", "faults": ["seal key"]}
    yield "seal key (site.pem) cannot be read"
    (keys / "site.pem").write_bytes(key)


@pytest.mark.real_pdf
@pytest.mark.parametrize("fault", [full_disk, failed_render, unreadable_key])
def test_a_clear_message_and_the_draft_intact(committed_world, own_keys, monkeypatch, fault):
    world = committed_world
    worksheet, client = world.draft(), client_of(world.signer)
    url, sent = reverse("sign", args=[worksheet.pk]), world.signing_form(worksheet)
    with fault(monkeypatch, own_keys) as message:
        page = client.post(url, sent)
    assert (page.status_code, message in page.text) == (503, True)
    assert traces(worksheet) == UNTOUCHED
    assert Worksheet.objects.get().answers == worksheet.answers
    client.post(url, world.signing_form(worksheet))
    assert traces(worksheet) == SIGNED


def test_repeated_wrong_passwords_are_refused_even_when_the_next_is_right(world, client):
    for password in ["wrong"] * 5 + ["a long test password"]:
        page = client.post(reverse("account_login"), {"login": world.preparer.email, "password": password})
    assert "too many wrong attempts" in page.text


def test_an_oversized_form_is_refused(world):
    url = reverse("step", args=[world.draft().pk, "heat-input"])
    assert client_of(world.preparer).post(url, {"heat_input": "9" * 2**21}).status_code == 413
