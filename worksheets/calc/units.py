"""The trade's units, by dimension.

A unit is an optional scale and a measure, over another of the same: `lb / 10^6 scf`. In this trade M is a thousand
and MM a million, which general unit libraries get wrong.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from fractions import Fraction
from functools import lru_cache

from worksheets.calc.numbers import FULL_PRECISION
from worksheets.errors import Refusal

GRAMS_PER_POUND = Decimal("453.59237")
HP_PER_KW = Decimal("1.341")


class Dimension(Enum):
    """What a quantity measures: the unit that we hold it in, and what to call it."""

    HEAT_RATE = ("Btu/hr", "a heat input")
    POWER = ("hp", "a power")
    ELECTRIC = ("kW", "an electrical rating")
    GAS_RATE = ("ft3/hr", "a gas flow")
    LIQUID_RATE = ("gal/hr", "a liquid flow")
    SOLID_RATE = ("tons/hr", "a weight per hour")
    GAS = ("ft3", "a volume of gas")
    LIQUID = ("gal", "a volume of liquid")
    SOLID = ("tons", "a weight")
    HEAT = ("MMBtu", "an amount of heat")
    PER_GAS = ("lb/MMscf", "a factor for gas")
    PER_LIQUID = ("lb/1000 gal", "a factor for liquid fuel")
    PER_SOLID = ("lb/ton", "a factor for solid fuel")
    PER_HEAT = ("lb/MMBtu", "a factor per unit of heat")
    PER_WORK = ("lb/hp-hr", "a factor per horsepower-hour")
    FUEL_USE = ("Btu/hp-hr", "an engine's fuel use")
    GAS_HEATING_VALUE = ("Btu/scf", "a heating value of gas")
    LIQUID_HEATING_VALUE = ("Btu/gal", "a heating value of liquid fuel")
    SOLID_HEATING_VALUE = ("Btu/ton", "a heating value of solid fuel")
    HOURS = ("hr", "a time")
    PERCENT = ("%", "a percentage")
    GRAINS = ("gr/100 ft3", "a sulfur content of gas")
    AREA = ("ft2", "an area")
    DISTANCE = ("miles", "a distance")
    SPEED = ("mph", "a speed")
    SILT_LOADING = ("g/m2", "a weight per area")
    TRIPS = ("trips/day", "a number of trips")
    DROPS = ("drops", "a number of drops")
    # The same measures as some above, in the unit that another trade holds them in.
    WEIGHT_RATE = ("lb/hr", "a weight per hour")
    WEIGHT = ("lb", "a weight")
    PER_GALLON = ("lb/gal", "a weight per gallon")
    AIR_FLOW = ("ft3/min", "an air flow")
    WATER_FLOW = ("gal/min", "a liquid flow")
    DUST_LOADING = ("gr/ft3", "a dust loading")
    PPM = ("ppm", "a concentration")

    def __init__(self, unit: str, noun: str) -> None:
        self.unit = unit
        self.noun = noun


@dataclass(frozen=True)
class Unit:
    dimension: Dimension
    size: Fraction  # in the dimension's own unit

    def convert(self, number: Decimal) -> Decimal:
        return FULL_PRECISION.divide(FULL_PRECISION.multiply(number, self.size.numerator), self.size.denominator)

    def as_one_of(self, dimensions: Sequence[Dimension]) -> "Unit | None":
        """This unit, or the same measure in the dimension that the question holds it in; None if neither fits."""
        if self.dimension in dimensions:
            return self
        scales = _ALSO_HELD_AS.get(self.dimension, {})
        return next((Unit(other, self.size * scales[other]) for other in dimensions if other in scales), None)


_ALSO_HELD_AS = {
    Dimension.SOLID_RATE: {Dimension.WEIGHT_RATE: Fraction(2_000)},
    Dimension.SOLID: {Dimension.WEIGHT: Fraction(2_000)},
    Dimension.PER_LIQUID: {Dimension.PER_GALLON: Fraction(1, 1_000)},
    Dimension.GAS_RATE: {Dimension.AIR_FLOW: Fraction(1, 60)},
    Dimension.LIQUID_RATE: {Dimension.WATER_FLOW: Fraction(1, 60)},
    Dimension.GRAINS: {Dimension.DUST_LOADING: Fraction(1, 100)},
    Dimension.PER_GAS: {Dimension.DUST_LOADING: Fraction(7_000, 1_000_000)},
    Dimension.PERCENT: {Dimension.PPM: Fraction(10_000)},
}


class UnknownUnit(Refusal):
    pass


_THOUSAND, _MILLION = 1_000, 1_000_000
_SCALES = {
    "": 1,
    **dict.fromkeys(["hundred", "100"], 100),
    **dict.fromkeys(["k", "m", "thousand", "1000", "1,000", "10^3", "e3"], _THOUSAND),
    **dict.fromkeys(["mm", "million", "mil", "1000000", "1,000,000", "10^6", "e6"], _MILLION),
}
_POUNDS_PER_GRAM = 1 / Fraction(GRAMS_PER_POUND)
_GALLONS_PER_LITER, _FEET_PER_METER = 1 / Fraction("3.785411784"), 1 / Fraction("0.3048")
_SPELLINGS: list[tuple[str, str, Fraction | int]] = [
    ("btu btus", "heat", 1),
    ("therm therms", "heat", 100_000),
    ("dth dekatherm dekatherms", "heat", _MILLION),
    ("ft3 ft^3 cf scf acf dscf cuft cubicfeet cubicfoot cubicft standardcubicfeet", "gas", 1),
    ("ccf", "gas", 100),
    ("m3 m^3", "gas", _FEET_PER_METER**3),
    ("gal gals gallon gallons", "liquid", 1),
    ("qt quart quarts", "liquid", Fraction(1, 4)),
    ("floz fluidounce fluidounces", "liquid", Fraction(1, 128)),
    ("l liter liters litre litres", "liquid", _GALLONS_PER_LITER),
    ("ml cc cm3", "liquid", _GALLONS_PER_LITER / 1_000),
    ("ft2 ft^2 sqft squarefeet squarefoot", "area", 1),
    ("in2 in^2 sqin squareinches", "area", Fraction(1, 144)),
    ("m2 m^2 sqm squaremeters", "area", _FEET_PER_METER**2),
    ("mi mile miles", "length", 5_280),
    ("km kilometer kilometers", "length", 1_000 * _FEET_PER_METER),
    ("meter meters metre metres", "length", _FEET_PER_METER),
    ("cm", "length", _FEET_PER_METER / 100),
    ("yd yds yard yards", "length", 3),
    ("ft foot feet", "length", 1),
    ("in inch inches", "length", Fraction(1, 12)),
    ("mg", "weight", _POUNDS_PER_GRAM / 1_000),
    ("lb lbs pound pounds", "weight", 1),
    ("ton tons shortton shorttons", "weight", 2_000),
    ("g gm gram grams", "weight", _POUNDS_PER_GRAM),
    ("kg", "weight", 1_000 * _POUNDS_PER_GRAM),
    ("gr grain grains", "grains", 1),
    ("hp bhp horsepower brakehorsepower boilerhp boilerhorsepower bohp", "power", 1),
    ("kw kwe ekw kva kilowatt kilowatts", "electric", 1),
    ("mw mwe megawatt megawatts", "electric", _THOUSAND),
    ("hphr bhphr hph bhph hphour bhphour", "work", 1),
    ("kwhr kwh kwhour", "work", Fraction(HP_PER_KW)),  # of the engine, not of its generator
    ("h hr hrs hour hours", "time", 1),
    ("min minute", "time", Fraction(1, 60)),
    ("y yr year", "year", 1),
    ("% percent pct wt% %wt %byweight", "percent", 1),
    ("ppm ppmw", "percent", Fraction(1, 10_000)),
]
_MEASURES = {name: (kind, size) for names, kind, size in _SPELLINGS for name in names.split()}
# (measure, per measure): the dimension, and how many of its own unit one of these is
_RATIOS: dict[tuple[str, str], tuple[Dimension, Fraction | int]] = {
    ("heat", "time"): (Dimension.HEAT_RATE, 1),
    ("power", ""): (Dimension.POWER, 1),
    ("electric", ""): (Dimension.ELECTRIC, 1),
    ("gas", "time"): (Dimension.GAS_RATE, 1),
    ("liquid", "time"): (Dimension.LIQUID_RATE, 1),
    ("weight", "time"): (Dimension.SOLID_RATE, Fraction(1, 2_000)),
    ("weight", "gas"): (Dimension.PER_GAS, _MILLION),
    ("weight", "liquid"): (Dimension.PER_LIQUID, _THOUSAND),
    ("weight", "weight"): (Dimension.PER_SOLID, 2_000),
    ("weight", "heat"): (Dimension.PER_HEAT, _MILLION),
    ("weight", "work"): (Dimension.PER_WORK, 1),
    ("heat", "work"): (Dimension.FUEL_USE, 1),
    ("heat", "gas"): (Dimension.GAS_HEATING_VALUE, 1),
    ("heat", "liquid"): (Dimension.LIQUID_HEATING_VALUE, 1),
    ("heat", "weight"): (Dimension.SOLID_HEATING_VALUE, 2_000),
    ("area", ""): (Dimension.AREA, 1),
    ("length", ""): (Dimension.DISTANCE, Fraction(1, 5_280)),
    ("length", "time"): (Dimension.SPEED, Fraction(1, 5_280)),
    ("weight", "area"): (Dimension.SILT_LOADING, _FEET_PER_METER**2 / _POUNDS_PER_GRAM),
    ("percent", ""): (Dimension.PERCENT, 1),
    ("grains", "gas"): (Dimension.GRAINS, 100),
    **{
        (kind, per): amount
        for per in ("", "year")
        for kind, amount in {
            "gas": (Dimension.GAS, Fraction(1)),
            "liquid": (Dimension.LIQUID, Fraction(1)),
            "weight": (Dimension.SOLID, Fraction(1, 2_000)),
            "heat": (Dimension.HEAT, Fraction(1, _MILLION)),
            "time": (Dimension.HOURS, Fraction(1)),
        }.items()
    },
}
_MILLIONS_OR_THOUSANDTHS = re.compile(r"(M[GLl])\.?(?i: ?(?:/|per |a ) ?y(?:r|ear)?)?")
_SHORTHAND = [
    (re.compile(pattern), spelled)
    for pattern, spelled in [
        (r"^mbh$", "kbtu/hr"),
        (r"^mmbh$", "mmbtu/hr"),
        (r"btuhr?$", "btu/hr"),
        (r"cfh$", "cf/hr"),
        (r"cfm$", "cf/min"),
        (r"^gph$", "gal/hr"),
        (r"^gpm$", "gal/min"),
        (r"^mph$", "mi/hr"),
        (r"^tph$", "ton/hr"),
        (r"^tpy$", "ton/yr"),
        (r"hp/(hr|h|hour)$", "hphr"),
        (r"kw/(hr|h|hour)$", "kwhr"),
        (r"^mg/l$", "ppm"),  # in water
        (r"^(sg|specificgravity)$", "g/ml"),
    ]
]


@lru_cache(maxsize=512)
def read_unit(typed: str) -> Unit:
    """The unit that this text names."""
    spelled = spelled_out(typed)
    top, _, bottom = spelled.partition("/")
    kind, size = _measure(top, typed)
    per, per_size = _measure(bottom, typed) if "/" in spelled else ("", Fraction(1))
    if (kind, per) not in _RATIOS:
        raise UnknownUnit(f"We do not know the unit “{typed}”.")
    dimension, scale = _RATIOS[kind, per]
    return Unit(dimension, size / per_size * scale)


def spelled_out(typed: str) -> str:
    """The unit in lower case, with no spaces, and with shorthand such as gph written in full."""
    if re.search(r"\bMg\b(?!/[lL])", typed):
        raise Refusal("“Mg” can mean a milligram or a metric ton. Write mg for the one, or give the other in kg.")
    if capitals := _MILLIONS_OR_THOUSANDTHS.fullmatch(typed.strip()):
        raise Refusal(f"“{capitals[1]}” can mean millions or thousandths. Write the unit in full, as in million gal.")
    spelled = _compact(typed)
    for pattern, replacement in _SHORTHAND:
        spelled = pattern.sub(replacement, spelled)
    return spelled


def read_measure(typed: str) -> tuple[str, Fraction]:
    """One side of a unit: what it measures, and its size in lb, gal, ft³, Btu or hours."""
    return _measure(spelled_out(typed), typed)


@lru_cache(maxsize=512)
def read_scale(typed: str) -> int | None:
    """The multiplier that a lone `k`, `MM` or `million` stands for."""
    spelled = _compact(typed)
    if spelled == "m":
        raise Refusal("“M” can mean a thousand or a million. Write the number in full, with its unit.")
    return _SCALES.get(spelled) if spelled.isalpha() else None


@lru_cache(maxsize=512)
def pretty(unit: str) -> str:
    """A unit as it is typeset for people; JSON keeps the plain spelling."""
    return unit.replace("ft3", "ft³").replace("ft2", "ft²").replace("/m2", "/m²").replace("1000 ", "1,000 ")


def _compact(typed: str) -> str:
    spelled = re.sub(r"\b(per|an|a)\b", "/", typed.lower())
    spelled = re.sub(r"\b(input|of)\b", "", spelled)
    return re.sub(r"[\s.'’()·*-]", "", spelled)


def _measure(spelled: str, typed: str) -> tuple[str, Fraction]:
    for scale, multiplier in _SCALES.items():
        if spelled.startswith(scale) and (measure := _MEASURES.get(spelled[len(scale) :])):
            kind, size = measure
            if scale == "m" and spelled.startswith("mm") and kind == "gas":
                raise Refusal("“Mm³” can mean a thousand or a million m³. Write thousand m³ or million m³.")
            if scale == "m" and kind != "gas":
                # Mcf is always a thousand; MBtu and Mgal are used both ways.
                name = {"heat": "Btu", "liquid": "gal"}.get(kind)
                if name is None:
                    break
                raise Refusal(
                    f"“M{name}” can mean a thousand or a million {name}. "
                    f"Write k{name} for thousands or MM{name} for millions."
                )
            return kind, Fraction(size) * multiplier
    raise UnknownUnit(f"We do not know the unit “{typed}”.")
