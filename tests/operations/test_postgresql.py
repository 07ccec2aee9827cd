"""What only PostgreSQL can get wrong. These are collected only when the tests run on it."""

import subprocess
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.urls import reverse

from tests.core.test_write_lock import held, in_thread
from tests.support.http import Browser
from tests.support.pooler import pooled
from tests.support.processes import free_port, production
from tests.support.world import client_of, picture
from worksheets.errors import Unavailable
from worksheets.models import Event
from worksheets.services.core import transactions
from worksheets.services.drafts import attachments


def test_a_holder_that_goes_idle_is_ended_and_the_next_write_goes_through(committed_world, monkeypatch):
    monkeypatch.setattr(transactions, "_LONGEST_IDLE", timedelta(seconds=0.5))
    with held() as holder:
        monkeypatch.undo()
        committed_world.unit()
    with pytest.raises(Unavailable, match="not saved"):
        holder.result()


def test_the_health_check_answers_while_its_table_is_locked(committed_world):
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("LOCK TABLE worksheets_installation")
        answer = in_thread(lambda: client_of(None).get("/healthz")).result(30)
    assert (answer.status_code, answer.json()["faults"]) == (503, ["database"])


def test_long_reads_stream_inside_a_snapshot(committed_world):
    with transactions.snapshot(), connection.cursor() as cursor:
        rows = Event.objects.iterator(1)
        next(rows)
        cursor.execute("SELECT count(*) FROM pg_cursors")
        assert cursor.fetchone() == (1,)
        rows.close()


def test_the_whole_site_works_behind_pgbouncer(same_site, committed_world, new_site, tmp_path):
    world = committed_world
    worksheet = world.draft()
    attachments.attach(world.preparer, worksheet, "a.png", "other", picture())
    submission = world.sign(worksheet)
    world.draft()
    with pooled(same_site.env["DATABASE_URL"]) as same_site.env["DATABASE_URL"]:
        assert "1 copies" in same_site.run("export_records", tmp_path / "out").stdout
        assert "All in order" in same_site.run("check_records").stdout
        same_site.run("backup", tmp_path / "b.zip")
        url = same_site.start("serve", **production(free_port(), PTECALC_WORKERS="1"))
        signer, engineer = (Browser(url, client_of(u).cookies["sessionid"].value) for u in (world.signer, world.admin))
        for route in ("facility", "sign_all", "records_zip"):
            assert signer.get(reverse(route, args=[world.facility.pk])).status == 200
        assert "Pooled" in signer.post(reverse("company_new"), {"name": "Pooled"}).text
        assert submission.reference in engineer.get(reverse("queue_csv", args=["michigan"])).text
        same_site.kill()
    restored = new_site()
    with pooled(restored.env["DATABASE_URL"]) as restored.env["DATABASE_URL"]:
        assert "1 copies" in restored.run("restore", tmp_path / "b.zip").stdout


def test_the_set_up_lock_holds_behind_pgbouncer(new_site):
    first, second = new_site(), new_site()
    hold = "from worksheets.services.operations import installation\n"
    hold += "with installation.setup_lock(): print(flush=True); input()"
    try_to_start = (
        "from datetime import timedelta; from worksheets.services.operations import installation\n"
        "installation._LONGEST_SETUP = timedelta(seconds=0.3); installation.prepare()"
    )
    with pooled(first.env["DATABASE_URL"]) as url:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "env": {**first.env, "DATABASE_URL": url}}
        with subprocess.Popen(first.command("shell", "-v", "0", "-c", hold), **pipes) as holder:
            holder.stdout.readline()
            assert "Another ptecalc" in second.run("shell", "-c", try_to_start, ok=False, DATABASE_URL=url).stderr
            holder.communicate(b"\n")
        second.run("check_records", DATABASE_URL=url)
