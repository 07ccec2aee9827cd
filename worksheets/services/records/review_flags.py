"""What an engineer should look at first: the things that arithmetic cannot settle."""

from dataclasses import replace

from worksheets.documents.content import Content, answers_in
from worksheets.major_source.claim_effects import ClaimEffect, claims_on
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.verdict import INCOMPLETE
from worksheets.models import State, Submission
from worksheets.services.core import factor_tables
from worksheets.services.core.comparison import emission_changes
from worksheets.services.facility.current_worksheets import signed_tables

LARGE_CHANGE_PERCENT = 25  # ours, to draw the eye; no rule sets it
_OUR_REMARKS = "Doubtful factor"


def flags_by_heading(submission: Submission, content: Content) -> dict[str, list[str]]:
    """Messages, by heading: every claim, largest effect first; then what else needs a look; then our own remarks."""
    found: dict[str, list[str]] = {}
    grounds = signed_claims(submission, content)
    for ground in grounds:
        found.setdefault(ground.claim.heading, []).append(ground.claim.message)
    return found | other_flags(submission, content, grounds)


def signed_claims(submission: Submission, content: Content) -> list[ClaimEffect]:
    """Worked out again from the signed answers, since an earlier release recorded only some kinds of claim."""
    if submission.worksheet is None:
        return []
    tables = signed_tables(content, factor_tables.tables_in_force(submission.agency_id))
    unit = replace(submission.worksheet.unit, count=content["equipment"]["count"])
    return claims_on(CountedWorksheet(unit, submission.form, answers_in(content), tables))


def other_flags(submission: Submission, content: Content, grounds: list[ClaimEffect]) -> dict[str, list[str]]:
    if submission.is_summary:
        return _summary_flags(content)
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


def _summary_flags(content: Content) -> dict[str, list[str]]:
    """What no worksheet carries, and so has not been judged with one."""
    found: dict[str, list[str]] = {}
    shown, fixed = content["shown"], content["frame"]
    for claim in (each for each in shown["claims"] if each["is_its_own"]):
        said = f"{claim['units']}: {claim['message']}"
        basis = "" if claim["basis"] in said else f" Basis: {claim['basis'].removesuffix('.')}."
        found.setdefault(claim["heading"], []).append(
            f"{said}{basis} Tons a year that it takes off: {claim['effect']}."
        )
    for each in (each for each in fixed["excluded"] if not each["is_claim"]):
        found.setdefault("Left out of the totals", []).append(f"{each['id']}: {each['reason']}")
    ruled_out = any(not answer["applies"] for answer in fixed["stated"].get("answers", {}).values())
    if ruled_out or fixed["stated"].get("area_source"):
        found["Thresholds other than the county's"] = content["threshold_notes"]
    if fixed["listed_category"] is False and any(each["code"] == "fugitives" for each in content["warnings"]):
        found["Fugitive emissions"] = [each["message"] for each in content["warnings"] if each["code"] == "fugitives"]
    if shown["to_correct"]:
        found["Not in agreement"] = shown["to_correct"]
    if content["verdict"] == INCOMPLETE:
        found["No verdict"] = shown["turns"] or [content["sentence"]]
    return found


def last_approved(submission: Submission) -> Submission | None:
    """For the same unit on the same fuel, on whichever worksheet."""
    if (worksheet := submission.worksheet) is None:
        return None
    earlier = Submission.objects.filter(
        worksheet__equipment=worksheet.equipment_id,
        worksheet__fuel=worksheet.fuel,
        worksheet__part=worksheet.part,
        state__in=[State.APPROVED, State.SUPERSEDED],
    )
    return (earlier.filter(pk__lt=submission.pk) if submission.pk else earlier).order_by("pk").last()
