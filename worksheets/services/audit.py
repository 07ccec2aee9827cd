"""Checking everything that is stored against the event log."""

import hashlib
import json
from collections.abc import Iterator

from worksheets.documents import verifying
from worksheets.errors import Altered, Refusal
from worksheets.models import (
    Attachment,
    Blob,
    CopyOfRecord,
    Decision,
    Event,
    FactorTableVersion,
    State,
    Submission,
)
from worksheets.services import events, factors, signing
from worksheets.services.secrets import keyring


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
    for name in Blob.objects.exclude(sha256__regex=r"^[0-9a-f]{64}$").values_list("pk", flat=True):
        yield f"The stored file {name!r} was not put there by the site."
    yield from _factor_faults()


def require_as_logged(copy: CopyOfRecord) -> None:
    """Before the site vouches for a stored copy, by sealing it again or by saying who signed it."""
    submission = copy.submission
    hashes = {**signing.copy_hashes(copy), "pdf": hashlib.sha256(copy.pdf.content).hexdigest()}
    for event in Event.objects.filter(worksheet=submission.worksheet_id, action=copy.stage):
        is_its_entry = events.is_genuine(event) and event.detail.get("reference") == submission.reference
        if is_its_entry and event.detail.get("copy") == hashes:
            return
    raise Altered(f"The record {submission.reference}")


def _factor_faults() -> Iterator[str]:
    """A digest is not keyed, so anyone can make one match. The log's copy of it is what counts."""
    publications = Event.objects.filter(action__in=["factors-loaded", "factors-published"])
    logged = {event.detail.get("digest") for event in publications}
    for version in FactorTableVersion.objects.filter(published_at__isnull=False):
        if factors.table_digest(version.as_table()) != version.digest or version.digest not in logged:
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
