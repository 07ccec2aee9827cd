"""A token is held to the rules of the session that made it."""

import pytest
from allauth.mfa.totp.internal.auth import TOTP
from django.urls import reverse

from tests.accounts.sign_in.helpers import said
from tests.api.helpers import Program, message, signed_elsewhere, token_of
from tests.api.test_tokens import LIST, NEW, confirmed, make_on_the_page
from tests.support.world import SECRET, client_of
from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff, ApiToken, Membership, User
from worksheets.services.accounts import people

STAFF = "new@agency.example"


@pytest.fixture
def at_work(world, office, client):
    """Someone who has only ever come through the provider."""
    people.invite(world.admin, world.agency, STAFF)
    office.sign_in(client, STAFF)
    assert not User.objects.get(email=STAFF).has_usable_password()
    return client


def require_an_authenticator():
    Agency.objects.filter(pk="michigan").update(requires_authenticator=True)


def test_staff_without_a_password_make_one_that_reads_their_agency(world, at_work):
    ours, theirs = world.sign(), signed_elsewhere(world)
    program = Program(make_on_the_page(at_work))
    assert program.references() == [ours.reference]
    assert program.get(f"submissions/{theirs.reference}").status_code == 404


def test_staff_who_also_have_a_password_are_not_asked_for_it(world, office, client):
    office.sign_in(client, world.engineer.email)
    assert Program(make_on_the_page(client)).get().status_code == 200
    assert ApiToken.objects.get().post == world.engineer.posts.get()


@pytest.mark.parametrize("gained", ["company", "agency"])
def test_it_stops_when_the_account_reaches_further(world, office, client, agency, gained):
    office.sign_in(client, world.engineer.email)
    program = Program(make_on_the_page(client))
    if gained == "company":
        Membership.objects.create(user=world.engineer, company=world.company, role="preparer")
    else:
        AgencyStaff.objects.create(user=world.engineer, agency_id="san-diego")
    assert "no longer opens your account" in message(program.get(), 403)
    assert "Not working" in client_of(world.engineer).get(LIST).text
    assert agency.get().status_code == 200  # which a password made


def test_it_stops_when_the_agency_drops_its_provider(at_work, settings):
    program = Program(make_on_the_page(at_work))
    settings.OIDC_PROVIDERS = {}
    assert "no longer opens your account" in message(program.get(), 403)


def test_it_ends_with_the_post_and_does_not_come_back_with_a_new_one(world, office, at_work):
    program = Program(make_on_the_page(at_work))
    people.remove_member(world.admin, world.agency, AgencyStaff.objects.get(user__email=STAFF).pk)
    assert program.get().status_code == 401
    people.invite(world.admin, world.agency, STAFF)
    office.sign_in(client := client_of(None), STAFF)
    assert "by leaving the agency" in said(client.get(LIST), 200)
    assert program.get().status_code == 401


def test_a_passwords_token_waits_for_a_required_authenticator(world, agency):
    client = confirmed(world.engineer)
    require_an_authenticator()
    assert "requires an authenticator" in message(agency.get(), 403)
    assert client.post(NEW, {"name": "Mine", "days": 30})["Location"] == reverse("authenticator_required")
    with pytest.raises(Refusal, match="requires an authenticator"):
        token_of(world.engineer)
    TOTP.activate(world.engineer, SECRET)
    assert agency.get().status_code == 200


def test_a_providers_token_is_not_asked_for_one_as_its_session_is_not(world, office, client, agency):
    require_an_authenticator()
    office.sign_in(client, world.engineer.email)
    assert Program(make_on_the_page(client)).get().status_code == 200
    assert agency.get().status_code == 403


def test_a_cookie_that_is_held_back_does_not_hold_back_a_token(world):
    client, headers = client_of(world.engineer), {"Authorization": f"Bearer {token_of(world.signer)}"}
    require_an_authenticator()
    assert client.get(reverse("api_submissions"), headers=headers).status_code == 200


def test_the_account_page_offers_only_what_the_session_opens(world, at_work):
    closed = ["account_email", "account_change_password", "mfa_index", "signing_setup"]

    def offered(client):
        page = client.get(reverse("account")).text.partition("<main")[2]
        return [name for name in [*closed, "tokens"] if f'href="{reverse(name)}"' in page]

    assert offered(at_work) == ["tokens"]
    assert offered(client_of(world.engineer)) == [*closed, "tokens"]
