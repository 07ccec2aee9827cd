"""From an uploaded equipment list to equipment and draft worksheets, in one transaction."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog.equipment import Unit
from worksheets.catalog.facility.shares import first_filing
from worksheets.catalog.facility.summary import Summary, entry
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Equipment, EquipmentList, Facility, State, User, Worksheet
from worksheets.readers.equipment_list import Reading, read_list
from worksheets.readers.files import Sheet, read_sheets
from worksheets.services import access, drafts, events, factors, workflow
from worksheets.services.transactions import writing
from worksheets.text import listed, one_line

_FACTS = ("name", "kind", "fuel", "other_fuels", "heat_input", "power", "count", "control", "burn", "sulfur_percent")


def summary_of(reading: Reading, agency: str, area: str) -> Summary:
    """What the facility would come to, from the drafts that an import would make. Stores nothing."""
    tables = factors.tables_in_force()
    entries = [
        entry(unit_id, [first_filing(unit, agency, tables) for unit in units], tables)
        for unit_id, units in reading.by_unit().items()
    ]
    return Summary(entries, area, tables)


def upload(user: User, facility: Facility, name: str, content: bytes) -> EquipmentList:
    try:
        sheets = read_sheets(content)
        read_list(sheets, {})
    except Refusal as refusal:
        raise Refusal(str(refusal), "file") from None
    with writing():
        _require_open(user, facility)
        return facility.lists.create(name=one_line(name)[:100], sheets=json.dumps([asdict(sheet) for sheet in sheets]))


def sheets_of(uploaded: EquipmentList) -> list[Sheet]:
    return [Sheet(**sheet) for sheet in json.loads(uploaded.sheets)]


def correct(
    user: User, uploaded: EquipmentList, layout: dict[str, Any] | None, rows: dict[str, dict[str, str]]
) -> None:
    """`layout` replaces the choice of sheet and columns; `rows` adds to the answers about rows."""
    with writing():
        access.require_member(user, uploaded.facility.company)
        uploaded.refresh_from_db(fields=["choices"])
        answers = uploaded.choices.get("rows", {})
        if layout is not None:
            same_sheet = layout.get("sheet") == uploaded.choices.get("sheet", layout.get("sheet")) and "roles" in layout
            uploaded.choices, answers = layout, answers if same_sheet else {}
        for number, given in rows.items():
            answers[number] = {name: text for name, text in {**answers.get(number, {}), **given}.items() if text}
        uploaded.choices["rows"] = answers
        uploaded.save(update_fields=["choices"])


def cancel(user: User, uploaded: EquipmentList) -> None:
    with writing():
        access.require_member(user, uploaded.facility.company)
        EquipmentList.objects.filter(pk=uploaded.pk).delete()


@dataclass
class Plan:
    """What an import would do to each unit, by ID."""

    actions: dict[str, str] = field(default_factory=dict)  # "new", "updated", "unchanged" or "brought back"
    equipment: dict[str, Equipment] = field(default_factory=dict)  # as it would be saved
    before: dict[str, Equipment] = field(default_factory=dict)
    absent: list[str] = field(default_factory=list)  # in the facility but not in the list; these are left alone

    def __str__(self) -> str:
        return listed([f"{count:,} {action}" for action, count in Counter(self.actions.values()).items()])


def plan(facility: Facility, by_unit: dict[str, list[Unit]]) -> Plan:
    existing, made = {unit.unit_id.casefold(): unit for unit in facility.equipment.all()}, Plan()
    for unit_id, units in by_unit.items():
        old, first = existing.pop(unit_id.casefold(), None), units[0]
        largest = {
            name: max(getattr(u, name) or Decimal(0) for u in units) or None
            for name in ("heat_input", "power", "sulfur_percent")
        }
        facts = {**asdict(first), **largest, "other_fuels": [unit.fuel for unit in units[1:]]}
        if old:
            # A list that is silent on these does not undo what someone has entered.
            facts |= {
                name: getattr(old, name)
                for name in ("control", "sulfur_percent")
                if facts[name] in (None, "none") and getattr(old, name)
            }
            made.before[unit_id] = old
        same = old and all(getattr(old, name) == facts[name] for name in _FACTS)
        made.actions[unit_id] = (
            "new" if not old else "brought back" if old.retired_at else "unchanged" if same else "updated"
        )
        made.equipment[unit_id] = Equipment(
            pk=old.pk if old else None, facility=facility, unit_id=old.unit_id if old else unit_id, **facts
        )
    made.absent = [unit.unit_id for unit in existing.values() if not unit.retired_at]
    return made


def carry_out(user: User, uploaded: EquipmentList, shown: str) -> str:
    """`shown` is the digest of the choices that were on the page. A second click finds the first one's outcome."""
    uploaded.refresh_from_db()
    if uploaded.outcome:
        return uploaded.outcome
    reading, tables, facility = (
        read_list(sheets_of(uploaded), uploaded.choices),
        factors.tables_in_force(),
        uploaded.facility,
    )
    if faults := reading.faults():
        raise Refusal(f"The list still has questions to answer. {faults[0]}")
    by_unit = reading.by_unit()
    with writing():
        _require_open(user, facility)
        uploaded.refresh_from_db(fields=["outcome", "choices"])
        if uploaded.outcome:
            return uploaded.outcome
        if digest(uploaded.choices) != shown:
            raise Refusal("The reading of this list was corrected after this page was opened. Check it again.")
        made = plan(facility, by_unit)
        Equipment.objects.bulk_create([unit for unit in made.equipment.values() if unit.pk is None], batch_size=500)
        for unit_id, action in made.actions.items():
            if action in ("updated", "brought back"):
                made.equipment[unit_id].save()
        started = _bring_worksheets_up_to_date(user, facility, by_unit, made, tables)
        uploaded.outcome = (
            f"Imported {uploaded.name}: {made}. {started:,} draft worksheet{'s' * (started != 1)} started."
        )
        uploaded.sheets = ""
        uploaded.save()
        events.log("list-imported", user, facility=facility.pk, outcome=uploaded.outcome)
    return uploaded.outcome


def _bring_worksheets_up_to_date(
    user: User, facility: Facility, by_unit: dict[str, list[Unit]], made: Plan, tables: Tables
) -> int:
    """Change only the answers that the list has changed, so that what people entered on a draft stays."""
    live = Worksheet.objects.filter(equipment__facility=facility).exclude(state__in=[State.DISCARDED, State.REJECTED])
    newest = {(worksheet.equipment_id, worksheet.fuel): worksheet for worksheet in live.order_by("pk")}
    new = []
    for unit_id, units in by_unit.items():
        equipment = made.equipment[unit_id]
        if old := made.before.get(unit_id):
            for fuel in set(old.fuels) - set(equipment.fuels):
                _drop_if_never_signed(user, newest.get((equipment.pk, fuel)))
        for unit in units:
            unit = replace(
                unit, control=equipment.control, sulfur_percent=unit.sulfur_percent or equipment.sulfur_percent
            )
            filing, current = first_filing(unit, facility.agency_id, tables), newest.get((equipment.pk, unit.fuel))
            form, answers = filing.form, dict(filing.answers)
            if current and old and not current.form.why_not(unit):
                form, now = current.form, current.form.estimate(unit, tables)
                was = current.listed or (
                    form.estimate(replace(old.on(unit.fuel), control=old.control or "none"), tables)
                    if not form.why_not(old.on(unit.fuel))
                    else {}
                )
                changes = {key: now.get(key, "") for key in {**was, **now} if now.get(key) != was.get(key)}
                if changes and current.state in Worksheet.EDITABLE:
                    drafts.save_answers(user, current, changes, drafts.Stamp(current.version))
                    Worksheet.objects.filter(pk=current.pk).update(listed=now)
                if not changes or current.state in Worksheet.EDITABLE:
                    continue
                filing, answers = (
                    replace(filing, answers=now),
                    current.answers | changes,
                )  # what was signed stays as it is
            else:
                _drop_if_never_signed(user, current)
            if form:
                draft = drafts.new_draft(user, equipment, form, unit.fuel, tables)
                draft.answers, draft.listed = answers, dict(filing.answers)
                new.append(draft)
    return len(Worksheet.objects.bulk_create(new, batch_size=500))


def _drop_if_never_signed(user: User, worksheet: Worksheet | None) -> None:
    if worksheet and not worksheet.submissions.exists():
        workflow.move(user, worksheet, "discarded")


def _require_open(user: User, facility: Facility) -> None:
    access.require_member(user, facility.company)
    if facility.retired_at or facility.company.retired_at:
        raise Refusal("This facility or its company is retired. Bring it back first.")
