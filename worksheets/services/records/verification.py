"""Checking a PDF, or a printed address, against the copies of record."""

import hashlib
import json
from dataclasses import dataclass

from worksheets.documents.seals import verifying
from worksheets.errors import Refusal
from worksheets.models import (
    CopyOfRecord,
    Correction,
    State,
    Submission,
)
from worksheets.services.core.secrets import keyring
from worksheets.services.facility import agency_view
from worksheets.services.records import audit, printed_address

LARGEST_PDF = 10 * 1024 * 1024


@dataclass(frozen=True)
class Verified:
    """What the file itself says, and whether it still holds. It has nothing else, because anyone may ask."""

    reference: str
    title: str
    company: str
    agency: str
    time_zone: str
    signature: dict[str, str]
    approval: dict[str, str] | None
    superseded: bool
    withdrawn: bool
    disputed: bool
    state: str = ""
    corrections: tuple[Correction, ...] = ()  # the corrections of its approval that are newer than this copy
    is_out_of_date: bool = False  # a summary that nothing has replaced, but that no longer holds

    @property
    def stands(self) -> bool:
        is_replaced = self.superseded or self.withdrawn or bool(self.corrections) or self.is_out_of_date
        return not (is_replaced or self.disputed or self.state in Submission.SENT_BACK)


def verify(pdf: bytes) -> Verified:
    if len(pdf) > LARGEST_PDF:
        raise Refusal("This file is larger than 10 MB, which no record of this site is.")
    verifying.inspect(pdf, keyring())
    copy = CopyOfRecord.objects.filter(pdf=hashlib.sha256(pdf).hexdigest()).first()
    if copy is None:
        raise verifying.NotARecord("unknown")
    verifying.validate(pdf, keyring())
    return _verified_record(copy)


def find_by_printed_address(reference: str, code: str) -> tuple[Submission, Verified] | None:
    """The record whose pages carry this address."""
    submission = Submission.objects.filter(reference=reference.upper()).first()
    if submission is None or not printed_address.is_code_of(submission.reference, code):
        return None
    return submission, _verified_record(submission.copies.latest("pk"))


def _verified_record(copy: CopyOfRecord) -> Verified:
    for stored in {copy, copy.submission.signed_copy}:
        audit.require_as_logged(stored)
    submission = copy.submission
    content = submission.content
    # An approved revision stands until the next is approved; any other, until the next is signed.
    replaced = submission.revisions.filter(number__gt=submission.number).exists()
    return Verified(
        reference=submission.reference,
        title=content["title"],
        company=content["company"],
        agency=content["agency"]["name"],
        time_zone=content["agency"]["time_zone"],
        signature=content["signature"],
        approval=json.loads(copy.data).get("approval"),
        superseded=replaced and submission.state != State.APPROVED,
        withdrawn=submission.state == State.WITHDRAWN,
        disputed=submission.disputed,
        state=submission.state,
        corrections=tuple(submission.corrections.filter(number__gt=copy.number))
        if copy != submission.signed_copy
        else (),
        is_out_of_date=bool(agency_view.why_out_of_date(submission)),
    )
