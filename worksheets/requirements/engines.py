"""The rules for reciprocating engines. Each has a test, and a function that says when each of its duties arises."""

from worksheets.catalog.operations import Engine
from worksheets.requirements.facts import Facts, sized
from worksheets.requirements.logic import Condition, all_of, first_that_fits, stated
from worksheets.requirements.questions import RECORD, SECTOR
from worksheets.requirements.rule_data import Edges, Rule, defined


def iiii(rule: Rule, engine: Engine, facts: Facts) -> Condition:
    """40 CFR 60.4200(a)(2). Our kind for fire pumps is the one for emergencies, so no other engine is one."""
    is_fire_pump = _is_for_emergencies(engine) & facts.says("fire_pump")
    return all_of(
        _is_diesel(engine, facts),
        first_that_fits(
            (is_fire_pump, facts.made(rule.edges["fire_pump_made"])),
            otherwise=facts.made(rule.edges["made"]),
        ),
        _was_ordered(facts, rule.edges["ordered"]),
        _is_stationary(engine, facts),
    )


def jjjj(rule: Rule, engine: Engine, facts: Facts) -> Condition:
    """40 CFR 60.4230(a)(4), from (iv) back to (i)."""
    edges, burns_lean = rule.edges, facts.says("lean_burn", engine.burns_lean)
    is_large_for_emergencies = _is_for_emergencies(engine) & _power_is(engine, edges["emergency_power"])
    return all_of(
        ~_is_diesel(engine, facts),
        first_that_fits(
            (is_large_for_emergencies, facts.made(edges["emergency_made"])),
            (_power_is(engine, edges["small_power"]), facts.made(edges["small_made"])),
            (burns_lean & _power_is(engine, edges["lean_power"]), facts.made(edges["lean_made"])),
            otherwise=facts.made(edges["other_made"]),
        ),
        _was_ordered(facts, edges["ordered"]),
        _is_stationary(engine, facts),
    )


def nsps_duties(rule: Rule, engine: Engine, facts: Facts) -> dict[str, Condition]:
    return dict.fromkeys(("meter", "hours"), _is_for_emergencies(engine))


def zzzz(rule: Rule, engine: Engine, facts: Facts) -> Condition:
    """40 CFR 63.6585, less what its paragraph (f) leaves out."""
    is_left_out = all_of(
        _is_for_emergencies(engine),
        facts.answer_is(SECTOR, ["residential", "commercial", "institutional"]),
        facts.begun(rule.edges["existing"]),
        facts.at_area_source,
    )
    return all_of(stated(True, yes="It is a piston engine."), _is_stationary(engine, facts), ~is_left_out)


def zzzz_duties(rule: Rule, engine: Engine, facts: Facts) -> dict[str, Condition]:
    """40 CFR 63.6590(a) says which engines are existing ones."""
    for_emergencies, is_diesel = _is_for_emergencies(engine), _is_diesel(engine, facts)
    is_large, is_existing = _power_is(engine, rule.edges["large"]), facts.begun(rule.edges["existing"])
    is_large_at_major = is_large & facts.at_major_source
    is_excused = all_of(for_emergencies, is_large_at_major, facts.begun(rule.edges["existing_large_at_major"]))
    is_new_at_area = facts.at_area_source & ~is_existing
    needs_oil_changes = all_of(for_emergencies, is_existing, ~is_large_at_major)
    needs_maintenance = all_of(~for_emergencies, is_existing, facts.at_area_source)
    return {
        "new-at-area": is_new_at_area,
        "existing-emergency": needs_oil_changes,
        "existing-large-emergency": is_excused,
        "maintenance": needs_maintenance,
        "co": all_of(needs_maintenance, is_diesel, _power_is(engine, rule.edges["diesel_co"])),
        "catalyst": all_of(needs_maintenance, ~is_diesel, is_large),
        "at-major": all_of(facts.at_major_source, ~needs_oil_changes, ~is_excused),
        "hours": for_emergencies,
    }


def _is_diesel(engine: Engine, facts: Facts) -> Condition:
    return facts.says("compression_ignition", engine.is_diesel)


def _is_for_emergencies(engine: Engine) -> Condition:
    return stated(
        engine.is_for_emergencies,
        yes="It is for emergencies.",
        no="It is not an emergency engine.",
        unknown="Its record and its worksheets disagree on whether it is for emergencies.",
        ask=RECORD,
    )


def _power_is(engine: Engine, edges: Edges) -> Condition:
    return sized("Its power", engine.power, " hp", edges)


def _was_ordered(facts: Facts, edges: Edges) -> Condition:
    """One that was made long after the rule's date is taken to have been ordered after it."""
    was_made_late = facts.made(defined("engine_order", "taken_as_late_if_made"))
    if was_made_late.holds is None:
        return was_made_late
    return was_made_late | facts.ordered(edges)


def _is_stationary(engine: Engine, facts: Facts) -> Condition:
    """40 CFR 1068.31(e)."""
    return ~facts.says("temporary") if engine.may_be_temporary else Condition(True)
