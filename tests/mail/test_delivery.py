"""Mail servers that are slow, or that say no."""

import io
import ssl
import threading
from datetime import timedelta

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from tests.support.mailbox import Mailbox
from tests.support.processes import wait_until
from tests.support.tls import tls_certificate
from tests.support.world import client_of
from worksheets.models import OutboxMessage
from worksheets.services.mail import delivery, outbox, smtp

SECRET = "pässwörd-hunter2"
TO = "a@example.com"


@pytest.fixture
def mailbox(site, settings):
    with Mailbox() as box:
        settings.SMTP = {"host": "127.0.0.1", "port": box.port, "timeout": 5}
        yield box


def queue(to=TO):
    return OutboxMessage.objects.create(to=to, subject="Subject", body="Body")


def send_outbox():
    out = io.StringIO()
    try:
        call_command("send_outbox", stdout=out, stderr=out)
    except CommandError as error:
        out.write(f"Failed: {error}")
    return out.getvalue()


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize("withheld", ["PLAIN", "LOGIN"])
@pytest.mark.parametrize("is_right", [True, False])
def test_a_password_in_any_alphabet_works_and_is_never_repeated(site, settings, caplog, withheld, is_right):
    def check(server, session, envelope, mechanism, given):
        if is_right and (given.login, given.password) == (b"user", SECRET.encode()):
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 5.7.8 Not {given.password!r}")

    queue()
    with Mailbox(authenticator=check, auth_require_tls=False, auth_exclude_mechanism=[withheld]) as box:
        settings.SMTP = {"host": "127.0.0.1", "port": box.port, "timeout": 5, "username": "user", "password": SECRET}
        said = send_outbox()
    assert "hunter2" not in said + caplog.text + str(list(OutboxMessage.objects.values()))
    assert len(box.messages) == is_right
    assert ("SMTPAuthenticationError 535" in said and "will be tried again" in said) != is_right


@pytest.mark.parametrize(("ours", "theirs"), [("use_ssl", "ssl_context"), ("use_tls", "tls_context")])
def test_mail_goes_over_either_kind_of_tls_and_only_to_a_trusted_server(
    site, settings, tmp_path, monkeypatch, ours, theirs
):
    (tmp_path / "tls.pem").write_bytes(tls_certificate())
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(tmp_path / "tls.pem")
    queue()
    with Mailbox(**{theirs: context}) as box:
        settings.SMTP = {"host": "localhost", "port": box.port, "timeout": 5, ours: True}
        assert outbox.deliver() == (0, 1)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "tls.pem"))
        assert outbox.deliver(early=True) == (1, 0)


@pytest.mark.slow
def test_an_answer_to_data_is_awaited_far_longer_than_any_other(mailbox, settings):
    settings.SMTP["timeout"], mailbox.slow_for = 1, {TO}
    queue()
    threading.Timer(2, mailbox.slow_for.clear).start()
    assert [outbox.deliver(), outbox.deliver(early=True), len(mailbox.messages)] == [(1, 0), (0, 0), 1]
    assert timedelta(minutes=10) <= smtp.AFTER_DATA < smtp.LONGEST_EXCHANGE < outbox.LEASE


def test_a_slow_message_holds_up_neither_those_behind_it_nor_new_ones(mailbox, monkeypatch):
    monkeypatch.setattr(delivery, "_PATIENCE", timedelta(seconds=0.1))
    mailbox.slow_for, carrier = {TO}, delivery.Sender()
    slow = queue()

    def has_gone(message):
        carrier.send_due()
        return OutboxMessage.objects.get(pk=message.pk).sent_at

    for later in (queue("b@example.com"), None):
        message = later or queue("c@example.com")
        wait_until(lambda message=message: has_gone(message), "the mail behind")
    assert outbox.deliver(early=True) == (0, 0)  # another server leaves the slow one alone
    assert not has_gone(slow)
    mailbox.slow_for.clear()
    wait_until(lambda: has_gone(slow), "the slow one")
    assert len(mailbox.messages) == 3


def test_an_exchange_is_cut_off_before_its_lease_ends(mailbox, monkeypatch):
    monkeypatch.setattr(smtp, "LONGEST_EXCHANGE", timedelta(seconds=0.5))
    mailbox.slow_for = {TO}
    queue()
    assert outbox.deliver() == (0, 1)
    assert OutboxMessage.objects.get().due_at


@pytest.mark.parametrize(
    ("command", "reply", "is_final"),
    [
        ("RCPT", "550 5.1.1 User unknown in relay recipient table", True),
        ("RCPT", "550 No such user", True),
        ("RCPT", "550 <sender@example.com> is unknown", True),
        ("RCPT", "550 5.7.1 This mailbox takes no outside mail", True),
        ("DATA", "554 5.7.1 Rejected as spam", True),
        ("RCPT", "450 4.2.0 Greylisted", False),
        ("DATA", "451 Out of memory", False),
        ("RCPT", "530 Must log in first", False),
        ("RCPT", "554 5.7.1 Access denied", False),
        ("RCPT", "550 Relay not permitted", False),
        ("RCPT", "550 5.1.8 Sender's domain not found", False),
        ("MAIL", "550 Not your address", False),
        ("DATA", "554 5.2.252 SendAsDenied; a@example.gov not allowed to send as b@example.gov", False),
        ("DATA", "554 5.2.0 STOREDRV.Submission.Exception:OutboundSpamException", False),
        ("DATA", "554 5.2.2 mailbox full; STOREDRV.Submission.Exception:QuotaExceededException", False),
        ("DATA", "550 5.4.5 Daily user sending limit exceeded", False),
        ("DATA", "554 Message rejected: Email address is not verified", False),
        ("DATA", "550 5.7.26 This mail has been blocked as spam because it fails DMARC", False),
        ("DATA", "554 Transaction failed", False),
        ("RCPT", "550 5.1.0 <b@example.gov>: Sender address rejected: User unknown", False),
        ("RCPT", "550 5.1.90 You have reached your daily limit", False),
        ("RCPT", "550 5.4.5 Daily quota exceeded", False),
        ("RCPT", "550 Hourly sending quota exceeded", False),
        ("RCPT", "552 5.2.2 The mailbox is over quota", True),
        ("DATA", "552 5.3.4 Message size exceeds fixed limit", True),
        ("DATA", "550 5.1.1 No such user", True),
    ],
)
def test_a_refusal_is_final_unless_it_is_passing_or_the_sites_own_fault(mailbox, settings, command, reply, is_final):
    mailbox.refusals[command, settings.DEFAULT_FROM_EMAIL if command == "MAIL" else TO] = reply
    queue()
    assert outbox.deliver() == (0, 1)
    message = OutboxMessage.objects.get()
    assert (message.due_at is None) == is_final
    assert reply[:3] in message.last_error
    assert reply[-8:] not in message.last_error


@pytest.mark.parametrize("reply", ["550 No such user", "450 Still busy after a week"])
def test_those_who_can_act_learn_that_a_receipt_did_not_arrive(world, mailbox, caplog, reply):
    submission, other = world.sign(), world.sign()
    OutboxMessage.objects.filter(subject__contains=other.reference).delete()
    OutboxMessage.objects.update(created_at=timezone.now() - timedelta(days=8 * reply.startswith("4")))
    mailbox.refusals["RCPT", world.signer.email] = reply
    said = send_outbox()
    assert f"{world.signer.email}: Receipt: you signed {submission.reference}" in said
    assert "tried again" not in said
    assert "will not be tried again" in caplog.text
    for user in (world.signer, world.preparer, world.engineer):
        for record, is_told in ((submission, True), (other, False)):
            page = client_of(user).get(record.get_absolute_url(), follow=True).text
            assert ("receipt for this signature could not be delivered" in page) == is_told

    def warned():
        pages = [client_of(world.signer).get(reverse(name)).text for name in ("home", "account")]
        return {f"could not deliver email to {world.signer.email}" in page for page in pages}

    assert warned() == {True}
    assert "could not deliver" not in client_of(world.preparer).get("/").text
    mailbox.refusals.clear()
    queue(world.signer.email)
    assert world.signer.email in send_outbox()  # still listed, for the operator who was not watching
    assert warned() == {False}


@pytest.mark.parametrize("text", ["=?utf-8?q?x?=", "Café =?utf-8?b?eA==?= " * 9, "é" * 200, "x" * 200])
def test_text_arrives_as_it_was_typed_in_short_lines_of_seven_bits(mailbox, caplog, text):
    caplog.set_level("INFO", "mail.log")
    address, subject = "=?utf-8?q?x?=@example.com", f"Signed by {text}"[:200].strip()
    body = f"{text}\n.\n{text * 90}\n"
    OutboxMessage.objects.create(to=address, subject=subject, body=body)
    assert outbox.deliver() == (1, 0)
    (message,), (envelope,) = mailbox.messages, mailbox.envelopes
    assert (message["Subject"], message.get_content().replace("\r\n", "\n")) == (subject, body)
    assert message["To"].addresses[0].username == "=?utf-8?q?x?="
    assert envelope.content.isascii()
    assert max(map(len, envelope.content.split(b"\r\n"))) <= 998
    assert f"TO:<{address}>" in caplog.text  # the server's log of what it was sent, before it parsed that
