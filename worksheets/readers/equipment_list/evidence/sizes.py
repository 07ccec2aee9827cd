"""How large a row's units are, and how many there are."""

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
from worksheets.readers.equipment_list.evidence import ratings
from worksheets.readers.equipment_list.evidence.cell_readings import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
    conflict_question,
    first_conflict,
)

EACH_BURNER, ALL_BURNERS = "each", "all"
_ENTER_WHOLE_INPUT = "Is the figure for each burner, or for all? Enter the whole unit's heat input."

MEASURES = {"heat_input": "Btu/hr", "power": "hp", "kilowatts": "kW"}
EACH, TOTAL, USUAL_EFFICIENCY = "each", "total", Decimal(80)
MOST_BETWEEN_FUELS = Decimal("1.3")  # how many times one unit's rating on one fuel can be that on another
_PLACEHOLDERS = (Decimal("0.01"), Decimal("0.1"), Decimal(9_999))
# How many times the first measure the second can be, in one engine.
_RATIOS = {("kilowatts", "power"): (1.2, 3), ("power", "heat_input"): (4_000, 14_000)}


@dataclass(frozen=True, slots=True)
class Size:
    heat_input: Decimal | None = None
    power: Decimal | None = None
    kilowatts: Decimal | None = None


def read_size(
    case: RowEvidence, clues: list[CellReading[Rating]], kind: str, count: int, *, is_inventory: bool
) -> Size:
    """Of one unit."""
    if answered := case.answers.get("capacity"):
        rating = Rating(1_000_000)
        rating.read_cell(answered, "", kind_of(kind).is_engine)
        if rating.doubt or not rating.is_known:
            raise _capacity_question(rating.doubt or rating.beside_the_point)
        return Size(rating.heat_input, rating.power, rating.kilowatts)
    _require_readable(clues)
    by_measure = {name: [CellReading(v, c.origin) for c in clues if (v := getattr(c.value, name))] for name in MEASURES}
    from_output = list(_inputs_from_output(case, clues, kind))
    if by_measure["heat_input"]:
        by_measure["heat_input"] = inputs_of_whole_unit(case, by_measure["heat_input"])
    if not any(by_measure.values()):
        by_measure["heat_input"] = _input_from_output_alone(case, clues, from_output)
    else:
        _check_against_output(case, by_measure["heat_input"], from_output, count)
    sizes = {
        name: _size_of_one_unit(case, each, MEASURES[name], count, is_inventory)
        for name, each in by_measure.items()
        if each
    }
    _require_plausible(case, sizes, kind, is_inventory)
    return Size(**{name: clue.value for name, clue in sizes.items()})


def _capacity_question(message: str) -> NeedsAnswer:
    return NeedsAnswer(message, RowQuestion("capacity", message, is_for_one_row=True))


def _require_readable(clues: list[CellReading[Rating]]) -> None:
    """A number with no unit is settled by another cell that has the same figure with one."""
    figures = [value for clue in clues for name in (*MEASURES, "boiler_hp") if (value := getattr(clue.value, name))]
    has_column = any(clue.value.is_known and clue.origin.column.role == "capacity" for clue in clues)
    for clue in clues:
        rating = clue.value
        if rating.bare and any(rating.bare * scale in figures for scale in (1, 1_000, 1_000_000)):
            continue
        if rating.bare:
            raise NeedsAnswer(rating.doubt, _which_unit_question(clue.origin.column))
        if rating.doubt and (clue.origin.column.role == "capacity" or not has_column):
            raise _capacity_question(rating.doubt)


def _which_unit_question(column: Column) -> RowQuestion:
    units = tuple((unit, unit) for unit in ("MMBtu/hr", "MBH", "Btu/hr", "hp", "kW"))
    if not column.doubted_unit:
        return RowQuestion("unit", f"The figures under {column.heading} have no unit. Which is it?", units)
    is_small = (counts.bare_number(column.sample) or 100) < 100
    question = f"The figures under {column.heading} are unlikely in {column.unit}. What is their unit?"
    return RowQuestion("unit", question, units, "MMBtu/hr" if is_small else "")


def _watts_question(said: FilledCell) -> NeedsAnswer:
    options = (
        (ratings.INPUT, "Heat input, from the fuel"),
        (ratings.OUTPUT, "Heat output"),
        (ratings.ELECTRIC, "Electric output"),
    )
    message = f"It has {said}, in kW or MW, which may be input or output. Add “thermal input”, or enter the heat input."
    return NeedsAnswer(message, RowQuestion("watts", f"What are the kW or MW under {said.column.heading} of?", options))


def _inputs_from_output(
    case: RowEvidence, clues: list[CellReading[Rating]], kind: str
) -> Iterator[CellReading[Decimal]]:
    traits, efficiency = kind_of(kind), _efficiency(case) or USUAL_EFFICIENCY
    for clue in clues if traits.burner == "boiler" else ():
        in_hp = clue.value.boiler_hp if traits.makes_steam else None
        if output := in_hp * BTU_HR_PER_BOILER_HP if in_hp else clue.value.heat_output:
            yield CellReading(FULL_PRECISION.divide(output * 100, efficiency), clue.origin)


def _efficiency(case: RowEvidence) -> Decimal | None:
    stated = counts.bare_number(case.answers.get("efficiency", "").rstrip("% "))
    return stated if stated and 50 <= stated <= 100 else None


def _input_from_output_alone(
    case: RowEvidence, clues: list[CellReading[Rating]], from_output: list[CellReading[Decimal]]
) -> list[CellReading[Decimal]]:
    beside = next((clue.value.beside_the_point for clue in clues if clue.value.beside_the_point), "")
    if not from_output:
        if in_watts := next((clue.origin for clue in clues if clue.value.open_kilowatts), None):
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
    is_in_hp = any(clue.value.boiler_hp for clue in clues)
    rated, source = ("Boiler horsepower", "boiler horsepower") if is_in_hp else ("The rating", "output")
    if (efficiency := _efficiency(case)) is None:
        question = f"{rated} is output. At what efficiency, from 50 to 100 percent, shall we work out the heat input?"
        raise NeedsAnswer(beside, RowQuestion("efficiency", question, likely=str(USUAL_EFFICIENCY)))
    case.notes.append(f"Its heat input is worked out from its {source}, at {efficiency}% efficiency.")
    return from_output


def _check_against_output(
    case: RowEvidence, stated: list[CellReading[Decimal]], from_output: list[CellReading[Decimal]], count: int
) -> None:
    """The efficiency is not known, so they need only be near."""
    if not (stated and from_output) or case.answers.get("basis"):
        return
    times = stated[0].value / from_output[0].value
    if count > 1 and Decimal("0.7") < times / count < Decimal("1.4"):
        raise _each_or_total_question(TOTAL)
    if not Decimal("0.7") < times < Decimal("1.4"):
        raise _two_sizes_question(stated[0], from_output[0], MEASURES["heat_input"])


def _size_of_one_unit(
    case: RowEvidence, clues: list[CellReading[Decimal]], unit: str, count: int, is_inventory: bool
) -> CellReading[Decimal]:
    of_each = [
        clue for clue in clues if count > 1 and any(_are_same(clue.value * count, other.value) for other in clues)
    ]
    if of_each:
        case.notes.append(f"Its larger figure is the total of its {count:,} units.")
        clues = [clue for clue in clues if not _are_same(of_each[0].value * count, clue.value)]
    clues = _largest_among_fuels(case, clues)
    if pair := first_conflict(clues, _are_near):
        raise _two_sizes_question(*pair, unit)
    chosen = max(clues, key=lambda clue: (clue.origin.column.role == "capacity", clue.value))
    if count == 1 or of_each:
        return chosen
    if (basis := case.answers.get("basis")) == TOTAL:
        return CellReading(FULL_PRECISION.divide(chosen.value, count), chosen.origin)
    is_called_total = counts.TOTAL.search(f"{chosen.origin} {case.words('description', 'notes')}")
    is_called_each = any(counts.EACH.search(str(clue.origin.text + " " + clue.origin.column.heading)) for clue in clues)
    # An inventory gives one capacity for whatever it calls a unit.
    if not basis and not is_called_each and (is_called_total or (is_inventory and not case.of("count"))):
        raise _each_or_total_question(TOTAL if is_called_total else "")
    return chosen


def _largest_among_fuels(case: RowEvidence, clues: list[CellReading[Decimal]]) -> list[CellReading[Decimal]]:
    """A unit's input on gas and its input on oil can differ with no conflict."""
    by_fuel = [clue for clue in clues if headings.fuels_of(clue.origin.column.heading)]
    if not by_fuel:
        return clues
    # A plain "Heat input" beside "Input on oil" is for the main fuel, if it is anywhere near.
    by_fuel += [
        clue for clue in clues if clue not in by_fuel and 1 <= clue.value / by_fuel[0].value <= MOST_BETWEEN_FUELS
    ]
    named = {headings.fuels_of(clue.origin.column.heading) for clue in by_fuel}
    if len(named) < 2 or len({clue.value for clue in by_fuel}) < 2:
        return clues
    case.notes.append("The largest of its fuels' heat inputs is taken for each of them.")
    return [max(by_fuel, key=lambda clue: clue.value), *(clue for clue in clues if clue not in by_fuel)]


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


def _size_as_text(value: Decimal, unit: str) -> str:
    is_heat = unit == MEASURES["heat_input"]
    return f"{grouped(significant(value.scaleb(-6), 6))} MMBtu/hr" if is_heat else f"{grouped(value)} {unit}"


def _two_sizes_question(one: CellReading[Decimal], other: CellReading[Decimal], unit: str) -> NeedsAnswer:
    typed = [_size_as_text(value, unit) for value in sorted((one.value, other.value), reverse=True)]
    return conflict_question(one.origin, other.origin, "capacity", "capacity", {each: each for each in typed}, typed[0])


def _require_plausible(
    case: RowEvidence, sizes: dict[str, CellReading[Decimal]], kind: str, is_inventory: bool
) -> None:
    for name, clue in sizes.items():
        least, most = vocabulary.section("sizes").get(kind, {}).get(name, (0, clue.value))
        is_placeholder = is_inventory and counts.bare_number(clue.origin.text) in _PLACEHOLDERS
        if not least <= clue.value <= most or (is_placeholder and not kind_of(kind).is_small):
            size, noun = _size_as_text(clue.value, MEASURES[name]), KINDS[kind].lower()
            message = f"{size} is an unlikely size for this {noun}, and may stand for “not known”."
            raise _capacity_question(f"{message} Enter its capacity, even if that is right.")
    for (first, second), (least, most) in _RATIOS.items():
        if first in sizes and second in sizes and not least <= sizes[second].value / sizes[first].value <= most:
            typed = [_size_as_text(sizes[name].value, MEASURES[name]) for name in (first, second)]
            raise conflict_question(
                sizes[first].origin, sizes[second].origin, "capacity", "size", {each: each for each in typed}
            )


def inputs_of_whole_unit(case: RowEvidence, inputs: list[CellReading[Decimal]]) -> list[CellReading[Decimal]]:
    burners = _number_of_burners(case)
    of_one = [clue for clue in inputs if _is_of_one_burner(clue, inputs, burners)]
    others = [clue for clue in inputs if clue not in of_one]
    if of_one and burners:
        case.notes.append(f"Its heat input is that of its {burners:,} burner{'s' * (burners > 1)} together.")
        return [*others, *(CellReading(clue.value * burners, clue.origin) for clue in of_one)]
    if of_one and not others:
        raise NeedsAnswer(_ENTER_WHOLE_INPUT, RowQuestion("capacity", _ENTER_WHOLE_INPUT, is_for_one_row=True))
    if not burners:
        in_words = all(clue.origin.column.role != "capacity" for clue in others)
        if in_words and counts.counts_burners(case.words("description")):
            raise NeedsAnswer(_ENTER_WHOLE_INPUT, RowQuestion("capacity", _ENTER_WHOLE_INPUT, is_for_one_row=True))
    elif burners > 1 and _may_be_of_one_burner(case, others):
        return _apply_burners_answer(case, others, burners)
    return others


def _number_of_burners(case: RowEvidence) -> int | None:
    """The most that any cell says."""
    in_columns = (counts.bare_number(said.text) for said in case.of("burners"))
    in_words = (counts.burners_in(said.text) for said in case.of("description", "kind", "notes"))
    return max((int(number) for number in (*in_columns, *in_words) if number), default=None)


def _with_heading(said: FilledCell) -> str:
    return f"{said.text} ; {said.column.heading}"


def _is_of_one_burner(clue: CellReading[Decimal], inputs: list[CellReading[Decimal]], burners: int | None) -> bool:
    """It says so, or another figure is this one times the burners."""
    has_total = burners and burners > 1 and any(clue.value * burners == other.value for other in inputs)
    return bool(has_total or counts.EACH_BURNER.search(_with_heading(clue.origin)))


def _may_be_of_one_burner(case: RowEvidence, inputs: list[CellReading[Decimal]]) -> bool:
    """A table with columns for a unit's heat input and for its burners means the first of the whole unit."""
    if any(counts.TOTAL.search(_with_heading(clue.origin)) for clue in inputs):
        return False
    return not case.of("burners") or all("burner" in _with_heading(clue.origin).lower() for clue in inputs)


def _apply_burners_answer(
    case: RowEvidence, inputs: list[CellReading[Decimal]], burners: int
) -> list[CellReading[Decimal]]:
    if not (answer := case.answers.get("burners")):
        options = ((EACH_BURNER, "It is that of each burner"), (ALL_BURNERS, "It is that of all the unit's burners"))
        raise NeedsAnswer(
            _ENTER_WHOLE_INPUT,
            RowQuestion("burners", "Is the heat input that of each burner, or of all together?", options),
        )
    return [CellReading(clue.value * (burners if answer == EACH_BURNER else 1), clue.origin) for clue in inputs]
