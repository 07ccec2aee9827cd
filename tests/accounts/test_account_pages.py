"""The pages and emails of django-allauth, in our words."""

import re

import pytest
from django.forms import Form
from django.template.loader import render_to_string
from django.urls import reverse

from tests.drafts.test_results import words
from tests.support.world import PASSWORD, client_of, code, mail_to

STOCK = r"TOTP|[Tt]wo-[Ff]actor|Sign [IUO]|(New|Current|Change) Password|Token|uthenticate\b|ctivate|[Pp]lease"
NEW_PASSWORD = "another long password"


def read(response):
    text = words(response.text)
    assert response.status_code == 200
    assert re.findall(STOCK, text) == []
    assert " style=" not in response.text
    return text


def last_mail(to):
    message = mail_to(to)[-1]
    assert re.findall(STOCK, words(f"{message.subject} {re.sub(r'http.*', '', message.body)}")) == []
    return message


def test_signing_up_with_a_wrong_code_and_then_the_right_one(site, client):
    read(client.get(reverse("account_signup")))
    sent = {"name": "New", "email": "o'new@example.com", "password1": "short"}
    assert "Choose a password of at least 12 characters." in read(client.post(reverse("account_signup"), sent))
    page = client.post(reverse("account_signup"), {**sent, "password1": PASSWORD}, follow=True)
    assert "We sent a code to o'new@example.com" in read(page)
    url = reverse("account_email_verification_sent")
    assert "That code is wrong" in read(client.post(url, {"code": "WRONG"}))
    emailed = re.search(r"^[A-Z0-9-]{6,}$", last_mail(sent["email"]).body, re.MULTILINE)[0]
    assert "o'new@example.com is confirmed." in words(client.post(url, {"code": emailed}, follow=True).text)


def test_an_address_that_has_an_account_is_told_so(world, client):
    client.post(reverse("account_signup"), {"name": "New", "email": world.preparer.email, "password1": PASSWORD})
    assert last_mail(world.preparer).subject == "You already have a ptecalc account"


def test_signing_in_with_an_app(world, client):
    url = reverse("account_login")
    assert "Enter the email address." in read(client.post(url, {"login": "", "password": ""}))
    assert "the password is wrong" in read(client.post(url, {"login": world.signer.email, "password": "no"}))
    page = client.post(url, {"login": world.signer.email, "password": PASSWORD}, follow=True)
    assert "Enter the code from your app" in read(page)
    assert "That code is wrong" in read(client.post(reverse("mfa_authenticate"), {"code": "1"}))
    assert client.post(reverse("mfa_authenticate"), {"code": code()}).url == "/"


def test_resetting_a_password(world, client):
    read(client.get(reverse("account_reset_password")))
    page = client.post(reverse("account_reset_password"), {"email": world.preparer.email}, follow=True)
    assert "If an account has that address" in read(page)
    link = re.search(r"/accounts/password/reset/key/\S+", last_mail(world.preparer).body)[0]
    form = client.get(link, follow=True)
    assert "New password again" in read(form)
    action = re.search(r'<form method="post" action="([^"]+)" novalidate', form.text)[1]
    done = client.post(action, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD}, follow=True)
    assert "Your password is changed" in read(done)
    assert "If this was you" in last_mail(world.preparer).body
    assert "This link no longer works" in read(client.get(link, follow=True))


def test_the_pages_of_someone_who_is_signed_in(world):
    client = client_of(world.signer)
    assert "Use your authenticator app instead" in read(client.get(reverse("account_reauthenticate")))
    assert "Use your password instead" in read(client.get(reverse("mfa_reauthenticate")))
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    for route in ["account_email", "account_change_password", "account_logout", "account_inactive", "mfa_index"]:
        read(client.get(reverse(route)))
    read(client.get(reverse("mfa_generate_recovery_codes")))
    codes = read(client.post(reverse("mfa_generate_recovery_codes"), follow=True))
    assert len(re.findall(r"\b\d{8}\b", codes)) == 10
    last_mail(world.signer)
    assert "You have 10 left" in read(client.get(reverse("mfa_index")))
    assert "is revoked" in read(client.get(reverse("mfa_deactivate_totp")))
    assert "app is removed" in read(client.post(reverse("mfa_deactivate_totp"), follow=True))
    assert "setup key" in read(client.get(reverse("mfa_activate_totp")))


def test_someone_with_no_app_confirms_by_an_emailed_code(world):
    client, url = client_of(world.preparer), reverse("account_request_reauthentication_code")
    page = read(client.get(reverse("account_reauthenticate")))
    assert "Get a code by email instead" in page
    assert "authenticator app" not in page
    read(client.get(url))
    assert "Check your email" in read(client.post(url, {"recipient": world.preparer.email}, follow=True))
    message = last_mail(world.preparer)
    assert message.subject == "Your code for ptecalc"
    emailed = re.search(r"^[A-Z0-9-]{6,}$", message.body, re.MULTILINE)[0]
    client.post(reverse("account_confirm_reauthentication_code"), {"code": emailed})
    assert "setup key" in read(client.get(reverse("mfa_activate_totp")))


@pytest.mark.parametrize("page", ["account/login.html", "account/signup.html"])
def test_only_a_guest_is_told_that_their_work_is_kept(page):
    assert "will be kept in your account" in render_to_string(page, {"guest": True, "form": Form()})
    assert "will be kept" not in render_to_string(page, {"form": Form()})
