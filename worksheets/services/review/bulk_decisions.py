"""Claiming and deciding many of a facility's submissions at once. Each is still its own decision and seal."""

import time
from collections.abc import Sequence
from datetime import timedelta

from django.utils import timezone

from worksheets.errors import Refusal, Unavailable
from worksheets.models import Batch, Facility, Opening, State, Submission, User
from worksheets.services.core import access, factor_tables, progress
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.facility.agency_view import OnRecord
from worksheets.services.mail import outbox
from worksheets.services.records import review_flags
from worksheets.services.review import decisions

MOST_SUBMISSIONS = 100
BATCH_LASTS = timedelta(days=1)  # after that, the engineer looks at the facility again


def needs_opening(user: User, submission: Submission) -> bool:
    """Flags are worked out afresh, since an earlier release counted fewer kinds."""
    if Opening.objects.filter(user=user, submission=submission).exists():
        return False
    return bool(submission.disputed or review_flags.flags_by_heading(submission, submission.content))


def note_opened(user: User, submission: Submission) -> None:
    if not Opening.objects.filter(user=user, submission=submission).exists():
        with writing():
            Opening.objects.get_or_create(user=user, submission=submission)


def _chosen_submissions(user: User, facility: Facility, ids: Sequence[int]) -> list[Submission]:
    access.require_staff(user, facility.agency)
    chosen = list(access.reviewable(user).filter(facility=facility, pk__in=ids).order_by("pk"))
    if not 0 < len(chosen) == len(set(ids)) <= MOST_SUBMISSIONS:
        raise Refusal(f"Check from 1 to {MOST_SUBMISSIONS} of the records that are waiting.")
    for each in chosen:
        workflow.require_undecided(each)
    return sorted(chosen, key=lambda each: each.is_summary)  # which rests on the others


def claim_many(user: User, facility: Facility, ids: Sequence[int]) -> int:
    """All or none."""
    with writing():
        chosen = _chosen_submissions(user, facility, ids)
        for each in chosen:
            decisions.assign(user, each, user, only_if_free=True)
    return len(chosen)


def start_deciding_many(
    user: User,
    facility: Facility,
    ids: Sequence[int],
    outcome: State,
    permit_number: str = "",
    notations: str = "",
    reason: str = "",
) -> Batch:
    if outcome == State.APPROVED and not permit_number.strip():
        raise Refusal("Enter the permit number.", "permit_number")
    if outcome != State.APPROVED and not reason.strip():
        raise Refusal("Give the applicant a reason.", "reason")
    chosen = _chosen_submissions(user, facility, ids)
    for each in chosen:
        decisions.require_impartial(user, each)
        if needs_opening(user, each):
            raise Refusal(f"{each} has something to judge. Open it before you decide it among others.")
    approves_the_summary = outcome == State.APPROVED and chosen[-1].is_summary
    if approves_the_summary and (
        causes := OnRecord(facility, factor_tables.tables_in_force(facility.agency_id)).out_of_date
    ):
        raise Refusal(f"The summary is out of date, so decide it on its own page. {causes[0]}")
    terms = (
        {"permit_number": permit_number, "notations": notations} if outcome == State.APPROVED else {"reason": reason}
    )
    with writing():
        return facility.batches.create(user=user, outcome=outcome, chosen=[each.pk for each in chosen], **terms)


def last_permit_number(facility: Facility) -> str:
    """Among its newest approved records, so that the time does not grow with their number."""
    newest = (
        facility.submissions.filter(state=State.APPROVED)
        .order_by("-pk")
        .values_list("pk", flat=True)[:MOST_SUBMISSIONS]
    )
    last = Submission.objects.filter(pk__in=newest).order_by("decision__at", "pk").last()
    return last.terms.permit_number if last and last.terms else ""


def has_lapsed(batch: Batch) -> bool:
    return timezone.now() - batch.created_at > BATCH_LASTS


def unfinished_batch(user: User, facility: Facility) -> Batch | None:
    last = access.batches(user).filter(facility=facility).order_by("pk").last()
    is_live = last and not has_lapsed(last) and facility.submissions.filter(pk__in=last.waiting, state=State.SUBMITTED)
    return last if is_live else None


def decide_next_submissions(batch: Batch, seconds: float = 2) -> None:
    """Decide for a moment. All progress is in the database, so any tab or server can carry on."""
    if has_lapsed(batch):
        return

    def decide(pk: int) -> None:
        own = Batch.objects.get(pk=batch.pk)  # each thread changes a copy of its own
        try:
            _decide_submission(own, Submission.objects.get(pk=pk))
        except Unavailable:
            raise  # not this submission's fault, so it keeps its place
        except Refusal as refusal:
            _note_failure(own, pk, str(refusal))

    deadline = time.monotonic() + seconds
    summaries = set(Submission.objects.filter(pk__in=batch.waiting, worksheet=None).values_list("pk", flat=True))
    worksheets = [pk for pk in batch.waiting if pk not in summaries]
    progress.side_by_side(worksheets, decide, seconds)
    batch.refresh_from_db()
    if summaries.issuperset(batch.waiting) and not (worksheets and time.monotonic() > deadline):
        for pk in batch.waiting:  # only once all that it rests on is decided
            decide(pk)
        batch.refresh_from_db()


def _decide_submission(batch: Batch, submission: Submission) -> None:
    def tell(decided: Submission) -> None:
        batch.refresh_from_db()
        batch.decided.append(decided.pk)
        batch.failures.pop(str(decided.pk), None)
        batch.save(update_fields=["decided", "failures"])
        _email_applicants(batch)

    if batch.outcome != State.APPROVED:
        return decisions.send_back(batch.user, submission, State(batch.outcome), batch.reason, tell)
    if submission.is_summary and any(int(pk) != submission.pk for pk in batch.failures):
        raise Refusal("A record that it rests on was not approved, so the summary was left for you to look at again.")
    decisions.approve(batch.user, submission, batch.permit_number, batch.notations, tell)


def _note_failure(batch: Batch, pk: int, cause: str) -> None:
    with writing():
        batch.refresh_from_db()
        if pk in batch.waiting:  # or another tab has just decided it
            batch.failures[str(pk)] = cause
            batch.save(update_fields=["failures"])
            _email_applicants(batch)


def _email_applicants(batch: Batch) -> None:
    decided = list(Submission.objects.filter(pk__in=batch.decided).select_related("agency", "facility").order_by("pk"))
    if decided:
        told = {*batch.mail.values_list("to", flat=True)}
        told |= {user.email for user in workflow.applicants(Submission.objects.get(pk=batch.decided[-1]))}
        outbox.notify(sorted(told), "many_decided", batch=batch, decided=decided, outcome=batch.outcome, terms=batch)
