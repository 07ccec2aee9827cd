"""Fitting a list's units to the facility that it is for: those that it already has, and its agency's forms."""

from collections import Counter
from dataclasses import replace
from itertools import count

from worksheets.catalog import forms_of
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.equipment import Unit
from worksheets.catalog.questions import split_count
from worksheets.models import Equipment, Facility
from worksheets.readers.equipment_list.listed_units import ListedUnit

Listings = dict[str, ListedUnit]


def fitted(facility: Facility, listings: Listings) -> Listings:
    existing = {unit.unit_id.casefold(): unit for unit in facility.equipment.defer("listed")}
    listings = _known_by_description(listings, existing)
    # Leaving a row out of an import is no reason to stop counting a unit that is already here.
    in_use = {key for key, unit in existing.items() if not unit.retired_at}
    listings = {key: each for key, each in listings.items() if each.left_out is None or key.casefold() not in in_use}
    return _on_one_form(listings, existing, facility.agency_id)


def _known_by_description(listings: Listings, existing: dict[str, Equipment]) -> Listings:
    """Our numbers shift when a row is added, so a list with no IDs is matched to what is here by description."""
    named = {key.casefold() for key, each in listings.items() if not each.is_numbered}
    by_name: dict[str, list[str]] = {}
    for key, unit in existing.items():
        if key not in named:
            by_name.setdefault(unit.name.casefold(), []).append(unit.unit_id)
    free = (f"U-{n}" for n in count(1) if f"u-{n}" not in existing and f"u-{n}" not in named)
    found = {}
    for key, each in listings.items():
        same = by_name.get(each.units[0].name.casefold())
        found[key if not each.is_numbered else same.pop(0) if same else next(free)] = each
    return found


def _on_one_form(listings: Listings, existing: dict[str, Equipment], agency: str) -> Listings:
    """Where an agency's form is for all of a plant's units of a kind, its rows become one unit that lists them."""
    form = next((form for form in forms_of(agency) if form.covers_count), None)
    if form is None:
        return listings
    labels = _labels(listings)
    joining = {
        key: each.units[0]
        for key, each in listings.items()
        if each.is_settled
        and len(each.units) == 1
        and key.casefold() not in existing
        and not form.why_not(each.units[0])
    }
    group = next((unit for unit in existing.values() if unit.members and not unit.retired_at), None)
    if group is None and len(joining) < 2:
        return listings
    # Those that the list omits stay, and those that it now says are something else go.
    spoken_of = {labels[key].casefold() for key, each in listings.items() if each.left_out is None}
    members = {
        label: line for label, line in (group.members if group else {}).items() if label.casefold() not in spoken_of
    }
    like, joined = group.on(group.fuel) if group else next(iter(joining.values())), set()
    total = _count_of(members)
    for key, unit in joining.items():
        assert unit.heat_input
        if not form.why_not(replace(like, count=total + unit.count)):  # the form has room
            members[labels[key]], total = f"{unit.count} at {in_full(unit.heat_input)} Btu/hr", total + unit.count
            joined.add(key)
    if not members:
        return listings
    taken = {*existing, *map(str.casefold, listings)}
    ids = (f"Heaters{f' {n}' * (n > 1)}" for n in count(1))
    unit_id = group.unit_id if group else next(each for each in ids if each.casefold() not in taken)
    name = f"{form.title}: {', '.join(members)}"
    together = Unit(
        name if len(name) <= 120 else form.title, like.kind, like.fuel, count=total, control="none", members=members
    )
    return {**{key: each for key, each in listings.items() if key not in joined}, unit_id: ListedUnit([together])}


def _labels(listings: Listings) -> dict[str, str]:
    """What each is called among a form's members: its ID; or, if that is only our number, its description."""
    seen: Counter[str] = Counter()
    labels = {}
    for key, each in listings.items():
        name = each.units[0].name[:34]
        seen[name] += each.is_numbered
        labels[key] = name + f" ({seen[name]})" * (seen[name] > 1) if each.is_numbered else key
    return labels


def _count_of(members: dict[str, str]) -> int:
    return sum(split_count(line)[0] or 1 for line in members.values())
