"""Telling the company and its agency that a summary must be certified again: why, by whom, and when it can be."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Exists, OuterRef, Q, QuerySet

from worksheets.major_source.counted_worksheets import DRAFT
from worksheets.major_source.summary import Summary
from worksheets.models import Event, Facility, Membership, State, Submission, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts.current_worksheets import CurrentWorksheets
from worksheets.services.facility import snapshot, staleness
from worksheets.services.mail import outbox

_REMINDED = "asked-to-certify-again"
_CHANGED_UNSIGNED = "The facility has changed since, in a way that no signed record shows the agency."
_IN_USE = {"facility__retired_at": None, "facility__company__retired_at": None}


@dataclass(frozen=True)
class Recertification:
    """A summary that no longer holds. The company's pages, the engineer's and the email are all worded from this."""

    certified: Submission
    reasons: list[str]

    @cached_property
    def signers(self) -> list[User]:
        """Whoever certified it, or every signer of the company if that person no longer is one."""
        signers = access.signers(self.certified.company)
        return list(signers.filter(pk=self.certified.signer_id) or signers)

    @property
    def by_whom(self) -> str:
        """The subject of a sentence."""
        if self.certified.signer in self.signers:
            return f"{self.certified.signer.name}, or another signer for {self.certified.company_name},"
        return f"A signer for {self.certified.company_name}"

    @cached_property
    def is_ready(self) -> bool:
        """Whether each worksheet that counts is signed and stands. Only the company may know, since it reads drafts."""
        facility = self.certified.facility
        if facility.lists.filter(is_partly_imported=True).exists():
            return False
        disputed = set(facility.submissions.filter(disputed=True).values_list("pk", flat=True))
        sound = (State.SUBMITTED, State.APPROVED, State.DISCARDED)
        doubtful = Worksheet.objects.filter(~Q(state__in=sound) | Q(submissions__in=disputed))
        units = list(facility.equipment.filter(retired_at=None, no_emissions="", pk__in=doubtful.values("equipment")))
        worksheets = CurrentWorksheets(facility, [unit.pk for unit in units])
        return not any(
            current.is_draft
            or current.ended
            or (current.worksheet and worksheets.signed_revision[current.worksheet.pk] in disputed)
            for unit in units
            for current in worksheets.of_unit(unit)
        )


def due_on_the_records(facility: Facility) -> Recertification | None:
    """None unless the signed records show that the last summary no longer holds."""
    certified = _summaries_in_doubt().filter(facility=facility).first()
    return _due(certified) if certified else None


def due_at_the_company(facility: Facility, summary: Summary) -> Recertification | None:
    """The company's `summary` also shows changes that are on no signed record."""
    certified = _last_summaries().filter(facility=facility).first()
    if certified is None or summary.certification_status != DRAFT:
        return None
    reasons = [*_reasons(certified), *snapshot.threshold_changes(certified.content["frame"], summary)]
    return Recertification(certified, reasons or [_CHANGED_UNSIGNED])


def ready_for(user: User) -> list[Recertification]:
    """Those that this user could sign now."""
    signs_for = user.memberships.filter(role=Membership.Role.SIGNER).values("company")
    in_doubt = _summaries_in_doubt().filter(facility__company__in=signs_for, **_IN_USE).order_by("pk")
    return [due for due in map(_due, in_doubt) if due and due.is_ready]


def remind_signer(facility: Facility) -> None:
    """Email the signer, once for each summary, when it can be certified again and no later record is still waiting.

    Call this after anything that may have cleared the last obstacle.
    """
    in_doubt = _summaries_in_doubt().filter(facility=facility, **_IN_USE)
    if not in_doubt.exists():
        return
    with writing():
        certified = in_doubt.first()
        if certified is None or _is_under_review(certified) or _was_reminded(certified):
            return
        if (due := _due(certified)) and due.is_ready and due.signers:
            events.log(_REMINDED, None, summary=certified.reference)
            outbox.notify(due.signers, "certify_again", due=due)


def _is_under_review(certified: Submission) -> bool:
    return certified.facility.submissions.filter(pk__gt=certified.pk, state=State.SUBMITTED).exists()


def _was_reminded(certified: Submission) -> bool:
    return Event.objects.filter(worksheet=None, action=_REMINDED, data__contains=f'"{certified.reference}"').exists()


def _due(certified: Submission) -> Recertification | None:
    reasons = _reasons(certified)
    return Recertification(certified, reasons) if reasons else None


def _reasons(certified: Submission) -> list[str]:
    return [*staleness.why_they_fell([certified]), *staleness.reasons_out_of_date(certified)]


def _last_summaries() -> QuerySet[Submission]:
    """Each facility's newest summary that the company has not taken back."""
    kept = Submission.objects.filter(worksheet=None).exclude(state=State.WITHDRAWN)
    later = kept.filter(facility=OuterRef("facility"), pk__gt=OuterRef("pk"))
    return kept.filter(~Exists(later)).select_related("facility__company", "signer", "agency")


def _summaries_in_doubt() -> QuerySet[Submission]:
    """Those since which a record has been signed or has fallen. This spares reading the content of all the others."""
    is_later_or_fell = Q(pk__gt=OuterRef("pk")) | Q(disputed=True) | ~Q(state__in=Submission.STANDING)
    changes = Submission.objects.filter(
        is_later_or_fell, facility=OuterRef("facility"), changed_at__gte=OuterRef("signed_at")
    )
    return _last_summaries().filter(Exists(changes))
