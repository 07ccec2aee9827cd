"""The released shape of the cache of each unit's result."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from worksheets.calc.factors import Table, Tables
from worksheets.documents.content import Content
from worksheets.major_source.emission_units import EmissionUnit, Exclusion
from worksheets.major_source.summary import Summary
from worksheets.models import Facility
from worksheets.services.core.chunked_writes import ProgressCallback
from worksheets.services.facility.stored_units import fields_as_signed
from worksheets.services.facility.summary_cache import FacilityResults, cached_results, uncached_results


@dataclass(frozen=True, slots=True)
class Counted:
    entry: EmissionUnit | None
    excluded: tuple[Exclusion, ...]
    signed_only: EmissionUnit | None
    has_signed: bool


@dataclass
class Kept:
    basis: Hashable
    stamps: tuple[Any, ...] = ()
    units: dict[int, tuple[int, Counted]] = field(default_factory=dict)
    summaries: dict[str, tuple[Hashable, Summary]] = field(default_factory=dict)
    earlier: dict[str, Any] = field(default_factory=dict)

    def summary(self, name: str, key: Hashable, make: Callable[..., Summary]) -> Summary:
        if name not in self.summaries or self.summaries[name][0] != key:
            self.summaries[name] = key, make(blocks=())
        return self.summaries[name][1]


def units_of(facility: Facility, tables: Tables, progress: ProgressCallback | None = None) -> Kept:
    return _as_released(cached_results(facility, tables, progress))


def afresh(facility: Facility, tables: Tables) -> Kept:
    return _as_released(uncached_results(facility, tables))


def as_signed(
    content: Content, state: str, tables: Tables, version: Callable[[str, int], Table] | None = None
) -> dict[str, Any]:
    fields = fields_as_signed(content, state, tables, version)
    return {"standing" if name == "status" else name: value for name, value in fields.items()}


def _as_released(results: FacilityResults) -> Kept:
    units = {
        pk: (
            results.stamps.get(pk, 0),
            Counted(unit.outcome.unit, unit.outcome.exclusions, unit.signed_outcome.unit, unit.has_signed),
        )
        for pk, unit in results.units.items()
    }
    return Kept(results.tables_and_products, (len(results.stamps), sum(results.stamps.values())), units)
