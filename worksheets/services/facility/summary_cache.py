"""What each unit of a facility comes to, kept in this process for as long as nothing that it rests on changes.

A unit is counted from its own rows, which its stamp stands for; from the factor tables in force; and from its
company's products. All three are read afresh on every request.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any
from weakref import WeakValueDictionary

from django.db.models import Count, Sum

from worksheets.calc.factors import Tables
from worksheets.documents.content import digest
from worksheets.major_source.counted_worksheets import CountedWorksheet
from worksheets.major_source.emission_units import EmissionUnit, Exclusion, emission_unit
from worksheets.major_source.summary import Summary
from worksheets.models import Equipment, Facility, Stamp
from worksheets.services.companies import products
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility.stored_units import Counting

MOST_UNITS = 12_000  # in one process, of all facilities; the newest is kept whatever its size
_AT_ONCE, _PER_FACILITY = 500, 20  # a facility takes room as if it had this many more units


@dataclass(frozen=True, slots=True)
class Counted:
    """One equipment record."""

    entry: EmissionUnit | None  # None if it is left out
    excluded: tuple[Exclusion, ...]
    signed_only: EmissionUnit | None  # as its signed worksheets alone have it
    has_signed: bool


@dataclass
class Kept:
    """Replaced whole when a unit changes, so that a request in another thread keeps a consistent one."""

    basis: Hashable
    stamps: tuple[Any, ...] = ()  # their number and sum
    units: dict[int, tuple[int, Counted]] = field(default_factory=dict)  # with each one's stamp, in their order
    summaries: dict[str, tuple[Hashable, Summary]] = field(default_factory=dict)  # by name, with what else it rests on
    earlier: dict[str, Any] = field(default_factory=dict)  # by name, the blocks of the summaries before

    def summary(self, name: str, key: Hashable, make: Callable[..., Summary]) -> Summary:
        """`make` is given `blocks` to use again."""
        known = self.summaries.get(name)
        if known is None or known[0] != key:
            known = key, make(blocks=known[1].blocks if known else self.earlier.get(name, ()))
            self.summaries[name] = known
        return known[1]


_kept: OrderedDict[int, Kept] = OrderedDict()
_being_counted: "WeakValueDictionary[int, threading.RLock]" = WeakValueDictionary()
_lock = threading.Lock()


def units_of(facility: Facility, tables: Tables, progress: ProgressCallback | None = None) -> Kept:
    """Whoever asks while a facility is being counted waits for that, and does not count it too."""
    with _lock:
        its_own = _being_counted.setdefault(facility.pk, threading.RLock())
    with its_own:
        return _brought_up_to_date(facility, tables, progress)


def _brought_up_to_date(facility: Facility, tables: Tables, progress: ProgressCallback | None) -> Kept:
    """Stamps are read before the rows, so what is kept under a stamp is never older than it."""
    versions = tuple(map(id, tables.values()))  # a version is one object for the life of the process
    basis = (facility.agency_id, versions, digest(products.facts_by_name(facility.company_id)))
    stamps = Stamp.objects.filter(facility=facility.pk)
    in_all = tuple(stamps.aggregate(Count("pk"), Sum("value")).values())
    before = _kept.get(facility.pk)
    if before is None or before.basis != basis:
        before = Kept(basis)
    if before.stamps == in_all:
        return _keep(facility, before)
    now = dict(stamps.order_by("pk").values_list("pk", "value"))
    changed = [pk for pk, stamp in now.items() if pk not in before.units or before.units[pk][0] != stamp]
    fresh = _count(facility, tables, changed, progress)
    units = {
        pk: (stamp, fresh[pk]) if pk in fresh else before.units[pk]
        for pk, stamp in now.items()
        if pk in fresh or pk in before.units
    }
    blocks = before.earlier | {name: summary.blocks for name, (_, summary) in list(before.summaries.items())}
    return _keep(facility, Kept(basis, (len(now), sum(now.values()) if now else None), units, earlier=blocks))


def afresh(facility: Facility, tables: Tables) -> Kept:
    """Neither remembered nor from memory: for tables that are not in force."""
    every = _count(facility, tables, list(facility.equipment.values_list("pk", flat=True)), None)
    return Kept(None, units={pk: (0, each) for pk, each in every.items()})


def _keep(facility: Facility, kept: Kept) -> Kept:
    with _lock:
        _kept[facility.pk] = kept
        _kept.move_to_end(facility.pk)
        while len(_kept) > 1 and sum(len(each.units) + _PER_FACILITY for each in _kept.values()) > MOST_UNITS:
            _kept.popitem(last=False)
    return kept


def _count(facility: Facility, tables: Tables, pks: list[int], progress: ProgressCallback | None) -> dict[int, Counted]:
    found = {}
    for start in range(0, len(pks), _AT_ONCE):
        if progress:
            progress(start, len(pks))
        some = pks[start : start + _AT_ONCE]
        counting = Counting(facility, tables, some)
        for unit in Equipment.objects.filter(pk__in=some).defer("listed"):
            found[unit.pk] = _counted(unit, counting)
    return found


def _counted(unit: Equipment, counting: Counting) -> Counted:
    def entry_of(filings: list[CountedWorksheet]) -> EmissionUnit:
        return emission_unit(unit.unit_id, filings, counting.tables, unit.pk)

    found, left_out = entry_of(counting.filings(unit)), counting.left_out(unit)
    has_signed = any(each.pk in counting.signed for each in counting.worksheets.get(unit.pk, ()))
    if unit.retired_at:
        reason = unit.retired_reason or unit.no_emissions
        return Counted(None, (Exclusion(unit.unit_id, unit.name, reason, False, unit.pk, found),), None, has_signed)
    if unit.no_emissions and not unit.fuels and not any(share.filing.form for share in found.shares):
        return Counted(None, (Exclusion(unit.unit_id, unit.name, unit.no_emissions, True, unit.pk),), None, has_signed)
    is_unsigned = left_out or any(share.filing.form and share.filing.is_draft for share in found.shares)
    excluded = tuple(Exclusion(unit.unit_id, unit.name, reason, False, unit.pk) for reason in left_out)
    return Counted(
        found, excluded, entry_of(counting.filings(unit, signed_only=True)) if is_unsigned else found, has_signed
    )
