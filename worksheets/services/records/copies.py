"""Storing a copy of record: the sealed PDF and the data that it shows."""

import hashlib

from django.utils import timezone

from worksheets.documents.content import Content, as_json
from worksheets.models import Blob, CopyOfRecord, Submission


def keep_copy(submission: Submission, stage: str, pdf: bytes, content: Content, number: int = 0) -> dict[str, str]:
    """Store a copy of record, and return its hashes for the event log."""
    stored = {"pdf_id": Blob.keep(pdf), "data": as_json(content), "sealed_at": timezone.now()}
    return copy_hashes(submission.copies.create(stage=stage, number=number, **stored))


def copy_hashes(copy: CopyOfRecord) -> dict[str, str]:
    return {"pdf": copy.pdf_id, "data": hashlib.sha256(copy.data.encode()).hexdigest()}
