"""Every route, as every role."""

import json

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.http import HttpResponse
from django.urls import get_resolver, path, reverse
from django.utils.crypto import get_random_string

from tests.api.helpers import Program, boiler, plant, token_of
from tests.support.sheets import add_form, oil_sheet
from tests.support.world import PASSWORD, client_of, person, picture
from worksheets.models import Agency, AgencyStaff, ApiToken, Attempt, Company, Job, Membership, State, Submission, User
from worksheets.services.accounts import api_tokens, people
from worksheets.services.agencies import factor_versions, sheet_drafts
from worksheets.services.companies import saving
from worksheets.services.drafts import attachments
from worksheets.services.review import bulk_decisions, decisions
from worksheets.services.uploads import importing
from worksheets.web import urls

COMPANY, AGENCY = {"preparer", "signer"}, {"engineer", "admin"}
SIGNED_IN = COMPANY | AGENCY | {"other company", "other agency"}
ANYONE = SIGNED_IN | {"visitor", "guest"}
TABLE = "mi-small-boiler-table-1"


def routes(world):
    """Route name: its arguments, and the roles that may reach it. The signer administers the company."""
    worksheet, sent = world.draft(), world.draft()
    file = attachments.attach(world.preparer, sent, "a.png", "other", picture())
    submission = world.sign(sent)
    comment = decisions.add_comment(world.engineer, submission, "line:B", "Note")
    invitation = people.invite(world.admin, world.agency, world.preparer.email)
    factor_versions.save_draft(world.admin, world.agency.tables.get(pk=TABLE), "Source", {})
    summarized = world.add_facility("michigan")
    world.sign(world.draft(world.unit(summarized)))
    certified = world.certify(summarized)
    batch = bulk_decisions.start_deciding_many(world.engineer, summarized, [certified.pk], State.RETURNED, reason="Why")
    job = world.preparer.jobs.create(facility=world.facility, kind="workbook", state="done", filename="a.xlsx")
    sheet = add_form(oil_sheet(agency="michigan")).sheet
    drafted = sheet_drafts.start_revision(world.admin, sheet).pk
    company, held = world.company.pk, world.signer.authorities.get().pk
    groups = [
        ("home check_my_plant verify factor_tables help privacy contact try_form try_list forget", [], ANYONE),
        ("printed_record", submission.content["verify_url"].split("/")[-3:-1], ANYONE),
        ("factor_table factor_compare", [TABLE], ANYONE),
        ("factor_version factor_csv", [TABLE, 1], ANYONE),
        ("factor_edit factor_publish factor_discard", [TABLE], {"admin"}),
        ("list_template counties", [], ANYONE),
        (
            "limits plant_file what_if summary_pdf summary_workbook records_zip list_upload hand_over_all sign_all",
            [world.facility.pk],
            COMPANY,
        ),
        (
            "list_preview list_finish",
            [importing.store_upload(world.preparer, world.facility, "a.csv", b"ID,Fuel\nB,gas").pk],
            COMPANY,
        ),
        ("answer_for_all thresholds packet cap", [world.facility.pk], COMPANY),
        ("facility_equipment facility_claims downloads next_steps", [world.facility.pk], COMPANY),
        ("continue where what question everything", [world.facility.pk], COMPANY),
        ("describe", [worksheet.equipment_id], COMPANY),
        ("needed_steps", [worksheet.pk], COMPANY),
        ("prepare", [world.facility.pk], COMPANY),
        ("job job_file job_again", [job.pk], {"preparer"}),
        ("permit_granted", [world.facility.pk], COMPANY),
        ("limit_remove proposal_remove", [world.facility.pk, 1], COMPANY),
        ("sitting", [submission.ceremony_id], {"signer"}),
        ("account company_new signing_setup tokens token_new guest_work", [], SIGNED_IN),
        ("token_revoke", [api_tokens.create_token(world.engineer, "Old", 1)[0].pk], {"engineer"}),
        ("product_readings", [], SIGNED_IN | {"guest"}),
        ("invitation", [invitation.pk], {"preparer"}),
        ("company company_leave facility_new products product_new", [company], COMPANY),
        ("product", [world.company.products.create(name="Red", key="red").pk], COMPANY),
        ("company_edit company_retire company_people", [company], {"signer"}),
        ("company_person", [company, Membership.objects.get(user=world.preparer).pk], {"signer"}),
        ("facility facility_edit facility_retire equipment_new", [world.facility.pk], COMPANY),
        ("equipment_copy", [worksheet.equipment_id], COMPANY),
        ("equipment equipment_edit equipment_retire no_emissions start_worksheet", [worksheet.equipment_id], COMPANY),
        ("worksheet check draft_pdf preparer attach accept_factors another_fuel", [worksheet.pk], COMPANY),
        ("hand_over sign discard withdraw reopen leave_out print correct_equipment", [worksheet.pk], COMPANY),
        ("step live data_sheet", [worksheet.pk, "heat-input"], COMPANY),
        ("detach", [sent.pk, file.pk], COMPANY),
        ("authority_request", [company, "michigan"], COMPANY),
        ("authority_grant", [held], {"admin"}),
        ("authority_revoke", [held], {"admin", "signer"}),
        ("submission", [submission.pk], COMPANY | AGENCY),
        ("copy_of_record", [submission.signed_copy.pk], COMPANY | AGENCY),
        ("attachment", [file.pk], COMPANY | AGENCY),
        ("dispute", [submission.pk], {"signer"}),
        ("my_queue", [], AGENCY | {"other agency"}),
        ("queue queue_csv", ["michigan"], AGENCY),
        ("agency_signers agency_people agency_settings", ["michigan"], {"admin"}),
        ("agency_person", ["michigan", world.engineer.posts.get().pk], {"admin"}),
        ("review assign comment decide", [submission.pk], AGENCY),
        ("correct rescind", [submission.pk], AGENCY),
        ("facility_review", [world.facility.pk], AGENCY),
        ("batch", [batch.pk], {"engineer"}),
        ("agency_sheets sheet_new sheet_copy sheet_upload", ["michigan"], {"admin"}),
        ("sheet sheet_revise sheet_withdraw", [sheet.pk], {"admin"}),
        ("sheet_file", [sheet.name], ANYONE),
        ("sheet_about sheet_try sheet_pdf sheet_publish sheet_discard", [drafted], {"admin"}),
        ("sheet_paste sheet_rows sheet_example", [drafted, 1], {"admin"}),
        ("agency_figures own_version", ["michigan"], {"admin"}),
        ("certify", [world.facility.pk], COMPANY),
        ("summary_withdraw", [certified.pk], COMPANY),
        ("comment_delete", [comment.pk], {"engineer"}),
    ]
    return {name: (arguments, allowed) for names, arguments, allowed in groups for name in names.split()}


def api_routes():
    """Route name: its method and arguments, and the roles whose tokens reach it. Call after `routes`."""
    reference, without_a_token = Submission.objects.earliest("pk").reference, SIGNED_IN | {"visitor"}
    return {
        "api_openapi": ("GET", [], without_a_token),
        "api_calculate": ("POST", [], without_a_token),
        "api_facility": ("POST", [], without_a_token),
        "api_submissions": ("GET", [], SIGNED_IN),
        "api_submission": ("GET", [reference], COMPANY | AGENCY),
        "api_submission_pdf": ("GET", [reference], COMPANY | AGENCY),
    }


def everyone(world):
    rival, neighbor = person("rival"), person("neighbor")
    saving.save_company(rival, Company(name="Rival"))
    AgencyStaff.objects.create(user=neighbor, agency=Agency.objects.get(pk="san-diego"), is_admin=True)
    users = {role: getattr(world, role) for role in COMPANY | AGENCY}
    return users | {"other company": rival, "other agency": neighbor, "visitor": None}


def everything_stored():
    kept = [model for model in apps.get_app_config("worksheets").get_models() if model is not Attempt]
    return [list(model.objects.order_by("pk").values()) for model in kept]


def a_guest():
    client = client_of(None)
    client.post(reverse("try_form"), {"form": "mi-small-boiler"})
    return client


@pytest.mark.slow
def test_every_route_as_every_role(world):
    table = routes(world)
    assert {*table, *api_routes()} == {each.name for each in urls.urlpatterns}, "give each new route its roles here"
    clients = {role: client_of(user) for role, user in everyone(world).items()}
    clients["guest"] = a_guest()
    before, wrong, token = everything_stored(), [], clients["guest"].cookies["guest"].value
    for name, (arguments, allowed) in table.items():
        url, clients["guest"].cookies["guest"] = reverse(name, args=arguments), token
        for role, client in clients.items():
            with transaction.atomic():
                answers = [answer for answer in (client.get(url), client.post(url)) if answer.status_code != 405]
                transaction.set_rollback(role in allowed)  # what the others did stays, to be found below
            for answer in answers:
                turned_away = answer.status_code == 404 or reverse("account_login") in answer.get("Location", "")
                if turned_away == (role in allowed) or answer.status_code not in (200, 302, 404, 409):
                    wrong.append((name, role, answer.status_code))
            assert answers
    assert wrong == []
    assert everything_stored() == before


BODIES = {
    "api_calculate": ({}, boiler()),
    "api_facility": ({"agency": "michigan"}, plant(boiler())),
}


def call(client, method, name, arguments):
    query, body = BODIES.get(name, ({}, {}))
    url = reverse(name, args=arguments, query=query)
    return client.generic(method, url, json.dumps(body), "application/json")


def test_every_route_of_the_api_with_every_roles_token(world):
    routes(world)
    programs = {role: Program(user and token_of(user)) for role, user in everyone(world).items()}
    before, wrong = everything_stored(), []
    for name, (method, arguments, allowed) in api_routes().items():
        for role, program in programs.items():
            expected = 200 if role in allowed else 401 if role == "visitor" else 404
            for tried in ("GET", "POST", "PUT", "PATCH", "DELETE"):
                status = call(program.client, tried, name, arguments).status_code
                if status != (expected if tried == method else 405):
                    wrong.append((name, role, tried, status))
    assert wrong == []
    sent = set(Submission.objects.values_list("reference", flat=True))
    for role in SIGNED_IN:
        assert set(programs[role].references()) == (sent if role in COMPANY | AGENCY else set()), role
    ApiToken.objects.update(last_used_at=None)
    assert everything_stored() == before


def test_a_cookie_opens_nothing_of_the_api_and_a_token_opens_no_page(world):
    pages, users = routes(world), everyone(world)
    for client in (*map(client_of, users.values()), a_guest()):
        for name, (method, arguments, allowed) in api_routes().items():
            assert call(client, method, name, arguments).status_code == (200 if "visitor" in allowed else 401), name
    programs = [Program(token_of(users[role])).client for role in COMPANY | AGENCY]
    before = everything_stored()
    for name, (arguments, allowed) in pages.items():
        url = reverse(name, args=arguments)
        for client in [] if "visitor" in allowed else programs:
            client.handler.enforce_csrf_checks = False
            answers = [answer for answer in (client.get(url), client.post(url)) if answer.status_code != 405]
            assert all(reverse("account_login") in answer.get("Location", "") for answer in answers), name
    assert everything_stored() == before


# Of all that a company's own people can reach, these need an account.
NOT_FOR_GUESTS = {
    *("attach", "detach", "attachment", "hand_over", "hand_over_all", "sign", "sign_all", "sitting", "withdraw"),
    *("reopen", "records_zip", "company_retire", "company_people", "company_person", "authority_request"),
    *("authority_revoke", "submission", "copy_of_record", "dispute", "invitation", "account", "company_new"),
    *("signing_setup", "certify", "summary_withdraw", "tokens", "token_new", "guest_work", "company_leave"),
}


def test_every_route_as_a_guest_in_their_own_company(world):
    table, client, wrong = routes(world), a_guest(), []
    guest = User.objects.get(guest_until__isnull=False)
    Membership.objects.create(user=guest, company=world.company, role="signer", is_admin=True)
    Job.objects.update(user=guest)
    del table["forget"]  # which would try to delete that company
    for name, (arguments, allowed) in table.items():
        url, may = reverse(name, args=arguments), bool(allowed & COMPANY) and name not in NOT_FOR_GUESTS
        with transaction.atomic():
            answers = [answer for answer in (client.get(url), client.post(url)) if answer.status_code != 405]
            transaction.set_rollback(True)
        for answer in answers:
            to_sign_in = reverse("account_login") in answer.get("Location", "")
            if to_sign_in == may or answer.status_code not in (200, 302, 409):
                wrong.append((name, answer.status_code))
    assert wrong == []


# Sending these again is how they work, or changes nothing. Every other route takes each sending of a page once.
REPEATABLE = {"live", "sitting", "verify", "product_readings", "print", "packet", "batch", "job"}
PLACE = {"street": "S", "city": "C", "state": "MI", "zip_code": "48933", "agency": "michigan"}
# What each form that makes something needs in order to make it. Any other route is sent an empty form.
CREATING = {
    "company_new": {"name": "New"},
    "facility_new": {"name": "New", **PLACE},
    "equipment_new": {"unit_id": "N-1", "name": "New", "kind": "boiler", "fuel": "natural-gas", "count": "1"},
    "company_people": {"email": "new@example.com", "role": "preparer"},
    "agency_people": {"email": "new@example.com"},
    "comment": {"pin": "line:B", "text": "New"},
    "limits": {"every_unit": "on", "fuel_per_year": "1 MMscf", "permit_condition": "1"},
    "equipment_copy": {"unit_id": "N-3", "name": "New"},
    "equipment_retire": {"reason": "Removed"},
    "product_new": {"name": "New", "voc": "0%", "lists_no_hap": "yes"},
    "sheet_new": {"title": "New", "source": "S", "equipment": "boiler", "fuel": "natural-gas", "layout": "lettered"},
    "dispute": {"reason": "New"},
    "token_new": {"name": "New", "days": "30"},
    "attach": {"kind": "other", "file": ("b.png", picture("blue"))},
    "list_upload": {"file": ("b.csv", b"ID,Fuel\nN-2,gas")},
}


@pytest.mark.slow
def test_every_form_sent_twice_is_acted_on_once(world):
    table = routes(world)
    assert {pattern.name for pattern in urls.urlpatterns if pattern.callback.repeatable} == {*REPEATABLE, *api_routes()}
    assert {name for name in table if name.endswith("_new")} <= CREATING.keys() <= table.keys()
    clients, wrong = {role: client_of(getattr(world, role)) for role in COMPANY | AGENCY}, []
    clients["admin"].post(reverse("account_reauthenticate"), {"password": PASSWORD})  # to make a token

    def send(client, url, form):
        files = {name: SimpleUploadedFile(*value) for name, value in form.items() if isinstance(value, tuple)}
        return client.post(url, {**form, **files}).get("Location"), everything_stored()

    before = everything_stored()
    for name in table.keys() - REPEATABLE:
        arguments, allowed = table[name]
        click = clients[min(allowed & clients.keys())], reverse(name, args=arguments)
        form = {**CREATING.get(name, {}), "csrfmiddlewaretoken": get_random_string(64)}
        with transaction.atomic():
            first, second = send(*click, form), send(*click, form)
            transaction.set_rollback(True)
        assert name not in CREATING or first[1] != before, f"{name} made nothing"
        if first != second:
            wrong.append(name)
    assert wrong == []


def test_a_number_from_another_company_does_nothing_in_ones_own(world):
    rival = person("rival")
    own = saving.save_company(rival, Company(name="Rival"))
    victim, invitation = (
        Membership.objects.get(user=world.preparer),
        people.invite(world.signer, world.company, "a@b.co"),
    )
    file = attachments.attach(world.preparer, world.draft(), "a.png", "other", picture())
    for action, number in (("remove", victim.pk), ("change", victim.pk), ("uninvite", invitation.pk)):
        people_url = reverse("company_person", args=[own.pk, number])
        client_of(rival).post(people_url, {"action": action, "role": "signer"})
    assert Membership.objects.get(pk=victim.pk).role == "preparer"
    assert world.company.invitations.exists()
    attachments.detach(world.preparer, world.draft(), file.pk)
    file.refresh_from_db()
    assert not file.removed


urlpatterns = [path("bare/", lambda request: HttpResponse("secret")), *get_resolver("ptecalc.urls").url_patterns]


def test_a_view_that_declares_no_rule_is_refused(site, client, settings):
    settings.ROOT_URLCONF = __name__
    assert client.get("/bare/").status_code == 403


@pytest.mark.parametrize("address", ["/demo/sign-in/", "/demo/mail/", "/demo/code/", "/demo/shortcut/", "/admin/"])
def test_nothing_of_the_demo_exists_outside_it(world, client, address):
    assert client.get(address).status_code == client.post(address, {"role": "engineer"}).status_code == 404
    assert "demo" not in client.get("/").text.lower()
