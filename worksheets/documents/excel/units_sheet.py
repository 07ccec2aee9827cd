"""The Units sheet: each unit's worst year, as formulas over the cells that calculate its worksheets."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from worksheets.calc.numbers import add_up, plain, significant
from worksheets.calc.terms import HOURS_PER_YEAR
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog.equipment import FUELS
from worksheets.catalog.pollutants import CRITERIA, GREENHOUSE, OTHER_REGULATED, is_hazardous, name_of
from worksheets.documents.excel.book import Formula, Rows
from worksheets.documents.excel.checks import Checks
from worksheets.documents.excel.formulas import CalculationRows
from worksheets.major_source.calculation import calculate
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.summary import Summary
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

_FUELS_IN_ONE_FORMULA = 3  # The formula grows as the square of the number of fuels.


@dataclass
class _WorksheetCells:
    emissions: WorksheetEmissions
    tons: dict[str, str]  # the cell of each pollutant
    hours: str
    hours_limit: str  # the cell of its permit's limit on hours, if it has one

    def tons_of(self, key: str) -> tuple[str, Decimal]:
        """A pollutant's cell, and its figure."""
        return self.tons[key], self.emissions.tons[key]


class Units:
    def __init__(self, summary: Summary, rows: Rows, calculations: CalculationRows, checks: Checks) -> None:
        self.summary, self.rows, self.calculations, self.checks = summary, rows, calculations, checks

    def write(self, progress: Callable[[int, int], None] | None = None) -> None:
        self.rows.head("Unit", "Description", "Worksheet", *map(name_of, self.summary.totals))
        for done, unit in enumerate(self.summary.units, 1):
            statuses = (each.worksheet.status if each.tons else "No figures" for each in unit.by_worksheet)
            self.rows.add(unit.id, unit.name, ", ".join(dict.fromkeys(statuses)), *self._cells(unit), style="tons")
            if progress:
                progress(done, len(self.summary.units))

    def _cells(self, unit: EmissionUnit) -> list[Formula | None]:
        """A spreadsheet cannot share a limit out again, so a unit under one is frozen at its part as downloaded."""
        is_frozen = unit.id in self.summary.limited_ids or _has_a_limit_on_some_fuels(unit)
        needs_hours = is_frozen or len(unit.by_fuel) > 1
        written = [self._write_worksheet(unit, each, is_frozen, needs_hours) for each in unit.by_worksheet if each.tons]
        formula = partial(self._frozen_formula, unit, written) if is_frozen else self._live_formulas(written)
        return [Formula(formula(key), unit.tons[key]) if key in unit.tons else None for key in self.summary.totals]

    def _live_formulas(self, written: list[_WorksheetCells]) -> Callable[[str], str]:
        fuels = [cells for cells in written if not cells.emissions.worksheet.is_process]
        processes = [cells for cells in written if cells.emissions.worksheet.is_process]
        return partial(self._live_formula, fuels, processes, self._year(fuels) if len(fuels) > 1 else ("", Decimal(0)))

    def _write_worksheet(
        self, unit: EmissionUnit, emissions: WorksheetEmissions, is_frozen: bool, needs_hours: bool
    ) -> _WorksheetCells:
        calculation = emissions.calculation or calculate(emissions.worksheet, self.summary.tables)
        assert calculation
        result, calculations = calculation.sheet.result, self.calculations
        calculations.begin(unit.id, FUELS.get(emissions.worksheet.unit.fuel) or calculation.sheet.form.title)
        tons = {
            k: calculations.address(f"Tons a year of {name_of(k)}", term, "tons/yr")
            for k, term in calculation.terms.items()
        }
        for limits in result.ranges:
            self.checks.within(unit.id, calculations.address("Checked for edits", limits.term, ""), limits)
        hours = calculations.address("Hours a year", calculation.hours or result.hours, "hr/yr") if needs_hours else ""
        permitted = next((each.amount for each in result.limits if each.unit == HOURS and needs_hours), None)
        written = _WorksheetCells(emissions, tons, hours, calculations.address("", permitted, "") if permitted else "")
        if is_frozen:
            self._guard_against_edits(unit, written, "its part of a shared limit does not follow an edit")
        elif calculation.differs_from_signed:
            self._guard_against_edits(unit, written, "its signed figures do not follow an edit")
        elif emissions.worst is not emissions.counted or (
            emissions.is_fugitive and self.summary.counts_fugitives is None
        ):
            self._guard_against_edits(
                unit, written, "the worst case of what we assumed does not follow an edit", only_minor=True
            )
        return written

    def _guard_against_edits(
        self, unit: EmissionUnit, written: _WorksheetCells, consequence: str, *, only_minor: bool = False
    ) -> None:
        """Warn in place of the verdict if this worksheet is edited. Any edit that matters moves its totals or hours."""
        keys = [key for key in (*CRITERIA, *OTHER_REGULATED, ALL_HAP) if key in written.tons] or [
            k for k in written.tons if k not in GREENHOUSE
        ]
        cells = [written.tons_of(key) for key in keys]
        total, figure = self.calculations.added("Checked for edits", cells), add_up(tons for _, tons in cells)
        self.checks.unchanged(unit.id, f"({total or 0})", figure, consequence, only_minor=only_minor)
        if written.hours:
            self.checks.unchanged(unit.id, written.hours, written.emissions.hours, consequence, only_minor=only_minor)

    def _year(self, fuels: list[_WorksheetCells]) -> tuple[str, Decimal]:
        """The hours that its fuels have between them, as a formula and as a figure."""
        scenarios = [each.emissions.counted for each in fuels]
        year = max(scenario.year for scenario in scenarios)
        if scenarios[0].joint_limit and all(scenario.joint_limit == scenarios[0].joint_limit for scenario in scenarios):
            # Hours that are edited apart are no longer one limit.
            limits = ",".join(each.hours_limit for each in fuels)
            return f"IF(MAX({limits})=MIN({limits}),MAX({limits}),{plain(HOURS_PER_YEAR.value)})", scenarios[
                0
            ].joint_limit[0]
        return f"MAX({plain(year)},{','.join(each.hours for each in fuels)})", year

    def _live_formula(
        self, fuels: list[_WorksheetCells], processes: list[_WorksheetCells], year: tuple[str, Decimal], key: str
    ) -> str:
        if len(fuels) == 1 and not processes:
            return f"={fuels[0].tons.get(key, '')}"
        burning = [each for each in fuels if key in each.tons]
        counts = (
            each
            for each in processes
            if self.summary.counts_fugitives or not each.emissions.is_fugitive or key == ALL_HAP or is_hazardous(key)
        )
        name = f"Tons a year of {name_of(key)}"
        parts = [self.calculations.added(name, [each.tons_of(key) for each in counts if key in each.tons])]
        if burning:
            parts.insert(0, self._on_fuels(burning, year, key) if len(burning) > 1 else burning[0].tons[key])
        return "=" + "+".join(filter(None, parts))

    def _on_fuels(self, fuels: list[_WorksheetCells], year: tuple[str, Decimal], key: str) -> str:
        bounds = _bounds_on_worst_year([(each.tons[key], each.hours) for each in fuels], year[0])
        if len(fuels) > _FUELS_IN_ONE_FORMULA:
            figures = _figures_of_bounds([(each.emissions.tons[key], each.emissions.hours) for each in fuels], year[1])
            name = f"A bound on the worst year's {name_of(key)}"
            bounds = [self.calculations.helper(name, *bound, "tons/yr") for bound in zip(bounds, figures, strict=True)]
        return f"MIN({','.join(bounds)})"

    def _frozen_formula(self, unit: EmissionUnit, written: list[_WorksheetCells], key: str) -> str:
        """Its worksheets' tons, times the part of them that falls in the facility's worst year."""
        cells = [each.tons_of(key) for each in written if key in each.tons]
        in_full = add_up(tons for _, tons in cells)
        part = significant(unit.tons[key] / in_full, 16) if in_full else Decimal(0)
        return f"=({self.calculations.added(f'Tons a year of {name_of(key)}', cells)})*{plain(part)}"


def _bounds_on_worst_year(fuels: list[tuple[str, str]], year: str) -> list[str]:
    """Formulas over each fuel's cells for tons and hours, which give the tons in the worst year with no sorting.

    Take any fuel's hourly rate. The year at that rate, plus what dirtier fuels emit above it, is at least the worst
    year, and for the last fuel to be run it is exactly that. So the worst year is the least of these bounds.
    """
    bounds = ["+".join(tons for tons, _ in fuels)]
    for tons, hours in fuels:
        above = [f"MAX(0,{other}-{its_hours}*{tons}/{hours})" for other, its_hours in fuels if other != tons]
        bounds.append("+".join([f"{year}*{tons}/{hours}", *above]))
    return bounds


def _figures_of_bounds(fuels: list[tuple[Decimal, Decimal]], year: Decimal) -> list[Decimal]:
    """What `_bounds_on_worst_year` comes to, for a program that shows a workbook without calculating it."""
    figures = [add_up(tons for tons, _ in fuels)]
    for rate in (tons / hours if hours else Decimal(0) for tons, hours in fuels):
        figures.append(year * rate + add_up(max(tons - hours * rate, Decimal(0)) for tons, hours in fuels))
    return figures


def _has_a_limit_on_some_fuels(unit: EmissionUnit) -> bool:
    """Whether several of its fuels, but not all of them, share one limit on hours."""
    limits = [emissions.counted.joint_limit for emissions in unit.by_fuel if emissions.tons]
    return any(limit and 1 < limits.count(limit) < len(limits) for limit in limits)
