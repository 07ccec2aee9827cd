"""A token is shown once, stored hashed, expires and can be revoked."""

import re
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from tests.accounts.sign_in.helpers import logged, said
from tests.api.helpers import Program, boiler, message, token_of
from tests.core.test_access import a_guest
from tests.support.world import PASSWORD, client_of
from worksheets.errors import Refusal
from worksheets.models import ApiToken, User
from worksheets.services.accounts import api_tokens

LIST, NEW = reverse("tokens"), reverse("token_new")
SECRET = re.compile(r"ptecalc_[\w-]{43}")


def confirmed(user):
    client = client_of(user)
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    return client


def make_on_the_page(client, name="Permit database"):
    return SECRET.search(client.post(NEW, {"name": name, "days": 30}, follow=True).text)[0]


def whole_database():
    with connection.cursor() as cursor:
        rows = []
        for table in connection.introspection.table_names():
            cursor.execute(f"SELECT * FROM {table}")
            rows += cursor.fetchall()
    return repr([rows, [session.get_decoded() for session in Session.objects.all()]])


def test_making_one_asks_for_the_password(world):
    answer = client_of(world.engineer).post(NEW, {"name": "Mine", "days": 30})
    assert answer["Location"].startswith(reverse("account_reauthenticate"))
    assert not ApiToken.objects.exists()


def test_it_is_shown_once_and_never_stored(world):
    client = confirmed(world.engineer)
    client.post(NEW, {"name": "Permit database", "days": 30})
    while_waiting = whole_database() + repr(dict(client.session))
    page = client.get(LIST)
    secret = SECRET.search(page.text)[0]
    assert page["Cache-Control"] == "no-store"
    assert "Never used" in page.text
    assert Program(secret).get().status_code == 200
    again = client.get(LIST).text
    assert "Last used" in again
    assert secret.removeprefix("ptecalc_") not in again + while_waiting + whole_database()
    assert [each["name"] for each in logged("token-made")] == ["Permit database"]


def test_a_double_click_makes_one(world):
    client, form = confirmed(world.engineer), {"name": "Mine", "days": 30, "csrfmiddlewaretoken": "x" * 64}
    assert [client.post(NEW, form)["Location"] for _ in range(2)] == [LIST, LIST]
    assert ApiToken.objects.count() == 1
    assert SECRET.search(client.get(LIST).text)


def test_it_expires(world):
    program, now = Program(token_of(world.engineer, days=7)), timezone.now()
    with patch("django.utils.timezone.now", return_value=now + timedelta(days=7, minutes=-1)):
        assert program.get().status_code == 200
    with patch("django.utils.timezone.now", return_value=now + timedelta(days=7)):
        assert "expired" in message(program.get(), 401)
        assert "Expired" in client_of(world.engineer).get(LIST).text


def test_it_is_revoked_alone_and_for_good(world, agency):
    token, secret = api_tokens.create_token(world.engineer, "Old", 30)
    assert "“Old” is revoked" in said(
        client_of(world.engineer).post(reverse("token_revoke", args=[token.pk]), follow=True), 200
    )
    assert (Program(secret).get().status_code, agency.get().status_code) == (401, 200)
    assert [each["name"] for each in logged("token-revoked")] == ["Old"]
    ApiToken.objects.update(revoked_at=None)
    assert Program(secret).get().status_code == 401


def test_a_new_password_ends_it(world, agency):
    new = {"oldpassword": PASSWORD, "password1": "another long password", "password2": "another long password"}
    confirmed(world.engineer).post(reverse("account_change_password"), new)
    assert agency.get().status_code == 401
    assert [each["reason"] for each in logged("token-revoked")] == ["The password was changed."]


@pytest.mark.parametrize("column", ["user", "expires_at", "post"])
def test_an_edited_row_opens_nothing(world, agency, column):
    edits = {
        "user": world.signer,
        "expires_at": timezone.now() + timedelta(days=900),
        "post": world.engineer.posts.get(),
    }
    ApiToken.objects.update(**{column: edits[column]})
    assert agency.get().status_code == 401


def test_an_account_that_is_turned_off_cannot_use_it(world, agency):
    User.objects.filter(pk=world.engineer.pk).update(is_active=False)
    assert "cannot use tokens" in message(agency.get(), 403)


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer ptecalc_wrong", "Basic {}", "{}", "Bearer {}x", "Bearer é"])
def test_a_wrong_one_is_refused_even_where_none_is_needed(world, client, header):
    headers = {"Authorization": header.format(token_of(world.engineer))}
    answer = client.post(reverse("api_calculate"), boiler(), "application/json", headers=headers)
    assert "This token is wrong" in message(answer, 401)
    assert answer["WWW-Authenticate"].startswith("Bearer")


def test_a_guest_cannot_make_one(site):
    client = a_guest()
    assert client.post(NEW, {"name": "Mine", "days": 30})["Location"].startswith(reverse("account_login"))
    with pytest.raises(Refusal, match="cannot use tokens"):
        token_of(User.objects.get())


def test_their_names_number_and_life_are_limited(world):
    client = confirmed(world.engineer)
    make_on_the_page(client, "Mine")
    assert "already have a token of that name" in client.post(NEW, {"name": "mine", "days": 30}).text
    assert "days" in client.post(NEW, {"name": "Long", "days": 366}).context["form"].errors
    for _ in range(9):
        token_of(world.engineer)
    assert "Revoke one first" in client.post(NEW, {"name": "Eleventh", "days": 30}).text
    assert ApiToken.objects.count() == 10
