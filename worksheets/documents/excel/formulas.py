"""Terms written into a sheet as formulas."""

from decimal import Decimal
from functools import lru_cache

from worksheets.calc.numbers import plain
from worksheets.calc.terms import Figure, Line, Sum, Term, cell_formula
from worksheets.calc.units import pretty
from worksheets.documents.excel.book import Formula, Rows

_LONG_SUM = 40  # parts; beyond this a sum is of a range, since a formula's length is limited


class CalculationRows:
    """Writes a term after everything that it rests on."""

    def __init__(self, working: Rows, factors: Rows) -> None:
        self.working, self.factors = working, factors
        self.factor_cells: dict[tuple[str, str, Decimal], str] = {}
        working.head("Unit", "Fuel", "Item", "Value", "Unit of measure", "Source")
        factors.head("Factor", "Value", "Unit of measure", "Source")

    def begin(self, unit_id: str, fuel: str) -> None:
        self.unit_id, self.fuel = unit_id, fuel
        self.cells: dict[Term, str] = {}

    def cell(self, leaf: Figure | Line) -> str:
        if found := self.cells.get(leaf):
            return found
        if isinstance(leaf, Line):
            found = self.cells[leaf] = self.row(leaf.label, leaf.term, leaf.unit)
        else:
            found = self.cells[leaf] = self._figure(leaf)
        return found

    def address(self, name: str, term: Term, unit: str) -> str:
        """Of the term's cell, as another sheet refers to it."""
        cell = self.cell(term) if isinstance(term, Line) else self.row(name, term, unit)
        return f"Working!{cell}"

    def row(self, name: str, term: Term, unit: str) -> str:
        if isinstance(term, Figure) and term.kind == "input":
            return self.cell(term)
        if isinstance(term, Sum) and len(term.parts) > _LONG_SUM:
            parts = [Formula(cell_formula(part, self.cell), part.value) for part in term.parts]
            rows = [self.working.add(self.unit_id, self.fuel, f"{name}, part", part, pretty(unit)) for part in parts]
            formula = f"=SUM(D{rows[0]}:D{rows[-1]})"
        else:
            formula = cell_formula(term, self.cell)
        return f"D{self.working.add_working(self.unit_id, self.fuel, name, formula, term.value, pretty(unit))}"

    def _figure(self, figure: Figure) -> str:
        if figure.kind == "constant":
            return _constant(figure)
        if figure.kind == "input":
            cells = (self.unit_id, self.fuel, figure.label, figure.value, pretty(figure.unit), figure.source)
            return f"D{self.working.add(*cells, style='input')}"
        key = (figure.source, figure.label, figure.value)
        if key not in self.factor_cells:
            row = self.factors.add(figure.label, figure.value, pretty(figure.unit), figure.source, style="input")
            self.factor_cells[key] = f"Factors!$B${row}"
        return self.factor_cells[key]


@lru_cache(maxsize=256)
def _constant(figure: Figure) -> str:
    return plain(figure.value)
