"""Carrying a change that was made elsewhere into a worksheet.

An edit of the equipment record, a new equipment list or plant file, a changed product, an answered question and a
permit limit all end in `update_draft`, or in `revise` where the worksheet may have been signed.
"""

from collections.abc import Mapping
from dataclasses import replace

from worksheets.catalog.form import Form
from worksheets.models import Equipment, State, User, Worksheet
from worksheets.services.core import factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.drafts.editing import SaveOrigin, save_answers
from worksheets.services.drafts.starting import NewDraft, start_draft


def update_draft(user: User, worksheet: Worksheet, changes: Mapping[str, str]) -> None:
    """Change some of a draft's answers. Unlike typing, this never makes an older draft the one that counts."""
    with writing():
        workflow.reread(user, worksheet)
        answered_at = worksheet.answered_at
        save_answers(user, worksheet, changes, SaveOrigin(worksheet.version))
        worksheet.answered_at = answered_at
        worksheet.save(update_fields=["answered_at"])


def revise(user: User, current: Worksheet, form: Form, answers: Mapping[str, str]) -> Worksheet:
    """Make these answers count in place of a worksheet's, and return the draft that holds them.

    A draft is changed in place, and an approved worksheet gets an amendment. A worksheet that is with the agency, or
    is on another form, stays as it is, and a new draft takes its place.
    """
    with writing():
        workflow.reread(user, current)
        if current.form_id == form.id and current.state == State.APPROVED:
            workflow.reopen(user, current)
        if current.form_id != form.id or current.state not in Worksheet.EDITABLE:
            given = {key: text for key, text in answers.items() if text}
            draft = NewDraft(current.equipment, form, current.fuel, given, process=current.part)
            return start_draft(user, replace(draft, continues_another=current.form_id == form.id))
        all_cleared = dict.fromkeys(current.answers, "")
        update_draft(user, current, {**all_cleared, **answers})
        return current


def follow_equipment(user: User, before: Equipment, equipment: Equipment) -> None:
    """Carry an edit of the equipment record into the unit's drafts. What was signed stays as it is."""
    tables = factor_tables.tables_in_force(equipment.facility.agency_id)
    for draft in equipment.worksheets.filter(state__in=Worksheet.EDITABLE, fuel__in=equipment.fuels):
        if changes := draft.form.follow_record(draft.answers, before.on(draft.fuel), equipment.on(draft.fuel), tables):
            update_draft(user, draft, changes)
