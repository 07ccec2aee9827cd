"""Filling in a product from its safety data sheet. Nothing goes on the worksheet until the person confirms it."""

import base64
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from django.core.cache import cache

from worksheets import processor_time
from worksheets.catalog.common import ingredient_questions
from worksheets.catalog.common.composition import Row
from worksheets.errors import Refusal
from worksheets.models import Attachment, User, Worksheet
from worksheets.readers.data_sheet.reader import DataSheet, read_data_sheet
from worksheets.services.accounts.guest_allowance import SECONDS_TO_READ
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import attachments, editing, workflow

SECONDS_WITH_AN_ACCOUNT = 20  # This is processor time.
_HELD_FOR = timedelta(hours=2)


@dataclass(frozen=True)
class Confirmed:
    """What a person chose to use, as they corrected it."""

    values: dict[str, str]  # by the key of each answer
    rows: list[tuple[Row, str]]
    unread: list[str]
    replaces_rows: bool = False


def read(user: User, content: bytes) -> DataSheet:
    seconds = SECONDS_TO_READ if user.is_guest else SECONDS_WITH_AN_ACCOUNT
    advice = "Create an account, or paste its ingredients." if user.is_guest else "Paste its ingredients instead."
    with processor_time.at_most(seconds, f"This PDF takes more than {seconds} seconds to read. {advice}"):
        return read_data_sheet(content)


def hold_file(user: User, worksheet: Worksheet, slug: str, content: bytes) -> str:
    """Keep the file until it is confirmed, and return its digest. A person has one at a time for each step."""
    with writing():
        cache.set(_key(user, worksheet, slug), base64.b64encode(content).decode(), _HELD_FOR.total_seconds())
    return hashlib.sha256(content).hexdigest()


def attach_held_file(user: User, worksheet: Worksheet, slug: str, name: str, digest: str) -> Attachment:
    key = _key(user, worksheet, slug)
    if attached := worksheet.current_attachments.filter(blob=digest).first():
        cache.delete(key)
        return attached
    content = base64.b64decode(cache.get(key, ""))
    if hashlib.sha256(content).hexdigest() != digest:
        raise Refusal("We no longer have the file. Attach it when you check your answers.")
    with writing():
        cache.delete(key)
        return attachments.attach(user, worksheet, name, Attachment.Kind.DATA_SHEET, content)


def _key(user: User, worksheet: Worksheet, slug: str) -> str:
    return f"data-sheet:{user.pk}:{worksheet.pk}:{slug}"


def changes_to_ingredients(confirmed: Confirmed, prefix: str, answers: Mapping[str, str]) -> dict[str, str]:
    """Whatever is already in the box for pasting stays there, unless the rows are replaced."""
    box = prefix + ingredient_questions.PASTED
    old = [key for key in answers if key == box or key.startswith(f"{prefix}ingredients/")]
    cleared = dict.fromkeys(old, "") if confirmed.replaces_rows else {}
    answers = {**answers, **cleared}
    in_the_box = answers.get(box, "").splitlines()
    unread = [*in_the_box, *(line for line in confirmed.unread if line not in in_the_box)]
    return cleared | ingredient_questions.with_rows_added(prefix, answers, confirmed.rows, unread)


def save(user: User, worksheet: Worksheet, prefix: str, confirmed: Confirmed, version: int) -> None:
    """Save all that was confirmed, or nothing if an answer that it replaces has changed since `version`."""
    with writing():
        workflow.reread(user, worksheet)
        changes = confirmed.values | changes_to_ingredients(confirmed, prefix, worksheet.answers)
        if editing.save_answers(user, worksheet, changes, editing.SaveOrigin(version)):
            raise Refusal(
                "This product was changed in another tab, or by someone else, so nothing was saved. "
                "Check what these would now replace, then confirm again."
            )
