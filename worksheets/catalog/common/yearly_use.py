"""Use as a manager knows it: so much a year, in so many hours worked. The one over the other is the greatest rate."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from worksheets.calc.claims import Claim
from worksheets.calc.numbers import FULL_PRECISION, grouped
from worksheets.calc.quantities import Quantity, tidy
from worksheets.calc.result import ActualYear
from worksheets.calc.terms import POUNDS_PER_TON, Figure, Term, total_of
from worksheets.calc.tons import ALL_HAP
from worksheets.calc.units import Dimension
from worksheets.catalog.common.counted_amounts import split_count
from worksheets.catalog.common.identical_units import ALL, split_whose, with_whose
from worksheets.catalog.form import Sheet
from worksheets.catalog.pollutants import name_of, pollutants
from worksheets.catalog.questions import Amount
from worksheets.errors import Refusal

HOURS_WORKED = "hours_worked_per_year"
HOURS_CLAIM = "hours-worked"
WHY_THEY_DIFFER = (
    "The actual tons are for the {} hours a year that it is worked, and the potential is for that pace kept up in "
    "every hour that it is allowed to run."
)
_PERIOD = re.compile(
    r"(?: ?/ ?| (?:per|an?|each|every) )(y|yr|year|mo|month|wk|week|day)\.?$| (annually|yearly|monthly|weekly|daily)$",
    re.IGNORECASE,
)
_PERIODS = {"y": ("year", 1), "a": ("year", 1), "m": ("month", 12), "w": ("week", 52), "d": ("day", 365)}
_A_DAY = 365
_FOR_A_YEAR = (Dimension.LIQUID, Dimension.WEIGHT, Dimension.SOLID)


def split_period(text: str) -> tuple[str, str, int]:
    """The text without its period, the period's name, and how many of those a year has. With none: blank, and 0."""
    if not (period := _PERIOD.search(text[-200:])):
        return text, "", 0
    return text.removesuffix(period[0]), *_PERIODS[(period[1] or period[2])[0].lower()]


def as_a_years(typed: str) -> str:
    """An amount that is known to be a year's, with words that say so if it names no period."""
    amount, whose = split_whose(typed)
    return typed if split_period(amount)[2] else with_whose(f"{amount}/yr", whose)


def likely_amount(notes: Mapping[str, str], key: str) -> dict[str, str]:
    """A list's yearly amount, which is for all of the row's units together, as the likely answer under this key."""
    if "amount_per_year" not in notes:
        return {}
    return {key: f"{notes['amount_per_year']}/yr", f"{key}_for": ALL}


@dataclass(frozen=True, kw_only=True)
class Yearly(Amount):
    """An amount for a year, which may be typed for a month or a week."""

    takes_days: bool = False  # True where every day of the year counts alike
    most_a_year: int = 10**12

    def read(self, typed: str) -> Quantity:
        of_one, count = split_count(tidy(typed))
        amount, period, times = split_period(of_one)
        if times == _A_DAY and not self.takes_days:
            raise Refusal("A day's figure does not say how many days are worked. Give a week's, a month's or a year's.")
        if period and split_period(amount)[2]:
            raise Refusal("Give the figure for one period, such as a year.")
        quantity = super().read(amount)
        if count > 1:
            quantity = replace(quantity, value=FULL_PRECISION.multiply(quantity.value, count))
        if times > 1:
            a_year = FULL_PRECISION.multiply(quantity.value, times)
            quantity = replace(quantity, value=a_year, derivation=f"{quantity} a {period} × {times}")
        if quantity.value > self.most_a_year:
            most = Quantity(Decimal(self.most_a_year), quantity.dimension)
            raise Refusal(f"We read this as {self.show(quantity)}. It cannot be more than {most}.")
        return quantity

    def show(self, value: Quantity) -> str:
        derivation = f" ({value.derivation})" if value.derivation else ""
        return f"{replace(value, derivation='')} a year{derivation}"


@dataclass(frozen=True, kw_only=True)
class Use(Amount):
    """One box for how much is used: the greatest rate, in `dimensions`, or a year's amount, in `yearly`."""

    yearly: Sequence[Dimension]
    example: str  # of each, for a message

    def read(self, typed: str) -> Quantity:
        text = split_whose(typed)[0]
        if split_period(split_count(text)[0])[2] or text.lower().endswith("tpy"):
            return self._for_a_year.read(text)
        try:
            return super().read(text)
        except Refusal:
            if self._lacks_a_period(text):
                raise Refusal(f"Say whether that is for a year or an hour, as in {self.example}.") from None
            raise

    def show(self, value: Quantity) -> str:
        return self._for_a_year.show(value) if value.dimension in self.yearly else str(value)

    @property
    def _for_a_year(self) -> Yearly:
        return Yearly(key=self.key, label=self.label, dimensions=self.yearly, allow_zero=self.allow_zero)

    def _lacks_a_period(self, text: str) -> bool:
        try:
            self._for_a_year.read(text)
        except Refusal:
            return False
        return True


def hours_question(what: str) -> Yearly:
    """`what` is the thing that is worked, such as “the booth”."""
    return Yearly(
        key=HOURS_WORKED,
        label=f"Hours a year that {what} is worked",
        hint="Such as 2,000 for one shift, or 40 hours a week. Count only the hours in which it is in use.",
        needed_when="with a year's amount",
        dimensions=[Dimension.HOURS],
        bare_unit="hr",
        most_a_year=8_760,
    )


def is_a_years(sheet: Sheet, key: str) -> bool:
    """Whether the answer to a `Use` question is a year's amount, and not a rate."""
    return key in sheet.known and sheet.known[key].dimension in _FOR_A_YEAR


def hours_worked(sheet: Sheet) -> Figure | None:
    """Call this where a year's amount needs them. It asks for them if they are missing, and records the claim."""
    if (hours := sheet.given(HOURS_WORKED)) is None:
        sheet.errors.setdefault(HOURS_WORKED, "Enter the hours worked in a year, so that we can find an hour's use.")
    elif not any(claim.code == HOURS_CLAIM for claim in sheet.result.claims):
        message = (
            f"A year's amount, used in {grouped(hours.value)} hours, is taken as its full pace. If it can be run "
            "faster than that, its potential is higher."
        )
        sheet.claim(Claim(HOURS_CLAIM, "Greatest rate taken from a year's use", message))
    return hours


def greatest_hourly(sheet: Sheet) -> dict[str, Term]:
    """Each pollutant's lb/hr, and that of all HAPs together."""
    result = sheet.result
    hourly = {key: emission.lb_per_hr for key, emission in result.emissions.items() if emission}
    if tons := result.counted.get(ALL_HAP):  # One ingredient can be two HAPs, so this is not their sum.
        hourly[ALL_HAP] = tons * POUNDS_PER_TON / result.hours
    elif hazardous := [pounds for key, pounds in hourly.items() if pollutants()[key].hap]:
        hourly[ALL_HAP] = total_of(hazardous)
    return hourly


def record_actual(sheet: Sheet, hours: Term, uses: dict[str, Term], hourly: Mapping[str, Term] | None = None) -> None:
    """Record the year as it was worked. `hourly` is each pollutant's mean lb/hr, where that is not its greatest."""
    hourly = hourly or greatest_hourly(sheet)
    tons: dict[str, Term] = {}
    for key, pounds in hourly.items():
        name = "all hazardous pollutants" if key == ALL_HAP else name_of(key)
        tons[key] = sheet.line(
            f"Actual {key}", f"Actual emissions of {name}", pounds * hours / POUNDS_PER_TON, "tons/yr"
        )
    sheet.result.actual = ActualYear(hours, uses, tons)
    sheet.result.facts["why_actual_differs"] = WHY_THEY_DIFFER.format(grouped(hours.value))
