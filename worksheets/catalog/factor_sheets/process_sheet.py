"""A factor sheet for a process, in either layout. Its factors are for each unit of throughput."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import HOURS_PER_YEAR, Figure, Term, lesser
from worksheets.calc.throughput import TIME, WEIGHT, YEAR, Measure, Ratio, converted, read_ratio
from worksheets.calc.units import pretty
from worksheets.catalog import combustion
from worksheets.catalog.common import claims, michigan, own_forms, process_form, san_diego
from worksheets.catalog.common.combustion_questions import (
    check_site_factor,
    claim_site_factor,
    site_factor,
    site_factor_and_basis,
)
from worksheets.catalog.common.fuel_form import ChosenFactor
from worksheets.catalog.common.process_form import AMOUNT_LIMIT, ProcessForm
from worksheets.catalog.equipment import Unit
from worksheets.catalog.factor_sheets.cells import read_factor_unit
from worksheets.catalog.factor_sheets.defined_form import DefinedForm
from worksheets.catalog.factor_sheets.definition import SheetDefinition
from worksheets.catalog.form import SITE_FACTOR_INPUTS, Sheet
from worksheets.catalog.pollutants import GREENHOUSE, counted_as, name_of
from worksheets.catalog.questions import Question, Step, YesNo
from worksheets.errors import Refusal
from worksheets.text import listed

NOTHING_ELSE = "emits_nothing_else"
_SAYS_NOTHING_OF_THE_PROCESS = {"process", "sheet", "with", "uncontrolled", "controlled", "unit", "factor", "emission"}


@dataclass(frozen=True, kw_only=True)
class _Throughput(Question):
    """A rate, or an amount in a year, of what the sheet's factors are for."""

    reads_back = True
    of: Measure
    is_yearly: bool = False

    def read(self, typed: str) -> Ratio:
        example = f"4 {_plain_name(self.of)}" + ("" if self.is_yearly else "/hr")
        rate = read_ratio(typed, example, per=YEAR if self.is_yearly else None)
        if rate.per.kind != TIME or (self.is_yearly and rate.per != YEAR):
            raise Refusal(f"Enter it for {'a whole year' if self.is_yearly else 'an hour'}, such as {example}.")
        if rate.of.kind != self.of.kind:
            raise Refusal(f"This sheet's factors are per {pretty(self.of.name)}. Enter a figure such as {example}.")
        return rate


@dataclass(frozen=True, kw_only=True)
class _SiteFactor(Question):
    reads_back = True
    unit: Ratio

    def read(self, typed: str) -> Ratio:
        factor = read_ratio(typed, f"0.5 {self.unit.unit}", allow_zero=True)
        if (factor.of.kind, factor.per.kind) != (WEIGHT, self.unit.per.kind):
            raise Refusal(f"That does not fit this sheet. Enter a factor such as 0.5 {self.unit.unit}.")
        return factor


class ProcessSheet(DefinedForm, ProcessForm):
    """It works in pounds for each of the first row's measure of throughput. Other rows are converted to that."""

    later_inputs = SITE_FACTOR_INPUTS
    amount_noun = " of throughput"

    def __init__(self, definition: SheetDefinition, revision: int) -> None:
        super().__init__(definition, revision)
        self.measure = read_factor_unit(definition.factor_unit).per
        self.unit = read_factor_unit(f"lb/{self.measure.name}")
        self.material = self.measure.material or "throughput"
        self.scope = f"For a process, with factors for each {pretty(self.measure.name)} of {self.material}."

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        rate = _Throughput(
            key="rate",
            label=f"Greatest rate of {self.material}",
            hint=f"At full capacity, with its unit, such as 4 {_plain_name(self.measure)}/hr.",
            box="A" if self.is_lettered else "Uh",
            missing="Enter the most that it can process in an hour.",
            of=self.measure,
        )
        yield Step("rate", "Rate", "How much can it process?", [rate])
        yield from self.table_steps(sheet.known, sheet.tables)
        label, hint = "Limit on throughput a year", f"With its unit, such as 50,000 {_plain_name(self.measure)}."
        amount = _Throughput(key=AMOUNT_LIMIT, label=label, hint=hint, of=self.measure, is_yearly=True)
        yield own_forms.limits_step(amount, "throughput", sheet.unit.count if sheet.unit else None)
        yield self._emissions_step(sheet)

    def _emissions_step(self, sheet: Sheet) -> Step:
        rows = [row for _, row in self.rows_of(self.number_in_use(sheet.known) or 1, sheet.tables)]
        nothing_else = YesNo(
            key=NOTHING_ELSE,
            label="Are these all the pollutants that it emits?",
            hint="Think of hazardous air pollutants, and of any fuel that it burns. Leave aside whatever is on another "
            "of this unit's worksheets.",
            missing="Say whether it emits anything else.",
            default="no",
        )
        own = [each for row in self.rows_for_site_factors(sheet.known, sheet.tables) for each in self._own_factor(row)]
        intro = f"This sheet has rows for {listed([name_of(row.key) for row in rows])}."
        if own:
            intro += " If a test gives you a factor of your own for one of them, open its row."
        return Step("site-factors", "Pollutants", "Does it emit anything else?", [nothing_else, *own], intro)

    def _own_factor(self, row: Factor) -> tuple[Question, Question]:
        hint = f"With its unit, such as 0.5 {pretty(self.unit.unit)}."
        return site_factor_and_basis(row, partial(_SiteFactor, hint=hint, unit=self.unit))

    def calculate(self, sheet: Sheet) -> None:
        rate: Ratio | None = sheet.known.get("rate")
        measure = pretty(self.measure.name)
        self.describe_paper(
            sheet,
            size_label="Greatest Throughput",
            size_unit=pretty(rate.unit) if rate else "",
            usage_label="Hourly Throughput",
            usage_formula=f"(A), in units of {measure} an hour",
            rate_unit=f"× {measure}/hr" if measure[0].isdigit() else f"{measure}/hr",
            use_unit=measure,
            factor_unit=pretty(f"lb/{self.measure}"),
        )
        claims.claim_limits(sheet, AMOUNT_LIMIT)
        if rate and (given := sheet.given("rate")):
            self._fill_lines(sheet, converted(given, rate.size / self.measure.size), rate)
        self.note_choice_of_table(sheet)
        self.keep_factors_as_printed(sheet)
        if sheet.result.emissions:
            _ask_what_else(sheet)

    def _fill_lines(self, sheet: Sheet, hourly: Term, rate: Ratio) -> None:
        name, hours = self.measure.name, self._hours(sheet, hourly, rate)
        if hours is not HOURS_PER_YEAR:
            sheet.result.hours = hours = sheet.line(
                "Hours", "Hours a year", hours, "hr/yr", process_form.whole_if_it_is
            )
        if self.is_lettered:
            sheet.line("A", "Greatest throughput", sheet.given("rate") or hourly, rate.unit, grouped)
            usage, letters = sheet.line("B", "Hourly throughput", hourly, f"{name}/hr"), self.letters(sheet.tables)
            for chosen in self._chosen_factors(sheet):
                michigan.fill_line(sheet, letters[chosen.row.key], chosen, usage * chosen.term)
        else:
            uh = sheet.line("Uh", "Greatest throughput", hourly, f"{name}/hr")
            ua = sheet.line("Ua", "Greatest throughput in a year", uh * hours, name)
            for chosen in self._chosen_factors(sheet):
                san_diego.fill_row(sheet, chosen, uh, ua, ua)

    def _hours(self, sheet: Sheet, hourly: Term, rate: Ratio) -> Term:
        """A rate for a day or a year does not say how few hours it takes, so a limit on hours does not lower it."""
        hours: Term = (process_form.stated_hours(sheet) if rate.is_hourly else None) or HOURS_PER_YEAR
        if not rate.is_hourly:
            sheet.result.facts["has_no_hourly_rate"] = True
        if limit := process_form.stated_amount(sheet):
            hours = lesser(hours, converted(limit, sheet.known[AMOUNT_LIMIT].of.size / self.measure.size) / hourly)
        return hours

    def _chosen_factors(self, sheet: Sheet) -> Iterator[ChosenFactor]:
        for table, row in self.rows_in_use(sheet):
            published = self._in_own_unit(table.figure(row.key), read_factor_unit(row.unit))
            own = self._in_own_unit(site_factor(sheet, row.key), sheet.known.get(f"site_factors/{row.key}/value"))
            if own and published:
                check_site_factor(sheet, row.key, own, published)
            if own and (published is None or own.value < published.value):
                claim_site_factor(sheet, row.key)
            if factor := own or published:
                yield ChosenFactor(row, factor, is_own=own is not None)
            else:
                sheet.result.emissions[row.key] = None

    def _in_own_unit(self, factor: Figure | None, unit: Ratio | None) -> Term | None:
        return converted(factor, unit.size / self.unit.size) if factor and unit else None

    def size_of_factor(self, tables: Tables, table: Table, row: Factor) -> Decimal:
        factor = self._in_own_unit(table.figure(row.key), read_factor_unit(row.unit))
        return factor.value if factor else Decimal(0)

    def add_facility_figures(self, sheet: Sheet, unit: Unit) -> None:
        super().add_facility_figures(sheet, unit)
        _count_finer_as_coarser(sheet)
        sheet.result.assumptions += process_form.wholes_below_their_haps(sheet)
        combustion.bound_doubtful_factors(sheet.result)
        self.add_bounds(sheet)

    def use_a_year(self, sheet: Sheet) -> tuple[Decimal, str] | None:
        rate: Ratio | None = sheet.known.get("rate")
        if rate is None or (given := sheet.given("rate")) is None:
            return None
        return (converted(given, 1 / rate.per.size) * sheet.result.hours).value, rate.of.name

    def is_likeliest_for(self, unit: Unit) -> bool:
        """The general kind holds every sort of process, so there the unit must be named as the sheet is."""
        shares_a_word = not _words_of(self.title).isdisjoint(_words_of(f"{unit.name} {unit.listed_as}"))
        if unit.kind == self.kind:
            return shares_a_word or self.kind != "process"
        return shares_a_word and not unit.traits.worksheets

    def equipment_in(self, sheet: Sheet) -> Unit:
        return Unit("", self.kind, "")


def _count_finer_as_coarser(sheet: Sheet) -> None:
    """PM10 is PM too, so a sheet that has only PM10 counts at least that much PM."""
    result = sheet.result
    tons = {key: each.potential_tons for key, each in result.emissions.items() if each} | result.counted
    for coarser, finer in (("PM10", "PM2.5"), ("PM", "PM10")):
        if finer in tons and tons.keys().isdisjoint((coarser, "PM")):
            result.counted[coarser] = tons[coarser] = tons[finer]


def _ask_what_else(sheet: Sheet) -> None:
    """No table of EPA's says what else a process emits, so nothing bounds it until the applicant says."""
    emissions = sheet.result.emissions
    if blank := [
        name_of(key) for key, each in emissions.items() if not each and counted_as(key) not in ("", *GREENHOUSE)
    ]:
        message, question = f"The sheet has no factor for {listed(blank)}.", "What is its own factor? It may be 0."
        sheet.assume(Assumption("no-factor", message, question, unbounded=True, step="site-factors"))
    if sheet.known.get(NOTHING_ELSE):
        names = listed([name_of(key) for key in emissions])
        sheet.claim(Claim("nothing-else", "No other emissions claimed", f"It emits nothing but {names}."))
    elif NOTHING_ELSE in sheet.known:
        message = "It may emit pollutants that this sheet has no row for."
        question = "What else does it emit? Put that on the general process worksheet."
        sheet.assume(Assumption("emits-more", message, question, unbounded=True, step="site-factors"))


def _plain_name(measure: Measure) -> str:
    """What an example is given in: “gal” for factors that are per 1,000 gallons."""
    return {WEIGHT: "tons", "liquid": "gal", "gas": "ft³", "heat": "MMBtu", "area": "ft²"}.get(
        measure.kind, measure.kind
    )


def _words_of(text: str) -> set[str]:
    """The stems of its longer words, so that “roasting” meets “roaster”."""
    words = (word.removesuffix("s") for word in re.findall(r"[a-z]{4,}", text.lower()))
    return {re.sub(r"(?<=...)(ing|er)$", "", word) for word in words if word not in _SAYS_NOTHING_OF_THE_PROCESS}
