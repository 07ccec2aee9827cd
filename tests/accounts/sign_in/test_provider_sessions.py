"""A session that a provider opened stays within its agency."""

import pytest
from allauth.mfa.totp.internal.auth import TOTP
from django.urls import URLResolver, get_resolver, reverse

from tests.accounts.sign_in.helpers import logged, said, who
from tests.core.test_access import a_guest, everything_stored, routes
from tests.support.world import PASSWORD, SECRET, client_of, person
from worksheets.models import Agency, AgencyStaff, Company, Membership
from worksheets.services.accounts import people
from worksheets.web.core.provider_session import is_provider_session


@pytest.fixture
def at_work(world, office, client):
    office.sign_in(client, world.engineer.email)
    assert who(client) == world.engineer.email
    return client


def account_routes(patterns=None):
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(pattern, URLResolver):
            yield from account_routes(pattern.url_patterns)
        elif pattern.callback.__module__.startswith("allauth."):
            yield pattern.name


def test_it_is_told_from_a_password_session(world, at_work):
    assert is_provider_session(at_work.get("/").wsgi_request)
    at_work.post(reverse("account_logout"))
    assert not is_provider_session(at_work.get("/").wsgi_request)
    at_work.post(reverse("account_login"), {"login": world.engineer.email, "password": PASSWORD})
    assert who(at_work) == world.engineer.email
    assert not is_provider_session(at_work.get("/").wsgi_request)


def test_it_opens_what_an_engineers_password_does_but_for_the_ways_to_a_company(world, at_work):
    by_password, differing = client_of(world.engineer), {}
    for name, (arguments, _) in routes(world).items():
        url = reverse(name, args=arguments)
        if (status := at_work.get(url).status_code) != by_password.get(url).status_code:
            differing[name] = status
    assert differing == {"company_new": 403, "signing_setup": 403, "invitation": 403, "token_new": 200}


def test_it_cannot_create_a_company(at_work):
    assert "cannot act for a company" in said(at_work.post(reverse("company_new"), {"name": "Mine"}), 403)
    assert not Company.objects.filter(name="Mine").exists()


@pytest.mark.parametrize("kind", ["company", "agency"])
def test_it_neither_sees_nor_takes_an_invitation(world, at_work, kind):
    host, place = world.signer, world.company
    if kind == "agency":
        place = Agency.objects.get(pk="san-diego")
        host = people.create_administrator(place, "host@example.com", "Host")
    url = reverse("invitation", args=[people.invite(host, place, world.engineer.email, "preparer").pk])
    home = at_work.get("/").text
    assert "An invitation is waiting" in home
    assert host.name not in home
    assert "sign in with a password" in said(at_work.post(url, {"accept": ""}), 403)
    assert not people.members_of(place).filter(user=world.engineer).exists()

    client_of(world.engineer).post(url, {"accept": ""})
    assert "You have been signed out" in said(at_work.get(reverse("my_queue")), 403)
    assert who(at_work) is None
    assert logged("provider-session-ended")[0]["cause"] == {"company": "company", "agency": "other-agency"}[kind]


def test_it_leaves_a_visitors_work_with_the_browser(world, office):
    client = a_guest()
    office.sign_in(client, world.engineer.email)
    assert "Signed in as Test Engineer" in client.get("/").text
    assert not world.engineer.memberships.exists()
    client.post(reverse("account_logout"))
    client.force_login(owner := person("owner"))
    client.get("/")
    assert Membership.objects.filter(user=owner).exists()


def test_it_opens_no_page_about_the_accounts_credentials(world, at_work):
    names, before = set(account_routes()) - {"account_login", "account_logout"}, everything_stored()
    assert {"account_email", "account_set_password", "account_reset_password", "mfa_activate_totp"} <= names
    form = {"email": world.engineer.email, "password": PASSWORD, "password1": PASSWORD, "password2": PASSWORD}
    for name in names:
        url = reverse(name, args=["1", "key"] if name == "account_reset_password_from_key" else [])
        for page in (at_work.get(url), at_work.post(url, form)):
            assert "cannot change this account's address, password or authenticator" in said(page, 403), name
    assert everything_stored() == before


@pytest.mark.parametrize("address", ["3rdparty/", "3rdparty/signup/", "social/connections/"])
def test_there_is_no_page_for_connecting_an_identity(world, office, address):
    assert client_of(world.engineer).get(f"/accounts/{address}").status_code == 404


def test_it_ends_when_the_provider_is_taken_away(at_work, settings):
    settings.OIDC_PROVIDERS = {}
    assert "sign-in has changed" in said(at_work.get("/"), 403)
    assert who(at_work) is None


def test_the_engineers_tab_says_how_each_signs_in(world, office, at_work):
    TOTP.activate(world.admin, SECRET)
    for name in ("linked", "waiting"):
        people.create_administrator(world.agency, f"{name}@example.com", name)
    office.sign_in(client_of(None), "linked@example.com", subject="s-2")
    AgencyStaff.objects.create(user=person("plain"), agency=world.agency)
    page = said(client_of(world.admin).get(reverse("agency_people", args=["michigan"])), 200)
    for line in (
        "admin@example.com Signs in with a password and an authenticator",
        f"engineer@example.com Signs in through {world.agency}, or with a password alone",
        f"linked@example.com Signs in through {world.agency} Administrator",
        "waiting@example.com Has not set up a way to sign in",
        "plain@example.com Signs in with a password alone",
    ):
        assert line in page


def test_the_new_routes_as_every_role(world, office):
    neighbor = people.create_administrator(Agency.objects.get(pk="san-diego"), "neighbor@example.com", "Neighbor")
    users = [None, world.preparer, world.signer, world.engineer, world.admin, neighbor]
    clients = [*map(client_of, users), a_guest(), through_provider := client_of(None)]
    office.sign_in(through_provider, world.engineer.email)
    before = everything_stored()
    for client in clients:
        for agency, statuses in {"michigan": [405, 200, 400, 405], "san-diego": [405, 404, 404, 405]}.items():
            urls = [reverse(name, args=[agency]) for name in ("provider_sign_in", "provider_callback")]
            assert [send(url).status_code for url in urls for send in (client.get, client.post)] == statuses
        leads_to = client.get(reverse("authenticator_required")).url
        assert leads_to == "/" if who(client) else leads_to.startswith(reverse("account_login"))
    assert everything_stored() == before
