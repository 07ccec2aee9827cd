"""The arithmetic that Michigan's two natural gas worksheets have in common."""

from worksheets.calc.factors import Table
from worksheets.calc.result import Emission
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, POUNDS_PER_TON, Line
from worksheets.catalog.form import Sheet


def potential_to_emit(sheet: Sheet, letters: dict[str, str], gas_usage: Line, table: Table) -> None:
    """(usage) x (factor lbs/1,000,000 ft3) x (8,760 hrs/yr) x (1 ton/2,000 lbs), from the unrounded usage."""
    for letter, pollutant in letters.items():
        factor = table.factor(pollutant)
        if factor is None:
            sheet.result.emissions[pollutant] = None
            continue
        row = table.by_key[pollutant]
        hourly = gas_usage * factor / MILLION
        annual = hourly * HOURS_PER_YEAR
        tons = sheet.line(letter, f"Potential to emit {row.label}", annual / POUNDS_PER_TON, "tons/yr")
        sheet.result.emissions[pollutant] = Emission(hourly, annual, tons, row, factor)
