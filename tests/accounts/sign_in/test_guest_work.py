"""Agency staff who sign in where a visitor has left work are asked what to do with it."""

import pytest
from django.urls import reverse

from tests.accounts.sign_in.helpers import NEW, said, who
from tests.core.test_access import a_guest
from tests.support.world import PASSWORD, person
from worksheets.models import Membership, User, Worksheet
from worksheets.services.accounts import people

QUESTION = "/try/keep/"


def sign_in(client, user, **form):
    return client.post(reverse("account_login"), {"login": user.email, "password": PASSWORD, **form}, follow=True)


def test_an_engineer_is_told_what_the_work_is_and_what_taking_it_costs(world, office):
    client = a_guest()
    page = said(sign_in(client, world.engineer), 200)
    assert "1 unit and 1 worksheet" in page
    assert "Natural gas fired small boiler" in page
    assert f"no longer sign in through {world.agency}" in page
    assert QUESTION in client.get("/").text  # for someone who walks away from the question
    assert not world.engineer.memberships.exists()


@pytest.mark.parametrize(
    ("choice", "is_member", "guests", "worksheets"),
    [("take", True, 0, 1), ("leave", False, 1, 1), ("delete", False, 0, 0)],
)
def test_each_choice_is_carried_out_and_leads_on(world, choice, is_member, guests, worksheets):
    client = a_guest()
    question = sign_in(client, world.engineer, next="/account/").redirect_chain[-1][0]
    assert client.post(question, {"choice": choice}).url == "/account/"
    assert QUESTION not in client.get("/").text
    assert world.engineer.memberships.exists() == is_member
    assert (User.objects.exclude(guest_until=None).count(), Worksheet.objects.count()) == (guests, worksheets)


def test_work_that_is_left_stays_the_visitors_even_if_the_post_ends(world):
    client = a_guest()
    sign_in(client, world.engineer)
    assert client.post(QUESTION + "?next=https://elsewhere.example/", {"choice": "leave"}).url == "/"
    people.remove_member(world.admin, world.agency, world.engineer.posts.get().pk)
    client.get("/")
    client.post(reverse("account_logout"))
    assert client.get(Worksheet.objects.get().get_absolute_url(), follow=True).context["guest"]


def test_someone_who_registers_with_an_invitation_to_an_agency_is_asked(world):
    people.invite(world.admin, world.agency, NEW)
    client = a_guest()
    client.post(reverse("account_signup"), {"name": "New", "email": NEW, "password1": PASSWORD})
    code = client.session["account_email_verification_code"]["code"]
    page = client.post(reverse("account_email_verification_sent"), {"code": code}, follow=True)
    assert page.request["PATH_INFO"] == QUESTION
    assert not Membership.objects.filter(user__email=NEW).exists()


def test_anyone_else_keeps_the_work_with_no_question(world):
    owner = person("owner")
    people.invite(world.signer, world.company, owner.email, "preparer")
    assert sign_in(a_guest(), owner).redirect_chain == [("/", 302)]
    assert owner.memberships.get().is_admin


def test_someone_who_came_through_the_provider_is_asked_but_cannot_take_it(world, office):
    client = a_guest()
    question = office.sign_in(client, world.engineer.email).url
    assert question.startswith(QUESTION)
    assert 'value="take"' not in client.get(question).text
    assert "sign in with a password" in said(client.post(question, {"choice": "take"}), 200)
    assert not world.engineer.memberships.exists()
    client.post(question, {"choice": "delete"})
    assert (Worksheet.objects.count(), who(client)) == (0, world.engineer.email)
