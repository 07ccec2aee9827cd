"""An agency that requires an authenticator."""

import pytest
from allauth.mfa.adapter import get_adapter
from allauth.mfa.totp.internal.auth import TOTP
from django.db import OperationalError, connection
from django.urls import reverse

from tests.accounts.sign_in.helpers import logged, said
from tests.core.test_access import everything_stored, routes
from tests.support.world import PASSWORD, SECRET, client_of, code
from worksheets.models import Agency
from worksheets.services.accounts import people, signing_authority
from worksheets.services.accounts.mfa_policy import lacks_authenticator

QUEUE, DETAILS = "/agencies/michigan/queue/", "/agencies/michigan/settings/"


def save_details(client, is_required):
    return client.post(DETAILS, {"certification": "True.", **({"requires_authenticator": "on"} if is_required else {})})


@pytest.fixture
def administrator(world):
    TOTP.activate(world.admin, SECRET)
    return client_of(world.admin)


def test_an_open_session_is_led_to_set_one_up_and_then_goes_on(world, administrator):
    client = client_of(world.engineer)
    assert client.get(QUEUE).status_code == 200
    save_details(administrator, True)
    assert logged("authenticator-requirement-changed") == [{"agency": "michigan", "is_required": True}]
    assert f"{world.agency} requires one" in said(client.get(QUEUE, follow=True), 200)
    assert client.get(QUEUE, headers={"HX-Request": "true"}).status_code == 403
    assert "must set up an authenticator" in administrator.get(reverse("agency_people", args=["michigan"])).text
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    secret = client.get(reverse("mfa_activate_totp")).context["form"].secret
    client.post(reverse("mfa_activate_totp"), {"code": code(secret)})
    assert client.get(QUEUE).status_code == 200


def test_every_route_waits_but_those_of_the_account_and_help(world, administrator):
    table, client, opened = routes(world), client_of(world.engineer), set()
    save_details(administrator, True)
    before = everything_stored()
    for name, (arguments, _) in table.items():
        url = reverse(name, args=arguments)
        if {send(url).get("Location") for send in (client.get, client.post)} != {reverse("authenticator_required")}:
            opened.add(name)
    assert opened == {"account", "help", "privacy", "contact"}
    assert everything_stored() == before


def test_only_that_agencys_staff_without_one_lack_it(world, administrator):
    neighbor = people.create_administrator(Agency.objects.get(pk="san-diego"), "neighbor@example.com", "Neighbor")
    everyone = [world.engineer, world.admin, world.preparer, neighbor]
    assert not any(map(lacks_authenticator, everyone))
    save_details(administrator, True)
    assert list(filter(lacks_authenticator, everyone)) == [world.engineer]
    save_details(administrator, False)
    assert client_of(world.engineer).get(QUEUE).status_code == 200


def test_it_cannot_be_removed_while_it_is_required(world, administrator):
    remove = reverse("mfa_deactivate_totp")
    administrator.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    save_details(administrator, True)
    assert "cannot remove your authenticator" in said(administrator.post(remove), 403)
    assert not get_adapter().can_delete_authenticator(signing_authority.authenticator(world.admin))
    save_details(administrator, False)
    administrator.post(remove)
    assert signing_authority.authenticator(world.admin) is None


def test_an_administrator_with_only_a_password_cannot_shut_themselves_out(world):
    client = client_of(world.admin)
    assert "Set up your own authenticator app first" in said(save_details(client, True), 200)
    assert client.get(QUEUE).status_code == 200
    assert save_details(client, False).status_code == 302


def test_those_who_came_through_the_provider_are_not_asked(world, office, client):
    office.sign_in(client, world.admin.email)
    assert save_details(client, True).status_code == 302
    assert client.get(QUEUE).status_code == 200
    assert client_of(world.admin).get(QUEUE).url == reverse("authenticator_required")


def test_a_database_that_fails_during_the_check_gives_the_usual_page(world):
    def fail(*_):
        raise OperationalError("gone")

    client = client_of(world.engineer)
    with connection.execute_wrapper(fail):
        assert "storage is busy or out of reach" in said(client.get(QUEUE), 503)
