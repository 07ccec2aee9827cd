"""Certifying a facility's summary. It takes the same steps as `signatures` does for a worksheet."""

from worksheets.catalog.form import SUMMARY
from worksheets.documents.content import Content, digest
from worksheets.errors import Refusal
from worksheets.major_source.summary import Summary
from worksheets.models import Ceremony, CopyOfRecord, Facility, State, Submission, User
from worksheets.requirements.facts import Answered
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access, events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.facility import rule_answers, staleness, summaries
from worksheets.services.facility.stored_units import AboutToSign
from worksheets.services.mail import outbox
from worksheets.services.records import copies, review_flags
from worksheets.services.signing import signatures, summary_content

SUMMARY_KEY = Ceremony.SUMMARY_KEY
CHANGED = "The facility has changed since its summary was shown to you, so it was not signed. Read it again."
NO_LONGER_YOURS = "This facility is no longer yours to certify."


def revisions(facility: Facility) -> list[Submission]:
    """The facility's certified summaries, newest first."""
    return list(facility.submissions.filter(worksheet=None).select_related("decision").order_by("-number"))


def obstacles(facility: Facility, summary: Summary) -> list[tuple[str, int | None]]:
    """What must be done before the summary can be certified. Each has its equipment's id, if it is about a unit."""
    to_do: list[tuple[str, int | None]] = []
    if not facility.is_named:
        to_do.append(("Name the company, and give the facility's name and address.", None))
    if summary.facility_question is summaries.PARTLY_IMPORTED:
        to_do.append(("Finish importing the equipment list.", None))
    if not summary.units and not summary.excluded:
        to_do.append(("Add the facility's equipment.", None))
    disputed = set(
        facility.submissions.filter(disputed=True, state__in=Submission.STANDING).values_list("worksheet", flat=True)
    )
    for unit in summary.units:
        that_count = (each for each in unit.by_worksheet if summary.fugitives_as_counted or not each.is_unknown_dust)
        worksheets = [emissions.worksheet for emissions in that_count if emissions.worksheet.form]
        if any(worksheet.is_draft for worksheet in worksheets):
            to_do.append((f"{unit.id} is counted from a draft. Sign it first, or discard it.", unit.equipment_id))
        elif any(worksheet.worksheet_id in disputed for worksheet in worksheets):
            to_do.append((f"{unit.id} is counted from a record whose signature is disputed.", unit.equipment_id))
    to_do += [(f"Say why {unit.id} is retired.", unit.equipment_id) for unit in summary.excluded if not unit.reason]
    return to_do


def content_to_certify(
    facility: Facility, summary: Summary | None = None, about_to_sign: AboutToSign | None = None
) -> Content:
    """Exactly what a signature would cover: now, or once the drafts in `about_to_sign` are signed."""
    summary = summary or summaries.summary_to_certify(facility, about_to_sign=about_to_sign)
    if to_do := obstacles(facility, summary):
        raise Refusal(f"The summary cannot be certified yet. {to_do[0][0]}")
    content = summary_content.summary_content(facility, summary, about_to_sign)
    last = next(iter(revisions(facility)), None)
    if last and last.state in Submission.STANDING and not last.disputed and _says_the_same(last, content):
        raise Refusal(f"The summary is certified as {last}, and nothing has changed since.")
    number = last.number + 1 if last else 1
    return {**content, "reference": f"{facility.agency.prefix}-F{facility.pk:05d}-R{number}", "revision": number}


def _says_the_same(certified: Submission, now: Content) -> bool:
    is_the_same = all(certified.content[key] == now[key] for key in ("frame", "company", "facility", "totals"))
    # New answers for the rules never make a summary out of date, but the company may certify again to send them.
    is_the_same = is_the_same and rule_answers.are_as_certified(certified, Answered(**now["rule_answers"]))
    return is_the_same and not staleness.reasons_out_of_date(certified)


def certify(user: User, facility: Facility, shown: str, credentials: signatures.Credentials) -> Submission:
    """`shown` is the digest of the content that was on the page. A second click finds the first one's record."""
    already_signed = facility.submissions.filter(ceremony__token=credentials.token, signer=user, worksheet=None)
    try:
        _require_still_signable(user, facility.pk, shown)  # before the code is spent
        ceremony = signatures.authenticate(user, credentials, {SUMMARY_KEY: shown})
        return make_record(ceremony, facility.pk)
    except Refusal:
        if first_click := already_signed.first():
            return first_click
        raise


def make_record(ceremony: Ceremony, facility_id: int) -> Submission:
    """Render and seal outside the transaction; then check everything again inside it, and write all or nothing."""
    shown = ceremony.digests.get(str(SUMMARY_KEY), "")
    try:
        signatures.require_not_lapsed(ceremony)
        facility, content = _require_still_signable(ceremony.user, facility_id, shown)
        pdf = signatures.sign_and_seal(content, ceremony, facility)
        with writing():
            _require_still_signable(ceremony.user, facility_id, shown)
            return _store_record(ceremony, facility, content, pdf)
    except Refusal:
        if first_click := ceremony.submissions.filter(facility=facility_id, worksheet=None).first():
            return first_click
        raise


def _require_still_signable(user: User, facility_id: int, shown: str) -> tuple[Facility, Content]:
    if (facility := access.facilities(user).filter(pk=facility_id).first()) is None:
        raise Refusal(NO_LONGER_YOURS)
    require_active_facility(user, facility)
    signing_authority.require_authority(user, facility.company, facility.agency)
    content = content_to_certify(facility)
    if digest(content) != shown:
        raise Refusal(CHANGED)
    return facility, content


def _store_record(ceremony: Ceremony, facility: Facility, content: Content, pdf: bytes) -> Submission:
    previous = next(iter(revisions(facility)), None)
    if previous and previous.state == State.SUBMITTED:
        workflow.record_decision(
            ceremony.user, previous, State.WITHDRAWN, reason=f"Replaced by {content['reference']}."
        )
    submission = Submission(facility=facility, form_id=SUMMARY.id, unit="The whole facility")
    submission.flags = len(review_flags.flags_by_heading(submission, content))
    signatures.add_to_queue(submission, ceremony, content, previous)
    copy = copies.keep_copy(submission, CopyOfRecord.Stage.SIGNED, pdf, content)
    Facility.objects.filter(pk=facility.pk).update(equipment_is_complete=True)  # its certification says so
    events.log("signed", ceremony.user, reference=submission.reference, copy=copy)
    signatures.send_signing_emails(submission, content, copy)
    return submission


def withdraw(user: User, submission: Submission, reason: str) -> None:
    with writing():
        access.require_member(user, submission.company)
        workflow.record_decision(user, submission, State.WITHDRAWN, reason=reason)
        outbox.notify(workflow.reviewers_to_notify(submission), "withdrawn", submission=submission)
