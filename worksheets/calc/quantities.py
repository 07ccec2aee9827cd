"""Quantities as people type them. Whatever could be read two ways is refused with the question to answer."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from worksheets.calc.numbers import FULL_PRECISION, grouped, significant
from worksheets.calc.units import Dimension, Unit, UnknownUnit, pretty, read_scale, read_unit
from worksheets.errors import Refusal

LONGEST = 80
_LARGEST, _SMALLEST = Decimal("1e15"), Decimal("1e-15")
# The output of one boiler horsepower: 34.5 lb of water evaporated an hour, from and at 212 °F.
BTU_HR_PER_BOILER_HP = Decimal(33_475)

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = re.compile(
    r"""(?P<digits> [1-9]\d{0,2} (?P<gap>[, ]) \d{3} (?:(?P=gap)\d{3})* (?!\d) (?:\.\d*)? | \d+ (?:\.\d*)? | \.\d+ )
        (?: (?: e | \ ?[x×*]\ ?10\^ ) (?P<exponent>[-+]?\d+) )?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_NEGATIVE, _MORE_DIGITS = re.compile(r"- ?\.?\d"), re.compile(r"[,.]\d")
_RANGE = re.compile(r"\d[^\d/]*?(?:(?<!e)-|\bto\b|\bor\b) ?\.?\d", re.IGNORECASE)
_EFFICIENCY = re.compile(
    r"(.+(?:hp|power)),? ?(?:at|@) ?(\d+(?:\.\d+)?) ?(?:%|percent)?(?: efficien(?:cy|t))?", re.IGNORECASE
)


@dataclass(frozen=True)
class Quantity:
    value: Decimal  # in the dimension's own unit
    dimension: Dimension
    bare: bool = False  # typed with no unit
    derivation: str = ""  # how it was worked out, when that was more than a change of unit

    @property
    def unit(self) -> str:
        return self.dimension.unit

    def __str__(self) -> str:
        """What we understood, to show back."""
        unit = pretty(self.dimension.unit)
        text = grouped(_without_a_long_tail(self.value)) + ("" if unit == "%" else " ") + unit
        if self.dimension is Dimension.HEAT_RATE:
            text += f", or {grouped(self.value.scaleb(-6))} MMBtu/hr"
        elif self.dimension is Dimension.DISTANCE:  # Few lengths in feet are a round number of miles.
            text = f"{grouped(significant(self.value, 4))} {unit}"
        elif self.dimension is Dimension.GAS and self.value >= 100_000:
            text += f", or {grouped(self.value.scaleb(-6))} million ft³"
        return f"{text} ({self.derivation})" if self.derivation else text


def _without_a_long_tail(value: Decimal) -> Decimal:
    """A change of unit can give endless decimals. A figure with few enough digits to have been typed is left whole."""
    return value if value == significant(value, 10) else significant(value, max(5, value.adjusted() + 1))


class BoilerHorsepower(Refusal):
    """A power was given where a heat input is needed."""


def read_quantity(
    typed: str, dimensions: Sequence[Dimension], bare_unit: str | None = None, *, allow_zero: bool = False
) -> Quantity:
    """Read `typed` as one of `dimensions`. A number alone is in `bare_unit`, or is refused if there is none."""
    text = tidy(typed)
    if len(text) > LONGEST:
        raise Refusal(f"That is too long for one figure. Enter a number and its unit, in {_usual_units(dimensions)}.")
    return _read_tidied(text, tuple(dimensions), bare_unit, allow_zero)


@lru_cache(maxsize=1024)  # a worksheet's answers are read again for each of its other cases
def _read_tidied(text: str, dimensions: tuple[Dimension, ...], bare_unit: str | None, allow_zero: bool) -> Quantity:
    if Dimension.HEAT_RATE in dimensions and (rated := _EFFICIENCY.fullmatch(text)):
        return _from_boiler_output(rated[1], Decimal(rated[2]))
    number, unit_text = split_number(text)
    if number == 0 and not allow_zero:
        raise Refusal("Enter a figure greater than zero.")
    scale = read_scale(unit_text) if unit_text else 1
    if scale is None:
        unit = _unit_among(unit_text, dimensions)
        return Quantity(unit.convert(number), unit.dimension)
    if bare_unit is None:
        raise Refusal(f"Add the unit after the number: {_usual_units(dimensions)}.")
    unit = _unit_among(bare_unit, dimensions)
    if scale > 1 and unit.size > 1:
        # "2 million" in a box of millions: the scale once or twice?
        raise Refusal(f"Add the unit after “{text}”: {_usual_units(dimensions)}.")
    return Quantity(unit.convert(FULL_PRECISION.multiply(number, scale)), unit.dimension, bare=True)


def tidy(typed: str) -> str:
    """The text with one spelling for superscripts, dashes and spaces."""
    if typed.isascii():
        return " ".join(typed.split())
    text = re.sub(r"(?<=10)[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), typed)
    text = re.sub(r"(?<=\d)[⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾]", r"?", text)  # NFKC would turn 7² into 72
    text = re.sub(r"[−–—‑]", "-", unicodedata.normalize("NFKC", text))
    return " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").split())


def split_number(text: str) -> tuple[Decimal, str]:
    """The number that tidied text begins with, and the rest of the text."""
    if _NEGATIVE.match(text):
        raise Refusal("The figure cannot be negative. Enter it without the minus sign.")
    if _RANGE.search(text.replace("^-", "^")):
        raise Refusal(f"“{text}” is a range. Enter one figure: the highest that applies.")
    text = text.removeprefix("+")
    match = _NUMBER.match(text)
    if not match:
        raise Refusal(f"“{text}” is not a number. Enter the figure in digits, then its unit.")
    rest = text[match.end() :]
    if _MORE_DIGITS.match(rest):
        raise Refusal(
            f"The commas or points in “{text}” could be read two ways. "
            "Use a point for decimals and commas only between thousands, as in 1,234.5."
        )
    exponent = match["exponent"] or "0"
    digits = match["digits"].replace(",", "").replace(" ", "")
    number = Decimal(f"{digits}e{exponent}") if len(exponent) <= 4 else None
    if number is None or (number and not _SMALLEST <= number <= _LARGEST):
        size = "small" if exponent.startswith("-") or (number is not None and number < 1) else "large"
        raise Refusal(f"“{text}” is too {size} to be a real figure. Check the number.")
    return number, rest.strip()


@lru_cache(maxsize=512)
def _unit_among(text: str, dimensions: tuple[Dimension, ...]) -> Unit:
    if Dimension.ELECTRIC not in dimensions and re.fullmatch(r"[km]we?|kva|kilowatts?", text, re.IGNORECASE):
        raise Refusal(
            f"A rating in {text} is usually electrical or heat output, which understates the fuel burned. "
            f"Enter the rating in {_usual_units(dimensions)}, from the nameplate or data sheet."
        )
    if re.search(r"\boutput\b", text, re.IGNORECASE):
        raise Refusal("That is the output. Enter the input rating, which is the larger figure on the nameplate.")
    if Dimension.HEAT_RATE in dimensions and re.search(r"\b(steam|pph)\b", text, re.IGNORECASE):
        raise Refusal("Steam is the boiler's output. Enter the input rating from its nameplate, in Btu/hr or MBH.")
    try:
        unit = read_unit(text)
    except UnknownUnit as error:
        raise Refusal(f"{error} Use {_usual_units(dimensions)}.") from None
    if fitting := unit.as_one_of(dimensions):
        return fitting
    if Dimension.HEAT_RATE in dimensions:
        if unit.dimension is Dimension.HEAT and not re.search(r"y(ea)?r?\b", text, re.IGNORECASE):
            return Unit(Dimension.HEAT_RATE, unit.size * 1_000_000)  # nameplates say "BTU" for Btu/hr
        if unit.dimension is Dimension.POWER:
            raise BoilerHorsepower(
                "Boiler horsepower is output, not heat input. Enter the input rating from the nameplate, "
                "or add the efficiency, as in “800 hp at 80%”."
            )
    raise Refusal(f"“{text}” is {unit.dimension.noun}, which does not fit here. Use {_usual_units(dimensions)}.")


def _from_boiler_output(rating: str, efficiency: Decimal) -> Quantity:
    power = read_quantity(rating, [Dimension.POWER]).value
    if not 50 <= efficiency <= 100:
        raise Refusal("Enter the boiler's efficiency as a percentage from 50 to 100.")
    output = FULL_PRECISION.multiply(power, BTU_HR_PER_BOILER_HP)
    return Quantity(
        FULL_PRECISION.divide(output, efficiency.scaleb(-2)),
        Dimension.HEAT_RATE,
        derivation=f"{grouped(power)} boiler hp × {grouped(BTU_HR_PER_BOILER_HP)} Btu/hr ÷ {efficiency}% efficiency",
    )


def _usual_units(dimensions: Sequence[Dimension]) -> str:
    usual = {
        Dimension.HEAT_RATE: "Btu/hr, MBH or MMBtu/hr",
        Dimension.GAS_RATE: "ft³/hr or scfm",
        Dimension.GAS: "ft³, Mcf or MMscf",
        Dimension.PER_WORK: "lb/hp-hr, g/bhp-hr or g/kW-hr",
        Dimension.AREA: "ft² or m²",
        Dimension.DISTANCE: "miles, feet or km",
        Dimension.PER_GALLON: "lb/gal or g/L, or SG for a specific gravity",
        Dimension.AIR_FLOW: "cfm",
        Dimension.WATER_FLOW: "gpm",
    }
    return " or ".join(usual.get(dimension, pretty(dimension.unit)) for dimension in dimensions)
