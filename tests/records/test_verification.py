import csv
import io
from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import BestAvailableEncryption, pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.stamp import TextStamp, TextStampStyle

from tests.support.processes import wait_until
from tests.support.tools import pdfsig
from tests.support.world import pdf_of, picture
from worksheets.documents.pdf import rendering
from worksheets.documents.seals import keys, sealing, verifying
from worksheets.errors import Refusal
from worksheets.models import State, guards
from worksheets.services.core.secrets import keyring
from worksheets.services.drafts import attachments, workflow
from worksheets.services.records import audit, disputes, verification
from worksheets.services.review import decisions


def run(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=io.StringIO())
    return out.getvalue()


def cause(pdf):
    with pytest.raises(verifying.NotARecord) as refused:
        verification.verify(pdf)
    return refused.value.cause


@pytest.fixture
def approved(world):
    submission = world.sign()
    decisions.approve(world.engineer, submission, "PTI 7-26", "Noted")
    return submission


def test_the_command_says_who_signed_what(approved, tmp_path):
    (tmp_path / "a.pdf").write_bytes(pdf_of(approved, "approved"))
    said = run("verify", tmp_path / "a.pdf")
    for fact in (approved.reference, "Test Signer", "Test Engineer", "PTI 7-26", "Status: current"):
        assert fact in said
    (tmp_path / "a.pdf").write_bytes(b"hello")
    with pytest.raises(CommandError, match="not a PDF"):
        run("verify", tmp_path / "a.pdf")


@pytest.mark.real_pdf
def test_each_kind_of_alteration_is_refused_with_its_cause(approved):
    signed, pdf = pdf_of(approved), pdf_of(approved, "approved")
    writer, stamped = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    TextStamp(writer, TextStampStyle(stamp_text="VOID")).apply(0, 100, 100)
    writer.write(stamped)
    rendered = rendering.render_form(approved.content)
    assert cause(pdf[:2000] + bytes([pdf[2000] ^ 1]) + pdf[2001:]) == "changed"
    assert cause(stamped.getvalue()) == cause(pdf + b"\n") == cause(signed + b"x") == "appended"
    assert {cause(pdf[:length]) for length in (500, len(signed) - 9, len(signed) + 900, len(pdf) - 1)} == {"cut"}
    assert cause(sealing.seal_signed(rendered, keys.generate(), "Someone", "Elsewhere")) == "foreign"
    assert cause(rendered.pdf) == "unsealed"
    assert cause(picture()) == cause(b"") == "not-pdf"


@pytest.mark.real_pdf
def test_no_changed_byte_verifies_or_crashes(approved):
    pdf = pdf_of(approved, "approved")
    causes = {cause(pdf[:at] + bytes([pdf[at] ^ 3]) + pdf[at + 1 :]) for at in range(11, len(pdf), 53)}
    assert "changed" in causes
    assert "foreign" not in causes


def test_status_follows_what_happened_since(world, approved):
    first = pdf_of(approved, "approved")
    workflow.reopen(world.preparer, approved.worksheet)
    second = world.sign(approved.worksheet)
    assert not verification.verify(first).superseded
    workflow.withdraw(world.preparer, approved.worksheet, "A slip")
    assert verification.verify(pdf_of(second)).withdrawn
    workflow.reopen(world.preparer, approved.worksheet)
    decisions.approve(world.engineer, world.sign(approved.worksheet), "PTI 7-26")
    assert verification.verify(first).superseded
    assert list(audit.record_faults()) == []


def upload(client, content):
    return client.post(reverse("verify"), {"file": SimpleUploadedFile("a.pdf", content)})


def test_the_public_page_reveals_only_the_file_and_its_status(world, client):
    submission = world.sign()
    decisions.send_back(world.engineer, submission, State.RETURNED, "A private reason")
    disputes.dispute(world.signer, submission, "A private complaint")
    page = upload(client, pdf_of(submission)).text
    assert "unaltered record" in page
    assert "disputed the signature" in page
    for private in ("private", "Test Engineer", "returned", world.signer.email):
        assert private not in page


def test_the_public_page_limits_size_and_rate(site, client):
    assert "larger than 10 MB" in upload(client, b"%PDF-" + b"0" * 10 * 2**20).text
    assert upload(client, b"0" * 12 * 2**20).status_code == 413
    assert [upload(client, b"x").status_code for _ in range(10)] == [200] * 9 + [429]


def agency_p12(password):
    """An RSA key with a certificate from the agency's own authority."""
    authority, key, now = keys.generate("Agency CA"), rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Agency seal")])
    builder = x509.CertificateBuilder(
        authority.certificate.subject, name, key.public_key(), 1, now - timedelta(1), now + timedelta(9)
    )
    certificate = builder.sign(authority.private_key, hashes.SHA256())
    return pkcs12.serialize_key_and_certificates(
        None, key, certificate, authority.chain, BestAvailableEncryption(password)
    )


def test_an_agencys_own_key_and_its_rotation(world, own_keys, tmp_path, monkeypatch):
    (tmp_path / "k.p12").write_bytes(agency_p12(b"secret"))
    submission = world.sign()
    monkeypatch.setenv("PTECALC_P12_PASSWORD", "wrong")
    with pytest.raises(CommandError, match="password is wrong"):
        run("seal_key", "--install", tmp_path / "k.p12", "--agency", "michigan")
    monkeypatch.setenv("PTECALC_P12_PASSWORD", "secret")
    assert "michigan: CN=Agency seal" in run("seal_key", "--install", tmp_path / "k.p12", "--agency", "michigan")
    decisions.approve(world.engineer, submission, "1")
    run("seal_key", "--rotate", "--agency", "michigan")
    run("seal_key", "--rotate")
    assert verification.verify(pdf_of(submission, "approved")).approval["permit_number"] == "1"
    report = pdfsig(pdf_of(submission, "approved"), tmp_path)
    assert report.count("Signature is Valid") == 2
    assert "Agency seal" in report


@pytest.mark.slow
def test_a_record_outlives_its_certificate(world, own_keys):
    worksheet, other = world.draft(), world.draft()
    world.sign()  # loads the fonts, so that the next is quick
    keyring().install(key := keys.generate(lifetime=timedelta(seconds=5)))
    pdf = pdf_of(world.sign(worksheet))
    wait_until(lambda: not key.in_date, "the certificate to expire")
    assert verification.verify(pdf).signature["name"] == "Test Signer"
    with pytest.raises(Refusal, match="expired"):
        world.sign(other)


def test_export_writes_every_copy_with_an_index(world, approved, tmp_path):
    worksheet = world.draft(world.unit(unit_id="=1+1"))
    attachments.attach(world.preparer, worksheet, "plate.png", "nameplate", picture())
    world.sign(worksheet)
    run("export_records", tmp_path / "out")
    index = list(csv.DictReader((tmp_path / "out" / "index.csv").read_text("utf-8-sig").splitlines()))
    assert [row["stage"] for row in index] == ["signed", "approved", "signed"]
    assert index[2]["unit"] == "'=1+1: Boiler"
    assert (tmp_path / "out" / index[1]["file"]).read_bytes() == pdf_of(approved, "approved")
    assert [path.read_bytes() for path in (tmp_path / "out" / "attachments").iterdir()] == [picture()]


@pytest.mark.parametrize(
    ("tampering", "found"),
    [
        ("UPDATE worksheets_event SET actor_name = 'X' WHERE action = 'signed'", "has been altered"),
        ("DELETE FROM worksheets_event WHERE action = 'started'", "missing from the log"),
        ("DELETE FROM worksheets_event WHERE action = 'approved'", "differs from"),
        ("UPDATE worksheets_copyofrecord SET data = replace(data, '30.06', '3.06')", "differs from what the log"),
        ("UPDATE worksheets_blob SET content = substr(content, 2)", "PDF has been altered"),
        ("DELETE FROM worksheets_copyofrecord WHERE stage = 'approved'", "it is missing"),
        ("UPDATE worksheets_decision SET permit_number = 'X'", "decision differs"),
        ("UPDATE worksheets_submission SET state = 'submitted'", "state or decision differs"),
        ("UPDATE worksheets_factorrow SET value = '1' WHERE value = '84'", "Factor table"),
    ],
)
def test_the_check_finds_tampering_by_someone_who_holds_the_database(approved, tampering, found):
    assert "All in order" in run("check_records")
    connection.check_constraints()
    guards.drop_triggers()
    with connection.cursor() as cursor:
        cursor.execute(tampering)
    connection.check_constraints()
    with pytest.raises(CommandError, match=found):
        run("check_records")
