"""Lettered worksheets, as Michigan EGLE lays them out: a line of tons a year for each pollutant."""

from worksheets.calc.factors import Table
from worksheets.calc.result import Emission
from worksheets.calc.terms import MILLION, POUNDS_PER_TON, Line, Term
from worksheets.catalog.common.fuel_form import ChosenFactor
from worksheets.catalog.form import Sheet


def potential_to_emit(sheet: Sheet, letters: dict[str, str], gas_usage: Line, table: Table) -> None:
    """(usage) x (factor lbs/1,000,000 ft3) x (8,760 hrs/yr) x (1 ton/2,000 lbs), from the unrounded usage."""
    for letter, pollutant in letters.items():
        if factor := table.factor(pollutant):
            fill_line(sheet, letter, ChosenFactor(table.by_key[pollutant], factor), gas_usage * factor / MILLION)
        else:
            sheet.result.emissions[pollutant] = None


def fill_line(sheet: Sheet, letter: str, chosen: ChosenFactor, hourly: Term) -> None:
    """Fill a pollutant's line from its pounds an hour."""
    row, factor, is_own = chosen
    annual = hourly * sheet.result.hours
    tons = sheet.line(letter, f"Potential to emit {row.label}", annual / POUNDS_PER_TON, "tons/yr")
    sheet.result.emissions[row.key] = Emission(hourly, annual, tons, None if is_own else row, factor)
