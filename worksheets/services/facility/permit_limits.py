"""Entering what a permit requires: limits that units share, caps in tons, and the conditions that a what-if offers."""

from collections.abc import Hashable, Sequence
from decimal import Decimal

from django.db.models import QuerySet

from worksheets.catalog.common import claims
from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.permit_changes import PermitChange
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import Facility, PermitLimit, User, Worksheet
from worksheets.services.core import access, events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.services.drafts import updating


def shared_limits_of(facility: Facility, only: Sequence[int] | None = None) -> list[SharedLimit]:
    """All of a facility's shared limits, or `only` those with these ids."""
    in_force = facility.limits.filter(is_proposed=False)
    stored = in_force if only is None else in_force.filter(pk__in=only)
    return [limit_in(row, unit_ids) for row, unit_ids in with_unit_ids(stored) if row.amount]


def with_unit_ids(stored: QuerySet[PermitLimit]) -> list[tuple[PermitLimit, tuple[str, ...]]]:
    unit_ids: dict[int, list[str]] = {}
    links = PermitLimit.equipment.through.objects.filter(permitlimit__in=stored).order_by("equipment")
    for limit_id, unit_id in links.values_list("permitlimit", "equipment__unit_id"):
        unit_ids.setdefault(limit_id, []).append(unit_id)
    return [(row, tuple(unit_ids.get(row.pk, ()))) for row in stored]


def limit_in(row: PermitLimit, unit_ids: tuple[str, ...]) -> SharedLimit:
    return SharedLimit(unit_ids, row.amount or Decimal(0), row.unit, row.condition, row.fuel, row.pk, row.pollutant)


def row_for(facility: Facility, limit: SharedLimit, *, is_proposed: bool = False) -> PermitLimit:
    return PermitLimit(
        facility=facility,
        fuel=limit.fuel,
        amount=limit.amount,
        unit=limit.unit,
        condition=limit.condition,
        pollutant=limit.pollutant,
        is_proposed=is_proposed,
    )


def store_rows(facility: Facility, rows: Sequence[tuple[PermitLimit, Sequence[str]]]) -> None:
    """Save new rows, each with the IDs of its units. Call this inside `writing()`."""
    equipment_ids = dict(facility.equipment.values_list("unit_id", "pk"))
    if any(unit_id not in equipment_ids for _, unit_ids in rows for unit_id in unit_ids):
        raise Refusal(FACILITY_CHANGED)
    PermitLimit.objects.bulk_create([row for row, _ in rows])
    link = PermitLimit.equipment.through
    link.objects.bulk_create(
        link(permitlimit_id=row.pk, equipment_id=equipment_ids[unit_id])
        for row, unit_ids in rows
        for unit_id in unit_ids
    )


def add_shared_limit(user: User, facility: Facility, limit: SharedLimit) -> None:
    add_shared_limits(user, facility, [limit])


def add_shared_limits(user: User, facility: Facility, limits: Sequence[SharedLimit]) -> None:
    """Add each limit that the facility does not already have."""
    with writing():
        access.require_active_facility(user, facility)
        citing_the_same = facility.limits.filter(condition__in={limit.condition for limit in limits})
        amounts = {limit.amount for limit in limits}
        alike = [pk for pk, amount in citing_the_same.values_list("pk", "amount") if amount in amounts]
        existing = {terms_of(limit) for limit in shared_limits_of(facility, only=alike)}
        new = [limit for terms, limit in {terms_of(limit): limit for limit in limits}.items() if terms not in existing]
        store_rows(facility, [(row_for(facility, limit), limit.unit_ids) for limit in new])
        _log("limit-added", user, facility, new)


def add_cap(user: User, facility: Facility, cap: SharedLimit, typed_on: Worksheet | None = None) -> None:
    """If the cap was first typed as a limit on a worksheet, that limit is cleared, since the cap takes its place."""
    with writing():
        add_shared_limit(user, facility, cap)
        if typed_on:
            clear_mistaken_cap(user, typed_on)


def clear_mistaken_cap(user: User, worksheet: Worksheet) -> None:
    worksheet.refresh_from_db()
    if worksheet.editable and claims.cap_among(worksheet.answers):
        updating.update_draft(user, worksheet, claims.without_its_amount_limit(worksheet.answers))


def terms_of(limit: SharedLimit) -> Hashable:
    """Two limits are the same if this is equal, whatever the order of their units."""
    return limit.amount, limit.unit, limit.fuel, limit.pollutant, limit.condition, frozenset(limit.unit_ids)


def remove_shared_limit(user: User, facility: Facility, pk: int) -> None:
    remove_shared_limits(user, facility, [pk])


def remove_shared_limits(user: User, facility: Facility, pks: Sequence[int]) -> None:
    with writing():
        access.require_active_facility(user, facility)
        removed = shared_limits_of(facility, only=pks)
        facility.limits.filter(pk__in=pks, is_proposed=False).delete()
        _log("limit-removed", user, facility, removed)


def _log(action: str, user: User, facility: Facility, limits: Sequence[SharedLimit]) -> None:
    events.log_many(action, user, [(None, {"facility": facility.pk, "limit": limit.message}) for limit in limits])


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
        if change.limits:
            add_shared_limits(user, facility, change.limits)
    return len(change.worksheets)
