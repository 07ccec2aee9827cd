"""Worst cases for what a fuel's sheet has no whole figure for, beyond those that every form gets."""

from collections.abc import Mapping
from decimal import Decimal

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Tables
from worksheets.calc.result import Result
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Term
from worksheets.catalog import epa
from worksheets.catalog.highest_factors import highest_factors
from worksheets.catalog.pollutants import GREENHOUSE, STANDS_IN, counted_as, name_of
from worksheets.catalog.regulations import worst_cases
from worksheets.text import listed


def bound_engine(result: Result, tables: Tables, source: epa.Source, activity: Mapping[str, Term]) -> None:
    """EPA's factors differ tenfold among engines, by a type and a power that a sheet does not ask for."""
    heat = (activity["lb/MMBtu"] * result.hours / POUNDS_PER_TON).value
    tons = {key: factor * heat for key, factor in highest_factors(tables, engines=True).items()}
    for key, doubt in worst_cases()["doubted_factors"].get(source.id, {}).items():
        if by_epa := _tons_by_epa(result, tables, source, activity, None).get(key):
            tons[key] = max(tons[key], by_epa * Decimal(doubt["times"]))
    on_sheet = _with_stand_ins({counted_as(key) or key for key, emission in result.emissions.items() if emission})
    at_most = {key: most for key, most in tons.items() if key not in (*on_sheet, "SO2")}
    message = "For what the sheet does not list, our own worst case is the highest factor that we hold for any engine."
    question = "What type of engine is it? The general combustion worksheet asks, and has factors for each."
    result.assumptions.append(Assumption("engine-type", message, question, at_most=at_most, is_worst=not at_most))


def bound_blank_and_partial_rows(
    result: Result, tables: Tables, source: epa.Source, activity: Mapping[str, Term], sulfur: Figure | None
) -> None:
    """A row keeps EPA's factor out of the total even if it is blank, or is for only a part, as of chromium.

    At worst the pollutant is what EPA's factor gives on the sheet's own fuel rate. `activity` is `epa.activity`'s.
    """
    accounted_for = _with_stand_ins({key for key, each in result.emissions.items() if each} | {*result.supplements})
    by_epa = {
        counted_as(key): tons
        for key, tons in _tons_by_epa(result, tables, source, activity, sulfur).items()
        if key not in accounted_for and counted_as(key) not in ("", *GREENHOUSE)
    }
    for finer, coarser in STANDS_IN.items():
        if coarser in by_epa and finer not in accounted_for:
            by_epa.setdefault(finer, by_epa[coarser])
    at_most = {
        key: tons
        for key, tons in by_epa.items()
        if all(tons > assumption.at_most.get(key, 0) * Decimal("1.000001") for assumption in result.assumptions)
    }
    if at_most:
        names = listed([name_of(key) for key in at_most])
        message = f"The sheet has no whole factor for {names}. The worst case takes EPA's."
        question = "What are its own factors for these? The general combustion worksheet takes them."
        result.assumptions.append(Assumption("partial-rows", message, question, at_most=at_most))


def _tons_by_epa(
    result: Result, tables: Tables, source: epa.Source, activity: Mapping[str, Term], sulfur: Figure | None
) -> dict[str, Decimal]:
    assert result.heat_input
    table_ids, tons = source.table_ids(source.is_large(result.heat_input.value, None)), {}
    for key, table in epa.table_by_pollutant(tables, table_ids).items():
        if (factor := table.factor(key, sulfur)) and (per_factor := activity.get(table.by_key[key].unit)):
            tons[key] = (factor * per_factor * result.hours / POUNDS_PER_TON).value
    return tons


def _with_stand_ins(pollutants: set[str]) -> set[str]:
    for finer, coarser in STANDS_IN.items():
        if coarser in pollutants:
            pollutants = pollutants | {finer}
    return pollutants
