"""Entering what a permit requires: limits that units share, and the conditions that a what-if offers."""

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.permit_options import PermitChange
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Facility, PermitLimit, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import updating


def shared_limits_of(facility: Facility) -> list[SharedLimit]:
    unit_ids: dict[int, list[str]] = {}
    links = PermitLimit.equipment.through.objects.filter(permitlimit__facility=facility).order_by("equipment")
    for limit_id, unit_id in links.values_list("permitlimit", "equipment__unit_id"):
        unit_ids.setdefault(limit_id, []).append(unit_id)
    return [
        SharedLimit(tuple(unit_ids.get(limit.pk, ())), limit.amount, limit.unit, limit.condition, limit.fuel, limit.pk)
        for limit in facility.limits.all()
        if limit.amount
    ]


def add_shared_limit(user: User, facility: Facility, limit: SharedLimit) -> None:
    """Add a limit, unless the facility already has the same one."""
    with writing():
        require_active_facility(user, facility)
        if any(is_same_limit(limit, other) for other in shared_limits_of(facility)):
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


def is_same_limit(one: SharedLimit, other: SharedLimit) -> bool:
    terms = [(limit.amount, limit.unit, limit.fuel, limit.condition, {*limit.unit_ids}) for limit in (one, other)]
    return terms[0] == terms[1]


def remove_shared_limit(user: User, facility: Facility, pk: int) -> None:
    with writing():
        require_active_facility(user, facility)
        for limit in (limit for limit in shared_limits_of(facility) if limit.pk == pk):
            facility.limits.filter(pk=pk).delete()
            events.log("limit-removed", user, facility=facility.pk, limit=limit.message)


def enter_permit_change(user: User, facility: Facility, change: PermitChange) -> int:
    """Store exactly the answers that a what-if was worked out on. Returns how many drafts that took."""
    with writing():
        require_active_facility(user, facility)
        for _, before, after in change.worksheets:
            was = before.worksheet
            stored = access.worksheets(user).filter(equipment__facility=facility, pk=was.worksheet_id or 0).first()
            if stored is None or (stored.state in Worksheet.EDITABLE and stored.answers != was.answers):
                raise Refusal(FACILITY_CHANGED)
            assert after.form
            updating.revise(user, stored, after.form, after.answers)
        if change.limit:
            add_shared_limit(user, facility, change.limit)
    return len(change.worksheets)
