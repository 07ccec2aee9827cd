"""What San Diego APCD's calculation method sheets have in common: Ea = Ua x EF and Eh = Uh x EF, for every row."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range
from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import as_published, grouped, significant
from worksheets.calc.result import Emission
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, POUNDS_PER_TON, Figure, Line, Term, defaults_under
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog.common.claims import lowers_fuel_burned
from worksheets.catalog.common.combustion_questions import (
    check_site_factor,
    claim_site_factor,
    site_factor,
    site_factor_questions,
    typed_heat_input,
    wrong_equipment,
)
from worksheets.catalog.defaults import assumed_heating_value
from worksheets.catalog.equipment import Unit
from worksheets.catalog.form import IMPLAUSIBLE, Form, Known, Sheet
from worksheets.catalog.pollutants import pollutants
from worksheets.catalog.questions import Amount, HeatInput, Question, Step
from worksheets.catalog.table_files import figure_fault


class MethodSheet(Form):
    agency = "san-diego"
    fuel: str
    size: str  # the heat inputs that it is for, in words
    heat_input_example: str
    heating_value: Figure
    scale: Figure  # fuel in one of the factor's units: 1,000 gallons, or a million cubic feet
    rate_unit: str  # of Uh
    use_unit: str  # of Ua
    rate_dimension: Dimension
    use_dimension: Dimension
    factor_dimension: Dimension
    falls_back_to_epa: tuple[str, ...] = ()  # rows that take the EPA column when the District's is blank
    periods_per_hour: Figure | None = None  # if Uh is not per hour
    fuel_questions: tuple[Question, ...] = ()  # ours, beside the sheet's own
    least_heat_input: Decimal | None = None  # it is for sizes between these, and not for either itself
    most_heat_input: Decimal | None = None

    def in_range(self, heat_input: Decimal) -> bool:
        above, below = self.least_heat_input, self.most_heat_input
        return (above is None or heat_input > above) and (below is None or heat_input < below)

    def unclaimed_factor(self, sheet: Sheet, row: Factor, published: Term) -> Decimal:
        """A site factor below this is a claim."""
        return max(published.value, Decimal(row.alternative or 0))

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        hint = f"The maximum input rating on the nameplate, not the output, such as {self.heat_input_example}."
        yield Step("heat-input", "Heat input", "How large is the boiler?", [HeatInput(hint=hint)])
        rate = Amount(
            key="max_hourly_fuel",
            label="Maximum fuel rate",
            hint=f"Leave it blank and we work it out from the heat input. A number alone is in {self.rate_unit}.",
            box="Uh",
            dimensions=[self.rate_dimension],
            bare_unit=self.rate_unit,
            most=10_000_000,
        )
        use = Amount(
            key="annual_fuel",
            label="Fuel actually burned in a year",
            hint="From your fuel bills or meter. It gives actual emissions and does not lower the potential to emit. "
            f"A number alone is in units of {pretty(self.use_unit)}.",
            box="Ua",
            dimensions=[self.use_dimension],
            bare_unit=self.use_unit,
        )
        yield Step(
            "fuel-use",
            "Fuel use",
            "How much fuel does it burn?",
            [rate, use, *self.fuel_questions],
            lines=("Uh", "Ua", "Up"),
            terms=("actual-emissions", "potential-to-emit"),
        )
        rows = tables[self.table_ids[0]].rows
        yield Step(
            "site-factors",
            "Site factors",
            "Do you have factors of your own?",
            list(site_factor_questions(rows, [self.factor_dimension, Dimension.PER_HEAT], self.factor_dimension.unit)),
            intro="Most boilers have none: just continue. If a source test gives you a factor, open its row. "
            "A factor must already include the effect of any control.",
            lines=("Ea", "Eh"),
            terms=("emission-factor",),
        )

    def calculate(self, sheet: Sheet) -> None:
        sheet.result.fuel = self.fuel
        heat_input = sheet.given("heat_input")
        if heat_input is None:
            return
        if not self.in_range(heat_input.value):
            return sheet.refuse(
                "heat_input",
                f"This sheet is for boilers {self.size}, and this one is {sheet.known['heat_input']}. "
                "Use the general combustion worksheet instead.",
            )
        sheet.result.heat_input = sheet.line("Q", "Heat input capacity", heat_input, "Btu/hr", grouped)
        sizes = (self.least_heat_input, self.most_heat_input)
        sheet.result.ranges.append(
            Range(
                sheet.result.heat_input,
                "its size is now outside its form's",
                *sizes,
                excludes_least=True,
                excludes_most=True,
            )
        )
        uh = sheet.line("Uh", "Maximum fuel rate", self._fuel_rate(sheet, sheet.result.heat_input), self.rate_unit)
        per_hour = (uh * self.periods_per_hour if self.periods_per_hour else uh) / self.scale
        potential, actual = per_hour * HOURS_PER_YEAR, self._actual_use(sheet, per_hour)
        if actual is None:
            ua = up = sheet.line("Ua", "Annual fuel use at full capacity", potential, self.use_unit)
        else:
            ua = sheet.line("Ua", "Annual fuel use, actual", actual, self.use_unit)
            up = sheet.line("Up", "Annual fuel use at full capacity", potential, self.use_unit)
        sheet.result.facts.update(actual=actual is not None, stated_rate="max_hourly_fuel" in sheet.known)
        self._fill_rows(sheet, per_hour, ua, up)
        if self.heating_value in defaults_under(sheet.result.lines.values()):
            sheet.result.assumptions.append(assumed_heating_value(self.fuel, self.heating_value))

    def _fuel_rate(self, sheet: Sheet, heat_input: Term) -> Term:
        derived, stated = heat_input / self.heating_value, sheet.given("max_hourly_fuel")
        if stated is not None and not Decimal("0.9") <= (stated / derived).value <= Decimal("1.25"):
            sheet.warn(
                "implausible-fuel-rate",
                f"The stated fuel rate is {grouped(stated.value)} {pretty(stated.unit)}, but the heat input "
                f"needs about {significant(derived.value, 3):,f}. Check the figure and its unit.",
                IMPLAUSIBLE,
            )
        if stated is not None:
            sheet.result.ranges.append(
                Range.unchanged(stated / derived, "its fuel rate does not follow its heat input")
            )
            if lowers_fuel_burned(derived.value, stated.value):
                self._claim_low_rate(sheet, stated, derived)
        hourly = sheet.result.fuel_rate = stated or derived
        return hourly / self.periods_per_hour if self.periods_per_hour else hourly

    def _claim_low_rate(self, sheet: Sheet, stated: Figure, derived: Term) -> None:
        message = (
            f"The stated fuel rate, {grouped(stated.value)} {pretty(stated.unit)}, is less than the "
            f"{significant(derived.value, 3):,f} that the heat input needs."
        )
        without = {"max_hourly_fuel": "", "annual_fuel": ""}
        sheet.claim(Claim("low-fuel-rate", "Low fuel rate claimed", message, without=without))
        if (stated / derived).value < Decimal("0.9"):
            question = "Which is right, the fuel rate or the heat input?"
            sheet.result.assumptions.append(
                Assumption("fuel-rate", message, question, (without,), step="fuel-use", printed_as=message)
            )

    def _actual_use(self, sheet: Sheet, per_hour: Term) -> Term | None:
        stated = sheet.given("annual_fuel")
        if stated is None:
            return None
        most = as_published((per_hour * HOURS_PER_YEAR * self.scale).value)
        if stated.value > most:
            unit = pretty(stated.unit)
            sheet.refuse(
                "annual_fuel",
                f"We read this as {grouped(stated.value)} {unit}, but at its maximum rate the boiler can burn only "
                f"{int(most):,} {unit} in a year. Check the figure and its unit.",
            )
            return None
        sheet.warn(
            "actual-emissions",
            "Ea shows actual emissions, from the fuel burned in a year. The potential to emit is still figured "
            "at the maximum rate for 8,760 hours.",
        )
        return stated / self.scale

    def _fill_rows(self, sheet: Sheet, per_hour: Term, ua: Line, up: Line) -> None:
        table = sheet.use(self.table_ids[0])
        for row in table.rows:
            own, published = self._site_factor(sheet, row.key), self._published_factor(table, row)
            if (factor := own or published) is None:
                sheet.result.emissions[row.key] = None
                continue
            self._note_origin(sheet, row, own, published)
            name = row.label.lstrip("- ")
            ea = sheet.line(f"Ea {row.key}", f"Annual emissions of {name}", ua * factor, "lb/yr")
            eh = sheet.line(f"Eh {row.key}", f"Hourly emissions of {name}", per_hour * factor, "lb/hr")
            tons = (ea if ua is up else up * factor) / POUNDS_PER_TON
            sheet.result.emissions[row.key] = Emission(eh, ea, tons, None if own else row, factor)
            if pollutants()[row.key].kind == "criteria":
                sheet.result.facts.setdefault("criteria", []).append(row.key)

    def _published_factor(self, table: Table, row: Factor) -> Term | None:
        districts = table.factor(row.key)
        if districts is None and row.key in self.falls_back_to_epa and not figure_fault(row.epa_value):
            return table.figure(row.key, "epa_value")
        return districts

    def _note_origin(self, sheet: Sheet, row: Factor, own: Term | None, published: Term | None) -> None:
        """A factor that is not the District's gets a footnote mark on the paper."""
        if own:
            sheet.result.facts.setdefault("marks", {})[row.key] = "** "
            if published:
                check_site_factor(sheet, row.key, own, published)
                if own.value < self.unclaimed_factor(sheet, row, published):
                    claim_site_factor(sheet, row.key)
        elif not row.value:
            sheet.result.facts.setdefault("marks", {})[row.key] = "* "
            message = f"The sheet has no District factor for {row.label}, so EPA's {row.epa_value} is used."
            sheet.warn("epa-factor-used", message)

    def _site_factor(self, sheet: Sheet, pollutant: str) -> Term | None:
        """The applicant's factor, converted to the sheet's own unit."""
        stated = site_factor(sheet, pollutant)
        if stated is None or stated.unit == self.factor_dimension.unit:
            return stated
        return stated * self.heating_value * self.scale / MILLION

    def why_not(self, unit: Unit) -> str:
        wrong_size = unit.heat_input is not None and not self.in_range(unit.heat_input)
        return wrong_equipment(unit, "boiler", self.fuel) or (
            f"It is for boilers {self.size}, and this one is not." if wrong_size else ""
        )

    def prefill(self, unit: Unit) -> dict[str, str]:
        return typed_heat_input(unit)
