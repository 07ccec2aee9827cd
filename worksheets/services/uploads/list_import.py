"""What a list does to a facility's equipment and drafts.

A list changes only what it says differently from last time, so that what people entered by hand in between stays.
"""

from collections.abc import Iterable
from copy import copy
from dataclasses import asdict, dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.utils import timezone

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, plain
from worksheets.catalog import get_form
from worksheets.catalog.common.combustion_questions import CONTROL_ANSWERS
from worksheets.catalog.equipment import BURN_TYPES, CONTROLS, FIRINGS, FUELS, KINDS, SULFUR_FUELS, Unit
from worksheets.major_source.counted_worksheets import first_draft
from worksheets.models import Equipment, Facility, State, User, Worksheet
from worksheets.readers.equipment_list.listed_units import ListedUnit
from worksheets.services.drafts import editing, workflow
from worksheets.services.uploads import importing
from worksheets.text import listed

_FACTS = {
    "name": "description",
    "kind": "type",
    "fuel": "fuel",
    "other_fuels": "other fuels",
    "heat_input": "heat input",
    "power": "power",
    "count": "number of units",
    "control": "control",
    "burn": "engine type",
    "sulfur_percent": "sulfur",
    "sulfur_by_fuel": "sulfur by fuel",
    "kilowatts": "generator's kilowatts",
    "firing": "coal firing",
    "members": "list of units",
}
_NAMES = {**KINDS, **FUELS, **CONTROLS, **BURN_TYPES, **FIRINGS}
# What a list gives when it does not say.
_SILENCE: dict[str, Any] = {
    "control": "none",
    **dict.fromkeys(("sulfur_percent", "sulfur_grains")),
    **dict.fromkeys(("firing", "fuel_only", "no_emissions", "fuel_name"), ""),
    "sulfur_by_fuel": {},
}
_UNSETTLED = {True: "with a question open", False: "left out"}


@dataclass
class Plan:
    """What an import would do to each unit, by ID."""

    actions: dict[str, str] = field(default_factory=dict)  # "new", "updated", "unchanged" or "brought back"
    changes: dict[str, list[str]] = field(default_factory=dict)  # in words, for the preview
    equipment: dict[str, Equipment] = field(default_factory=dict)  # as it would be saved
    before: dict[str, Equipment] = field(default_factory=dict)
    listings: dict[str, ListedUnit] = field(default_factory=dict)
    for_all: dict[str, str] = field(default_factory=dict)  # answers for every new draft that asks for them
    absent: list[str] = field(default_factory=list)  # in the facility but not in the list; these are left alone

    def __str__(self) -> str:
        return importing.in_words(self.actions.values())


def plan(facility: Facility, by_unit: dict[str, list[Unit]]) -> Plan:
    return plan_for(facility, {unit_id: ListedUnit(units) for unit_id, units in by_unit.items()})


def plan_for(facility: Facility, listings: dict[str, ListedUnit], among: Iterable[Equipment] | None = None) -> Plan:
    """`among` are the facility's units that the listings could mean, if not all."""
    existing = {unit.unit_id.casefold(): unit for unit in (facility.equipment.all() if among is None else among)}
    made = Plan(listings=listings)
    for unit_id, listing in listings.items():
        units = listing.units
        if not listing.is_settled and (old := existing.pop(unit_id.casefold(), None)):
            _only_mark(made, unit_id, old, listing)
            continue
        largest = {
            name: max(getattr(unit, name) or Decimal(0) for unit in units) or None
            for name in ("heat_input", "power", "kilowatts")
        }
        facts = {**asdict(units[0]), **largest, **sulfur_facts(units), "no_emissions": listing.no_emissions}
        facts["other_fuels"] = [unit.fuel for unit in units[1:]]
        said, action = {name: _in_words(value) for name, value in facts.items()}, "new"
        if not listing.is_settled:
            action = _UNSETTLED[listing.left_out is None]
        if old := existing.pop(unit_id.casefold(), None):
            made.before[unit_id], facts = old, _merged(old, facts, said)
            was_open, facts["open_question"] = old.open_question, ""
            made.changes[unit_id] = [
                f"Its {label} changes from {_in_words(getattr(old, name))} to {_in_words(facts[name])}."
                for name, label in _FACTS.items()
                if (getattr(old, name) or _SILENCE.get(name)) != (facts[name] or _SILENCE.get(name))
            ]
            action = (
                "brought back" if old.retired_at else "updated" if made.changes[unit_id] or was_open else "unchanged"
            )
        made.actions[unit_id] = action
        identity = {"pk": old.pk, "unit_id": old.unit_id, "left_out": old.left_out} if old else {"unit_id": unit_id}
        if listing.left_out is not None:
            identity |= {"retired_at": timezone.now(), "retired_reason": listing.left_out}
        made.equipment[unit_id] = Equipment(facility=facility, listed=said, **identity, **facts)
    made.absent = [unit.unit_id for unit in existing.values() if not unit.retired_at]
    return made


def _only_mark(made: Plan, unit_id: str, old: Equipment, listing: ListedUnit) -> None:
    """A row in doubt changes none of the facts of a unit that is already here."""
    made.before[unit_id], made.equipment[unit_id] = old, copy(old)
    made.actions[unit_id] = _UNSETTLED[listing.left_out is None]
    made.equipment[unit_id].open_question = listing.units[0].open_question
    if listing.left_out:
        made.equipment[unit_id].retired_reason = listing.left_out


def sulfur_facts(units: list[Unit]) -> dict[str, Any]:
    """One figure will do unless several of the unit's fuels hold sulfur."""
    stated = {unit.fuel: unit.sulfur_percent for unit in units if unit.sulfur_percent and unit.fuel in SULFUR_FUELS}
    if sum(unit.fuel in SULFUR_FUELS for unit in units) > 1:
        return {"sulfur_percent": None, "sulfur_by_fuel": {fuel: plain(figure) for fuel, figure in stated.items()}}
    return {"sulfur_percent": next(iter(stated.values()), None), "sulfur_by_fuel": {}}


def _merged(old: Equipment, facts: dict[str, Any], said: dict[str, str]) -> dict[str, Any]:
    kept = {name for name in facts if old.listed.get(name) == said[name]} - {"members"}
    kept |= {name for name, silence in _SILENCE.items() if facts[name] == silence and getattr(old, name)}
    merged = facts | {name: getattr(old, name) for name in kept}
    if merged["no_emissions"] and old.worksheets.exclude(state=State.DISCARDED).exists():
        merged["no_emissions"] = old.no_emissions  # it has a worksheet, so someone knows better
    merged["other_fuels"] = [fuel for fuel in merged["other_fuels"] if fuel != merged["fuel"]]
    if {merged["fuel"], *merged["other_fuels"]} != set(old.fuels):
        merged["sulfur_percent"] = facts["sulfur_percent"]  # one fuel's sulfur is not another's
    return merged


def _in_words(value: object) -> str:
    if isinstance(value, list):
        return listed(list(map(_in_words, value))) or "none"
    if isinstance(value, dict):
        return (
            listed([f"{text}% in {FUELS[key]}" if key in FUELS else f"{key} ({text})" for key, text in value.items()])
            or "none"
        )
    if isinstance(value, Decimal):
        return grouped(value)
    return _NAMES.get(str(value), str(value or "none"))


def apply(user: User, facility: Facility, by_unit: dict[str, list[Unit]], made: Plan, tables: Tables) -> int:
    """Inside `writing()`. Returns how many drafts were started."""
    Equipment.objects.bulk_create([unit for unit in made.equipment.values() if unit.pk is None], batch_size=500)
    stored = Worksheet.objects.filter(equipment__in=made.before.values())
    live = stored.exclude(state__in=[State.DISCARDED, State.REJECTED])
    newest = {(each.equipment_id, each.fuel): each for each in live.order_by("answered_at", "pk")}
    has_parts = set(stored.filter(part__gt=0).values_list("equipment", flat=True))
    new: list[Worksheet | None] = []
    for unit_id, units in by_unit.items():
        equipment, old = made.equipment[unit_id], made.before.get(unit_id)
        if old and (made.actions[unit_id] != "unchanged" or old.listed != equipment.listed):
            equipment.save()
            for fuel in set(old.fuels) - set(equipment.fuels):
                _drop_if_untouched(user, newest.get((equipment.pk, fuel)))
        if not (listing := made.listings.get(unit_id) or ListedUnit(units)).is_settled:
            continue
        if not equipment.no_emissions and equipment.pk not in has_parts:
            new += _first_parts(user, equipment, listing, tables)
        for unit in (unit for unit in units if unit.fuel in equipment.fuels):
            if len({each.heat_input for each in units}) == 1:  # or each fuel has a capacity of its own
                unit = replace(equipment.on(unit.fuel), control=equipment.control or "none")
            current = newest.get((equipment.pk, unit.fuel))
            if current and old and not current.form.why_not(unit):
                new.append(_update(user, current, old, equipment, unit, tables))
            else:
                new.append(_replace(user, current, equipment, unit, tables))
    started = [draft for draft in new if draft]
    for draft in started if made.for_all else ():
        asked = draft.form.fill(draft.answers, tables).questions
        given = {key: text for key, text in made.for_all.items() if key in asked and not draft.answers.get(key)}
        draft.answers = draft.answers | given
    return len(Worksheet.objects.bulk_create(started, batch_size=500))


def _first_parts(user: User, equipment: Equipment, listing: ListedUnit, tables: Tables) -> list[Worksheet]:
    found = []
    for part, (form_id, answers) in enumerate(listing.starts.items(), 1):
        draft = editing.new_draft(user, equipment, get_form(form_id), "", tables)
        draft.part, draft.answers, draft.listed = part, dict(answers), dict(answers)
        found.append(draft)
    return found


def _update(
    user: User, current: Worksheet, old: Equipment, equipment: Equipment, unit: Unit, tables: Tables
) -> Worksheet | None:
    """A draft is changed in place. What was signed stays as it is, and a new draft is returned."""
    form, before = current.form, replace(old.on(unit.fuel), control=old.control or "none")
    now, from_record = form.estimate(unit, tables), {} if form.why_not(before) else form.estimate(before, tables)
    was, facts = current.listed or from_record, form.prefill(unit)
    changes = {
        key: text
        for key in {**was, **now}
        if (text := now.get(key, "")) != current.answers.get(key, "")
        and (text != was.get(key, "") or (key in facts and text != from_record.get(key, "")))
        # What we assumed gives way to what a person has since answered; a fact from the list does not.
        and (key in facts or current.answers.get(key, "") == was.get(key, ""))
    }
    if current.state in Worksheet.EDITABLE:
        if changes:
            editing.save_answers(user, current, changes, editing.Stamp(current.version))
        if changes and not current.submissions.exists():  # an amendment may yet be dropped
            Worksheet.objects.filter(pk=current.pk).update(listed=now)
        return None
    if not changes and old.count == equipment.count:
        return None
    draft = editing.new_draft(user, equipment, form, unit.fuel, tables)
    draft.answers, draft.listed = current.answers | changes, now
    return draft


def _replace(
    user: User, current: Worksheet | None, equipment: Equipment, unit: Unit, tables: Tables
) -> Worksheet | None:
    """The unit has no worksheet, or one on a form that no longer fits it."""
    _drop_if_untouched(user, current)
    filing = first_draft(unit, equipment.facility.agency_id, tables)
    if filing.form is None:
        return None
    draft = editing.new_draft(user, equipment, filing.form, unit.fuel, tables)
    permitted = current.answers if current and current.answers.get("permit_number") else {}
    draft.listed = dict(filing.answers)
    draft.answers = draft.listed | {key: permitted[key] for key in CONTROL_ANSWERS if key in permitted}
    return draft


def _drop_if_untouched(user: User, worksheet: Worksheet | None) -> None:
    if worksheet is None or worksheet.state != State.DRAFT or worksheet.answers != worksheet.listed:
        return
    if not (worksheet.submissions.exists() or worksheet.attachments.exists()):
        workflow.move(user, worksheet, "discarded")
