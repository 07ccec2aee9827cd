"""Which keys may seal records, and the warning before one runs out."""

from datetime import UTC, datetime, timedelta

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, rsa
from cryptography.hazmat.primitives.serialization import NoEncryption, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose

from tests.support.mailbox import Mailbox
from tests.support.processes import production, wait_until
from tests.support.tools import pdfsig
from tests.support.world import client_of, mail_to, pdf_of
from worksheets.documents.seals import keys
from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff, OutboxMessage
from worksheets.services.core.secrets import keyring
from worksheets.services.operations import key_expiry
from worksheets.services.records import verification
from worksheets.services.review import decisions

DOCUMENT_SIGNING = x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36")
ENCIPHERMENT_ONLY = x509.KeyUsage(False, False, True, False, False, False, False, False, False)


def seal_key(private=None, days=400, extension=None, names=1):
    private = private or ec.generate_private_key(ec.SECP256R1())
    issuer, now = keys.generate("Agency CA"), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "Agency seal")] * names)
    builder = x509.CertificateBuilder(
        issuer.certificate.subject, name, private.public_key(), 1, now - timedelta(99), now + timedelta(days)
    )
    builder = builder.add_extension(extension, critical=False) if extension else builder
    return keys.SealKey(private, (builder.sign(issuer.private_key, hashes.SHA256()),))


def from_file(key):
    content = pkcs12.serialize_key_and_certificates(None, key.private_key, key.certificate, None, NoEncryption())
    return keys.from_pkcs12(content, "")


def on_curve(curve):
    return lambda: seal_key(ec.generate_private_key(curve()))


def meant_for(*purposes):
    return lambda: seal_key(extension=x509.ExtendedKeyUsage(purposes))


FIT = {
    "P-256": on_curve(ec.SECP256R1),
    "P-384": on_curve(ec.SECP384R1),
    "P-521": on_curve(ec.SECP521R1),
    "RSA": lambda: seal_key(rsa.generate_private_key(65537, 3072)),
    "a large certificate": lambda: seal_key(names=200),
    "documents": meant_for(DOCUMENT_SIGNING),
    "email and TLS": meant_for(Purpose.EMAIL_PROTECTION, Purpose.CLIENT_AUTH),
}
UNFIT = {
    "secp256k1": (on_curve(ec.SECP256K1), "P-256"),
    "brainpool 256": (on_curve(ec.BrainpoolP256R1), "P-256"),
    "brainpool 512": (on_curve(ec.BrainpoolP512R1), "P-256"),
    "P-224": (on_curve(ec.SECP224R1), "P-256"),
    "Ed25519": (lambda: seal_key(ed25519.Ed25519PrivateKey.generate()), "P-256"),
    "short RSA": (lambda: seal_key(rsa.generate_private_key(65537, 1024)), "2048"),
    "TLS": (meant_for(Purpose.SERVER_AUTH, Purpose.CLIENT_AUTH), "not for signing documents"),
    "code": (meant_for(Purpose.CODE_SIGNING), "not for signing documents"),
    "encryption": (lambda: seal_key(extension=ENCIPHERMENT_ONLY), "does not allow signing"),
    "expired": (lambda: seal_key(days=-1), "valid only from"),
}


@pytest.mark.parametrize("kind", FIT)
def test_every_key_that_is_taken_makes_seals_that_another_program_accepts(world, own_keys, tmp_path, kind):
    keyring().install(from_file(FIT[kind]()), "michigan")
    decisions.approve(world.engineer, submission := world.sign(), "1")
    assert pdfsig(pdf_of(submission, "approved"), tmp_path).count("Signature is Valid") == 2
    assert verification.verify(pdf_of(submission, "approved")).approval


@pytest.mark.parametrize("kind", UNFIT)
def test_a_key_that_is_unfit_is_refused_with_its_cause(kind):
    make, cause = UNFIT[kind]
    with pytest.raises(Refusal, match=cause):
        from_file(make())


@pytest.mark.parametrize(
    ("owner", "spoil", "fault"),
    [
        (None, "expire", "seal certificate"),
        ("michigan", "expire", "seal certificate of michigan"),
        ("michigan", "cut", "seal key of michigan"),
    ],
)
def test_a_key_that_stops_signing_fails_the_health_check(site, client, own_keys, owner, spoil, fault):
    keyring().install(seal_key(days=-1), owner)
    if spoil == "cut":
        keyring().path(owner).write_text("")
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()) == (503, {"status": "failing", "faults": [fault]})


@pytest.mark.parametrize(
    ("make", "warning"), [(lambda: seal_key(days=45), "expires on"), (UNFIT["secp256k1"][0], "P-256")]
)
def test_administrators_see_a_warning_until_the_key_is_replaced(world, client, own_keys, make, warning):
    keyring().install(make(), "michigan")
    answer = client.get("/healthz")
    assert answer.status_code == 200
    assert warning in answer.json()["warnings"][0]
    assert warning in client_of(world.admin).get("/").text
    assert "seal key" not in client_of(world.engineer).get("/").text
    keyring().install(seal_key(), "michigan")
    assert "seal key" not in client_of(world.admin).get("/").text
    assert "warnings" not in client.get("/healthz").json()


def test_administrators_get_one_email_at_each_threshold(world, own_keys, monkeypatch):
    AgencyStaff.objects.create(user=world.preparer, agency=Agency.objects.get(pk="san-diego"), is_admin=True)
    keyring().install(key := seal_key(days=100))
    keyring().install(seal_key(), "san-diego")  # so the site's key is not their concern
    OutboxMessage.objects.all().delete()
    counts = []
    for days_left in (61, 59, 58, 29, 8, 6, 1, -1, -30):
        now = key.certificate.not_valid_after_utc - timedelta(days_left)
        monkeypatch.setattr(key_expiry.timezone, "now", lambda now=now: now)
        key_expiry.tell_administrators()
        counts.append(len(mail_to(world.admin)))
    assert counts == [0, 1, 1, 2, 2, 3, 3, 4, 4]
    assert OutboxMessage.objects.count() == 4
    assert "expired on" in mail_to(world.admin)[-1].body


def test_a_running_server_sends_the_warning_by_itself(same_site, committed_world):
    keyring().install(seal_key(days=20), "michigan")
    try:
        with Mailbox() as mailbox:
            same_site.start("serve", **production(mailbox.port))
            wait_until(lambda: any("seal" in message["Subject"] for message in mailbox.messages), "the warning")
            same_site.kill()
    finally:
        keyring().path("michigan").unlink()
    assert sum("seal" in message.subject for message in mail_to(committed_world.admin)) == 1
