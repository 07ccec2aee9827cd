"""Copies of record, each a sealed PDF and the data that it shows: storing them, and exporting them as files."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from django.db.models import QuerySet
from django.utils import timezone

from worksheets.documents.content import Content, as_json
from worksheets.documents.csv_files import csv_lines
from worksheets.errors import Altered
from worksheets.models import Attachment, Blob, CopyOfRecord, Submission
from worksheets.services.core.transactions import snapshot

_COPY_NAME = re.compile(r"\w[\w-]*\.pdf")
_ATTACHMENT_NAME = re.compile(r"attachments/[0-9a-f]{64}(\.\w+)?")


def keep_copy(submission: Submission, stage: str, pdf: bytes, content: Content, number: int = 0) -> dict[str, str]:
    """Store a copy of record, and return its hashes for the event log."""
    stored = {"pdf_id": Blob.keep(pdf), "data": as_json(content), "sealed_at": timezone.now()}
    return copy_hashes(submission.copies.create(stage=stage, number=number, **stored))


def copy_hashes(copy: CopyOfRecord) -> dict[str, str]:
    return {"pdf": copy.pdf_id, "data": hashlib.sha256(copy.data.encode()).hexdigest()}


def exported_files(copies: QuerySet[CopyOfRecord]) -> Iterator[tuple[str, bytes]]:
    """Files by name: the copies, their attachments under their hashes, and `index.csv`."""
    heading = "file reference stage agency worksheet company facility unit signer signed_at state disputed sha256"
    rows: list[list[object]] = [list(heading.split())]
    for copy in copies.select_related("submission").iterator(200):
        submission = copy.submission
        yield _safe_name(copy.filename, _COPY_NAME), bytes(copy.pdf.content)
        about = [submission.agency_id, submission.form_id, submission.company_name, submission.facility_name]
        about += [submission.unit, submission.content["signature"]["name"]]
        status = [submission.signed_at.isoformat(), submission.state, "yes" if submission.disputed else "no"]
        rows.append([copy.filename, submission.reference, copy.stage, *about, *status, copy.pdf_id])
    files = Attachment.objects.filter(signings__submission__in=copies.values("submission"))
    for sha256, name in dict(files.values_list("blob", "name")).items():
        path = f"attachments/{sha256}{Path(name).suffix.lower()}"
        yield _safe_name(path, _ATTACHMENT_NAME), bytes(Blob.objects.get(pk=sha256).content)
    yield "index.csv", "".join(csv_lines(rows)).encode()


def _safe_name(name: str, shape: re.Pattern[str]) -> str:
    """A name from the database is about to become a path."""
    if not shape.fullmatch(name):
        raise Altered(f"The name {name!r}")
    return name


def export_records(folder: Path) -> int:
    """Returns the number of copies."""
    count = 0
    with snapshot():
        for name, content in exported_files(CopyOfRecord.objects.all()):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            if _COPY_NAME.fullmatch(name):
                count += 1
    return count
