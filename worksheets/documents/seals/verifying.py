"""Whether a file's seals are this site's, unbroken, and cover all of it.

`inspect` looks at a stranger's file as bytes only, and names what is wrong. `validate` runs a PDF parser, so it is
given only files that `inspect` passed.
"""

import hashlib
import io
import re

from asn1crypto import cms, tsp  # noqa: F401 (importing tsp teaches cms the signing-certificate attribute)
from asn1crypto import x509 as asn1_x509
from cryptography.hazmat.primitives.serialization import Encoding
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko.sign.validation.settings import KeyUsageConstraints
from pyhanko_certvalidator import ValidationContext

from worksheets.documents.seals.keys import Keyring
from worksheets.errors import Refusal

CAUSES = {
    "not-pdf": "This file is not a PDF.",
    "cut": "This file has been cut short: its end is missing.",
    "unsealed": "This PDF has no seal. It may be a draft, a scan, or a copy made by printing to PDF.",
    "changed": "This file has been changed since it was sealed.",
    "appended": "Something has been appended to this file since it was sealed.",
    "foreign": "This PDF's seal was not made by this site. It is another site's, or another person's.",
    "unknown": "This file matches no record here: its seal has been changed, or its record is kept elsewhere.",
}
_BYTE_RANGE = re.compile(rb"/ByteRange\s*\[\s*0\s+(\d{1,12})\s+(\d{1,12})\s+(\d{1,12})\s*\]")
_MOST_SEALS = 8


class NotARecord(Refusal):
    def __init__(self, cause: str) -> None:
        super().__init__(CAUSES[cause])
        self.cause = cause


def inspect(pdf: bytes, keyring: Keyring) -> None:
    if b"%PDF-" not in pdf[:1024]:
        raise NotARecord("not-pdf")
    ranges = [tuple(map(int, numbers)) for numbers in _BYTE_RANGE.findall(pdf)[:_MOST_SEALS]]
    ends_well = pdf.rstrip().endswith(b"%%EOF")
    if not ranges:
        raise NotARecord("unsealed" if ends_well else "cut")
    covered = 0
    for gap_start, gap_end, length in ranges:
        if gap_end + length > len(pdf):
            raise NotARecord("changed" if ends_well and len(pdf) - len(pdf.rstrip()) else "cut")
        sealed_bytes = pdf[:gap_start] + pdf[gap_end : gap_end + length]
        _require_our_seal(pdf[gap_start:gap_end], sealed_bytes, keyring, is_first=not covered)
        covered = max(covered, gap_end + length)
    if covered < len(pdf):
        # An approved copy that was cut inside its second part looks like a signed copy with a tail.
        raise NotARecord("cut" if not ends_well and b" obj" in pdf[covered:] else "appended")


def _require_our_seal(seal: bytes, sealed_bytes: bytes, keyring: Keyring, *, is_first: bool) -> None:
    is_ours, sealed_hash = _seal(seal, keyring)
    if not is_ours:
        raise NotARecord("foreign" if is_first else "appended")
    if hashlib.sha256(sealed_bytes).digest() != sealed_hash:
        raise NotARecord("changed")


def validate(pdf: bytes, keyring: Keyring) -> int:
    """Check every signature and what was changed between them; returns how many there are."""
    signatures = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    for signature in signatures:
        certificate = keyring.certificate(signature.signer_cert.sha256.hex())
        if certificate is None:
            raise NotARecord("foreign")
        root = asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))
        # As of when it was sealed, so that a record outlives its key.
        context = ValidationContext(trust_roots=[root], moment=signature.self_reported_timestamp, allow_fetching=False)
        status = validate_pdf_signature(signature, context, key_usage_settings=KeyUsageConstraints(key_usage=set()))
        if not status.bottom_line:
            raise NotARecord("changed")
    return len(signatures)


def _seal(contents: bytes, keyring: Keyring) -> tuple[bool, bytes]:
    """Whether a seal names a certificate of ours, and the hash that it was made over."""
    try:
        signed = cms.ContentInfo.load(bytes.fromhex(contents.strip(b"<>").decode()))["content"]
        attributes = {
            attribute["type"].native: attribute["values"][0] for attribute in signed["signer_infos"][0]["signed_attrs"]
        }
        # Either will do: one changed byte can spoil the certificate or its hash, but not both.
        named = [hashlib.sha256(certificate.chosen.dump()).hexdigest() for certificate in signed["certificates"]]
        if "signing_certificate_v2" in attributes:
            named.append(attributes["signing_certificate_v2"]["certs"][0]["cert_hash"].native.hex()[:64])
        return any(map(keyring.certificate, named)), attributes["message_digest"].native
    except (ValueError, TypeError, KeyError, IndexError, AttributeError, RecursionError):
        raise NotARecord("changed") from None
