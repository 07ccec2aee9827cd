"""Reading a permit's limit on a whole unit or on several, or its cap in tons, as a person or a plant file states it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.calc.units import Dimension
from worksheets.catalog import epa
from worksheets.catalog.common.mistaken_caps import mistaken_cap
from worksheets.catalog.equipment import FUELS, fuel_in_a_sentence, sharing_factors
from worksheets.catalog.pollutants import canonical, counted_as
from worksheets.catalog.questions import Amount, Choice, Question, Text
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.text import one_line

_AMOUNTS = (Dimension.GAS, Dimension.LIQUID, Dimension.SOLID, Dimension.HEAT)
LIMIT_QUESTIONS: dict[str, Question] = {
    question.key: question
    for question in (
        Choice(key="fuel", label="Fuel that it limits", options=FUELS),
        Amount(
            key="fuel_per_year",
            label="Fuel a year, for all of them together",
            hint="With its unit, such as 600 MMscf, 250,000 gal or 400,000 MMBtu.",
            dimensions=_AMOUNTS,
        ),
        Amount(
            key="hours_per_year",
            label="Or hours a year, for all of them together",
            hint="The sum of their hours. If each unit is allowed these hours, enter a limit for each.",
            dimensions=[Dimension.HOURS],
            bare_unit="hr",
        ),
        Text(
            key="permit_condition",
            label="Permit condition that sets the limit",
            hint="The permit's number and the condition's, such as “PTI 58-19, condition 4.2”.",
        ),
    )
}


@dataclass(frozen=True, kw_only=True)
class _Pollutant(Question):
    def read(self, typed: str) -> str:
        name = one_line(typed)
        either = {key.lower(): key for key in (SINGLE_HAP, ALL_HAP)}
        if pollutant := either.get(name.lower()) or counted_as(canonical(name)):
            return pollutant
        raise Refusal(
            f"No total is kept for “{name[:60]}”. Name a pollutant such as VOC, NOx or toluene. "
            f"For all HAPs together write “{ALL_HAP}”, and for any one of them write “{SINGLE_HAP}”."
        )


CAP_QUESTIONS: dict[str, Question] = {
    question.key: question
    for question in (
        _Pollutant(key="pollutant", label="Pollutant", missing="Name the pollutant that it caps."),
        Amount(
            key="tons_per_year",
            label="Tons a year",
            hint="The most that may be emitted in any 12 months.",
            dimensions=[Dimension.SOLID],
            bare_unit="tons",
            missing="Enter the tons a year that the permit allows.",
        ),
        LIMIT_QUESTIONS["permit_condition"],
    )
}


def read_shared_limit(
    fuels_by_unit: Mapping[str, Sequence[str]],
    typed: Mapping[str, str],
    *,
    must_apply: bool = True,
    is_proposed: bool = False,
) -> list[SharedLimit]:
    """A limit on fuel, a limit on hours, or one of each. A refusal names the field at fault."""
    if cap := mistaken_cap(typed.get("fuel_per_year", "")):
        raise Refusal(cap.message, "fuel_per_year")
    known = _read_each(LIMIT_QUESTIONS, typed)
    if not (amounts := [known[key] for key in ("fuel_per_year", "hours_per_year") if key in known]):
        raise Refusal("Enter the limit on fuel or on hours.", "fuel_per_year")
    condition = "" if is_proposed else _require_condition(known)
    burned = sorted({fuel for fuels in fuels_by_unit.values() for fuel in fuels})
    named = _as_burned(known["fuel"], burned) if must_apply and "fuel" in known else known.get("fuel", "")
    return [
        SharedLimit(
            tuple(fuels_by_unit),
            amount.value,
            amount.dimension.unit,
            condition,
            _fuel_of(amount.dimension, named, burned),
        )
        for amount in amounts
    ]


def read_cap(unit_ids: Sequence[str], typed: Mapping[str, str], *, is_proposed: bool = False) -> SharedLimit:
    """A cap in tons a year. With no units, it is for the whole facility. A refusal names the field at fault."""
    known = _read_each(CAP_QUESTIONS, typed)
    for key in ("pollutant", "tons_per_year"):
        if key not in known:
            raise Refusal(CAP_QUESTIONS[key].missing, key)
    condition = "" if is_proposed else _require_condition(known)
    return SharedLimit.cap(known["pollutant"], known["tons_per_year"].value, condition, unit_ids)


def _read_each(questions: Mapping[str, Question], typed: Mapping[str, str]) -> dict[str, Any]:
    known: dict[str, Any] = {}
    for key, text in typed.items():
        try:
            known |= {key: questions[key].read(text)} if text else {}
        except Refusal as fault:
            raise Refusal(str(fault), key) from None
    return known


def _require_condition(known: Mapping[str, Any]) -> str:
    if not (condition := known.get("permit_condition")):
        raise Refusal(
            "Name the permit condition. A limit counts only when a permit makes it enforceable.", "permit_condition"
        )
    return str(condition)


def _as_burned(fuel: str, burned: list[str]) -> str:
    """Permits say "diesel" of No. 2 oil, and the other way round."""
    for candidate in (fuel, *sharing_factors(fuel)):
        if candidate in burned:
            return candidate
    raise Refusal(f"None of these units burns {fuel_in_a_sentence(fuel)}.", "fuel")


def _fuel_of(dimension: Dimension, named: str, burned: list[str]) -> str:
    if dimension in (Dimension.HEAT, Dimension.HOURS):
        return named
    measured = [fuel for fuel in ([named] if named else burned) if epa.phase_of(fuel).amount is dimension]
    if len(measured) > 1:
        raise Refusal(
            "These units burn several fuels that are measured that way. Choose the one that it limits.", "fuel"
        )
    if not measured:
        whose = fuel_in_a_sentence(named) if named else "any fuel of these units"
        raise Refusal(f"This is {dimension.noun}, which does not fit {whose}.", "fuel_per_year")
    return measured[0]
