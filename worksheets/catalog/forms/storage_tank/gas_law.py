"""Our own upper bound on a tank's losses: the liquid is at 90 °F, and the whole tank is full of saturated vapor."""

from worksheets.calc.terms import Term, constant, lesser
from worksheets.catalog.form import Sheet
from worksheets.catalog.forms.storage_tank.liquids import ATMOSPHERE, Liquid, rankine

_COOLEST, _MEAN, _WARMEST = (constant(degrees, "°F") for degrees in (80, 90, 100))
_DAILY_SWING = constant(40, "°R")  # of the vapor, which warms and cools more than the liquid does
_GAS_CONSTANT, _GALLONS = constant("10.731", "psia ft3/lb-mol °R"), constant("7.48052", "gal/ft3")
_DAYS = constant(365, "days/yr")


def pounds_a_year(sheet: Sheet, liquid: Liquid, molecular_weight: Term, capacity: Term, throughput: Term) -> Term:
    """The losses from filling and from breathing, together. `capacity` and `throughput` are in gallons."""
    pressure = sheet.line("P", "Vapor pressure at 90 °F", liquid.vapor_pressure(_MEAN), "psia")
    density = sheet.line("D", "Vapor density", molecular_weight * pressure / (_GAS_CONSTANT * rankine(_MEAN)), "lb/ft3")
    rise = liquid.vapor_pressure(_WARMEST) - liquid.vapor_pressure(_COOLEST)
    expansion = lesser(_DAILY_SWING / rankine(_MEAN) + rise / (ATMOSPHERE - pressure), constant(1))
    breathed = sheet.line("E", "Vapor breathed out", expansion, "tankfuls/day")
    filling = sheet.line("F", "Loss from filling", throughput / _GALLONS * density, "lb/yr")
    breathing = sheet.line("B", "Loss from breathing", _DAYS * capacity / _GALLONS * density * breathed, "lb/yr")
    return filling + breathing
