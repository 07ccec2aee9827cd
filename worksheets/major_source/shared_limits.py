"""Reading a limit that a permit puts on a whole unit or on several, as a person or a plant file states it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from worksheets.calc.numbers import grouped
from worksheets.calc.units import Dimension, pretty
from worksheets.catalog import epa
from worksheets.catalog.equipment import FUELS, fuel_in_a_sentence, sharing_factors
from worksheets.catalog.questions import Amount, Choice, Question, Text
from worksheets.errors import Refusal
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.text import first_few, listed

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


@dataclass(frozen=True, slots=True)
class SharedLimit:
    """A permit's cap on what one or more units use in a year, all together."""

    unit_ids: tuple[str, ...]
    amount: Decimal
    unit: str  # as in `Limit`
    condition: str
    fuel: str = ""  # blank: all of their fuels
    pk: int | None = None

    @property
    def in_words(self) -> str:
        fuel = fuel_in_a_sentence(self.fuel)
        if self.unit == HOURS:
            return f"{grouped(self.amount)} hours" + (f" on {fuel}" if fuel else "")
        return f"{amount_in_words(self.amount, self.unit)} of {fuel or 'all fuels'}"

    @property
    def message(self) -> str:
        units = listed(first_few(self.unit_ids))
        together = ", all together" if len(self.unit_ids) > 1 else ""
        return f"Permit condition “{self.condition}” limits {units} to {self.in_words} a year{together}."


def amount_in_words(amount: Decimal, unit: str) -> str:
    if unit == "ft3" and amount >= 10**6:
        return f"{grouped(amount.scaleb(-6))} million ft³"
    return f"{grouped(amount)} {pretty(unit)}"


def read_shared_limit(
    fuels_by_unit: Mapping[str, Sequence[str]], typed: Mapping[str, str], *, must_apply: bool = True
) -> list[SharedLimit]:
    """One for fuel and one for hours, as far as each is given. A refusal names its field."""
    known: dict[str, Any] = {}
    for key, text in typed.items():
        try:
            known |= {key: LIMIT_QUESTIONS[key].read(text)} if text else {}
        except Refusal as fault:
            raise Refusal(str(fault), key) from None
    if not (amounts := [known[key] for key in ("fuel_per_year", "hours_per_year") if key in known]):
        raise Refusal("Enter the limit on fuel or on hours.", "fuel_per_year")
    if not (condition := known.get("permit_condition")):
        raise Refusal(
            "Name the permit condition. A limit counts only when a permit makes it enforceable.", "permit_condition"
        )
    burned = sorted({fuel for fuels in fuels_by_unit.values() for fuel in fuels})
    named = _as_burned(known["fuel"], burned) if must_apply and "fuel" in known else known.get("fuel", "")
    return [
        SharedLimit(
            tuple(fuels_by_unit), each.value, each.dimension.unit, condition, _fuel_of(each.dimension, named, burned)
        )
        for each in amounts
    ]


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
