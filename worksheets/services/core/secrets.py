"""The site's keys, all in the keys folder and none in the database."""

import hmac

from django.conf import settings

from worksheets.documents.seals.keys import Keyring
from worksheets.keyfiles import SITE_SECRET, secret


def keyring() -> Keyring:
    return Keyring(settings.KEYS_DIR)


def derived_key(purpose: str) -> bytes:
    return hmac.digest(secret(settings.KEYS_DIR / SITE_SECRET).encode(), purpose.encode(), "sha256")
