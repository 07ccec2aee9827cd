"""The base of forms that are for one kind of equipment on one fuel, between two sizes, with a table of factors."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from worksheets.calc.claims import Range
from worksheets.calc.factors import Factor, Table
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import MILLION, Figure, Line, Term
from worksheets.calc.units import Dimension
from worksheets.catalog.common.combustion_questions import (
    check_site_factor,
    claim_site_factor,
    site_factor,
    site_factor_questions,
    typed_heat_input,
    wrong_equipment,
)
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import Form, Sheet
from worksheets.catalog.questions import HeatInput, Step


class ChosenFactor(NamedTuple):
    row: Factor
    term: Term  # in the form's own unit
    is_own: bool = False  # it is the applicant's, and not the row's


class FuelForm(Form):
    kind = "boiler"
    noun = "boiler"  # for one unit, in a sentence
    fuel: str
    size: str  # the heat inputs that it is for, in words
    heat_input_example: str
    heating_value: Figure
    scale: Figure | None  # fuel in one of the factor's units, such as 1,000 gallons; None if that is 1
    factor_dimension: Dimension
    least_heat_input: Decimal | None = None  # it is for sizes between these, and not for either itself
    most_heat_input: Decimal | None = None

    def in_range(self, heat_input: Decimal) -> bool:
        above, below = self.least_heat_input, self.most_heat_input
        return (above is None or heat_input > above) and (below is None or heat_input < below)

    def heat_input_step(self, box: str = "") -> Step:
        hint = f"The maximum input rating on the nameplate, not the output, such as {self.heat_input_example}."
        return Step("heat-input", "Heat input", f"How large is the {self.noun}?", [HeatInput(hint=hint, box=box)])

    def site_factors_step(self, rows: Sequence[Factor]) -> Step:
        dimensions = list(dict.fromkeys([self.factor_dimension, Dimension.PER_HEAT]))
        return Step(
            "site-factors",
            "Site factors",
            "Do you have factors of your own?",
            list(site_factor_questions(rows, dimensions, self.factor_dimension.unit)),
            intro=f"Most {self.noun}s have none: just continue. If a source test gives you a factor, open its row. "
            "A factor must already include the effect of any control.",
            lines=("Ea", "Eh"),
            terms=("emission-factor",),
        )

    def heat_input_line(self, sheet: Sheet, key: str) -> Line | None:
        """Fill the line for the heat input. There is none if it is not answered, or is outside the form's sizes."""
        sheet.result.fuel = self.fuel
        heat_input = sheet.given("heat_input")
        if heat_input is None:
            return None
        if not self.in_range(heat_input.value):
            sheet.refuse(
                "heat_input",
                f"This sheet is for {self.noun}s {self.size}, and this one is {sheet.known['heat_input']}. "
                "Use the general combustion worksheet instead.",
            )
            return None
        line = sheet.result.heat_input = sheet.line(key, "Heat input capacity", heat_input, "Btu/hr", grouped)
        sizes = (self.least_heat_input, self.most_heat_input)
        if any(sizes):
            consequence = "its size is now outside its form's"
            sheet.result.ranges.append(Range(line, consequence, *sizes, excludes_least=True, excludes_most=True))
        return line

    def heating_value_on(self, sheet: Sheet) -> Figure:
        return self.heating_value

    def in_factor_units(self, fuel: Term) -> Term:
        return fuel / self.scale if self.scale else fuel

    def rows_in_use(self, sheet: Sheet) -> list[tuple[Table, Factor]]:
        table = sheet.use(self.table_ids[0])
        return [(table, row) for row in table.rows]

    def published_factor(self, sheet: Sheet, table: Table, row: Factor) -> Term | None:
        return table.factor(row.key)

    def unclaimed_factor(self, sheet: Sheet, row: Factor, published: Term) -> Decimal:
        """A site factor below this is a claim."""
        return max(published.value, Decimal(row.alternative or 0))

    def chosen_factors(self, sheet: Sheet) -> Iterator[ChosenFactor]:
        """Each row's factor, which is the applicant's if they gave one. A row that has none is recorded as blank."""
        for table, row in self.rows_in_use(sheet):
            own, published = self._site_factor(sheet, row.key), self.published_factor(sheet, table, row)
            if own:
                self.review_site_factor(sheet, row, own, published)
            if factor := own or published:
                yield ChosenFactor(row, factor, is_own=own is not None)
            else:
                sheet.result.emissions[row.key] = None

    def review_site_factor(self, sheet: Sheet, row: Factor, own: Term, published: Term | None) -> None:
        if published:
            check_site_factor(sheet, row.key, own, published)
            if own.value < self.unclaimed_factor(sheet, row, published):
                claim_site_factor(sheet, row.key)

    def from_per_heat(self, sheet: Sheet, factor: Term) -> Term:
        """A factor in lb/MMBtu, in the form's own unit."""
        per_fuel = factor * self.heating_value_on(sheet)
        return (per_fuel * self.scale if self.scale else per_fuel) / MILLION

    def _site_factor(self, sheet: Sheet, pollutant: str) -> Term | None:
        stated = site_factor(sheet, pollutant)
        if stated is None or stated.unit == self.factor_dimension.unit:
            return stated
        return self.from_per_heat(sheet, stated)

    def why_not(self, unit: Unit) -> str:
        wrong_size = unit.heat_input is not None and not self.in_range(unit.heat_input)
        return wrong_equipment(unit, self.kind, self.fuel) or (
            f"It is for {self.noun}s {self.size}, and this one is not." if wrong_size else ""
        )

    def prefill(self, unit: Unit) -> dict[str, str]:
        return typed_heat_input(unit)
