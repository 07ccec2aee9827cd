"""How long an agency has been taking, from its own recent work on this site."""

import statistics
from dataclasses import dataclass

from worksheets.models import Agency, Decision, State

_RECENT, _FEWEST = 50, 5  # fewer would say little, and could point to one applicant


@dataclass(frozen=True)
class Waits:
    """Medians in days; None where there are too few cases."""

    to_confirm: int | None
    to_decide: int | None


def median_waits(agency: Agency) -> Waits:
    confirmed = agency.authorities.exclude(checked_on=None).order_by("-pk").values_list("requested_at", "checked_on")
    decided = Decision.objects.filter(submission__agency=agency).exclude(outcome=State.WITHDRAWN).order_by("-pk")
    return Waits(
        _median([(on - asked.date()).days for asked, on in confirmed[:_RECENT] if on]),
        _median([(at - sent).days for sent, at in decided.values_list("submission__signed_at", "at")[:_RECENT]]),
    )


def _median(days: list[int]) -> int | None:
    return max(statistics.median_high(days), 0) if len(days) >= _FEWEST else None
