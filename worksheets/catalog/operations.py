"""What a unit does, as far as a federal rule or an exemption could turn on it.

A form says this through `Form.operations_in`. A fact that is None, or a span with no end, is not known.
"""

from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.spans import ANY_AMOUNT, Span, exactly
from worksheets.catalog.equipment import Unit
from worksheets.catalog.regulations import worst_cases

# What a burner can be for. A kind of equipment lists those that it could be.
STEAM, HOT_WATER, WATER_HEATER, HOT_FLUID = "steam", "hot-water", "water-heater", "hot-fluid"
INDIRECT, DIRECT, ROOM_AIR = "indirect", "direct", "room-air"


@dataclass(frozen=True)
class Burner:
    """A boiler, heater, oven or dryer."""

    heat_input: Span[Decimal]  # MMBtu/hr, of one unit
    uses: tuple[str, ...]  # what it could be for
    burns_gas: bool
    burns_oil: bool
    burns_solid_fuel: bool
    has_unknown_fuel: bool = False
    oil_is_limited: bool = False  # by a permit
    may_be_temporary: bool = False
    burns_coal: bool = False


@dataclass(frozen=True)
class Engine:
    """A reciprocating engine."""

    power: Span[Decimal]  # hp, of one unit
    is_for_emergencies: bool | None
    burns_lean: bool | None
    is_diesel: bool | None = None
    heat_input: Span[Decimal] = ANY_AMOUNT  # MMBtu/hr
    may_be_temporary: bool = False


@dataclass(frozen=True)
class Turbine:
    heat_input: Span[Decimal]  # MMBtu/hr, of one unit


@dataclass(frozen=True)
class Content:
    """How much of one hazardous pollutant one product holds."""

    hap: str
    percent: Span[Decimal]  # by weight
    is_compound: bool = False  # the percent is that of a metal's compounds, and not of the metal


@dataclass(frozen=True)
class Painting:
    """Applying paint, ink, adhesive or solvent."""

    contents: tuple[Content, ...] | None = None
    has_overspray: bool = True


@dataclass(frozen=True)
class SolventCleaning:
    halogenated_percent: Span[Decimal] = ANY_AMOUNT
    is_cold: bool | None = None
    is_a_machine: bool | None = True


@dataclass(frozen=True)
class MetalWork:
    """Welding, or blasting, grinding or other dusty work that could be on metal."""

    is_welding: bool = False
    has_metal_hap: bool | None = None


@dataclass(frozen=True)
class Tank:
    gallons: Span[Decimal] = ANY_AMOUNT
    holds_gasoline: bool | None = None
    vapor_pressure: Span[Decimal] = ANY_AMOUNT  # kPa, in its warmest month
    holds_voc: bool = True  # False only if its liquid is known to be no VOC


@dataclass(frozen=True)
class StoneProcessing:
    """Crushing, screening or conveying stone."""

    tons_per_hour: Span[Decimal]  # of one unit
    is_crusher: bool = False
    handles_stone: bool | None = True  # None for a drop of loose material, which may be a stone plant's conveyor


Operation = Burner | Engine | Turbine | Painting | SolventCleaning | MetalWork | Tank | StoneProcessing


def engine_in(unit: Unit) -> Engine:
    """An engine as its record or its worksheet describes it, without what follows from its fuels."""
    power = exactly(unit.power)
    if unit.kilowatts and not unit.power:
        least, most = (Decimal(worst_cases()["hp_per_kw"][case]) for case in ("least", "most"))
        power = Span(unit.kilowatts * least, unit.kilowatts * most)
    return Engine(power, unit.traits.for_emergencies, burns_lean=unit.burn != "rich" if unit.burn else None)
