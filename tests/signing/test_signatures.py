"""The eleven behaviors of docs/signatures.md, by their numbers there."""

import hashlib
import io
import re
from datetime import timedelta

import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone

from tests.support.tools import pdf_data, pdf_text, pdfsig
from tests.support.world import PASSWORD, SECRET, client_of, mail_to, pdf_of, picture
from worksheets.documents.content import digest
from worksheets.documents.pdf import rendering
from worksheets.errors import Refusal
from worksheets.models import Attempt, Ceremony, CopyOfRecord, Event, Submission
from worksheets.services.accounts import people, signing_authority
from worksheets.services.core.rate_limits import TooMany
from worksheets.services.drafts import attachments
from worksheets.services.records import disputes, verification
from worksheets.services.review import decisions
from worksheets.services.signing import signatures


def attempt(world, worksheet, credentials, user=None):
    return signatures.sign_worksheet(
        user or world.signer, worksheet, digest(signatures.content_to_sign(worksheet)), credentials
    )


def test_01_nobody_signs_until_the_agency_has_recorded_its_check(world):
    worksheet = world.draft()
    signing_authority.revoke(world.admin, world.signer.authorities.get(), "Starting over")
    asked = signing_authority.request_authority(world.signer, world.company, world.agency, "Owner")
    with pytest.raises(Refusal, match="has confirmed your identity"):
        world.sign(worksheet)
    with pytest.raises(Refusal, match="Only an administrator"):
        signing_authority.grant(world.engineer, asked, "Someone", "Passport", world.agency.today())
    signing_authority.grant(world.admin, asked, "Test Admin", "Passport, in person", world.agency.today())
    assert (asked.checked_by, asked.method) == ("Test Admin", "Passport, in person")
    assert world.sign(worksheet).content["signature"]["identity_checked_on"] == str(world.agency.today())
    with pytest.raises(Refusal, match="preparer"):
        attempt(world, world.draft(), world.credentials(), world.preparer)


def test_01_authority_is_checked_again_after_rendering(world, monkeypatch):
    render = rendering.render_form

    def revoked_meanwhile(content):
        signing_authority.revoke(world.admin, world.signer.authorities.get(), "Stolen phone")
        return render(content)

    monkeypatch.setattr(rendering, "render_form", revoked_meanwhile)
    with pytest.raises(Refusal, match="cannot sign"):
        world.sign()
    assert not Submission.objects.exists()


def test_01_a_signature_carries_the_name_that_was_checked(world):
    people.rename(world.signer, "Somebody Else")
    assert world.sign().content["signature"]["name"] == "Test Signer"


def test_02_the_agreement_is_stored_with_its_text_and_date(world):
    signing_authority.revoke(world.signer, world.signer.authorities.get(), "Starting over")
    client, url = client_of(world.signer), reverse("authority_request", args=[world.company.pk, "michigan"])
    assert "accept the agreement" in client.post(url, {"title": "Owner"}).text
    before = timezone.now()
    client.post(url, {"title": "Owner", "agreed": "on"})
    agreement = world.signer.authorities.get(status="requested").agreement
    assert "binds me just as my handwritten signature" in agreement.text
    assert agreement.accepted_at >= before
    assert "asks to sign" in mail_to(world.admin)[-1].subject


def test_03_each_signing_needs_the_password_and_a_code_that_works_once(world):
    first, second = world.draft(), world.draft()
    with pytest.raises(Refusal, match="password is not right"):
        attempt(world, first, world.credentials(password="guess"))
    with pytest.raises(Refusal, match="code is wrong"):
        attempt(world, first, world.credentials(code="12345"))
    replay, used = world.credentials(), world.credentials()
    attempt(world, first, used)
    with pytest.raises(Refusal, match="has been used"):
        attempt(world, second, signatures.Credentials(replay.token, PASSWORD, used.code, "Owner"))
    with pytest.raises(Refusal, match="changed since it was shown"):  # nor does the first page's token help
        attempt(world, second, used)
    assert Submission.objects.count() == 1


def test_03_an_emailed_reset_link_does_not_get_past_the_authenticator(world, client):
    client.post(reverse("account_reset_password"), {"email": world.signer.email})
    link = re.search(r"/accounts/password/reset/key/\S+", mail_to(world.signer)[-1].body)[0]
    client.post(client.get(link).url, {"password1": "another long password", "password2": "another long password"})
    response = client.post(reverse("account_login"), {"login": world.signer.email, "password": "another long password"})
    assert response.url == reverse("mfa_authenticate")
    assert client.get(reverse("account")).status_code == 302
    assert SECRET not in str(Authenticator.objects.get(user=world.signer).data)


@pytest.mark.parametrize("change", ["answer", "attachment", "company", "certification", "factor"])
def test_04_what_changed_since_it_was_shown_is_not_signed(world, change):
    worksheet, client = world.draft(), client_of(world.signer)
    attachments.attach(world.preparer, worksheet, "plate.png", "nameplate", picture())
    url = reverse("sign", args=[worksheet.pk])
    page = client.get(url)
    assert "30.06" in page.text
    assert "plate.png" in page.text
    sent = world.signing_form(worksheet, shown=page.context["shown"])
    {
        "answer": lambda: world.answer(worksheet, heat_input="80 MMBtu/hr"),
        "attachment": lambda: attachments.attach(world.preparer, worksheet, "b.png", "other", picture("blue")),
        "company": lambda: type(world.company).objects.update(name="Other"),
        "certification": lambda: type(world.agency).objects.update(certification="Other words"),
        "factor": lambda: world.publish("mi-small-boiler-table-1", "NOx", "120"),
    }[change]()
    assert "has changed since it was shown" in client.post(url, sent).text
    assert not Submission.objects.exists()


@pytest.mark.real_pdf
def test_05_the_certification_is_beside_an_empty_box_and_is_stored(world):
    world.agency.certification = "I certify this, on pain of a $10 fine."
    people.save_agency(world.admin, world.agency)
    worksheet, client = world.draft(), client_of(world.signer)
    url = reverse("sign", args=[worksheet.pk])
    for page in (client.get(url), client.post(url, world.signing_form(worksheet, password="wrong"))):
        assert "on pain of a $10 fine" in page.text
        assert "checked" not in re.search(r'<input[^>]*name="certified"[^>]*>', page.text)[0]
    assert "Check the box" in client.post(url, world.signing_form(worksheet, certified="")).text
    client.post(url, world.signing_form(worksheet))
    pdf = pdf_of(Submission.objects.get())
    assert pdf_data(pdf)["certification"] == "I certify this, on pain of a $10 fine."
    assert "on pain of a $10 fine" in pdf_text(pdf)


def test_06_only_the_confirming_action_submits_and_a_second_click_adds_nothing(world):
    worksheet, client = world.draft(), client_of(world.signer)
    url, sent = reverse("sign", args=[worksheet.pk]), world.signing_form(worksheet)
    client.get(url, sent)
    assert not Submission.objects.exists()
    assert [client.post(url, sent).url for _ in range(2)] == [worksheet.get_absolute_url()] * 2
    assert Submission.objects.count() == 1


@pytest.mark.real_pdf
def test_07_the_seals_cover_the_form_its_data_and_its_attachments(world, tmp_path):
    worksheet = world.draft()
    attachments.attach(world.preparer, worksheet, "plate.png", "nameplate", picture())
    submission = world.sign(worksheet)
    decisions.approve(world.engineer, submission, "PTI 1-26", "Looks right")
    signed, approved = pdf_of(submission), pdf_of(submission, "approved")
    assert approved.startswith(signed)
    assert "DRAFT" not in pdf_text(signed)
    data = pdf_data(approved)
    assert data["attachments"][0]["sha256"] == hashlib.sha256(picture()).hexdigest()
    assert data["inputs"] == {"heat_input": "70,000,000 Btu/hr", "control": "none"}
    assert data["lines"]["D"]["display"] == "30.06"
    report = pdfsig(approved, tmp_path)
    assert report.count("Signature is Valid") == 2
    assert "Total document signed" in report


def test_08_a_receipt_names_the_document_the_signer_and_the_time(world):
    submission = world.sign()
    receipt = mail_to(world.signer)[-1]
    local = submission.signed_at.astimezone(world.agency.zone)
    for fact in (submission.reference, "Test Signer", f"{local:%Y} at", hashlib.sha256(pdf_of(submission)).hexdigest()):
        assert fact in receipt.body


def test_08_the_old_address_is_told_when_the_address_changes(world):
    client, old = client_of(world.signer), world.signer.email
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    client.post(reverse("account_email"), {"email": "new@example.com", "action_add": ""})
    code = re.search(r"^[A-Z0-9-]{6,}$", mail_to("new@example.com")[-1].body, re.MULTILINE)[0]
    client.post(reverse("account_email_verification_sent"), {"code": code})
    world.signer.refresh_from_db()
    assert world.signer.email == "new@example.com"
    assert "new@example.com" in mail_to(old)[-1].body


def test_09_downloads_are_the_stored_bytes(world, monkeypatch):
    submission = world.sign()
    monkeypatch.delattr(rendering, "render")
    type(world.company).objects.update(name="Renamed")
    url = reverse("copy_of_record", args=[submission.signed_copy.pk])
    for user in (world.preparer, world.engineer):
        assert hashlib.sha256(client_of(user).get(url).content).hexdigest() == submission.signed_copy.pdf_id


@pytest.mark.parametrize("change", [lambda found: found.update(data="{}"), lambda found: found.delete()])
@pytest.mark.parametrize("model", [CopyOfRecord, Event])
def test_09_the_database_refuses_to_change_a_record(world, model, change):
    world.sign()
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        change(model.objects.all())


def test_10_a_dispute_alerts_the_agency_and_deletes_nothing(world):
    submission = world.sign()
    before = pdf_of(submission)
    with pytest.raises(Refusal, match="whose name is on"):
        disputes.dispute(world.preparer, submission, "Not mine")
    client_of(world.signer).post(reverse("dispute", args=[submission.pk]), {"reason": "I was on leave"})
    assert "I was on leave" in mail_to(world.engineer)[-1].body
    assert pdf_of(submission) == before
    assert verification.verify(before).disputed
    with pytest.raises(Refusal, match="disputes this signature"):
        decisions.approve(world.engineer, submission, "1")


@pytest.mark.parametrize("by", ["signer", "admin", "authenticator", "operator"])
def test_11_a_credential_can_be_revoked(world, by):
    if by == "operator":
        call_command("reset_authenticator", world.signer.email, stdout=io.StringIO())
    elif by == "authenticator":
        client = client_of(world.signer)
        client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
        client.post(reverse("mfa_deactivate_totp"))
    else:
        url = reverse("authority_revoke", args=[world.signer.authorities.get().pk])
        client_of(getattr(world, by)).post(url, {"reason": "Lost phone"})
    assert world.signer.authorities.get().status == "revoked"
    assert "no authority" in mail_to(world.admin)[-1].subject
    with pytest.raises(Refusal, match=r"cannot sign|authenticator"):
        world.sign()


def test_11_failures_are_logged_and_limited(world, monkeypatch):
    worksheet = world.draft()
    for wrong in [{"password": "guess"}] * 3 + [{"code": "1"}] * 2:
        with pytest.raises(Refusal, match=r"not right|wrong"):
            attempt(world, worksheet, world.credentials(**wrong))
    assert Event.objects.filter(action="signing-refused").count() == 5
    with monkeypatch.context() as patch:
        patch.delattr("django.contrib.auth.base_user.AbstractBaseUser.check_password")  # refused before any hashing
        with pytest.raises(TooMany, match="15 minutes"):
            world.sign(worksheet)
    Attempt.objects.update(expires_at=timezone.now())
    assert world.sign(worksheet)


def test_a_password_and_code_given_over_an_hour_ago_sign_nothing(world):
    worksheet = world.draft()
    ceremony = signatures.authenticate(
        world.signer, world.credentials(), {worksheet.pk: digest(signatures.content_to_sign(worksheet))}
    )
    Ceremony.objects.update(created_at=timezone.now() - timedelta(minutes=61))
    ceremony.refresh_from_db()
    with pytest.raises(Refusal, match="More than an hour"):
        signatures.make_record(ceremony, worksheet.pk)
