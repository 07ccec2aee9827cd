"""Worksheets for a unit's processes, such as painting. Each process has a number, stored as its worksheets' `part`."""

from worksheets.catalog import forms_of
from worksheets.catalog.form import Form
from worksheets.errors import Refusal
from worksheets.models import Equipment, State, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import starting
from worksheets.services.drafts.current_worksheets import Current, CurrentWorksheets
from worksheets.services.drafts.starting import NewDraft

MOST_PROCESSES = 20  # on one unit


def process_forms(equipment: Equipment) -> list[Form]:
    """The forms for a process, with the likeliest for this kind of equipment first."""
    likely = equipment.traits.worksheets
    forms = [form for form in forms_of(equipment.facility.agency_id) if not form.burns_fuel]
    forms.sort(key=lambda form: likely.index(form.id) if form.id in likely else len(likely))
    return sorted(forms, key=lambda form: not form.is_likeliest_for(equipment.on("")))


def start_process_worksheet(user: User, equipment: Equipment, form_id: str) -> Worksheet:
    """Start a draft for a new process, or for one on the same form whose worksheet was withdrawn or rejected.

    If a draft on that form is still blank, as after a double click, it is used again.
    """
    with writing():
        starting.require_can_start(user, equipment)
        form = next((form for form in process_forms(equipment) if form.id == form_id), None)
        if form is None:
            raise Refusal(f"That worksheet does not apply to {equipment.unit_id}.")
        all_sources = CurrentWorksheets(equipment.facility, [equipment.pk]).of_unit(equipment)
        processes = [current for current in all_sources if current.source.process]
        if blank := _blank_draft(processes, form):
            return blank
        ended = [current.ended for current in processes if current.ended and current.ended.form_id == form_id]
        if not ended and len(processes) >= MOST_PROCESSES:
            raise Refusal(f"A unit takes up to {MOST_PROCESSES} such worksheets. Enter the rest as another unit.")
        Equipment.objects.filter(pk=equipment.pk).update(no_emissions="")
        return starting.start_draft(user, NewDraft(equipment, form, process=ended[0].part if ended else 0))


def _blank_draft(processes: list[Current], form: Form) -> Worksheet | None:
    on_the_form = (each.worksheet for each in processes if each.worksheet and each.worksheet.form_id == form.id)
    return next(
        (worksheet for worksheet in on_the_form if worksheet.state == State.DRAFT and not worksheet.answers), None
    )


def leave_out(user: User, worksheet: Worksheet, reason: str) -> None:
    """Stop counting a process that the unit no longer has. A blank reason counts it again."""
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
