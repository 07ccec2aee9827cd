"""What a permit could require of one worksheet. A what-if pulls these, and does not know what they are."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.claims import Changes

HOURS = "hours"


@dataclass(frozen=True, slots=True)
class PermitCondition:
    code: str
    title: str  # with a place for the amount, if it takes one
    rank: int  # the lower, the less it restricts a plant
    answers_for: Callable[[Decimal, str], Changes]  # the answers for an amount and a permit condition
    label: str = ""  # of the amount; blank if it takes none
    least: Decimal = Decimal(0)
    most: Decimal = Decimal(0)  # no more than holds now
    step: Decimal = Decimal(1)
    digits: int = 4  # to which the amount is rounded down
    is_for_each: bool = True  # several units are each allowed the amount


def hours_condition(answers: Mapping[str, str], hours_now: Decimal, amount_key: str) -> PermitCondition:
    return PermitCondition(
        HOURS,
        "At most {} hours a year",
        40,
        lambda hours, condition: with_limit(answers, "limits/hours_per_year", f"{hours:f}", condition, amount_key),
        "Hours a year that the permit allows",
        Decimal(1),
        hours_now,
    )


def with_limit(answers: Mapping[str, str], key: str, amount: str, condition: str, other_key: str) -> dict[str, str]:
    """A worksheet has one box for conditions, so a limit that stays keeps its own beside the new one's."""
    cited = answers.get("limits/permit_condition", "") if answers.get(other_key) else ""
    kept = condition_for(cited, other_key)
    if kept and kept != condition:
        condition = f"{condition} ({_subject(key)}); {kept} ({_subject(other_key)})"
    return {key: amount, "limits/permit_condition": condition}


def condition_for(cited: str, key: str) -> str:
    """One limit's part of “4.1 (hours); 4.2 (fuel)”; or all of a text that is not in two parts."""
    parts = cited.split("); ")
    ending = f" ({_subject(key)}"
    for part in parts if len(parts) == 2 else ():
        if (part := part.removesuffix(")")).endswith(ending):
            return part.removesuffix(ending)
    return cited


def _subject(key: str) -> str:
    return key.removeprefix("limits/").removesuffix("_per_year")
