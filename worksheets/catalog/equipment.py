"""The words for equipment, fuels and ozone areas, and what the forms need to know of a unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.calc.claims import Assumption, Claim
from worksheets.catalog.kinds import Kind, kind_labels, kind_of, kinds

KINDS = kind_labels()
MOST_IDENTICAL = 10_000
ENGINES = tuple(kind.id for kind in kinds().values() if kind.is_engine)
OTHER_FUEL = "other-fuel"
FUELS = {
    "natural-gas": "Natural gas",
    "distillate-oil": "No. 2 fuel oil",
    "diesel": "Diesel",
    "residual-oil": "No. 6 (residual) fuel oil",
    "propane": "Propane",
    "bituminous-coal": "Bituminous coal",
    "dry-wood": "Dry wood (below 20% moisture)",
    "wet-wood": "Wet wood (20% moisture or more)",
    "kerosene": "No. 1 fuel oil or kerosene",
    "no-4-oil": "No. 4 fuel oil",
    "no-5-oil": "No. 5 fuel oil",
    "gasoline": "Gasoline",
    OTHER_FUEL: "Another fuel, such as digester or refinery gas",
}
# A form may name a fuel less exactly than the equipment record does.
FUEL_FAMILIES = {
    "light-oil": ("distillate-oil", "diesel", "kerosene"),
    "heavy-oil": ("residual-oil", "no-4-oil", "no-5-oil"),
    "fuel-oil": ("distillate-oil", "diesel", "residual-oil", "kerosene", "no-4-oil", "no-5-oil"),
    "wood": ("dry-wood", "wet-wood"),
}
# We hold no factors of their own for these, and count each as the fuel beside it.
COUNTS_AS = {"kerosene": "distillate-oil", "no-4-oil": "residual-oil", "no-5-oil": "residual-oil"}
SULFUR_FUELS = (*FUEL_FAMILIES["fuel-oil"], "bituminous-coal")  # those whose sulfur is stated in percent
_MOST_IN_LIGHT_OIL = Decimal("0.5")
CONTROLS = {
    "none": "None",
    "low-nox": "Low NOx burners",
    "low-nox-fgr": "Low NOx burners with flue gas recirculation",
}
BURN_TYPES = {"lean": "Four-stroke lean burn", "rich": "Four-stroke rich burn", "two-stroke": "Two-stroke"}
SPREADER_STOKER = "spreader-stoker"
FIRINGS = {SPREADER_STOKER: "Spreader stoker", "other": "Another way, such as pulverized coal or a fluidized bed"}
# The usual reasons why an oven or dryer emits nothing but what its fuel gives.
FUEL_ONLY_REASONS = (
    "It dries or cures paint whose solvent is counted where it is applied.",
    "It heats only air, water, laundry or clean parts.",
    "It is in a kitchen, and cooks meals for the people on the site.",
)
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
    kilowatts: Decimal | None = None  # of its generator
    sulfur_grains: Decimal | None = None  # per 100 ft³ of propane
    firing: str = ""  # of coal
    fuel_only: str = ""  # why it emits nothing but what its fuel gives, if someone has said so
    listed_as: str = ""  # what an equipment list's column of types called it
    fuel_name: str = ""  # of a fuel that is not in our list
    open_question: str = ""  # of the list that it came from
    members: Mapping[str, str] = field(default_factory=dict, hash=False)  # by ID, if it stands for unlike units
    efficiency_is_assumed: bool = False  # its heat input is its output over an efficiency that nobody stated

    @property
    def traits(self) -> Kind:
        return kind_of(self.kind)


def fuel_labels() -> dict[str, str]:
    return FUELS


def fuel_in_a_sentence(fuel: str) -> str:
    name = FUELS.get(fuel, fuel).partition(",")[0]
    return name if name.startswith("No.") else name.lower()


def sharing_factors(fuel: str) -> tuple[str, ...]:
    """The fuels that the same equipment burns on the same factors."""
    return next((FUEL_FAMILIES[oil] for oil in ("light-oil", "heavy-oil") if fuel in FUEL_FAMILIES[oil]), (fuel,))


def covers(form_fuel: str, unit_fuel: str) -> bool:
    return unit_fuel == form_fuel or unit_fuel in FUEL_FAMILIES.get(form_fuel, ())


def sulfur_in(fuel: str, fuels: Sequence[str], stated: Decimal | None) -> Decimal | None:
    """This fuel's sulfur, from one figure that was given for all of a unit's fuels.

    A figure low enough to be the light oil's alone says nothing of the other fuels.
    """
    light = FUEL_FAMILIES["light-oil"]
    is_ambiguous = fuel not in light and any(other in light for other in fuels)
    return None if stated is not None and is_ambiguous and stated <= _MOST_IN_LIGHT_OIL else stated


def beyond_its_fuel(unit: Unit) -> Assumption | Claim | None:
    """For an oven or kiln whose worksheets cover only its fuel: the claim that this is all, or the open question."""
    if not unit.traits.may_emit_from_product(f"{unit.listed_as} {unit.name}"):
        return None
    if unit.fuel_only:
        return Claim("fuel-only", "No emissions claimed", "It emits nothing but what its fuel gives.", unit.fuel_only)
    return Assumption(
        "product",
        "Only its fuel is counted. What is dried, cured, melted or fired in it can emit far more.",
        "Does it emit anything besides what its fuel gives?",
        unbounded=True,
        fact="fuel_only",
    )
