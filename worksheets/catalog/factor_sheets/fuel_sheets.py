"""Factor sheets for equipment that burns a fuel, in either layout."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.claims import Assumption
from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import MILLION, POUNDS_PER_TON, Figure, Line, Term, constant, defaults_under, greatest
from worksheets.calc.throughput import converted
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import combustion, epa
from worksheets.catalog.common import michigan
from worksheets.catalog.common.claims import SULFUR, assumed_sulfur, stated_sulfur
from worksheets.catalog.common.combustion_questions import SULFUR_PERCENT, claim_site_factor, typed_sulfur
from worksheets.catalog.common.fuel_form import FuelForm
from worksheets.catalog.common.san_diego import MethodSheet
from worksheets.catalog.defaults import assumed_heating_value
from worksheets.catalog.equipment import KINDS, SULFUR_FUELS, Unit, fuel_in_a_sentence
from worksheets.catalog.factor_sheets import unlisted
from worksheets.catalog.factor_sheets.cells import read_factor_unit
from worksheets.catalog.factor_sheets.defined_form import DefinedForm
from worksheets.catalog.factor_sheets.definition import SheetDefinition, read_heating_value
from worksheets.catalog.form import SITE_FACTOR_INPUTS, Known, Sheet
from worksheets.catalog.pollutants import STANDS_IN, name_of
from worksheets.catalog.questions import Choice, Question, Step
from worksheets.catalog.regulations import most_sulfur

DESCRIBES_UNIT, _UNSURE = "describes_unit", "unsure"
_BTU_PER_MMBTU = constant(1_000_000, "Btu/MMBtu")
_NOUNS = {"space-heater": "space heater", "process-heater": "unit"}
_IN_THE_SCOPE = {"process-heater": "ovens, dryers, furnaces and water heaters"}
_SULFUR_QUESTION = replace(SULFUR_PERCENT, hint=f"{SULFUR_PERCENT.hint} If you leave it blank, we allow for the worst.")


class FuelSheet(DefinedForm, FuelForm):
    """It works per amount of fuel, or per MMBtu if its first row does. Other rows are converted to that."""

    fuel_questions: tuple[Question, ...]
    later_inputs = (*SITE_FACTOR_INPUTS, DESCRIBES_UNIT)

    def __init__(self, definition: SheetDefinition, revision: int) -> None:
        super().__init__(definition, revision)
        self.fuel, self.phase = definition.fuel, epa.phase_of(definition.fuel)
        self.noun = _NOUNS.get(self.kind, self.kind)
        self.least_heat_input, self.most_heat_input = definition.sizes
        bounds = (("above", definition.above), ("below", definition.below))
        self.size = " and ".join(f"{word} {size}" for word, size in bounds if size) or "of any size"
        equipment = _IN_THE_SCOPE.get(self.kind, f"{self.noun}s")
        self.scope = f"For {equipment} {self.size} that burn {fuel_in_a_sentence(self.fuel)}."
        self.heat_input_example = "14 MMBtu/hr or 14,000 MBH"
        self.is_by_heat = read_factor_unit(definition.factor_unit).per.kind == "heat"
        self.factor_dimension = Dimension.PER_HEAT if self.is_by_heat else self.phase.factor
        self.scale = None if self.is_by_heat else self.phase.scale
        self.fuel_questions = (_SULFUR_QUESTION,) if self.fuel in SULFUR_FUELS else ()
        self.from_record = ("heat_input", *(question.key for question in self.fuel_questions))
        self.own_heating_value = None
        if definition.heating_value:
            value = read_heating_value(definition.heating_value, self.fuel)
            self.own_heating_value = Figure(value, self.phase.heating_value.unit, "Heating value", source=self.title)

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        if sheet.answers.get(DESCRIBES_UNIT):
            question = Choice(
                key=DESCRIBES_UNIT,
                label=f"Does “{self.title}” describe this unit?",
                hint="If it does not, discard this worksheet, and start the general combustion worksheet.",
                options={"yes": "Yes", _UNSURE: "I am not sure"},
            )
            intro = "We chose it by the unit's kind, fuel and size. Its factors are low, as for a unit with controls."
            yield Step("form", "Form", "Is this the right form?", [question], intro)
        yield from self.steps(sheet.known, sheet.tables)

    def fill_lines(self, sheet: Sheet) -> None:
        raise NotImplementedError

    def calculate(self, sheet: Sheet) -> None:
        self.fill_lines(sheet)
        self.note_choice_of_table(sheet)
        sulfur = self._sulfur(sheet)
        self.keep_factors_as_printed(sheet, sulfur)
        if sulfur and not sulfur.is_default:
            for key in _with_fixed_factors(sheet):
                self._count_by_sulfur(sheet, key, sulfur)
        elif sulfur and sulfur in defaults_under(sheet.result.lines.values()):
            sheet.warn("assumption", assumed_sulfur(self.fuel, sulfur.value).message)

    def fuels_heating_value(self, tables: Tables) -> Figure | None:
        """The sheet's own, which is the agency's figure, or else our default."""
        return self.own_heating_value or tables[epa.HEATING_VALUES].figure(self.fuel)

    def heating_value_on(self, sheet: Sheet) -> Figure:
        heating_value = _BTU_PER_MMBTU if self.is_by_heat else self.fuels_heating_value(sheet.tables)
        assert heating_value
        return heating_value

    def in_own_unit(self, tables: Tables, factor: Term, unit: str) -> Term | None:
        """A factor in any unit, in the sheet's. None if that needs a power, or a heating value that we lack."""
        given = read_factor_unit(unit)
        if given.per.kind == "work":
            return None
        is_by_heat = given.per.kind == "heat"
        usual = read_factor_unit((Dimension.PER_HEAT if is_by_heat else self.phase.factor).unit)
        factor = converted(factor, given.size / usual.size)
        if is_by_heat == self.is_by_heat:
            return factor
        if (heating_value := self.fuels_heating_value(tables)) is None:
            return None
        btu_in_a_unit = heating_value * self.phase.scale if self.phase.scale else heating_value
        return factor * btu_in_a_unit / MILLION if is_by_heat else factor * MILLION / btu_in_a_unit

    def size_of_factor(self, tables: Tables, table: Table, row: Factor) -> Decimal:
        factor = table.factor(row.key, tables[epa.SULFUR].figure(self.fuel))
        in_own_unit = factor and self.in_own_unit(tables, factor, row.unit)
        return in_own_unit.value if in_own_unit else Decimal(0)

    def published_factor(self, sheet: Sheet, table: Table, row: Factor) -> Term | None:
        factor = table.factor(row.key, self._sulfur(sheet) if row.per_sulfur else None)
        return factor and self.in_own_unit(sheet.tables, factor, row.unit)

    def unclaimed_factor(self, sheet: Sheet, row: Factor, published: Term) -> Decimal:
        sulfur = self._most_sulfur(sheet)
        epas = self._epa_factor_by_sulfur(sheet, row.key, sulfur) if sulfur else None
        return max(super().unclaimed_factor(sheet, row, published), (epas or published).value)

    def review_site_factor(self, sheet: Sheet, row: Factor, own: Term, published: Term | None) -> None:
        """A site factor for a blank row takes the place of our worst case, so it is a claim."""
        if published:
            super().review_site_factor(sheet, row, own, published)
        else:
            claim_site_factor(sheet, row.key)

    def epa_table(self, tables: Tables, heat_input: Decimal) -> Table:
        return epa.sources_for(Unit("", self.kind, self.fuel))[0].criteria_table(tables, heat_input)

    def _epa_factor_by_sulfur(self, sheet: Sheet, key: str, sulfur: Term) -> Term | None:
        """EPA's factor in the sheet's unit, if it is one that rises with the sulfur."""
        assert sheet.result.heat_input
        table = self.epa_table(sheet.tables, sheet.result.heat_input.value)
        if key not in table.by_key or not table.by_key[key].per_sulfur or not (factor := table.factor(key, sulfur)):
            return None
        return self.in_own_unit(sheet.tables, factor, table.by_key[key].unit)

    def _sulfur(self, sheet: Sheet) -> Figure | None:
        """The percent of sulfur that is stated, or else our default. None for a fuel that has none."""
        return stated_sulfur(sheet) or sheet.tables[epa.SULFUR].figure(self.fuel)

    def _most_sulfur(self, sheet: Sheet) -> Figure | None:
        usual = sheet.tables[epa.SULFUR].figure(self.fuel)
        return stated_sulfur(sheet) or (usual and Figure(most_sulfur(self.fuel, usual.value)))

    def add_facility_figures(self, sheet: Sheet, unit: Unit) -> None:
        if self.why_not(unit):  # the record has changed, and it is the worksheet that counts
            unit = self.equipment_in(sheet)
        if sheet.result.heat_input is None:
            return
        source, sulfur = epa.sources_for(unit)[0], self._sulfur(sheet)
        grains = unit.sulfur_grains if source.sulfur_in_grains else None
        combustion.add_facility_figures(
            sheet.result,
            sheet.tables,
            unit,
            source,
            supplement=True,
            covers_count=False,
            takes_epa_factors=not all(sheet.result.emissions.get(key) for key in ("NOx", "CO", "PM")),
            sulfur=Figure(grains, Dimension.GRAINS.unit, "Sulfur in the fuel", "input") if grains else sulfur,
            forms_heating_value=self.own_heating_value,
            with_stand_ins=True,
        )
        if sulfur and sulfur.is_default:
            self._bound_unknown_sulfur(sheet, sulfur)
        self._bound_unlisted(sheet, source, sheet.result.heat_input)
        if sheet.known.get(DESCRIBES_UNIT) == _UNSURE:
            self._bound_by_epa(sheet, sheet.result.heat_input)
        self._note_default_heating_value(sheet)
        combustion.bound_doubtful_factors(sheet.result)
        self.add_bounds(sheet)

    def _bound_unlisted(self, sheet: Sheet, source: epa.Source, heat_input: Term) -> None:
        heating_value = self.fuels_heating_value(sheet.tables)
        activity = epa.activity(self.phase, heat_input, heating_value and heat_input / heating_value, None)
        if source.is_engine:
            unlisted.bound_engine(sheet.result, sheet.tables, source, activity)
        unlisted.bound_blank_and_partial_rows(sheet.result, sheet.tables, source, activity, self._most_sulfur(sheet))

    def _note_default_heating_value(self, sheet: Sheet) -> None:
        result, heating_value = sheet.result, self.fuels_heating_value(sheet.tables)
        is_noted = any(assumption.default is heating_value for assumption in result.assumptions)
        terms = [*result.lines.values(), *result.counted.values()]
        if heating_value and not is_noted and heating_value in defaults_under(terms):
            result.assumptions.append(assumed_heating_value(self.fuel, heating_value))

    def _bound_unknown_sulfur(self, sheet: Sheet, sulfur: Figure) -> None:
        result = sheet.result
        if any(self._tons_by_sulfur(sheet, key, sulfur) for key in _with_fixed_factors(sheet)):
            result.assumptions.append(_sulfur_behind_fixed_factors(self.fuel, sulfur))
        elif sulfur in defaults_under([*result.lines.values(), *result.supplements.values()]):
            result.assumptions.append(assumed_sulfur(self.fuel, sulfur.value, sulfur))

    def _tons_by_sulfur(self, sheet: Sheet, key: str, sulfur: Term) -> Term | None:
        result, factor = sheet.result, self._epa_factor_by_sulfur(sheet, key, sulfur)
        if factor is None or result.heat_input is None:
            return None
        hourly = result.fuel_rate or result.heat_input / self.heating_value_on(sheet)
        return self.in_factor_units(hourly) * factor * result.hours / POUNDS_PER_TON

    def _count_by_sulfur(self, sheet: Sheet, key: str, sulfur: Term) -> None:
        """A fixed factor stays as printed. Where the fuel's sulfur gives more, the facility counts that."""
        emission, by_sulfur = sheet.result.emissions[key], self._tons_by_sulfur(sheet, key, sulfur)
        if emission and by_sulfur:
            label = f"{name_of(key)}, by the sheet's factor or by EPA's at the fuel's sulfur, whichever is more"
            sheet.result.counted[key] = Line(key, label, greatest([emission.potential_tons, by_sulfur]), "tons/yr")
            if by_sulfur.value > emission.potential_tons.value:
                sheet.warn(
                    "sulfur-above-sheet",
                    f"At {grouped(sulfur.value)}% sulfur, EPA's factor gives more {name_of(key)} than this sheet's. "
                    f"The facility's total counts that: {self.show(by_sulfur.value)} tons a year.",
                    "Sulfur above the sheet's",
                )

    def why_not(self, unit: Unit) -> str:
        if unit.kind != self.kind:
            return f"It is only for equipment of the kind “{KINDS[self.kind]}”."
        return super().why_not(unit) or ("It is for one size of unit, and these differ." if unit.members else "")

    def prefill(self, unit: Unit) -> dict[str, str]:
        return super().prefill(unit) | (typed_sulfur(unit) if self.fuel_questions else {})

    def estimate(self, unit: Unit, tables: Tables) -> dict[str, str]:
        """A sheet with low factors may be for a control or a design that nobody has said that the unit has."""
        if not unit.heat_input:
            return {}
        is_low = self._higher_by_epa(tables, unit.heat_input)
        return super().estimate(unit, tables) | ({DESCRIBES_UNIT: _UNSURE} if is_low else {})

    def _higher_by_epa(self, tables: Tables, heat_input: Decimal) -> dict[str, Decimal]:
        """EPA's factors, in the sheet's unit, wherever the first table's are over a tenth lower."""
        ours, epas, higher = tables[self.table_ids[0]], self.epa_table(tables, heat_input), {}
        for row in epas.rows:
            if row.key in ours.by_key and ours.by_key[row.key].printed and not row.per_sulfur:
                factor = self.size_of_factor(tables, epas, row)
                if self.size_of_factor(tables, ours, ours.by_key[row.key]) < factor * Decimal("0.9"):
                    higher[row.key] = factor
        return higher

    def _bound_by_epa(self, sheet: Sheet, heat_input: Term) -> None:
        hourly = self.in_factor_units(heat_input / self.heating_value_on(sheet))
        per_factor = (hourly * sheet.result.hours / POUNDS_PER_TON).value
        at_most = {key: per_factor * each for key, each in self._higher_by_epa(sheet.tables, heat_input.value).items()}
        for finer, coarser in STANDS_IN.items():
            if coarser in at_most and finer not in sheet.result.emissions:
                at_most[finer] = at_most[coarser]
        message = "We chose its form by its kind, fuel and size, and the form's factors are lower than EPA's."
        question = f"Does “{self.title}” describe it?"
        sheet.result.assumptions.append(
            Assumption("chosen-form", message, question, at_most=at_most, step="form", is_worst=not at_most)
        )


class FuelMethodSheet(FuelSheet, MethodSheet):
    def __init__(self, definition: SheetDefinition, revision: int) -> None:
        super().__init__(definition, revision)
        if self.is_by_heat:
            self.rate_unit, self.rate_dimension = "MMBtu/hr", None
            self.use_unit, self.use_dimension = "MMBtu", Dimension.HEAT
            return
        self.rate_dimension, self.use_dimension = self.phase.rate, self.phase.amount
        if self.phase is epa.GAS:
            self.rate_unit, self.use_unit, self.periods_per_hour = "scfm", "million ft3", constant(60, "min/hr")
        else:
            self.rate_unit, self.use_unit = self.phase.rate.unit, "1000 gal" if self.phase is epa.LIQUID else "tons"

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        yield self.heat_input_step()
        yield from self.table_steps(known, tables)
        yield self.fuel_use_step()
        yield self.site_factors_step(self.rows_for_site_factors(known, tables))

    def fill_lines(self, sheet: Sheet) -> None:
        periods = grouped(self.periods_per_hour.value) if self.periods_per_hour else "1"
        self.describe_paper(
            sheet,
            rate_unit=self.rate_unit,
            use_unit=pretty(self.use_unit),
            factor_unit=pretty(self.factor_dimension.unit),
            to_factor_unit=f"{periods}/{grouped(self.scale.value)}" if self.scale else "",
        )
        MethodSheet.calculate(self, sheet)


class LetteredFuelSheet(FuelSheet):
    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        yield self.heat_input_step("A")
        yield from self.table_steps(known, tables)
        if self.fuel_questions:
            yield Step("fuel", "Fuel", "How much sulfur is in the fuel?", self.fuel_questions)
        if rows := self.rows_for_site_factors(known, tables):
            yield self.site_factors_step(rows)

    def fill_lines(self, sheet: Sheet) -> None:
        heating_value = self.heating_value_on(sheet)
        rate_unit = "MMBtu/hr" if self.is_by_heat else self.phase.rate.unit
        self.describe_paper(
            sheet,
            size_label="Heat Input Capacity",
            size_unit="Btu/hr",
            usage_label="Heat Input" if self.is_by_heat else "Fuel Usage Rate",
            usage_formula=f"(A) ÷ ({grouped(heating_value.value)} {pretty(heating_value.unit)})",
            rate_unit=pretty(rate_unit),
            factor_unit=pretty(self.factor_dimension.unit),
        )
        if (heat_input := self.heat_input_line(sheet, "A")) is None:
            return
        label = "Heat input" if self.is_by_heat else "Fuel usage rate"
        usage = sheet.line("B", label, heat_input / heating_value, rate_unit)
        sheet.result.fuel_rate = None if self.is_by_heat else usage
        letters = self.letters(sheet.tables)
        for chosen in self.chosen_factors(sheet):
            michigan.fill_line(sheet, letters[chosen.row.key], chosen, self.in_factor_units(usage * chosen.term))


def _with_fixed_factors(sheet: Sheet) -> list[str]:
    """The pollutants whose factors are the sheet's, and do not follow the sulfur."""
    emissions = sheet.result.emissions
    return [key for key, each in emissions.items() if each and each.factor and not each.factor.per_sulfur]


def _sulfur_behind_fixed_factors(fuel: str, usual: Figure) -> Assumption:
    """Even where our default is also our worst case, a fixed factor may be for less sulfur than that."""
    most = most_sulfur(fuel, usual.value)
    return replace(
        assumed_sulfur(fuel, usual.value, usual),
        message=f"The sheet's factors do not follow the fuel's sulfur. Our own worst case is {grouped(most)}%.",
        worst=({SULFUR: f"{most}%"},),
        is_worst=False,
    )
