"""What the import of a list and of a plant file share.

A short one goes in whole or not at all. A long one goes in by turns, and until its last turn the facility is known to
be partly imported, so its verdict cannot be "minor". Importing it again carries on where it stopped.
Cancelling it leaves a unit that stands for the rest.
"""

from collections import Counter
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext

from worksheets.errors import Refusal
from worksheets.models import Equipment, EquipmentList, Facility, User
from worksheets.services.core import events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts.equipment_from_answers import free_id
from worksheets.text import listed

AT_ONCE = 50
SHORT = 200  # units
CANCELLED = "This upload has been cancelled."
CORRECTED = "The reading of this list was corrected after this page was opened. Check it again."


class Finished(Exception):
    """Another click, or another process, has finished the same import."""


def whole_if_short(units: int) -> AbstractContextManager[None]:
    return writing() if units <= SHORT else nullcontext()


def begin(user: User, uploaded: EquipmentList) -> None:
    """Inside `writing()`."""
    require_unfinished(user, uploaded)
    if other := uploaded.facility.lists.filter(is_partly_imported=True).exclude(pk=uploaded.pk).defer("sheets").first():
        raise Refusal(f"{other.name} is only partly imported. Finish or cancel that first, from the facility's page.")
    EquipmentList.objects.filter(pk=uploaded.pk).update(is_partly_imported=True)


def require_unfinished(user: User, uploaded: EquipmentList) -> None:
    """At the start of each turn. It brings the upload's choices and outcome up to date."""
    require_active_facility(user, Facility.objects.select_related("company").get(pk=uploaded.facility_id))
    stored = EquipmentList.objects.filter(pk=uploaded.pk).values_list("outcome", "choices").first()
    if stored is None:
        raise Refusal(CANCELLED)
    uploaded.outcome, uploaded.choices = stored
    if uploaded.outcome:
        raise Finished


def finish(user: User, uploaded: EquipmentList, outcome: str) -> None:
    """Inside `writing()`."""
    uploaded.outcome, uploaded.sheets, uploaded.is_partly_imported = outcome, "", False
    uploaded.save()
    events.log("list-imported", user, facility=uploaded.facility_id, outcome=outcome)


def stand_in_for_the_rest(user: User, uploaded: EquipmentList) -> None:
    """Inside `writing()`. Like any unit, it leaves the totals only with a reason that the summary prints."""
    question = (
        f"The import of {uploaded.name} was cancelled part way, so some of its units are not counted. "
        "Import them, or decide that they do not belong here. Then retire this entry, and say which."
    )
    rest = uploaded.facility.equipment.create(
        unit_id=free_id(uploaded.facility, "REST-1"),
        name=f"The rest of {uploaded.name}",
        kind="other",
        open_question=question,
    )
    events.log("equipment-saved", user, equipment=rest.pk, unit_id=rest.unit_id)


def in_words(actions: Iterable[str]) -> str:
    return listed([f"{count:,} {action}" for action, count in Counter(actions).items()])


def equipment_named(facility: Facility, unit_ids: Iterable[str]) -> list[Equipment]:
    """Whatever their case, which neither database folds as Python does."""
    wanted = set(map(str.casefold, unit_ids))
    pks = [pk for pk, unit_id in facility.equipment.values_list("pk", "unit_id") if unit_id.casefold() in wanted]
    return list(facility.equipment.filter(pk__in=pks))
