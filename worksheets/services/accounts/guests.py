"""Guests: making one, finding them by their browser's token, moving their work to an account, and deleting it."""

import hashlib
import logging
import secrets
import threading
import time
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Q, QuerySet
from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import (
    Agency,
    Company,
    Equipment,
    EquipmentList,
    Facility,
    GuestEvent,
    Membership,
    PermitLimit,
    Product,
    User,
    Worksheet,
)
from worksheets.services.core import events, rate_limits
from worksheets.services.core.transactions import writing

_LOOK_EVERY = timedelta(minutes=30)
logger = logging.getLogger(__name__)

GUEST_LIFETIME = timedelta(days=14)
NEW_PER_HOUR = 20  # from one address, which a whole office can share


def are_welcome() -> bool:
    return settings.MOST_GUESTS > 0


def create_guest(address: str) -> tuple[User, str]:
    """A guest with a company that has no name yet, and the token for their browser."""
    token = secrets.token_urlsafe(32)
    return create_guest_with_token(address, token), token


def create_guest_with_token(address: str, token: str) -> User:
    """Call this only with a token that cannot be guessed, and for which `find_guest` finds nobody."""
    if not are_welcome():
        raise Refusal("This site needs an account. Create one, or sign in.")
    rate_limits.spend(f"guests:{address}", NEW_PER_HOUR, timedelta(hours=1), "visits begun from your network")
    with writing():
        if expired := User.objects.filter(email=_placeholder_email(token), guest_until__lte=timezone.now()).first():
            delete_guest(expired)
        if User.objects.filter(guest_until__gt=timezone.now()).count() >= settings.MOST_GUESTS:
            raise rate_limits.TooMany("The site has no room for more work without an account. Create one to go on.")
        guest = User(email=_placeholder_email(token), is_active=False, guest_until=timezone.now() + GUEST_LIFETIME)
        guest.set_unusable_password()
        guest.save()
        company = Company.objects.create()
        Membership.objects.create(user=guest, company=company, role=Membership.Role.PREPARER, is_admin=True)
    return guest


def find_guest(token: str) -> User | None:
    return User.objects.filter(email=_placeholder_email(token), guest_until__gt=timezone.now()).first()


def _placeholder_email(token: str) -> str:
    """It is a hash, so that whoever reads the database cannot pass for the guest."""
    return f"{hashlib.sha256(token.encode(errors='replace')).hexdigest()}@guest.invalid"


def company_of(guest: User) -> Company:
    if company := Company.objects.filter(memberships__user=guest).first():
        return company
    raise Refusal("This browser's work has been deleted, or has moved to an account. Start again, or sign in.")


def has_work(guest: User) -> bool:
    return Facility.objects.filter(company__memberships__user=guest).exists()


def agencies_at_stake(user: User) -> QuerySet[Agency]:
    """The agencies where the user has a post or an invitation. Their sign-in does not open a company's member."""
    return Agency.objects.filter(Q(staff__user=user) | Q(invitations__email=user.email)).distinct()


def move_work_to_account(user: User, guest: User) -> Company | None:
    """Give the guest's company and history to the user, and delete the guest. None if the guest had no work."""
    with writing():
        company = Company.objects.filter(memberships__user=guest, facilities__isnull=False).first()
        if company is None:
            delete_guest(guest)
            return None
        company.memberships.update(user=user, role=Membership.Role.SIGNER)
        worksheets = Worksheet.objects.filter(created_by=guest)
        worksheets.filter(preparer="").update(preparer=user.name)
        worksheets.update(created_by=user)
        events.log("guest-work-kept", user, company=company.pk, name=company.name)
        history = GuestEvent.objects.filter(worksheet__equipment__facility__company=company)
        for event in history.select_related("worksheet").defer("worksheet__answers"):
            events.log(event.action, user, event.worksheet, **event.detail, as_guest_at=event.at.isoformat())
        history.delete()
        User.objects.filter(pk=guest.pk).delete()
    return company


def delete_guest(guest: User) -> None:
    with writing():
        guests = User.objects.filter(pk=guest.pk, guest_until__isnull=False)
        for company in Company.objects.filter(memberships__user__in=guests):
            Worksheet.objects.filter(equipment__facility__company=company).delete()
            for model in (PermitLimit, EquipmentList, Equipment):
                model.objects.filter(facility__company=company).delete()
            Facility.objects.filter(company=company).delete()
            Product.objects.filter(company=company).delete()
            company.memberships.all().delete()
            company.delete()
        guests.delete()


def delete_expired_guests() -> int:
    """Each is deleted in its own transaction, so that nobody's saving waits for them all."""
    expired = list(User.objects.filter(guest_until__lte=timezone.now()))
    for guest in expired:
        delete_guest(guest)
    return len(expired)


def start_deleting_expired_guests() -> None:
    """Keep deleting in the background for as long as this process lives."""

    def run() -> None:
        while True:
            try:
                delete_expired_guests()
            except Exception:
                logger.exception("Guests' expired work could not be deleted")
            connection.close()
            time.sleep(_LOOK_EVERY.total_seconds())

    threading.Thread(target=run, name="guests", daemon=True).start()
