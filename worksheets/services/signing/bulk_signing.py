"""Signing many of a facility's worksheets, and its summary, with one password and code. Each is still its own record.

`start_signing_many` checks the password and code, and stores what was shown as a `Ceremony`. The progress page then
calls `sign_next_worksheets` until none is left. The summary is shown as it will be once the worksheets are signed, and
is signed last, only if it has come out exactly so.
"""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import islice

from django.db.models import Count
from django.utils import timezone

from worksheets.documents.content import Content, digest
from worksheets.errors import Refusal, Unavailable
from worksheets.models import Ceremony, Facility, State, Submission, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access, chunked_writes, factor_tables
from worksheets.services.core.progress import SECONDS_PER_REQUEST, Progress, work_through
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import filling, workflow
from worksheets.services.drafts.current_worksheets import CurrentWorksheets
from worksheets.services.facility import summaries
from worksheets.services.facility.stored_units import AboutToSign
from worksheets.services.mail import outbox
from worksheets.services.signing import certify_summary, signatures

MOST_WORKSHEETS = 100  # with one password and code, since a person must be able to read what they sign
_LISTED_FOR = timedelta(days=30)
_NEEDS_EVERY_WORKSHEET = (
    "The summary counts every worksheet here, so it can be signed only with all of them. "
    "Check every worksheet's box, or clear the summary's."
)
_COUNTS_AN_UNSIGNED_WORKSHEET = "It counts a worksheet that was not signed."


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


@dataclass(frozen=True)
class SummaryOffer:
    """The summary as it will be once some drafts are signed, or else what would still keep it from being certified."""

    content: Content | None
    obstacles: list[tuple[str, int | None]]

    @property
    def digest(self) -> str:
        return digest(self.content)


def offer_summary(user: User, facility: Facility, about_to_sign: AboutToSign) -> SummaryOffer:
    """While there are more worksheets than one code can sign, the facility is not added up, and nothing is offered."""
    is_full = len(about_to_sign) == MOST_WORKSHEETS
    if is_full and any(draft.pk not in about_to_sign for draft in complete(user, facility)):
        return SummaryOffer(None, [])
    summary = summaries.summary_to_certify(facility, about_to_sign=about_to_sign)
    if obstacles := certify_summary.obstacles(facility, summary):
        return SummaryOffer(None, obstacles)
    return SummaryOffer(certify_summary.content_to_certify(facility, summary, about_to_sign), [])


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
    user: User,
    facility: Facility,
    shown: Mapping[int, str],
    credentials: signatures.Credentials,
    summary_shown: str = "",
) -> Ceremony:
    """`shown` holds, for each chosen worksheet, the digest of what was on the page.

    `summary_shown` is the summary's, if that is to be signed too.
    """
    signing_authority.require_authority(user, facility.company, facility.agency)
    if not 0 < len(shown) <= MOST_WORKSHEETS:
        raise Refusal(f"Choose from 1 to {MOST_WORKSHEETS} worksheets to sign.")
    if access.worksheets(user).filter(equipment__facility=facility, pk__in=shown).count() != len(shown):
        raise Refusal("One of these worksheets has been discarded. Read the list again.")
    if not summary_shown:
        return signatures.authenticate(user, credentials, shown)
    try:
        _require_summary_as_shown(user, facility, shown, summary_shown)  # before the code is spent
    except Refusal:
        if not signatures.find_ceremony(user, credentials.token):  # a first click may have signed them already
            raise
    return signatures.authenticate(user, credentials, {**shown, Ceremony.SUMMARY_KEY: summary_shown})


def _require_summary_as_shown(user: User, facility: Facility, shown: Mapping[int, str], summary_shown: str) -> None:
    on_the_page = {worksheet.pk: content for worksheet, content in worksheets_to_sign(user, facility)}
    is_as_shown = all(digest(on_the_page.get(pk)) == its_digest for pk, its_digest in shown.items())
    if not is_as_shown or offer_summary(user, facility, on_the_page).digest != summary_shown:
        raise Refusal("The facility has changed since this page was shown to you. Read it again before you sign.")
    if on_the_page.keys() != shown.keys():
        raise Refusal(_NEEDS_EVERY_WORKSHEET)


@dataclass(frozen=True)
class SigningResults:
    signed: list[Submission]
    failures: dict[int, str]  # why each was not signed, by the worksheet's id or `Ceremony.SUMMARY_KEY`
    waiting: list[int]  # by the same keys

    @property
    def summary(self) -> Submission | None:
        return next((record for record in self.signed if record.is_summary), None)

    @property
    def summary_failure(self) -> str:
        return self.failures.get(Ceremony.SUMMARY_KEY, "")

    @property
    def worksheet_failures(self) -> dict[int, str]:
        return {pk: cause for pk, cause in self.failures.items() if pk != Ceremony.SUMMARY_KEY}

    @property
    def waiting_worksheets(self) -> list[int]:
        return [pk for pk in self.waiting if pk != Ceremony.SUMMARY_KEY]

    @property
    def only_the_summary_waits(self) -> bool:
        return self.waiting == [Ceremony.SUMMARY_KEY]


def signing_results(ceremony: Ceremony) -> SigningResults:
    waiting = ceremony.waiting  # read first, so that a record made meanwhile by another tab is not missed by both
    signed = list(ceremony.submissions.order_by("pk"))
    done = {submission.worksheet_id or Ceremony.SUMMARY_KEY for submission in signed}
    failures = {int(pk): cause for pk, cause in ceremony.failures.items() if int(pk) not in done}
    return SigningResults(signed, failures, waiting)


def signing_progress(ceremony: Ceremony) -> Progress:
    results = signing_results(ceremony)
    return Progress(
        done=len(results.signed),
        total=len(ceremony.digests),
        is_finished=not results.waiting,
        has_lapsed=has_lapsed(ceremony),
        failures=results.failures,
    )


def facility_of(ceremony: Ceremony) -> Facility | None:
    """The facility whose worksheets were chosen, unless the signer can no longer see it."""
    worksheet_ids = list(map(int, ceremony.digests))
    return access.facilities(ceremony.user).filter(equipment__worksheets__in=worksheet_ids).first()


def sign_next_worksheets(ceremony: Ceremony, seconds: float = SECONDS_PER_REQUEST) -> None:
    """Sign waiting worksheets for about `seconds`, and after the last of them the summary, if it was chosen.

    Nothing is signed if the password and code were given too long ago.
    """
    if has_lapsed(ceremony):
        return
    deadline, record_failure = time.monotonic() + seconds, partial(_record_failure, ceremony)
    worksheet_ids = signing_results(ceremony).waiting_worksheets
    work_through(worksheet_ids, partial(signatures.make_record, ceremony), record_failure, seconds)
    has_time = not worksheet_ids or time.monotonic() < deadline
    if has_time and signing_results(ceremony).only_the_summary_waits:
        work_through([Ceremony.SUMMARY_KEY], lambda _: _sign_summary(ceremony), record_failure, seconds)


def _sign_summary(ceremony: Ceremony) -> None:
    """It is tried even if a worksheet was refused, since another signer may have made the very same record."""
    if (facility := facility_of(ceremony)) is None:
        raise Refusal(certify_summary.NO_LONGER_YOURS)
    try:
        certify_summary.make_record(ceremony, facility.pk)
    except Refusal as refusal:
        if signing_results(ceremony).worksheet_failures and not isinstance(refusal, Unavailable):
            raise Refusal(_COUNTS_AN_UNSIGNED_WORKSHEET) from refusal
        raise


def _record_failure(ceremony: Ceremony, key: int, cause: str) -> None:
    with writing():
        ceremony.refresh_from_db(fields=["failures"])
        ceremony.failures[str(key)] = cause
        ceremony.save(update_fields=["failures"])
        if not ceremony.waiting:
            outbox.release_receipt(ceremony)


def has_lapsed(ceremony: Ceremony) -> bool:
    return timezone.now() - ceremony.created_at > signatures.CEREMONY_LASTS


@dataclass(frozen=True)
class UnfinishedSigning:
    ceremony: Ceremony
    facility: Facility
    signed: int
    left: int
    only_the_summary_is_left: bool = False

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
    """The user's recent signings that left worksheets or the summary unsigned, newest first."""
    recent = access.ceremonies(user).filter(created_at__gt=timezone.now() - _LISTED_FOR)
    unfinished: list[UnfinishedSigning] = []
    chosen_again: set[int] = set()
    for ceremony in recent.annotate(signed=Count("submissions")).order_by("-created_at", "-pk"):
        if ceremony.signed < len(ceremony.digests):
            signing = _unfinished(ceremony, ceremony.signed, chosen_again)
            if signing and facility in (None, signing.facility):
                unfinished.append(signing)
        chosen_again |= set(map(int, ceremony.digests)) - {Ceremony.SUMMARY_KEY}
    return unfinished


def _unfinished(ceremony: Ceremony, signed: int, chosen_again: set[int]) -> UnfinishedSigning | None:
    """A later signing that chose one of the same worksheets takes that worksheet over, and the summary with it."""
    waiting = set(ceremony.waiting)
    if not waiting or (facility := facility_of(ceremony)) is None:
        return None
    worksheets_left = len(_still_to_sign(ceremony.user, ceremony, waiting - chosen_again))
    summary_is_left = (
        Ceremony.SUMMARY_KEY in waiting
        and chosen_again.isdisjoint(map(int, ceremony.digests))
        and _summary_is_still_to_sign(ceremony, facility)
    )
    if left := worksheets_left + summary_is_left:
        return UnfinishedSigning(ceremony, facility, signed, left, only_the_summary_is_left=not worksheets_left)
    return None


def _summary_is_still_to_sign(ceremony: Ceremony, facility: Facility) -> bool:
    started_at = ceremony.created_at.replace(microsecond=0)  # a signature's time is in whole seconds
    is_in_use = facility.retired_at is None and facility.company.retired_at is None
    return is_in_use and not facility.submissions.filter(worksheet=None, signed_at__gte=started_at).exists()


def _still_to_sign(user: User, ceremony: Ceremony, waiting: set[int]) -> list[Worksheet]:
    """The waiting worksheets, less those that have since been discarded, retired, or signed by someone else."""
    unsigned = access.worksheets(user).filter(pk__in=waiting).exclude(submissions__signed_at__gte=ceremony.created_at)
    return [worksheet for worksheet in unsigned if worksheet.editable]
