"""What each unit does, from its record and its worksheets together."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from decimal import Decimal

from worksheets.calc.numbers import add_up, as_published
from worksheets.calc.spans import ANY_AMOUNT, Span, exactly, largest
from worksheets.catalog.equipment import FUEL_FAMILIES, OTHER_FUEL, Unit
from worksheets.catalog.kinds import mentions
from worksheets.catalog.operations import (
    DIRECT,
    INDIRECT,
    Burner,
    Engine,
    Operation,
    Painting,
    SolventCleaning,
    StoneProcessing,
    Tank,
    Turbine,
    engine_in,
)
from worksheets.catalog.regulations import worst_cases
from worksheets.catalog.substances import is_halogenated_solvent
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.verdict import Determination
from worksheets.major_source.worksheet_emissions import WorksheetEmissions

_GASES = ("natural-gas", "propane")
_OILS = FUEL_FAMILIES["fuel-oil"]
_COAL = "bituminous-coal"
_SOLID_FUELS = (*FUEL_FAMILIES["wood"], _COAL)
_WITH_NO_WORKSHEET: dict[str, Operation] = {"painting": Painting(), "storage": Tank()}
_MMBTU_PER_HP_HOUR = Span(Decimal("0.005"), Decimal("0.014"))  # our own bounds on what any engine burns


def operations_by_unit(facility: Determination) -> list[tuple[EmissionUnit, tuple[Operation, ...]]]:
    limits_on_oil = (limit for limit in facility.shared_limits if limit.fuel in _OILS)
    with_limited_oil = {unit_id for limit in limits_on_oil for unit_id in limit.unit_ids}
    by_unit = [(unit, _operations_of(unit, with_limited_oil)) for unit in facility.units]
    stone = [each for _, operations in by_unit for each in operations if isinstance(each, StoneProcessing)]
    if any(each.handles_stone for each in stone):
        return by_unit
    # With no stone plant here, nobody is asked whether a pile or a conveyor is part of one.
    return [
        (unit, tuple(each for each in operations if not isinstance(each, StoneProcessing)))
        for unit, operations in by_unit
    ]


def _operations_of(unit: EmissionUnit, with_limited_oil: Collection[str]) -> tuple[Operation, ...]:
    record = unit.by_worksheet[0].worksheet.unit
    on_worksheets = [operation for emissions in unit.by_worksheet for operation in emissions.operations]
    by_fuel = [emissions for emissions in unit.by_fuel if emissions.worksheet.unit.fuel]
    burning: list[Operation] = []
    if by_fuel and record.traits.is_engine:
        burning = [_engine(record, by_fuel)]
    elif by_fuel and record.traits.burner_uses:
        burning = [_burner(record, by_fuel, has_shared_oil_limit=unit.id in with_limited_oil)]
    elif by_fuel and record.traits.burner:
        burning = [Turbine(_heat_input(by_fuel))]
    processes = [operation for operation in on_worksheets if not isinstance(operation, Engine)]
    return tuple(dict.fromkeys([*burning, *_as_its_kind_says(record, processes)]))


def crushing_capacity(units: Iterable[tuple[int, Sequence[Operation]]], *, is_complete: bool) -> Span[Decimal]:
    """The rule adds up the crushers that take stone first. That is at least the largest one, and at most all of them.

    Each unit comes as its number of identical units and its operations.
    """
    crushers = [
        (count, operation.tons_per_hour)
        for count, operations in units
        for operation in operations
        if isinstance(operation, StoneProcessing) and operation.is_crusher
    ]
    if not crushers:
        return ANY_AMOUNT
    together = add_up(rate.most * count for count, rate in crushers)
    return Span(max(rate.least for _, rate in crushers), together if is_complete else ANY_AMOUNT.most)


def _as_its_kind_says(record: Unit, operations: Sequence[Operation]) -> list[Operation]:
    """A parts washer is a cleaning machine whatever its worksheet. Another unit could be one only with such solvent."""
    cleaning = [operation for operation in operations if isinstance(operation, SolventCleaning)]
    if record.traits.operation == "solvent-cleaning":
        others = [operation for operation in operations if not isinstance(operation, SolventCleaning | Painting)]
        return [*(replace(each, is_a_machine=True) for each in cleaning or [SolventCleaning()]), *others]
    contents = (content for each in operations if isinstance(each, Painting) for content in each.contents or ())
    has_such_solvent = any(is_halogenated_solvent(content.hap) for content in contents)
    needless = [each for each in cleaning if not each.is_a_machine and not has_such_solvent]
    kept = [operation for operation in operations if operation not in needless]
    by_kind = _WITH_NO_WORKSHEET.get(record.traits.operation)
    if by_kind and not any(type(each) is type(by_kind) for each in kept):
        return [by_kind, *kept]
    return kept


def _burner(record: Unit, by_fuel: list[WorksheetEmissions], *, has_shared_oil_limit: bool) -> Burner:
    fuels = {emissions.worksheet.unit.fuel for emissions in by_fuel}
    other_is_gas = OTHER_FUEL in fuels and _is_only_a_gas(record.fuel_name)
    on_oil = [emissions for emissions in by_fuel if emissions.worksheet.unit.fuel in (*_OILS, "gasoline")]
    has_own_oil_limits = all(emissions.tons and emissions.hours < emissions.counted.year for emissions in on_oil)
    return Burner(
        _heat_input(by_fuel),
        _uses(record),
        burns_gas=other_is_gas or not fuels.isdisjoint(_GASES),
        burns_oil=bool(on_oil),
        burns_solid_fuel=not fuels.isdisjoint(_SOLID_FUELS),
        has_unknown_fuel=OTHER_FUEL in fuels and not other_is_gas,
        oil_is_limited=bool(on_oil) and (has_shared_oil_limit or has_own_oil_limits),
        may_be_temporary=mentions("may be temporary", _description(record)),
        burns_coal=_COAL in fuels,
    )


def _is_only_a_gas(fuel_name: str) -> bool:
    return mentions("is a gas", fuel_name) and not mentions("is a liquid or a solid", fuel_name)


def _uses(record: Unit) -> tuple[str, ...]:
    """What its kind could be for, unless it is plainly an oven, a dryer or a process heater."""
    kind, description = record.traits, _description(record)
    is_for_a_product = kind.word_for_product(description) and kind.may_emit_from_product(description)
    is_a_process_heater = kind.product and mentions("is a process heater", description)
    if (is_for_a_product or is_a_process_heater) and not mentions("heats water or a fluid", description):
        return INDIRECT, DIRECT
    return kind.burner_uses


def _engine(record: Unit, by_fuel: list[WorksheetEmissions]) -> Engine:
    """Its worksheets come before its record, where they say."""
    answered = [each for emissions in by_fuel for each in emissions.operations if isinstance(each, Engine)]
    described = [*answered, engine_in(record)]
    powers = [engine.power for engine in described if engine.power != ANY_AMOUNT]
    heat_input = _heat_input(by_fuel)
    by_heat = Span(heat_input.least / _MMBTU_PER_HP_HOUR.most, heat_input.most / _MMBTU_PER_HP_HOUR.least)
    return Engine(
        power=next((power for power in powers if power.least == power.most), powers[0] if powers else by_heat),
        is_for_emergencies=_if_agreed(engine.is_for_emergencies for engine in described),
        burns_lean=_if_agreed(engine.burns_lean for engine in described if engine.burns_lean is not None),
        is_diesel=_if_agreed(_is_diesel(emissions.worksheet.unit) for emissions in by_fuel),
        heat_input=heat_input,
        may_be_temporary=mentions("may be temporary", _description(record)),
    )


def _is_diesel(unit: Unit) -> bool | None:
    if unit.fuel == OTHER_FUEL:
        return False if _is_only_a_gas(unit.fuel_name) else None
    return unit.fuel in _OILS


def _if_agreed(answers: Iterable[bool | None]) -> bool | None:
    distinct = set(answers)
    return distinct.pop() if len(distinct) == 1 else None


def _heat_input(by_fuel: list[WorksheetEmissions]) -> Span[Decimal]:
    """In MMBtu/hr, of one unit on its largest fuel. A fuel with no size is taken to have the others'."""
    sizes = [size for size in map(_heat_input_on_one_fuel, by_fuel) if size != ANY_AMOUNT]
    return largest(sizes) if sizes else ANY_AMOUNT


def _heat_input_on_one_fuel(emissions: WorksheetEmissions) -> Span[Decimal]:
    unit = emissions.worksheet.unit
    if not emissions.heat_input:
        return ANY_AMOUNT
    size = as_published(emissions.heat_input).scaleb(-6)
    if unit.members or (unit.count > 1 and not unit.heat_input and emissions.worksheet.count == 1):
        return Span(Decimal(0), size * unit.count)  # it is the average of unlike heaters
    if unit.efficiency_is_assumed and unit.heat_input and as_published(unit.heat_input).scaleb(-6) == size:
        percent = {case: Decimal(text) for case, text in worst_cases()["boiler_efficiency_percent"].items()}
        return Span(size * percent["usual"] / percent["most"], size * percent["usual"] / percent["least"])
    return exactly(size)


def _description(record: Unit) -> str:
    return f"{record.listed_as} {record.name}"
