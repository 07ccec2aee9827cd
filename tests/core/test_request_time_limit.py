"""A visitor's request stops at its limit on processor time. Here the clock runs only as forms are filled."""

from types import SimpleNamespace

import pytest
from django.urls import reverse

from tests.accounts.test_guests import import_list
from tests.support.filling import close
from tests.support.plants import boiler, piece, plant_file
from tests.support.world import client_of
from worksheets import processor_time
from worksheets.catalog.form import Form
from worksheets.models import Facility, Job
from worksheets.services.facility import summary_cache
from worksheets.services.jobs import processes

ONE = 70 / 1020 * 100 * 4.38  # tons of NOx from each boiler


@pytest.fixture
def each_form_takes(monkeypatch):
    clock = SimpleNamespace(now=0, step=0)
    fill = Form.fill

    def slow_fill(*given, **options):
        clock.now += clock.step
        return fill(*given, **options)

    monkeypatch.setattr(Form, "fill", slow_fill)
    monkeypatch.setattr(processor_time, "time", SimpleNamespace(thread_time=lambda: clock.now, monotonic=lambda: 0))
    return lambda seconds: setattr(clock, "step", seconds)


def page_of_a_new_facility(client, rows, route="facility"):
    import_list(client, rows=rows)
    summary_cache._cache.clear()
    return reverse(route, args=[Facility.objects.get().pk])


def test_a_large_facility_is_added_up_a_part_at_a_time(site, client, each_form_takes):
    address = page_of_a_new_facility(client, rows=7)
    each_form_takes(0.6)
    pages = [client.get(address) for _ in range(3)]
    assert [page.headers.get("Refresh") for page in pages] == ["1", "1", None]
    assert "adding it up a part at a time" in pages[0].text
    assert pages[-1].context["summary"].totals["NOx"] == close(7 * ONE)


def test_a_message_waits_until_the_facility_is_added_up(site, client, each_form_takes):
    address = page_of_a_new_facility(client, rows=7)
    client.post(reverse("thresholds", args=[Facility.objects.get().pk]), {"area": "severe"})
    summary_cache._cache.clear()
    each_form_takes(0.6)
    assert ["The thresholds are saved" in client.get(address).text for _ in range(3)] == [False, False, True]


def test_a_form_that_is_sent_meanwhile_keeps_what_was_typed(site, client, each_form_takes):
    address = page_of_a_new_facility(client, rows=7)
    each_form_takes(0.6)
    page = client.post(address, {"question": "any", "answer": "0.25%"})
    assert page.status_code == 503
    assert 'name="answer" value="0.25%"' in page.text


def test_work_that_can_get_no_further_is_refused_with_the_limit(site, client, each_form_takes):
    address = page_of_a_new_facility(client, rows=1)
    each_form_takes(3)
    page = client.get(address)
    assert "Refresh" not in page.headers
    assert "one request may use 2 seconds of processor time" in page.text


def test_the_api_has_the_same_limit_for_reading_and_adding_up_together(site, client, each_form_takes):
    each_form_takes(0.3)
    plant = plant_file(*(piece(f"B-{n}", boiler(5)) for n in range(4)))  # four to read, and four to add up
    answer = client.post("/api/v1/facility?agency=michigan", plant, content_type="application/json")
    assert answer.status_code == 413
    assert "2 seconds of processor time" in answer.json()["errors"][0]["message"]


def test_a_what_if_that_runs_out_of_time_says_so_and_never_that_nothing_is_enough(site, client, each_form_takes):
    address = page_of_a_new_facility(client, rows=5, route="what_if")
    assert "Any one of these is enough" in client.get(address).text
    each_form_takes(0.1)
    page = client.get(address).text
    assert "We could not try every kind of condition" in page
    assert "Nothing on these units is enough" not in page


def test_a_download_that_runs_out_of_time_becomes_a_job(site, client, each_form_takes, monkeypatch):
    address = page_of_a_new_facility(client, rows=5, route="plant_file")
    monkeypatch.setattr(processes, "_are_allowed", True)
    monkeypatch.setattr(processes, "launch", lambda job: None)
    each_form_takes(0.6)
    assert client.get(address)["Location"] == Job.objects.get(kind="plant-file").get_absolute_url()


def test_an_account_holder_has_no_such_limit(world, each_form_takes):
    world.draft()
    each_form_takes(3)
    page = client_of(world.preparer).get(reverse("facility", args=[world.facility.pk]))
    assert page.context["summary"].totals["NOx"] == close(ONE)
