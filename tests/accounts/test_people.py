import io
import re

import pytest
from allauth.account.models import EmailAddress
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from tests.support.world import client_of, mail_to, person
from worksheets.errors import Refusal
from worksheets.models import AgencyStaff, Company, Invitation, Membership, State, User
from worksheets.services.accounts import people, signing_authority
from worksheets.services.companies import saving
from worksheets.services.core import access
from worksheets.services.drafts import workflow
from worksheets.services.review import decisions


def test_a_consultant_joins_two_companies_under_one_sign_in(world):
    consultant, owner = person("consultant"), person("owner")
    other = saving.save_company(owner, Company(name="Other"))
    for admin, company in ((world.signer, world.company), (owner, other)):
        sent = {"email": "Consultant@Example.com", "role": "preparer"}
        client_of(admin).post(reverse("company_people", args=[company.pk]), sent)
    assert len(mail_to(consultant)) == 2
    for invitation in Invitation.objects.all():
        client_of(consultant).post(reverse("invitation", args=[invitation.pk]), {"accept": ""})
    assert list(access.companies(consultant)) == [other, world.company]
    assert not access.administered_companies(consultant)


def test_an_invitation_needs_a_proven_address_and_expires(world):
    invited = person("invited")
    people.invite(world.admin, world.agency, invited.email)
    assert people.invitations_for(invited)
    EmailAddress.objects.filter(user=invited).update(verified=False)
    assert not people.invitations_for(invited)
    EmailAddress.objects.update(verified=True)
    Invitation.objects.update(expires_at=timezone.now())
    assert not people.invitations_for(invited)


def test_a_removed_signer_loses_access_and_authority_but_can_still_dispute(world):
    submission, waiting = world.sign(), world.draft()
    workflow.hand_over(world.preparer, waiting, world.signer)
    assert mail_to(world.signer)[-1].subject.startswith("Ready for your signature")
    own, other = (Membership.objects.get(user=user).pk for user in (world.signer, world.preparer))
    with pytest.raises(Refusal, match="needs an administrator"):
        people.remove_member(world.signer, world.company, own)
    people.change_role(world.signer, world.company, other, "preparer", True)
    people.invite(world.signer, world.company, "alias@example.com", "signer", True)
    people.remove_member(world.preparer, world.company, own)
    assert world.signer.authorities.get().status == "revoked"
    assert not Invitation.objects.exists()
    client = client_of(world.signer)
    assert client.get(waiting.get_absolute_url()).status_code == 404
    assert client.get(reverse("dispute", args=[submission.pk])).status_code == 200


def test_a_change_after_hand_over_makes_it_a_draft_again(world):
    worksheet = world.draft()
    workflow.hand_over(world.preparer, worksheet, world.signer)
    assert world.answer(worksheet, control="none").state == State.READY
    assert world.answer(worksheet, heat_input="1 MMBtu/hr").state == State.DRAFT
    with pytest.raises(Refusal, match="Finish the answers"):
        workflow.hand_over(world.preparer, world.answer(worksheet, heat_input=""), world.signer)


def test_a_removed_engineers_work_returns_to_the_queue(world):
    submission = world.sign()
    decisions.assign(world.admin, submission, world.engineer)
    people.remove_member(world.admin, world.agency, world.engineer.posts.get().pk)
    submission.refresh_from_db()
    assert submission.assignee is None


def test_nobody_makes_themselves_staff_or_confirms_themselves(world, client):
    sent = {"name": "Newcomer", "email": "new@example.com", "password1": "a long enough password", "is_admin": "on"}
    client.post(reverse("account_signup"), {**sent, "agency": "michigan"})
    assert not User.objects.get(name="Newcomer").posts.exists()
    for user in (world.signer, world.engineer):
        with pytest.raises(Refusal, match="Only an administrator"):
            people.invite(user, world.agency, user.email, is_admin=True)
    AgencyStaff.objects.create(user=world.signer, agency=world.agency, is_admin=True)
    with pytest.raises(Refusal, match="your own identity"):
        signing_authority.grant(world.signer, world.signer.authorities.get(), "Me", "Mirror", world.agency.today())


def test_the_first_administrator_is_not_whoever_registered_the_address_first(site, client):
    squatter = person("chief")
    EmailAddress.objects.update(verified=False)
    out = io.StringIO()
    call_command("create_admin", squatter.email, agency="michigan", name="Chief", stdout=out, stderr=io.StringIO())
    squatter.refresh_from_db()
    assert not squatter.has_usable_password()
    form = client.get(re.search(r"/accounts/\S+", out.getvalue())[0]).url
    client.post(form, {"password1": "the chief's password", "password2": "the chief's password"})
    client.post(reverse("account_login"), {"login": squatter.email, "password": "the chief's password"})
    assert client.get(reverse("agency_people", args=["michigan"])).status_code == 200


@pytest.mark.parametrize(("site_url", "is_warned"), [("", True), ("http://localhost", False)])
def test_a_first_administrators_link_says_when_it_lacks_the_sites_address(db, monkeypatch, site_url, is_warned):
    monkeypatch.setenv("PTECALC_SITE_URL", site_url)
    told = io.StringIO()
    call_command("create_admin", "ann@example.gov", agency="michigan", name="Ann", stdout=io.StringIO(), stderr=told)
    assert ("PTECALC_SITE_URL is not set" in told.getvalue()) == is_warned
