"""Reading an uploaded equipment list, with the corrections that the person has made to how it is read."""

import json
from functools import lru_cache
from typing import Any

from worksheets.models import EquipmentList, User
from worksheets.readers.equipment_list.pasted import sheets_of_list
from worksheets.readers.equipment_list.reader import ListReading, read_list
from worksheets.readers.spreadsheets.files import Sheet
from worksheets.services.accounts import guest_allowance
from worksheets.services.core import access
from worksheets.services.core.transactions import writing

_NOT_LAYOUT = ("rows", "facility", "for_all", "is_imported")


def cells_as_json(content: bytes) -> str:
    """A file's cells, as they are stored."""
    return json.dumps([vars(sheet) for sheet in sheets_of_list(content)])


def first_reading(cells: str) -> ListReading:
    """How the cells read before anyone has corrected anything."""
    return _read(cells, "{}")[1]


def sheets_of(uploaded: EquipmentList) -> list[Sheet]:
    return _sheets_in(uploaded.sheets)


def _sheets_in(cells: str) -> list[Sheet]:
    return [Sheet(**sheet) for sheet in json.loads(cells)]


def read_upload(uploaded: EquipmentList, *, is_guest: bool = False) -> tuple[list[Sheet], ListReading]:
    """Its sheets, and how they read. Requests share these, so do not change them."""
    with guest_allowance.limit_on_reading(is_guest=is_guest):  # A correction can bring in any column or sheet.
        return _read(uploaded.sheets, json.dumps(uploaded.choices))


@lru_cache(maxsize=1)  # a long list takes seconds to read, and its preview has many pages
def _read(cells: str, choices: str) -> tuple[list[Sheet], ListReading]:
    sheets = _sheets_in(cells)
    return sheets, read_list(sheets, json.loads(choices))


def save_corrections(
    user: User, uploaded: EquipmentList, layout: dict[str, Any] | None, rows: dict[str, dict[str, str]]
) -> None:
    """`layout` replaces the choice of sheet and columns; `rows` adds to the answers about rows."""
    with writing():
        access.require_member(user, uploaded.facility.company)
        uploaded.refresh_from_db(fields=["choices"])
        if layout is not None:
            uploaded.choices = _with_layout(uploaded.choices, layout)
        answers = uploaded.choices.get("rows", {})
        for number, given in rows.items():
            answers[number] = {name: text for name, text in {**answers.get(number, {}), **given}.items() if text}
        uploaded.choices["rows"] = answers
        uploaded.save(update_fields=["choices"])


def _with_layout(choices: dict[str, Any], layout: dict[str, Any]) -> dict[str, Any]:
    """Choosing other columns keeps the answers given so far. Choosing another sheet starts afresh."""
    is_same_sheet = layout.get("sheet") == choices.get("sheet", layout.get("sheet")) and "roles" in layout
    kept = {key: value for key, value in choices.items() if is_same_sheet and key in _NOT_LAYOUT}
    return {**kept, **layout}


def save_choices(user: User, uploaded: EquipmentList, **choices: Any) -> None:
    """Save `facility`, which says which of the file's facilities is meant, or `for_all`, the answers for
    every draft.
    """
    with writing():
        access.require_member(user, uploaded.facility.company)
        uploaded.refresh_from_db(fields=["choices"])
        uploaded.choices |= choices
        uploaded.save(update_fields=["choices"])
