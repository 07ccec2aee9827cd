"""Signing: prove who you are once, then make a copy of record of each thing that you were shown.

A `Ceremony` is the stored proof: one check of a password and code, with a digest of each thing that was on the page.
"""

import logging
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from django.utils import timezone

from worksheets.documents.content import Content, digest
from worksheets.documents.pdf import pdf_workers
from worksheets.documents.seals import sealed_copies
from worksheets.errors import Refusal
from worksheets.models import Ceremony, CopyOfRecord, Facility, SignedAttachment, Submission, User, Worksheet
from worksheets.services.accounts import signing_authority
from worksheets.services.core import access, events, factor_tables, rate_limits
from worksheets.services.core.secrets import keyring
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import factor_changes, filling, workflow
from worksheets.services.mail import outbox
from worksheets.services.records import printed_address, review_flags, search_index
from worksheets.services.records.copies import keep_copy
from worksheets.services.signing import receipts

ATTEMPTS, LOCKOUT = 5, timedelta(minutes=15)
CEREMONY_LASTS = timedelta(hours=1)
CHANGED = "The worksheet has changed since it was shown to you, so it was not signed. Read it again before you sign."
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Credentials:
    token: UUID
    password: str
    code: str
    title: str


def content_to_sign(worksheet: Worksheet) -> Content:
    """Exactly what a signature now would cover."""
    workflow.require_editable(worksheet)
    if not worksheet.equipment.facility.is_named:
        raise Refusal("Name the company, and give the facility's name and address, before you sign.")
    sheet = filling.fill_worksheet(worksheet)
    if sheet.errors:
        raise Refusal(f"This worksheet is not complete. {next(iter(sheet.errors.values()))}")
    revision = worksheet.submissions.count() + 1
    reference = f"{worksheet.agency.prefix}-{worksheet.pk:06d}-R{revision}"
    return {**filling.draft_content(worksheet, sheet), "reference": reference, "revision": revision}


def sign_worksheet(user: User, worksheet: Worksheet, shown: str, credentials: Credentials) -> Submission:
    """Sign one worksheet. `shown` is the digest of the content that was on the page."""
    signing_authority.require_authority(user, worksheet.company, worksheet.agency)
    try:
        if digest(content_to_sign(worksheet)) != shown:  # before the code is spent
            raise Refusal(CHANGED)
    except Refusal:
        if first_click := Submission.objects.filter(
            ceremony__token=credentials.token, signer=user, worksheet=worksheet
        ).first():
            return first_click
        raise
    return make_record(authenticate(user, credentials, {worksheet.pk: shown}), worksheet.pk)


def authenticate(user: User, credentials: Credentials, shown: Mapping[int, str]) -> Ceremony:
    """Check the password and code. The same page sent twice gets the same `Ceremony`, for the same content only."""
    rate_limit_key = f"sign:{user.pk}"
    rate_limits.spend(rate_limit_key, ATTEMPTS, LOCKOUT, "wrong passwords or codes")
    password_is_right = user.check_password(credentials.password)
    with writing():
        ceremony = find_ceremony(user, credentials.token)
        device = signing_authority.authenticator(user)
        if not password_is_right:
            fault = Refusal("The password is not right.", "password")
        elif ceremony or (device and device.wrap().validate_code(credentials.code)):
            rate_limits.forgive(rate_limit_key)
            digests = {str(worksheet_id): content for worksheet_id, content in shown.items()}
            return ceremony or Ceremony.objects.create(
                token=credentials.token, user=user, title=credentials.title, digests=digests
            )
        else:
            fault = Refusal("That code is wrong, or has been used. Wait for your app's next code.", "code")
        events.log("signing-refused", user, wrong=fault.field)
    logger.warning("Signing refused for user %s: wrong %s", user.pk, fault.field)
    raise fault


def find_ceremony(user: User, token: UUID) -> Ceremony | None:
    return Ceremony.objects.filter(user=user, token=token).first()


def make_record(ceremony: Ceremony, worksheet_id: int) -> Submission:
    """Sign, seal and store one worksheet. No other write waits while its PDF is made."""
    already_signed = ceremony.submissions.filter(worksheet=worksheet_id)
    try:
        worksheet, content = sign_content(ceremony, worksheet_id)
        pdf = seal(content, worksheet.agency.pk)
        return store_record(ceremony, worksheet_id, content, pdf)
    except Refusal:
        if first_click := already_signed.first():
            return first_click
        raise


def sign_content(ceremony: Ceremony, worksheet_id: int) -> tuple[Worksheet, Content]:
    """The worksheet and its content, with the signature added. Nothing is stored yet."""
    worksheet, content = _require_still_signable(ceremony, worksheet_id)
    _add_signature(content, ceremony, worksheet.equipment.facility)
    return worksheet, content


def seal(content: Content, agency_id: str) -> bytes:
    """Make the sealed PDF of signed content. This does not use the database."""
    return pdf_workers.run_first(sealed_copies.make_signed_copy, content, keyring(), agency_id)


def store_record(ceremony: Ceremony, worksheet_id: int, content: Content, pdf: bytes) -> Submission:
    """Check everything again, since time has passed, and then write all of the record or none of it."""
    with writing():
        worksheet, _ = _require_still_signable(ceremony, worksheet_id)
        return _write_record(ceremony, worksheet, content, pdf)


def sign_and_seal(content: Content, ceremony: Ceremony, facility: Facility) -> bytes:
    """Add the signature and the printed address to the content, and make its PDF."""
    _add_signature(content, ceremony, facility)
    return seal(content, facility.agency_id)


def _add_signature(content: Content, ceremony: Ceremony, facility: Facility) -> None:
    content["signature"] = _signature(ceremony, facility)
    content["verify_url"] = printed_address.address_of(content["reference"])


def require_not_lapsed(ceremony: Ceremony) -> None:
    if timezone.now() - ceremony.created_at > CEREMONY_LASTS:
        raise Refusal("More than an hour has passed since you gave your password and code. Sign again.")


def _require_still_signable(ceremony: Ceremony, worksheet_id: int) -> tuple[Worksheet, Content]:
    require_not_lapsed(ceremony)
    worksheet = access.worksheets(ceremony.user).filter(pk=worksheet_id).first()
    if worksheet is None:
        raise Refusal("This worksheet has been discarded, or is no longer yours to sign.")
    signing_authority.require_authority(ceremony.user, worksheet.company, worksheet.agency)
    content = content_to_sign(worksheet)
    if digest(content) != ceremony.digests.get(str(worksheet_id)):
        raise Refusal(CHANGED)
    return worksheet, content


def _signature(ceremony: Ceremony, facility: Facility) -> dict[str, str]:
    granted = signing_authority.require_authority(ceremony.user, facility.company, facility.agency)
    return {
        "name": granted.name,
        "title": ceremony.title,
        "signed_at": timezone.now().replace(microsecond=0).isoformat(),
        "method": "password and authenticator code",
        "identity_checked_on": str(granted.checked_on),
        "agreement_accepted_at": granted.agreement.accepted_at.isoformat(),
    }


def _write_record(ceremony: Ceremony, worksheet: Worksheet, content: Content, pdf: bytes) -> Submission:
    facility = worksheet.equipment.facility
    submission = Submission(
        worksheet=worksheet,
        facility=facility,
        agency=facility.agency,
        form_id=worksheet.form_id,
        unit=str(worksheet.equipment),
    )
    submission.flags = len(review_flags.flags_by_heading(submission, content))
    add_to_queue(submission, ceremony, content, worksheet.submissions.order_by("number").last())
    search_index.add_to_index(submission, str(worksheet.pk))
    SignedAttachment.objects.bulk_create(
        SignedAttachment(submission=submission, attachment=file) for file in worksheet.current_attachments
    )
    copy = keep_copy(submission, CopyOfRecord.Stage.SIGNED, pdf, content)
    factor_changes.note_factors_seen(worksheet, factor_tables.tables_in_force(worksheet.agency.pk))
    workflow.move(ceremony.user, worksheet, "signed", reference=submission.reference, copy=copy)
    send_signing_emails(submission, content, copy)
    return submission


def add_to_queue(submission: Submission, ceremony: Ceremony, content: Content, previous: Submission | None) -> None:
    """Put a new submission in its agency's queue, with whoever had the revision before it."""
    submission.agency, submission.signer, submission.ceremony = submission.facility.agency, ceremony.user, ceremony
    submission.number, submission.reference = content["revision"], content["reference"]
    submission.company_name, submission.facility_name = content["company"], content["facility"]["name"]
    submission.signed_at = content["signature"]["signed_at"]
    if previous:
        submission.assignee = access.engineers(submission.agency).filter(pk=previous.assignee_id or 0).first()
    submission.save()
    names = (submission.company_name, submission.facility_name, submission.unit, content["signature"]["name"])
    search_index.add_to_index(submission, submission.reference, *names)


def send_signing_emails(submission: Submission, content: Content, copy: dict[str, str]) -> None:
    receipts.send_receipt(submission, content, copy["pdf"])
    outbox.notify(workflow.reviewers_to_notify(submission), "submitted", submission=submission)
