"""Terms written into a sheet as formulas."""

from decimal import Decimal
from functools import lru_cache

from worksheets.calc.numbers import plain
from worksheets.calc.terms import Figure, Greatest, Line, Operation, Sum, Term, cell_formula
from worksheets.calc.units import pretty
from worksheets.documents.excel.book import Formula, Rows

_LONG_SUM = 40  # parts; beyond this a sum is of a range, since a formula's length is limited
# Excel refuses a formula of over 8,192 characters, or a function of over 255 arguments.
_LONGEST_FORMULA, MOST_ARGUMENTS = 8_000, 250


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
        formula = self._formula(name, term, unit)
        return f"D{self.working.add_working(self.unit_id, self.fuel, name, formula, term.value, pretty(unit))}"

    def helper(self, name: str, formula: str, value: Decimal, unit: str) -> str:
        """Give a piece of another sheet's formula a cell of its own, and return that cell's address."""
        return f"Working!D{self.working.add(self.unit_id, '', name, Formula(f'={formula}', value), pretty(unit))}"

    def added(self, name: str, cells: list[tuple[str, Decimal]]) -> str:
        """An expression that adds these cells of tons, each given with its value. It is short however many they are."""
        if len(cells) <= _LONG_SUM:
            return "+".join(cell for cell, _ in cells)
        parts = [self.helper(f"{name}, part", cell, value, "tons/yr") for cell, value in cells]
        return f"SUM({parts[0]}:{parts[-1].removeprefix('Working!')})"

    def _formula(self, name: str, term: Term, unit: str) -> str:
        """If the term is too much for one formula, its parts get cells of their own."""
        if isinstance(term, Sum) and len(term.parts) > _LONG_SUM:
            return self._over_a_range("SUM", name, term.parts, unit)
        formula = cell_formula(term, self.cell)
        if len(formula) <= _LONGEST_FORMULA and formula.count(",") < MOST_ARGUMENTS:
            return formula
        if isinstance(term, Sum | Greatest):
            return self._over_a_range("SUM" if isinstance(term, Sum) else "MAX", name, term.parts, unit)
        assert isinstance(term, Operation)
        left, right = (Line("", f"{name}, part", side, "") for side in (term.left, term.right))
        return cell_formula(Operation(term.operator, left, right), self.cell)

    def _over_a_range(self, function: str, name: str, terms: list[Term], unit: str) -> str:
        parts = [Formula(self._formula(name, term, unit), term.value) for term in terms]
        rows = [self.working.add(self.unit_id, self.fuel, f"{name}, part", part, pretty(unit)) for part in parts]
        return f"={function}(D{rows[0]}:D{rows[-1]})"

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
