"""What a facility needs to know of a fuel-burning worksheet, and that its paper has no place for."""

from decimal import Decimal
from itertools import pairwise

from worksheets.calc.claims import Assumption, Boiler
from worksheets.calc.factors import Table, Tables
from worksheets.calc.numbers import FULL_PRECISION, as_published, grouped
from worksheets.calc.result import Result
from worksheets.calc.terms import MILLION, POUNDS_PER_TON, Figure, Line, Term, constant, defaults_under
from worksheets.catalog import defaults, epa
from worksheets.catalog.equipment import SPREADER_STOKER, Unit
from worksheets.catalog.highest_factors import highest_factors
from worksheets.catalog.pollutants import CRITERIA, OTHER_REGULATED, PARTICULATE, STANDS_IN, counted_as, name_of
from worksheets.text import listed

_UNKNOWN_SULFUR = Assumption(
    "hydrogen-sulfide",
    "No SO2 is counted, because nobody has said how much sulfur the fuel holds. Digester, landfill and process gas can "
    "hold so much that there is no worst case.",
    "How much hydrogen sulfide is in the gas? If the fuel is not a gas, enter its own factor for SO2.",
    unbounded=True,
    step="fuel",
)


def add_facility_figures(
    result: Result,
    tables: Tables,
    unit: Unit,
    source: epa.Source | None,
    *,
    supplement: bool,
    covers_count: bool,
    takes_epa_factors: bool,
    sulfur: Term | None = None,
    forms_heating_value: Figure | None = None,
    with_stand_ins: bool = False,
) -> None:
    """Add its fuel use, its boiler size and bounds on what it lacks; with `supplement`, EPA's other pollutants too.

    `covers_count` and `takes_epa_factors` are what its form says under those names. Without `sulfur`, no factor that
    depends on it is added. A form's own heating value is used where it means more fuel than ours does.
    `with_stand_ins` adds what EPA has no factor for, by the factor that stands in for it on our own worksheet.
    """
    if (heat_input := result.heat_input) is None:
        return
    heating_value = tables[epa.HEATING_VALUES].figure(unit.fuel)
    if forms_heating_value and (heating_value is None or forms_heating_value.value <= heating_value.value):
        heating_value = forms_heating_value
    usual_rate = heat_input / heating_value if heating_value and heating_value.value else None
    _add_fuel_use(result, source, heat_input, usual_rate)
    if unit.traits.makes_steam:
        result.boiler = Boiler(heat_input.value, is_fossil=source is None or source.is_fossil)
    if source and supplement:
        size_of_one = (unit.heat_input or heat_input.value) if covers_count else heat_input.value
        if not covers_count:
            result.ranges += source.size_class(heat_input, None)
        hourly = epa.activity(source.phase, heat_input, usual_rate, None)
        if with_stand_ins and source.stand_in:
            hourly |= _as_natural_gas(result, tables, source, heat_input)
        table_ids = source.table_ids(source.is_large(size_of_one, None))
        result.supplements = _supplements(result, tables, table_ids, hourly, sulfur)
        if with_stand_ins:
            _add_finer_pm(result)
        if heating_value and heating_value in defaults_under(result.supplements.values()):
            result.assumptions.append(defaults.assumed_heating_value(unit.fuel, heating_value))
        _bound_supplements_by_fuel_rate(result, usual_rate)
        _bound_pm10(result, source.criteria_table(tables, heat_input.value), tables[epa.SULFUR].figure(unit.fuel))
    _bound_missing_factors(result, tables, source, heat_input)
    if source:
        _note_solid_fuel(result, unit, source, takes_epa_factors)


def _add_fuel_use(result: Result, source: epa.Source | None, heat_input: Term, usual_rate: Term | None) -> None:
    result.uses = {"hr": constant(1), "MMBtu": heat_input / MILLION, **result.uses}
    if source and (rate := result.fuel_rate or usual_rate):
        result.uses[source.phase.amount.unit] = rate


def _note_solid_fuel(result: Result, unit: Unit, source: epa.Source, takes_epa_factors: bool) -> None:
    if source.one_of_several_firings and unit.firing != SPREADER_STOKER and takes_epa_factors:
        result.assumptions.append(_assumed_firing(unit))
    if not source.is_fossil:
        result.assumptions.append(Assumption("biogenic", "CO2e includes biogenic CO2 from wood.", is_worst=True))


def _supplements(
    result: Result, tables: Tables, table_ids: list[str], hourly: dict[str, Term], sulfur: Term | None
) -> dict[str, Term]:
    """A row that the form leaves blank stays blank; only what it has no row for is added."""
    on_form = {counted_as(key) or key for key in result.emissions}
    on_form |= {finer for finer, coarser in STANDS_IN.items() if coarser in on_form}
    annual = {per: term * result.hours / POUNDS_PER_TON for per, term in hourly.items()}
    added: dict[str, Term] = {}
    for key, table in epa.table_by_pollutant(tables, table_ids).items():
        factor = None if key in on_form else table.factor(key, sulfur)
        if factor and (activity := annual.get(table.by_key[key].unit)):
            added[key] = Line(key, f"{name_of(key)}, supplement from EPA's factors", factor * activity, "tons/yr")
    if equivalent := epa.carbon_dioxide_equivalent(added, tables[epa.WARMING]):
        added["CO2e"] = equivalent
    return added


def _as_natural_gas(result: Result, tables: Tables, source: epa.Source, heat_input: Term) -> dict[str, Term]:
    """What to multiply natural gas's factors by, for a fuel that takes them."""
    gas = tables[epa.HEATING_VALUES].figure("natural-gas")
    result.assumptions.append(Assumption("stand-in", source.stand_in, is_worst=True, is_best=True, default=gas))
    return {epa.GAS.factor.unit: heat_input / gas / MILLION} if gas else {}


def _add_finer_pm(result: Result) -> None:
    """A size of PM that has no figure takes the next coarser one's, where that is a supplement."""
    for coarser, finer in pairwise(PARTICULATE):
        if coarser in result.supplements and not result.emissions.get(finer):
            result.supplements.setdefault(finer, result.supplements[coarser])


def _bound_supplements_by_fuel_rate(result: Result, usual_rate: Term | None) -> None:
    if result.fuel_rate and usual_rate and as_published(times := (result.fuel_rate / usual_rate).value) > 1:
        message = "What its form has no line for is worked out from its heat input. Its fuel rate would give more."
        at_most = {counted_as(key): tons.value * times for key, tons in result.supplements.items() if counted_as(key)}
        question = "Which is right, the fuel rate or the heat input?"
        result.assumptions.append(Assumption("fuel-rate-above-heat", message, question, at_most=at_most))


def _bound_pm10(result: Result, table: Table, sulfur: Term | None) -> None:
    """By EPA's ratio to PM, PM10 could be lower where PM stands in for it, and higher beside a site factor for PM."""
    if not (pm := result.emissions.get("PM")):
        return
    coarse, fine = table.factor("PM", sulfur), table.factor("PM10", sulfur)
    by_ratio = (pm.potential_tons * fine / coarse if coarse and fine else pm.potential_tons).value
    tons = dict.fromkeys(("PM10", "PM2.5"), by_ratio)
    if pm10 := result.emissions.get("PM10"):
        if pm10.factor and not pm.factor and by_ratio > pm10.potential_tons.value:
            message = "Its PM is by a site factor and its PM10 is not. EPA's share of that PM would be more."
            question = "What is its own factor for PM10?"
            result.assumptions.append(
                Assumption("pm10-behind-pm", message, question, at_most=tons, step="site-factors")
            )
    elif "PM10" not in result.emissions and coarse and fine and fine.value < coarse.value:
        message = "The form has no line for PM10, so all of its PM counts as PM10. EPA's factors give less."
        result.assumptions.append(
            Assumption("pm-as-pm10", message, "What is its own factor for PM10?", at_least=tons, is_worst=True)
        )


def _bound_missing_factors(result: Result, tables: Tables, source: epa.Source | None, heat_input: Term) -> None:
    """A factor that we lack is at worst the highest that we hold for that pollutant, per MMBtu."""
    with_figures = _pollutants_with_figures(result)
    missing = [key for key in _pollutants_expected(result) if key not in with_figures]
    if source and not source.has_tables and "SO2" in missing:
        missing.remove("SO2")
        result.assumptions.append(_UNKNOWN_SULFUR)
    lists_every_hap = source is not None and source.lists_every_hap
    if not missing and lists_every_hap:
        return
    is_engine = source is not None and not source.is_boiler
    heat = (heat_input / MILLION * result.hours / POUNDS_PER_TON).value
    highest = highest_factors(tables, engines=is_engine)
    worst_tons = {key: FULL_PRECISION.multiply(factor, heat) for key, factor in highest.items()}
    bound = f"Our own worst case is the highest factor that we hold for any {'engine' if is_engine else 'boiler'}."
    if missing:
        result.assumptions.append(_no_factor(source, missing, worst_tons, bound))
    if not lists_every_hap:
        unlisted = {key: tons for key, tons in worst_tons.items() if key not in (*with_figures, *missing, "SO2")}
        result.assumptions.append(_no_hap_factors(source, unlisted, bound))


def _pollutants_with_figures(result: Result) -> set[str]:
    names = {counted_as(key) or key for key, emission in result.emissions.items() if emission} | {*result.supplements}
    for finer, coarser in STANDS_IN.items():
        if coarser in names:
            names.add(finer)
    return names


def _pollutants_expected(result: Result) -> list[str]:
    """The criteria pollutants, and then any others for which the form has a blank row."""
    blank = {counted_as(key) for key, emission in result.emissions.items() if emission is None}
    return [*CRITERIA, *sorted(blank - {"", *CRITERIA, *OTHER_REGULATED})]


def _no_factor(source: epa.Source | None, missing: list[str], worst_tons: dict[str, Decimal], bound: str) -> Assumption:
    at_most = {key: worst_tons[key] for key in missing if key in worst_tons}
    if missing == ["SO2"] and source and source.sulfur_in_grains:
        message = f"There is no figure for SO2 without the fuel's sulfur. {bound}"
        question = "How much sulfur is in the propane?"
        return Assumption("no-factor", message, question, at_most=at_most, fact="sulfur_grains")
    names = listed([key if key in CRITERIA else name_of(key).lower() for key in missing])
    message, question = f"There is no factor for {names}. {bound}", f"What is its own factor for {names}?"
    return Assumption("no-factor", message, question, at_most=at_most, step="site-factors", is_worst=not at_most)


def _no_hap_factors(source: epa.Source | None, at_most: dict[str, Decimal], bound: str) -> Assumption:
    held = "only some" if source and source.hazardous else "no"
    message = f"We hold factors for {held} hazardous pollutants from this fuel. {bound}"
    question = "What are its own factors for hazardous pollutants?"
    return Assumption("no-hap-factors", message, question, at_most=at_most, step="site-factors", is_worst=not at_most)


def _assumed_firing(unit: Unit) -> Assumption:
    at_best = dict.fromkeys(("NOx", "CO", *PARTICULATE), Decimal(0))  # we hold no figure for the cleanest way
    if unit.firing:
        return Assumption(
            "firing",
            "Its figures are a spreader stoker's, and it is not one. We hold no factors for other ways of firing coal.",
            "What are its own factors for NOx, CO and PM?",
            unbounded=True,
            at_least=at_best,
            step="site-factors",
        )
    message = (
        "It is assumed to be a spreader stoker. Pulverized coal can give twice the NOx, so there is no worst case."
    )
    return Assumption("firing", message, "How is the coal fired?", unbounded=True, at_least=at_best, fact="firing")


def bound_doubtful_factors(result: Result) -> None:
    """An agency's factor is used as printed. The figure that our note points to is its worst or best case."""
    for key, emission in result.emissions.items():
        if not (emission and emission.factor and emission.factor.alternative and emission.factor_term):
            continue
        if key in result.counted or not (used := emission.factor_term.value):
            continue
        other = Decimal(emission.factor.alternative)
        tons = FULL_PRECISION.divide(FULL_PRECISION.multiply(emission.potential_tons.value, other), used)
        result.assumptions.append(doubted_factor(key, used, other, {counted_as(key) or key: tons}))


def doubted_factor(key: str, used: Decimal, other: Decimal, tons: dict[str, Decimal]) -> Assumption:
    return Assumption(
        "doubtful-factor",
        f"The form's {name_of(key)} factor of {grouped(used)} is used as printed. EPA's comes to {grouped(other)}.",
        f"Which {name_of(key)} factor is right? A test of the unit, or the agency, can say.",
        at_most=tons if other > used else {},
        at_least=tons if other < used else {},
        step="site-factors",
        is_worst=other <= used,
    )
