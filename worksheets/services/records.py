"""After signing: disputing, verifying, checking and exporting the copies of record."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from django.db.models import QuerySet

from worksheets.documents import verifying
from worksheets.documents.tables import csv_lines
from worksheets.errors import Refusal
from worksheets.models import (
    Attachment,
    Blob,
    CopyOfRecord,
    Decision,
    Dispute,
    Event,
    FactorTableVersion,
    State,
    Submission,
    User,
)
from worksheets.services import access, events, factors, outbox, signing
from worksheets.services.secrets import keyring
from worksheets.services.transactions import writing

LARGEST_PDF = 10 * 1024 * 1024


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


def verify(pdf: bytes) -> Verified:
    if len(pdf) > LARGEST_PDF:
        raise Refusal("This file is larger than 10 MB, which no record of this site is.")
    verifying.inspect(pdf, keyring())
    copy = CopyOfRecord.objects.filter(pdf=hashlib.sha256(pdf).hexdigest()).first()
    if copy is None:
        raise verifying.NotARecord("unknown")
    verifying.validate(pdf, keyring())
    submission, content = copy.submission, copy.submission.content
    # An approved revision stands until the next is approved; any other, until the next is signed.
    replaced = submission.worksheet.submissions.filter(number__gt=submission.number).exists()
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
    )


def faults() -> Iterator[str]:
    """Everything that is not as the event log says it should be."""
    yield from events.chain_faults()
    logged: dict[tuple[str, str], dict[str, object]] = {
        (event.detail.get("reference", ""), event.action): event.detail
        for event in Event.objects.filter(action__in=["signed", "disputed", *State.values]).iterator()
    }
    for copy in CopyOfRecord.objects.select_related("submission").iterator(200):
        if fault := _copy_fault(copy, logged.get((copy.submission.reference, copy.stage), {}).get("copy")):
            yield f"{copy.filename}: {fault}"
    stored = set(CopyOfRecord.objects.values_list("submission__reference", "stage"))
    for reference, stage in logged:
        if stage in CopyOfRecord.Stage.values and (reference, stage) not in stored:
            yield f"{reference}-{stage}.pdf: the log records it, but it is missing."
    for submission in Submission.objects.select_related("decision").iterator():
        if not _standing_is_logged(submission, logged):
            yield f"{submission.reference}: its state or decision differs from the log."
    for file in Attachment.objects.iterator():
        if hashlib.sha256(file.blob.content).hexdigest() != file.blob_id:
            yield f"Attachment {file.pk} ({file.name}) has been altered."
    for version in FactorTableVersion.objects.filter(published_at__isnull=False):
        if factors.table_digest(version.as_table()) != version.digest:
            yield f"Factor table {version.table_id}, version {version.version}, has been altered."


def _copy_fault(copy: CopyOfRecord, logged: object) -> str:
    pdf = bytes(copy.pdf.content)
    if hashlib.sha256(pdf).hexdigest() != copy.pdf_id:
        return "the PDF has been altered."
    if logged != signing.copy_hashes(copy):
        return "it differs from what the log recorded."
    try:
        verifying.inspect(pdf, keyring())
        verifying.validate(pdf, keyring())
    except Refusal as fault:
        return str(fault)
    if copy.stage == CopyOfRecord.Stage.SIGNED:
        kept = copy.submission.signed_attachments.values_list("attachment__blob", flat=True)
        if sorted(kept) != sorted(file["sha256"] for file in json.loads(copy.data)["attachments"]):
            return "its attachments are not those that were signed."
    return ""


def _standing_is_logged(submission: Submission, logged: dict[tuple[str, str], dict[str, object]]) -> bool:
    decision: Decision | None = getattr(submission, "decision", None)
    if (decision is None) != (submission.state == State.SUBMITTED):
        return False
    expected = {"signed"} | ({"disputed"} if submission.disputed else set())
    expected |= {submission.state, decision.outcome if decision else State.SUBMITTED} - {State.SUBMITTED}
    actual = {action for action in ("signed", "disputed", *State.values) if (submission.reference, action) in logged}
    terms = logged.get((submission.reference, decision.outcome), {}) if decision else {}
    names = ("reason", "permit_number", "notations")
    return expected == actual and all(terms.get(name, "") == getattr(decision, name, "") for name in names)


def exported(copies: QuerySet[CopyOfRecord]) -> Iterator[tuple[str, bytes]]:
    """Files by name: the copies, their attachments under their hashes, and `index.csv`."""
    heading = "file reference stage agency worksheet company facility unit signer signed_at state disputed sha256"
    rows: list[list[object]] = [list(heading.split())]
    for copy in copies.select_related("submission").iterator(200):
        s = copy.submission
        yield copy.filename, bytes(copy.pdf.content)
        about = [s.agency_id, s.form_id, s.company_name, s.facility_name, s.unit, s.content["signature"]["name"]]
        standing = [s.signed_at.isoformat(), s.state, "yes" if s.disputed else "no"]
        rows.append([copy.filename, s.reference, copy.stage, *about, *standing, copy.pdf_id])
    files = Attachment.objects.filter(signings__submission__in=copies.values("submission"))
    for sha256, name in dict(files.values_list("blob", "name")).items():
        yield f"attachments/{sha256}{Path(name).suffix.lower()}", bytes(Blob.objects.get(pk=sha256).content)
    yield "index.csv", "".join(csv_lines(rows)).encode()


def export(folder: Path) -> int:
    """Returns the number of copies."""
    count = 0
    for name, content in exported(CopyOfRecord.objects.all()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
        count += name.endswith(".pdf") and "/" not in name
    return count
