"""Entering what a permit requires: limits that units share, and the conditions that a what-if offers."""

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.permit_options import Change
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Facility, PermitLimit, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import editing


def of(facility: Facility) -> list[SharedLimit]:
    unit_ids: dict[int, list[str]] = {}
    links = PermitLimit.equipment.through.objects.filter(permitlimit__facility=facility).order_by("equipment")
    for limit, unit_id in links.values_list("permitlimit", "equipment__unit_id"):
        unit_ids.setdefault(limit, []).append(unit_id)
    return [
        SharedLimit(tuple(unit_ids.get(each.pk, ())), each.amount, each.unit, each.condition, each.fuel, each.pk)
        for each in facility.limits.all()
        if each.amount
    ]


def add(user: User, facility: Facility, limit: SharedLimit) -> None:
    """The same limit again changes nothing."""
    with writing():
        require_active_facility(user, facility)
        if any(is_the_same(limit, other) for other in of(facility)):
            return
        named = set(limit.unit_ids)
        units = [pk for pk, unit_id in facility.equipment.values_list("pk", "unit_id") if unit_id in named]
        if len(units) != len(limit.unit_ids):
            raise Refusal(FACILITY_CHANGED)
        stored = facility.limits.create(
            fuel=limit.fuel, amount=limit.amount, unit=limit.unit, condition=limit.condition
        )
        stored.equipment.set(units)
        events.log("limit-added", user, facility=facility.pk, limit=limit.message)


def is_the_same(one: SharedLimit, other: SharedLimit) -> bool:
    terms = [(each.amount, each.unit, each.fuel, each.condition, {*each.unit_ids}) for each in (one, other)]
    return terms[0] == terms[1]


def remove(user: User, facility: Facility, pk: int) -> None:
    with writing():
        require_active_facility(user, facility)
        for limit in (limit for limit in of(facility) if limit.pk == pk):
            facility.limits.filter(pk=pk).delete()
            events.log("limit-removed", user, facility=facility.pk, limit=limit.message)


def enter(user: User, facility: Facility, change: Change) -> int:
    """Store exactly the answers that a what-if was worked out on. Returns how many drafts that took."""
    with writing():
        require_active_facility(user, facility)
        for _, share, filing in change.filings:
            was = share.filing
            counted = access.worksheets(user).filter(equipment__facility=facility, pk=was.worksheet_id or 0).first()
            if counted is None or (counted.state in Worksheet.EDITABLE and counted.answers != was.answers):
                raise Refusal(FACILITY_CHANGED)
            assert filing.form
            editing.revise(user, counted, filing.form, filing.answers)
        if change.limit:
            add(user, facility, change.limit)
    return len(change.filings)
