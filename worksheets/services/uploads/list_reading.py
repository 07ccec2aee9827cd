"""From an uploaded equipment list to equipment and draft worksheets."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from worksheets.calc.factors import Tables
from worksheets.catalog import get_form
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import CountedWorksheet, first_draft
from worksheets.major_source.emission_units import Exclusion, emission_unit
from worksheets.major_source.summary import Summary
from worksheets.major_source.thresholds.location import Location
from worksheets.models import EquipmentList, Facility, User
from worksheets.readers.equipment_list.listed_units import ListedUnit, units_by_id
from worksheets.readers.equipment_list.reader import ListReading, read_list
from worksheets.readers.spreadsheets.files import Sheet, read_sheets
from worksheets.services.accounts import guest_allowance
from worksheets.services.core import access, chunked_writes, factor_tables
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.uploads import importing, list_import, match_units
from worksheets.text import one_line

_NOT_LAYOUT = ("facility", "for_all", "is_imported")


def summary_of(reading: ListReading, agency: str, area: str, place: Location | None = None) -> Summary:
    """What the facility would come to, from the drafts that an import would make. Stores nothing."""
    tables, entries, excluded = factor_tables.tables_in_force(agency), [], []
    for unit_id, listing in units_by_id(reading.rows).items():
        name = listing.units[0].name
        if listing.left_out is not None:
            excluded.append(Exclusion(unit_id, name, listing.left_out))
        elif listing.no_emissions:
            excluded.append(Exclusion(unit_id, name, listing.no_emissions, is_claim=True))
        else:
            entries.append(emission_unit(unit_id, filings_of(listing, agency, tables), tables))
    return Summary(entries, area, tables, excluded=excluded, place=place or Location())


def filings_of(listing: ListedUnit, agency: str, tables: Tables) -> list[CountedWorksheet]:
    """The drafts that an import would make."""
    if not listing.is_settled:
        return [CountedWorksheet(listing.units[0], standing="No worksheet")]
    unfueled = replace(listing.units[0], fuel="")
    parts = [
        CountedWorksheet(unfueled, get_form(form_id), answers, tables, "Draft")
        for form_id, answers in listing.starts.items()
    ]
    return [first_draft(unit, agency, tables) for unit in listing.units if unit.fuel or not parts] + parts


def plan(uploaded: EquipmentList, reading: ListReading) -> list_import.Plan:
    made = list_import.plan_for(uploaded.facility, match_units.fitted(uploaded.facility, units_by_id(reading.rows)))
    made.for_all = uploaded.choices.get("for_all", {})
    return made


def upload(user: User, facility: Facility, name: str, content: bytes) -> EquipmentList:
    try:
        cells = json.dumps([asdict(sheet) for sheet in read_sheets(content)])
        _, reading = _read(cells, "{}")
        guest_allowance.require_a_short_list(user, len(reading.equipment), len(cells))
    except Refusal as refusal:
        raise Refusal(str(refusal), "file") from None
    with writing():
        require_active_facility(user, facility)
        return facility.lists.create(name=one_line(name)[:100], sheets=cells)


def sheets_of(uploaded: EquipmentList) -> list[Sheet]:
    return _sheets_in(uploaded.sheets)


def _sheets_in(cells: str) -> list[Sheet]:
    return [Sheet(**sheet) for sheet in json.loads(cells)]


def as_read(uploaded: EquipmentList) -> tuple[list[Sheet], ListReading]:
    """They are shared between requests, so nobody may change them."""
    return _read(uploaded.sheets, json.dumps(uploaded.choices))


@lru_cache(maxsize=1)  # a long list takes seconds to read, and its preview has many pages
def _read(cells: str, choices: str) -> tuple[list[Sheet], ListReading]:
    sheets = _sheets_in(cells)
    return sheets, read_list(sheets, json.loads(choices))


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
            kept = {key: value for key, value in uploaded.choices.items() if same_sheet and key in _NOT_LAYOUT}
            uploaded.choices, answers = {**kept, **layout}, answers if same_sheet else {}
        for number, given in rows.items():
            answers[number] = {name: text for name, text in {**answers.get(number, {}), **given}.items() if text}
        uploaded.choices["rows"] = answers
        uploaded.save(update_fields=["choices"])


def choose(user: User, uploaded: EquipmentList, **choices: Any) -> None:
    """Which `facility` of the file is meant, or the answers `for_all` its drafts."""
    with writing():
        access.require_member(user, uploaded.facility.company)
        uploaded.refresh_from_db(fields=["choices"])
        uploaded.choices |= choices
        uploaded.save(update_fields=["choices"])


def cancel(user: User, uploaded: EquipmentList) -> None:
    with writing():
        access.require_member(user, uploaded.facility.company)
        stored = EquipmentList.objects.filter(pk=uploaded.pk)
        if stored.filter(is_partly_imported=True).exists():
            importing.stand_in_for_the_rest(user, uploaded)
        stored.delete()


def carry_out(
    user: User, uploaded: EquipmentList, shown: str, progress: chunked_writes.ProgressCallback | None = None
) -> str:
    """`shown` is the digest of the choices that were on the page. A second click finds the first one's outcome."""
    uploaded.refresh_from_db()
    if uploaded.outcome:
        return uploaded.outcome
    if digest(uploaded.choices) != shown:
        raise Refusal(importing.CORRECTED)
    _, reading = as_read(uploaded)
    if reading.problems:
        raise Refusal(f"The list still has questions to answer. {reading.problems[0]}")
    guest_allowance.require_a_short_list(user, len(reading.equipment))
    with suppress(importing.Finished), importing.whole_if_short(len(reading.equipment)):
        _import(user, uploaded, reading, progress)
    return uploaded.outcome


def _import(
    user: User, uploaded: EquipmentList, reading: ListReading, progress: chunked_writes.ProgressCallback | None
) -> None:
    facility, choices = uploaded.facility, uploaded.choices
    tables = factor_tables.tables_in_force(facility.agency_id)
    actions: list[str] = []
    started = 0

    def require_as_read() -> None:
        importing.require_unfinished(user, uploaded)
        if uploaded.choices != choices:
            raise Refusal(importing.CORRECTED)

    def save(some: Sequence[tuple[str, ListedUnit]]) -> None:
        """Planned inside its own turn, so that it allows for whatever anyone has saved in the meantime."""
        nonlocal started
        require_as_read()
        made = list_import.plan_for(facility, dict(some), importing.equipment_named(facility, dict(some)))
        _require_numbers_still_free(made)
        made.for_all = choices.get("for_all", {})
        started += list_import.apply(user, facility, {unit_id: each.units for unit_id, each in some}, made, tables)
        actions.extend(made.actions.values())

    with writing():
        require_as_read()
        importing.begin(user, uploaded)
    chunked_writes.write(
        list(match_units.fitted(facility, units_by_id(reading.rows)).items()), save, progress, importing.AT_ONCE
    )
    with writing():
        require_as_read()
        if reading.doubtful:  # kept, so that its questions can still be answered together
            facility.lists.create(name=uploaded.name, sheets=uploaded.sheets, choices={**choices, "is_imported": True})
        drafts = f"{started:,} draft worksheet{'s' * (started != 1)} started"
        importing.finish(user, uploaded, f"Imported {uploaded.name}: {importing.in_words(actions)}. {drafts}.")


def _require_numbers_still_free(made: list_import.Plan) -> None:
    for unit_id, old in made.before.items():
        listing = made.listings[unit_id]
        if listing.is_numbered and old.name.casefold() != listing.units[0].name.casefold():
            raise Refusal(f"Someone has just added or renamed {old.unit_id}. Import the list again to add the rest.")
