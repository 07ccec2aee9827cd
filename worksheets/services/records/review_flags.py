"""What an engineer should look at first: the things that arithmetic cannot settle."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.documents.content import Content, answers_in
from worksheets.major_source.claim_effects import ClaimEffect, worksheet_claims
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.deciding_claims import DecidingClaims, TurnsOnIt, WithoutClaim, is_same_claim
from worksheets.major_source.verdict import INCOMPLETE
from worksheets.models import State, Submission
from worksheets.services.core import factor_tables
from worksheets.services.core.comparison import emission_changes
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.facility.stored_units import signed_tables

LARGE_CHANGE_PERCENT = 25  # our own figure, to draw the eye; no rule sets it
_MOST_CHANGES_LISTED = 6
_DOUBTFUL_FACTOR = "doubtful-factor"  # the code of our own remark on a published factor


@dataclass(frozen=True)
class Flag:
    """One thing for an engineer to judge, as both of the review pages show it."""

    heading: str
    message: str
    basis: str = ""
    effect: str = ""  # the tons a year that a claim saves, in words; blank if this is no claim
    effect_on_facility: str = ""  # the same in the facility's totals, if that differs, as under a shared limit
    weight: Decimal = Decimal(-1)  # as in `ClaimEffect`
    without_it: WithoutClaim | None = None  # None unless it is a claim that was tried against the facility's totals


def flags_of(submission: Submission) -> list[Flag]:
    """Every claim, largest effect first, and then all else that needs a look."""
    if submission.is_summary:
        return _in_order(map(_stored_claim_flag, _own_claims(submission.content)), _summary_remarks(submission.content))
    effects = signed_claims(submission, submission.content)
    return _in_order(map(_claim_flag, effects), other_flags(submission, submission.content, effects))


class FacilityFlags:
    """The flags on a facility's records, with each claim measured against the totals that the agency has."""

    def __init__(self, on_record: AgencyView) -> None:
        self._counted, self._tables, self._submissions = on_record.counted, on_record.tables, on_record.submissions
        self._deciding = DecidingClaims(on_record.summary)
        self._claims: dict[int | None, list[ClaimEffect]] = {}  # by worksheet id; the summary's own are under None
        for effect in on_record.summary.claims:
            self._claims.setdefault(effect.worksheet_id, []).append(effect)

    def flags_of(self, submission: Submission) -> list[Flag]:
        content = submission.content
        if submission.is_summary:
            return _in_order(map(self.summary_claim, _own_claims(content)), _summary_remarks(content))
        effects = signed_claims(submission, content, self._tables)
        approved = _last_approved_among(self._submissions, submission)
        claims = (self.worksheet_claim(submission, effect) for effect in effects)
        return _in_order(claims, _worksheet_remarks(content, effects, approved))

    def worksheet_claim(self, submission: Submission, alone: ClaimEffect) -> Flag:
        """A record that is not in the totals has no bearing on the verdict, so its claim keeps its own effect."""
        if submission.pk not in self._counted:
            return _claim_flag(alone)
        made = self._claims.get(submission.worksheet_id, [])
        same = (effect for effect in made if is_same_claim(effect.claim, alone.claim))
        return self._measured(_claim_flag(alone), next(same, None))

    def summary_claim(self, stored: dict[str, str]) -> Flag:
        """A summary stores its claims as they were printed, so that is how we find each among today's."""
        printed = (stored["units"], stored["message"], stored["basis"])
        made = self._claims.get(None, [])
        same = (effect for effect in made if (effect.units, effect.claim.message, effect.claim.basis) == printed)
        return self._measured(_stored_claim_flag(stored), next(same, None))

    def _measured(self, flag: Flag, effect: ClaimEffect | None) -> Flag:
        if effect is None:
            return replace(flag, without_it=WithoutClaim(TurnsOnIt.UNKNOWN))
        if effect.effect is not None and effect.effect_in_words != flag.effect:
            flag = replace(flag, effect_on_facility=effect.effect_in_words)
        return replace(flag, weight=max(flag.weight, effect.weight), without_it=self._deciding.without(effect))


def _in_order(claims: Iterable[Flag], others: dict[str, list[str]]) -> list[Flag]:
    largest_first = sorted(claims, key=lambda flag: -flag.weight)
    return [*largest_first, *(Flag(heading, message) for heading, messages in others.items() for message in messages)]


def _claim_flag(effect: ClaimEffect) -> Flag:
    claim = effect.claim
    return Flag(claim.heading, claim.message, claim.basis, effect.effect_in_words, weight=effect.weight)


def _stored_claim_flag(claim: dict[str, str]) -> Flag:
    units, message = claim["units"], claim["message"]
    with_its_units = message if units in message else f"{units}: {message}"
    return Flag(claim["heading"], with_its_units, claim["basis"], claim["effect"])


def flags_by_heading(submission: Submission, content: Content) -> dict[str, list[str]]:
    """Messages by heading: first every claim, largest effect first, and then the `other_flags`."""
    flags: dict[str, list[str]] = {}
    effects = signed_claims(submission, content)
    for effect in effects:
        flags.setdefault(effect.claim.heading, []).append(effect.claim.message)
    return flags | other_flags(submission, content, effects)


def signed_claims(submission: Submission, content: Content, in_force: Tables | None = None) -> list[ClaimEffect]:
    """The claims are worked out again from the signed answers, since an earlier release recorded only some kinds."""
    if submission.worksheet is None:
        return []
    tables = signed_tables(content, in_force or factor_tables.tables_in_force(submission.agency_id))
    unit = replace(submission.worksheet.unit, count=content["equipment"]["count"])
    return worksheet_claims(CountedWorksheet(unit, submission.form, answers_in(content), tables))


def other_flags(submission: Submission, content: Content, effects: list[ClaimEffect]) -> dict[str, list[str]]:
    """What needs a look besides the claims in `effects`, by heading. Our doubts about published factors come last."""
    if submission.is_summary:
        return _by_heading(list(map(_summary_claim_flag, _own_claims(content)))) | _summary_remarks(content)
    return _worksheet_remarks(content, effects, last_approved(submission))


def _worksheet_remarks(
    content: Content, effects: list[ClaimEffect], approved: Submission | None
) -> dict[str, list[str]]:
    # A flag is left out only if it is exactly a claim that is shown. A code alone would not do: every site factor has
    # the same one, and only those that lower a figure are claims.
    claimed = {(effect.claim.code, effect.claim.message) for effect in effects}
    flags = [flag for flag in content["review"] if (flag["code"], flag["message"]) not in claimed]
    doubts = [flag for flag in flags if flag["code"] == _DOUBTFUL_FACTOR]
    others = [flag for flag in flags if flag["code"] != _DOUBTFUL_FACTOR]
    return _by_heading(others) | _large_changes(approved, content) | _by_heading(doubts)


def _by_heading(flags: list[dict[str, str]]) -> dict[str, list[str]]:
    messages: dict[str, list[str]] = {}
    for flag in flags:
        messages.setdefault(flag["heading"], []).append(flag["message"])
    return messages


def _large_changes(approved: Submission | None, content: Content) -> dict[str, list[str]]:
    """One heading, if a figure is far from the one that was last approved."""
    if approved is None:
        return {}
    large = [
        f"{change.label}: from {change.old} to {change.new}" + (f" ({change.by})" if change.by else "")
        for change in emission_changes(approved.content, content)
        if change.percent is None or abs(change.percent) >= LARGE_CHANGE_PERCENT
    ]
    listed = large[:_MOST_CHANGES_LISTED]
    if unlisted := len(large) - len(listed):
        listed.append(f"And {unlisted} more.")
    return {f"Large change from approved {approved.reference}": listed} if listed else {}


def _own_claims(summary: Content) -> list[dict[str, str]]:
    """The claims that only the summary makes, and that so have not been judged with any worksheet."""
    return [claim for claim in summary["shown"]["claims"] if claim["is_its_own"]]


def _summary_remarks(content: Content) -> dict[str, list[str]]:
    """What only the summary says, besides its claims."""
    shown, snapshot = content["shown"], content["frame"]
    flags = {}
    if left_out := _units_left_out(snapshot):
        flags["Left out of the totals"] = left_out
    if _departs_from_county_thresholds(snapshot["stated"]):
        flags["Thresholds other than the county's"] = content["threshold_notes"]
    if fugitives := _uncounted_fugitives(content):
        flags["Fugitive emissions"] = fugitives
    if shown["to_correct"]:
        flags["Not in agreement"] = shown["to_correct"]
    if content["verdict"] == INCOMPLETE:
        flags["No verdict"] = shown["turns"] or [content["sentence"]]
    return flags


def _summary_claim_flag(claim: dict[str, str]) -> dict[str, str]:
    message = f"{claim['units']}: {claim['message']}"
    if claim["basis"] not in message:  # the applicant's words are not repeated
        message += f" Basis: {claim['basis'].removesuffix('.')}."
    return {"heading": claim["heading"], "message": f"{message} Tons a year that it saves: {claim['effect']}."}


def _units_left_out(snapshot: dict[str, Any]) -> list[str]:
    """A unit that is left out by a claim is flagged with the claims instead."""
    return [f"{unit['id']}: {unit['reason']}" for unit in snapshot["excluded"] if not unit["is_claim"]]


def _departs_from_county_thresholds(stated: dict[str, Any]) -> bool:
    """Whether the applicant has ruled out a lower threshold, or has given an ozone class of their own."""
    has_ruled_one_out = any(not answer["applies"] for answer in stated.get("answers", {}).values())
    return has_ruled_one_out or bool(stated.get("area_source"))


def _uncounted_fugitives(content: Content) -> list[str]:
    """The warnings about fugitive emissions, if the applicant says that the facility is in no listed category."""
    if content["frame"]["listed_category"] is not False:
        return []
    return [warning["message"] for warning in content["warnings"] if warning["code"] == "fugitives"]


def last_approved(submission: Submission) -> Submission | None:
    """The last approved record of the same unit on the same fuel, whichever worksheet it was on."""
    if submission.worksheet is None:
        return None
    of_the_unit = Submission.objects.filter(worksheet__equipment=submission.worksheet.equipment_id)
    return _last_approved_among(of_the_unit.select_related("worksheet").order_by("pk"), submission)


def _last_approved_among(oldest_first: Iterable[Submission], submission: Submission) -> Submission | None:
    def subject(record: Submission) -> object:
        worksheet = record.worksheet
        return worksheet and (worksheet.equipment_id, worksheet.fuel, worksheet.part)

    approved = (record for record in oldest_first if record.state in (State.APPROVED, State.SUPERSEDED))
    earlier = (record for record in approved if submission.pk is None or record.pk < submission.pk)
    of_the_same = [record for record in earlier if subject(record) == subject(submission)]
    return of_the_same[-1] if of_the_same else None
