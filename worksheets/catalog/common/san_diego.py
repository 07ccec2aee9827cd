"""Calculation method sheets, as San Diego APCD lays them out: Ea = Ua x EF and Eh = Uh x EF, for every row."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range
from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import as_published, grouped, significant
from worksheets.calc.result import Emission
from worksheets.calc.terms import HOURS_PER_YEAR, POUNDS_PER_TON, Figure, Line, Term, defaults_under
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog.common.claims import lowers_fuel_burned
from worksheets.catalog.common.fuel_form import ChosenFactor, FuelForm
from worksheets.catalog.defaults import assumed_heating_value
from worksheets.catalog.form import IMPLAUSIBLE, Known, Sheet
from worksheets.catalog.pollutants import CRITERIA
from worksheets.catalog.questions import Amount, Question, Step
from worksheets.catalog.table_files import figure_fault


class MethodSheet(FuelForm):
    agency: str | None = "san-diego"
    rate_unit: str  # of Uh
    use_unit: str  # of Ua
    rate_dimension: Dimension | None  # None if Uh is the heat input itself, and so is not asked
    use_dimension: Dimension
    falls_back_to_epa: tuple[str, ...] = ()  # rows that take the EPA column when the District's is blank
    periods_per_hour: Figure | None = None  # if Uh is not per hour
    fuel_questions: tuple[Question, ...] = ()  # ours, beside the sheet's own

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        yield self.heat_input_step()
        yield self.fuel_use_step()
        yield self.site_factors_step(tables[self.table_ids[0]].rows)

    def fuel_use_step(self) -> Step:
        use = Amount(
            key="annual_fuel",
            label="Fuel actually burned in a year",
            hint="From your fuel bills or meter. It gives actual emissions and does not lower the potential to emit. "
            f"A number alone is in units of {pretty(self.use_unit)}.",
            box="Ua",
            dimensions=[self.use_dimension],
            bare_unit=self.use_unit,
        )
        rate = [self._rate_question(self.rate_dimension)] if self.rate_dimension else []
        questions = [*rate, use, *self.fuel_questions]
        return Step(
            "fuel-use",
            "Fuel use",
            "How much fuel does it burn?",
            questions,
            lines=("Uh", "Ua", "Up"),
            terms=("actual-emissions", "potential-to-emit"),
        )

    def _rate_question(self, dimension: Dimension) -> Question:
        return Amount(
            key="max_hourly_fuel",
            label="Maximum fuel rate",
            hint=f"Leave it blank and we work it out from the heat input. A number alone is in {self.rate_unit}.",
            box="Uh",
            dimensions=[dimension],
            bare_unit=self.rate_unit,
            most=10_000_000,
        )

    def calculate(self, sheet: Sheet) -> None:
        heat_input = self.heat_input_line(sheet, "Q")
        if heat_input is None:
            return
        uh = sheet.line("Uh", "Maximum fuel rate", self._fuel_rate(sheet, heat_input), self.rate_unit)
        hourly = uh * self.periods_per_hour if self.periods_per_hour else uh
        per_hour = self.in_factor_units(hourly)
        potential, actual = per_hour * HOURS_PER_YEAR, self._actual_use(sheet, hourly)
        if actual is None:
            ua = up = sheet.line("Ua", "Annual fuel use at full capacity", potential, self.use_unit)
        else:
            ua = sheet.line("Ua", "Annual fuel use, actual", actual, self.use_unit)
            up = sheet.line("Up", "Annual fuel use at full capacity", potential, self.use_unit)
        sheet.result.facts.update(actual=actual is not None, stated_rate="max_hourly_fuel" in sheet.known)
        for chosen in self.chosen_factors(sheet):
            fill_row(sheet, chosen, per_hour, ua, up)
        if (heating_value := self.heating_value_on(sheet)) in defaults_under(sheet.result.lines.values()):
            sheet.result.assumptions.append(assumed_heating_value(self.fuel, heating_value))

    def _fuel_rate(self, sheet: Sheet, heat_input: Term) -> Term:
        derived, stated = heat_input / self.heating_value_on(sheet), sheet.given("max_hourly_fuel")
        if self.rate_dimension is None:
            return derived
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

    def _actual_use(self, sheet: Sheet, hourly: Term) -> Term | None:
        stated = sheet.given("annual_fuel")
        if stated is None:
            return None
        most = as_published((hourly * HOURS_PER_YEAR).value)
        if stated.value > most:
            unit = pretty(stated.unit)
            sheet.refuse(
                "annual_fuel",
                f"We read this as {grouped(stated.value)} {unit}, but at its maximum rate the {self.noun} can burn "
                f"only {int(most):,} {unit} in a year. Check the figure and its unit.",
            )
            return None
        sheet.warn(
            "actual-emissions",
            "Ea shows actual emissions, from the fuel burned in a year. The potential to emit is still figured "
            "at the maximum rate for 8,760 hours.",
        )
        sheet.result.actual_fuel = stated
        return self.in_factor_units(stated)

    def published_factor(self, sheet: Sheet, table: Table, row: Factor) -> Term | None:
        districts = table.factor(row.key)
        if districts is None and row.key in self.falls_back_to_epa and not figure_fault(row.epa_value):
            return table.figure(row.key, "epa_value")
        return districts


def fill_row(sheet: Sheet, chosen: ChosenFactor, per_hour: Term, ua: Line, up: Line) -> None:
    """Fill a row's Ea and Eh. `ua` is the year's use that Ea shows, and `up` is the year's use at full capacity."""
    row, factor, is_own = chosen
    _mark_origin(sheet, chosen)
    name = row.label.lstrip("- ")
    ea = sheet.line(f"Ea {row.key}", f"Annual emissions of {name}", ua * factor, "lb/yr")
    eh = sheet.line(f"Eh {row.key}", f"Hourly emissions of {name}", per_hour * factor, "lb/hr")
    tons = (ea if ua is up else up * factor) / POUNDS_PER_TON
    sheet.result.emissions[row.key] = Emission(eh, ea, tons, None if is_own else row, factor)
    if row.key in CRITERIA:
        sheet.result.facts.setdefault("criteria", []).append(row.key)


def _mark_origin(sheet: Sheet, chosen: ChosenFactor) -> None:
    """A factor that is not the District's gets a footnote mark on the paper."""
    row = chosen.row
    if chosen.is_own:
        sheet.result.facts.setdefault("marks", {})[row.key] = "** "
    elif not row.printed:
        sheet.result.facts.setdefault("marks", {})[row.key] = "* "
        message = f"The sheet has no District factor for {row.label}, so EPA's {row.epa_value} is used."
        sheet.warn("epa-factor-used", message)
