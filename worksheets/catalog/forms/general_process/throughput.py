"""One unit's greatest throughput: its rate as it was given, or a year's amount over the hours worked."""

from dataclasses import dataclass
from fractions import Fraction

from worksheets.calc.claims import Assumption
from worksheets.calc.terms import Term
from worksheets.calc.throughput import TIME, YEAR, Measure, Ratio, converted
from worksheets.catalog.common import identical_units, yearly_use
from worksheets.catalog.form import Sheet

RATE = "rate"
_HOUR = Measure("hr", TIME, Fraction(1))
_WEEK = 168  # hours. A figure for a day is the most in a day, and not an account of a year's use.


@dataclass(frozen=True, slots=True)
class Throughput:
    amount: Term  # in the unit of `rate`
    rate: Ratio
    a_year: Term | None = None  # what is really used, if the rate was worked out from that

    @property
    def hourly(self) -> Term:
        """An hour's throughput, in the measure in which the rate was given."""
        return converted(self.amount, 1 / self.rate.per.size)


def greatest_throughput(sheet: Sheet) -> Throughput | None:
    if (amount := identical_units.of_one_unit(sheet, RATE)) is None:
        return None
    rate: Ratio = sheet.known[RATE]
    is_worked_out = rate.per.size >= _WEEK and yearly_use.HOURS_WORKED in sheet.known
    if not is_worked_out or not (hours := yearly_use.hours_worked(sheet)):
        return Throughput(amount, rate)
    a_year = converted(amount, YEAR.size / rate.per.size)
    greatest = sheet.line("R", "Greatest rate", a_year / hours, f"{rate.of.name}/hr")
    return Throughput(greatest, Ratio(greatest.value, rate.of, _HOUR), a_year)


def assume_even_use(sheet: Sheet, rate: Ratio) -> None:
    """Spread over every hour, an amount is actual use and not potential. At worst, it all goes in one hour."""
    whose = identical_units.split_whose(sheet.answers[RATE])[1]
    in_one_hour = identical_units.with_whose(f"{rate.value:f} {rate.of}/hr", whose)
    question = "How many hours a year is it worked?" if rate.per.size >= _WEEK else "What is its most in one hour?"
    message = (
        f"Its {rate} is spread over every hour, so it may be able to go far faster. "
        "At worst, it could use that much in one hour."
    )
    sheet.assume(Assumption("even-use", message, question, worst=({RATE: in_one_hour},), step="rate"))
