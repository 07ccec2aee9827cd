"""The assumptions about fuel that several forms make, each with its worst and best case."""

from collections.abc import Callable
from decimal import Decimal

from worksheets.calc.claims import Assumption, Changes
from worksheets.calc.numbers import grouped
from worksheets.calc.terms import Figure
from worksheets.calc.units import pretty
from worksheets.catalog.regulations import worst_cases

HEATING_VALUE = "default-heating-values"  # the code of the assumption


def assumed_heating_value(
    fuel: str, usual: Figure, answers_at: Callable[[Decimal], Changes] | None = None, step: str = ""
) -> Assumption:
    """`answers_at` gives the worksheet's answers for another heating value, if it has a place for one.

    Only coal has a range. EPA's factors for gas and oil are for their usual heating values and follow the heat, so
    another heating value changes the fuel that is burned and not what is emitted. Wood's are per unit of heat.
    """
    message = f"The fuel's heating value is assumed to be {grouped(usual.value)} {pretty(usual.unit)}."
    bounds = worst_cases()["heating_value"].get(fuel)
    if not bounds or not answers_at:
        return Assumption(HEATING_VALUE, message, is_worst=True, is_best=True, default=usual)
    least, most = Decimal(bounds["least"]), Decimal(bounds["most"])
    return Assumption(
        HEATING_VALUE,
        f"{message} Our own worst case is {grouped(least)}.",
        "What is the fuel's heating value?",
        worst=(answers_at(least), answers_at(most)),  # under a limit on tons of fuel, the richer one gives more heat
        best=answers_at(most),
        step=step,
        default=usual,
    )
