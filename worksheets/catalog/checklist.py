"""The things that a plant may have, in its manager's words, from `fixtures/checklist.json`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from worksheets import assets

ITEM_NOTE = "checklist_item"  # its key in a unit's `list_notes`


@dataclass(frozen=True)
class ChecklistItem:
    id: str
    label: str
    kind: str
    name: str  # of a unit that is added for it
    prefix: str  # of that unit's ID
    hint: str = ""
    advice: str = ""  # it takes the place of the worksheet's own opening words, where those would not fit
    fuel: str = ""  # the likeliest, if it burns one. The person is then asked its fuel and size.
    worksheet: str = ""  # the form to start, if it is a process
    answers: Mapping[str, str] = field(default_factory=dict)  # those that its label already gives
    are_alike: bool = False  # several share one worksheet
    is_often_forgotten: bool = False


@cache
def checklist() -> dict[str, list[ChecklistItem]]:
    """The items under each heading."""
    groups = json.loads((assets.FIXTURES / "checklist.json").read_text(encoding="utf-8"))
    return {heading: [ChecklistItem(**row) for row in rows] for heading, rows in groups.items()}


def checklist_items() -> list[ChecklistItem]:
    return [item for group in checklist().values() for item in group]


def advice_for(notes: Mapping[str, str]) -> str:
    """The advice of the item that a unit with these `list_notes` was added for, if it has any."""
    return next((item.advice for item in checklist_items() if item.id == notes.get(ITEM_NOTE)), "")
