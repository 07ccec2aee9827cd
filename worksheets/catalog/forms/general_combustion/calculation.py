"""The general combustion worksheet's arithmetic, and what each figure rests on."""

from collections.abc import Container
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.calc.factors import Factor, Table
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import HOURS_PER_YEAR, MILLION, Figure, Term, constant, lesser
from worksheets.calc.units import Dimension
from worksheets.catalog import defaults, epa
from worksheets.catalog.common import claims, own_forms
from worksheets.catalog.common.combustion_questions import check_site_factor, claim_site_factor, in_full, site_factor
from worksheets.catalog.equipment import COUNTS_AS, FUELS, fuel_in_a_sentence
from worksheets.catalog.form import CONTROL_CREDIT, IMPLAUSIBLE, Sheet
from worksheets.catalog.forms.general_combustion import engines, steps
from worksheets.catalog.forms.general_combustion.carried_factors import is_an_agencys_factor
from worksheets.catalog.pollutants import PARTICULATE, name_of, pollutants

FUEL_LIMIT = "limits/fuel_per_year"
_SULFUR_ANSWERS = (claims.SULFUR, "sulfur_grains")
_SO2_PER_MOLE, _GAS_PER_MOLE = constant("64.06", "lb/lb-mol"), constant("379.5", "ft3/lb-mol")
_NEAREST_FUEL = {epa.GAS: "natural-gas", epa.SOLID: "dry-wood"}  # for one that has no usual heating value


class CombustionCalculation:
    def __init__(self, sheet: Sheet, source: epa.Source, agency_titles: Container[str] | None = None) -> None:
        self.sheet, self.source, self.agency_titles = sheet, source, agency_titles
        self.fuel = sheet.result.fuel = sheet.known.get("fuel", source.fuel)
        self.uncontrolled_pm: Term | None = None
        self.pm_above_epa: Term | None = None  # how many times EPA's figure its own PM is, if more
        self.permitted = bool(sheet.known.get("control_required_by_permit"))
        self.activity: dict[str, Term] = {}
        self.carried: list[str] = []

    def run(self) -> None:
        sheet, source = self.sheet, self.source
        heat_input, power = self.size()
        if heat_input is None:
            return
        sheet.result.heat_input = heat_input
        sheet.result.ranges += source.size_class(heat_input, power)
        large = source.is_large(heat_input.value, power.value if power else None)
        fuel_rate = sheet.result.fuel_rate = self.fuel_rate(heat_input)
        sheet.result.hours = sheet.line("H", "Hours a year", self.hours(heat_input, fuel_rate), "hr/yr")
        tables = epa.table_by_pollutant(sheet.tables, [*source.table_ids(large), *self.nox_tables(large)])
        tables |= self.raised_by_control(large, tables)
        sulfur = self.sulfur() if any(table.by_key[key].per_sulfur for key, table in tables.items()) else None
        self.activity = epa.activity(source.phase, heat_input, fuel_rate, power)
        self.note_borrowed_factors(heat_input)
        sheet.result.facts.update(rows=[], sources=[])
        for pollutant in steps.row_keys(source, tables):
            self.emit_pollutant(pollutant, tables.get(pollutant), sulfur)
        self.add_totals()
        self.credit_controls()
        self.doubt_carried_factors()
        engines.bound_gas_engine_type(sheet)
        engines.bound_formaldehyde(sheet, source)
        engines.bound_doubted_factors(sheet, source)

    def size(self) -> tuple[Term | None, Term | None]:
        """Its heat input and, for an engine, its power."""
        sheet = self.sheet
        heat_input: Term | None = sheet.given("heat_input")
        power = None
        if self.source.is_engine:
            heat_input, power = engines.heat_input_and_power(sheet, self.source)
            power = power and sheet.line("P", "Rated power", power, "hp", grouped)
        return heat_input and sheet.line("Q", "Heat input capacity", heat_input, "Btu/hr", grouped), power

    def fuel_rate(self, heat_input: Term) -> Term | None:
        """A stated heating value changes the fuel rate and not the factor."""
        sheet = self.sheet
        stated = sheet.given("heating_value")
        usual = sheet.tables[epa.HEATING_VALUES].factor(self.fuel)
        like = usual or sheet.tables[epa.HEATING_VALUES].factor(_NEAREST_FUEL.get(self.source.phase, ""))
        if stated and like and not Decimal("0.1" if usual else "0.05") <= (stated / like).value <= 10:
            usually = f"{'it is usually' if usual else 'similar fuels have'} about {grouped(like.value)} {stated.unit}"
            sheet.refuse("heating_value", f"We read this as {sheet.known['heating_value']}, but {usually}.")
            stated = None
        elif stated and usual:
            self.review_heating_value(stated, usual)
        value = stated or self.usual_heating_value()
        return value and sheet.line("F", "Maximum fuel rate", heat_input / value, self.source.phase.rate.unit)

    def review_heating_value(self, stated: Figure, usual: Term) -> None:
        sheet = self.sheet
        without = {"heating_value": ""}
        usually = f"{grouped(usual.value)} {stated.unit}"
        if claims.lowers_fuel_burned(stated.value, usual.value):
            message = f"The fuel's heating value is {grouped(stated.value)} {stated.unit}, above the usual {usually}."
            sheet.claim(Claim("high-heating-value", "High heating value claimed", message, without=without))
        elif claims.lowers_fuel_burned(usual.value, stated.value):
            message = (
                f"The fuel's heating value is {grouped(stated.value)} {stated.unit}, below the usual {usually}. "
                "So a limit on its amount allows less heat."
            )
            sheet.claim(Claim("low-heating-value", "Low heating value claimed", message, without=without))
        if not Decimal("0.75") <= (stated / usual).value <= Decimal("1.3"):
            message = f"The heating value is far from the usual {usually}. Check its unit."
            sheet.warn("implausible-heating-value", message, IMPLAUSIBLE)
            question = "Is the heating value right?"
            sheet.result.assumptions.append(
                Assumption("heating-value", message, question, (without,), step="fuel", printed_as=message)
            )

    def hours(self, heat_input: Term, fuel_rate: Term | None) -> Term:
        """A limit counts only with its permit condition. With both limits, the tighter governs."""
        sheet = self.sheet
        claims.claim_limits(sheet, FUEL_LIMIT)
        has_condition = claims.CONDITION in sheet.known
        hours_limit, fuel_limit = (
            sheet.given(key) if has_condition else None for key in (claims.HOURS_LIMIT, FUEL_LIMIT)
        )
        hours: Term = hours_limit or HOURS_PER_YEAR
        if sheet.known.get("emergency"):
            hours = self.emergency_hours(hours_limit)
        if fuel_limit:
            rate = heat_input / MILLION if fuel_limit.unit == Dimension.HEAT.unit else fuel_rate
            hours = lesser(hours, fuel_limit / rate) if rate else self.need_heating_value(hours)
        return hours

    def emergency_hours(self, permitted: Term | None) -> Term:
        """A permit's hours are used in place of the usual ones, even where they are more."""
        table = self.sheet.use(epa.EMERGENCY_HOURS)
        rule = table.by_key["emergency"]
        usual = Figure(Decimal(rule.value), "hr/yr", "Emergency hours", "factor", rule.reference, is_default=True)
        origin = f"the {rule.reference}, which is about generators; we use it for fire pumps too"
        noun = "engine" if self.source.is_engine else "turbine"
        if table.id != table.base_id:
            origin = f"the agency: {rule.reference.removesuffix('.')}"
        if not permitted or permitted.value <= usual.value:
            self.sheet.result.year = usual.value
        message = "It runs only in emergencies and for testing"
        if not permitted:
            message += f", so it is counted at {usual.value} hours a year"
            self.sheet.assume(
                Assumption(
                    "emergency-hours",
                    f"An emergency {noun} is counted at {usual.value} hours a year. The figure is from {origin}.",
                    is_worst=True,
                    is_best=True,
                    default=usual,
                )
            )
        basis = "" if permitted else rule.reference
        self.sheet.claim(Claim("emergency-use", "Emergency use claimed", f"{message}.", basis, {"emergency": "no"}))
        return permitted or usual

    def nox_tables(self, large: bool) -> list[str]:
        sheet, source = self.sheet, self.source
        control = sheet.known.get("control", "none")
        controlled = source.variant(large, control)
        if control != "none" and not controlled:
            sheet.warn("no-controlled-factor", "EPA has no lower NOx factor for these burners on this equipment.")
        by_power = source.variant(large, "by-power") if "heat_input" not in sheet.known else ""
        under_nsps = source.variant(large, "nsps") if sheet.known.get("nsps") else ""
        if under_nsps:
            message = "It is under a New Source Performance Standard, so it takes EPA's lower NOx factor."
            sheet.claim(Claim("nsps", "NSPS status claimed", message, without={"nsps": "no"}))
        return [table_id for table_id in (by_power, under_nsps, controlled if self.permitted else "") if table_id]

    def raised_by_control(self, large: bool, tables: dict[str, Table]) -> dict[str, Table]:
        """Injection raises an oil turbine's CO whether or not a permit requires it."""
        if self.permitted or not (variant := self.source.variant(large, self.sheet.known.get("control", "none"))):
            return {}
        controlled = self.sheet.tables[variant]
        pairs = {key: (controlled.factor(key), tables[key].factor(key)) for key in controlled.by_key}
        return {key: controlled for key, (new, old) in pairs.items() if new and old and new.value > old.value}

    def sulfur(self) -> Term | None:
        sheet = self.sheet
        if self.source.sulfur_in_grains:
            return sheet.given("sulfur_grains")
        stated, usual = sheet.given(claims.SULFUR), sheet.tables[epa.SULFUR].figure(self.fuel)
        if stated is None and usual and usual.value:
            sheet.use(epa.SULFUR)
            on_the_paper = f"The fuel is assumed to hold {grouped(usual.value)}% sulfur."
            sheet.assume(claims.assumed_sulfur(self.fuel, usual.value, usual), on_the_paper)
            return usual
        if stated and (condition := sheet.known.get("sulfur_condition")):
            sheet.claim(_sulfur_limit_claim(sheet, condition, stated, usual))
        elif stated and usual and stated.value < usual.value:
            message = f"The fuel holds {grouped(stated.value)}% sulfur, where we would assume {grouped(usual.value)}%."
            sheet.claim(Claim("low-sulfur", "Low sulfur claimed", message, without={claims.SULFUR: ""}))
        return stated

    def note_borrowed_factors(self, heat_input: Term) -> None:
        """Another fuel's factors are taken per unit of heat."""
        if self.fuel in COUNTS_AS:
            message = (
                f"{FUELS[self.fuel]} is counted as {fuel_in_a_sentence(COUNTS_AS[self.fuel])}, whose factors we hold."
            )
            self.sheet.assume(Assumption("stand-in", message, is_worst=True, is_best=True))
        if not self.source.stand_in:
            return
        gas = self.sheet.tables[epa.HEATING_VALUES].figure("natural-gas")
        self.sheet.assume(Assumption("stand-in", self.source.stand_in, is_worst=True, is_best=True, default=gas))
        if gas:
            self.activity.setdefault(epa.GAS.factor.unit, heat_input / gas / MILLION)

    def emit_pollutant(self, key: str, table: Table | None, sulfur: Term | None) -> None:
        """A site factor comes first, and then EPA's. PM10 can follow from PM."""
        row = table.by_key[key] if table else None
        published = table.factor(key, sulfur) if table else None
        by_table = published * self.activity[row.unit] if row and published and row.unit in self.activity else None
        if own := site_factor(self.sheet, key):
            self._emit_by_site_factor(key, own, by_table, table)
            return
        if key == "SO2" and self._emit_from_hydrogen_sulfide(by_table):
            return
        if key == "PM10" and self._emit_pm10_from_pm(published, by_table):
            return
        if table and row and by_table:
            self.sheet.use(table.base_id)
            self.add_emission(key, by_table, f"{row.printed} {row.unit}", row, published)
        else:
            self.leave_row_blank(key, row)

    def _emit_by_site_factor(self, key: str, own: Figure, by_table: Term | None, table: Table | None) -> None:
        if key == "SO2" and steps.HYDROGEN_SULFIDE in self.sheet.known:
            self.sheet.refuse(steps.HYDROGEN_SULFIDE, "It has its own factor for SO2 too. Clear one of the two.")
        if own.unit not in self.activity:
            self.need_heating_value(own)
            return
        hourly = own * self.activity[own.unit]
        self.review_site_factor(key, hourly, by_table, table)
        if key == "PM" and by_table and hourly.value > by_table.value > 0:
            self.pm_above_epa = hourly / by_table
        self.add_emission(key, hourly, f"{grouped(significant(own.value, 10))} {own.unit}", row=None, factor=own)

    def _emit_from_hydrogen_sulfide(self, by_table: Term | None) -> bool:
        """Each mole burns to one of SO2. False if none is stated, or if EPA's factor for the gas gives more."""
        ppm, fuel_rate = self.sheet.given(steps.HYDROGEN_SULFIDE), self.sheet.result.fuel_rate
        if ppm is None:
            return False
        if fuel_rate is None:
            self.need_heating_value(ppm)
            return False
        hourly = fuel_rate * ppm / MILLION * _SO2_PER_MOLE / _GAS_PER_MOLE
        if by_table and by_table.value >= hourly.value:
            return False
        self.add_emission("SO2", hourly, f"{grouped(ppm.value)} ppm of H2S", row=None, factor=None)
        return True

    def _emit_pm10_from_pm(self, published: Term | None, by_table: Term | None) -> bool:
        """PM10 is all of PM if EPA has no factor for it, and rises with a PM above EPA's. False if neither holds."""
        if not published and self.uncontrolled_pm:
            self.add_emission("PM10", self.uncontrolled_pm, "As PM", row=None, factor=None)
        elif by_table and self.pm_above_epa:
            self.add_emission("PM10", by_table * self.pm_above_epa, "EPA's share of PM", row=None, factor=None)
        else:
            return False
        return True

    def leave_row_blank(self, key: str, row: Factor | None) -> None:
        if row or pollutants()[key].kind == "criteria":
            self.sheet.result.emissions[key] = None
            self.sheet.result.facts["rows"].append([key, "", ""])
        if row:
            advice = "State the fuel's sulfur in grains" if row.per_sulfur else "Enter a site factor"
            self.sheet.warn("no-factor", f"There is no figure for {name_of(key)}. {advice} to get one.")

    def review_site_factor(self, key: str, hourly: Term, by_table: Term | None, table: Table | None) -> None:
        sheet = self.sheet
        basis = sheet.known.get(f"site_factors/{key}/basis", "")
        if is_an_agencys_factor(basis, self.agency_titles):
            self.carried.append(key)
        if by_table:
            check_site_factor(sheet, key, hourly, by_table)
        # Without a factor of its own, a size of particulate would have taken the next coarser one's figure.
        coarser = sheet.result.emissions.get("PM10") if key == "PM2.5" else None
        unclaimed = by_table or (self.uncontrolled_pm if key == "PM10" else coarser and coarser.lb_per_hr)
        hides_sulfur = table and table.by_key[key].per_sulfur and sheet.known.keys().isdisjoint(_SULFUR_ANSWERS)
        if not unclaimed or hides_sulfur or hourly.value < unclaimed.value:
            claim_site_factor(sheet, key)

    def doubt_carried_factors(self) -> None:
        """An agency's fixed figure is no measurement of this unit, and may be for another sulfur content."""
        if self.carried:
            epas = {f"site_factors/{key}/{part}": "" for key in self.carried for part in ("value", "basis")}
            message = "Some of its factors were brought over from the agency's form. The worst case takes EPA's."
            question = "Do the agency's factors hold for this unit? If not, clear them."
            self.sheet.result.assumptions.append(
                Assumption("carried-factors", message, question, (epas,), step="site-factors")
            )

    def add_emission(self, key: str, hourly: Term, printed: str, row: Factor | None, factor: Term | None) -> None:
        sheet = self.sheet
        if key == "PM":
            self.uncontrolled_pm = hourly
        efficiency = sheet.given(f"control_efficiency/{key}") if self.permitted else None
        if efficiency and key in PARTICULATE:
            hourly = self.after_filter(key, hourly, efficiency)
        elif efficiency:
            hourly = hourly * own_forms.left_by(efficiency)
        emission = own_forms.emit(sheet, key, hourly)
        emission.factor, emission.factor_term = row, factor
        sheet.result.facts["rows"].append([key, printed, f"{grouped(efficiency.value)}%" if efficiency else ""])
        if row and row.reference not in sheet.result.facts["sources"]:
            sheet.result.facts["sources"].append(row.reference)

    def after_filter(self, key: str, hourly: Term, efficiency: Term) -> Term:
        """Condensable PM is still vapor in the stack, so it passes a filter or precipitator."""
        sheet = self.sheet
        table = sheet.use(f"epa-condensable-{self.source.condensable}") if self.source.condensable else None
        factor = table.factor(epa.CONDENSABLE) if table else None
        if table and factor and (by := self.activity.get(table.by_key[epa.CONDENSABLE].unit)):
            condensable = lesser(factor * by, hourly)
            sheet.result.facts["condensable"] = f"{grouped(factor.value)} {table.by_key[epa.CONDENSABLE].unit}"
            return (hourly - condensable) * own_forms.left_by(efficiency) + condensable
        if not any(assumption.code == "condensable" for assumption in sheet.result.assumptions):
            message = "We hold no figure for its condensable PM, which passes a filter. At worst, all of its PM is."
            unfiltered = {f"control_efficiency/{size}": "" for size in PARTICULATE}
            question = (
                "How much PM does it emit after the filter, condensable PM included? Enter that as a site factor."
            )
            sheet.assume(Assumption("condensable", message, question, (unfiltered,), step="site-factors"))
        return hourly * own_forms.left_by(efficiency)

    def add_totals(self) -> None:
        sheet = self.sheet
        if self.source.hazardous:
            own_forms.add_up_hazardous(sheet)
        else:
            sheet.warn(
                "no-hap-factors", "We hold no hazardous pollutant factors for this fuel: its HAP total is missing."
            )
        if self.source.partial_hazardous:
            sheet.warn("partial-hap-factors", "Our list of this fuel's hazardous pollutants is partial.")
        hourly = {key: emission.lb_per_hr for key, emission in sheet.result.emissions.items() if emission}
        if "CO2" in hourly and (equivalent := epa.carbon_dioxide_equivalent(hourly, sheet.use(epa.WARMING))):
            own_forms.emit(sheet, "CO2e", equivalent)
            sheet.result.facts["rows"].append(["CO2e", "", ""])
        if "PM" in hourly and "PM10" in hourly and hourly["PM10"].value > hourly["PM"].value:
            message = "PM10 is part of PM but comes out larger. Give PM10 its own site factor or control efficiency."
            sheet.warn("pm10-above-pm", message, IMPLAUSIBLE)

    def credit_controls(self) -> None:
        sheet = self.sheet
        has_burners = sheet.known.get("control", "none") != "none"
        own_forms.credit_controls(
            sheet, [sheet.questions["control"].show(sheet.known["control"])] if has_burners else []
        )
        if self.permitted and has_burners and "control_efficiency/NOx" in sheet.known:
            message = "NOx is credited twice: for the burners, then by the efficiency. That must be another device's."
            sheet.warn("nox-credited-twice", message, CONTROL_CREDIT)

    def usual_heating_value(self) -> Figure | None:
        usual = self.sheet.tables[epa.HEATING_VALUES].figure(self.fuel)
        if usual is None or not usual.value:
            return None
        self.sheet.use(epa.HEATING_VALUES)
        assumption = defaults.assumed_heating_value(
            self.fuel, usual, lambda other: {"heating_value": f"{other} {usual.unit}"}, step="fuel"
        )
        self.sheet.assume(assumption)
        return usual

    def need_heating_value(self, unchanged: Term) -> Term:
        message = "Enter the fuel's heating value. We hold no default for it, and a figure per unit of fuel needs one."
        self.sheet.errors.setdefault("heating_value", message)
        return unchanged


def _sulfur_limit_claim(sheet: Sheet, condition: str, stated: Term, usual: Term | None) -> Claim:
    message = f"Permit condition “{condition}” limits the fuel's sulfur to {grouped(stated.value)}%."
    recorded = sheet.unit and sheet.unit.sulfur_percent
    unlimited = max(recorded or Decimal(0), stated.value)
    is_above_usual = not usual or unlimited > usual.value
    without = {claims.SULFUR: f"{in_full(unlimited)}%" if is_above_usual else "", "sulfur_condition": ""}
    return Claim("sulfur-limit", "Permit limit claimed", message, condition, without, restricts=True)
