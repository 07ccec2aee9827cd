"""The signer's receipt: one email for all that a password and code signed."""

from worksheets.documents.content import Content
from worksheets.models import CopyOfRecord, Submission
from worksheets.services.mail import outbox


def send_receipt(submission: Submission, content: Content, sha256: str) -> None:
    """Queue a receipt for this record and those signed before it with the same code. Call this inside `writing()`.

    It is written with each record and held while more are waiting, so it goes even if the signing is interrupted.
    """
    ceremony = submission.ceremony
    ceremony.refresh_from_db(fields=["failures"])
    signed_copies = CopyOfRecord.objects.filter(submission__ceremony=ceremony, stage=CopyOfRecord.Stage.SIGNED)
    copies = list(signed_copies.select_related("submission").defer("data").order_by("submission"))
    outbox.notify_signer(
        submission,
        "receipt" if len(copies) == 1 else "receipt_for_many",
        more_to_come=bool(ceremony.waiting),
        content=content,
        sha256=sha256,
        copies=copies,
    )
