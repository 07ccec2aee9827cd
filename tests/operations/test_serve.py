import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.urls import reverse

from tests.support.http import Browser
from tests.support.mailbox import Mailbox
from tests.support.processes import free_port, production, wait_until
from tests.support.world import PASSWORD, client_of
from worksheets.errors import Unavailable
from worksheets.models import OutboxMessage, Submission, Worksheet
from worksheets.services.operations import demo, installation
from worksheets.services.signing import signatures

HTTPS = {"PTECALC_SITE_URL": "https://permits.example.com"}


def test_missing_settings_are_refused_by_name_before_anything_is_written(new_site):
    site = new_site()
    said = site.run("serve", ok=False, PTECALC_FROM_EMAIL="a@example.com").stderr
    assert re.findall(r"PTECALC_\w+", said) == ["PTECALC_SITE_URL", "PTECALC_EMAIL_URL"]
    assert not site.folder.exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PTECALC_SITE_URL", "http://permits.example.com"),
        ("PTECALC_EMAIL_URL", "mail.example.com"),
        ("PTECALC_WORKERS", "many"),
        ("DATABASE_URL", "mysql://user:hunter2@127.0.0.1/x"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(new_site, name, value):
    said = new_site().run("serve", ok=False, **production(free_port(), **{name: value})).stderr
    assert name in said
    assert "hunter2" not in said


def test_the_deployment_check_is_clean(new_site):
    said = new_site().run("check", "--deploy", "--fail-level", "WARNING", **production(25, **HTTPS))
    assert "no issues (0 silenced)" in said.stdout


def test_the_first_demo_starts_from_an_empty_folder(new_site):
    site = new_site()
    assert not site.folder.exists()
    assert "Sign in as engineer" in Browser(site.start("demo")).get("/").text
    assert "All in order" in site.run("check_records").stdout


def test_a_demo_whose_pdfs_fail_stores_no_sample_data(site, monkeypatch):
    def fail(*_):
        raise Unavailable("The PDF could not be made.")

    monkeypatch.setattr(signatures, "seal", fail)
    with pytest.raises(Unavailable):
        demo.load()
    assert (installation.is_demo(), Worksheet.objects.exists()) == (False, False)


def test_the_demo_and_real_data_keep_apart(new_site):
    sample, real = new_site(copy_of="demo"), new_site(copy_of="prepared")
    assert "demo" in sample.run("serve", ok=False, **production(free_port())).stderr
    states = sample.python(
        "from worksheets.models import *; print(*{o.state for m in (Worksheet, Submission) for o in m.objects.all()})"
    )
    assert set(states.split()) == {
        "draft",
        "ready",
        "submitted",
        "returned",
        "approved",
        "rejected",
        "withdrawn",
        "superseded",
    }
    real.run("create_admin", "chief@example.com", "--agency", "michigan", "--name", "Chief")
    assert "real data" in real.run("demo", "--no-serve", ok=False).stderr
    (real.folder / "keys" / "site.secret").write_text("another site's")
    assert "not this database's" in real.run("check_records", ok=False).stderr


def test_behind_a_tls_proxy(same_site, committed_world):
    url = same_site.start("serve", PTECALC_DEMO="1", **production(free_port(), **HTTPS))
    assert Browser(url).get("/", follow=False).headers["Location"] == "https://permits.example.com/"
    proxied = {"Host": "permits.example.com", "X-Forwarded-Proto": "https", "Origin": HTTPS["PTECALC_SITE_URL"]}
    browser = Browser(url, headers={**proxied, "X-Forwarded-For": "192.0.2.1, 198.51.100.7"})
    page = browser.get("/accounts/login/")
    assert "max-age=31536000" in page.headers["Strict-Transport-Security"]
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert "immutable" in browser.get(re.search(r"/static/css/site\.\w+\.css", page.text)[0]).headers["Cache-Control"]
    signed_in = browser.post(
        "/accounts/login/", {"login": committed_world.preparer.email, "password": PASSWORD}, follow=False
    )
    session = next(cookie for cookie in signed_in.headers.get_all("Set-Cookie") if cookie.startswith("sessionid"))
    assert {"Secure", "HttpOnly", "SameSite=Lax"} <= set(session.split("; "))
    assert browser.get("/demo/mail/").status == 404
    assert Browser(url, headers={**proxied, "Host": "elsewhere.example.com"}).get("/").status == 400
    browser.get("/accounts/password/reset/key/1-topsecret/?q=private")
    log = same_site.log.read_text()
    assert "198.51.100.7 POST /accounts/login/ 302" in log  # what our proxy saw, not what the client claimed
    assert not any(secret in log for secret in ("topsecret", "private", PASSWORD, browser.cookies["sessionid"]))

    with socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2])), timeout=20) as oversized:
        headers = "".join(f"{name}: {value}\r\n" for name, value in proxied.items())
        oversized.sendall(f"POST /verify/ HTTP/1.1\r\n{headers}Content-Length: 5000000000\r\n\r\n".encode())
        assert oversized.recv(12) == b"HTTP/1.1 413"  # with none of the body sent


def test_two_servers_serve_one_wizard_one_signature_and_each_email_once(same_site, committed_world):
    world, mailbox = committed_world, Mailbox()
    OutboxMessage.objects.all().delete()
    worksheet, session = world.draft(heat_input=""), client_of(world.signer).cookies["sessionid"].value
    with mailbox:
        first, second = (Browser(same_site.start("serve", **production(mailbox.port)), session) for _ in range(2))
        second.cookies = first.cookies
        step, sign = reverse("step", args=[worksheet.pk, "heat-input"]), reverse("sign", args=[worksheet.pk])
        second.post(step, {**first.get(step).hidden, "heat_input": "70 MMBtu/hr"})
        page = first.get(sign)
        assert "30.06" in page.text
        sent = {**vars(world.credentials()), **page.hidden, "certified": "on"}
        with ThreadPoolExecutor(2) as pool:
            pages = list(pool.map(lambda browser: browser.post(sign, sent), (first, second)))
        assert all("The agency's turn" in page.text for page in pages)
        wait_until(lambda: not OutboxMessage.objects.filter(sent_at=None).exists(), "the outbox to empty")
        same_site.kill()
    assert Submission.objects.count() == 1
    assert sorted(message["To"] for message in mailbox.messages) == [
        f"{r}@example.com" for r in ("admin", "engineer", "signer")
    ]
