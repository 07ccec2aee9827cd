"""A new visitor's first button, clicked twice. The second click is sent before the first one's cookie arrives."""

import re
from copy import deepcopy
from datetime import timedelta

import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from worksheets.models import EquipmentList, Facility, User, Worksheet

LIST = "ID,Description,Fuel,Capacity\nB-1,Boiler,gas,70 MMBtu/hr\n"
BUTTONS = {
    "a form": ("home", "try_form", {"form": "mi-small-boiler"}),
    "a pasted list": ("try_list", "try_list", {"zip_code": "43215", "pasted": LIST}),
    "a file": ("try_list", "try_list", {"zip_code": "43215", "file": LIST}),
    "a file that is refused": ("try_list", "try_list", {"zip_code": "43215", "file": LIST + "B,Boiler,gas,1\n" * 200}),
}


def open_page(button):
    """The browser as it is on that page, and a function that sends the page's form from a copy of any browser."""
    page, route, typed = BUTTONS[button]
    browser = Client(enforce_csrf_checks=True)
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)', browser.get(reverse(page)).text)[1]

    def click(cookies):
        sender = Client(enforce_csrf_checks=True)
        sender.cookies = deepcopy(cookies)
        files = {"file": SimpleUploadedFile("list.csv", typed["file"].encode())} if "file" in typed else {}
        return sender.post(reverse(route), {**typed, **files, "csrfmiddlewaretoken": token}, follow=True)

    return browser, click


def secret_in(page):
    return page.client.cookies["guest"].value


@pytest.mark.parametrize("button", BUTTONS)
def test_both_clicks_end_in_the_same_guests_work(site, button):
    browser, click = open_page(button)
    first, second = click(browser.cookies), click(browser.cookies)
    after_the_first_answer = click(first.client.cookies)
    for page in (second, after_the_first_answer):
        assert (page.status_code, page.redirect_chain, secret_in(page)) == (200, first.redirect_chain, secret_in(first))
    assert (User.objects.count(), Facility.objects.count()) == (1, 1)
    assert Worksheet.objects.count() + EquipmentList.objects.count() == (0 if "refused" in button else 1)


def test_someone_else_who_sends_the_same_page_gets_a_guest_of_their_own(site):
    browser, click = open_page("a form")
    owners = click(browser.cookies)
    del browser.cookies["browser"]  # they keep the CSRF cookie, which can be worked out from the page
    others = click(browser.cookies)
    assert secret_in(others) != secret_in(owners)
    assert others.client.get(owners.redirect_chain[-1][0]).status_code == 404


def test_the_database_holds_neither_cookie(site):
    browser, click = open_page("a form")
    secrets = secret_in(click(browser.cookies)), browser.cookies["browser"].value
    with connection.cursor() as cursor:
        stored = ""
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)}")
            stored += str(cursor.fetchall())
        cursor.execute("SELECT cache_key FROM cache")
        stored += str([cache.get(key.split(":", 2)[2]) for (key,) in cursor.fetchall()])  # the rows are in base 64
    assert "/worksheets/" in stored
    assert not any(secret in stored for secret in secrets)


def test_a_page_that_is_sent_again_after_its_guest_expired_starts_afresh(site):
    browser, click = open_page("a form")
    click(browser.cookies)
    User.objects.update(guest_until=timezone.now() - timedelta(seconds=1))
    cache.clear()
    assert click(browser.cookies).context["worksheet"] == Worksheet.objects.get()
