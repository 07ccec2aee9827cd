"""The highest factors in EPA's tables, which are our worst case where a unit's own factor is not known."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from worksheets.calc.factors import Table, Tables
from worksheets.calc.terms import MILLION, Figure, Term
from worksheets.catalog.epa import ENGINE_FUEL_USE, HEATING_VALUES, SOURCES, SULFUR, Source, activity
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, STANDS_IN, counted_as
from worksheets.catalog.regulations import most_sulfur

# The results so far, by the identities of the tables that each was found in.
_HIGHEST: dict[tuple[int, ...], tuple[tuple[Table, ...], dict[str, Decimal]]] = {}


def highest_factors(tables: Tables, *, engines: bool) -> dict[str, Decimal]:
    """The highest factor that we hold for each pollutant that has a threshold, in lb/MMBtu.

    It is the highest among engines and turbines, or else among boilers.
    """
    sources, ids = _sources_and_tables(engines)
    held = tuple([tables[table_id] for table_id in ids])
    key = tuple(map(id, held))
    if key not in _HIGHEST:
        if len(_HIGHEST) > 16:
            _HIGHEST.clear()
        _HIGHEST[key] = held, _highest_among(sources, tables)  # holding the tables keeps their identities in use
    return _HIGHEST[key][1]


@cache
def _sources_and_tables(engines: bool) -> tuple[list[Source], list[str]]:
    sources = [source for source in SOURCES.values() if source.is_boiler != engines]
    ids = (table_id for source in sources for table_id in source.all_table_ids())
    return sources, list(dict.fromkeys([HEATING_VALUES, SULFUR, ENGINE_FUEL_USE, *ids]))


def _highest_among(sources: list[Source], tables: Tables) -> dict[str, Decimal]:
    highest: dict[str, Decimal] = {}
    for source in sources:
        for name, factor in _factors_per_mmbtu(source, tables):
            highest[name] = max(highest.get(name, Decimal(0)), factor)
    for finer, coarser in STANDS_IN.items():
        if finer in CRITERIA and finer not in highest and coarser in highest:
            highest[finer] = highest[coarser]
    return highest


def _factors_per_mmbtu(source: Source, tables: Tables) -> Iterator[tuple[str, Decimal]]:
    """Each of its factors for a pollutant that has a threshold, at our worst case for sulfur."""
    usual = tables[SULFUR].figure(source.fuel)
    sulfur = usual and Figure(most_sulfur(source.fuel, usual.value))
    per_mmbtu = _activity_of_one_mmbtu(source, tables)
    for table_id in source.all_table_ids():
        for row in tables[table_id].rows:
            name, factor = counted_as(row.key), tables[table_id].factor(row.key, sulfur)
            if name and name not in GREENHOUSE and factor and row.unit in per_mmbtu:
                yield name, (factor * per_mmbtu[row.unit]).value


def _activity_of_one_mmbtu(source: Source, tables: Tables) -> dict[str, Term]:
    heating_value, fuel_use = tables[HEATING_VALUES].figure(source.fuel), tables[ENGINE_FUEL_USE].figure(source.fuel)
    fuel_rate = MILLION / heating_value if heating_value and heating_value.value else None
    power = MILLION / fuel_use if fuel_use and fuel_use.value else None
    return activity(source.phase, MILLION, fuel_rate, power)
