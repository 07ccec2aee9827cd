"""Adding equipment from the checklist, and then saying what a unit burns and how large it is."""

from collections.abc import Sequence

from worksheets.catalog import get_form
from worksheets.catalog.checklist import ITEM_NOTE, ChecklistItem
from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.models import Equipment, Facility, User
from worksheets.services.companies import saving
from worksheets.services.core import access
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import starting
from worksheets.services.drafts.equipment_from_answers import free_unit_id
from worksheets.services.drafts.starting import NewDraft

MOST_ONE_BY_ONE = 20  # of one item whose units each get a worksheet of their own


def is_one_record(item: ChecklistItem) -> bool:
    """Several that burn fuel begin as one record, which `describe_unit` divides if they differ."""
    return bool(item.fuel) or item.are_alike


def add_from_checklist(user: User, facility: Facility, counts: Sequence[tuple[ChecklistItem, int]]) -> list[Equipment]:
    """Add the units, and start a draft for each process."""
    added, drafts = [], []
    with writing():
        access.require_active_facility(user, facility)
        for item, count in counts:
            for number, identical in enumerate([count] if is_one_record(item) else [1] * count, 1):
                name = f"{item.name} {number}" if identical < count else item.name
                unit = Equipment(facility=facility, name=name, kind=item.kind, fuel=item.fuel, count=identical)
                unit.unit_id = free_unit_id(facility, f"{item.prefix}-1")
                unit.list_notes = {ITEM_NOTE: item.id} if item.advice else {}
                added.append(saving.save_equipment(user, unit))
                if item.worksheet:
                    drafts.append(NewDraft(unit, get_form(item.worksheet), answers=item.answers))
        starting.start_drafts(user, drafts)
    return added


def describe_unit(user: User, equipment: Equipment, how_many: int) -> Equipment | None:
    """Save its fuel and size, and start its worksheets.

    If fewer than all are like it, the rest become another unit, which is returned.
    """
    with writing():
        access.require_active_facility(user, equipment.facility)
        before = Equipment.objects.get(pk=equipment.pk)
        if before.count != equipment.count or before.retired_at:
            raise Refusal(FACILITY_CHANGED)
        equipment.count = how_many
        saving.change_equipment(user, equipment)
        starting.start_from_the_record(user, equipment)
        if how_many == before.count:
            return None
        others = Equipment(facility=equipment.facility, name=before.name, kind=before.kind, fuel=before.fuel)
        others.unit_id, others.count = free_unit_id(equipment.facility, equipment.unit_id), before.count - how_many
        return saving.save_equipment(user, others)
