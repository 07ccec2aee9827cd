"""What an engineer should look at first: the things that arithmetic cannot settle."""

from worksheets.documents.content import Content
from worksheets.models import State, Submission
from worksheets.services.comparison import emission_changes

LARGE_CHANGE_PERCENT = 25  # ours, to draw the eye; no rule sets it


def flags(submission: Submission, content: Content) -> dict[str, list[str]]:
    """Messages, by heading."""
    found: dict[str, list[str]] = {}
    for flag in content["review"]:
        found.setdefault(flag["heading"], []).append(flag["message"])
    if approved := last_approved(submission):
        large = [
            f"{change.label}: from {change.old} to {change.new}" + (f" ({change.by})" if change.by else "")
            for change in emission_changes(approved.content, content)
            if change.percent is None or abs(change.percent) >= LARGE_CHANGE_PERCENT
        ]
        if large:
            more = [f"And {len(large) - 6} more."] if len(large) > 6 else []
            found[f"Large change from approved {approved.reference}"] = large[:6] + more
    return found


def last_approved(submission: Submission) -> Submission | None:
    """For the same unit on the same fuel, on whichever worksheet."""
    worksheet = submission.worksheet
    earlier = Submission.objects.filter(
        worksheet__equipment=worksheet.equipment_id,
        worksheet__fuel=worksheet.fuel,
        state__in=[State.APPROVED, State.SUPERSEDED],
    )
    return (earlier.filter(pk__lt=submission.pk) if submission.pk else earlier).order_by("pk").last()
