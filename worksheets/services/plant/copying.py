"""Copying a unit with its worksheets, and correcting a unit's size from one of them."""

from worksheets.errors import Refusal
from worksheets.models import Equipment, User, Worksheet
from worksheets.services import access, companies, drafts, events, factors, workflow
from worksheets.services.plant import describing
from worksheets.services.plant.counting import Counting
from worksheets.services.plant.limits import require_open
from worksheets.services.transactions import writing


def copy_unit(user: User, original: Equipment, unit_id: str, name: str) -> Equipment:
    """The worksheets that count become drafts. Signatures, attachments and shared limits stay with the original."""
    with writing():
        require_open(user, original.facility)
        original, copy = (access.equipment(user).get(pk=original.pk) for _ in range(2))
        if original.open_question:
            raise Refusal(f"{original.unit_id} has an open question. Settle it on its record first.")
        copy.pk, copy._state.adding = None, True
        copy.unit_id, copy.name, copy.listed, copy.left_out = unit_id, name, {}, {}
        copy.retired_at, copy.retired_reason = None, ""
        copy.members = {f"{unit_id} ({number})": size for number, size in enumerate(copy.members.values(), 1)}
        companies.save_equipment(user, copy)
        tables = factors.tables_in_force(original.facility.agency_id)
        for filing in Counting(original.facility, tables).filings(original):
            if filing.form:
                draft = drafts.new_draft(user, copy, filing.form, filing.unit.fuel, tables)
                draft.answers, draft.returned_claims = dict(filing.answers), sorted(filing.returned_claims)
                draft.answers |= filing.form.follow(filing.answers, filing.unit, copy.on(filing.unit.fuel), tables)
                draft.part = drafts.last_part(copy) + 1 if filing.adds else 0
                draft.save()
                events.log("copied", user, draft, unit_id=original.unit_id)
    return copy


def correct_sizes(user: User, worksheet: Worksheet) -> None:
    """The unit's other drafts follow its record, as they do any edit of it."""
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        for fact, size in describing.other_sizes(worksheet.equipment, drafts.fill(worksheet)).items():
            setattr(worksheet.equipment, fact, size)
        companies.change_equipment(user, worksheet.equipment)
