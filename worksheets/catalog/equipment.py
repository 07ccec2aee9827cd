"""The words for equipment and its place, and what the forms need to know of a unit."""

from dataclasses import dataclass
from decimal import Decimal

KINDS = {
    "boiler": "Boiler",
    "space-heater": "Space heater",
    "process-heater": "Oven, dryer, furnace or water heater",
    "engine": "Engine or non-emergency generator",
    "emergency-generator": "Emergency generator",
    "other": "Something else, or it burns no fuel",
}
MOST_IDENTICAL = 10_000
ENGINES = ("engine", "emergency-generator")
FUELS = {
    "natural-gas": "Natural gas",
    "distillate-oil": "No. 2 fuel oil",
    "diesel": "Diesel",
    "residual-oil": "No. 6 (residual) fuel oil",
    "propane": "Propane",
    "bituminous-coal": "Bituminous coal",
    "dry-wood": "Dry wood (below 20% moisture)",
    "wet-wood": "Wet wood (20% moisture or more)",
}
# A form may name a fuel less exactly than the equipment record does.
FUEL_FAMILIES = {
    "light-oil": ("distillate-oil", "diesel"),
    "fuel-oil": ("distillate-oil", "diesel", "residual-oil"),
    "wood": ("dry-wood", "wet-wood"),
}
CONTROLS = {
    "none": "None",
    "low-nox": "Low NOx burners",
    "low-nox-fgr": "Low NOx burners with flue gas recirculation",
}
BURN_TYPES = {"lean": "Four-stroke lean burn", "rich": "Four-stroke rich burn"}
AREAS = {
    "attainment": "Attainment (meets the ozone standard)",
    "marginal": "Marginal",
    "moderate": "Moderate",
    "serious": "Serious",
    "severe": "Severe",
    "extreme": "Extreme",
}


@dataclass(frozen=True)
class Unit:
    """One piece of equipment, or several identical ones, on one of its fuels."""

    name: str
    kind: str
    fuel: str
    heat_input: Decimal | None = None  # Btu/hr, of one
    power: Decimal | None = None  # hp, of one
    count: int = 1
    control: str = ""
    burn: str = ""
    sulfur_percent: Decimal | None = None


def covers(form_fuel: str, unit_fuel: str) -> bool:
    return unit_fuel == form_fuel or unit_fuel in FUEL_FAMILIES.get(form_fuel, ())
