"""A record's sealed copies from start to finish, as a press makes them."""

from typing import Any

from worksheets.documents.content import Content
from worksheets.documents.pdf import pdf_workers, rendering
from worksheets.documents.seals import sealing
from worksheets.documents.seals.keys import Keyring


def make_signed_copy(content: Content, keyring: Keyring, agency: str) -> bytes:
    key, reason = keyring.key(agency), f"Certified and submitted as {content['reference']}"
    return sealing.seal_signed(rendering.render_form(content), key, content["signature"]["name"], reason)


def make_decided_copy(
    pdf: bytes, content: Content, entries: dict[str, Any], reason: str, keyring: Keyring, agency: str
) -> bytes:
    """The signed copy, with these entries in its office block."""
    key = keyring.key(agency)
    block = rendering.render_office_block(content, entries, sealing.office_box(pdf))
    return sealing.seal_approved(pdf, block, key, entries["name"], reason)


def run_pdf_worker() -> None:
    pdf_workers.serve_parent(
        lambda: rendering.render("<p>The first rendering loads the fonts, before anyone is waiting.</p>")
    )
