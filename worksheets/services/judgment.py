"""What an engineer should look at first: the things that arithmetic cannot settle."""

from dataclasses import replace

from worksheets.catalog.facility.filings import Filing
from worksheets.catalog.facility.grounds import Ground, claims_on
from worksheets.documents.content import Content, answers_in
from worksheets.models import State, Submission
from worksheets.services import factors
from worksheets.services.comparison import emission_changes
from worksheets.services.plant.counting import signed_tables

LARGE_CHANGE_PERCENT = 25  # ours, to draw the eye; no rule sets it
_OUR_REMARKS = "Doubtful factor"


def flags(submission: Submission, content: Content) -> dict[str, list[str]]:
    """Messages, by heading: every claim, largest effect first; then what else needs a look; then our own remarks."""
    found: dict[str, list[str]] = {}
    grounds = claims(submission, content)
    for ground in grounds:
        found.setdefault(ground.claim.heading, []).append(ground.claim.message)
    return found | other_flags(submission, content, grounds)


def claims(submission: Submission, content: Content) -> list[Ground]:
    """Worked out again from the signed answers, since an earlier release recorded only some kinds of claim."""
    tables = signed_tables(content, factors.tables_in_force())
    unit = replace(submission.worksheet.unit, count=content["equipment"]["count"])
    return claims_on(Filing(unit, submission.form, answers_in(content), tables))


def other_flags(submission: Submission, content: Content, grounds: list[Ground]) -> dict[str, list[str]]:
    claimed = {ground.claim.message for ground in grounds}
    found: dict[str, list[str]] = {}
    for flag in (flag for flag in content["review"] if flag["message"] not in claimed):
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
    if _OUR_REMARKS in found:
        found[_OUR_REMARKS] = found.pop(_OUR_REMARKS)
    return found


def last_approved(submission: Submission) -> Submission | None:
    """For the same unit on the same fuel, on whichever worksheet."""
    worksheet = submission.worksheet
    earlier = Submission.objects.filter(
        worksheet__equipment=worksheet.equipment_id,
        worksheet__fuel=worksheet.fuel,
        worksheet__part=worksheet.part,
        state__in=[State.APPROVED, State.SUPERSEDED],
    )
    return (earlier.filter(pk__lt=submission.pk) if submission.pk else earlier).order_by("pk").last()
