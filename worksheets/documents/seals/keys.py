"""The keys that seal records, in a folder outside the database.

site.pem, agency-<id>.pem   the key in use, with its certificate chain; an agency without its own uses the site's
certificates/<sha256>.pem   every certificate ever used here, so that old records verify after a rotation
"""

import hashlib
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import lru_cache
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import (
    Encoding,
    NoEncryption,
    PrivateFormat,
    load_pem_private_key,
    pkcs12,
)

from worksheets.errors import Altered, Refusal, Unavailable
from worksheets.keyfiles import write_whole

PrivateKey = ec.EllipticCurvePrivateKey | rsa.RSAPrivateKey
LIFETIME = timedelta(days=3653)
_CURVES = ("secp256r1", "secp384r1", "secp521r1")  # pdfsig calls a seal on any other invalid
_WRONG_KIND = "The key must be ECDSA on P-256, P-384 or P-521, or RSA of 2048 to 8192 bits. PDF viewers reject others."
_DOCUMENT_PURPOSES = {
    "2.5.29.37.0",  # any
    "1.3.6.1.5.5.7.3.4",  # email, which most certificates for signing documents name
    "1.3.6.1.5.5.7.3.36",  # documents
    "1.3.6.1.4.1.311.10.3.12",  # Microsoft's name for documents
    "1.2.840.113583.1.1.5",  # Adobe's
}


@dataclass(frozen=True, eq=False)
class SealKey:
    private_key: PrivateKey
    chain: tuple[x509.Certificate, ...]  # its own certificate first

    @property
    def certificate(self) -> x509.Certificate:
        return self.chain[0]

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.certificate.public_bytes(Encoding.DER)).hexdigest()

    @property
    def in_date(self) -> bool:
        return self.certificate.not_valid_before_utc <= datetime.now(UTC) <= self.certificate.not_valid_after_utc


def generate(name: str = "ptecalc seal", lifetime: timedelta = LIFETIME) -> SealKey:
    """ECDSA P-256, which seals about ten times as fast as RSA."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    serial = x509.random_serial_number()
    # Viewers confuse two self-signed certificates that have one name, as after a rotation.
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"{name} {serial % 16**8:08x}")])
    usage = x509.KeyUsage(True, True, False, False, False, False, False, False, False)  # signature, non-repudiation
    builder = x509.CertificateBuilder(
        subject, subject, key.public_key(), serial, now - timedelta(days=1), now + lifetime
    )
    return SealKey(key, (builder.add_extension(usage, critical=True).sign(key, hashes.SHA256()),))


def from_pkcs12(content: bytes, password: str) -> SealKey:
    try:
        key, certificate, others = pkcs12.load_key_and_certificates(content, password.encode() or None)
    except ValueError:
        raise Refusal("The file is not PKCS#12, or its password is wrong.") from None
    except UnsupportedAlgorithm:
        raise Refusal(_WRONG_KIND) from None
    if key is None or certificate is None:
        raise Refusal("The file must hold both a private key and its certificate.")
    if not isinstance(key, PrivateKey):
        raise Refusal(_WRONG_KIND)
    seal_key = SealKey(key, (certificate, *others))
    if cause := why_unfit(seal_key):
        raise Refusal(cause)
    if not seal_key.in_date:
        start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        raise Refusal(f"The certificate is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}.")
    return seal_key


def why_unfit(key: SealKey) -> str:
    """Why a viewer would reject its seals, whatever the date; blank if it would not."""
    private = key.private_key
    if isinstance(private, rsa.RSAPrivateKey):
        # A certificate can bind an RSA key to PSS padding, which our seals do not use.
        is_plain = key.certificate.public_key_algorithm_oid == x509.PublicKeyAlgorithmOID.RSAES_PKCS1_v1_5
        if not (is_plain and 2048 <= private.key_size <= 8192):
            return _WRONG_KIND
    elif private.curve.name not in _CURVES:
        return _WRONG_KIND
    for usage in (extension.value for extension in key.certificate.extensions):
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            return "The certificate's key usage does not allow signing."
        if isinstance(usage, x509.ExtendedKeyUsage) and _DOCUMENT_PURPOSES.isdisjoint(p.dotted_string for p in usage):
            return "The certificate was issued for another use, such as a web server's, and not for signing documents."
    return ""


@dataclass(frozen=True)
class Keyring:
    folder: Path

    def path(self, agency: str | None) -> Path:
        if agency and not re.fullmatch(r"[\w-]+", agency):
            raise Altered(f"The agency id {agency!r}")
        return self.folder / (f"agency-{agency}.pem" if agency else "site.pem")

    def owners(self) -> list[str | None]:
        """The site, then each agency that has a key of its own."""
        return [None, *sorted(path.stem.removeprefix("agency-") for path in self.folder.glob("agency-*.pem"))]

    def install(self, key: SealKey, agency: str | None = None) -> None:
        """Seal with this key from now on. The key that it replaces is destroyed; its certificate stays."""
        certificates = [certificate.public_bytes(Encoding.PEM) for certificate in key.chain]
        write_whole(self.folder / "certificates" / f"{key.fingerprint}.pem", certificates[0])
        private = key.private_key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        write_whole(self.path(agency), b"".join([private, *certificates]))

    def key(self, agency: str | None) -> SealKey:
        path = self.path(agency) if self.path(agency).exists() else self.path(None)
        try:
            return _parse(path.read_bytes())
        except (OSError, ValueError, TypeError) as error:
            raise Unavailable(
                f"The site's seal key ({path.name}) cannot be read, so nothing was sealed or changed. "
                "Tell the site's operator."
            ) from error

    def certificate(self, fingerprint: str) -> x509.Certificate | None:
        """A certificate that this site has sealed with, now or in the past."""
        try:
            return x509.load_pem_x509_certificate((self.folder / "certificates" / f"{fingerprint}.pem").read_bytes())
        except (OSError, ValueError):
            return None


@lru_cache(maxsize=16)
def _parse(pem: bytes) -> SealKey:
    key = load_pem_private_key(pem, None)
    if not isinstance(key, PrivateKey):
        raise ValueError("not a signing key")
    return SealKey(key, tuple(x509.load_pem_x509_certificates(pem)))
