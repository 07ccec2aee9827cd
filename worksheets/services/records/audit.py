"""Checking everything that is stored against the event log."""

import hashlib
import json
from collections.abc import Iterator

from worksheets.documents.seals import verifying
from worksheets.errors import Altered, Refusal
from worksheets.models import (
    Attachment,
    Blob,
    CopyOfRecord,
    Correction,
    Decision,
    Event,
    FactorSheet,
    FactorTableVersion,
    State,
    Submission,
)
from worksheets.models.submissions import copy_name
from worksheets.services.core import events, factor_tables, published_sheets
from worksheets.services.core.secrets import keyring
from worksheets.services.records import copies

_Logged = dict[tuple[str, str, int], dict[str, object]]  # by record, action and the number of a correction


def record_faults() -> Iterator[str]:
    """Everything that is not as the event log says it should be."""
    yield from events.chain_faults()
    actions = ["signed", "disputed", *State.values, *CopyOfRecord.Stage.values]
    logged: _Logged = {
        (event.detail.get("reference", ""), event.action, event.detail.get("number", 0)): event.detail
        for event in Event.objects.filter(action__in=actions).iterator()
    }
    yield from _copy_faults(logged)
    for submission in Submission.objects.select_related("decision").prefetch_related("corrections").iterator(500):
        if not (_state_is_logged(submission, logged) and _corrections_are_logged(submission, logged)):
            yield f"{submission.reference}: its state or decision differs from the log."
    yield from _file_faults()
    yield from _factor_faults()
    yield from _sheet_faults()


def require_as_logged(copy: CopyOfRecord) -> None:
    """Call this before the site vouches for a stored copy, by sealing it again or by saying who signed it."""
    submission = copy.submission
    hashes = {**copies.copy_hashes(copy), "pdf": hashlib.sha256(copy.pdf.content).hexdigest()}
    for event in events.events_of_all_revisions(submission).filter(action=copy.stage):
        is_its_event = events.is_genuine(event) and event.detail.get("reference") == submission.reference
        if is_its_event and event.detail.get("copy") == hashes:
            return
    raise Altered(f"The record {submission.reference}")


def _copy_faults(logged: _Logged) -> Iterator[str]:
    for copy in CopyOfRecord.objects.select_related("submission").iterator(200):
        if fault := _copy_fault(copy, logged.get((copy.submission.reference, copy.stage, copy.number), {}).get("copy")):
            yield f"{copy.filename}: {fault}"
    stored = set(CopyOfRecord.objects.values_list("submission__reference", "stage", "number"))
    for key in logged:
        if key[1] in CopyOfRecord.Stage.values and key not in stored:
            yield f"{copy_name(*key)}: the log records it, but it is missing."


def _file_faults() -> Iterator[str]:
    for file in Attachment.objects.iterator():
        if hashlib.sha256(file.blob.content).hexdigest() != file.blob_id:
            yield f"Attachment {file.pk} ({file.name}) has been altered."
    for name in Blob.objects.exclude(sha256__regex=r"^[0-9a-f]{64}$").values_list("pk", flat=True):
        yield f"The stored file {name!r} was not put there by the site."


def _factor_faults() -> Iterator[str]:
    """A digest is not keyed, so anyone can make one match. The log's copy of it is what counts."""
    publications = Event.objects.filter(action__in=["factors-loaded", "factors-published"])
    logged = {event.detail.get("digest") for event in publications}
    for version in FactorTableVersion.objects.filter(published_at__isnull=False):
        if factor_tables.table_digest(version.as_table()) != version.digest or version.digest not in logged:
            yield f"Factor table {version.table_id}, version {version.version}, has been altered."


def _sheet_faults() -> Iterator[str]:
    digests, withdrawn = {}, set[tuple[str, int | None]]()
    for event in Event.objects.filter(action__in=["sheet-published", "sheet-withdrawn", "sheet-offered"]):
        name = event.detail.get("sheet", "")
        revisions = {(name, revision) for revision in event.detail.get("revisions", ())}
        withdrawn = withdrawn | revisions if event.action == "sheet-withdrawn" else withdrawn - revisions
        if event.action == "sheet-published":
            digests[name, event.detail.get("revision")] = event.detail.get("digest")
    for sheet in FactorSheet.objects.filter(published_at__isnull=False):
        key = (sheet.name, sheet.revision)
        if not digests.pop(key, None) == published_sheets.sheet_digest(sheet) == sheet.digest:
            yield f"Form {sheet.name}, revision {sheet.revision}, has been altered."
        elif (key in withdrawn) != (sheet.withdrawn_at is not None):
            yield f"Form {sheet.name}, revision {sheet.revision}: whether it is withdrawn differs from the log."
    for name, revision in digests:
        yield f"Form {name}, revision {revision}: the log records it, but it is missing."


def _copy_fault(copy: CopyOfRecord, logged: object) -> str:
    pdf = bytes(copy.pdf.content)
    if hashlib.sha256(pdf).hexdigest() != copy.pdf_id:
        return "the PDF has been altered."
    if logged != copies.copy_hashes(copy):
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


def _state_is_logged(submission: Submission, logged: _Logged) -> bool:
    decision: Decision | None = getattr(submission, "decision", None)
    if (decision is None) != (submission.state == State.SUBMITTED):
        return False
    expected = {"signed"} | ({"disputed"} if submission.disputed else set())
    expected |= {submission.state, decision.outcome if decision else State.SUBMITTED} - {
        State.SUBMITTED,
        State.RESCINDED,
    }
    actual = {action for action in ("signed", "disputed", *State.values) if (submission.reference, action, 0) in logged}
    return expected == actual and _same_terms(
        decision, logged.get((submission.reference, decision.outcome, 0), {}) if decision else {}
    )


def _corrections_are_logged(submission: Submission, logged: _Logged) -> bool:
    corrections, reference = list(submission.corrections.all()), submission.reference
    stages = (CopyOfRecord.Stage.CORRECTED, CopyOfRecord.Stage.RESCINDED)
    is_rescinded = any(correction.outcome == CopyOfRecord.Stage.RESCINDED for correction in corrections)
    return (
        is_rescinded == (submission.state == State.RESCINDED)
        and all(
            _same_terms(correction, logged.get((reference, correction.outcome, number), {}))
            for number, correction in enumerate(corrections, 1)
        )
        and not any((reference, stage, len(corrections) + 1) in logged for stage in stages)
    )


def _same_terms(stored: Decision | Correction | None, logged: dict[str, object]) -> bool:
    return all(logged.get(name, "") == getattr(stored, name, "") for name in ("reason", "permit_number", "notations"))
