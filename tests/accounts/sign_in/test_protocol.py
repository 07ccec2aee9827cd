"""The exchange with a provider, and a provider that is down or answers badly."""

import base64
import hashlib
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import flask
import jwt
import pytest
import requests
from django.test import Client
from django.urls import reverse

from ptecalc.environment import Provider
from tests.accounts.sign_in.helpers import said, who
from tests.support.oidc import destination
from worksheets.web.accounts.sign_in import pages, transport

CONFIGURATION, TOKEN, USER = "/.well-known/openid-configuration", "/oauth2/token", "/userinfo"


def query(url):
    return dict(parse_qsl(urlsplit(url).query))


def id_token_with(**changes):
    def spoil(tokens):
        claims = {**jwt.decode(tokens["id_token"], options={"verify_signature": False}), **changes}
        return {**tokens, "id_token": jwt.encode({k: v for k, v in claims.items() if v is not None}, "k" * 32)}

    return spoil


def test_with_no_provider_nothing_is_offered(world, client):
    assert "Agency staff" not in client.get(reverse("account_login")).text
    assert client.post(reverse("provider_sign_in", args=["michigan"])).status_code == 404


def test_the_request_uses_pkce_and_the_sites_own_address(world, office, client):
    assert f"Sign in through {world.agency}" in client.get(reverse("account_login")).text
    page = client.post(reverse("provider_sign_in", args=["michigan"]) + "?scope=x", HTTP_HOST="127.0.0.1:9")
    assert "form-action 'self'" in page["Content-Security-Policy"]
    asked = query(destination(page))
    assert asked["redirect_uri"] == "http://localhost/accounts/oidc/michigan/login/callback/"
    assert set(asked["scope"].split()) == {"openid", "email", "profile"}
    client.get(requests.post(destination(page), {"sub": "s-1"}, allow_redirects=False).headers["Location"])
    digest = hashlib.sha256(office.forms[TOKEN]["code_verifier"].encode()).digest()
    assert asked["code_challenge_method"] == "S256"
    assert asked["code_challenge"] == base64.urlsafe_b64encode(digest).decode().rstrip("=")


def test_an_endpoint_keeps_its_own_query(office, client):
    office.spoilers[CONFIGURATION] = lambda c: {**c, "authorization_endpoint": c["authorization_endpoint"] + "?p=staff"}
    asked = query(destination(office.begin(client)))
    assert asked["p"] == "staff"
    assert "client_id" in asked


@pytest.mark.parametrize(("wanted", "reached"), [("/queue/", "/queue/"), ("https://elsewhere.example/", "/")])
def test_it_leads_on_only_within_the_site(world, office, client, wanted, reached):
    office.knows("s-1", email=world.engineer.email, email_verified=True)
    assert client.get(office.way_back(client, next=wanted)).url == reached


def test_an_answer_works_once_in_its_own_browser_at_its_own_agency(world, office, other_office, client):
    office.knows("s-1", email=world.engineer.email, email_verified=True)
    back = office.way_back(client)
    assert "has expired" in said(Client().get(back), 400)
    assert "has expired" in said(client.get(back.replace("michigan", "san-diego")), 400)
    assert client.get(back).status_code == 302
    assert "has expired" in said(client.get(back), 400)


def test_cancelling_at_the_provider(office, client):
    state = query(destination(office.begin(client)))["state"]
    page = client.get(reverse("provider_callback", args=["michigan"]), {"state": state, "error": "access_denied"})
    assert "You cancelled" in said(page, 403)


def test_an_error_that_the_browser_brings_back_is_not_repeated(office, client, caplog):
    state = query(destination(office.begin(client)))["state"]
    page = client.get(reverse("provider_callback", args=["michigan"]), {"state": state, "error": "Call us"})
    assert "Call us" not in said(page, 502) + caplog.text


def test_a_thin_id_token_is_completed_from_the_user_information(world, office, client):
    office.spoilers[TOKEN] = id_token_with(email_verified=None)
    office.sign_in(client, world.engineer.email)
    assert who(client) == world.engineer.email


@pytest.mark.parametrize("user_info", [{"email": "other@example.com"}, {}])
def test_an_address_does_not_borrow_the_verification_of_another(world, office, client, user_info):
    office.spoilers[TOKEN] = id_token_with(email_verified=None)
    office.spoilers[USER] = lambda _: {"sub": "s-1", "email_verified": True, **user_info}
    assert office.sign_in(client, world.engineer.email).status_code == 403


@pytest.mark.parametrize(
    ("audience", "party", "status"),
    [
        ("ours", None, 302),
        (["ours"], None, 302),
        (["ours", "ours"], None, 302),
        (["another", "ours"], "ours", 302),
        (["ours", "another"], None, 502),
        (["ours", "another"], "another", 502),
        (["another"], "ours", 502),
        ("ours", "", 502),
        ([], "ours", 502),
    ],
)
def test_an_id_token_with_other_audiences_must_name_us_as_its_party(
    world, office, client, settings, audience, party, status
):
    ours = settings.OIDC_PROVIDERS["MICHIGAN"].client_id
    claims = json.loads(json.dumps({"aud": audience, "azp": party}).replace("ours", ours))
    office.spoilers[TOKEN] = id_token_with(**claims)
    assert office.sign_in(client, world.engineer.email).status_code == status


@pytest.mark.parametrize("method", ["client_secret_basic", "client_secret_post"])
def test_the_clients_id_and_secret_are_form_encoded_once(office, client, settings, method):
    """The secret is the example in appendix B of RFC 6749."""
    headers = []

    def note_header(answer):
        headers.append(flask.request.headers.get("Authorization"))
        return answer

    office.spoilers[CONFIGURATION] = lambda c: {**c, "token_endpoint_auth_methods_supported": [method]}
    office.spoilers[TOKEN] = note_header
    back = office.way_back(client)
    settings.OIDC_PROVIDERS = {"MICHIGAN": Provider(office.issuer, "urn:site", " %&+£€")}
    client.get(back)
    if method == "client_secret_basic":
        assert headers == ["Basic " + base64.b64encode(b"urn%3Asite:+%25%26%2B%C2%A3%E2%82%AC").decode()]
    else:
        assert (office.forms[TOKEN]["client_id"], office.forms[TOKEN]["client_secret"]) == ("urn:site", " %&+£€")


BAD_ANSWERS = {
    "another issuer": {TOKEN: id_token_with(iss="https://elsewhere.example")},
    "another audience": {TOKEN: id_token_with(aud="another")},
    "another party": {TOKEN: id_token_with(azp="another")},
    "expired": {TOKEN: id_token_with(exp=1)},
    "never expiring": {TOKEN: id_token_with(exp=None)},
    "another nonce": {TOKEN: id_token_with(nonce="another")},
    "no nonce": {TOKEN: id_token_with(nonce=None)},
    "empty subject": {TOKEN: id_token_with(sub="")},
    "unstorable subject": {TOKEN: id_token_with(sub="a\0")},
    "no ID token": {TOKEN: lambda tokens: {"access_token": tokens["access_token"]}},
    "garbled ID token": {TOKEN: lambda tokens: {**tokens, "id_token": 7}},
    "a page": {TOKEN: lambda _: "<html>Maintenance"},
    "a failure": {TOKEN: lambda _: ("", 500)},
    "too much": {TOKEN: lambda tokens: {**tokens, "more": "x" * transport.LARGEST_ANSWER}},
    "someone else": {TOKEN: id_token_with(email=None), USER: lambda user: {**user, "sub": "s-2"}},
    "a list": {TOKEN: id_token_with(email=None), USER: lambda user: [user]},
}


@pytest.mark.parametrize("fault", BAD_ANSWERS)
def test_a_bad_answer_lets_nobody_in(world, office, client, fault):
    office.spoilers.update(BAD_ANSWERS[fault])
    assert "gave an answer that we cannot use" in said(office.sign_in(client, world.engineer.email), 502)
    assert who(client) is None


BAD_CONFIGURATIONS = {
    "another issuer": lambda c: {**c, "issuer": c["issuer"] + "/other"},
    "plain http": lambda c: {**c, "token_endpoint": "http://elsewhere.example/token"},
    "a script": lambda c: {**c, "authorization_endpoint": "javascript:alert(1)"},
    "a number": lambda c: {**c, "authorization_endpoint": 7},
    "empty": lambda c: {},
    "a list": lambda c: [c],
    "a page": lambda c: "<html>Maintenance",
}


@pytest.mark.parametrize("fault", BAD_CONFIGURATIONS)
def test_a_bad_configuration_sends_nobody_there(office, client, fault):
    office.spoilers[CONFIGURATION] = BAD_CONFIGURATIONS[fault]
    assert "gave an answer that we cannot use" in said(office.begin(client), 502)


def test_the_secret_does_not_follow_a_redirect(world, office, client):
    office.spoilers[TOKEN] = lambda _: flask.redirect("/moved", 307)
    assert office.sign_in(client, world.engineer.email).status_code == 502
    assert "/moved" not in office.forms


def test_a_wrong_secret_is_named_in_the_log_and_no_secret_is_shown(world, office, client, settings, caplog):
    right = settings.OIDC_PROVIDERS["MICHIGAN"]
    settings.OIDC_PROVIDERS = {"MICHIGAN": replace(right, client_secret="hunter2")}
    shown = said(office.sign_in(client, world.engineer.email), 502)
    assert "(invalid_client)" in caplog.text
    for status in (200, 400):
        office.spoilers[TOKEN] = lambda _, status=status: ({"error": "hunter2"}, status)
        shown += said(office.sign_in(client, world.engineer.email), 502)
    assert "hunter2" not in shown + caplog.text + repr(settings.OIDC_PROVIDERS)


def test_a_provider_that_goes_down(office, client):
    back = office.way_back(client)
    office.stop()
    for page in (client.get(back), office.begin(client)):
        assert "sign-in is not answering" in said(page, 502)


def test_a_provider_that_answers_drop_by_drop_is_given_up_on(office, client, monkeypatch):
    def drops():
        for _ in range(50):
            time.sleep(0.1)
            yield " "

    monkeypatch.setattr(transport, "LONGEST_WAIT", timedelta(seconds=0.5))
    office.spoilers[CONFIGURATION] = lambda _: flask.Response(drops())
    start = time.monotonic()
    assert "sign-in is not answering" in said(office.begin(client), 502)
    assert time.monotonic() - start < 4


def test_a_provider_that_hangs_holds_only_a_few_threads(office, client):
    arrived, over = threading.Semaphore(0), threading.Event()

    def hang(configuration):
        arrived.release()
        over.wait(30)
        return configuration

    office.spoilers[CONFIGURATION] = hang
    with ThreadPoolExecutor(transport.MOST_AT_ONCE) as pool:
        for _ in range(transport.MOST_AT_ONCE):
            pool.submit(transport.BoundedSession().get, office.issuer + CONFIGURATION)
            assert arrived.acquire(timeout=10)
        assert "sign-in is not answering" in said(office.begin(client), 502)
        assert not arrived.acquire(blocking=False)
        over.set()
    assert office.begin(client).status_code == 200


def test_beginning_is_limited(office, client, monkeypatch):
    monkeypatch.setattr(pages, "BEGUN_IN_TEN_MINUTES", 2)
    assert [office.begin(client).status_code for _ in range(3)] == [200, 200, 429]
