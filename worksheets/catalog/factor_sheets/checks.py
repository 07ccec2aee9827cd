"""Trying a definition before it is published: its worked examples, and its figures beside EPA's."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal

from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import FULL_PRECISION, as_published, grouped, significant
from worksheets.calc.terms import POUNDS_PER_TON
from worksheets.calc.units import pretty
from worksheets.catalog import epa
from worksheets.catalog.equipment import Unit, fuel_in_a_sentence
from worksheets.catalog.factor_sheets import cells
from worksheets.catalog.factor_sheets.defined_form import TABLE, DefinedForm
from worksheets.catalog.factor_sheets.definition import Example, SheetDefinition
from worksheets.catalog.factor_sheets.fuel_sheets import FuelSheet
from worksheets.catalog.factor_sheets.published import form_for
from worksheets.catalog.form import Sheet
from worksheets.catalog.inputs import fill_from_inputs
from worksheets.errors import Fault, Refusal

FAR = 5  # a factor this many times above or below EPA's is pointed out


@dataclass(frozen=True)
class Comparison:
    """One figure of a worked example, beside ours to the same number of places."""

    pollutant: str
    printed: str
    ours: str

    @property
    def agrees(self) -> bool:
        return Decimal(cells.without_separators(self.printed)) == Decimal(self.ours)


@dataclass(frozen=True)
class Outcome:
    example: Example
    comparisons: list[Comparison]
    errors: list[str]  # why it cannot be worked at all
    sheet: Sheet | None = None

    @property
    def comes_out(self) -> bool:
        return not self.errors and all(comparison.agrees for comparison in self.comparisons)


class Trial:
    """A definition as a form, on its own factors and the site's other tables."""

    def __init__(self, definition: SheetDefinition, tables: Tables) -> None:
        self.definition = definition
        self.form: DefinedForm = form_for(definition, 1)
        self.tables = {**tables, **{table.id: table for table in definition.factor_tables(1)}}

    def faults(self) -> list[Fault]:
        """What must be mended before it is published."""
        faults = [Fault(message, "heating_value") for message in self._heating_value_faults()]
        for number, outcome in enumerate(self.outcomes(), 1):
            faults += [Fault(error, f"examples.{number}") for error in outcome.errors]
            for wrong in (each for each in outcome.comparisons if not each.agrees and not outcome.example.misprint):
                message = f"{wrong.pollutant} comes to {wrong.ours} tons a year, not {wrong.printed}."
                faults.append(Fault(f"{message} Mend it, or mark the example as a misprint.", f"examples.{number}"))
        return faults

    def _heating_value_faults(self) -> Iterator[str]:
        """One that is far from the usual is in the wrong unit, and would make every figure wrong."""
        if not isinstance(self.form, FuelSheet) or (own := self.form.own_heating_value) is None:
            return
        usual_values = self.tables[epa.HEATING_VALUES]
        is_wet_wood = usual_values.figure(self.form.fuel) is None
        usual = usual_values.figure("dry-wood" if is_wet_wood else self.form.fuel)
        least, most = Decimal("0.3") if is_wet_wood else Decimal("0.7"), Decimal("1.25")
        if usual and not least <= (own / usual).value <= most:
            yield (
                f"We read this as {grouped(own.value)} {pretty(own.unit)}, but {fuel_in_a_sentence(self.form.fuel)} "
                f"has from {grouped(usual.value * least)} to {grouped(usual.value * most)}. Check its unit."
            )

    def outcomes(self) -> list[Outcome]:
        return [self._work(example) for example in self.definition.examples]

    def with_examples_that_hold(self) -> SheetDefinition:
        """The definition, less any example that newer factors have put out of date."""
        holding = (each.example for each in self.outcomes() if each.comes_out or each.example.misprint)
        return replace(self.definition, examples=tuple(holding))

    def _work(self, example: Example) -> Outcome:
        first_table = {TABLE: "1"} if len(self.definition.tables) > 1 else {}
        try:
            sheet = fill_from_inputs(self.form, {**first_table, **example.inputs}, self.tables)
        except Refusal as refusal:
            return Outcome(example, [], [str(refusal)])
        if sheet.errors:
            return Outcome(example, [], [f"{key}: {message}" for key, message in sheet.errors.items()])
        keys = {row.label: row.key for _, row in self.form.rows_in_use(sheet)}
        comparisons, errors = [], []
        for name, printed in example.tons_per_yr.items():
            if emission := sheet.result.emissions.get(keys.get(name) or cells.pollutant_named(name)):
                tons = as_published((emission.lb_per_yr / POUNDS_PER_TON).value)
                comparisons.append(Comparison(name, printed, _to_the_places_of(printed, tons)))
            else:
                errors.append(f"The table has no factor for “{name}”.")
        return Outcome(example, comparisons, errors, sheet)

    def far_from_epa(self) -> list[Fault]:
        """The factors that are far from EPA's for this equipment. They are pointed out, and used as printed."""
        form = self.form
        if not isinstance(form, FuelSheet):
            return []
        source = epa.sources_for(Unit("", form.kind, form.fuel))[0]
        is_large = source.is_large((form.least_heat_input or Decimal(0)) + 1, None)
        epas = epa.table_by_pollutant(self.tables, source.table_ids(is_large))
        return [
            Fault(remark, f"tables.{number}.rows.{position}")
            for number, table in enumerate(map(self.tables.__getitem__, form.table_ids), 1)
            for position, row in enumerate(table.rows, 1)
            if row.printed and row.key in epas and (remark := self._remark(form, table, row, epas[row.key]))
        ]

    def _remark(self, form: FuelSheet, table: Table, row: Factor, epas: Table) -> str:
        theirs = epas.by_key[row.key]
        if not (usual := form.size_of_factor(self.tables, epas, theirs)):
            return ""
        times = FULL_PRECISION.divide(form.size_of_factor(self.tables, table, row), usual)
        if Decimal(1) / FAR < times < FAR:
            return ""
        how_far = f"{significant(times, 2):,f} times" if times > 1 else f"{significant(times * 100, 2):f}% of"
        sulfur = self.tables[epa.SULFUR].figure(form.fuel)
        at_sulfur = f", at {grouped(sulfur.value)}% sulfur" if theirs.per_sulfur and sulfur else ""
        return (
            f"{row.label} is {row.printed} {pretty(row.unit)}, which is {how_far} EPA's factor for such equipment "
            f"({theirs.printed} {pretty(theirs.unit)}{at_sulfur})."
        )


def _to_the_places_of(printed: str, tons: Decimal) -> str:
    figure = Decimal(cells.without_separators(printed))
    if tons.adjusted() - figure.adjusted() > 20:  # too many digits to round to
        return f"{significant(tons, 4):f}"
    return f"{tons.quantize(figure, ROUND_HALF_UP, FULL_PRECISION):f}"
