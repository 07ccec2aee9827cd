"""How much of a product is used, from one box: a year's amount, the guns and their flow, or the greatest rate."""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from worksheets.calc.numbers import FULL_PRECISION
from worksheets.calc.quantities import LONGEST, Quantity
from worksheets.calc.terms import Figure, Line, Term
from worksheets.calc.units import Dimension
from worksheets.catalog.common import identical_units, yearly_use
from worksheets.catalog.form import Sheet
from worksheets.catalog.inputs import as_text
from worksheets.errors import Refusal

RATE, USE_PER_YEAR = "rate", "use_per_year"
_GUNS = re.compile(r"(\d{1,3}) ?(?:(?:spray )?guns?,? ?(?:at|@|[x×*])?|at|@|[x×*])(?! ?10\^) ?(.*)", re.IGNORECASE)
_FOR_EACH_GUN = re.compile(r"(?: (?:per|a|each)| ?/) ?gun$", re.IGNORECASE)
_OUNCES = re.compile(r"(?<=\d) ?(?:oz|ounces?)\b", re.IGNORECASE)  # A gun's flow is in fluid ounces.


@dataclass(frozen=True, kw_only=True)
class _Use(yearly_use.Use):
    def read(self, typed: str) -> Quantity:
        text, whose = identical_units.split_whose(typed)
        if len(text) > LONGEST or not (guns := _GUNS.fullmatch(text)):
            return super().read(typed)
        count, flow = int(guns[1]), _OUNCES.sub(" fl oz", _FOR_EACH_GUN.sub("", guns[2]))
        if not (count and flow) or yearly_use.split_period(flow)[2]:
            raise Refusal("Give the guns that can spray at once and the flow of each, such as 2 guns at 8 fl oz/min.")
        if whose == identical_units.ALL:
            raise Refusal("Give the guns of one booth and the flow of each gun, and not a total.")
        of_one = super().read(flow)
        derivation = f"{count} × {flow}"
        return replace(of_one, value=FULL_PRECISION.multiply(of_one.value, count), derivation=derivation)


def question(prefix: str, subject: str, needed_with: tuple[str, ...]) -> yearly_use.Use:
    return _Use(
        key=prefix + RATE,
        label="How much is used",
        hint="A year's use, such as 900 gal/yr. Or the most that it can go: 2 gal/hr, or 2 guns at 8 fl oz/min. "
        "For powder, use pounds.",
        dimensions=[Dimension.LIQUID_RATE, Dimension.WEIGHT_RATE],
        yearly=[Dimension.LIQUID, Dimension.WEIGHT],
        example="900 gal/yr or 2 gal/hr",
        missing="Enter how much is used, in a year or at most in an hour.",
        needed_with=needed_with,
        most=100_000,
        subject=subject,
        noted=("amount_per_year", "guns") if prefix.endswith("/1/") else (),
    )


def in_one_box(material: dict[str, Any], path: str) -> dict[str, Any]:
    """A product's JSON inputs, with any `use_per_year` as the answer to the one box."""
    others = {key: value for key, value in material.items() if key != USE_PER_YEAR}
    if material.get(USE_PER_YEAR) in (None, ""):
        return others
    if material.get(RATE) not in (None, ""):
        raise Refusal("Give its use in a year or its rate, and not both.", path + USE_PER_YEAR)
    return {**others, RATE: yearly_use.as_a_years(as_text(material[USE_PER_YEAR], path + USE_PER_YEAR))}


def rate_and_year(sheet: Sheet, prefix: str, number: int, name: str) -> tuple[Figure | Line | None, Term | None]:
    """One unit's greatest use of the product in an hour, and its use in a year if that is what was given."""
    key = prefix + RATE
    if (amount := identical_units.of_one_unit(sheet, key)) is None:
        return None, None
    unit = sheet.known[key].unit
    line = partial(sheet.line, f"R{number}", f"Greatest rate of {name}")
    if not yearly_use.is_a_years(sheet, key):
        return amount if isinstance(amount, Figure) else line(amount, unit), None
    hours = yearly_use.hours_worked(sheet)
    return hours and line(amount / hours, f"{unit}/hr"), amount
