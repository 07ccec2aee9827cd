"""Rate limits, counted in the database so that they hold across app servers and simultaneous requests."""

import math
from datetime import timedelta

from django.template.defaultfilters import pluralize
from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import Attempt
from worksheets.services.core.transactions import writing


class TooMany(Refusal):
    wait = timedelta(minutes=1)  # until it is worth trying again


def too_many(cause: str, wait: timedelta) -> TooMany:
    minutes = math.ceil(wait.total_seconds() / 60)
    refusal = TooMany(f"{cause} Try again in {minutes} minute{pluralize(minutes)}.")
    refusal.wait = wait
    return refusal


def spend(key: str, limit: int, window: timedelta, what: str, weight: int = 1) -> None:
    """Count an attempt before it is made. One with a `weight` can go past the limit, and the next then waits."""
    now = timezone.now()
    with writing():
        live = list(Attempt.objects.filter(key=key, expires_at__gt=now).values_list("expires_at", flat=True))
        if len(live) >= limit:
            raise too_many(f"Too many {what}.", sorted(live)[-limit] - now)
        Attempt.objects.filter(expires_at__lte=now).delete()
        Attempt.objects.bulk_create(Attempt(key=key, expires_at=now + window) for _ in range(weight))


def forgive(key: str) -> None:
    Attempt.objects.filter(key=key).delete()
