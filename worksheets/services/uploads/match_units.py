"""Matching a list's units to the facility that it is for: to the units that it already has, and to its
agency's forms.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from worksheets.catalog import forms_of
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form
from worksheets.catalog.questions import split_count
from worksheets.models import Equipment, Facility
from worksheets.readers.equipment_list.listed_units import ListedUnit

Listings = dict[str, ListedUnit]  # by unit ID
Existing = dict[str, Equipment]  # by unit ID, with its case folded


def match_to_facility(facility: Facility, listed_units: Listings) -> Listings:
    existing = {equipment.unit_id.casefold(): equipment for equipment in facility.equipment.defer("listed")}
    listed_units = _match_by_description(listed_units, existing)
    # Leaving a row out of an import is no reason to stop counting a unit that is already here.
    in_service = {unit_id for unit_id, equipment in existing.items() if not equipment.retired_at}
    listed_units = {
        unit_id: listed
        for unit_id, listed in listed_units.items()
        if listed.left_out is None or unit_id.casefold() not in in_service
    }
    form = next((form for form in forms_of(facility.agency_id) if form.covers_count), None)
    return _group_on_one_form(listed_units, existing, form) if form else listed_units


def _match_by_description(listed_units: Listings, existing: Existing) -> Listings:
    """We number the rows that have no ID. Those numbers shift when a row is added, so we match by description."""
    ids_in_the_list = {unit_id.casefold() for unit_id, listed in listed_units.items() if not listed.is_numbered}
    ids_by_description: dict[str, list[str]] = {}
    for unit_id, equipment in existing.items():
        if unit_id not in ids_in_the_list:
            ids_by_description.setdefault(equipment.name.casefold(), []).append(equipment.unit_id)
    free_ids = (f"U-{n}" for n in count(1) if f"u-{n}" not in existing and f"u-{n}" not in ids_in_the_list)
    matched = {}
    for unit_id, listed in listed_units.items():
        if listed.is_numbered:
            described_alike = ids_by_description.get(listed.units[0].name.casefold())
            unit_id = described_alike.pop(0) if described_alike else next(free_ids)
        matched[unit_id] = listed
    return matched


def _group_on_one_form(listed_units: Listings, existing: Existing, form: Form) -> Listings:
    """Michigan has one form for all of a plant's space heaters, so their rows become one unit that lists its
    members.
    """
    candidates = {
        unit_id: listed.units[0]
        for unit_id, listed in listed_units.items()
        if unit_id.casefold() not in existing and _fits(listed, form)
    }
    group = next((equipment for equipment in existing.values() if equipment.members and not equipment.retired_at), None)
    if group is None and len(candidates) < 2:
        return listed_units
    labels = _member_labels(listed_units)
    members = _members_not_in_the_list(group, listed_units, labels) if group else {}
    typical = group.on(group.fuel) if group else next(iter(candidates.values()))
    joined = _join_while_there_is_room(members, candidates, labels, typical, form)
    if not members:
        return listed_units

    group_id = group.unit_id if group else _free_group_id({*existing, *map(str.casefold, listed_units)})
    ungrouped = {unit_id: listed for unit_id, listed in listed_units.items() if unit_id not in joined}
    return {**ungrouped, group_id: ListedUnit([_group_unit(members, typical, form)])}


def _fits(listed: ListedUnit, form: Form) -> bool:
    """A heater whose heat input rests on an assumed efficiency stays by itself, so that the verdict can ask of it."""
    unit = listed.units[0]
    return listed.is_settled and len(listed.units) == 1 and not unit.efficiency_is_assumed and not form.why_not(unit)


def _member_labels(listed_units: Listings) -> dict[str, str]:
    """What each unit would be called in a group: its ID or, if that is only our number, its description."""
    times_seen: Counter[str] = Counter()
    labels = {}
    for unit_id, listed in listed_units.items():
        if not listed.is_numbered:
            labels[unit_id] = unit_id
            continue
        name = listed.units[0].name[:34]
        times_seen[name] += 1
        labels[unit_id] = f"{name} ({times_seen[name]})" if times_seen[name] > 1 else name
    return labels


def _members_not_in_the_list(group: Equipment, listed_units: Listings, labels: dict[str, str]) -> dict[str, str]:
    """These stay in the group.

    Those that the list names join it again, unless it now says that they are something else.
    """
    named = {labels[unit_id].casefold() for unit_id, listed in listed_units.items() if listed.left_out is None}
    return {label: size for label, size in group.members.items() if label.casefold() not in named}


def _join_while_there_is_room(
    members: dict[str, str], candidates: dict[str, Unit], labels: dict[str, str], typical: Unit, form: Form
) -> set[str]:
    """Add candidates to `members`, up to the number that the form can hold. Returns the IDs of those that joined."""
    joined = set()
    number = _number_of_units(members)
    for unit_id, unit in candidates.items():
        assert unit.heat_input
        if not form.why_not(replace(typical, count=number + unit.count)):
            members[labels[unit_id]] = f"{unit.count} at {in_full(unit.heat_input)} Btu/hr"
            number += unit.count
            joined.add(unit_id)
    return joined


def _group_unit(members: dict[str, str], typical: Unit, form: Form) -> Unit:
    name = f"{form.title}: {', '.join(members)}"
    if len(name) > 120:
        name = form.title
    return Unit(name, typical.kind, typical.fuel, count=_number_of_units(members), control="none", members=members)


def _free_group_id(taken: set[str]) -> str:
    def ids() -> Iterator[str]:
        yield "Heaters"
        yield from (f"Heaters {number}" for number in count(2))

    return next(unit_id for unit_id in ids() if unit_id.casefold() not in taken)


def _number_of_units(members: dict[str, str]) -> int:
    return sum(split_count(size)[0] or 1 for size in members.values())
