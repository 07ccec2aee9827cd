"""Copying a unit with its worksheets, and correcting a unit's size from one of them."""

from worksheets.errors import Refusal
from worksheets.models import Equipment, User, Worksheet
from worksheets.services.companies import saving
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing, equipment_from_answers, workflow
from worksheets.services.facility.stored_units import Counting


def copy_unit(user: User, original: Equipment, unit_id: str, name: str) -> Equipment:
    """The worksheets that count become drafts. Signatures, attachments and shared limits stay with the original."""
    with writing():
        require_active_facility(user, original.facility)
        original, copy = (access.equipment(user).get(pk=original.pk) for _ in range(2))
        if original.open_question:
            raise Refusal(f"{original.unit_id} has an open question. Settle it on its record first.")
        copy.pk, copy._state.adding = None, True
        copy.unit_id, copy.name, copy.listed, copy.left_out = unit_id, name, {}, {}
        copy.retired_at, copy.retired_reason = None, ""
        copy.members = {f"{unit_id} ({number})": size for number, size in enumerate(copy.members.values(), 1)}
        saving.save_equipment(user, copy)
        tables = factor_tables.tables_in_force(original.facility.agency_id)
        for filing in Counting(original.facility, tables).filings(original):
            if filing.form:
                draft = editing.new_draft(user, copy, filing.form, filing.unit.fuel, tables)
                draft.answers, draft.returned_claims = dict(filing.answers), sorted(filing.returned_claims)
                draft.answers |= filing.form.follow_record(
                    filing.answers, filing.unit, copy.on(filing.unit.fuel), tables
                )
                draft.part = editing.last_part(copy) + 1 if filing.adds else 0
                draft.save()
                events.log("copied", user, draft, unit_id=original.unit_id)
    return copy


def correct_sizes(user: User, worksheet: Worksheet) -> None:
    """The unit's other drafts follow its record, as they do any edit of it."""
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        for fact, size in equipment_from_answers.other_sizes(worksheet.equipment, editing.fill(worksheet)).items():
            setattr(worksheet.equipment, fact, size)
        saving.change_equipment(user, worksheet.equipment)
