"""Starting a draft. However a draft comes about, `start_drafts` saves it and records that in its history."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from django.db.models import Max

from worksheets.calc.numbers import plain
from worksheets.catalog import forms_of, why_closed_to_new_drafts
from worksheets.catalog.equipment import FUELS, SULFUR_FUELS, Unit, covers
from worksheets.catalog.form import Answers, Form
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft
from worksheets.models import Equipment, State, User, Worksheet
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import workflow
from worksheets.services.drafts.factor_changes import versions_in_use


@dataclass(frozen=True)
class NewDraft:
    equipment: Equipment
    form: Form
    fuel: str = ""  # blank for a process
    answers: Answers | None = None  # if None, whatever the equipment record can answer
    process: int = 0  # the number of the process that it is for; if 0, a process gets its unit's next number
    from_list: Mapping[str, str] = field(default_factory=dict)  # those of its answers that an equipment list gave
    returned_claims: Collection[str] = ()  # the codes of any claims that an engineer sent back on its original
    continues_another: bool = False  # it takes the place of a worksheet on the same form, which may since be withdrawn

    @classmethod
    def like(cls, equipment: Equipment, original: CountedWorksheet) -> "NewDraft":
        assert original.form
        return cls(
            equipment, original.form, original.unit.fuel, original.answers, returned_claims=original.returned_claims
        )


def start_drafts(user: User, drafts: Sequence[NewDraft], *, copied_from: str = "") -> list[Worksheet]:
    """Save new drafts for units of one facility. Call this inside `writing()`, once the user's right to is checked."""
    if not drafts:
        return []
    for form in {draft.form for draft in drafts if not draft.continues_another}:
        if why_closed := why_closed_to_new_drafts(form):
            raise Refusal(why_closed)
    tables = factor_tables.tables_in_force(drafts[0].equipment.facility.agency_id)
    worksheets = [
        Worksheet(
            equipment=draft.equipment,
            form_id=draft.form.id,
            fuel=draft.fuel,
            part=process,
            answers=answers_from_record(draft.form, draft.equipment.on(draft.fuel))
            if draft.answers is None
            else dict(draft.answers),
            listed=dict(draft.from_list),
            returned_claims=sorted(draft.returned_claims),
            factor_versions=versions_in_use(draft.form, tables),
            preparer=user.name,
            created_by=user,
        )
        for draft, process in zip(drafts, _process_numbers(drafts), strict=True)
    ]
    Worksheet.objects.bulk_create(worksheets, batch_size=500)
    if copied_from:
        events.log_many("copied", user, [(worksheet, {"unit_id": copied_from}) for worksheet in worksheets])
    else:
        events.log_many("started", user, [(worksheet, {"form": worksheet.form_id}) for worksheet in worksheets])
    return worksheets


def start_draft(user: User, draft: NewDraft) -> Worksheet:
    return start_drafts(user, [draft])[0]


def answers_from_record(form: Form, unit: Unit) -> dict[str, str]:
    return {key: text for key, text in form.prefill(unit).items() if text}


def _process_numbers(drafts: Sequence[NewDraft]) -> list[int]:
    """Each draft's process number, which is 0 for a fuel. A unit never uses a number twice for different processes."""
    needing_one = {draft.equipment.pk for draft in drafts if not draft.form.burns_fuel and not draft.process}
    earlier = Worksheet.objects.filter(equipment__in=needing_one).values_list("equipment")
    last_used = dict.fromkeys(needing_one, 0) | dict(earlier.annotate(last=Max("part")))
    numbers = []
    for draft in drafts:
        if draft.form.burns_fuel or draft.process:
            numbers.append(draft.process)
        else:
            last_used[draft.equipment.pk] += 1
            numbers.append(last_used[draft.equipment.pk])
    return numbers


@dataclass(frozen=True)
class FormChoice:
    form: Form
    why_not: str  # blank if the form fits the unit


def fuel_form_choices(equipment: Equipment, fuel: str) -> list[FormChoice]:
    """The agency's forms for a fuel. Those that fit come first, and among them the agency's own come before ours."""
    forms = [form for form in forms_of(equipment.facility.agency_id) if form.burns_fuel]
    choices = [FormChoice(form, form.why_not(equipment.on(fuel))) for form in forms]
    return sorted(choices, key=lambda choice: bool(choice.why_not))


def require_can_start(user: User, equipment: Equipment) -> None:
    access.require_member(user, equipment.facility.company)
    if not equipment.in_service:
        raise Refusal("This equipment is retired. Bring it back to start a worksheet.")


def start_fuel_worksheet(user: User, equipment: Equipment, form_id: str, fuel: str) -> Worksheet:
    """Start a draft for one of a unit's fuels. If one is already open on that form, as after a double click, use it."""
    with writing():
        require_can_start(user, equipment)
        if fuel not in equipment.fuels:
            raise Refusal(f"{equipment.unit_id} does not burn that fuel. Add the fuel to the equipment first.")
        choice = next((choice for choice in fuel_form_choices(equipment, fuel) if choice.form.id == form_id), None)
        if choice is None or choice.why_not:
            raise Refusal(f"That worksheet does not apply to {equipment.unit_id}. {choice.why_not if choice else ''}")
        if existing := equipment.worksheets.filter(form_id=form_id, fuel=fuel, state__in=Worksheet.EDITABLE).first():
            return existing
        # A visitor's equipment record is filled in from their one worksheet. A second worksheet ends that.
        Equipment.objects.filter(pk=equipment.pk).update(follows_worksheet=False)
        answers = answers_from_record(choice.form, equipment.on(fuel)) | _from_other_fuel(equipment, choice.form)
        return start_draft(user, NewDraft(equipment, choice.form, fuel, answers))


def _from_other_fuel(equipment: Equipment, form: Form) -> dict[str, str]:
    """For a form that is filed once for each fuel, the answers that are the same on all of them."""
    last = equipment.worksheets.filter(form_id=form.id).exclude(state=State.DISCARDED).order_by("pk").last()
    return {key: last.answers[key] for key in form.carried_to_next_fuel if last and last.answers.get(key)}


def start_from_the_record(user: User, equipment: Equipment) -> None:
    """Start the drafts that importing this unit would have made, for fuels with none. Call this inside `writing()`."""
    agency = equipment.facility.agency_id
    tables = factor_tables.tables_in_force(agency)
    begun = set(equipment.worksheets.filter(state__in=Worksheet.EDITABLE).values_list("fuel", flat=True))
    drafts = (first_draft(equipment.on(fuel), agency, tables) for fuel in equipment.fuels if fuel not in begun)
    start_drafts(user, [NewDraft.like(equipment, draft) for draft in drafts if draft.form])


def other_fuels_to_file(worksheet: Worksheet) -> list[str]:
    """For a form that is filed once for each fuel, the unit's fuels that have no worksheet yet."""
    if not worksheet.form.carried_to_next_fuel:
        return []
    equipment = worksheet.equipment
    its_worksheets = equipment.worksheets.exclude(state=State.DISCARDED)
    filed = [other.form.fuel_in(other.answers) or other.fuel for other in its_worksheets]
    unfiled = [fuel for fuel in equipment.fuels if not any(covers(other, fuel) for other in filed)]
    return [fuel for fuel in unfiled if not worksheet.form.why_not(equipment.on(fuel))]


def start_for_another_fuel(user: User, worksheet: Worksheet, fuel: str) -> Worksheet:
    """Start the same form for another fuel, and add that fuel to the unit's record if it lacks it."""
    with writing():
        workflow.reread(user, worksheet)
        equipment = worksheet.equipment
        if fuel not in FUELS or not worksheet.form.carried_to_next_fuel:
            raise Refusal("Choose the other fuel from the list.")
        if fuel not in equipment.fuels:
            _add_fuel(user, equipment, fuel)
        return start_fuel_worksheet(user, equipment, worksheet.form_id, fuel)


def _add_fuel(user: User, equipment: Equipment, fuel: str) -> None:
    """The sulfur on record was given for the unit's other fuels, so the new one does not take it."""
    sulfur = {name: equipment.on(name).sulfur_percent for name in equipment.fuels if name in SULFUR_FUELS}
    if sulfur and fuel in SULFUR_FUELS:
        equipment.sulfur_by_fuel = {name: plain(percent) for name, percent in sulfur.items() if percent}
        equipment.sulfur_percent = None
    equipment.other_fuels = [*equipment.other_fuels, fuel]
    equipment.save(update_fields=["other_fuels", "sulfur_percent", "sulfur_by_fuel"])
    events.log("equipment-saved", user, equipment=equipment.pk, unit_id=equipment.unit_id)
