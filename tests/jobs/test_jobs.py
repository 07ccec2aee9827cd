"""Jobs, with each attempt run here in place of its process; then with a real server that is killed."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.accounts.test_guests import boiler
from tests.support.http import Browser
from tests.support.processes import free_port, production, wait_until
from tests.support.tools import pdf_text
from tests.support.world import client_of, pdf_of
from tests.uploads.test_long_import import boilers
from worksheets.documents.content import digest
from worksheets.models import Equipment, Job, JobPart, Membership, Worksheet
from worksheets.services.jobs import processes, running
from worksheets.services.jobs.kinds import KINDS, Work
from worksheets.services.uploads import importing


@pytest.fixture
def launched(monkeypatch):
    """Everything is long, and the attempts that would have been started are left here to be run."""
    attempts = []
    monkeypatch.setattr(processes, "_are_allowed", True)
    monkeypatch.setattr(processes, "launch", lambda job: attempts.append(running.Attempt(job.pk, job.attempt)))
    monkeypatch.setattr(running, "PART_SIZE", 4_000)
    monkeypatch.setattr(processes.os, "cpu_count", lambda: 2)
    for name, kind in KINDS.items():
        monkeypatch.setitem(KINDS, name, replace(kind, is_long=lambda work: True))
    return attempts


def ask_for(world, kind):
    client = client_of(world.preparer)
    route = "packet" if kind == "packet" else "prepare"
    return client, client.post(reverse(route, args=[world.facility.pk]), {"kind": kind}).url


def downloaded(client, page):
    response = client.get(f"{page}file/")
    content = b"".join(response.streaming_content)
    assert int(response["Content-Length"]) == len(content)
    return content


def go_quiet(ago=timedelta(minutes=1)):
    Job.objects.update(heard_at=timezone.now() - ago)


@pytest.mark.real_pdf
def test_each_download_is_made_by_a_job_and_fetched_whole(world, launched):
    record, made = world.sign(), {}
    assert (
        reverse("prepare", args=[world.facility.pk])
        in client_of(world.preparer).get(reverse("downloads", args=[world.facility.pk])).text
    )
    for kind in ("summary", "workbook", "plant-file", "records", "packet"):
        client, page = ask_for(world, kind)
        assert ("It is under way" in client.get(page).text, client.get(f"{page}file/").status_code) == (True, 404)
        launched.pop().run()
        assert "It is ready" in client.get(page).text
        made[kind] = downloaded(client, page)
    assert "30.06" in pdf_text(made["summary"])
    assert record.reference in pdf_text(made["packet"])
    assert json.loads(made["plant-file"])["units"][0]["id"] == "B-1"
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(made["workbook"])).namelist()
    assert zipfile.ZipFile(io.BytesIO(made["records"])).read(record.signed_copy.filename) == pdf_of(record)


def test_the_page_shows_how_far_it_has_got(world, launched):
    client, page = ask_for(world, "workbook")
    launched[0]._begin_step("Adding up the units")(1_500, 10_000)
    launched[0].report()
    assert "Adding up the units: 1,500 of 10,000" in client.get(page).text
    assert page in client.get(world.facility.get_absolute_url()).text


def test_a_lost_job_is_taken_up_by_its_page_and_the_earlier_attempt_can_write_nothing(world, launched):
    world.draft()
    client, page = ask_for(world, "plant-file")
    client.post(page)
    assert len(launched) == 1
    JobPart.objects.create(job=Job.objects.get(), content=b"what the first attempt left")
    go_quiet()
    client.post(page)
    earlier, later = launched
    with pytest.raises(running.Replaced):
        earlier.report()
    earlier.run()
    assert Job.objects.get().state == "running"
    later.run()
    assert json.loads(downloaded(client, page))["facility"] == "Plant"


def test_a_job_that_is_lost_every_time_is_given_up(world, launched):
    client, page = ask_for(world, "workbook")
    for _ in range(4):
        go_quiet()
        shown = client.post(page)
    assert (len(launched), "interrupted each time" in shown.text) == (4, True)


def test_no_more_run_at_once_than_there_are_cores(world, launched):
    client, third = [ask_for(world, kind) for kind in ("plant-file", "workbook", "summary")][-1]
    assert ("Waiting for other people" in client.post(third).text, len(launched)) == (True, 2)
    launched[0].run()
    client.post(third)
    assert len(launched) == 3


def test_a_file_that_is_asked_for_again_is_made_afresh_but_an_import_is_joined(world, launched):
    (client, first), (_, second) = ask_for(world, "workbook"), ask_for(world, "workbook")
    assert first != second
    assert "You asked for a newer one" in client.get(first).text
    uploaded = importing.store_upload(world.preparer, world.facility, "list.csv", boilers(3))
    finish = reverse("list_finish", args=[uploaded.pk])
    (page,) = {client.post(finish, {"shown": digest({})}).url for _ in range(2)}
    assert client.get(reverse("list_preview", args=[uploaded.pk])).url == page
    launched[-1].run()
    assert "Imported list.csv: 3 new" in client.get(page, follow=True).text


def test_a_refusal_and_a_fault_are_both_told_to_the_person(world, launched, monkeypatch):
    client, page = ask_for(world, "workbook")
    monkeypatch.setitem(KINDS, "workbook", replace(KINDS["workbook"], do=lambda work: 1 / 0))
    launched.pop().run()
    assert "went wrong on our side" in client.get(page).text
    job = processes.start_job("summary", Work(world.preparer, world.facility, {}))
    Membership.objects.filter(user=world.preparer).delete()
    launched.pop().run()
    assert "Only a member" in Job.objects.get(pk=job.pk).message
    assert client.get(job.get_absolute_url()).status_code == 404


def test_files_are_deleted_after_an_hour(world, launched):
    ask_for(world, "workbook")
    launched.pop().run()
    for minutes, is_kept in ((59, True), (61, False)):
        go_quiet(timedelta(minutes=minutes))
        processes.delete_old_jobs()
        assert (Job.objects.exists(), JobPart.objects.exists()) == (is_kept, is_kept)


def test_an_import_survives_the_server_being_killed(committed_world, same_site):
    world, port = committed_world, free_port()
    uploaded = importing.store_upload(world.preparer, world.facility, "list.csv", boilers(3_000))
    settings = production(free_port(), PTECALC_WORKERS="1")
    browser = Browser(same_site.start("serve", port, **settings), client_of(world.preparer).cookies["sessionid"].value)
    browser.get("/companies/new/")
    page = browser.post(f"/lists/{uploaded.pk}/finish/", {"shown": digest({})}).path
    wait_until(Equipment.objects.exists, "the first turn")
    same_site.kill()
    assert 0 < Equipment.objects.count() < 3_000
    go_quiet()
    same_site.start("serve", port, **settings)
    browser.post(page)
    wait_until(lambda: not Job.objects.get().is_under_way, "the import")
    assert "Imported list.csv" in browser.get(page).text
    assert (Equipment.objects.count(), Worksheet.objects.count()) == (3_000, 3_000)


def test_work_that_hangs_is_stopped(world, launched, monkeypatch):
    monkeypatch.setattr(running, "LONGEST_RUN", timedelta(seconds=-1))
    client, page = ask_for(world, "workbook")
    with pytest.raises(running.Replaced):
        launched[0].report_or_give_up()
    assert "It was taking too long" in client.get(page).text


@pytest.mark.slow
def test_a_process_that_has_gone_silent_is_killed(committed_world, launched, monkeypatch):
    monkeypatch.setattr(processes, "FROZEN_AFTER", timedelta(seconds=0.1))
    ask_for(committed_world, "workbook")
    go_quiet()
    silent = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    processes._reap(silent, Job.objects.get())
    assert silent.returncode != 0


def test_visitors_jobs_leave_room_for_account_holders(world, launched):
    for visitor in (Client(), Client()):
        facility = boiler(visitor).equipment.facility
        visitor.post(reverse("prepare", args=[facility.pk]), {"kind": "workbook"})
    ask_for(world, "workbook")
    ask_for(world, "summary")
    assert [job.state for job in Job.objects.order_by("pk")] == ["running", "waiting", "running", "running"]


@pytest.mark.parametrize("route", ["draft_pdf", "print", "summary_pdf", "packet"])
def test_a_visitors_pdf_is_a_job_only_if_its_size_calls_for_one(site, client, launched, monkeypatch, route):
    for name, kind in KINDS.items():
        monkeypatch.setitem(KINDS, name, replace(kind, is_long=lambda work: False))
    worksheet = boiler(client)
    address = reverse(
        route, args=[worksheet.pk if route in ("draft_pdf", "print") else worksheet.equipment.facility_id]
    )
    ask = client.get if route.endswith("_pdf") else client.post
    names = {"company": "A", "preparer": "B"}
    assert ask(address, names).content.startswith(b"%PDF")
    monkeypatch.setattr(processes, "VISITORS_PDF_SECONDS", 0.1)
    page = ask(address, names).url
    launched.pop().run()
    assert downloaded(client, page).startswith(b"%PDF")
