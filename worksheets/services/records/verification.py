"""After signing: disputing, verifying and exporting the copies of record."""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from django.db.models import QuerySet

from worksheets.documents.csv_files import csv_lines
from worksheets.documents.seals import verifying
from worksheets.errors import Altered, Refusal
from worksheets.models import (
    Attachment,
    Blob,
    CopyOfRecord,
    Correction,
    Dispute,
    State,
    Submission,
    User,
)
from worksheets.services.core import access, events
from worksheets.services.core.secrets import keyring
from worksheets.services.core.transactions import snapshot, writing
from worksheets.services.facility import agency_view
from worksheets.services.mail import outbox
from worksheets.services.records import audit, printed_address

LARGEST_PDF = 10 * 1024 * 1024
_COPY_NAME = re.compile(r"\w[\w-]*\.pdf")
_ATTACHMENT_NAME = re.compile(r"attachments/[0-9a-f]{64}(\.\w+)?")


def dispute(user: User, submission: Submission, reason: str) -> None:
    """The signer repudiates a signature. Nothing is deleted."""
    with writing():
        if submission.signer_id != user.pk:
            raise Refusal("Only the person whose name is on a signature can dispute it.")
        if Dispute.objects.filter(submission=submission).exists():
            raise Refusal("You have already disputed this signature.")
        Dispute.objects.create(submission=submission, by=user, reason=reason)
        Submission.objects.filter(pk=submission.pk).update(disputed=True)
        events.log("disputed", user, submission.worksheet, reference=submission.reference, reason=reason)
        told: list[User | str] = [*access.engineers(submission.agency), submission.agency.email, user]
        outbox.notify(told, "disputed", submission=submission, reason=reason)


@dataclass(frozen=True)
class Verified:
    """What the file itself says, and its standing today. Nothing else: anyone may ask."""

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
    corrections: tuple[Correction, ...] = ()  # of its approval, that are newer than this copy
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
    return _standing_of(copy)


def printed_as(reference: str, code: str) -> tuple[Submission, Verified] | None:
    """The record whose pages carry this address."""
    submission = Submission.objects.filter(reference=reference.upper()).first()
    if submission is None or not printed_address.is_code_of(submission.reference, code):
        return None
    return submission, _standing_of(submission.copies.latest("pk"))


def _standing_of(copy: CopyOfRecord) -> Verified:
    for stored in {copy, copy.submission.signed_copy}:
        audit.require_as_logged(stored)
    submission, content = copy.submission, copy.submission.content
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
        is_out_of_date=bool(agency_view.out_of_date(submission)),
    )


def exported(copies: QuerySet[CopyOfRecord]) -> Iterator[tuple[str, bytes]]:
    """Files by name: the copies, their attachments under their hashes, and `index.csv`."""
    heading = "file reference stage agency worksheet company facility unit signer signed_at state disputed sha256"
    rows: list[list[object]] = [list(heading.split())]
    for copy in copies.select_related("submission").iterator(200):
        s = copy.submission
        yield _safe(copy.filename, _COPY_NAME), bytes(copy.pdf.content)
        about = [s.agency_id, s.form_id, s.company_name, s.facility_name, s.unit, s.content["signature"]["name"]]
        standing = [s.signed_at.isoformat(), s.state, "yes" if s.disputed else "no"]
        rows.append([copy.filename, s.reference, copy.stage, *about, *standing, copy.pdf_id])
    files = Attachment.objects.filter(signings__submission__in=copies.values("submission"))
    for sha256, name in dict(files.values_list("blob", "name")).items():
        path = f"attachments/{sha256}{Path(name).suffix.lower()}"
        yield _safe(path, _ATTACHMENT_NAME), bytes(Blob.objects.get(pk=sha256).content)
    yield "index.csv", "".join(csv_lines(rows)).encode()


def _safe(name: str, shape: re.Pattern[str]) -> str:
    """A name from the database is about to become a path."""
    if not shape.fullmatch(name):
        raise Altered(f"The name {name!r}")
    return name


def export(folder: Path) -> int:
    """Returns the number of copies."""
    count = 0
    with snapshot():
        for name, content in exported(CopyOfRecord.objects.all()):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            count += name.endswith(".pdf") and "/" not in name
    return count
