"""Links and limits follow PTECALC_SITE_URL, whatever a request calls the site."""

import re

import pytest
from django.test import Client
from django.urls import reverse

from tests.support.world import PASSWORD, client_of, mail_to

OTHER_NAMES = [
    {"Host": "localhost:4444"},
    {"Host": "LOCALHOST."},
    {"Host": "127.0.0.1"},
    {"Host": "localhost", "X-Forwarded-Host": "localhost:4444", "X-Forwarded-Port": "4444"},
    {"Host": "localhost", "X-Forwarded-Proto": "https"},
]


@pytest.mark.parametrize("headers", OTHER_NAMES, ids=str)
def test_a_reset_link_leads_to_the_sites_own_address(world, settings, headers):
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    Client(headers=headers).post(reverse("account_reset_password"), {"email": world.preparer.email})
    message = mail_to(world.preparer)[-1]
    assert re.findall(r"(\S+)/accounts/password/reset/key/", message.body) == [settings.SITE_URL]
    assert "4444" not in message.subject + message.body


def test_another_port_or_name_does_not_lift_a_lockout(world):
    def sign_in(host, password):
        sent = {"login": world.preparer.email, "password": password}
        return Client(headers={"Host": host}).post(reverse("account_login"), sent)

    for port in range(1, 6):
        sign_in(f"localhost:{port}", "wrong")
    assert "too many wrong attempts" in sign_in("127.0.0.1:6", PASSWORD).text


@pytest.mark.parametrize(("origin", "status"), [("http://127.0.0.1:9000", 302), ("http://127.0.0.1:9001", 403)])
def test_forms_work_through_a_forwarded_port_and_only_from_its_own_pages(world, origin, status):
    client = Client(enforce_csrf_checks=True, headers={"Host": "127.0.0.1:9000", "Origin": origin})
    client.cookies = client_of(world.preparer).cookies
    token = client.get(reverse("company_new")).context["csrf_token"]
    assert client.post(reverse("company_new"), {"name": "N", "csrfmiddlewaretoken": str(token)}).status_code == status


def test_an_error_page_still_leads_back_through_a_forwarded_port(world):
    url, headers = reverse("hand_over", args=[world.draft().pk]), {"Host": "127.0.0.1:9000"}
    for referer, is_ours in (("http://127.0.0.1:9000/a/", True), ("http://example.com/a/", False)):
        page = client_of(world.preparer).post(url, headers={**headers, "Referer": referer})
        assert (f'href="{referer}"' in page.text) == is_ours
