"""Copying a unit with its worksheets, and correcting a unit's size from one of them."""

from worksheets.calc.factors import Tables
from worksheets.catalog import why_closed_to_new_drafts
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.models import Equipment, User
from worksheets.requirements.questions import ORDERED
from worksheets.services.companies import saving
from worksheets.services.core import access, factor_tables
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import starting
from worksheets.services.drafts.starting import NewDraft
from worksheets.services.facility.stored_units import StoredUnits


def copy_unit(user: User, original: Equipment, unit_id: str, name: str) -> Equipment:
    """Copy a unit, with a draft of each worksheet that counts.

    Signatures, attachments, shared limits and its dates are not copied.
    """
    with writing():
        require_active_facility(user, original.facility)
        original, copy = (access.equipment(user).get(pk=original.pk) for _ in range(2))
        if original.open_question:
            raise Refusal(f"{original.unit_id} has an open question. Settle it on its record first.")
        copy.pk, copy._state.adding = None, True
        copy.unit_id, copy.name, copy.listed, copy.left_out = unit_id, name, {}, {}
        copy.retired_at, copy.retired_reason = None, ""
        copy.made = copy.installed = ""
        copy.rule_answers.pop(ORDERED, None)
        copy.members = {f"{unit_id} ({number})": size for number, size in enumerate(copy.members.values(), 1)}
        saving.save_equipment(user, copy)
        tables = factor_tables.tables_in_force(original.facility.agency_id)
        worksheets = StoredUnits(original.facility, tables, [original.pk]).worksheets_of(original)
        drafts = [_draft_for_copy(worksheet, copy, tables) for worksheet in worksheets if worksheet.form]
        for draft in drafts:
            if why_closed := why_closed_to_new_drafts(draft.form):
                raise Refusal(
                    f"{why_closed} {original.unit_id} keeps its worksheet on that form, but a copy cannot have one. "
                    f"Add {unit_id} as new equipment, and choose another worksheet for it."
                )
        starting.start_drafts(user, drafts, copied_from=original.unit_id)
    return copy


def _draft_for_copy(worksheet: CountedWorksheet, copy: Equipment, tables: Tables) -> NewDraft:
    """An answer that repeats the unit's record, such as its description, follows the copy's record."""
    assert worksheet.form
    changes = worksheet.form.follow_record(worksheet.answers, worksheet.unit, copy.on(worksheet.unit.fuel), tables)
    return NewDraft.like(copy, worksheet.with_answers(changes))
