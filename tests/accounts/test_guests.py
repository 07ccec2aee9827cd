"""Working without an account. The 70 MMBtu/hr boiler is the example of Michigan's form: 30.06 tons of NOx."""

from datetime import timedelta
from unittest.mock import patch

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from tests.support.tools import pdf_text
from tests.support.world import PASSWORD, person, picture
from worksheets.catalog import all_forms
from worksheets.errors import Refusal
from worksheets.models import Attempt, Company, EquipmentList, Event, Facility, OutboxMessage, User, Worksheet
from worksheets.services.accounts import guest_allowance, guests, people, signing_authority
from worksheets.services.drafts import attachments
from worksheets.services.facility import summaries
from worksheets.services.records import audit

HEADINGS = "ID,Description,Fuel,Capacity\n"


def begin(client, form="mi-small-boiler"):
    page = client.post(reverse("try_form"), {"form": form}, follow=True)
    return page.context["worksheet"]


def answer(client, worksheet, slug, **typed):
    version = Worksheet.objects.get(pk=worksheet.pk).version
    return client.post(reverse("step", args=[worksheet.pk, slug]), {"version": version, **typed}, follow=True)


def boiler(client):
    worksheet = begin(client)
    answer(client, worksheet, "heat-input", heat_input="70 MMBtu/hr")
    return Worksheet.objects.get(pk=worksheet.pk)


def upload(client, rows=1, zip_code="43215"):
    content = HEADINGS + "".join(f"B-{n},Boiler,gas,70 MMBtu/hr\n" for n in range(rows))
    sent = {"zip_code": zip_code, "file": SimpleUploadedFile("list.csv", content.encode())}
    return client.post(reverse("try_list"), sent, follow=True)


def import_list(client, **options):
    preview = upload(client, **options).context
    return client.post(reverse("list_finish", args=[preview["uploaded"].pk]), {"shown": preview["shown"]}, follow=True)


def counts():
    return {
        model: model.objects.count() for model in apps.get_app_config("worksheets").get_models() if model != Attempt
    }


@pytest.mark.parametrize("form", all_forms())
def test_each_form_opens_its_wizard_and_a_second_click_opens_the_same(site, client, form):
    assert f'value="{form}"' in client.get("/").text
    first = begin(client, form)
    assert (first.form_id, begin(client, form).pk) == (form, first.pk)
    assert client.get(first.equipment.facility.get_absolute_url()).status_code == 200


@pytest.mark.real_pdf
def test_one_click_and_one_field_give_tons_and_one_more_page_the_pdf(site, client):
    worksheet = begin(client)
    typed = {"version": 1, "heat_input": "70 MMBtu/hr"}
    assert "30.06" in client.post(reverse("live", args=[worksheet.pk, "heat-input"]), typed).text
    check = answer(client, worksheet, "heat-input", heat_input="70 MMBtu/hr", action="finish")
    assert "Download the PDF to sign" in check.text
    assert "belongs to this browser" in check.text
    url = reverse("print", args=[worksheet.pk])
    assert "Enter the company name" in client.post(url).text
    text = pdf_text(client.post(url, {"company": "A & B <Co>", "preparer": "A Visitor"}).content)
    assert all(said in text for said in ("A & B <Co>", "A Visitor", "30.06"))
    assert "DRAFT" not in text


def test_the_unit_follows_the_answers_until_its_record_is_edited(site, client):
    worksheet = begin(client, "general-combustion")
    answer(client, worksheet, "equipment", equipment="diesel-engine")
    unit = Worksheet.objects.get().equipment
    assert (unit.kind, unit.fuels, len(summaries.facility_summary(unit.facility).units[0].by_worksheet)) == (
        "engine",
        ["diesel"],
        1,
    )
    record = {"unit_id": "G-1", "name": "Generator", "kind": "engine", "fuel": "diesel", "count": 3}
    client.post(reverse("equipment_edit", args=[unit.pk]), record)
    answer(client, worksheet, "equipment", equipment="gas-boiler")
    assert (Worksheet.objects.get().equipment.count, Worksheet.objects.get().equipment.kind) == (3, "engine")


def test_one_small_boiler_is_not_called_minor_until_we_know_where_it_is_and_that_it_is_everything(site, client):
    worksheet = begin(client)
    answer(client, worksheet, "heat-input", heat_input="1 MMBtu/hr")
    page = client.get(worksheet.equipment.facility.get_absolute_url())
    assert (page.context["summary"].verdict, page.context["tasks"].left) == ("incomplete", 2)
    assert "Next: Where it is" in page.text


@pytest.mark.parametrize(
    ("zip_code", "agency", "verdict"),
    [("43215", "other", "minor"), ("92101", "san-diego", "major"), ("48933", "michigan", "minor")],
)
def test_a_list_and_a_zip_code_give_the_verdict(site, client, zip_code, agency, verdict):
    import_list(client, zip_code=zip_code)
    page = client.post(reverse("everything", args=[Facility.objects.get().pk]), follow=True).context
    assert (page["facility"].agency_id, page["summary"].verdict) == (agency, verdict)
    assert float(page["summary"].totals["NOx"]) == pytest.approx(30.06, abs=0.005)


def test_a_list_is_limited_to_200_rows(site, client):
    assert "has 201 rows, and without an account the most is 200" in upload(client, 201).text
    import_list(client, rows=200)
    assert Facility.objects.get().equipment.count() == 200


def test_a_list_that_takes_too_long_to_read_is_refused(site, client, monkeypatch):
    monkeypatch.setattr(guest_allowance, "SECONDS_TO_READ", 0)
    assert "200 rows or units, and 0 seconds of reading" in upload(client, 3).text
    assert not EquipmentList.objects.exists()


def test_a_guest_sees_only_their_own_work(site, client):
    worksheet, other = boiler(client), Client()
    boiler(other)
    assert other.get(worksheet.get_absolute_url()).status_code == 404
    other.cookies["guest"] = worksheet.created_by.email.partition("@")[0]  # what the database holds
    assert other.get(worksheet.get_absolute_url()).status_code == 302


@pytest.mark.parametrize("way", ["sign in", "sign up"])
def test_an_account_keeps_the_work_and_its_history(site, client, way):
    worksheet = boiler(client)
    client.post(reverse("print", args=[worksheet.pk]), {"company": "Acme", "preparer": "A Visitor"})
    if way == "sign in":
        client.post(reverse("account_login"), {"login": person("owner").email, "password": PASSWORD})
    else:
        client.post(
            reverse("account_signup"), {"name": "Test Owner", "email": "new@example.com", "password1": PASSWORD}
        )
        code = client.session["account_email_verification_code"]["code"]
        client.post(reverse("account_email_verification_sent"), {"code": code})
    page = client.get(worksheet.get_absolute_url()).text
    assert "30.06" in page
    assert "Test Owner, before signing in, printed it for signing by hand" in page
    member = Company.objects.get().memberships.get()
    assert (member.user.name, member.role, member.is_admin, User.objects.count()) == ("Test Owner", "signer", True, 1)
    assert (client.cookies["guest"].value, list(audit.record_faults())) == ("", [])
    with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=15)):
        assert guests.delete_expired_guests() == 0


def test_signing_needs_the_names_that_a_guest_did_not_give(world, client):
    worksheet = boiler(client)
    client.force_login(world.signer)
    assert "name the company" in client.get(reverse("check", args=[worksheet.pk])).text
    worksheet.refresh_from_db()
    with pytest.raises(Refusal, match="Name the company"):
        world.sign(worksheet)


def test_it_is_all_deleted_after_14_days_or_when_asked(world, client):
    world.draft()
    before, asking = counts(), Client()
    for each in (client, asking):
        boiler(each)
        facility = import_list(each).context["facility"]
        limit = {"every_unit": "on", "fuel_per_year": "1 MMscf", "permit_condition": "1"}
        each.post(reverse("limits", args=[facility.pk]), limit)
        each.post(reverse("product_new", args=[facility.company_id]), {"name": "A", "voc": "0%", "lists_no_hap": "yes"})
    asking.post(reverse("forget"))
    kept = Facility.objects.filter(county="39049").get()
    assert (kept.limits.count(), kept.company.products.count(), Event.objects.count()) == (1, 1, before[Event])
    for days, status, erased in ((13.9, 200, 0), (14.01, 302, 1)):
        with patch("django.utils.timezone.now", return_value=timezone.now() + timedelta(days=days)):
            assert (client.get(kept.get_absolute_url()).status_code, guests.delete_expired_guests()) == (status, erased)
    assert counts() == before


def test_a_crawler_creates_nothing(site):
    crawler, before = Client(enforce_csrf_checks=True), counts()
    for url in ("/", "/try/", "/try/?form=coating", "/try/list/", "/try/delete/", "/help/", "/counties/?zip_code=1"):
        assert crawler.get(url).status_code < 500
        assert crawler.post(url, {"form": "coating"}).status_code in (403, 405)
    assert (counts(), Attempt.objects.count(), "guest" in crawler.cookies) == (before, 0, False)


def test_the_services_refuse_a_guest_too_and_no_email_is_caused(world, client):
    worksheet, mail = boiler(client), OutboxMessage.objects.count()
    guest = worksheet.created_by
    for attempt in (
        lambda: people.invite(guest, worksheet.company, "a@example.com", "signer"),
        lambda: attachments.attach(guest, worksheet, "a.png", "other", picture()),
        lambda: signing_authority.request_authority(guest, worksheet.company, worksheet.agency, "Owner"),
    ):
        with pytest.raises(Refusal, match="You need an account"):
            attempt()
    client.post(reverse("account_reset_password"), {"email": guest.email})
    assert OutboxMessage.objects.count() == mail


def test_rates_are_limited(site, client, monkeypatch):
    monkeypatch.setattr(guests, "NEW_PER_HOUR", 2)
    monkeypatch.setattr(guest_allowance, "CHANGES", 2)
    worksheet = boiler(client)
    assert [Client().post(reverse("try_form"), {"form": "coating"}).status_code for _ in "12"] == [302, 429]
    page = answer(client, worksheet, "heat-input", heat_input="12 MMBtu/hr").text
    assert "Too many changes" in page
    assert 'value="12 MMBtu/hr"' in page


def test_a_guest_with_no_room_left_keeps_what_was_typed_and_can_still_print(site, client, monkeypatch):
    worksheet = boiler(client)
    monkeypatch.setattr(guest_allowance, "MOST_CHARACTERS", 20)
    page = answer(client, worksheet, "heat-input", heat_input="12 MMBtu/hr").text
    assert "as much as the site stores without an account" in page
    assert ('value="12 MMBtu/hr"' in page, Worksheet.objects.get().answers["heat_input"]) == (True, "70 MMBtu/hr")
    assert client.post(reverse("print", args=[worksheet.pk]), {"company": "A", "preparer": "B"}).content[:4] == b"%PDF"


def test_an_operator_can_cap_it_or_turn_it_off(world, client, settings):
    worksheet = boiler(client)
    settings.MOST_GUESTS = 1
    assert "no room for more work" in Client().post(reverse("try_form"), {"form": "coating"}).text
    settings.MOST_GUESTS = 0
    assert 'name="form"' not in client.get("/").text
    for page in (client.get(worksheet.get_absolute_url()), client.get("/try/list/"), client.post("/try/")):
        assert reverse("account_login") in page["Location"]
    client.force_login(world.preparer)
    assert client.get(worksheet.get_absolute_url()).status_code == 200
