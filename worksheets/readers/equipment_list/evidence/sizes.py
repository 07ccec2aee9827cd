"""How large a row's units are: one size from all of its cells, for all of a unit's burners together."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import FULL_PRECISION, grouped, significant
from worksheets.calc.quantities import BTU_HR_PER_BOILER_HP
from worksheets.catalog.equipment import KINDS
from worksheets.catalog.kinds import kind_of
from worksheets.readers.equipment_list import counts, headings, vocabulary
from worksheets.readers.equipment_list.capacities import Rating
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence import efficiencies, ratings
from worksheets.readers.equipment_list.evidence.cell_readings import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
    conflict_question,
    first_conflict,
)
from worksheets.readers.equipment_list.evidence.efficiencies import USUAL_EFFICIENCY

EACH_BURNER, ALL_BURNERS = "each", "all"
_ENTER_WHOLE_INPUT = "Is the figure for each burner, or for all? Enter the whole unit's heat input."

MEASURES = {"heat_input": "Btu/hr", "power": "hp", "kilowatts": "kW"}
EACH, TOTAL = "each", "total"
MOST_BETWEEN_FUELS = Decimal("1.3")  # The largest ratio between one unit's ratings on two fuels.
_PLACEHOLDERS = (Decimal("0.01"), Decimal("0.1"), Decimal(9_999))
HP_FOR_ONE_KW = (Decimal("1.2"), Decimal(3))  # An engine has from this least to this most for each kW of its generator.
# The least and greatest ratio of the second measure to the first, in one engine.
_RATIOS = {("kilowatts", "power"): HP_FOR_ONE_KW, ("power", "heat_input"): (Decimal(4_000), Decimal(14_000))}


@dataclass(frozen=True, slots=True)
class Size:
    heat_input: Decimal | None = None
    power: Decimal | None = None
    kilowatts: Decimal | None = None
    efficiency_is_assumed: bool = False  # The heat input comes from an output, at an efficiency that nobody stated.


def read_size(
    evidence: RowEvidence, readings: list[CellReading[Rating]], kind: str, count: int, *, is_inventory: bool
) -> Size:
    """The size of one of the row's `count` units."""
    if answered := evidence.answers.get("capacity"):
        return _read_answered_size(answered, kind)
    _require_hourly(evidence, readings)
    _require_readable(readings)
    by_measure = {measure: _figures_of(measure, readings) for measure in MEASURES}
    from_output = list(_inputs_from_output(evidence, readings, kind))
    if by_measure["heat_input"]:
        by_measure["heat_input"] = inputs_of_whole_unit(evidence, by_measure["heat_input"])
    is_from_output = not any(by_measure.values())
    if is_from_output:
        by_measure["heat_input"] = _input_from_output_alone(evidence, readings, from_output)
    else:
        _check_against_output(evidence, by_measure["heat_input"], from_output, count)
    sizes = {
        measure: _size_of_one_unit(evidence, figures, MEASURES[measure], count, is_inventory)
        for measure, figures in by_measure.items()
        if figures
    }
    _require_plausible(sizes, kind, is_inventory)
    _require_measures_to_agree(sizes)
    figures = {measure: reading.value for measure, reading in sizes.items()}
    return Size(**figures, efficiency_is_assumed=is_from_output and not efficiencies.stated(evidence))


def _read_answered_size(answer: str, kind: str) -> Size:
    rating = Rating(surely_btu=1_000_000)
    rating.read_cell(answer, "", kind_of(kind).is_engine)
    if rating.doubt or not rating.is_known:
        raise _capacity_question(rating.doubt or rating.beside_the_point)
    return Size(rating.heat_input, rating.power, rating.kilowatts)


def _figures_of(measure: str, readings: list[CellReading[Rating]]) -> list[CellReading[Decimal]]:
    return [CellReading(figure, reading.origin) for reading in readings if (figure := getattr(reading.value, measure))]


def _capacity_question(message: str) -> NeedsAnswer:
    return NeedsAnswer(message, RowQuestion("capacity", message, is_for_one_row=True))


def _require_hourly(evidence: RowEvidence, readings: list[CellReading[Rating]]) -> None:
    cell = next((reading.origin for reading in readings if reading.origin.column.may_be_yearly), None)
    if cell and not evidence.answers.get("period"):
        options = (
            (ratings.YEARLY, "The fuel that was used in a year"),
            (ratings.HOURLY, "The most that it can burn in an hour"),
        )
        question = f"What are the figures under {cell.column.heading}?"
        message = f"It has {cell}, which may be a year's fuel. Give its capacity, under a heading with “per hour”."
        raise NeedsAnswer(message, RowQuestion("period", question, options, ratings.YEARLY))


def _require_readable(readings: list[CellReading[Rating]]) -> None:
    has_column = any(reading.value.is_known and reading.origin.column.role == "capacity" for reading in readings)
    for reading in readings:
        rating = reading.value
        if rating.bare:
            if not _is_given_with_a_unit(rating.bare, readings):
                raise NeedsAnswer(rating.doubt, _which_unit_question(reading.origin.column))
        elif rating.doubt and (reading.origin.column.role == "capacity" or not has_column):
            raise _capacity_question(rating.doubt)


def _is_given_with_a_unit(bare: Decimal, readings: list[CellReading[Rating]]) -> bool:
    """A number with no unit needs no question if another cell has the same figure with one."""
    figures = [figure.value for measure in (*MEASURES, "boiler_hp") for figure in _figures_of(measure, readings)]
    return any(bare * scale in figures for scale in (1, 1_000, 1_000_000))


def _which_unit_question(column: Column) -> RowQuestion:
    units = tuple((unit, unit) for unit in ("MMBtu/hr", "MBH", "Btu/hr", "hp", "kW"))
    if not column.doubted_unit:
        return RowQuestion("unit", f"The figures under {column.heading} have no unit. Which is it?", units)
    is_small = (counts.bare_number(column.sample) or 100) < 100
    question = f"The figures under {column.heading} are unlikely in {column.unit}. What is their unit?"
    return RowQuestion("unit", question, units, "MMBtu/hr" if is_small else "")


def _watts_question(cell: FilledCell) -> NeedsAnswer:
    options = (
        (ratings.INPUT, "Heat input, from the fuel"),
        (ratings.OUTPUT, "Heat output"),
        (ratings.ELECTRIC, "Electric output"),
    )
    message = f"It has {cell}, in kW or MW, which may be input or output. Add “thermal input”, or enter the heat input."
    return NeedsAnswer(message, RowQuestion("watts", f"What are the kW or MW under {cell.column.heading} of?", options))


def _inputs_from_output(
    evidence: RowEvidence, readings: list[CellReading[Rating]], kind: str
) -> Iterator[CellReading[Decimal]]:
    traits = kind_of(kind)
    if traits.burner != "boiler":
        return
    efficiency = efficiencies.stated(evidence) or USUAL_EFFICIENCY
    for reading in readings:
        in_hp = reading.value.boiler_hp if traits.makes_steam else None
        if output := in_hp * BTU_HR_PER_BOILER_HP if in_hp else reading.value.heat_output:
            yield CellReading(FULL_PRECISION.divide(output * 100, efficiency), reading.origin)


def _input_from_output_alone(
    evidence: RowEvidence, readings: list[CellReading[Rating]], from_output: list[CellReading[Decimal]]
) -> list[CellReading[Decimal]]:
    beside = next((reading.value.beside_the_point for reading in readings if reading.value.beside_the_point), "")
    if not from_output:
        if in_watts := next((reading.origin for reading in readings if reading.value.open_kilowatts), None):
            raise _watts_question(in_watts)
        if beside:
            raise _capacity_question(beside)
        message = "It has no capacity. Enter its heat input, or an engine's power."
        raise NeedsAnswer(
            message,
            RowQuestion(
                "capacity", "No capacity is given. What is the heat input, or an engine's power?", is_for_one_row=True
            ),
        )
    is_in_hp = any(reading.value.boiler_hp for reading in readings)
    rated, source = ("Boiler horsepower", "boiler horsepower") if is_in_hp else ("Its rating", "output")
    efficiency = efficiencies.stated(evidence)
    if efficiency is None and evidence.answers.get("efficiency") != efficiencies.ASSUMED:
        raise NeedsAnswer(beside, efficiencies.question(rated))
    basis = f"{efficiency}% efficiency" if efficiency else f"an assumed {USUAL_EFFICIENCY}% efficiency"
    evidence.notes.append(f"Its heat input is worked out from its {source}, at {basis}.")
    return from_output


def _check_against_output(
    evidence: RowEvidence, stated: list[CellReading[Decimal]], from_output: list[CellReading[Decimal]], count: int
) -> None:
    """The efficiency is not known, so the stated input need only be near the one worked out from the output."""
    if not (stated and from_output) or evidence.answers.get("basis"):
        return
    times = stated[0].value / from_output[0].value
    if count > 1 and Decimal("0.7") < times / count < Decimal("1.4"):
        raise _each_or_total_question(TOTAL)
    if not Decimal("0.7") < times < Decimal("1.4"):
        raise _two_sizes_question(stated[0], from_output[0], MEASURES["heat_input"])


def _size_of_one_unit(
    evidence: RowEvidence, readings: list[CellReading[Decimal]], unit: str, count: int, is_inventory: bool
) -> CellReading[Decimal]:
    per_unit = _figure_beside_its_total(readings, count)
    if per_unit:
        evidence.notes.append(f"Its larger figure is the total of its {count:,} units.")
        readings = [reading for reading in readings if not _are_same(per_unit * count, reading.value)]
    readings = _largest_among_fuels(evidence, readings)
    if pair := first_conflict(readings, _are_near):
        raise _two_sizes_question(*pair, unit)
    chosen = max(readings, key=lambda reading: (reading.origin.column.role == "capacity", reading.value))
    if count == 1 or per_unit:
        return chosen
    basis = evidence.answers.get("basis")
    if basis == TOTAL:
        return CellReading(FULL_PRECISION.divide(chosen.value, count), chosen.origin)
    if not basis:
        _require_not_a_total(evidence, chosen.origin, readings, is_inventory)
    return chosen


def _figure_beside_its_total(readings: list[CellReading[Decimal]], count: int) -> Decimal | None:
    """One unit's figure, if another figure is that one times the count."""
    if count <= 1:
        return None
    figures = [reading.value for reading in readings]
    return next((figure for figure in figures if any(_are_same(figure * count, other) for other in figures)), None)


def _require_not_a_total(
    evidence: RowEvidence, chosen: FilledCell, readings: list[CellReading[Decimal]], is_inventory: bool
) -> None:
    if any(counts.EACH.search(f"{reading.origin.text} {reading.origin.column.heading}") for reading in readings):
        return
    if counts.TOTAL.search(f"{chosen.text_and_heading} {evidence.words('description', 'notes')}"):
        raise _each_or_total_question(likely=TOTAL)
    # An inventory gives one capacity for whatever it calls a unit.
    if is_inventory and not evidence.cells("count"):
        raise _each_or_total_question(likely="")


def _largest_among_fuels(evidence: RowEvidence, readings: list[CellReading[Decimal]]) -> list[CellReading[Decimal]]:
    """A unit's input on gas and its input on oil can differ with no conflict."""
    by_fuel = [reading for reading in readings if headings.fuels_of(reading.origin.column.heading)]
    if not by_fuel:
        return readings
    # A plain "Heat input" beside "Input on oil" is for the main fuel, if it is anywhere near.
    by_fuel += [
        reading
        for reading in readings
        if reading not in by_fuel and 1 <= reading.value / by_fuel[0].value <= MOST_BETWEEN_FUELS
    ]
    named = {headings.fuels_of(reading.origin.column.heading) for reading in by_fuel}
    if len(named) < 2 or len({reading.value for reading in by_fuel}) < 2:
        return readings
    evidence.notes.append("The largest of its fuels' heat inputs is taken for each of them.")
    return [
        max(by_fuel, key=lambda reading: reading.value),
        *(reading for reading in readings if reading not in by_fuel),
    ]


def _are_near(one: Decimal, other: Decimal) -> bool:
    return max(one, other) <= min(one, other) * Decimal("1.05")


def _are_same(one: Decimal, other: Decimal) -> bool:
    return max(one, other) <= min(one, other) * Decimal("1.01")


def _each_or_total_question(likely: str) -> NeedsAnswer:
    options = ((EACH, "It is that of each unit"), (TOTAL, "It is the total of all the row's units"))
    message = "The capacity may be a total for all its units. Enter that of one."
    return NeedsAnswer(
        message, RowQuestion("basis", "Is the capacity that of each unit, or of all together?", options, likely)
    )


def size_as_text(value: Decimal, unit: str) -> str:
    is_heat = unit == MEASURES["heat_input"]
    return f"{grouped(significant(value.scaleb(-6), 6))} MMBtu/hr" if is_heat else f"{grouped(value)} {unit}"


def _two_sizes_question(one: CellReading[Decimal], other: CellReading[Decimal], unit: str) -> NeedsAnswer:
    typed = [size_as_text(value, unit) for value in sorted((one.value, other.value), reverse=True)]
    return conflict_question(one.origin, other.origin, "capacity", "capacity", {size: size for size in typed}, typed[0])


def _require_plausible(sizes: dict[str, CellReading[Decimal]], kind: str, is_inventory: bool) -> None:
    for measure, reading in sizes.items():
        least, most = vocabulary.section("sizes").get(kind, {}).get(measure, (0, reading.value))
        is_placeholder = is_inventory and counts.bare_number(reading.origin.text) in _PLACEHOLDERS
        if not least <= reading.value <= most or (is_placeholder and not kind_of(kind).is_small):
            size = size_as_text(reading.value, MEASURES[measure])
            message = f"{size} is an unlikely size for this {KINDS[kind].lower()}, and may stand for “not known”."
            raise _capacity_question(f"{message} Enter its capacity, even if that is right.")


def _require_measures_to_agree(sizes: dict[str, CellReading[Decimal]]) -> None:
    for (first, second), (least, most) in _RATIOS.items():
        if first in sizes and second in sizes and not least <= sizes[second].value / sizes[first].value <= most:
            typed = [size_as_text(sizes[measure].value, MEASURES[measure]) for measure in (first, second)]
            options = {size: size for size in typed}
            raise conflict_question(sizes[first].origin, sizes[second].origin, "capacity", "size", options)


def inputs_of_whole_unit(evidence: RowEvidence, inputs: list[CellReading[Decimal]]) -> list[CellReading[Decimal]]:
    """Multiply each heat input that is for one burner by the unit's number of burners."""
    burners = _number_of_burners(evidence)
    of_one = [reading for reading in inputs if _is_of_one_burner(reading, inputs, burners)]
    others = [reading for reading in inputs if reading not in of_one]
    if not burners:
        _require_input_of_whole_unit(evidence, of_one, others)
    elif of_one:
        noun = "burners" if burners > 1 else "burner"
        evidence.notes.append(f"Its heat input is that of its {burners:,} {noun} together.")
        return [*others, *(CellReading(reading.value * burners, reading.origin) for reading in of_one)]
    elif burners > 1 and _may_be_of_one_burner(evidence, others):
        return _apply_burners_answer(evidence, others, burners)
    return others


def _require_input_of_whole_unit(
    evidence: RowEvidence, of_one: list[CellReading[Decimal]], others: list[CellReading[Decimal]]
) -> None:
    """When the number of burners is not known, a figure that may be one burner's cannot be used."""
    is_only_in_words = all(reading.origin.column.role != "capacity" for reading in others)
    if (of_one and not others) or (is_only_in_words and counts.counts_burners(evidence.words("description"))):
        raise _capacity_question(_ENTER_WHOLE_INPUT)


def _number_of_burners(evidence: RowEvidence) -> int | None:
    """The largest number of burners that any cell gives."""
    in_columns = (counts.bare_number(cell.text) for cell in evidence.cells("burners"))
    in_words = (counts.burners_in(cell.text) for cell in evidence.cells("description", "kind", "notes"))
    return max((int(number) for number in (*in_columns, *in_words) if number), default=None)


def _is_of_one_burner(reading: CellReading[Decimal], inputs: list[CellReading[Decimal]], burners: int | None) -> bool:
    """True if the cell says so, or if another figure is this one times the number of burners."""
    has_total = burners and burners > 1 and any(reading.value * burners == other.value for other in inputs)
    return bool(has_total or counts.EACH_BURNER.search(reading.origin.text_and_heading))


def _may_be_of_one_burner(evidence: RowEvidence, inputs: list[CellReading[Decimal]]) -> bool:
    """In a table with columns for both heat input and burners, the heat input is the whole unit's."""
    if any(counts.TOTAL.search(reading.origin.text_and_heading) for reading in inputs):
        return False
    return not evidence.cells("burners") or all(
        "burner" in reading.origin.text_and_heading.lower() for reading in inputs
    )


def _apply_burners_answer(
    evidence: RowEvidence, inputs: list[CellReading[Decimal]], burners: int
) -> list[CellReading[Decimal]]:
    if not (answer := evidence.answers.get("burners")):
        options = ((EACH_BURNER, "It is that of each burner"), (ALL_BURNERS, "It is that of all the unit's burners"))
        raise NeedsAnswer(
            _ENTER_WHOLE_INPUT,
            RowQuestion("burners", "Is the heat input that of each burner, or of all together?", options),
        )
    return [
        CellReading(reading.value * (burners if answer == EACH_BURNER else 1), reading.origin) for reading in inputs
    ]
