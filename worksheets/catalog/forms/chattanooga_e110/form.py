"""Chattanooga-Hamilton County Air Pollution Control Bureau: Form E110 (01/2002), Pollution Estimation Form."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from worksheets.calc.claims import Changes, Range
from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.result import Emission
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, POUNDS_PER_TON, THOUSAND, Figure, Term, constant
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import epa
from worksheets.catalog.common.claims import SULFUR
from worksheets.catalog.common.combustion_questions import SULFUR_PERCENT, typed_heat_input, typed_sulfur
from worksheets.catalog.equipment import SULFUR_FUELS, Unit, covers
from worksheets.catalog.form import IMPLAUSIBLE, Answers, Form, Known, Sheet
from worksheets.catalog.forms.chattanooga_e110 import assumptions, citation, claims
from worksheets.catalog.forms.chattanooga_e110.suggestions import doubts_about, suggestion, suggestions
from worksheets.catalog.questions import Amount, Choice, HeatInput, Step, Text


@dataclass(frozen=True)
class Fuel:
    name: str
    rate: Dimension
    factor: Dimension
    printed_unit: str  # of the factor, as the paper writes it
    scale: Figure | None  # the paper leaves this division to the reader
    plausible: tuple[int, int]  # Btu in one unit of fuel: wide bounds of ours, to catch a slip of the unit


FUELS = {
    "bituminous-coal": Fuel(
        "Bituminous Coal", Dimension.SOLID_RATE, Dimension.PER_SOLID, "lbs/ton", None, (18_000_000, 32_000_000)
    ),
    "fuel-oil": Fuel(
        "Fuel Oil", Dimension.LIQUID_RATE, Dimension.PER_LIQUID, "lbs/10³ gal", THOUSAND, (115_000, 170_000)
    ),
    "natural-gas": Fuel("Natural Gas", Dimension.GAS_RATE, Dimension.PER_GAS, "lbs/10⁶ ft³", MILLION, (800, 1_250)),
    "wood": Fuel("Wood", Dimension.SOLID_RATE, Dimension.PER_SOLID, "lbs/ton", None, (6_000_000, 22_000_000)),
}
# pollutant: the item that holds its factor, the item that holds its rate, and its name
ITEMS = {
    "PM": ("6", "6", "particulate"),
    "SO2": ("7", "7", "sulfur oxide (SOx)"),
    "HC": ("8", "8", "hydrocarbon (HC)"),
    "NOx": ("9A", "9B", "nitrogen oxides (NOx)"),
}
PPM_PER_LB_FT3 = constant(8_370_000, source="Form E110, item 10C")


class E110(Form):
    id = "chattanooga-e110"
    agency = "chattanooga"
    title = "Form E110: pollution estimation"
    scope = "For fuel burning equipment on coal, oil, natural gas or wood. One form for each fuel."
    table_ids = ("chattanooga-e110-table-a",)
    certification = (
        "This is to certify that I am familiar with the operations concerning this equipment and that the "
        "information provided on this application is true and complete to the best of my knowledge. "
        "This form must be completely filled out before it will be acceptable."
    )
    office_template = "paper/chattanooga-e110-office.html"
    carried_to_next_fuel = ("equipment_name", "excess_air_percent", "heat_input")
    from_record = ("heat_input", SULFUR)
    later_inputs = (SULFUR,)

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        name = Text(
            key="equipment_name",
            label="Equipment name",
            hint="As shown on line 10 of your Form E001.",
            box="2",
            missing="Enter the equipment's name.",
            recorded_only=True,
        )
        air = Amount(
            key="excess_air_percent",
            label="Percent excess air",
            hint="From the last tune-up report, allowing for leaks around doors and other openings. "
            "It is recorded but changes no result: item 10 is always figured at 15%.",
            box="3",
            missing="Enter the percent excess air.",
            dimensions=[Dimension.PERCENT],
            bare_unit="%",
            allow_zero=True,
            most=1_000,
            recorded_only=True,
        )
        yield Step("equipment", "Equipment", "Which equipment is this for?", [name, air])
        choice = Choice(
            key="fuel",
            label="Type of fuel",
            hint="If it burns more than one, choose one now. We will offer a second form for the other.",
            box="4",
            options={key: fuel.name.capitalize() for key, fuel in FUELS.items()},
            missing="Choose the fuel.",
        )
        yield Step("fuel", "Fuel", "What does it burn?", [choice])
        yield _capacity_step(known)
        yield _factors_step(known, tables)

    def calculate(self, sheet: Sheet) -> None:
        fuel = FUELS.get(sheet.known.get("fuel", ""))
        if fuel is None:
            return
        sheet.result.fuel = sheet.known["fuel"]
        rate = sheet.result.fuel_rate = sheet.given("max_fuel_rate")
        heat_input = sheet.result.heat_input = sheet.given("heat_input")
        self._print_answers(sheet, fuel, rate, heat_input)
        if rate and heat_input:
            self._check_heating_value(sheet, fuel, rate, heat_input)
            sheet.result.ranges.append(
                Range.unchanged(heat_input / rate, "its fuel rate does not follow its heat input")
            )

        source = sheet.known.get("factor_source", "")
        if citation.cites_an_assumption(source):
            sheet.warn("assumption", f"The factors rest on an assumption: {source}.")
        for note in doubts_about(source, sheet.tables):
            sheet.warn("doubtful-factor", note, "Doubtful factor")
        if rate:
            self._fill_items_6_to_9(sheet, fuel, rate)
        if rate and heat_input:
            claims.record_claims(sheet, rate, heat_input, fuel.plausible[1])
        self._fill_item_10(sheet, heat_input)

    def _fill_items_6_to_9(self, sheet: Sheet, fuel: Fuel, rate: Term) -> None:
        for pollutant, (_, item, name) in ITEMS.items():
            if factor := sheet.given(f"factors/{pollutant}"):
                factor.source = sheet.known.get("factor_source", "")
                product = rate * factor / fuel.scale if fuel.scale else rate * factor
                hourly = sheet.line(item, f"Uncontrolled {name} emission rate", product, "lb/hr")
                annual = hourly * HOURS_PER_YEAR
                sheet.result.emissions[pollutant] = Emission(hourly, annual, annual / POUNDS_PER_TON)

    def _fill_item_10(self, sheet: Sheet, heat_input: Term | None) -> None:
        """Its "Maximum Fuel Consumption Rate" is the heat input in million Btu/hr, not the rate of items 6 to 9."""
        v = sheet.use("chattanooga-e110-table-a").factor(sheet.known["fuel"])
        if v is None or not v.value:
            return sheet.refuse("fuel", "Table A has no figure for this fuel, so item 10 cannot be filled.")
        if heat_input is None:
            return
        exhaust = sheet.line("10A", "Exhaust rate at 15% excess air", v * heat_input / MILLION, "ft3/hr")
        if nox := sheet.result.lines.get("9B"):
            density = sheet.line("10B", "NOx in the exhaust", nox / exhaust, "lb/ft3")
            sheet.line("10C", "NOx by volume at STP and 15% excess air", PPM_PER_LB_FT3 * density, "ppm")

    def _print_answers(self, sheet: Sheet, fuel: Fuel, rate: Term | None, heat_input: Term | None) -> None:
        factors = {pollutant: sheet.known.get(f"factors/{pollutant}") for pollutant in ITEMS}
        sheet.result.facts.update(
            fuel=fuel.name,
            rate=f"{grouped(rate.value)} {pretty(fuel.rate.unit)}" if rate else "",
            million_btu=grouped((heat_input / MILLION).value) if heat_input else "",
            factors={key: f"{grouped(factor.value)} {fuel.printed_unit}" for key, factor in factors.items() if factor},
        )

    def _check_heating_value(self, sheet: Sheet, fuel: Fuel, rate: Term, heat_input: Term) -> None:
        implied, (low, high) = (heat_input / rate).value, fuel.plausible
        if not low <= implied <= high:
            per = pretty(fuel.rate.unit).split("/")[0].removesuffix("s")
            sheet.warn(
                "implausible-heating-value",
                f"Heat input over fuel rate comes to {significant(implied, 4):,f} Btu per {per}, where we expect "
                f"{low:,} to {high:,} for {fuel.name.lower()}. One of the two is probably in the wrong unit.",
                IMPLAUSIBLE,
            )

    def why_not(self, unit: Unit) -> str:
        if unit.traits.burner != "boiler":
            return "Its exhaust figures are for boilers and heaters only."
        if not any(covers(fuel, unit.fuel) for fuel in FUELS):
            return "Its Table A has coal, fuel oil, natural gas and wood only."
        return ""

    def prefill(self, unit: Unit) -> dict[str, str]:
        fuel = next((fuel for fuel in FUELS if covers(fuel, unit.fuel)), "")
        sulfur = typed_sulfur(unit) if unit.fuel in SULFUR_FUELS else {}
        return {"equipment_name": unit.name, "fuel": fuel, **typed_heat_input(unit), **sulfur}

    def equipment_in(self, sheet: Sheet) -> Unit:
        unit, source = super().equipment_in(sheet), assumptions.source_of(sheet)
        return replace(unit, fuel=source.fuel) if source else unit

    def takes_epa_factors(self, sheet: Sheet) -> bool:
        source = assumptions.source_of(sheet)
        return source is not None and not assumptions.suggested_pollutants(sheet, source).keys().isdisjoint(
            ("NOx", "PM")
        )

    def follow_record(self, answers: Answers, before: Unit, after: Unit, tables: Tables) -> dict[str, str]:
        """What we worked out from the record follows it too, unless the person has since typed their own."""
        changes = super().follow_record(answers, before, after, tables)
        if self.why_not(before) or self.why_not(after):
            return changes
        old, new = self.estimate(before, tables), self.estimate(after, tables)
        if not new:
            return changes
        if answers.get("max_fuel_rate") == old.get("max_fuel_rate") != new["max_fuel_rate"]:
            changes["max_fuel_rate"] = new["max_fuel_rate"]
        return changes | _changed_suggestion(answers, old, new)

    def against_record(self, sheet: Sheet, unit: Unit) -> dict[str, Changes]:
        differing = super().against_record(sheet, unit)
        rate, heat_input = sheet.given("max_fuel_rate"), sheet.given("heat_input")
        if "heat_input" in differing and rate and heat_input and unit.heat_input:
            in_proportion = significant((rate * Figure(unit.heat_input) / heat_input).value, 10)
            differing["heat_input"] = {**differing["heat_input"], "max_fuel_rate": f"{in_proportion:,f} {rate.unit}"}
        return differing

    def estimate(self, unit: Unit, tables: Tables) -> dict[str, str]:
        """The estimate takes EPA's factors and a usual heating value. Only the excess air is left to answer."""
        (source,) = epa.sources_for(unit)
        heating_value = tables[epa.HEATING_VALUES].figure(unit.fuel)
        if not unit.heat_input or not heating_value or not heating_value.value:
            return {}
        rate = significant(unit.heat_input / heating_value.value, 10)
        stated = Figure(unit.sulfur_percent, kind="input") if unit.sulfur_percent else None
        factors = suggestion(source, unit.heat_input, rate, stated or tables[epa.SULFUR].figure(unit.fuel), tables)
        fuel_rate = f"{rate:,f} {source.phase.rate.unit}"
        if factors is None:
            return {}
        basis = citation.with_assumed_heating_value(factors.answers["factor_source"], heating_value)
        return {**self.prefill(unit), "max_fuel_rate": fuel_rate, **factors.answers, "factor_source": basis}


def _capacity_step(known: Known) -> Step:
    fuel = FUELS.get(known.get("fuel", ""))
    possible = [fuel] if fuel else list(FUELS.values())
    rate = Amount(
        key="max_fuel_rate",
        label="Maximum fuel consumption rate",
        hint="From the burner's data sheet" + (f", in {pretty(fuel.rate.unit)}." if fuel else "."),
        box="6–9",
        missing="Enter the maximum fuel consumption rate.",
        dimensions=list(dict.fromkeys(option.rate for option in possible)),
        bare_unit=fuel.rate.unit if fuel else None,
        most=100_000_000,
    )
    heat_input = HeatInput(
        box="10A",
        hint="The maximum input rating on the nameplate. A number alone is in million Btu/hr.",
        bare_unit="MMBtu/hr",
    )
    sulfur = replace(
        SULFUR_PERCENT, hint=f"{SULFUR_PERCENT.hint} The form has no box for it; we use it to suggest factors."
    )
    has_sulfur = any(covers(known.get("fuel", ""), grade) for grade in SULFUR_FUELS)
    capacity = [rate, heat_input, sulfur] if has_sulfur else [rate, heat_input]
    return Step("capacity", "Capacity", "How much can it burn?", capacity, lines=("10A", "10B", "10C"))


def _factors_step(known: Known, tables: Tables) -> Step:
    fuel = FUELS.get(known.get("fuel", ""))
    possible = [fuel] if fuel else list(FUELS.values())
    source = Text(
        key="factor_source",
        label="Source of emission factors",
        hint="Such as AP-42, the manufacturer's data or a stack test.",
        box="5",
        missing="Say where the emission factors come from.",
        longest=200,
    )
    factors = [
        Amount(
            key=f"factors/{pollutant}",
            label=f"Uncontrolled {name} factor",
            hint=f"In {fuel.printed_unit}." if fuel else "",
            box=item,
            missing=f"Enter the {name} emission factor.",
            dimensions=list(dict.fromkeys(option.factor for option in possible)),
            bare_unit=fuel.factor.unit if fuel else None,
            most=100_000,
        )
        for pollutant, (item, _, name) in ITEMS.items()
    ]
    title = "Which emission factors apply?"
    size, most_fuel = (known[key].value if key in known else None for key in ("heat_input", "max_fuel_rate"))
    stated = Figure(known[SULFUR].value, kind="input") if SULFUR in known else None
    offered = suggestions(known.get("fuel", ""), size, most_fuel, tables, stated)
    return Step(
        "factors",
        "Factors",
        title,
        [*factors, source],
        lines=("6", "7", "8", "9B"),
        suggestions=offered,
        terms=("emission-factor", "ap-42", "nox", "pm"),
    )


def _changed_suggestion(answers: Answers, old: Answers, new: Answers) -> dict[str, str]:
    """If all four factors are those of the old estimate, the new estimate's take their place, with its citation."""
    keys = [f"factors/{pollutant}" for pollutant in ITEMS]
    if not old or any(answers.get(key) != old[key] for key in keys):
        return {}
    changes = {key: new[key] for key in keys if new[key] != old[key]}
    may_cite_anew = changes or citation.cites_our_suggestion(answers.get("factor_source", ""))
    if may_cite_anew and new["factor_source"] != old["factor_source"]:
        changes["factor_source"] = new["factor_source"]
    return changes


FORM = E110()
