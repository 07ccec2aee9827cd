"""Starting a worksheet and saving its answers, from any number of tabs and devices."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db.models import Max
from django.utils import timezone

from worksheets.calc.factors import Tables, base_table_id
from worksheets.catalog import forms_of
from worksheets.catalog.equipment import FUELS, covers
from worksheets.catalog.form import Form, Sheet
from worksheets.catalog.inputs import LONGEST_ANSWER
from worksheets.documents.content import Content, content_of
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import first_draft
from worksheets.models import Agency, Equipment, Facility, FactorTableVersion, State, User, Worksheet
from worksheets.services.core import access, events, factor_tables
from worksheets.services.core.comparison import Change, emission_changes
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import equipment_from_answers, workflow
from worksheets.text import one_line, storable

_LAST_SAVE = ""  # in Worksheet.edits, where no question has this key


@dataclass(frozen=True)
class Option:
    form: Form
    why_not: str


def options(equipment: Equipment, fuel: str) -> list[Option]:
    """The agency's forms for a fuel, with those that fit first and the agency's own before ours."""
    forms = [form for form in forms_of(equipment.facility.agency_id) if form.burns_fuel]
    found = [Option(form, form.why_not(equipment.on(fuel))) for form in forms]
    return sorted(found, key=lambda option: bool(option.why_not))


def start(user: User, equipment: Equipment, form_id: str, fuel: str) -> Worksheet:
    """A new draft with what the equipment record knows; or the open one, so that a double click makes one."""
    with writing():
        access.require_member(user, equipment.facility.company)
        if not equipment.in_service:
            raise Refusal("This equipment is retired. Bring it back to start a worksheet.")
        if fuel not in equipment.fuels:
            raise Refusal(f"{equipment.unit_id} does not burn that fuel. Add the fuel to the equipment first.")
        option = next((option for option in options(equipment, fuel) if option.form.id == form_id), None)
        if option is None or option.why_not:
            raise Refusal(f"That worksheet does not apply to {equipment.unit_id}. {option.why_not if option else ''}")
        if existing := equipment.worksheets.filter(form_id=form_id, fuel=fuel, state__in=Worksheet.EDITABLE).first():
            return existing
        Equipment.objects.filter(pk=equipment.pk).update(follows_worksheet=False)  # it cannot follow two
        worksheet = new_draft(
            user, equipment, option.form, fuel, factor_tables.tables_in_force(equipment.facility.agency_id)
        )
        if sibling := equipment.worksheets.filter(form_id=form_id).exclude(state=State.DISCARDED).order_by("pk").last():
            shared = option.form.carried_to_next_fuel
            worksheet.answers.update({key: sibling.answers[key] for key in shared if sibling.answers.get(key)})
        begin(user, worksheet)
    return worksheet


def start_from_the_record(user: User, equipment: Equipment) -> None:
    """The drafts that importing it would have made. Inside `writing()`."""
    tables = factor_tables.tables_in_force(equipment.facility.agency_id)
    for fuel in equipment.fuels:
        filing = first_draft(equipment.on(fuel), equipment.facility.agency_id, tables)
        if filing.form:
            worksheet = new_draft(user, equipment, filing.form, fuel, tables)
            worksheet.answers = dict(filing.answers)
            begin(user, worksheet)


def begin(user: User, worksheet: Worksheet) -> None:
    """Save a `new_draft`."""
    worksheet.save()
    events.log("started", user, worksheet, form=worksheet.form_id)


def last_part(equipment: Equipment) -> int:
    return equipment.worksheets.aggregate(last=Max("part"))["last"] or 0


def revise(user: User, counted: Worksheet, form: Form, answers: Mapping[str, str]) -> Worksheet:
    """Make these the answers that count in place of a worksheet's: on it, on an amendment, or on a new draft."""
    with writing():
        workflow.reread(user, counted)
        if counted.form_id == form.id and counted.state == State.APPROVED:
            workflow.reopen(user, counted)
        worksheet = counted
        if counted.form_id != form.id or counted.state not in Worksheet.EDITABLE:
            worksheet = new_draft(
                user, counted.equipment, form, counted.fuel, factor_tables.tables_in_force(counted.agency.pk)
            )
            worksheet.part = counted.part
            begin(user, worksheet)
        save_answers(user, worksheet, {**dict.fromkeys(worksheet.answers, ""), **answers}, Stamp(worksheet.version))
    return worksheet


def new_draft(user: User, equipment: Equipment, form: Form, fuel: str, tables: Tables) -> Worksheet:
    """Not yet saved."""
    return Worksheet(
        equipment=equipment,
        form_id=form.id,
        fuel=fuel,
        answers={key: text for key, text in form.prefill(equipment.on(fuel)).items() if text},
        factor_versions=_versions(form, tables),
        preparer=user.name,
        created_by=user,
    )


def other_fuels_to_file(worksheet: Worksheet) -> list[str]:
    """For a form that is filed once per fuel: the unit's fuels that have no worksheet yet."""
    if not worksheet.form.carried_to_next_fuel:
        return []
    equipment = worksheet.equipment
    filed = [
        other.form.fuel_in(other.answers) or other.fuel for other in equipment.worksheets.exclude(state=State.DISCARDED)
    ]
    unfiled = [fuel for fuel in equipment.fuels if not any(covers(other, fuel) for other in filed)]
    return [fuel for fuel in unfiled if not worksheet.form.why_not(equipment.on(fuel))]


def start_for_another_fuel(user: User, worksheet: Worksheet, fuel: str) -> Worksheet:
    """Adds the fuel to the equipment if its record lacks it."""
    with writing():
        workflow.reread(user, worksheet)
        equipment = worksheet.equipment
        if fuel not in FUELS or not worksheet.form.carried_to_next_fuel:
            raise Refusal("Choose the other fuel from the list.")
        if fuel not in equipment.fuels:
            equipment.other_fuels = [*equipment.other_fuels, fuel]
            equipment.save(update_fields=["other_fuels"])
        return start(user, equipment, worksheet.form_id, fuel)


@dataclass(frozen=True)
class Stamp:
    """Where a save comes from."""

    version: int  # of the worksheet, when the page was loaded
    tab: str = ""  # different for every load of the page
    keystroke: int = 0  # counts up within a tab, because its requests can arrive out of order


def save_answers(user: User, worksheet: Worksheet, typed: Mapping[str, str], stamp: Stamp) -> dict[str, str]:
    """Save answers whether right or wrong, except over one that someone else has changed since the page was loaded.

    Returns those conflicts: for each, the other answer, which stays.
    """
    with writing():
        workflow.reread(user, worksheet)
        workflow.require_editable(worksheet)
        last_tab, last_keystroke = worksheet.edits.get(_LAST_SAVE, ("", 0))
        if stamp.tab and stamp.tab == last_tab and stamp.keystroke < last_keystroke:
            return {}
        worksheet.edits[_LAST_SAVE] = [stamp.tab, stamp.keystroke]
        conflicts, changed = {}, False
        for key, text in typed.items():
            text, stored = storable(text)[:LONGEST_ANSWER], worksheet.answers.get(key, "")
            version, tab = worksheet.edits.get(key, (0, ""))
            if text == stored:
                continue
            if version > stamp.version and not (tab and tab == stamp.tab):
                conflicts[key] = stored
            else:
                worksheet.answers[key], worksheet.edits[key], changed = text, [worksheet.version + 1, stamp.tab], True
        if changed:
            if worksheet.equipment.follows_worksheet and not worksheet.equipment.listed:
                equipment_from_answers.follow_answers(worksheet, fill(worksheet))
            record_edit(user, worksheet)
        else:
            worksheet.save(update_fields=["edits"])
    return conflicts


def follow_equipment(user: User, before: Equipment, equipment: Equipment) -> None:
    """Carry an edit of the equipment record into its open worksheets."""
    for worksheet in equipment.worksheets.filter(state__in=Worksheet.EDITABLE, fuel__in=equipment.fuels):
        old, new = (record.on(worksheet.fuel) for record in (before, equipment))
        if changes := worksheet.form.follow_record(
            worksheet.answers, old, new, factor_tables.tables_in_force(equipment.facility.agency_id)
        ):
            follow(user, worksheet, changes)


def follow(user: User, worksheet: Worksheet, changes: Mapping[str, str]) -> None:
    """A change made elsewhere must not make an old draft the newest, which is the one that counts."""
    answered_at = worksheet.answered_at
    save_answers(user, worksheet, changes, Stamp(worksheet.version))
    worksheet.answered_at = answered_at
    worksheet.save(update_fields=["answered_at"])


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
        workflow.touch(worksheet)


def fill(worksheet: Worksheet, tables: Tables | None = None) -> Sheet:
    return worksheet.form.fill(
        worksheet.answers, tables or factor_tables.tables_in_force(worksheet.agency.pk), unit=worksheet.unit
    )


def content(worksheet: Worksheet, sheet: Sheet) -> Content:
    """The worksheet as it would be signed now, less the signature and record number."""
    equipment, facility = worksheet.equipment, worksheet.equipment.facility
    attached = worksheet.current_attachments
    return content_of(
        sheet,
        agency=agency_of(facility),
        company=worksheet.company.name,
        preparer=worksheet.preparer,
        facility={"name": facility.name, "address": facility.address},
        equipment={"unit_id": equipment.unit_id, "name": equipment.name, "count": equipment.count},
        attachments=[{"name": a.name, "kind": a.kind, "size": a.size, "sha256": a.blob_id} for a in attached],
        certification=worksheet.form.certification or worksheet.agency.certification,
    )


def agency_heading(agency: Agency) -> dict[str, str]:
    return {"id": agency.pk, "name": agency.name, "address": agency.address, "time_zone": agency.time_zone}


def agency_of(facility: Facility) -> dict[str, str]:
    heading = agency_heading(facility.agency)
    return {**heading, "name": facility.agency_name} if facility.agency.is_other else heading


@dataclass(frozen=True)
class FactorNews:
    versions: list[FactorTableVersion]
    changes: list[Change]


def factor_news(worksheet: Worksheet, sheet: Sheet) -> FactorNews | None:
    """The tables behind this draft that have a new version since its owner last looked, and what that did."""
    seen = {base_table_id(table_id): (table_id, number) for table_id, number in worksheet.factor_versions.items()}
    last_seen = {table.base_id: seen.get(table.base_id, (table.base_id, 1)) for table in sheet.result.tables}
    changed = [table for table in sheet.result.tables if last_seen[table.base_id] != (table.id, table.version)]
    if not changed or not worksheet.editable:
        return None
    stored, before = FactorTableVersion.objects.get, {}
    for table in changed:
        table_id, number = last_seen[table.base_id]
        before[table.base_id] = stored(table=table_id, version=number).as_table()
    old = worksheet.form.fill(worksheet.answers, {**sheet.tables, **before}, unit=sheet.unit)
    versions = [stored(table=table.id, version=table.version) for table in changed]
    return FactorNews(versions, emission_changes(old.result.to_json(), sheet.result.to_json()))


def accept_factors(user: User, worksheet: Worksheet) -> None:
    with writing():
        workflow.reread(user, worksheet)
        note_factors_seen(worksheet, factor_tables.tables_in_force(worksheet.agency.pk))
        worksheet.save(update_fields=["factor_versions"])


def note_factors_seen(worksheet: Worksheet, tables: Tables) -> None:
    worksheet.factor_versions = _versions(worksheet.form, tables)


def _versions(form: Form, tables: Tables) -> dict[str, int]:
    """First versions go without saying, which keeps this short for a form with many tables."""
    used = (tables[table_id] for table_id in form.table_ids)
    return {table.id: table.version for table in used if table.version > 1 or table.id != table.base_id}
