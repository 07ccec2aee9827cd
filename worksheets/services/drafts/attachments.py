"""Files attached to a worksheet, judged by their content and not their name."""

import io
import re
import warnings
from pathlib import PureWindowsPath

from PIL import Image

from worksheets.errors import Refusal
from worksheets.models import Attachment, Blob, CopyOfRecord, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing, workflow
from worksheets.text import one_line

LARGEST = 20 * 1024 * 1024
MOST = 20
_EXTENSIONS = {"application/pdf": (".pdf",), "image/png": (".png",), "image/jpeg": (".jpg", ".jpeg")}


def attach(user: User, worksheet: Worksheet, name: str, kind: str, content: bytes) -> Attachment:
    access.require_account(user, "attach a file")
    if len(content) > LARGEST:
        raise Refusal("The file is larger than 20 MB. Save a smaller copy, or split it.", "file")
    media_type = _media_type(content)
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        current, sha256 = worksheet.current_attachments, Blob.keep(content)
        if same := current.filter(blob=sha256).first():
            raise Refusal(f"That file is already attached, as {same.name}.", "file")
        if current.count() >= MOST:
            raise Refusal(f"A worksheet holds {MOST} attachments. Remove one first.", "file")
        attachment = worksheet.attachments.create(
            blob_id=sha256, name=_file_name(name, media_type), kind=kind, media_type=media_type, size=len(content)
        )
        editing.record_edit(user, worksheet)
        events.log("attached", user, worksheet, name=attachment.name, sha256=sha256)
    return attachment


def detach(user: User, worksheet: Worksheet, attachment_id: int) -> None:
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        attachment = worksheet.attachments.filter(pk=attachment_id, removed=False).first()
        if attachment is None:
            return
        if attachment.signings.exists():
            worksheet.attachments.filter(pk=attachment_id).update(removed=True)
        else:
            attachment.delete()
            sha256 = attachment.blob_id
            if not (
                Attachment.objects.filter(blob=sha256).exists() or CopyOfRecord.objects.filter(pdf=sha256).exists()
            ):
                Blob.objects.filter(pk=sha256).only("pk").delete()
        editing.record_edit(user, worksheet)
        events.log("detached", user, worksheet, name=attachment.name)


def _media_type(content: bytes) -> str:
    damaged = Refusal("The file is damaged or incomplete. Save or photograph it again.", "file")
    if content.startswith(b"%PDF-"):
        if b"%%EOF" not in content[-2048:]:
            raise damaged
        return "application/pdf"
    if not content.startswith((b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")):
        advice = " An iPhone's HEIC photo must be saved as JPEG first." if content[4:8] == b"ftyp" else ""
        raise Refusal(f"The file is not a PDF, PNG or JPEG, whatever its name says.{advice}", "file")
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image,
        ):
            if image.format == "PNG":
                image.verify()
                return "image/png"
            if b"\xff\xd9" not in content[content.rfind(b"\xff\xda") :]:  # no end marker after the last scan
                raise damaged
            return "image/jpeg"
    except (OSError, SyntaxError, ValueError, IndexError, Image.DecompressionBombError):
        raise damaged from None


def _file_name(name: str, media_type: str) -> str:
    """Its own name, with no folder or direction marks, and an extension that tells the truth."""
    name = re.sub("[\u202a-\u202e\u2066-\u2069]", "", one_line(PureWindowsPath(name).name)) or "attachment"
    for extension in _EXTENSIONS[media_type]:
        if name.lower().endswith(extension):
            return name[: -len(extension)][:90] + name[-len(extension) :]
    return name[:90] + _EXTENSIONS[media_type][0]
