"""The rules for combustion turbines."""

from worksheets.catalog.operations import Turbine
from worksheets.requirements.facts import Facts, heat_input_is
from worksheets.requirements.logic import Condition
from worksheets.requirements.rule_data import Rule


def gg_kkkk_or_kkkka(rule: Rule, turbine: Turbine, facts: Facts) -> Condition:
    """40 CFR 60.330, 60.4305 and 60.4305a. Each takes over from the one before it on a date."""
    return heat_input_is(turbine.heat_input, rule.edges["heat_input"]) & facts.made(rule.edges["built"])


def yyyy(rule: Rule, turbine: Turbine, facts: Facts) -> Condition:
    """40 CFR 63.6085."""
    return facts.at_major_source
