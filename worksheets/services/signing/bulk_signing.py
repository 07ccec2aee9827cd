"""Signing many of a facility's worksheets with one password and code. Each is still its own record.

`start_signing_many` checks the password and code, and stores what was shown as a `Ceremony`. The progress page then
calls `sign_next_worksheets` until none is left.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import islice

from django.db.models import Count
from django.utils import timezone

from worksheets.documents.content import Content
from worksheets.errors import Refusal
from worksheets.models import Ceremony, Facility, State, Submission, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access, chunked_writes, factor_tables
from worksheets.services.core.progress import SECONDS_PER_REQUEST, Progress, work_through
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import filling, workflow
from worksheets.services.drafts.current_worksheets import CurrentWorksheets
from worksheets.services.mail import outbox
from worksheets.services.signing import signatures

MOST_WORKSHEETS = 100  # with one password and code, since a person must be able to read what they sign
_LISTED_FOR = timedelta(days=30)


def complete(user: User, facility: Facility) -> Iterator[Worksheet]:
    """The finished drafts that count, with those that were handed to a signer first.

    One that was returned is not among them, because its comments must be read on its own page.
    """
    tables = factor_tables.tables_in_force(facility.agency_id)
    current = CurrentWorksheets(facility)
    in_service = facility.equipment.filter(retired_at=None).defer("listed")
    counted = {each.worksheet.pk for equipment in in_service for each in current.of_unit(equipment) if each.worksheet}
    for state in (State.READY, State.DRAFT):
        drafts = access.worksheets(user).filter(equipment__facility=facility, state=state).order_by("pk")
        for draft in drafts.iterator(200):
            if draft.pk in counted and draft.editable and not filling.fill_worksheet(draft, tables).errors:
                yield draft


def worksheets_to_sign(user: User, facility: Facility) -> list[tuple[Worksheet, Content]]:
    return [
        (worksheet, signatures.content_to_sign(worksheet))
        for worksheet in islice(complete(user, facility), MOST_WORKSHEETS)
    ]


def hand_over_all(
    user: User, facility: Facility, signer: User, progress: chunked_writes.ProgressCallback | None = None
) -> int:
    """Hand every complete worksheet to the signer, with one email. Returns how many were handed over."""
    require_can_hand_over(signer, user, facility)
    wanted = [
        (worksheet.pk, worksheet.version)
        for worksheet in complete(user, facility)
        if worksheet.handed_to_id != signer.pk
    ]
    handed_count = 0

    def hand_over(chunk: Sequence[tuple[int, int]]) -> None:
        nonlocal handed_count
        require_can_hand_over(signer, user, facility)
        for worksheet in access.worksheets(user).filter(pk__in=dict(chunk)).order_by("pk"):
            if (worksheet.pk, worksheet.version) in chunk and worksheet.editable:  # skip one that has changed
                worksheet.handed_to = signer
                handed_count += 1
                workflow.move(user, worksheet, "handed-over", to=signer.name)
        if handed_count and chunk[-1] == wanted[-1]:
            outbox.notify([signer], "many_ready_to_sign", facility=facility, count=handed_count, sender=user)

    chunked_writes.write(wanted, hand_over, progress)
    return handed_count


def require_can_hand_over(signer: User, user: User, facility: Facility) -> None:
    access.require_member(user, facility.company)
    signing_authority.require_electronic(facility.agency)
    if not access.signers(facility.company).contains(signer):
        raise Refusal(f"{signer} is not a signer for {facility.company}.")


def start_signing_many(
    user: User, facility: Facility, shown: Mapping[int, str], credentials: signatures.Credentials
) -> Ceremony:
    """`shown` holds, for each chosen worksheet, the digest of what was on the page."""
    signing_authority.require_authority(user, facility.company, facility.agency)
    if not 0 < len(shown) <= MOST_WORKSHEETS:
        raise Refusal(f"Choose from 1 to {MOST_WORKSHEETS} worksheets to sign.")
    if access.worksheets(user).filter(equipment__facility=facility, pk__in=shown).count() != len(shown):
        raise Refusal("One of these worksheets has been discarded. Read the list again.")
    return signatures.authenticate(user, credentials, shown)


@dataclass(frozen=True)
class SigningResults:
    signed: list[Submission]
    failures: dict[int, str]  # why each was not signed, by the worksheet's id
    waiting: list[int]  # worksheets' ids


def signing_results(ceremony: Ceremony) -> SigningResults:
    signed = list(ceremony.submissions.order_by("pk"))
    done = {submission.worksheet_id for submission in signed}
    failures = {int(pk): cause for pk, cause in ceremony.failures.items() if int(pk) not in done}
    return SigningResults(signed, failures, sorted(set(map(int, ceremony.digests)) - done - failures.keys()))


def signing_progress(ceremony: Ceremony) -> Progress:
    results = signing_results(ceremony)
    return Progress(
        done=len(results.signed),
        total=len(ceremony.digests),
        is_finished=not results.waiting,
        has_lapsed=has_lapsed(ceremony),
        failures=results.failures,
    )


def sign_next_worksheets(ceremony: Ceremony, seconds: float = SECONDS_PER_REQUEST) -> None:
    """Sign waiting worksheets for about `seconds`, unless the password and code were given too long ago."""

    def record_failure(worksheet_id: int, cause: str) -> None:
        with writing():
            ceremony.refresh_from_db(fields=["failures"])
            ceremony.failures[str(worksheet_id)] = cause
            ceremony.save(update_fields=["failures"])

    if not has_lapsed(ceremony):
        sign = partial(signatures.make_record, ceremony)
        work_through(signing_results(ceremony).waiting, sign, record_failure, seconds)


def has_lapsed(ceremony: Ceremony) -> bool:
    return timezone.now() - ceremony.created_at > signatures.CEREMONY_LASTS


@dataclass(frozen=True)
class UnfinishedSigning:
    ceremony: Ceremony
    facility: Facility
    signed: int
    left: int

    @property
    def total(self) -> int:
        return len(self.ceremony.digests)

    @property
    def lapses_at(self) -> datetime:
        return self.ceremony.created_at + signatures.CEREMONY_LASTS

    @property
    def has_lapsed(self) -> bool:
        return has_lapsed(self.ceremony)


def unfinished_signings(user: User, facility: Facility | None = None) -> list[UnfinishedSigning]:
    """The user's recent signings that left worksheets unsigned, newest first."""
    recent = access.ceremonies(user).filter(created_at__gt=timezone.now() - _LISTED_FOR)
    unfinished: list[UnfinishedSigning] = []
    chosen_again: set[int] = set()
    for ceremony in recent.annotate(signed=Count("submissions")).order_by("-created_at", "-pk"):
        chosen = set(map(int, ceremony.digests))
        if ceremony.signed < len(chosen):
            left = _still_to_sign(user, ceremony, set(signing_results(ceremony).waiting) - chosen_again)
            if left and facility in (None, left[0].equipment.facility):
                unfinished.append(UnfinishedSigning(ceremony, left[0].equipment.facility, ceremony.signed, len(left)))
        chosen_again |= chosen
    return unfinished


def _still_to_sign(user: User, ceremony: Ceremony, waiting: set[int]) -> list[Worksheet]:
    """The waiting worksheets, less those that have since been discarded, retired, or signed by someone else."""
    unsigned = access.worksheets(user).filter(pk__in=waiting).exclude(submissions__signed_at__gte=ceremony.created_at)
    return [worksheet for worksheet in unsigned if worksheet.editable]
