"""The rules for boilers and heaters. Each has a test, and a function that says when each of its duties arises."""

from worksheets.catalog.operations import DIRECT, HOT_FLUID, HOT_WATER, INDIRECT, ROOM_AIR, STEAM, WATER_HEATER, Burner
from worksheets.requirements.facts import Facts, heat_input_is
from worksheets.requirements.logic import Condition, all_of, any_of, stated
from worksheets.requirements.questions import BURNER_USE, SECTOR
from worksheets.requirements.rule_data import Rule, defined

_BY_KIND = {
    (STEAM, HOT_WATER): "It is a boiler.",
    (INDIRECT, DIRECT): "It heats a product.",
    (ROOM_AIR,): "It is a space heater.",
}


def dc_or_db(rule: Rule, burner: Burner, facts: Facts) -> Condition:
    """40 CFR 60.40c(a) and (i), and 60.40b(a) and (m). What 60.41c calls a steam generating unit need make no steam."""
    return all_of(
        heat_input_is(burner.heat_input, rule.edges["heat_input"]),
        _is_for(burner, facts, STEAM, HOT_WATER, WATER_HEATER, HOT_FLUID),
        facts.made(rule.edges["built"]),
        ~(_is_temporary(burner, facts) & facts.says("leaves_soon")),
    )


def dc_duties(rule: Rule, burner: Burner, facts: Facts) -> dict[str, Condition]:
    return {
        "coal": stated(burner.burns_coal),
        "oil": stated(burner.burns_oil) | _other_fuel_is_not_gas(burner, facts),
        "opacity": _burns_more_than_gas(burner, facts) & heat_input_is(burner.heat_input, rule.edges["opacity"]),
    }


def db_duties(rule: Rule, burner: Burner, facts: Facts) -> dict[str, Condition]:
    return {"oil-or-solid": _burns_more_than_gas(burner, facts)}


def jjjjjj(rule: Rule, burner: Burner, facts: Facts) -> Condition:
    """40 CFR 63.11193, less what 63.11195(e), (f), (h) and (i) leave out."""
    return all_of(
        ~_is_gas_fired(burner, facts),
        facts.at_area_source,
        _is_more_than_a_water_heater(burner, facts),
        ~_is_temporary(burner, facts),
        ~_is_residential(burner, facts),
    )


def jjjjjj_duties(rule: Rule, burner: Burner, facts: Facts) -> dict[str, Condition]:
    is_small_on_oil = all_of(
        stated(not burner.burns_solid_fuel),
        stated(None if burner.has_unknown_fuel else True),
        heat_input_is(burner.heat_input, rule.edges["small"]),
    )
    is_large, is_existing = heat_input_is(burner.heat_input, rule.edges["large"]), facts.begun(rule.edges["existing"])
    is_large_on_coal = is_large & stated(burner.burns_coal)
    return {
        "coal": is_large_on_coal,
        "tune-up": ~is_small_on_oil & ~is_large_on_coal,
        "small-tune-up": is_small_on_oil,
        "assessment": is_large & is_existing,
        "pm": is_large & ~is_existing,
    }


def ddddd(rule: Rule, burner: Burner, facts: Facts) -> Condition:
    """40 CFR 63.7485, less what 63.7491 leaves out. Under 63.7575, a process heater heats a product indirectly."""
    return all_of(
        facts.at_major_source,
        _is_more_than_a_water_heater(burner, facts, HOT_FLUID, INDIRECT),
        ~_is_temporary(burner, facts),
        ~_is_residential(burner, facts),
    )


def ddddd_duties(rule: Rule, burner: Burner, facts: Facts) -> dict[str, Condition]:
    is_large = heat_input_is(burner.heat_input, rule.edges["large"])
    return {"yearly": is_large, "less-often": ~is_large, "limits": is_large & ~_is_gas_fired(burner, facts)}


def _is_for(burner: Burner, facts: Facts, *uses: str) -> Condition:
    """Nobody is asked if all that its kind could be for comes to the same."""
    outcomes = {use in uses for use in burner.uses}
    if len(outcomes) == 1:
        return Condition(outcomes.pop(), (_BY_KIND[burner.uses],))
    return facts.answer_is(BURNER_USE, uses)


def _is_more_than_a_water_heater(burner: Burner, facts: Facts, *other_uses: str) -> Condition:
    """Whether it is a boiler that 40 CFR 63.11237 does not call a hot water heater, or has one of these other uses."""
    if burner.burns_coal:  # A hot water heater burns gas, liquid or biomass.
        return _is_for(burner, facts, STEAM, HOT_WATER, WATER_HEATER, *other_uses)
    is_small = heat_input_is(burner.heat_input, defined("water_heater", "heat_input"))
    is_a_boiler = _is_for(burner, facts, STEAM, HOT_WATER, *other_uses)
    return is_a_boiler & (~is_small | _is_for(burner, facts, STEAM, *other_uses))


def _is_gas_fired(burner: Burner, facts: Facts) -> Condition:
    """40 CFR 63.11237. A boiler that is free to burn oil is an oil boiler."""
    if burner.burns_solid_fuel:
        return stated(False, no="It burns coal or wood.")
    has_no_other_fuel = ~_other_fuel_is_not_gas(burner, facts)
    if not burner.burns_oil:
        return has_no_other_fuel if burner.has_unknown_fuel else stated(True, yes="It burns only gas.")
    if not (burner.burns_gas or burner.has_unknown_fuel):
        return stated(False, no="It burns oil.")
    if not burner.oil_is_limited:
        return stated(False, no="It is free to burn oil, so it is not a gas-fired boiler.")
    return facts.says("oil_only_as_backup") & has_no_other_fuel


def _other_fuel_is_not_gas(burner: Burner, facts: Facts) -> Condition:
    return ~facts.says("other_fuel_is_gas") if burner.has_unknown_fuel else Condition(False)


def _burns_more_than_gas(burner: Burner, facts: Facts) -> Condition:
    return any_of(stated(burner.burns_oil or burner.burns_solid_fuel), _other_fuel_is_not_gas(burner, facts))


def _is_temporary(burner: Burner, facts: Facts) -> Condition:
    """A boiler on solid fuel is never taken as temporary."""
    return facts.says("temporary") if burner.may_be_temporary and not burner.burns_solid_fuel else Condition(False)


def _is_residential(burner: Burner, facts: Facts) -> Condition:
    """40 CFR 63.11237 means a home of up to four families, and not an apartment building."""
    return all_of(
        heat_input_is(burner.heat_input, defined("home_boiler", "heat_input")),
        facts.answer_is(SECTOR, ["residential"]),
        facts.says("heats_a_small_home"),
    )
