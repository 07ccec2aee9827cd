"""The address that is printed on a sealed record. It is keyed, so the record's number does not give it away."""

import base64
import hmac
import re

from django.conf import settings

from worksheets.services.core.secrets import derived_key

_BYTES = 10  # 80 bits, in 16 characters
_MISREAD = str.maketrans("018", "olb")  # a code holds none of these digits, so someone has misread a letter


def address_of(reference: str) -> str:
    code = "-".join(re.findall("....", _code(reference)))
    return f"{settings.SITE_URL}/r/{reference}/{code}/"


def is_code_of(reference: str, typed: str) -> bool:
    code = typed.lower().replace("-", "").translate(_MISREAD)
    return hmac.compare_digest(code.encode(), _code(reference).encode())


def _code(reference: str) -> str:
    keyed = hmac.digest(derived_key("record addresses"), reference.encode(), "sha256")
    return base64.b32encode(keyed[:_BYTES]).decode().lower()
