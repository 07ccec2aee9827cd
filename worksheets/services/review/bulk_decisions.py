"""Claiming, approving, returning or rejecting many of a facility's submissions at once.

`start_deciding_many` stores the choice as a `Batch`. The progress page then calls `decide_next_submissions` until none
is left. Each submission still gets its own decision and seal.
"""

import time
from collections.abc import Collection, Sequence
from datetime import timedelta
from functools import partial

from django.utils import timezone

from worksheets.errors import Refusal
from worksheets.models import Batch, Facility, Opening, State, Submission, User
from worksheets.services.core import access, factor_tables
from worksheets.services.core.progress import SECONDS_PER_REQUEST, Progress, work_through
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.facility import staleness
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.mail import outbox
from worksheets.services.records import review_flags
from worksheets.services.review import decisions

MOST_SUBMISSIONS = 100
BATCH_LASTS = timedelta(days=1)  # after that, the engineer looks at the facility again


def needs_opening(user: User, submission: Submission) -> bool:
    """Whether it has something that this engineer has yet to judge, on its own page or on the facility's.

    Its flags are worked out afresh, since an earlier release counted fewer kinds.
    """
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
    for submission in chosen:
        workflow.require_undecided(submission)
    return sorted(
        chosen, key=lambda submission: submission.is_summary
    )  # the summary goes last, as it rests on the others


def claim_many(user: User, facility: Facility, ids: Sequence[int]) -> int:
    """Assign them all to the user, or none if someone else has claimed one. Returns how many there are."""
    with writing():
        chosen = _chosen_submissions(user, facility, ids)
        for submission in chosen:
            decisions.assign(user, submission, user, only_if_free=True)
    return len(chosen)


def start_deciding_many(
    user: User,
    facility: Facility,
    ids: Sequence[int],
    outcome: State,
    permit_number: str = "",
    notations: str = "",
    reason: str = "",
    *,
    accepted: Collection[int] = (),
) -> Batch:
    """`accepted` are the ids, among `ids`, whose flags the engineer has accepted on the facility's page.

    That is recorded in the same way as judging them on their own pages. Only an approval needs it.
    """
    if outcome == State.APPROVED and not permit_number.strip():
        raise Refusal("Enter the permit number.", "permit_number")
    if outcome != State.APPROVED and not reason.strip():
        raise Refusal("Give the applicant a reason.", "reason")
    chosen = _chosen_submissions(user, facility, ids)
    for submission in chosen:
        decisions.require_impartial(user, submission)
        if outcome == State.APPROVED:
            _require_judged(user, submission, accepted)
    if outcome == State.APPROVED and chosen[-1].is_summary:
        _require_up_to_date(AgencyView(facility, factor_tables.tables_in_force(facility.agency_id)).out_of_date)
        decisions.require_records_approved(chosen[-1], approved_first=chosen)
    approval = {"permit_number": permit_number, "notations": notations}
    terms = approval if outcome == State.APPROVED else {"reason": reason}
    with writing():
        for submission in chosen:
            if submission.pk in accepted:
                note_opened(user, submission)
        return facility.batches.create(
            user=user, outcome=outcome, chosen=[submission.pk for submission in chosen], **terms
        )


def _require_judged(user: User, submission: Submission, accepted: Collection[int]) -> None:
    if submission.disputed:
        raise Refusal(f"The signature on {submission} is disputed, so it cannot be approved. Return it or reject it.")
    if submission.pk not in accepted and needs_opening(user, submission):
        raise Refusal(f"{submission} has something to judge. Open it before you decide it, or accept its flags here.")


def _require_up_to_date(causes: list[str]) -> None:
    if causes:
        raise Refusal(f"The summary is out of date, so decide it on its own page. {causes[0]}")


def last_permit_number(facility: Facility) -> str:
    """The number on the facility's last approval. Only its newest records are read, so that this stays quick."""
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


def deciding_progress(batch: Batch) -> Progress:
    return Progress(
        done=len(batch.decided),
        total=len(batch.chosen),
        is_finished=not batch.waiting,
        has_lapsed=has_lapsed(batch),
        failures={int(pk): cause for pk, cause in batch.failures.items()},
    )


def decide_next_submissions(batch: Batch, seconds: float = SECONDS_PER_REQUEST) -> None:
    """Decide waiting submissions for about `seconds`. The summary waits until all that it rests on is decided."""
    if has_lapsed(batch):
        return
    deadline = time.monotonic() + seconds
    summaries = set(Submission.objects.filter(pk__in=batch.waiting, worksheet=None).values_list("pk", flat=True))
    of_worksheets = [pk for pk in batch.waiting if pk not in summaries]
    _decide_for_a_moment(batch, of_worksheets, seconds)
    has_time_left = not of_worksheets or time.monotonic() <= deadline
    if has_time_left and summaries.issuperset(batch.waiting):
        _decide_for_a_moment(batch, batch.waiting, seconds)


def _decide_for_a_moment(batch: Batch, submission_ids: list[int], seconds: float) -> None:
    """The steps are given the batch's id, because each may run in a thread and needs a copy of its own."""
    work_through(submission_ids, partial(_decide_submission, batch.pk), partial(_record_failure, batch.pk), seconds)
    batch.refresh_from_db()


def _decide_submission(batch_id: int, submission_id: int) -> None:
    batch = Batch.objects.get(pk=batch_id)
    submission = Submission.objects.get(pk=submission_id)

    def note_in_batch(decided: Submission) -> None:
        if decided.is_summary and batch.outcome == State.APPROVED:  # a record may have been signed since it began
            _require_up_to_date(staleness.reasons_out_of_date(decided))
        batch.refresh_from_db()
        batch.decided.append(decided.pk)
        batch.failures.pop(str(decided.pk), None)
        batch.save(update_fields=["decided", "failures"])
        _email_applicants(batch)

    if batch.outcome != State.APPROVED:
        return decisions.send_back(batch.user, submission, State(batch.outcome), batch.reason, note_in_batch)
    decisions.approve(batch.user, submission, batch.permit_number, batch.notations, note_in_batch)


def _record_failure(batch_id: int, submission_id: int, cause: str) -> None:
    with writing():
        batch = Batch.objects.get(pk=batch_id)
        if submission_id in batch.waiting:  # another tab may have just decided it
            batch.failures[str(submission_id)] = cause
            batch.save(update_fields=["failures"])
            _email_applicants(batch)


def _email_applicants(batch: Batch) -> None:
    decided = list(Submission.objects.filter(pk__in=batch.decided).select_related("agency", "facility").order_by("pk"))
    if decided:
        addresses = {*batch.mail.values_list("to", flat=True)}
        addresses |= {user.email for user in workflow.applicants(Submission.objects.get(pk=batch.decided[-1]))}
        outbox.notify(
            sorted(addresses), "many_decided", batch=batch, decided=decided, outcome=batch.outcome, terms=batch
        )
