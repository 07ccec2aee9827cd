"""Rendering and sealing a record's copies. In a server, these functions run in a PDF worker."""

from typing import Any

from worksheets.documents.content import Content
from worksheets.documents.pdf import pdf_workers, rendering
from worksheets.documents.seals import sealing
from worksheets.documents.seals.keys import Keyring


def make_signed_copy(content: Content, keyring: Keyring, agency: str) -> bytes:
    key = keyring.key(agency)
    reason = f"Certified and submitted as {content['reference']}"
    return sealing.seal_signed(rendering.render_form(content), key, content["signature"]["name"], reason)


def make_decided_copy(
    pdf: bytes, content: Content, office_fields: dict[str, Any], reason: str, keyring: Keyring, agency: str
) -> bytes:
    """The signed copy with its office block filled in, under the agency's seal."""
    key = keyring.key(agency)
    block = rendering.render_office_block(content, office_fields, sealing.office_box(pdf))
    return sealing.seal_approved(pdf, block, key, office_fields["name"], reason)


def run_pdf_worker() -> None:
    pdf_workers.serve_parent(
        lambda: rendering.render("<p>The first rendering loads the fonts, before anyone is waiting.</p>")
    )
