"""Saving what a person types into a draft, from any number of tabs and devices."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.utils import timezone

from worksheets.catalog.inputs import LONGEST_ANSWER
from worksheets.models import State, User, Worksheet
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import equipment_from_answers, filling, workflow
from worksheets.services.drafts.likely_answers import likely_answers
from worksheets.text import one_line, storable

_LAST_SAVE = ""  # the key in `Worksheet.edits` for the last save of all; no question has this key


@dataclass(frozen=True)
class SaveOrigin:
    """Where a save comes from."""

    version: int  # of the worksheet, when the page was loaded
    tab: str = ""  # different for every load of the page
    keystroke: int = 0  # counts up within a tab, because its requests can arrive out of order

    def is_same_tab(self, other: str) -> bool:
        return bool(self.tab) and self.tab == other


def save_answers(user: User, worksheet: Worksheet, typed: Mapping[str, str], origin: SaveOrigin) -> dict[str, str]:
    """Save answers whether right or wrong, except over one that someone else has changed since the page was loaded.

    Returns those conflicts: for each, the other person's answer, which stays.
    """
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        last_tab, last_keystroke = worksheet.edits.get(_LAST_SAVE, ("", 0))
        if origin.is_same_tab(last_tab) and origin.keystroke < last_keystroke:
            return {}  # a later save from the same tab has arrived first
        worksheet.edits[_LAST_SAVE] = [origin.tab, origin.keystroke]

        as_stored = {key: storable(text)[:LONGEST_ANSWER] for key, text in typed.items()}
        different = {key: text for key, text in as_stored.items() if text != worksheet.answers.get(key, "")}
        different |= _likely_answers_cleared(worksheet, as_stored)
        conflicts = {
            key: worksheet.answers.get(key, "") for key in different if _changed_by_another(worksheet, key, origin)
        }
        changes = {key: text for key, text in different.items() if key not in conflicts}
        if changes:
            _apply(user, worksheet, changes, origin.tab)
        else:
            worksheet.save(update_fields=["edits"])
    return conflicts


def _likely_answers_cleared(worksheet: Worksheet, typed: Mapping[str, str]) -> dict[str, str]:
    """A blank in place of a likely answer is saved, so that the answer is not offered again."""
    blank = [key for key, text in typed.items() if not text and key not in worksheet.answers]
    if not blank or not worksheet.equipment.list_notes:
        return {}
    offered = likely_answers(worksheet, filling.fill_worksheet(worksheet).steps)
    return {key: "" for key in blank if key in offered}


def _changed_by_another(worksheet: Worksheet, key: str, origin: SaveOrigin) -> bool:
    version, tab = worksheet.edits.get(key, (0, ""))
    return version > origin.version and not origin.is_same_tab(tab)


def _apply(user: User, worksheet: Worksheet, changes: Mapping[str, str], tab: str) -> None:
    worksheet.answers.update(changes)
    worksheet.edits.update({key: [worksheet.version + 1, tab] for key in changes})
    if worksheet.equipment.follows_worksheet and not worksheet.equipment.listed:
        equipment_from_answers.follow_answers(worksheet, filling.fill_worksheet(worksheet))
    record_edit(user, worksheet)


def set_preparer(user: User, worksheet: Worksheet, name: str) -> None:
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        if worksheet.preparer != one_line(name):
            worksheet.preparer = one_line(name)
            record_edit(user, worksheet)


def record_edit(user: User, worksheet: Worksheet) -> None:
    """A worksheet that changes after it was handed to a signer is a draft again."""
    worksheet.answered_at = timezone.now()
    if worksheet.state == State.READY:
        workflow.move(user, worksheet, "taken-back")
    else:
        workflow.save_new_version(worksheet)
