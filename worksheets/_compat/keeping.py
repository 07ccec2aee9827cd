"""Holding on to the terms behind each share, where a workbook will want them next and there is memory to spare."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from worksheets.calc.factors import Tables
from worksheets.major_source.calculation import Calculation, calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet

MOST_FIGURES = 80_000  # a pollutant's working takes about a kilobyte


@dataclass
class _Kept:
    room: int = MOST_FIGURES
    # By the filing's identity, which holding the filing keeps in use.
    workings: dict[int, tuple[CountedWorksheet, Tables, Calculation]] = field(default_factory=dict)


_kept: ContextVar[_Kept | None] = ContextVar("kept workings", default=None)


@contextmanager
def workings() -> Iterator[None]:
    """Within this, a filing that has been counted is not worked out a second time."""
    token = _kept.set(_Kept())
    try:
        yield
    finally:
        _kept.reset(token)


def offer(filing: CountedWorksheet, tables: Tables, working: Calculation) -> None:
    if (kept := _kept.get()) and kept.room > 0:
        kept.workings[id(filing)] = filing, tables, working
        kept.room -= len(working.terms)


def take(filing: CountedWorksheet, tables: Tables) -> Calculation | None:
    """As `work_out`."""
    kept = _kept.get()
    if kept and (found := kept.workings.pop(id(filing), None)) and found[1] is tables:
        return found[2]
    return calculate(filing, tables)
