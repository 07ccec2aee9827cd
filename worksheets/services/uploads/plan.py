"""What an upload would do to a facility's equipment and drafts, and saving that.

An equipment list and a plant file are planned and saved by the same rules. A unit is matched by its ID, whatever the
case. The facts that the upload states replace those on record, and the rest stay. A unit that the upload does not name
is left alone. Each kind of upload says only which facts it states and which worksheets it brings.
"""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.utils import timezone

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, plain
from worksheets.catalog.equipment import BURN_TYPES, CONTROLS, FIRINGS, FUELS, KINDS, SULFUR_FUELS, Unit
from worksheets.catalog.form import Answers, Form
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Equipment, EquipmentList, Facility, User, Worksheet
from worksheets.services.companies import products
from worksheets.services.core import events, factor_tables
from worksheets.services.drafts import filling, starting, updating, workflow
from worksheets.services.drafts.starting import NewDraft
from worksheets.services.facility.stored_units import StoredUnits
from worksheets.text import listed

NEW, UPDATED, UNCHANGED, BROUGHT_BACK = "new", "updated", "unchanged", "brought back"
_FACT_LABELS = {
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
    "sulfur_grains": "sulfur in its gas",
    "fuel_name": "other fuel's name",
    "fuel_only": "reason for emitting only from its fuel",
    "no_emissions": "reason for having no emissions",
    "made": "date of making",
    "installed": "date of installation",
}
_CHOICE_LABELS = {**KINDS, **FUELS, **CONTROLS, **BURN_TYPES, **FIRINGS}


@dataclass
class UnitPlan:
    id: str  # as the upload spells it
    before: Equipment | None  # None if the unit is new
    equipment: Equipment  # as it would be saved
    action: str = NEW

    @property
    def changes(self) -> list[str]:
        """What would change on its record, in sentences."""
        if self.before is None:
            return []
        values = {fact: (getattr(self.before, fact), getattr(self.equipment, fact)) for fact in _FACT_LABELS}
        return [
            f"Its {_FACT_LABELS[fact]} changes from {fact_in_words(old)} to {fact_in_words(new)}."
            for fact, (old, new) in values.items()
            if old != new and not (_is_nothing(old) and _is_nothing(new))
        ]


@dataclass(frozen=True)
class AnswerUpdate:
    """New answers in place of a worksheet's."""

    current: Worksheet
    form: Form
    answers: Answers
    from_list: Mapping[str, str] | None = None  # as in `NewDraft`; None if they do not come from a list
    returned_claims: Collection[str] = ()  # as in `NewDraft`


@dataclass
class WorksheetChanges:
    discard: list[Worksheet] = field(default_factory=list)
    revise: list[AnswerUpdate] = field(default_factory=list)
    start: list[NewDraft] = field(default_factory=list)


class Upload(ABC):
    """An equipment list or a plant file, as it has been read, for one facility."""

    def __init__(self, facility: Facility, unit_ids: Iterable[str]) -> None:
        self.facility = facility
        self.unit_ids = list(unit_ids)
        self.tables: Tables = factor_tables.tables_in_force(facility.agency_id)

    @abstractmethod
    def stated_facts(self, unit_id: str, before: Equipment | None, stored: StoredUnits) -> dict[str, Any]:
        """The fields of the unit's record that the upload sets. `retired` is the reason, or None for in service."""

    @abstractmethod
    def changes_anything(self, unit: UnitPlan, stored: StoredUnits) -> bool:
        """Whether a unit that the facility already has is to be counted as updated."""

    @abstractmethod
    def worksheet_changes(self, unit: UnitPlan, stored: StoredUnits) -> WorksheetChanges: ...

    def action_for(self, unit: UnitPlan, stored: StoredUnits) -> str:
        if unit.before is None:
            return NEW
        if unit.before.retired_at and not unit.equipment.retired_at:
            return BROUGHT_BACK
        return UPDATED if self.changes_anything(unit, stored) else UNCHANGED

    def require_fits(self, unit: UnitPlan, stored: StoredUnits) -> None:  # noqa: B027 (a list's drafts always fit)
        """Refuse the upload if this unit's worksheets could not be saved."""

    def before_units(self, user: User) -> None:  # noqa: B027 (a list has nothing to do here)
        """Save what the upload says of the facility as a whole. This is called inside `writing()`."""

    def after_units(self, user: User, uploaded: EquipmentList) -> None:  # noqa: B027
        """This is called inside `writing()`, as the import is marked as finished."""

    def work_of_unit(self, unit_id: str) -> int:
        """How long saving a unit takes, where an ordinary one with one worksheet is 1."""
        return 1

    def dropped_limits(self) -> list[SharedLimit]:
        """The facility's limits to remove."""
        return []

    def shared_limits(self) -> list[SharedLimit]:
        """The limits to add once the units are saved."""
        return []


@dataclass
class Plan:
    upload: Upload
    stored: StoredUnits
    units: dict[str, UnitPlan]
    absent: list[str]  # the IDs of units in service that the upload does not name

    def __str__(self) -> str:
        return actions_in_words(unit.action for unit in self.units.values())


def plan_upload(upload: Upload, unit_ids: Sequence[str] | None = None) -> Plan:
    """Plan all of an upload, or some of its units. Nothing is saved. It is refused if it does not fit the facility."""
    facility = upload.facility
    existing = list(facility.equipment.all()) if unit_ids is None else equipment_named(facility, unit_ids)
    stored = StoredUnits(facility, upload.tables, None if unit_ids is None else [each.pk for each in existing])
    unmatched = {equipment.unit_id.casefold(): equipment for equipment in existing}
    units = {}
    for unit_id in upload.unit_ids if unit_ids is None else unit_ids:
        before = unmatched.pop(unit_id.casefold(), None)
        equipment = copy(before) if before else Equipment(facility=facility, unit_id=unit_id)
        _set_facts(equipment, upload.stated_facts(unit_id, before, stored))
        unit = units[unit_id] = UnitPlan(unit_id, before, equipment)
        upload.require_fits(unit, stored)
        unit.action = upload.action_for(unit, stored)
    absent = [equipment.unit_id for equipment in unmatched.values() if not equipment.retired_at]
    return Plan(upload, stored, units, absent)


def save_plan(user: User, plan: Plan) -> int:
    """Save the units and their worksheets, and return how many drafts were started. Call this inside `writing()`."""
    units = list(plan.units.values())
    Equipment.objects.bulk_create([unit.equipment for unit in units if unit.before is None], batch_size=500)
    new_drafts: list[NewDraft] = []
    revised_after_signing = 0
    for unit in units:
        changes = plan.upload.worksheet_changes(unit, plan.stored)
        _save_record(user, unit)
        for worksheet in changes.discard:
            workflow.move(user, worksheet, "discarded")
        for revision in changes.revise:
            revised_after_signing += revision.current.state not in Worksheet.EDITABLE
            _save_revision(user, revision, unit.equipment)
        new_drafts += changes.start
    for draft in starting.start_drafts(user, new_drafts):
        if draft.form.library:
            products.add_new_products(user, draft, filling.fill_worksheet(draft, plan.upload.tables))
    return len(new_drafts) + revised_after_signing


def _set_facts(equipment: Equipment, facts: dict[str, Any]) -> None:
    for name, value in facts.items():
        if name == "retired":
            equipment.retired_at = None if value is None else equipment.retired_at or timezone.now()
            equipment.retired_reason = value or ""
        else:
            setattr(equipment, name, value)


def _save_record(user: User, unit: UnitPlan) -> None:
    equipment = unit.equipment
    if unit.before and (unit.action != UNCHANGED or unit.before.listed != equipment.listed):
        equipment.follows_worksheet = False
        equipment.save()
    was_retired = bool(unit.before and unit.before.retired_at)
    if bool(equipment.retired_at) != was_retired:
        action = "restored" if was_retired else "retired"
        events.log(action, user, kind="equipment", id=equipment.pk, reason=equipment.retired_reason)


def _save_revision(user: User, revision: AnswerUpdate, equipment: Equipment) -> None:
    """A retired unit's worksheets cannot be changed, so it is in service for as long as that takes."""
    its_row = Equipment.objects.filter(pk=equipment.pk)
    if equipment.retired_at:
        its_row.update(retired_at=None)
    draft = updating.revise(user, revision.current, revision.form, revision.answers)
    if equipment.retired_at:
        its_row.update(retired_at=equipment.retired_at)
    if revision.from_list is not None and not draft.submissions.exists():  # an amendment may yet be dropped
        Worksheet.objects.filter(pk=draft.pk).update(listed=revision.from_list)
    if revision.returned_claims:
        Worksheet.objects.filter(pk=draft.pk).update(
            returned_claims=sorted({*draft.returned_claims, *revision.returned_claims})
        )


def equipment_named(facility: Facility, unit_ids: Iterable[str]) -> list[Equipment]:
    """The facility's units with these IDs, whatever their case. Neither database folds case as Python does."""
    wanted = {unit_id.casefold() for unit_id in unit_ids}
    pks = [pk for pk, unit_id in facility.equipment.values_list("pk", "unit_id") if unit_id.casefold() in wanted]
    return list(facility.equipment.filter(pk__in=pks))


def sulfur_facts(units: list[Unit]) -> dict[str, Any]:
    """A record's two fields for sulfur, from the unit on each fuel. One figure will do unless several fuels hold it."""
    stated = {unit.fuel: unit.sulfur_percent for unit in units if unit.sulfur_percent and unit.fuel in SULFUR_FUELS}
    if sum(unit.fuel in SULFUR_FUELS for unit in units) > 1:
        return {"sulfur_percent": None, "sulfur_by_fuel": {fuel: plain(figure) for fuel, figure in stated.items()}}
    return {"sulfur_percent": next(iter(stated.values()), None), "sulfur_by_fuel": {}}


def actions_in_words(actions: Iterable[str]) -> str:
    """Such as "3 new and 1 updated"."""
    return listed([f"{count:,} {action}" for action, count in Counter(actions).items()])


def fact_in_words(value: object) -> str:
    if isinstance(value, list):
        return listed([fact_in_words(item) for item in value]) or "none"
    if isinstance(value, dict):  # sulfur by fuel, or the units that share one form
        items = [f"{text}% in {FUELS[key]}" if key in FUELS else f"{key} ({text})" for key, text in value.items()]
        return listed(items) or "none"
    if isinstance(value, Decimal):
        return grouped(value)
    return _CHOICE_LABELS.get(str(value), str(value or "none"))


def _is_nothing(value: object) -> bool:
    return not value or value == "none"
