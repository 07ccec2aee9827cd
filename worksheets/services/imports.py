"""From an uploaded equipment list to equipment and draft worksheets, in one transaction."""

import json
from dataclasses import asdict
from typing import Any

from worksheets.catalog.facility.shares import first_filing
from worksheets.catalog.facility.summary import Summary, entry
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import EquipmentList, Facility, User
from worksheets.readers.equipment_list import Reading, read_list
from worksheets.readers.files import Sheet, read_sheets
from worksheets.services import access, events, factors, list_updates
from worksheets.services.plant.limits import require_open
from worksheets.services.transactions import writing
from worksheets.text import one_line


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
        require_open(user, facility)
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
        require_open(user, facility)
        uploaded.refresh_from_db(fields=["outcome", "choices"])
        if uploaded.outcome:
            return uploaded.outcome
        if digest(uploaded.choices) != shown:
            raise Refusal("The reading of this list was corrected after this page was opened. Check it again.")
        made = list_updates.plan(facility, by_unit)
        started = list_updates.apply(user, facility, by_unit, made, tables)
        uploaded.outcome = (
            f"Imported {uploaded.name}: {made}. {started:,} draft worksheet{'s' * (started != 1)} started."
        )
        uploaded.sheets = ""
        uploaded.save()
        events.log("list-imported", user, facility=facility.pk, outcome=uploaded.outcome)
    return uploaded.outcome
