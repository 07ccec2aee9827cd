"""Visitors are charged, by address, for the processor time that they use."""

import subprocess
import sys
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.accounts.test_guests import answer, boiler
from tests.support.world import client_of
from worksheets import processor_time
from worksheets.models import Job, Worksheet
from worksheets.services.accounts import time_allowance
from worksheets.services.core.rate_limits import TooMany
from worksheets.services.jobs import running
from worksheets.web.core import visitor_limits

HERE = "127.0.0.1"
LIMIT = "up to 5 minutes of work for one network address"


def calculate(client):
    return client.post("/api/v1/calculate", {}, content_type="application/json")


@pytest.mark.parametrize("ask", [calculate, lambda client: client.get(reverse("try_list"))])
def test_the_time_that_a_request_takes_is_charged_to_its_address(site, client, monkeypatch, ask):
    monkeypatch.setattr(time_allowance, "SECONDS", 1e-6)
    assert [ask(each).status_code == 429 for each in (client, client, Client(REMOTE_ADDR="127.0.0.2"))] == [
        False,
        True,
        False,
    ]


def test_an_account_holder_is_neither_charged_nor_refused(world):
    client = client_of(world.preparer)
    client.get(world.facility.get_absolute_url())
    assert not time_allowance._unstored
    time_allowance.charge(HERE, 330)
    assert client.get(world.facility.get_absolute_url()).status_code == 200
    assert Client().get(reverse("account_login")).status_code == 200


def test_a_refusal_names_the_limit_and_the_wait_and_keeps_the_typing(site, client, monkeypatch):
    worksheet = boiler(client)
    time_allowance.charge(HERE, 330)  # 30 seconds over, which take 90 to come back
    page = answer(client, worksheet, "heat-input", heat_input="12 MMBtu/hr")
    assert (page.status_code, LIMIT in page.text, "Try again in 2 minutes" in page.text) == (429, True, True)
    assert 80 < int(page["Retry-After"]) <= 120
    autosave = client.post(page.wsgi_request.path, headers={"HX-Request": "true"})
    assert (autosave["Save-Outcome"], LIMIT in autosave.text) == ("later", True)
    later = timezone.now() + timedelta(minutes=2)
    monkeypatch.setattr(timezone, "now", lambda: later)
    client.post(page.wsgi_request.path, dict(page.context["typed"]))
    assert 'value="12 MMBtu/hr"' in page.text
    assert Worksheet.objects.get().answers["heat_input"] == "12 MMBtu/hr"


def test_one_address_cannot_use_its_whole_allowance_at_a_stretch(site, client, monkeypatch):
    time_allowance.charge(HERE, 19)
    assert calculate(client).status_code == 422
    time_allowance.charge(HERE, 6)  # 5 seconds over, which take 15 to come back
    refused = calculate(client)
    assert (refused.status_code, "20 seconds of work at a stretch" in refused.text) == (429, True)
    assert 10 < int(refused["Retry-After"]) <= 16
    assert calculate(Client(REMOTE_ADDR="127.0.0.2")).status_code == 422
    later = timezone.now() + timedelta(seconds=20)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert calculate(client).status_code == 422


def test_a_long_job_does_not_keep_its_visitor_from_the_pages(site, client):
    time_allowance.charge(HERE, 100, at_once=True)
    assert calculate(client).status_code == 422


def test_an_address_that_has_been_costly_gets_one_thread(site, client, monkeypatch):
    monkeypatch.setattr(visitor_limits, "_LONGEST_WAIT", 0)
    monkeypatch.setattr(visitor_limits, "_threads", threads := visitor_limits.VisitorThreads())
    threads.take(HERE)
    assert calculate(client).status_code == 422
    time_allowance.charge(HERE, 8)
    assert calculate(client).status_code == 503
    threads.give_back(HERE)
    assert calculate(client).status_code == 422


def test_small_charges_are_added_up_before_they_are_stored(site, django_assert_num_queries):
    with django_assert_num_queries(0):
        time_allowance.charge(HERE, 0.6)
    time_allowance.charge(HERE, 0.6)
    assert cache.get(f"visitor-time:{HERE}") - timezone.now().timestamp() == pytest.approx(3.6, abs=1)


def test_an_ipv6_network_is_one_address(site):
    time_allowance.charge("2001:db8::1", 330)
    with pytest.raises(TooMany):
        time_allowance.require_time_left("2001:db8::2")
    time_allowance.require_time_left("2001:db8:0:1::1")


def test_a_job_is_charged_as_it_runs_and_stopped_far_past_the_allowance(world, monkeypatch):
    job = world.preparer.jobs.create(facility=world.facility, kind="summary", state=Job.State.RUNNING)
    attempt = running.Attempt(job.pk, 0, HERE)
    monkeypatch.setattr(running.time, "process_time", lambda: 400)
    attempt.report_or_give_up()
    with pytest.raises(TooMany):
        time_allowance.require_time_left(HERE)
    monkeypatch.setattr(running.time, "process_time", lambda: 700)
    with pytest.raises(running.Replaced):
        attempt.report_or_give_up()
    assert LIMIT in Job.objects.get().message


@pytest.mark.slow
def test_a_childs_time_is_counted():
    meter = processor_time.Meter(HERE)
    with processor_time.metering(meter), processor_time.counting_child():
        subprocess.run([sys.executable, "-c", "import time\nwhile time.process_time() < 0.3: pass"], check=True)
    assert meter.seconds > 0.25


def test_visitors_cannot_take_every_thread(world, client, monkeypatch):
    monkeypatch.setattr(visitor_limits, "_LONGEST_WAIT", 0)
    monkeypatch.setattr(visitor_limits, "_threads", threads := visitor_limits.VisitorThreads())
    for number in range(6):
        threads.take(f"192.0.2.{number}")
    assert calculate(client).status_code == 503
    assert client.get("/healthz").status_code == 200
    assert client_of(world.preparer).get(world.facility.get_absolute_url()).status_code == 200
    threads.give_back("192.0.2.0")
    assert [calculate(client).status_code for _ in range(2)] == [422, 422]
