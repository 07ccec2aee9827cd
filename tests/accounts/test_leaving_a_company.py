"""Leaving a company of one's own accord."""

from django.urls import reverse

from tests.accounts.sign_in.helpers import said
from tests.support.world import client_of
from worksheets.services.accounts import people
from worksheets.services.records import audit
from worksheets.services.review import decisions


def leave(world, user):
    return client_of(user).post(reverse("company_leave", args=[world.company.pk]), follow=True)


def test_the_last_administrator_cannot_leave_others_behind(world):
    assert "needs an administrator" in said(leave(world, world.signer), 200)
    assert world.company.memberships.count() == 2


def test_everyone_can_leave_and_what_was_signed_stays(world):
    submission = world.sign()
    people.invite(world.signer, world.company, "next@example.com", "signer")
    assert "You have left" in leave(world, world.preparer).text
    assert "only member" in client_of(world.signer).get(reverse("company_leave", args=[world.company.pk])).text
    assert "You have left" in leave(world, world.signer).text
    assert (world.company.memberships.count(), world.company.invitations.count()) == (0, 0)
    assert world.signer.authorities.get().status == "revoked"
    assert client_of(world.signer).get(reverse("submission", args=[submission.pk])).status_code == 200
    assert client_of(world.engineer).get(reverse("review", args=[submission.pk])).status_code == 200
    decisions.approve(world.engineer, submission, "1")
    assert list(audit.record_faults()) == []
