"""Seal keys that have stopped working or soon will, and telling the administrators in time."""

import logging
import threading
import time
from dataclasses import dataclass
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from worksheets.documents.seals.keys import why_unfit
from worksheets.errors import Unavailable
from worksheets.models import AgencyStaff, Event, User
from worksheets.services.core import events
from worksheets.services.core.secrets import keyring
from worksheets.services.core.transactions import writing
from worksheets.services.mail import outbox

_WARNING_DAYS = (7, 30, 60)  # a certificate from an authority can take weeks to buy
_LOOK_EVERY = timedelta(hours=1)
_WARNED = "seal-key-warning"
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Concern:
    agency: str | None  # none: the site's key
    stage: str  # administrators are emailed once at each
    message: str
    certificate: str = ""
    fault: str = ""  # the part that has failed, once nothing can be sealed

    @property
    def command(self) -> str:
        return f"ptecalc seal_key --agency {self.agency}" if self.agency else "ptecalc seal_key"


def concerns() -> list[Concern]:
    """Reads only the keys folder, so that it answers when the database does not."""
    return [concern for owner in keyring().owners() if (concern := _concern_about_key(owner))]


def concerns_of(user: User) -> list[Concern]:
    """The concerns about the keys of the agencies that this person administers."""
    return [concern for concern in concerns() if user in _administrators(concern)]


def tell_administrators() -> None:
    for concern in concerns():
        detail = {"agency": concern.agency, "certificate": concern.certificate, "stage": concern.stage}
        if _was_told(detail) or not (administrators := _administrators(concern)):
            continue
        with writing():
            if not _was_told(detail):  # by another worker, just now
                logger.warning("%s", concern.message)
                events.log(_WARNED, None, None, **detail)
                outbox.notify(administrators, "seal_key_warning", concern=concern)


def start_watching_keys() -> None:
    """Keep watch in the background for as long as this process lives."""

    def run() -> None:
        while True:
            try:
                tell_administrators()
            except Exception:
                logger.exception("The seal keys could not be checked")
            connection.close()
            time.sleep(_LOOK_EVERY.total_seconds())

    threading.Thread(target=run, name="seal-watch", daemon=True).start()


def _concern_about_key(agency: str | None) -> Concern | None:
    name = f"The seal key of {agency}" if agency else "The site's seal key"
    stopped = "Nothing can be signed or approved until it is replaced."
    try:
        key = keyring().key(agency)
    except Unavailable:
        return Concern(agency, "unreadable", f"{name} cannot be read. {stopped}", fault="seal key")
    start, end, now = key.certificate.not_valid_before_utc, key.certificate.not_valid_after_utc, timezone.now()
    if not start <= now <= end:
        cause = f"expired on {end:%Y-%m-%d}" if now > end else f"is not valid until {start:%Y-%m-%d}"
        return Concern(agency, "out of date", f"{name} {cause}. {stopped}", key.fingerprint, "seal certificate")
    for days in _WARNING_DAYS:
        if end - now <= timedelta(days):
            message = f"{name} expires on {end:%Y-%m-%d}. Signing and approving will stop then."
            return Concern(agency, f"{days} days", message, key.fingerprint)
    if cause := why_unfit(key):
        return Concern(agency, "unfit", f"{name} should be replaced. {cause}", key.fingerprint)
    return None


def _administrators(concern: Concern) -> list[User]:
    posts = AgencyStaff.objects.filter(is_admin=True)
    if concern.agency:
        posts = posts.filter(agency=concern.agency)
    else:
        posts = posts.exclude(agency__in=[owner for owner in keyring().owners() if owner])
    return list(User.objects.filter(posts__in=posts).distinct())


def _was_told(detail: dict[str, str | None]) -> bool:
    return any(event.detail == detail for event in Event.objects.filter(action=_WARNED))
