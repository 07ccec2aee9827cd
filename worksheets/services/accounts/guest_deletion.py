"""Deleting a guest's work: when they ask, and when its time is up."""

import logging
import threading
import time
from datetime import timedelta

from django.db import connection
from django.utils import timezone

from worksheets.models import Company, Equipment, EquipmentList, Facility, PermitLimit, Product, User, Worksheet
from worksheets.services.core.transactions import writing

_LOOK_EVERY = timedelta(minutes=30)
logger = logging.getLogger(__name__)


def erase(guest: User) -> None:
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


def erase_expired() -> int:
    """Each in a transaction of its own, so that nobody's saving waits for them all."""
    expired = list(User.objects.filter(guest_until__lte=timezone.now()))
    for guest in expired:
        erase(guest)
    return len(expired)


def start() -> None:
    """Keep erasing in the background for as long as this process lives."""

    def run() -> None:
        while True:
            try:
                erase_expired()
            except Exception:
                logger.exception("Guests' expired work could not be deleted")
            connection.close()
            time.sleep(_LOOK_EVERY.total_seconds())

    threading.Thread(target=run, name="guests", daemon=True).start()
