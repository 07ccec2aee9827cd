from datetime import timedelta

import pytest
from django.core.mail import EmailMessage
from django.utils import timezone

from tests.support.mailbox import Mailbox
from worksheets.errors import Refusal
from worksheets.models import Company, OutboxMessage
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox


@pytest.fixture
def mailbox(settings):
    box = Mailbox()
    settings.SMTP = {"host": "127.0.0.1", "port": box.port, "timeout": 5}
    return box


def test_mail_waits_out_a_server_that_is_down_and_then_goes_once(world, mailbox):
    OutboxMessage.objects.all().delete()
    Company.objects.update(name="Café & <Co>\nBcc: thief@example.com")
    submission = world.sign()
    assert outbox.deliver() == (0, 3)
    assert submission.state == "submitted"
    with mailbox:
        assert outbox.deliver() == (0, 0)  # not due again yet
        OutboxMessage.objects.update(due_at=timezone.now())
        assert [outbox.deliver(), outbox.deliver(early=True)] == [(3, 0), (0, 0)]
    assert [message["To"].split("@")[0] for message in mailbox.messages] == ["signer", "admin", "engineer"]
    assert "Café & <Co>" in mailbox.messages[2]["Subject"]
    assert all(message["Bcc"] is None for message in mailbox.messages)


def test_a_reset_link_is_erased_once_it_is_sent_or_given_up(site, mailbox):
    for _ in range(2):
        outbox.Backend().send_messages([EmailMessage("Reset", "secret link", to=["a@example.com"])])
    first, second = OutboxMessage.objects.order_by("pk")
    OutboxMessage.objects.filter(pk=first.pk).update(created_at=timezone.now() - timedelta(days=8))
    outbox.deliver()
    with mailbox:
        assert outbox.deliver(early=True) == (1, 0)
    assert str(second.message_id) in mailbox.messages[0]["Message-ID"]
    assert list(OutboxMessage.objects.values_list("body", "due_at")) == [("", None)] * 2


def test_no_mail_reports_a_change_that_was_rolled_back(world):
    def fail_after_queueing():
        with writing():
            outbox.notify(["a@example.com"], "authority_granted", authority=world.signer.authorities.get())
            raise Refusal("No")

    with pytest.raises(Refusal):
        fail_after_queueing()
    assert not OutboxMessage.objects.filter(to="a@example.com").exists()
