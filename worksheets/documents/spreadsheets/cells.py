"""Rows of a sheet, and terms written into them as formulas. Text is always written as text."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import plain
from worksheets.calc.terms import Figure, Line, Sum, Term, cell_formula
from worksheets.calc.units import pretty
from worksheets.errors import Refusal

_LAST_ROW = 1_048_576
_LONG_SUM = 40  # parts; beyond this a sum is of a range, since a formula's length is limited


class Formula:
    def __init__(self, text: str, value: Decimal | str) -> None:
        self.text, self.value = text, value if isinstance(value, str) else float(value)


class Rows:
    """Rows written in order, so that a large workbook need not be held in memory."""

    def __init__(self, book: Any, name: str, widths: Sequence[int]) -> None:
        self.sheet, self.rows = book.add_worksheet(name), 0
        self.styles = {
            "": None,
            "head": book.add_format({"bold": True, "bottom": 1, "bg_color": "#E4EAEB"}),
            "title": book.add_format({"bold": True, "font_size": 14}),
            "input": book.add_format({"font_color": "#0B3A82", "bg_color": "#FFF7E0"}),
            "text": book.add_format({"text_wrap": True, "valign": "top"}),
            "tons": book.add_format({"num_format": "[=0]0.00;[<0.01]0.00E+00;#,##0.00"}),
        }
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def head(self, *cells: str) -> None:
        self.add(*cells, style="head")
        if self.rows == 1:
            self.sheet.freeze_panes(1, 1)

    def add(self, *cells: str | Decimal | Formula | None, style: str = "") -> int:
        """Returns the row's number."""
        if self.rows == _LAST_ROW:
            raise Refusal("This facility's working is longer than a spreadsheet can hold.")
        for column, cell in enumerate(cells):
            if isinstance(cell, Formula):
                self.sheet.write_formula(self.rows, column, cell.text, self.styles[style], cell.value)
            elif isinstance(cell, Decimal):
                self.sheet.write_number(
                    self.rows, column, float(cell), self.styles["input"] if style == "input" else None
                )
            elif cell:
                self.sheet.write_string(
                    self.rows, column, cell, self.styles[style] if style in ("head", "title", "text") else None
                )
        self.rows += 1
        return self.rows


class Working:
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
        if leaf not in self.cells:
            self.cells[leaf] = (
                self._figure(leaf) if isinstance(leaf, Figure) else self.row(leaf.label, leaf.term, leaf.unit)
            )
        return self.cells[leaf]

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
        return f"D{self.working.add(self.unit_id, self.fuel, name, Formula(formula, term.value), pretty(unit))}"

    def _figure(self, figure: Figure) -> str:
        unit = pretty(figure.unit)
        if figure.kind == "constant":
            return plain(figure.value)
        if figure.kind == "input":
            cells = (self.unit_id, self.fuel, figure.label, figure.value, unit, figure.source)
            return f"D{self.working.add(*cells, style='input')}"
        key = (figure.source, figure.label, figure.value)
        if key not in self.factor_cells:
            self.factor_cells[key] = (
                f"Factors!$B${self.factors.add(figure.label, figure.value, unit, figure.source, style='input')}"
            )
        return self.factor_cells[key]
