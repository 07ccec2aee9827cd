"""Two released functions that took a whole sheet. `catalog.combustion` now takes only its result."""

from worksheets.calc.claims import Assumption
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Figure, Term
from worksheets.calc.units import pretty
from worksheets.catalog import combustion, epa
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.general_combustion import engines
from worksheets.catalog.forms.general_combustion.calculation import CombustionCalculation


def complete(sheet: Sheet, unit: Unit, source: epa.Source | None, *, supplement: bool) -> None:
    sheet.form._add_combustion_figures(sheet, unit, source, supplement=supplement)


def doubts(sheet: Sheet) -> None:
    combustion.bound_doubtful_factors(sheet.result)


class Calculation(CombustionCalculation):
    """With the methods that have since become functions of `engines`, or given way to a bound for each default."""

    def power(self) -> Term | None:
        return engines.stated_power(self.sheet)

    def compare(self, heat_input: Term, power: Term) -> None:
        engines.check_power_against_heat(self.sheet, heat_input, power)

    def default(self, table_id: str, assumption: str) -> Figure | None:
        figure = self.sheet.tables[table_id].figure(self.fuel)
        if figure is None or not figure.value:
            return None
        self.sheet.use(table_id)
        message = assumption.format(f"{grouped(figure.value)} {pretty(figure.unit)}")
        self.sheet.assume(Assumption(table_id, message, default=figure))
        return figure
