"""A facility's summary as an Excel workbook whose formulas run from the inputs to the verdict.

Each cell's formula is written from the same term that gave our figure. Text is always written as text.
"""

import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from worksheets.calc.numbers import plain
from worksheets.calc.terms import Figure, Line, Sum, Term, cell_formula
from worksheets.calc.totals import SINGLE_HAP
from worksheets.calc.units import pretty
from worksheets.catalog.equipment import FUELS
from worksheets.catalog.facility.shares import work_out
from worksheets.catalog.facility.summary import Summary, label
from worksheets.catalog.pollutants import name_of
from worksheets.errors import Refusal

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_LAST_ROW = 1_048_576
_FIRST_POLLUTANT = 3  # column of the Units sheet
_LONG_SUM = 40  # parts; beyond this a sum is of a range, since a formula's length is limited


class _Formula:
    def __init__(self, text: str, value: Decimal | str) -> None:
        self.text, self.value = text, value if isinstance(value, str) else float(value)


class _Sheet:
    """Rows written in order, so that a large workbook need not be held in memory."""

    def __init__(self, book: Any, name: str, widths: Sequence[int]) -> None:
        self.sheet, self.rows = book.add_worksheet(name), 0
        self.styles = {
            "": None,
            "head": book.add_format({"bold": True, "bottom": 1, "bg_color": "#E4EAEB"}),
            "title": book.add_format({"bold": True, "font_size": 14}),
            "input": book.add_format({"font_color": "#0B3A82", "bg_color": "#FFF7E0"}),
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

    def add(self, *cells: str | Decimal | _Formula | None, style: str = "") -> int:
        """Returns the row's number."""
        if self.rows == _LAST_ROW:
            raise Refusal("This facility's working is longer than a spreadsheet can hold.")
        for column, cell in enumerate(cells):
            if isinstance(cell, _Formula):
                self.sheet.write_formula(self.rows, column, cell.text, self.styles[style], cell.value)
            elif isinstance(cell, Decimal):
                self.sheet.write_number(
                    self.rows, column, float(cell), self.styles["input"] if style == "input" else None
                )
            elif cell:
                self.sheet.write_string(
                    self.rows, column, cell, self.styles[style] if style in ("head", "title") else None
                )
        self.rows += 1
        return self.rows


class _Working:
    """Writes a term after everything that it rests on."""

    def __init__(self, working: _Sheet, factors: _Sheet) -> None:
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

    def row(self, name: str, term: Term, unit: str) -> str:
        if isinstance(term, Figure) and term.kind == "input":
            return self.cell(term)
        if isinstance(term, Sum) and len(term.parts) > _LONG_SUM:
            parts = [_Formula(cell_formula(part, self.cell), part.value) for part in term.parts]
            rows = [self.working.add(self.unit_id, self.fuel, f"{name}, part", part, pretty(unit)) for part in parts]
            formula = f"=SUM(D{rows[0]}:D{rows[-1]})"
        else:
            formula = cell_formula(term, self.cell)
        return f"D{self.working.add(self.unit_id, self.fuel, name, _Formula(formula, term.value), pretty(unit))}"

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


def facility_workbook(summary: Summary, title: str) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        front = _Sheet(book, "Summary", [38, 16, 12, 10, 16])
        units = _Sheet(book, "Units", [14, 32, 22, *[12] * len(summary.totals)])
        working = _Working(
            _Sheet(book, "Working", [14, 20, 58, 18, 16, 40]), _Sheet(book, "Factors", [30, 14, 16, 110])
        )
        _write_units(summary, units, working)
        _write_front(summary, title, front, units.rows)
    return file.getvalue()


def _write_units(summary: Summary, units: _Sheet, working: _Working) -> None:
    units.head("Unit", "Description", "Worksheet", *map(name_of, summary.totals))
    for entry in summary.entries:
        cells: dict[str, list[str]] = {}
        for share in entry.shares:
            if worked := work_out(share.filing, summary.tables):
                working.begin(entry.id, FUELS.get(share.filing.unit.fuel, ""))
                for key, term in worked.terms.items():
                    name = f"Tons a year of {name_of(key)}"
                    cell = working.cell(term) if isinstance(term, Line) else working.row(name, term, "tons/yr")
                    cells.setdefault(key, []).append(f"Working!{cell}")
        formulas = (
            _Formula(f"={found[0]}" if len(found) == 1 else f"=MAX({','.join(found)})", entry.tons[key])
            if (found := cells.get(key))
            else None
            for key in summary.totals
        )
        standing = ", ".join(dict.fromkeys(s.filing.standing if s.tons else "No figures" for s in entry.shares))
        units.add(entry.id, entry.name, standing, *formulas, style="tons")


def _write_front(summary: Summary, title: str, front: _Sheet, last_unit: int) -> None:
    first_test, first_total = 6, 8 + len(summary.tests)
    total_cell = {key: f"B{first_total + place}" for place, key in enumerate(summary.totals)}
    front.add(f"Potential to emit: {title}", style="title")
    front.add(
        "Screening for the agency to confirm. Shaded cells on Working and Factors are inputs; the rest are formulas."
    )
    otherwise = "minor" if summary.is_complete else "incomplete"
    verdict = f'=IF(COUNTIF(D{first_test}:D{first_total - 3},"yes")>0,"major","{otherwise}")'
    front.add("Verdict", _Formula(verdict, summary.verdict), style="head")
    front.add()
    front.head("Test", "Tons a year", "Threshold", "Reached", "Citation")
    for test in summary.tests:
        row, threshold = front.rows + 1, test.threshold
        if test.tons is None:
            front.add(label(test), "No figure", threshold.limit, None, threshold.citation)
            continue
        name, formula = label(test), f"={total_cell[test.substance]}"
        if threshold.pollutant == SINGLE_HAP:
            name, formula = (
                "Largest single HAP",
                f"=MAX({total_cell[summary.hazardous[0]]}:{total_cell[summary.hazardous[-1]]})",
            )
        reached = _Formula(f'=IF(ROUND(B{row},10)>=C{row},"yes","no")', "yes" if test.reached else "no")
        front.add(name, _Formula(formula, test.tons), threshold.limit, reached, threshold.citation, style="tons")
    front.add()
    front.head("Pollutant", "Tons a year")
    for place, (key, tons) in enumerate(summary.totals.items(), _FIRST_POLLUTANT):
        column = xl_col_to_name(place)
        front.add(name_of(key), _Formula(f"=SUM(Units!{column}2:{column}{last_unit})", tons), style="tons")
    front.add()
    front.head("Missing figures, assumptions and notes")
    for notices in summary.notices.values():
        for notice in notices:
            front.add(notice.message)


def template_workbook(headings: Sequence[str], advice: Sequence[str], choices: dict[int, list[str]]) -> bytes:
    """An empty equipment list; `choices` gives some columns a drop-down."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = _Sheet(book, "Equipment", [22] * len(headings))
        sheet.head(*headings)
        for column, values in choices.items():
            sheet.sheet.data_validation(
                1, column, 10_000, column, {"validate": "list", "source": values, "show_error": False}
            )
        notes = _Sheet(book, "How to fill it in", [120])
        for line in advice:
            notes.add(line)
    return file.getvalue()
