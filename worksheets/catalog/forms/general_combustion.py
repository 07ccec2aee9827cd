"""ptecalc's own worksheet, on EPA's factors, for equipment that no agency form covers."""

from collections.abc import Iterator
from decimal import Decimal

from worksheets.calc.factors import Factor, Table, Tables
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.result import Emission
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, POUNDS_PER_TON, Figure, Sum, Term, constant, lesser
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import epa
from worksheets.catalog.base import CONTROL_CREDIT, IMPLAUSIBLE, Answers, Form, Known, Sheet
from worksheets.catalog.equipment import ENGINES, FUEL_FAMILIES, Unit
from worksheets.catalog.forms import general_steps
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.catalog.questions import Step
from worksheets.catalog.rules import rules
from worksheets.catalog.shared import check_site_factor, in_full, site_factor, typed_heat_input

ONE, PERCENT = constant(1), constant(100, "%")


class GeneralCombustion(Form):
    id = "general-combustion"
    agency = None
    title = "General combustion worksheet"
    scope = "ptecalc's own form, not an agency's: boilers, heaters and engines on EPA's factors, with permit limits."
    table_ids = tuple(
        dict.fromkeys(
            [epa.HEATING_VALUES, epa.SULFUR, epa.ENGINE_FUEL_USE, epa.WARMING]
            + [table_id for source in epa.SOURCES.values() for table_id in source.all_table_ids()]
        )
    )
    branch_inputs = (
        *("heat_input", "heating_value", "power", "emergency", "nsps", "sulfur_percent", "sulfur_grains"),
        *("control", "control_required_by_permit", "permit_number"),
    )
    takes_limits = True

    @property
    def printed_table_ids(self) -> tuple[str, ...]:
        return ()

    def steps(self, known: Known, tables: Tables) -> Iterator[Step]:
        return general_steps.steps(known, tables)

    def calculate(self, sheet: Sheet) -> None:
        if source := epa.SOURCES.get(sheet.known.get("equipment", "")):
            _Calculation(sheet, source).run()

    def fuel_in(self, answers: Answers) -> str:
        source = epa.SOURCES.get(answers.get("equipment", ""))
        # No. 2 oil and diesel share their equipment, so either stands for the unit's own.
        return "" if source is None else "light-oil" if source.fuel in FUEL_FAMILIES["light-oil"] else source.fuel

    def why_not(self, unit: Unit) -> str:
        return "" if epa.sources_for(unit) else "We hold no EPA factors for this kind of equipment on this fuel."

    def prefill(self, unit: Unit) -> dict[str, str]:
        sources = epa.sources_for(unit)
        answers = {"equipment": sources[0].id if len(sources) == 1 else "", **typed_heat_input(unit)}
        if unit.kind in ENGINES:
            answers["power"] = f"{in_full(unit.power)} hp" if unit.power else ""
            answers["emergency"] = "yes" if unit.kind == "emergency-generator" else "no"
        else:
            answers["control"] = unit.control
        if answers["equipment"] == "distillate-boiler":
            answers["fuel"] = unit.fuel
        return {**answers, "sulfur_percent": f"{in_full(unit.sulfur_percent)}%" if unit.sulfur_percent else ""}


class _Calculation:
    def __init__(self, sheet: Sheet, source: epa.Source) -> None:
        self.sheet, self.source = sheet, source
        self.fuel = sheet.result.fuel = sheet.known.get("fuel", source.fuel)
        self.uncontrolled_pm: Term | None = None
        self.permitted = bool(sheet.known.get("control_required_by_permit"))

    def run(self) -> None:
        sheet, source = self.sheet, self.source
        heat_input, power = self.size()
        if heat_input is None:
            return
        sheet.result.heat_input = heat_input
        large = source.is_large(heat_input.value, power.value if power else None)
        fuel_rate = self.fuel_rate(heat_input)
        hours = sheet.result.hours = sheet.line("H", "Hours a year", self.hours(heat_input, fuel_rate), "hr/yr")
        tables = epa.table_by_pollutant(sheet.tables, [*source.table_ids(large), *self.nox_tables(large)])
        sulfur = self.sulfur() if any(table.by_key[key].per_sulfur for key, table in tables.items()) else None
        activity = epa.activity(source.phase, heat_input, fuel_rate, power)
        sheet.result.facts.update(rows=[], sources=[])
        for pollutant in general_steps.row_keys(source, tables):
            self.row(pollutant, tables.get(pollutant), sulfur, activity, hours)
        self.totals()
        self.credit()

    def size(self) -> tuple[Term | None, Term | None]:
        sheet = self.sheet
        heat_input: Term | None = sheet.given("heat_input")
        power: Term | None = sheet.given("power")
        if self.source.is_engine:
            if not heat_input and not power:
                if "heat_input" not in sheet.errors:
                    sheet.errors.setdefault("power", "Enter the engine's power, or its heat input.")
                return None, None
            if heat_input and power:
                if not 4_000 <= (per_hp := (heat_input / power).value) <= 14_000:
                    message = f"The heat input comes to {significant(per_hp, 3):,f} Btu/hp-hr. Check both figures."
                    sheet.warn("implausible-fuel-use", message, IMPLAUSIBLE)
            elif use := self.default(epa.ENGINE_FUEL_USE, "The engine is assumed to burn {}."):
                heat_input, power = (power * use, power) if power else (heat_input, heat_input and heat_input / use)
            power = power and sheet.line("P", "Rated power", power, "hp", grouped)
        return heat_input and sheet.line("Q", "Heat input capacity", heat_input, "Btu/hr", grouped), power

    def fuel_rate(self, heat_input: Term) -> Term | None:
        """A stated heating value changes the fuel rate and not the factor."""
        sheet, stated = self.sheet, self.sheet.given("heating_value")
        usual = sheet.tables[epa.HEATING_VALUES].factor(self.fuel)
        if stated and usual and not Decimal("0.1") <= (stated / usual).value <= 10:
            usually = f"{grouped(usual.value)} {stated.unit}"
            sheet.refuse(
                "heating_value", f"We read this as {sheet.known['heating_value']}, but it is usually about {usually}."
            )
            stated = None
        elif stated and usual and not Decimal("0.6") <= (stated / usual).value <= Decimal("1.4"):
            message = f"The heating value is far from the usual {grouped(usual.value)} {stated.unit}. Check its unit."
            sheet.warn("implausible-heating-value", message, IMPLAUSIBLE)
        value = stated or self.default(epa.HEATING_VALUES, "The fuel's heating value is assumed to be {}.")
        return value and sheet.line("F", "Maximum fuel rate", heat_input / value, self.source.phase.rate.unit)

    def hours(self, heat_input: Term, fuel_rate: Term | None) -> Term:
        """A limit counts only with its permit condition. With both limits, the tighter governs."""
        sheet = self.sheet
        condition = sheet.known.get("limits/permit_condition")
        hours_limit, fuel_limit = (condition and sheet.given(f"limits/{name}_per_year") for name in ("hours", "fuel"))
        hours: Term = hours_limit or HOURS_PER_YEAR
        if sheet.known.get("emergency") and not hours_limit:
            rule = rules()["emergency_generator"]
            hours = Figure(Decimal(rule["hours_per_year"]), "hr/yr", "Emergency hours", "factor", rule["citation"])
            self.assume(f"An emergency generator is counted at {hours.value} hours a year ({rule['citation']}).")
        if fuel_limit:
            rate = heat_input / MILLION if fuel_limit.unit == Dimension.HEAT.unit else fuel_rate
            hours = lesser(hours, fuel_limit / rate) if rate else self.need_heating_value(hours)
        if hours_limit or fuel_limit:
            limits = [
                str(sheet.known[key]) for key in ("limits/hours_per_year", "limits/fuel_per_year") if key in sheet.known
            ]
            message = f"Permit condition “{condition}” limits each year's use to {' and to '.join(limits)}."
            sheet.tell_reviewer("limit-credit", message, "Permit limit claimed")
            sheet.result.facts["permit"] = message
        elif condition and not any(key.startswith("limits/") for key in sheet.errors):
            sheet.errors["limits/hours_per_year"] = "Enter the limit on hours or fuel, or clear the permit condition."
        return hours

    def nox_tables(self, large: bool) -> list[str]:
        known, control = self.sheet.known, self.sheet.known.get("control", "none")
        controlled = self.source.variant(large, control)
        if control != "none" and not controlled:
            self.sheet.warn("no-controlled-factor", "EPA has no lower NOx factor for these burners on this equipment.")
        chosen = [self.source.variant(large, "nsps") if known.get("nsps") else "", controlled if self.permitted else ""]
        return [table_id for table_id in chosen if table_id]

    def sulfur(self) -> Term | None:
        stated = self.sheet.given("sulfur_percent") or self.sheet.given("sulfur_grains")
        return stated or self.default(epa.SULFUR, "The fuel is assumed to hold {} sulfur.")

    def row(self, key: str, table: Table | None, sulfur: Term | None, activity: dict[str, Term], hours: Term) -> None:
        sheet, row = self.sheet, table.by_key[key] if table else None
        own, published = site_factor(sheet, key), table.factor(key, sulfur) if table else None
        by_table = published * activity[row.unit] if row and published and row.unit in activity else None
        if key == "PM10" and not (own or published) and self.uncontrolled_pm:
            return self.record(key, self.uncontrolled_pm, hours, "As PM", None, None)
        if own and own.unit not in activity:
            self.need_heating_value(own)
            return
        hourly = own * activity[own.unit] if own else by_table
        if hourly is None:
            if row or pollutants()[key].kind == "criteria":
                sheet.result.emissions[key] = None
                sheet.result.facts["rows"].append([key, "", ""])
            if row:
                advice = (
                    "State the fuel's sulfur in grains (sulfur_grains)" if row.per_sulfur else "Enter a site factor"
                )
                sheet.warn("no-factor", f"There is no figure for {name_of(key)}. {advice} to get one.")
            return
        if own and by_table:
            check_site_factor(sheet, key, hourly, by_table)
        elif table and not own:
            sheet.use(table.id)
        if key == "PM":
            self.uncontrolled_pm = hourly
        printed = f"{grouped(own.value)} {own.unit}" if own else f"{row.printed} {row.unit}" if row else ""
        self.record(key, hourly, hours, printed, None if own else row, own or published)

    def record(
        self, key: str, hourly: Term, hours: Term, printed: str, row: Factor | None, factor: Term | None
    ) -> None:
        sheet = self.sheet
        efficiency = sheet.given(f"control_efficiency/{key}") if self.permitted else None
        emission = self.emit(key, hourly * (ONE - efficiency / PERCENT) if efficiency else hourly, hours)
        emission.factor, emission.factor_term = row, factor
        sheet.result.facts["rows"].append([key, printed, f"{grouped(efficiency.value)}%" if efficiency else ""])
        if row and row.reference not in sheet.result.facts["sources"]:
            sheet.result.facts["sources"].append(row.reference)

    def emit(self, key: str, hourly: Term, hours: Term) -> Emission:
        name = name_of(key)
        hourly = self.sheet.line(f"Eh {key}", f"Hourly emissions of {name}", hourly, "lb/hr")
        annual = hourly * hours
        tons = self.sheet.line(f"PTE {key}", f"Potential to emit {name}", annual / POUNDS_PER_TON, "tons/yr")
        emission = self.sheet.result.emissions[key] = Emission(hourly, annual, tons)
        return emission

    def totals(self) -> None:
        sheet = self.sheet
        found = {key: emission for key, emission in sheet.result.emissions.items() if emission}
        if self.source.hazardous:
            hazardous = [emission.potential_tons for key, emission in found.items() if pollutants()[key].hap]
            sheet.line("PTE HAP", "Potential to emit all hazardous pollutants", Sum(hazardous), "tons/yr")
        else:
            sheet.warn(
                "no-hap-factors", "We hold no hazardous pollutant factors for this fuel: its HAP total is missing."
            )
        hourly = {key: emission.lb_per_hr for key, emission in found.items()}
        if equivalent := epa.carbon_dioxide_equivalent(hourly, sheet.use(epa.WARMING)):
            self.emit("CO2e", equivalent, sheet.result.hours)
            sheet.result.facts["rows"].append(["CO2e", "", ""])
        if "PM" in hourly and "PM10" in hourly and hourly["PM10"].value > hourly["PM"].value:
            message = "PM10 is part of PM but comes out larger. Give PM10 its own site factor or control efficiency."
            sheet.warn("pm10-above-pm", message, IMPLAUSIBLE)

    def credit(self) -> None:
        sheet = self.sheet
        if self.permitted:
            controls = [
                sheet.questions[key].show(value)
                for key, value in sheet.known.items()
                if key == "control" and value != "none"
            ]
            controls += [
                f"{value} removal of {key.partition('/')[2]}"
                for key, value in sheet.known.items()
                if key.startswith("control_efficiency/")
            ]
            message = (
                f"Permit {sheet.known.get('permit_number', '(number not yet given)')} requires: {'; '.join(controls)}."
            )
            sheet.tell_reviewer("control-credit", message, CONTROL_CREDIT)
            sheet.result.facts["permit"] = f"{message} {sheet.result.facts.get('permit', '')}".strip()
            if sheet.known.get("control", "none") != "none" and "control_efficiency/NOx" in sheet.known:
                message = (
                    "NOx is credited twice: for the burners, then by the efficiency. That must be another device's."
                )
                sheet.warn("nox-credited-twice", message, CONTROL_CREDIT)
        elif "control_required_by_permit" in sheet.known:
            sheet.warn("control-not-credited", "No permit requires the controls, so they earn no credit.")

    def default(self, table_id: str, assumption: str) -> Figure | None:
        figure = self.sheet.tables[table_id].figure(self.fuel)
        if figure is None or not figure.value:
            return None
        self.sheet.use(table_id)
        self.assume(assumption.format(f"{grouped(figure.value)} {pretty(figure.unit)}".replace(" %", "%")))
        return figure

    def assume(self, message: str) -> None:
        self.sheet.warn("assumption", message)

    def need_heating_value(self, unchanged: Term) -> Term:
        message = "Enter the fuel's heating value. We hold no default for it, and a figure per ton needs one."
        self.sheet.errors.setdefault("heating_value", message)
        return unchanged


FORM = GeneralCombustion()
