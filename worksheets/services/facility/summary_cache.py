"""Keeping each unit's result, and the summary made from them, in this process for as long as they hold.

A unit's result depends on its own rows, on the factor tables and sheets in force, and on its company's products.
Database triggers change a unit's `Stamp` whenever one of its rows changes. All of these are read again on every
request, so no way of writing can leave an old verdict in the cache.
"""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from weakref import WeakValueDictionary

from django.forms import model_to_dict

from worksheets import processor_time
from worksheets.calc.factors import Tables
from worksheets.catalog.factor_sheets import published
from worksheets.documents.content import digest
from worksheets.major_source.emission_units import UnitOutcome, UnitToCount, count_unit, emission_unit
from worksheets.major_source.summary import Summary
from worksheets.models import Equipment, Facility, Stamp
from worksheets.services.companies import locations, products
from worksheets.services.core import factor_tables
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility.stored_units import AboutToSign, StoredUnits

MOST_UNITS = 12_000  # in one process, of all facilities; the newest facility is kept whatever its size
_ROOM_FOR_A_FACILITY = 20  # each takes up as much memory as this many more units
_UNITS_AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class UnitResult:
    """What one equipment record comes to."""

    outcome: UnitOutcome
    signed_outcome: UnitOutcome  # from its signed worksheets alone; the same object if that makes no difference
    has_signed: bool


@dataclass
class FacilityResults:
    """A facility's units. A change makes a new one of these, so that a request in another thread keeps a whole one."""

    units: dict[int, UnitResult]  # by equipment id, in order
    stamps: dict[int, int] = field(default_factory=dict)  # each unit's stamp when it was counted
    tables_and_products: Hashable = None
    _summaries: dict[str, tuple[object, Summary]] = field(default_factory=dict)

    def cached_summary(self, name: str, inputs: object, build: Callable[[], Summary]) -> Summary:
        """The summary last built under this name, if `inputs` are equal.

        They are all that it needs besides the units.
        """
        last = self._summaries.get(name)
        if last is None or last[0] != inputs:
            last = self._summaries[name] = inputs, build()
            processor_time.note_work_kept()
        return last[1]


@dataclass(frozen=True)
class _AgencySummary:
    units: Sequence[UnitToCount]
    other_inputs: object
    summary: Summary


# The least recently used comes first. The key is a facility's id, or for its agency's summary, the id and "agency".
_cache: OrderedDict[Hashable, FacilityResults | _AgencySummary] = OrderedDict()
_facility_locks: "WeakValueDictionary[int, threading.RLock]" = WeakValueDictionary()
_lock = threading.Lock()


def cached_results(facility: Facility, tables: Tables, progress: ProgressCallback | None = None) -> FacilityResults:
    """Count the units that have changed. Whoever asks meanwhile waits for that, and does not count them too."""
    with _lock:
        facility_lock = _facility_locks.setdefault(facility.pk, threading.RLock())
    with facility_lock, published.read_once():
        return _brought_up_to_date(facility, tables, progress)


@published.read_once()
def uncached_results(facility: Facility, tables: Tables) -> FacilityResults:
    """Count every unit, and keep nothing. This is for trying tables that are not in force."""
    equipment_ids = list(facility.equipment.values_list("pk", flat=True))
    return FacilityResults(dict(_count_units(facility, tables, equipment_ids, None)))


def results_once_signed(
    facility: Facility, tables: Tables, results: FacilityResults, about_to_sign: AboutToSign
) -> FacilityResults:
    """Count again the units of these drafts, as if the drafts were signed. Nothing of this is kept."""
    their_units = list(facility.equipment.filter(worksheets__in=list(about_to_sign)).distinct().defer("listed"))
    stored = StoredUnits(facility, tables, [equipment.pk for equipment in their_units], about_to_sign)
    return FacilityResults(results.units | {equipment.pk: _unit_result(equipment, stored) for equipment in their_units})


def cached_agency_summary(
    facility: Facility, units: Sequence[UnitToCount], other_inputs: object, build: Callable[[], Summary]
) -> Summary:
    """The summary last built from the facility's signed records, if it was built from equal units and inputs."""
    key, other_inputs = (facility.pk, "agency"), (other_inputs, _sheets_in_force(facility))
    cached = _cache.get(key)
    if not isinstance(cached, _AgencySummary) or (cached.units, cached.other_inputs) != (units, other_inputs):
        cached = _AgencySummary(units, other_inputs, build())
    _keep(key, cached)
    return cached.summary


def _brought_up_to_date(facility: Facility, tables: Tables, progress: ProgressCallback | None) -> FacilityResults:
    table_versions = tuple(map(id, tables.values()))  # a version is one object for the life of the process
    its_products = digest(products.facts_by_name(facility.company_id))
    tables_and_products = (facility.agency_id, table_versions, _sheets_in_force(facility), its_products)
    cached = _cache.get(facility.pk)
    if not isinstance(cached, FacilityResults) or cached.tables_and_products != tables_and_products:
        cached = FacilityResults({}, {}, tables_and_products)

    # Stamps are read before the rows, so a result is never older than the stamp that it is kept under.
    stamps = _stamps(facility)
    if stamps == cached.stamps:
        _keep(facility.pk, cached)
        return cached
    results = {pk: result for pk, result in cached.units.items() if cached.stamps[pk] == stamps.get(pk)}
    changed = [pk for pk in stamps if pk not in results]
    try:
        for pk, result in _count_units(facility, tables, changed, progress):
            results[pk] = result
            processor_time.note_work_kept()
    finally:  # if a visitor's time runs out, their next request carries on from here
        counted = {pk: stamp for pk, stamp in stamps.items() if pk in results}
        kept = FacilityResults({pk: results[pk] for pk in counted}, counted, tables_and_products)
        _keep(facility.pk, kept)
    return kept


def _sheets_in_force(facility: Facility) -> tuple[tuple[str, bool], ...]:
    """A sheet that is published, revised or withdrawn changes what covers a unit, and what bounds an old worksheet."""
    in_force = published.sheets().in_force.values()
    return tuple((each.form.id, each.is_withdrawn) for each in in_force if each.form.agency == facility.agency_id)


def _stamps(facility: Facility) -> dict[int, int]:
    return dict(Stamp.objects.filter(facility=facility.pk).order_by("pk").values_list("pk", "value"))


def fingerprint(facility_id: int) -> str:
    """A digest of all that a facility's files are made from, which is the same in every process.

    Read it before anything that the file is made from, so that a change during the work makes the file out of date.
    """
    facility = Facility.objects.select_related("company", "agency").get(pk=facility_id)
    tables = factor_tables.tables_in_force(facility.agency_id)
    summaries = facility.submissions.filter(worksheet=None).order_by("pk")  # a worksheet's records are in its stamp
    limits = facility.limits.order_by("pk", "equipment")
    sources = {
        "units": _stamps(facility),
        "tables": sorted((table.id, table.version) for table in tables.values()),
        "sheets": _sheets_in_force(facility),
        "products": list(facility.company.products.values_list("name", "facts")),
        "rows": [model_to_dict(row) for row in (facility, facility.company, facility.agency)],
        "local_thresholds": repr(locations.location_of(facility).local_agency),
        "limits": list(limits.values_list("pk", "equipment", "fuel", "amount", "unit", "condition", "pollutant")),
        "proposed": list(limits.filter(is_proposed=True).values_list("pk", "code", "process", "process_number")),
        "summaries": list(summaries.values_list("pk", "state", "disputed", "last_event")),
        "is_partly_imported": facility.lists.filter(is_partly_imported=True).exists(),
    }
    return digest(sources)


def _keep(key: Hashable, results: FacilityResults | _AgencySummary) -> None:
    with _lock:
        _cache[key] = results
        _cache.move_to_end(key)
        while len(_cache) > 1 and sum(len(kept.units) + _ROOM_FOR_A_FACILITY for kept in _cache.values()) > MOST_UNITS:
            _cache.popitem(last=False)


def _count_units(
    facility: Facility, tables: Tables, equipment_ids: list[int], progress: ProgressCallback | None
) -> Iterator[tuple[int, UnitResult]]:
    for start in range(0, len(equipment_ids), _UNITS_AT_ONCE):
        if progress:
            progress(start, len(equipment_ids))
        some = equipment_ids[start : start + _UNITS_AT_ONCE]
        stored = StoredUnits(facility, tables, some)
        for equipment in Equipment.objects.filter(pk__in=some).defer("listed"):
            yield equipment.pk, _unit_result(equipment, stored)


def _unit_result(equipment: Equipment, stored: StoredUnits) -> UnitResult:
    described = stored.to_count(equipment)
    outcome = signed_outcome = count_unit(described, stored.tables)
    has_a_draft = any(worksheet.form and worksheet.is_draft for worksheet in described.worksheets)
    if outcome.unit and (has_a_draft or described.left_out):
        signed = stored.worksheets_of(equipment, signed_only=True)
        signed_outcome = replace(outcome, unit=emission_unit(described.id, signed, stored.tables, equipment.pk))
    return UnitResult(outcome, signed_outcome, has_signed=bool(stored.current.signed_of_unit(equipment)))
