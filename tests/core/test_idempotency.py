"""What counts as the same sending of a page. `test_access.py` sends every route's form twice."""

import re
import threading
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.core.test_write_lock import in_thread
from tests.support.world import client_of, picture
from worksheets.errors import Unavailable
from worksheets.models import Company
from worksheets.services.companies import saving
from worksheets.web.core import idempotency

NEW = reverse("company_new")


def page_of(client, url=NEW, **typed):
    return {"csrfmiddlewaretoken": re.search(r'csrfmiddlewaretoken" value="(\w+)', client.get(url).text)[1], **typed}


def made():
    return Company.objects.filter(name__startswith="New").count()


def test_another_showing_other_answers_or_another_person_is_another_sending(world):
    client = client_of(world.preparer)
    form = page_of(client, name="New")
    client.post(NEW, form)
    client.post(NEW, page_of(client, name="New"))
    client.post(NEW, {**form, "name": "Newer"})
    client_of(world.signer).post(NEW, form)
    assert made() == 4


def test_another_file_of_the_same_name_is_another_sending(world):
    client, worksheet = client_of(world.preparer), world.draft()
    url = reverse("attach", args=[worksheet.pk])
    form = page_of(client, url, kind="other")
    for color in ("red", "blue"):
        client.post(url, {**form, "file": SimpleUploadedFile("a.png", picture(color))})
    assert [bytes(file.blob.content) for file in worksheet.attachments.all()] == [picture("red"), picture("blue")]


@pytest.mark.parametrize("first_answer_arrived", [True, False])
def test_the_second_click_shows_the_first_ones_message_once(world, first_answer_arrived):
    client, url = client_of(world.preparer), reverse("discard", args=[world.draft().pk])
    form = page_of(client, url)
    client.post(url, form)
    if not first_answer_arrived:
        del client.cookies["messages"]
    assert client.post(url, form, follow=True).text.count("The draft is discarded.") == 1


@pytest.mark.parametrize("fault", [Unavailable("Not now."), ZeroDivisionError()], ids=["refused", "crashed"])
def test_a_sending_that_failed_can_be_sent_again(world, monkeypatch, fault):
    def fail(*_):
        raise fault

    client = client_of(world.preparer)
    client.raise_request_exception, form = False, page_of(client, name="New")
    with monkeypatch.context() as patch:
        patch.setattr(saving, "save_company", fail)
        assert client.post(NEW, form).status_code >= 500
    assert (client.post(NEW, form).status_code, made()) == (302, 1)


@pytest.fixture
def first_click_under_way(committed_world, monkeypatch):
    """Yields a way to click again, the first click, and the event that lets it finish."""
    clients = [client_of(committed_world.preparer) for _ in range(2)]
    form, save = page_of(clients[0], name="New"), saving.save_company
    started, go_on = threading.Event(), threading.Event()

    def slowly(*arguments):
        if not started.is_set():
            started.set()
            assert go_on.wait(60)
        return save(*arguments)

    monkeypatch.setattr(saving, "save_company", slowly)
    first = in_thread(lambda: clients[0].post(NEW, form))
    assert started.wait(60)
    yield lambda: clients[1].post(NEW, form), first, go_on
    go_on.set()
    first.result()


def test_a_twin_waits_for_the_first_and_follows_it(first_click_under_way, monkeypatch):
    click_again, first, go_on = first_click_under_way
    monkeypatch.setattr(idempotency, "sleep", lambda _: go_on.set())  # the first goes on only once the twin is waiting
    assert click_again()["Location"] == first.result()["Location"]
    assert made() == 1


def test_a_twin_that_has_waited_too_long_says_so_and_makes_nothing(first_click_under_way, monkeypatch):
    click_again, _, _ = first_click_under_way
    monkeypatch.setattr(idempotency, "_LONGEST_WAIT", timedelta(0))
    page = click_again().text
    assert "already sent" in page
    assert 'value="New"' in page
    assert made() == 0
