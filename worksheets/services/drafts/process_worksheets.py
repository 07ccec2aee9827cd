"""Worksheets that add to a unit's fuels. Each is a numbered part of its unit, which its corrections keep."""

from worksheets.catalog import forms_of
from worksheets.catalog.form import Form
from worksheets.errors import Refusal
from worksheets.models import Equipment, State, User, Worksheet
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing

MOST = 20  # on one unit
_ENDED = (State.WITHDRAWN, State.REJECTED, State.RESCINDED)


def options(equipment: Equipment) -> list[Form]:
    """The likeliest first."""
    likely = equipment.traits.worksheets
    forms = [form for form in forms_of(equipment.facility.agency_id) if not form.burns_fuel]
    return sorted(forms, key=lambda form: likely.index(form.id) if form.id in likely else len(likely))


def start(user: User, equipment: Equipment, form_id: str) -> Worksheet:
    """It takes the place of one on the same form that was withdrawn or rejected. One left untouched is used again."""
    with writing():
        access.require_member(user, equipment.facility.company)
        if not equipment.in_service:
            raise Refusal("This equipment is retired. Bring it back to start a worksheet.")
        if (form := next((form for form in options(equipment) if form.id == form_id), None)) is None:
            raise Refusal(f"That worksheet does not apply to {equipment.unit_id}.")
        newest = {each.part: each for each in _counted(equipment)}
        same = [each for each in newest.values() if each.form_id == form_id]
        if blank := next((each for each in same if each.state == State.DRAFT and not each.answers), None):
            return blank
        ended = next((each.part for each in same if each.state in _ENDED), None)
        if ended is None and len(newest) >= MOST:
            raise Refusal(f"A unit takes up to {MOST} such worksheets. Enter the rest as another unit.")
        worksheet = editing.new_draft(
            user, equipment, form, "", factor_tables.tables_in_force(equipment.facility.agency_id)
        )
        worksheet.part = ended or editing.last_part(equipment) + 1
        editing.begin(user, worksheet)
        Equipment.objects.filter(pk=equipment.pk).update(no_emissions="")
    return worksheet


def _counted(equipment: Equipment) -> list[Worksheet]:
    found = equipment.worksheets.filter(part__gt=0).exclude(state=State.DISCARDED).order_by("answered_at", "pk")
    return [each for each in found if not each.is_left_out]


def leave_out(user: User, worksheet: Worksheet, reason: str) -> None:
    """For something that the unit no longer does. A blank reason counts it again."""
    with writing():
        equipment = worksheet.equipment
        access.require_member(user, equipment.facility.company)
        if not worksheet.part:
            raise Refusal("This worksheet is for a fuel. If the unit can no longer burn it, edit its record.")
        equipment.refresh_from_db()
        equipment.left_out.pop(str(worksheet.part), None)
        if reason:
            equipment.left_out[str(worksheet.part)] = f"Its {worksheet.form.title.lower()} is not counted: {reason}"
        equipment.save(update_fields=["left_out"])
        events.log("left-out" if reason else "counted-again", user, worksheet, reason=reason)
