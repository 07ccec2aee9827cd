"""Which of EPA's tables apply to a kind of equipment, and how a factor in any unit becomes pounds an hour.

The general worksheet, E110's suggestions and the facility summary's supplements all come through here.
"""

from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from worksheets.calc.claims import Range
from worksheets.calc.factors import Table, Tables
from worksheets.calc.terms import MILLION, THOUSAND, Figure, Term
from worksheets.calc.units import GRAMS_PER_POUND, Dimension
from worksheets.catalog.equipment import OTHER_FUEL, Unit, sharing_factors

HEATING_VALUES, SULFUR, ENGINE_FUEL_USE = "default-heating-values", "default-sulfur", "default-engine-fuel-use"
EMERGENCY_HOURS = "epa-emergency-hours"
WARMING = "epa-warming-potentials"
CONDENSABLE = "condensable PM"
LARGE_BOILER, LARGE_ENGINE = 100_000_000, 600  # Btu/hr and hp; a unit of exactly this size is not large
KG_PER_POUND = Figure(GRAMS_PER_POUND.scaleb(-3), "kg/lb")


@dataclass(frozen=True)
class Phase:
    """How gas, liquid or solid fuel is measured."""

    rate: Dimension
    amount: Dimension
    heating_value: Dimension
    factor: Dimension
    scale: Figure | None  # fuel in one of the factor's units


GAS = Phase(Dimension.GAS_RATE, Dimension.GAS, Dimension.GAS_HEATING_VALUE, Dimension.PER_GAS, MILLION)
LIQUID = Phase(Dimension.LIQUID_RATE, Dimension.LIQUID, Dimension.LIQUID_HEATING_VALUE, Dimension.PER_LIQUID, THOUSAND)
SOLID = Phase(Dimension.SOLID_RATE, Dimension.SOLID, Dimension.SOLID_HEATING_VALUE, Dimension.PER_SOLID, None)


@dataclass(frozen=True)
class Source:
    """A kind of equipment. Its criteria table is `epa-<id>`, or `epa-<id>-large`, and NOx variants add to that."""

    id: str
    name: str
    fuel: str
    phase: Phase
    hazardous: str  # blank if we hold no table
    greenhouse: str  # likewise
    sized: bool = False
    variants: tuple[str, ...] = ()
    burner: str = "boiler"  # as in the table of kinds
    burn: str = ""  # a gas engine's type
    condensable: str = ""  # its table is `epa-condensable-<this>`; blank if we hold none
    partial_hazardous: bool = False  # our table lacks some that it emits
    stand_in: str = ""  # our assumption, where it takes another fuel's factors
    one_of_several_firings: bool = False  # we hold no factors for the others
    is_fossil: bool = True
    sulfur_in_grains: bool = False

    def __hash__(self) -> int:
        """Hashing only the id keeps the caches that are keyed by source quick."""
        return hash(self.id)

    @property
    def is_engine(self) -> bool:
        return self.burner == "engine"

    @property
    def is_boiler(self) -> bool:
        return self.burner == "boiler"

    @property
    def has_spark_ignition(self) -> bool:
        return self.is_engine and self.fuel != "diesel"

    @property
    def may_burn_lean(self) -> bool:
        """Two-stroke gas engines all do, and so do most engines on digester or landfill gas."""
        return self.burn in ("lean", "two-stroke") or (self.is_engine and not self.has_tables)

    @property
    def has_tables(self) -> bool:
        return self.fuel != OTHER_FUEL

    @property
    def lists_every_hap(self) -> bool:
        return bool(self.hazardous) and not self.partial_hazardous

    def criteria_table(self, tables: Tables, heat_input: Decimal) -> Table:
        return tables[self.table_ids(self.is_large(heat_input, None))[0]]

    def size_class(self, heat_input: Term, power: Term | None) -> list[Range]:
        """The sizes for which the same tables hold."""
        if not self.sized:
            return []
        size, edge = (power, LARGE_ENGINE) if self.is_engine and power else (heat_input, LARGE_BOILER)
        consequence = "its size now calls for another factor table"
        if size.value > edge:
            return [Range(size, consequence, least=Decimal(edge), excludes_least=True)]
        return [Range(size, consequence, most=Decimal(edge))]

    def is_large(self, heat_input: Decimal, power: Decimal | None) -> bool:
        return self.sized and (power > LARGE_ENGINE if self.is_engine and power else heat_input > LARGE_BOILER)

    def variant(self, large: bool, control: str) -> str:
        """The id of the NOx table for this control; blank if EPA has none.

        Low NOx burners with recirculation take the table for the burners alone where they have none of their own.
        """
        names = (("large-" if large else "") + name for name in (control, control.removesuffix("-fgr")))
        return next((f"epa-{self.id}-{name}" for name in names if name in self.variants), "")

    def table_ids(self, large: bool) -> list[str]:
        if not self.has_tables:
            return []
        size = "-large" if large else ""
        hazardous = [f"epa-hap-{self.hazardous}{size if self.is_engine else ''}"] if self.hazardous else []
        return [f"epa-{self.id}{size}", *hazardous, *([f"epa-ghg-{self.greenhouse}"] if self.greenhouse else [])]

    def all_table_ids(self) -> list[str]:
        variants = [f"epa-{self.id}-{name}" for name in self.variants]
        condensable = [f"epa-condensable-{self.condensable}"] if self.condensable else []
        return [*self.table_ids(False), *self.table_ids(self.sized), *variants, *condensable]


_GAS_VARIANTS = ("low-nox", "low-nox-fgr", "large-nsps", "large-low-nox", "large-low-nox-fgr")
SOURCES = {
    source.id: source
    for source in [
        Source(
            "gas-boiler",
            "Natural gas boiler, heater, oven or dryer",
            fuel="natural-gas",
            phase=GAS,
            hazardous="gas",
            greenhouse="gas",
            sized=True,
            variants=_GAS_VARIANTS,
            condensable="gas",
        ),
        Source(
            "distillate-boiler",
            "No. 2 oil, diesel or kerosene boiler",
            fuel="distillate-oil",
            phase=LIQUID,
            hazardous="distillate",
            greenhouse="distillate",
            sized=True,
            variants=("large-low-nox-fgr",),
            condensable="distillate",
        ),
        Source(
            "residual-boiler",
            "No. 6, No. 5 or No. 4 oil boiler",
            fuel="residual-oil",
            phase=LIQUID,
            hazardous="residual",
            greenhouse="residual",
            sized=True,
            variants=("large-low-nox",),
            condensable="residual",
        ),
        Source(
            "propane-boiler",
            "Propane boiler",
            fuel="propane",
            phase=LIQUID,
            hazardous="gas",
            greenhouse="propane",
            condensable="propane",
            sulfur_in_grains=True,
            stand_in="We hold no hazardous pollutant factors for propane, so natural gas's are used, per MMBtu.",
        ),
        Source(
            "coal-spreader-stoker",
            "Bituminous coal spreader stoker",
            fuel="bituminous-coal",
            phase=SOLID,
            hazardous="coal",
            greenhouse="coal",
            condensable="coal",
            partial_hazardous=True,
            one_of_several_firings=True,
        ),
        Source(
            "dry-wood-boiler",
            "Dry wood boiler (below 20% moisture)",
            fuel="dry-wood",
            phase=SOLID,
            hazardous="wood",
            greenhouse="wood",
            condensable="wood",
            is_fossil=False,
        ),
        Source(
            "wet-wood-boiler",
            "Wet wood boiler (20% moisture or more)",
            fuel="wet-wood",
            phase=SOLID,
            hazardous="wood",
            greenhouse="wood",
            condensable="wood",
            is_fossil=False,
        ),
        Source(
            "diesel-engine",
            "Diesel engine",
            fuel="diesel",
            phase=LIQUID,
            hazardous="diesel-engine",
            greenhouse="distillate",
            sized=True,
            variants=("large-by-power",),
            burner="engine",
        ),
        Source(
            "lean-burn-gas-engine",
            "Four-stroke lean-burn gas engine",
            fuel="natural-gas",
            phase=GAS,
            hazardous="lean-burn",
            greenhouse="gas",
            burner="engine",
            burn="lean",
        ),
        Source(
            "rich-burn-gas-engine",
            "Four-stroke rich-burn gas engine",
            fuel="natural-gas",
            phase=GAS,
            hazardous="rich-burn",
            greenhouse="gas",
            burner="engine",
            burn="rich",
        ),
        Source(
            "two-stroke-gas-engine",
            "Two-stroke gas engine",
            fuel="natural-gas",
            phase=GAS,
            hazardous="two-stroke",
            greenhouse="gas",
            burner="engine",
            burn="two-stroke",
        ),
        Source("gasoline-engine", "Gasoline engine", "gasoline", LIQUID, hazardous="", greenhouse="", burner="engine"),
        Source(
            "propane-engine",
            "Propane engine",
            fuel="propane",
            phase=LIQUID,
            hazardous="rich-burn",
            greenhouse="propane",
            burner="engine",
            stand_in="We hold no hazardous pollutant factors for propane, so a rich-burn gas engine's are used.",
        ),
        Source(
            "gas-turbine",
            "Natural gas turbine",
            fuel="natural-gas",
            phase=GAS,
            hazardous="gas-turbine",
            greenhouse="gas",
            variants=("injection", "lean-premix"),
            burner="turbine",
        ),
        Source(
            "distillate-turbine",
            "No. 2 oil, diesel or kerosene turbine",
            fuel="distillate-oil",
            phase=LIQUID,
            hazardous="distillate-turbine",
            greenhouse="distillate",
            variants=("injection",),
            burner="turbine",
        ),
        *(
            Source(
                f"other-fuel-{burner}",
                f"{name} on another fuel",
                OTHER_FUEL,
                GAS,
                hazardous="",
                greenhouse="",
                burner=burner,
            )
            for burner, name in (("boiler", "Boiler or heater"), ("engine", "Engine"), ("turbine", "Turbine"))
        ),
    ]
}


# A worksheet may name this in place of a source. It is counted as the first of these, whose NOx is the highest.
ANY_GAS_ENGINE = "gas-engine"
GAS_ENGINES = ("lean-burn-gas-engine", "rich-burn-gas-engine", "two-stroke-gas-engine")


def source_named(equipment: str) -> Source | None:
    return SOURCES.get(GAS_ENGINES[0] if equipment == ANY_GAS_ENGINE else equipment)


def sources_for(unit: Unit) -> list[Source]:
    """The sources that the unit could be: none if EPA has no table, several for a gas engine of unknown type."""
    return list(_sources_for(unit.traits.burner, unit.fuel, unit.burn))


@lru_cache(maxsize=256)
def _sources_for(burner: str, fuel: str, burn: str) -> tuple[Source, ...]:
    return tuple(
        source
        for source in SOURCES.values()
        if source.burner == burner
        and source.fuel in sharing_factors(fuel)
        and not (source.burn and burn and source.burn != burn)
    )


def phase_of(fuel: str) -> Phase:
    return next(source.phase for source in SOURCES.values() if source.fuel in sharing_factors(fuel))


def table_by_pollutant(tables: Tables, table_ids: list[str]) -> dict[str, Table]:
    """Where two tables have a row for a pollutant, the later one is used."""
    return {key: tables[table_id] for table_id in table_ids for key in tables[table_id].by_key}


def activity(phase: Phase, heat_input: Term, fuel_rate: Term | None, power: Term | None) -> dict[str, Term]:
    """For each unit of factor that can be used, what to multiply the factor by to get lb/hr."""
    heat = heat_input / MILLION
    by_unit = {"lb/MMBtu": heat, "kg/MMBtu": heat / KG_PER_POUND}
    if fuel_rate:
        by_unit[phase.factor.unit] = fuel_rate / phase.scale if phase.scale else fuel_rate
    if power:
        by_unit["lb/hp-hr"] = power
    return by_unit


def carbon_dioxide_equivalent(gases: dict[str, Term], warming: Table) -> Term | None:
    total = gases.get("CO2")
    for gas in warming.by_key:
        if total and gas in gases and (potential := warming.factor(gas)):
            total += gases[gas] * potential
    return total
