"""What a facility needs to know of a fuel-burning worksheet, and that its paper has no place for."""

from decimal import Decimal
from typing import TYPE_CHECKING

from worksheets.calc.claims import Assumption, Boiler
from worksheets.calc.numbers import FULL_PRECISION, as_published, grouped
from worksheets.calc.terms import MILLION, POUNDS_PER_TON, Line, Term, constant
from worksheets.catalog import epa
from worksheets.catalog.equipment import SPREADER_STOKER, Unit
from worksheets.catalog.pollutants import CRITERIA, STANDS_IN, counted_as, name_of
from worksheets.text import listed

if TYPE_CHECKING:
    from worksheets.catalog.form import Sheet


def complete(sheet: "Sheet", unit: Unit, source: epa.Source | None, *, supplement: bool) -> None:
    result = sheet.result
    if (heat_input := result.heat_input) is None:
        return
    fuel = unit.fuel
    heating_value = sheet.tables[epa.HEATING_VALUES].figure(fuel)
    usual_rate = heat_input / heating_value if heating_value and heating_value.value else None
    result.uses = {"hr": constant(1), "MMBtu": heat_input / MILLION, **result.uses}
    if source and (rate := result.fuel_rate or usual_rate):
        result.uses[source.phase.amount.unit] = rate
    if unit.traits.makes_steam:
        result.boiler = Boiler(heat_input.value, is_fossil=source is None or source.is_fossil)
    if source and supplement:
        _supplement(sheet, unit, source, heat_input, usual_rate)
        _supplements_by_its_own_rate(sheet, usual_rate)
        _finer_pm(sheet, source, heat_input, fuel)
    _bound_what_is_missing(sheet, source, heat_input)
    if (
        source
        and source.one_of_several_firings
        and unit.firing != SPREADER_STOKER
        and sheet.form.takes_epa_factors(sheet)
    ):
        result.assumptions.append(_firing(unit))
    if source and not source.is_fossil:
        result.assumptions.append(Assumption("biogenic", "CO2e includes biogenic CO2 from wood."))


def _supplement(sheet: "Sheet", unit: Unit, source: epa.Source, heat_input: Term, fuel_rate: Term | None) -> None:
    """A row that the form leaves blank stays blank; only what it has no row for is added."""
    result = sheet.result
    on_form = {counted_as(key) or key for key in result.emissions}
    on_form |= {finer for finer, coarser in STANDS_IN.items() if coarser in on_form}
    hourly = epa.activity(source.phase, heat_input, fuel_rate, None)
    annual = {per: term * result.hours / POUNDS_PER_TON for per, term in hourly.items()}
    if sheet.form.covers_count:
        large = source.is_large(unit.heat_input or heat_input.value, None)
    else:
        large = source.is_large(heat_input.value, None)
        result.ranges += source.size_class(heat_input, None)
    added: dict[str, Term] = {}
    for key, table in epa.table_by_pollutant(sheet.tables, source.table_ids(large)).items():
        if key not in on_form and (factor := table.factor(key)) and (by := annual.get(table.by_key[key].unit)):
            added[key] = Line(key, f"{name_of(key)}, supplement from EPA's factors", factor * by, "tons/yr")
    if equivalent := epa.carbon_dioxide_equivalent(added, sheet.tables[epa.WARMING]):
        added["CO2e"] = equivalent
    result.supplements = added


def _supplements_by_its_own_rate(sheet: "Sheet", usual_rate: Term | None) -> None:
    result = sheet.result
    if result.fuel_rate and usual_rate and as_published(times := (result.fuel_rate / usual_rate).value) > 1:
        message = "What its form has no line for is worked out from its heat input. Its fuel rate would give more."
        at_most = {counted_as(key): tons.value * times for key, tons in result.supplements.items() if counted_as(key)}
        question = "Which is right, the fuel rate or the heat input?"
        result.assumptions.append(Assumption("fuel-rate-above-heat", message, question, at_most=at_most))


def _finer_pm(sheet: "Sheet", source: epa.Source, heat_input: Term, fuel: str) -> None:
    """By EPA's share of PM, a form's PM10 could be lower where PM stands in for it, and higher beside a site PM."""
    emissions = sheet.result.emissions
    if not (pm := emissions.get("PM")):
        return
    table = sheet.tables[source.table_ids(source.is_large(heat_input.value, None))[0]]
    sulfur = sheet.tables[epa.SULFUR].figure(fuel)
    coarse, fine = table.factor("PM", sulfur), table.factor("PM10", sulfur)
    if pm10 := emissions.get("PM10"):
        by_share = pm.potential_tons * fine / coarse if coarse and fine else pm.potential_tons
        if pm10.factor and not pm.factor and by_share.value > pm10.potential_tons.value:
            message = "Its PM is by a site factor and its PM10 is not. EPA's share of that PM would be more."
            at_most = dict.fromkeys(("PM10", "PM2.5"), by_share.value)
            question = "What is its own factor for PM10?"
            sheet.result.assumptions.append(
                Assumption("pm10-behind-pm", message, question, at_most=at_most, step="site-factors")
            )
    elif "PM10" not in emissions and coarse and fine and fine.value < coarse.value:
        sheet.result.assumptions.append(
            Assumption(
                "pm-as-pm10",
                "The form has no line for PM10, so all of its PM counts as PM10. EPA's factors give less.",
                at_least=dict.fromkeys(("PM10", "PM2.5"), (pm.potential_tons * fine / coarse).value),
            )
        )


def _bound_what_is_missing(sheet: "Sheet", source: epa.Source | None, heat_input: Term) -> None:
    """A factor that we lack is at worst the highest that we hold for that pollutant, per MMBtu."""
    result = sheet.result
    known = {counted_as(key) or key for key, emission in result.emissions.items() if emission} | {*result.supplements}
    for finer, coarser in STANDS_IN.items():
        if coarser in known:
            known.add(finer)
    blank = {counted_as(key) for key, emission in result.emissions.items() if emission is None} - {""}
    named = [key for key in (*CRITERIA, *sorted(blank - {*CRITERIA})) if key not in known]
    lists_every_hap = bool(source and source.hazardous and not source.partial_hazardous)
    if not named and lists_every_hap:
        return
    is_engine = bool(source and not source.is_boiler)
    highest = epa.highest_factors(sheet.tables, engines=is_engine)
    heat = (heat_input / MILLION * result.hours / POUNDS_PER_TON).value
    bound = f"Our own worst case is the highest factor that we hold for any {'engine' if is_engine else 'boiler'}."

    def at_most(keys: list[str]) -> dict[str, Decimal]:
        return {key: FULL_PRECISION.multiply(highest[key], heat) for key in keys if key in highest}

    if named == ["SO2"] and source and source.sulfur_in_grains:
        message, question = (
            f"There is no figure for SO2 without the fuel's sulfur. {bound}",
            "How much sulfur is in the propane?",
        )
        result.assumptions.append(
            Assumption("no-factor", message, question, at_most=at_most(named), fact="sulfur_grains")
        )
    elif named:
        names = listed([key if key in CRITERIA else name_of(key).lower() for key in named])
        message, question = f"There is no factor for {names}. {bound}", f"What is its own factor for {names}?"
        result.assumptions.append(
            Assumption("no-factor", message, question, at_most=at_most(named), step="site-factors")
        )
    if not lists_every_hap:
        held = "only some" if source and source.hazardous else "no"
        result.assumptions.append(
            Assumption(
                "no-hap-factors",
                f"We hold factors for {held} hazardous pollutants from this fuel. {bound}",
                "What are its own factors for hazardous pollutants?",
                at_most=at_most([key for key in highest if key not in (*known, *named)]),
                step="site-factors",
            )
        )


def _firing(unit: Unit) -> Assumption:
    if unit.firing:
        return Assumption(
            "firing",
            "Its figures are a spreader stoker's, and it is not one. We hold no factors for other ways of firing coal.",
            "What are its own factors for NOx, CO and PM?",
            unbounded=True,
            step="site-factors",
        )
    message = (
        "It is assumed to be a spreader stoker. Pulverized coal can give twice the NOx, so there is no worst case."
    )
    return Assumption("firing", message, "How is the coal fired?", unbounded=True, fact="firing")


def doubts(sheet: "Sheet") -> None:
    """An agency's factor is used as printed. The figure that our note points to is its other case."""
    for key, emission in sheet.result.emissions.items():
        if not (emission and emission.factor and emission.factor.alternative and emission.factor_term):
            continue
        if key in sheet.result.counted or not (used := emission.factor_term.value):
            continue
        other = Decimal(emission.factor.alternative)
        tons = {
            counted_as(key) or key: FULL_PRECISION.divide(
                FULL_PRECISION.multiply(emission.potential_tons.value, other), used
            )
        }
        sheet.result.assumptions.append(doubted_factor(key, used, other, tons))


def doubted_factor(key: str, used: Decimal, other: Decimal, tons: dict[str, Decimal]) -> Assumption:
    return Assumption(
        "doubtful-factor",
        f"The form's {name_of(key)} factor of {grouped(used)} is used as printed. EPA's comes to {grouped(other)}.",
        f"Which {name_of(key)} factor is right? A test of the unit, or the agency, can say.",
        at_most=tons if other > used else {},
        at_least=tons if other < used else {},
        step="site-factors",
    )
