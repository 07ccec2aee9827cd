"""ptecalc's own worksheet, on EPA's factors, for equipment that no agency form covers."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes
from worksheets.calc.factors import Tables
from worksheets.calc.units import HP_PER_KW, Dimension
from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.common.combustion_questions import in_full, typed_heat_input, typed_sulfur
from worksheets.catalog.equipment import FUEL_FAMILIES, OTHER_FUEL, SPREADER_STOKER, Unit, sharing_factors
from worksheets.catalog.form import SITE_FACTOR_INPUTS, Answers, Form, Known, Sheet
from worksheets.catalog.forms.general_combustion import carried_factors, engines, permit_conditions, steps
from worksheets.catalog.forms.general_combustion.calculation import CombustionCalculation
from worksheets.catalog.kinds import kind_with
from worksheets.catalog.operations import Operation, engine_in
from worksheets.catalog.permit_conditions import PermitCondition
from worksheets.catalog.questions import Step


class GeneralCombustion(Form):
    id = "general-combustion"
    agency = None
    title = "General combustion worksheet"
    scope = "ptecalc's own form, not an agency's: boilers, heaters, engines and turbines, with permit limits."
    table_ids = tuple(
        dict.fromkeys(
            [epa.HEATING_VALUES, epa.SULFUR, epa.ENGINE_FUEL_USE, epa.WARMING, epa.EMERGENCY_HOURS]
            + [table_id for source in epa.SOURCES.values() for table_id in source.all_table_ids()]
        )
    )
    branch_inputs = (
        *("heat_input", "heating_value", "power", "emergency", "nsps", "sulfur_percent", "sulfur_grains"),
        *("control", "control_required_by_permit", "permit_number", "sulfur_condition", "fuel_name"),
        *(engines.FUEL_USE, steps.HYDROGEN_SULFIDE),
    )
    later_inputs = (
        *("fuel", "limits/hours_per_year", "limits/fuel_per_year", "limits/permit_condition", "limits/applies_to"),
        *("control_efficiency/{pollutant}", *SITE_FACTOR_INPUTS),
    )
    from_record = ("equipment", "fuel", "heat_input", "power", "emergency", SULFUR, "sulfur_grains")
    takes_limits = True
    _agency_titles: carried_factors.AgencyTitles | None = None

    @property
    def printed_table_ids(self) -> tuple[str, ...]:
        return ()

    def note_other_forms(self, forms: Iterable[Form]) -> None:
        self._agency_titles = carried_factors.AgencyTitles(forms)

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        return steps.steps(known, tables)

    def steps_for(self, sheet: Sheet) -> Iterator[Step]:
        return steps.steps(sheet.known, sheet.tables, sheet.unit.count if sheet.unit else None)

    def calculate(self, sheet: Sheet) -> None:
        if source := _source(sheet):
            CombustionCalculation(sheet, source, self._agency_titles).run()

    def add_facility_figures(self, sheet: Sheet, unit: Unit) -> None:
        self._add_combustion_figures(sheet, unit, _source(sheet), supplement=False)
        power = sheet.result.lines.get("P")
        if power and unit.kilowatts and power.value < unit.kilowatts * HP_PER_KW:
            message = f"Its power is too little for its generator's {in_full(unit.kilowatts)} kW."
            by_generator = {"power": f"{in_full(unit.kilowatts)} kW", "heat_input": ""}
            question = "Which is right, the engine's power or the generator's rating?"
            sheet.result.assumptions.append(Assumption("engine-size", message, question, (by_generator,), step="size"))

    def estimate(self, unit: Unit, tables: Tables) -> dict[str, str]:
        answers = super().estimate(unit, tables)
        return answers if len(epa.sources_for(unit)) < 2 else {**answers, "equipment": epa.ANY_GAS_ENGINE}

    def permit_conditions(self, sheet: Sheet) -> list[PermitCondition]:
        return list(permit_conditions.offered_conditions(sheet, source)) if (source := _source(sheet)) else []

    def carry_over(self, sheet: Sheet, unit: Unit, tons: Mapping[str, Decimal], tables: Tables) -> dict[str, str]:
        return carried_factors.carry_over(self, sheet, unit, tons, tables)

    def against_record(self, sheet: Sheet, unit: Unit) -> dict[str, Changes]:
        differing = super().against_record(sheet, unit)
        if SULFUR in sheet.known and "sulfur_condition" in sheet.known:
            differing.pop(SULFUR, None)  # the record has what is burned now, and the permit what may be
        if sheet.result.fuel == unit.fuel:
            differing.pop("fuel", None)  # left blank, it is the equipment's usual fuel
        return differing

    def equipment_in(self, sheet: Sheet) -> Unit:
        if (source := _source(sheet)) is None:
            return Unit("", kind_with("").id, "")
        heat_input, power = sheet.known.get("heat_input"), sheet.known.get("power")
        is_electric = power is not None and power.dimension is Dimension.ELECTRIC
        return Unit(
            "",
            kind_with(source.burner, for_emergencies=bool(sheet.known.get("emergency"))).id,
            sheet.result.fuel,
            heat_input=heat_input and heat_input.value,
            power=power.value if power and not is_electric else None,
            burn="" if sheet.known["equipment"] == epa.ANY_GAS_ENGINE else source.burn,
            kilowatts=power.value if power and is_electric else None,
            firing=SPREADER_STOKER if source.one_of_several_firings else "",
            fuel_name=sheet.known.get("fuel_name", ""),
        )

    def operations_in(self, sheet: Sheet) -> list[Operation]:
        source = _source(sheet)
        return [engine_in(self.equipment_in(sheet))] if source and source.is_engine else []

    def fuel_in(self, answers: Answers) -> str:
        source = epa.source_named(answers.get("equipment", ""))
        if source is None:
            return ""
        # The grades of one family share their equipment, so any of them stands for the unit's own.
        grades = sharing_factors(source.fuel)
        return next((family for family, fuels in FUEL_FAMILIES.items() if fuels == grades), source.fuel)

    def why_not(self, unit: Unit) -> str:
        return "" if epa.sources_for(unit) else "We hold no EPA factors for this kind of equipment on this fuel."

    def prefill(self, unit: Unit) -> dict[str, str]:
        sources = epa.sources_for(unit)
        answers = {"equipment": sources[0].id if len(sources) == 1 else "", **typed_heat_input(unit)}
        if unit.traits.is_engine:
            answers["power"] = _typed_power(unit)
            answers["emergency"] = "yes" if unit.traits.for_emergencies else "no"
        elif unit.traits.for_emergencies:
            answers["emergency"] = "yes"
        elif "control" in unit.traits.facts:
            answers["control"] = unit.control
        if sources and len(sharing_factors(unit.fuel)) > 1:
            answers["fuel"] = unit.fuel
        if unit.fuel == OTHER_FUEL:
            answers["fuel_name"] = unit.fuel_name
        if unit.sulfur_grains and any(source.sulfur_in_grains for source in sources):
            answers["sulfur_grains"] = f"{in_full(unit.sulfur_grains)} {Dimension.GRAINS.unit}"
        return {**answers, SULFUR: "", **typed_sulfur(unit)}


def _source(sheet: Sheet) -> epa.Source | None:
    return epa.source_named(sheet.known.get("equipment", ""))


def _typed_power(unit: Unit) -> str:
    if unit.power:
        return f"{in_full(unit.power)} hp"
    return f"{in_full(unit.kilowatts)} kW" if unit.kilowatts and not unit.heat_input else ""


FORM = GeneralCombustion()
