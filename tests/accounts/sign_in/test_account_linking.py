"""Who gets in through an agency's provider."""

import re
from dataclasses import replace
from datetime import timedelta

import pytest
from allauth.mfa.totp.internal.auth import TOTP
from allauth.socialaccount.models import SocialAccount, SocialToken
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.accounts.sign_in.helpers import NEW, logged, said, who
from tests.support.world import PASSWORD, SECRET, client_of, mail_to, person
from worksheets.models import Agency, AgencyStaff, Invitation, Membership, User
from worksheets.services.accounts import people, restored_access, signing_authority


def turned_away(page, client, cause, advice):
    assert advice in said(page, 403)
    assert who(client) is None
    assert logged("provider-sign-in-refused")[-1]["cause"] == cause


def test_an_invited_person_joins_on_the_invitations_terms(world, office, client):
    people.invite(world.admin, world.agency, NEW, is_admin=True)
    assert office.sign_in(client, "New@Agency.example", name="<b>Ann</b>\nLee").url == "/"
    post = AgencyStaff.objects.get(user__email=NEW)
    assert (post.agency, post.is_admin, post.issuer, post.subject) == (world.agency, True, office.issuer, "s-1")
    assert not post.user.has_usable_password()
    assert not Invitation.objects.exists()
    assert "Signed in as &lt;b&gt;Ann&lt;/b&gt; Lee" in client.get("/").text
    assert logged("provider-linked") == [
        {"agency": "michigan", "issuer": office.issuer, "subject": "s-1", "email": NEW}
    ]
    assert not SocialToken.objects.exists()
    assert not SocialAccount.objects.exists()
    assert client.session.get_expiry_age() == pytest.approx(12 * 3600, abs=60)


def test_staff_keep_their_name_and_password(world, office, client):
    office.sign_in(client, world.engineer.email)
    assert "Signed in as Test Engineer" in client.get("/").text
    assert User.objects.get(pk=world.engineer.pk).check_password(PASSWORD)


def test_the_first_administrator_needs_no_password(other_office, client):
    people.create_administrator(Agency.objects.get(pk="san-diego"), NEW, "First")
    other_office.sign_in(client, NEW)
    assert client.get(reverse("agency_people", args=["san-diego"])).status_code == 200


def test_afterwards_the_subject_counts_and_the_address_does_not(world, office):
    office.sign_in(Client(), world.engineer.email)
    office.sign_in(renamed := Client(), world.admin.email, email_verified=False)
    assert who(renamed) == world.engineer.email
    page = office.sign_in(newcomer := Client(), world.engineer.email, subject="s-2")
    turned_away(page, newcomer, "other-identity", "invite you again")


def test_a_subject_means_nothing_at_another_issuer(world, office, other_office, settings, client):
    office.sign_in(Client(), world.engineer.email)
    turned_away(other_office.sign_in(client, NEW), client, "not-invited", "has no invitation")
    other_office.agency_id = "michigan"  # the agency moves to that provider
    settings.OIDC_PROVIDERS = {"MICHIGAN": other_office.register(settings.SITE_URL)}
    turned_away(other_office.sign_in(client, NEW), client, "not-invited", "has no invitation")
    other_office.sign_in(client, world.engineer.email, subject="s-9")
    assert who(client) == world.engineer.email


def test_nobody_gets_an_account_without_a_live_invitation_to_that_agency(world, office, other_office, client):
    before = User.objects.count()
    people.invite(world.signer, world.company, NEW, "signer")
    turned_away(office.sign_in(client, NEW), client, "not-invited", "to invite that address")
    people.invite(world.admin, world.agency, NEW)
    turned_away(other_office.sign_in(client, NEW), client, "not-invited", "to invite that address")
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    turned_away(office.sign_in(client, NEW), client, "expired", "for a new one")
    assert User.objects.count() == before


@pytest.mark.parametrize("claim", [True, "true", "True", "TRUE", 1, "1"])
def test_providers_have_several_ways_to_say_that_an_address_is_verified(world, office, client, claim):
    office.sign_in(client, world.engineer.email, email_verified=claim)
    assert who(client) == world.engineer.email


@pytest.mark.parametrize("claim", [None, False, "false", "False", 0, "0", "", 2, ["true"]])
def test_an_address_must_be_said_to_be_verified(world, office, client, claim):
    page = office.sign_in(client, world.engineer.email, email_verified=claim)
    turned_away(page, client, "unverified", "did not say that it has verified engineer@example.com")


def test_another_claim_can_be_named_to_say_so(world, office, settings, client):
    settings.OIDC_PROVIDERS = {"MICHIGAN": replace(settings.OIDC_PROVIDERS["MICHIGAN"], verified_claim="xms_edov")}
    turned_away(office.sign_in(client, world.engineer.email), client, "unverified", "Verify the address")
    office.sign_in(client, world.engineer.email, email_verified=None, xms_edov=True)
    assert who(client) == world.engineer.email


@pytest.mark.parametrize("email", [None, "", "kim", ["kim@k.example"], "kim@\N{KELVIN SIGN}.example"])
def test_what_is_not_an_address_matches_no_invitation(world, office, client, email):
    people.invite(world.admin, world.agency, "kim@k.example")
    turned_away(office.sign_in(client, email), client, "no-address", "did not give us your email address")


def test_someone_removed_is_signed_out_and_stays_out_until_invited_again(world, office, client):
    people.invite(world.admin, world.agency, NEW)
    people.create_administrator(world.agency, NEW, "New")  # which leaves that invitation open
    office.sign_in(client, NEW)
    people.remove_member(world.admin, world.agency, AgencyStaff.objects.get(user__email=NEW).pk)
    assert "no longer on the staff" in said(client.get("/"), 403)
    turned_away(office.sign_in(client, NEW), client, "not-invited", "is not on the staff")
    people.invite(world.admin, world.agency, NEW)
    office.sign_in(client, NEW, subject="s-2")
    assert who(client) == NEW


def test_an_account_that_is_turned_off_stays_shut(world, office, client):
    User.objects.filter(pk=world.engineer.pk).update(is_active=False)
    turned_away(office.sign_in(client, world.engineer.email), client, "inactive", "turned off")


@pytest.mark.parametrize("cause", ["company", "signer", "other-agency"])
def test_an_invitation_does_not_open_an_account_that_reaches_further(world, other_office, client, cause):
    agency = Agency.objects.get(pk="san-diego")
    target = {"company": world.preparer, "signer": world.signer, "other-agency": world.admin}[cause]
    Membership.objects.filter(user=world.signer).delete()  # a former signer
    page = other_office.sign_in(client, target.email)
    turned_away(page, client, "not-invited", "has no invitation")  # which tells nothing of the account
    people.invite(people.create_administrator(agency, NEW, "First"), agency, target.email)
    turned_away(other_office.sign_in(client, target.email), client, cause, "Sign in with your password")
    assert not agency.staff.filter(user=target).exists()
    assert agency.invitations.exists()


def test_that_is_checked_at_every_sign_in(world, office, client):
    office.sign_in(Client(), world.engineer.email)
    Membership.objects.create(user=world.engineer, company=world.company, role="preparer")
    turned_away(office.sign_in(client, world.engineer.email), client, "company", "belongs to a company")


def test_whoever_registered_the_address_in_advance_gets_nothing(world, office, client):
    early, confirm = Client(), reverse("account_email_verification_sent")
    early.post(reverse("account_signup"), {"name": "Early", "email": NEW, "password1": PASSWORD})
    assert User.objects.get(email=NEW).check_password(PASSWORD)
    people.invite(world.admin, world.agency, NEW)
    office.sign_in(client, NEW)
    assert "Signed in as Work Name" in client.get("/").text
    early.get(confirm, follow=True)  # their registration is still waiting for its code
    early.post(confirm, {"action": "resend"}, follow=True)
    early.post(confirm, {"action": "change", "email": "early@example.com"}, follow=True)
    early.post(confirm, {"code": "WRONG"}, follow=True)
    assert (who(client), mail_to("early@example.com")) == (NEW, [])
    assert who(early) is None
    early = Client()
    page = early.post(reverse("account_login"), {"login": NEW, "password": PASSWORD})
    assert "the password is wrong" in said(page, 200)


def test_someone_who_came_through_the_provider_can_get_a_password_by_email(world, office, client):
    people.invite(world.admin, world.agency, NEW)
    office.sign_in(Client(), NEW)
    client.post(reverse("account_reset_password"), {"email": NEW})
    link = re.search(r"/accounts/password/reset/key/\S+", mail_to(NEW)[-1].body)[0]
    client.post(client.get(link).url, {"password1": PASSWORD, "password2": PASSWORD})
    client.post(reverse("account_login"), {"login": NEW, "password": PASSWORD})
    assert client.get(reverse("company_new")).status_code == 200


def test_an_identity_is_never_connected_to_whoever_is_signed_in(world, office):
    client = client_of(bystander := person("bystander"))
    office.knows("s-1", email=NEW, email_verified=True)
    assert client.get(office.way_back(client, process="connect")).status_code == 403
    assert who(client) == bystander.email
    office.knows("s-1", email=world.engineer.email, email_verified=True)
    client.get(office.way_back(client, process="connect"))
    assert who(client) == world.engineer.email
    assert AgencyStaff.objects.get(subject="s-1").user == world.engineer


@pytest.mark.parametrize("asked_to_sign", [False, True])
def test_the_only_member_of_a_company_is_told_to_leave_it_and_then_gets_in(world, office, client, asked_to_sign):
    world.draft()
    world.company.memberships.all().delete()
    world.company.memberships.create(user=world.engineer, role="signer", is_admin=True)
    if asked_to_sign:
        TOTP.activate(world.engineer, SECRET)
        signing_authority.request_authority(world.engineer, world.company, world.agency, "Owner")
    turned_away(office.sign_in(client, world.engineer.email), client, "company", "Leave this company")
    by_password = client_of(world.engineer)
    assert "Leave this company" in by_password.get(world.company.get_absolute_url()).text
    by_password.post(reverse("company_leave", args=[world.company.pk]))
    office.sign_in(client, world.engineer.email)
    assert who(client) == world.engineer.email


def test_leaving_does_not_open_the_account_of_someone_who_has_signed(world, office, client):
    world.sign()
    AgencyStaff.objects.create(user=world.signer, agency=world.agency)
    for member in (world.preparer, world.signer):
        people.leave_company(member, world.company)
    turned_away(office.sign_in(client, world.signer.email), client, "signer", "Sign in with your password")


def test_an_invitation_from_before_a_restore_lets_nobody_in_until_it_is_sent_again(world, office, client):
    people.invite(world.admin, world.agency, NEW)
    restored_access.end_restored_access()
    turned_away(office.sign_in(client, NEW), client, "expired", "for a new one")
    assert "no longer open" in client_of(world.admin).get(reverse("agency_people", args=["michigan"])).text
    people.invite(world.admin, world.agency, NEW)
    office.sign_in(client, NEW)
    assert who(client) == NEW
