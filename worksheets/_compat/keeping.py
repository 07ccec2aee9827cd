"""Released functions that held on to calculations for a workbook. A workbook now calculates each worksheet again."""

from collections.abc import Iterator
from contextlib import contextmanager

from worksheets.calc.factors import Tables
from worksheets.major_source.calculation import Calculation, calculate
from worksheets.major_source.counted_worksheets import CountedWorksheet

MOST_FIGURES = 0


@contextmanager
def workings() -> Iterator[None]:
    yield


def offer(filing: CountedWorksheet, tables: Tables, working: Calculation) -> None:
    """Nothing is kept."""


def take(filing: CountedWorksheet, tables: Tables) -> Calculation | None:
    return calculate(filing, tables)
