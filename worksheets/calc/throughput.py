"""Rates and factors in any unit of throughput: tons an hour, batches a day, pounds per 1,000 parts."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from worksheets.calc.numbers import FULL_PRECISION, grouped
from worksheets.calc.quantities import LONGEST, split_number, tidy
from worksheets.calc.terms import Figure, Term
from worksheets.calc.units import GRAMS_PER_POUND, UnknownUnit, pretty, read_measure, spelled_out
from worksheets.errors import Refusal

TIME, WEIGHT = "time", "weight"
_OTHER_MEASURES = {
    **dict.fromkeys(("s", "sec", "second"), (TIME, Fraction(1, 3_600))),
    **{word: (TIME, Fraction(hours)) for word, hours in {"day": 24, "week": 168, "wk": 168, "month": 730}.items()},
    **dict.fromkeys(("tonne", "metric ton"), (WEIGHT, 1_000_000 / Fraction(GRAMS_PER_POUND))),
    "bbl": ("liquid", Fraction(42)),  # of petroleum; a "barrel" may be of anything, and is only counted
}
_PER = re.compile(r" ?/ ?| (?:per|an?|each) ", re.IGNORECASE)
_COUNTED = re.compile(r"(?:(?P<scale>100|1,?000|1,?000,?000|hundred|thousand|million) )?(?P<word>[a-z][a-z -]{0,30})")
_MATERIAL = re.compile(r"[a-z][a-z0-9.,-]*(?: [a-z][a-z0-9.,-]*){0,2}", re.IGNORECASE)
# After "of", these words say something about the figure, and not what it is of.
_NOT_A_MATERIAL = re.compile(
    r"\b(?:average|avg|actual|typical|normal|usual|min(?:imum)?|least|on|in|for|at|during|only|each|every|lines?|units?"
    r"|machines?|shifts?|(?:hour|dai|week|month|quarter|year)ly|annual(?:ly)?|hours?|days?|weeks?|months?|years?"
    r"|mean|median|current(?:ly)?|now|today|last|(?:actual|typical|normal|usual)ly"
    r"|one|two|three|four|five|six|both|half|twice|times|x ?\d+|apiece|after|controlled|(?:part|low)[ -]load)\b",
    re.IGNORECASE,
)
_SCALES = {"hundred": 100, "thousand": 1_000, "million": 1_000_000}


@dataclass(frozen=True, slots=True)
class Measure:
    name: str  # as typed
    kind: str  # "weight", "liquid" and so on; or a word for what is counted, in the singular
    size: Fraction
    material: str = ""  # what it is of, as in "tons of feed"

    def __str__(self) -> str:
        return f"{self.name} of {self.material}" if self.material else self.name


YEAR = Measure("yr", TIME, Fraction(8_760))


@dataclass(frozen=True, slots=True)
class Ratio:
    value: Decimal
    of: Measure
    per: Measure

    @property
    def unit(self) -> str:
        return f"{self.of.name}/{self.per.name}"

    @property
    def size(self) -> Fraction:
        return self.of.size / self.per.size

    @property
    def is_hourly(self) -> bool:
        """A figure for a day or a year does not say how few hours it could be reached in."""
        return self.per.kind == TIME and self.per.size <= 1

    def __str__(self) -> str:
        return f"{grouped(self.value)} {pretty(f'{self.of}/{self.per}')}"


def read_ratio(typed: str, example: str, *, per: Measure | None = None, allow_zero: bool = False) -> Ratio:
    """If the text names only one measure, it is taken to be for each `per`."""
    text = tidy(typed)
    if len(text) > LONGEST:
        raise Refusal(f"That is too long for one figure. Enter a number and its unit, such as {example}.")
    number, unit = split_number(text)
    if not number and not allow_zero:
        raise Refusal("Enter a figure greater than zero.")
    sides = _PER.split(unit)
    if len(sides) == 1 and "/" in spelled_out(unit):
        sides = spelled_out(unit).split("/")
    if not all(sides) or len(sides) > 2 or (len(sides) == 1 and per is None):
        raise Refusal(f"Give its whole unit after the number, such as {example}.")
    bottom = measure(sides[1]) if len(sides) == 2 else per
    assert bottom
    top = measure(sides[0])
    if bottom.kind == TIME and bottom.material:  # "tons/hr of feed" are tons of feed
        if top.material:
            raise Refusal(f"We cannot read “of {bottom.material}” there. Write it as {example}.")
        top, bottom = replace(top, material=bottom.material), replace(bottom, material="")
    return Ratio(number, top, bottom)


def measure(typed: str) -> Measure:
    name, *after_of = re.split(r" of ", typed.strip(), maxsplit=1, flags=re.IGNORECASE)
    material = "".join(after_of)
    if material and (not _MATERIAL.fullmatch(material) or _NOT_A_MATERIAL.search(material)):
        raise Refusal(f"We cannot read “of {material}”. After “of”, name only the material, as in “tons of feed”.")
    try:
        kind, size = read_measure(name)
    except UnknownUnit:
        return replace(_counted_measure(name), material=material)
    return replace(YEAR, material=material) if kind == "year" else Measure(name, kind, size, material)


def _counted_measure(name: str) -> Measure:
    if not (match := _COUNTED.fullmatch(name.lower())):
        raise Refusal(f"We cannot read “{name}” as a unit. Use a usual one, or a plain word such as “batches”.")
    word = re.sub(r"ies$", "y", match["word"])
    word = re.sub(r"(?<=[sx])es$|(?<=[cs]h)es$|(?<=[^s])s$", "", word)
    scale = match["scale"] or "1"
    times = _SCALES.get(scale) or int(scale.replace(",", ""))
    kind, size = _OTHER_MEASURES.get(word, (word, Fraction(1)))
    return Measure(name, kind, size * times)


def converted(term: Term, by: Fraction) -> Term:
    """The term times a change of unit, written as a person would: ÷ 2,000, not × 0.0005."""
    if max(by.numerator, by.denominator) > 10**9:
        return term * Figure(FULL_PRECISION.divide(by.numerator, by.denominator))
    if by.numerator != 1:
        term *= Figure(Decimal(by.numerator))
    return term if by.denominator == 1 else term / Figure(Decimal(by.denominator))
