"""An engine's power and heat input, either of which follows from the other, and what we assume of engines."""

from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim, Range, Scale
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import Figure, Term
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import epa
from worksheets.catalog.common import claims
from worksheets.catalog.common.combustion_questions import in_full
from worksheets.catalog.form import IMPLAUSIBLE, Sheet
from worksheets.catalog.pollutants import name_of
from worksheets.catalog.regulations import worst_cases

FUEL_USE = "fuel_use"
_PLAUSIBLE_FUEL_USE = (5_000, 14_000)  # Btu/hp-hr; our own figures, to catch a slip


def heat_input_and_power(sheet: Sheet, source: epa.Source) -> tuple[Term | None, Term | None]:
    heat_input, power = sheet.given("heat_input"), stated_power(sheet)
    if heat_input and power:
        if FUEL_USE in sheet.known:
            sheet.refuse(FUEL_USE, "Its fuel use follows from its power and heat input. Clear one of the three.")
        check_power_against_heat(sheet, heat_input, power)
        return heat_input, power
    if not heat_input and not power:
        if "heat_input" not in sheet.errors:
            sheet.errors.setdefault("power", "Enter the engine's power, or its heat input.")
        return None, None
    fuel_use = _fuel_use(sheet, source)
    if fuel_use and power:
        return power * fuel_use, power
    if fuel_use and heat_input:
        return heat_input, heat_input / fuel_use
    return heat_input, power


def stated_power(sheet: Sheet) -> Term | None:
    """The engine's own power, or what we assume from its generator's kilowatts."""
    stated = sheet.given("power")
    if stated is None or stated.unit != Dimension.ELECTRIC.unit:
        return stated
    least, usual, most = (Decimal(worst_cases()["hp_per_kw"][case]) for case in ("least", "usual", "most"))
    lowest, highest = stated.value * least, stated.value * most
    # A small diesel has the higher factors, so either case can lie at the edge between small and large.
    edge = Decimal(epa.LARGE_ENGINE)
    powers = [highest, edge, edge + Decimal("0.001")] if lowest <= edge < highest else [highest]
    per_kilowatt = Figure(
        usual, "hp/kW", "Engine power for each kW", "factor", worst_cases()["source"], is_default=True
    )
    sheet.assume(
        Assumption(
            "engine-power",
            f"The engine is assumed to have {usual} hp for each of its generator's {grouped(stated.value)} kW. "
            f"Our own worst case is {most}.",
            "What is the engine's own power, in hp?",
            worst=tuple({"power": f"{in_full(power)} hp"} for power in powers),
            best={"power": f"{in_full(lowest)} hp"},
            fact="power",
            scale=None if len(powers) > 1 else Scale("power", "the engine's power", " hp", lowest, highest),
            default=per_kilowatt,
        )
    )
    stated.label = "Generator's rating"
    return stated * per_kilowatt


def _fuel_use(sheet: Sheet, source: epa.Source) -> Figure | None:
    stated, usual = sheet.given(FUEL_USE), sheet.tables[epa.ENGINE_FUEL_USE].figure(sheet.result.fuel)
    if stated and not _PLAUSIBLE_FUEL_USE[0] <= stated.value <= 2 * _PLAUSIBLE_FUEL_USE[1]:
        sheet.refuse(FUEL_USE, f"We read this as {sheet.known[FUEL_USE]}, but engines burn about 7,000 to 10,000.")
    elif stated:
        _claim_low_fuel_use(sheet, stated, without=FUEL_USE)
        return stated
    if usual is None or not usual.value:
        return None
    sheet.use(epa.ENGINE_FUEL_USE)
    message = f"The engine is assumed to burn {grouped(usual.value)} {pretty(usual.unit)}."
    sheet.assume(_assumed_fuel_use(source, usual, message, knows_power="power" in sheet.known), on_the_paper=message)
    return usual


def _assumed_fuel_use(source: epa.Source, usual: Figure, message: str, *, knows_power: bool) -> Assumption:
    most = Decimal(worst_cases()["spark_engine_btu_per_hp_hr"])
    if not source.has_spark_ignition or most <= usual.value:
        return Assumption(epa.ENGINE_FUEL_USE, message, is_worst=True, is_best=True, default=usual)
    question, at_most = "How much fuel does the engine burn at full load?", {FUEL_USE: f"{most} {usual.unit}"}
    if not knows_power:  # then burning more for each horsepower means less power, and so less from a factor by power
        return Assumption(
            epa.ENGINE_FUEL_USE, message, question, best=at_most, step="size", is_worst=True, default=usual
        )
    return Assumption(
        epa.ENGINE_FUEL_USE,
        f"{message} Our own worst case is {grouped(most)}.",
        question,
        worst=(at_most,),
        step="size",
        scale=Scale(FUEL_USE, "its fuel use", f" {usual.unit}", usual.value, most),
        is_best=True,
        default=usual,
    )


def _claim_low_fuel_use(sheet: Sheet, per_hp: Term, without: str) -> None:
    usual = sheet.tables[epa.ENGINE_FUEL_USE].figure(sheet.result.fuel)
    if usual and claims.lowers_fuel_burned(usual.value, per_hp.value):
        message = f"It burns {significant(per_hp.value, 3):,f} Btu/hp-hr, where we would assume {usual.value:,f}."
        sheet.claim(Claim("low-fuel-use", "Low fuel use claimed", message, without={without: ""}))


def check_power_against_heat(sheet: Sheet, heat_input: Term, power: Term) -> None:
    """Some factors go by power and some by heat, so a slip in either would lower a figure."""
    per_hp = heat_input / power
    sheet.result.ranges.append(Range.unchanged(per_hp, "its heat input does not follow its power"))
    _claim_low_fuel_use(sheet, per_hp, without="heat_input")
    least, most = _PLAUSIBLE_FUEL_USE
    if not least <= per_hp.value <= most:
        message = f"The heat input comes to {significant(per_hp.value, 3):,f} Btu/hp-hr. Check both figures."
        sheet.warn("implausible-fuel-use", message, IMPLAUSIBLE)
        either = ({"heat_input": ""}, {"power": ""})
        question = "Which is right, the power or the heat input?"
        sheet.result.assumptions.append(
            Assumption("engine-size", message, question, either, step="size", printed_as=message)
        )


def bound_gas_engine_type(sheet: Sheet) -> None:
    if sheet.known["equipment"] == epa.ANY_GAS_ENGINE:
        counted, *others = ({"equipment": equipment} for equipment in epa.GAS_ENGINES)
        sheet.assume(
            Assumption(
                "gas-engine-type",
                "The engine is assumed to be a four-stroke lean-burn one. Our worst case takes the worst of each type.",
                "Is it lean burn, rich burn or two-stroke? Its data sheet says.",
                worst=tuple(others),
                best=counted,
                step="equipment",
            )
        )


def bound_formaldehyde(sheet: Sheet, source: epa.Source) -> None:
    """Makers of lean-burn engines give far more formaldehyde than EPA's factor does."""
    if not source.may_burn_lean or "site_factors/formaldehyde/value" in sheet.known:
        return
    most = f"{worst_cases()['lean_burn_formaldehyde_g_per_hp_hr']} g/hp-hr"
    sheet.result.assumptions.append(
        Assumption(
            "formaldehyde",
            f"Lean-burn engines can emit more formaldehyde than EPA's factor gives. Our own worst case is {most}.",
            "How much formaldehyde does the engine's data sheet give?",
            worst=({"site_factors/formaldehyde/value": most, "site_factors/formaldehyde/basis": "Our worst case"},),
            step="site-factors",
            is_best=True,
        )
    )


def bound_doubted_factors(sheet: Sheet, source: epa.Source) -> None:
    """A published factor that we doubt is used as it stands, and has a bound on the side that we doubt."""
    for key, doubt in worst_cases()["doubted_factors"].get(source.id, {}).items():
        emission = sheet.result.emissions.get(key)
        if emission is None or emission.factor is None:
            continue
        times = Decimal(doubt["times"])
        tons = {key: emission.potential_tons.value * times}
        sheet.result.assumptions.append(
            Assumption(
                "doubtful-factor",
                f"We doubt the published {name_of(key)} factor, {emission.factor.printed}. {doubt['why']}",
                f"What is its own factor for {name_of(key)}? The engine's emissions certificate gives it.",
                at_most=tons if times > 1 else {},
                at_least=tons if times < 1 else {},
                step="site-factors",
                is_worst=times < 1,
            )
        )
