"""Continue, with no JavaScript, on a page whose session has ended."""

import re

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse

from tests.drafts.test_wizard import Tab, stored
from tests.support.world import PASSWORD, code

TYPED = {"heat_input": "12 MMBtu/hr"}


def hidden(page):
    return dict(re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', page.text))


def sign_in(client, page, user):
    page = client.post(
        reverse("account_login"), {**hidden(page), "login": user.email, "password": PASSWORD}, follow=True
    )
    if 'name="code"' in page.text:
        page = client.post(page.request["PATH_INFO"], {**hidden(page), "code": code()}, follow=True)
    return page


@pytest.fixture
def open_step(world):
    """A browser, the worksheet, the step's address and what its page would send."""
    client, worksheet = Client(enforce_csrf_checks=True, headers={"Origin": "http://testserver"}), world.draft()
    url = reverse("step", args=[worksheet.pk, "heat-input"])
    return client, worksheet, url, {**hidden(sign_in(client, client.get(url, follow=True), world.preparer)), **TYPED}


def expire(client, user):
    Session.objects.all().delete()


def clear_cookies(client, user):
    client.cookies.clear()


def reset_password(client, user):
    user.set_password(PASSWORD)
    user.save()


@pytest.mark.parametrize("role", ["preparer", "signer"])
@pytest.mark.parametrize("end", [expire, clear_cookies, reset_password])
def test_the_answer_comes_back_after_signing_in(world, open_step, end, role):
    client, worksheet, url, form = open_step
    client.post(f"{url}live/", {**form, "heat_input": "1", "keystroke": 1})  # its own earlier save is no conflict
    end(client, world.preparer)
    login = client.post(url, {**form, "keystroke": 5}, follow=True)
    assert "What you typed is kept" in login.text
    for page in (sign_in(client, login, getattr(world, role)), client.get(url)):
        assert 'value="12 MMBtu/hr"' in page.text
        assert "is not saved yet" in page.text
    assert stored(worksheet)["heat_input"] == "1"
    assert client.post(url, {**hidden(page), **TYPED})["Location"].endswith("/control/")
    assert stored(worksheet)["heat_input"] == "12 MMBtu/hr"
    assert "is not saved yet" not in client.get(url).text


def test_it_comes_back_after_signing_in_again_in_another_tab(world, open_step):
    client, _, url, form = open_step
    expire(client, None)
    sign_in(client, client.get(reverse("account_login")), world.preparer)
    assert 'value="12 MMBtu/hr"' in client.post(url, form, follow=True).text


def test_what_comes_back_does_not_overwrite_a_colleagues_answer(world, open_step):
    client, worksheet, url, form = open_step
    expire(client, None)
    login = client.post(url, form, follow=True)
    world.answer(worksheet, heat_input="9 MMBtu/hr")
    page = sign_in(client, login, world.preparer)
    assert "changed to “9 MMBtu/hr”" in client.post(url, {**hidden(page), **TYPED}).text


def test_another_sites_form_cannot_plant_an_answer(open_step):
    client, _, url, _ = open_step
    assert client.post(url, TYPED, headers={"Origin": "https://example.com"}).status_code == 403
    assert "12 MMBtu/hr" not in client.get(url).text


def test_a_stranger_cannot_fill_the_database_with_kept_answers(open_step):
    _, _, url, _ = open_step
    before = Session.objects.count()
    Client().post(url, {"heat_input": "9" * 500_000})
    assert Session.objects.count() == before
    for _ in range(40):
        Client().post(url, TYPED)
    assert Session.objects.count() == before + 30


@pytest.mark.parametrize(("target", "lands_on"), [("check", "check"), ("control", "control"), ("gone", "check")])
def test_the_list_of_steps_saves_on_the_way(world, target, lands_on):
    worksheet = world.draft()
    assert Tab(world.preparer, worksheet).send(action=f"go:{target}", **TYPED).at == lands_on
    assert stored(worksheet)["heat_input"] == "12 MMBtu/hr"
