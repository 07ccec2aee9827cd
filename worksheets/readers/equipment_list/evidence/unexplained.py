"""The last step in reading a row: a fuel, size, count or percentage that the reading leaves out becomes a question.

The other modules choose among readings, and may pass over a cell. This one looks at every cell, in the columns that
are not used too, and asks only whether what was read accounts for it.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.numbers import plain
from worksheets.calc.quantities import BTU_HR_PER_BOILER_HP
from worksheets.catalog.equipment import FUELS, KINDS, SULFUR_FUELS
from worksheets.catalog.kinds import Kind
from worksheets.readers.equipment_list import headings, mentions, phrases, vocabulary
from worksheets.readers.equipment_list.capacities import BTU_HR_PER_KW
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence import fuels, kinds, number_of_units, sizes
from worksheets.readers.equipment_list.evidence.cell_readings import FilledCell, RowEvidence, RowQuestion
from worksheets.readers.equipment_list.evidence.sulfur_and_controls import NOT_STATED
from worksheets.readers.equipment_list.mentions import HEAT, HORSEPOWER, KILOWATTS, SizeMention

NOT_ABOUT_THE_UNITS = "other"  # The answer for a column, under its `answer_key`, that explains all of its cells.
_NAMES = ("description", "kind")
_MOST_SULFUR = 7  # percent; no fuel has more
_NEAR = Decimal("1.05")
_ONE_HEAT_INPUT = re.compile(r"[\d,. ]+[a-z ]*(btu|bh)\D*", re.IGNORECASE)
_CLASS_BOUNDS = (0, 10**7, 10**8)  # Btu/hr; these divide EPA's source classification codes.
_BARE_FIGURE = re.compile(r"[\d,.]+")
_TAG = re.compile(r"\b[a-z]+[- ]?\d\w*", re.IGNORECASE)
# The least and most Btu/hr of fuel that go with one of each measure, for each kind of burner.
_FUEL_FOR_ONE = {
    ("boiler", HORSEPOWER): (BTU_HR_PER_BOILER_HP * Decimal("0.85"), BTU_HR_PER_BOILER_HP * Decimal("1.8")),
    ("boiler", KILOWATTS): (BTU_HR_PER_KW / _NEAR, Decimal(40_000)),
    ("engine", HORSEPOWER): (Decimal(4_000), Decimal(14_000)),
    ("engine", KILOWATTS): (Decimal(5_000), Decimal(40_000)),
}


@dataclass(frozen=True, slots=True)
class Reading:
    """What a row was read as."""

    kind: Kind
    fuels: list[str]
    fuels_on_other_rows: list[str]  # These are the same unit's.
    size: sizes.Size
    count: int
    sulfur_percent: Decimal | None
    is_unfueled: bool  # The row says that it is electric or has no fuel.


@dataclass(frozen=True, slots=True)
class Unexplained:
    field: str  # The field of the row whose answer settles it.
    cell: FilledCell
    question: RowQuestion


def find_unexplained(evidence: RowEvidence, reading: Reading) -> Iterator[Unexplained]:
    """A field that the person has answered needs no explaining."""
    checks = [_fuel, _size, _count, _sulfur] if reading.kind.burner else [_burning, _count]
    for cell in _cells_to_scan(evidence):
        for check in checks:
            found = check(evidence, cell, reading)
            if found and not evidence.answers.get(found.field):
                yield found


def column_question(column: Column) -> RowQuestion:
    question = f"The column {column.heading or column.letter} names fuels, sizes or counts that we did not use."
    options = (("each", "Yes, so ask me about each row"), (NOT_ABOUT_THE_UNITS, "No, they are about something else"))
    return RowQuestion(column.answer_key, f"{question} Are they these units' own?", options)


def _cells_to_scan(evidence: RowEvidence) -> Iterator[FilledCell]:
    for role, cells in evidence.by_role.items():
        for cell in cells if role != "facility" else ():
            if evidence.answers.get(cell.column.answer_key) != NOT_ABOUT_THE_UNITS:
                yield cell


def _ask(field: str, cell: FilledCell, problem: str, options: dict[str, str], likely: str = "") -> Unexplained:
    question = RowQuestion(field, f"It has {cell}, {problem}", tuple(options.items()), likely)
    return Unexplained(field, cell, question)


def _heading_says(name: str, cell: FilledCell) -> bool:
    return bool(vocabulary.pattern(name).search(headings.words_of(cell.column.heading)))


def _fuel(evidence: RowEvidence, cell: FilledCell, reading: Reading) -> Unexplained | None:
    if not (named := _fuels_named(cell)):
        return None
    known = fuels.with_plain_coal(evidence, {*reading.fuels, *reading.fuels_on_other_rows})
    others = [fuel for fuel in named if not fuels.could_be_among(fuel, known)]
    if not others:
        return None
    options = fuels.choices_of_fuel(evidence, reading.fuels, others)
    return _ask("fuel", cell, "which names a fuel that is not counted. What can it burn?", options, next(iter(options)))


def _fuels_named(cell: FilledCell) -> tuple[str, ...]:
    """The “Diesel” of a maker, the “Wood” of a county and the “LP” of a tag are not fuels."""
    role, text = cell.column.role, cell.text
    if role in ("fuel", "fuel mark"):  # All their words have been read, or asked about.
        return ()
    named = mentions.fuels_in(_TAG.sub(" ", text) if role in ("id", "other id") and " " not in text else text)
    if role or not named or vocabulary.pattern("burned").search(text):
        return named
    if _heading_says("material_headings", cell) or _heading_says("name_headings", cell):
        return named if vocabulary.pattern("surely_fuels").fullmatch(text) else ()
    return named


def _size(evidence: RowEvidence, cell: FilledCell, reading: Reading) -> Unexplained | None:
    if cell.column.role == "capacity" and _ONE_HEAT_INPUT.fullmatch(cell.text):  # `sizes` has reconciled these.
        return None
    found = next((size for size in _sizes_named(cell) if not _is_size_explained(evidence, cell, size, reading)), None)
    if found is None:
        return None
    own = [sizes.size_as_text(value, measure) for measure, value in _measures(reading.size).items()][:1]
    can_be_its_size = (found.measure == HEAT or reading.kind.is_engine) and found.most
    offered = [*own, *([sizes.size_as_text(found.figure, found.measure)] if can_be_its_size else [])]
    problem = f"which does not fit the size that we read, {own[0]}." if own else "which may be its size."
    question = f"{problem} What is the capacity of one unit?"
    # A size that rests on our efficiency is not offered, since choosing it would make it the person's own.
    has_a_choice = len(offered) > 1 and not reading.size.efficiency_is_assumed
    return _ask("capacity", cell, question, {size: size for size in offered} if has_a_choice else {})


def _sizes_named(cell: FilledCell) -> tuple[SizeMention, ...]:
    """A bare figure takes its heading's unit, if its column is not used or is of kW that may have been passed over."""
    column = cell.column
    if not _BARE_FIGURE.fullmatch(cell.text):
        return tuple(size for size in mentions.sizes_in(cell.text) if not _is_a_category(size, cell))
    if column.role:
        unit = column.unit if column.role == "capacity" and re.match("(?i)[km]w", column.unit) else ""
    else:
        unit = "" if column.may_be_yearly else headings.unit_of_size_in(column.heading)
    return mentions.sizes_in(f"{cell.text} {unit}") if unit else ()


def _is_a_category(size: SizeMention, cell: FilledCell) -> bool:
    """The “10-100 million Btu/hr” of a code's name is no rating, and is often wrong for the unit."""
    if not size.is_a_class or cell.column.role in (*_NAMES, "notes"):
        return False
    return size.least in _CLASS_BOUNDS or _heading_says("class_headings", cell)


def _measures(size: sizes.Size) -> dict[str, Decimal]:
    by_measure = {HEAT: size.heat_input, HORSEPOWER: size.power, KILOWATTS: size.kilowatts}
    return {measure: value for measure, value in by_measure.items() if value}


def _is_size_explained(evidence: RowEvidence, cell: FilledCell, size: SizeMention, reading: Reading) -> bool:
    role = cell.column.role
    about = f"{size.nearby} {headings.words_of(cell.column.heading) if role in ('', 'capacity') else ''}"
    if vocabulary.pattern("sizes_of_other_things").search(about):
        return True
    if not (own := _measures(reading.size)):
        return False
    least, most = _range_in_measure(size.measure, own, reading.kind)
    if size.is_a_class:
        return size.least <= most * _NEAR and (size.most is None or least <= size.most * _NEAR)
    if any(least / _NEAR <= size.figure / units <= most * _NEAR for units in (1, reading.count)):
        return True
    return size.figure < least and _may_be_smaller(evidence, cell, size, about, reading.kind)


def _range_in_measure(measure: str, own: dict[str, Decimal], kind: Kind) -> tuple[Decimal, Decimal]:
    """The least and most that a unit of this size can be rated in another measure."""
    if measure in own:
        return own[measure], own[measure]
    if measure != HEAT and HEAT not in own:
        least, most = sizes.HP_FOR_ONE_KW
        if measure == HORSEPOWER:
            return own[KILOWATTS] * least, own[KILOWATTS] * most
        return own[HORSEPOWER] / most, own[HORSEPOWER] / least
    burner = "boiler" if kind.burner == "boiler" else "engine"
    if measure == HEAT:
        other, value = next(iter(own.items()))
        least, most = _FUEL_FOR_ONE[burner, other]
        return value * least, value * most
    least, most = _FUEL_FOR_ONE[burner, measure]
    return own[HEAT] / most, own[HEAT] / least


def _may_be_smaller(evidence: RowEvidence, cell: FilledCell, size: SizeMention, about: str, kind: Kind) -> bool:
    """An output, a minimum, one burner and a motor are all smaller than the unit's rating."""
    is_a_motor = size.measure != HEAT and not kind.is_engine and size.figure <= vocabulary.section("sizes")["motor_hp"]
    is_a_burner = size.measure == HEAT and (evidence.cells("burners") or "burner" in evidence.words(*_NAMES, "notes"))
    is_for_a_fuel = bool(headings.fuels_of(cell.column.heading))
    return bool(is_a_motor or is_a_burner or is_for_a_fuel or vocabulary.pattern("lesser_sizes").search(about))


def _count(evidence: RowEvidence, cell: FilledCell, reading: Reading) -> Unexplained | None:
    if cell.column.role in ("count", "possible count") or not _may_hold_a_count(cell):
        return None
    words = number_of_units.own_words(evidence, cell, with_other_burners=bool(reading.kind.burner))
    named = mentions.counts_in(words)
    if cell.column.role == "description" and not evidence.cells("fuel", "capacity", "count"):
        named += mentions.numbers_alone_in(words)
    if (other := next((count for count in named if count != reading.count), None)) is None:
        return None
    numbers = [str(number) for number in sorted((other, reading.count), reverse=True)]
    problem = f"but we count {reading.count:,}. How many units are there?"
    return _ask("count", cell, problem, {number: number for number in numbers}, numbers[0])


def _may_hold_a_count(cell: FilledCell) -> bool:
    if not vocabulary.pattern("count_stems").search(cell.text):
        return False
    return bool(cell.column.role) or not _heading_says("served_headings", cell)


def _sulfur(evidence: RowEvidence, cell: FilledCell, reading: Reading) -> Unexplained | None:
    """A percentage can change the figures only of a fuel that holds sulfur."""
    if cell.column.role == "sulfur" or not any(fuel in SULFUR_FUELS for fuel in reading.fuels):
        return None
    heading = "" if cell.column.role else headings.words_of(cell.column.heading)
    for percent, nearby in mentions.percentages_in(cell.text):
        is_of_something_else = vocabulary.pattern("other_percentages").search(f"{nearby} {heading}")
        is_below_its_own = reading.sulfur_percent is not None and percent <= reading.sulfur_percent
        if 0 < percent <= _MOST_SULFUR and not is_of_something_else and not is_below_its_own:
            stated = f"{plain(percent)}%"
            own = f"{plain(reading.sulfur_percent)}%" if reading.sulfur_percent is not None else ""
            options = {stated: f"{stated} is its sulfur", own or NOT_STATED: own or "It is something else"}
            return _ask("sulfur", cell, "which may be its fuel's sulfur. What is the sulfur content?", options, stated)
    return None


def _burning(evidence: RowEvidence, cell: FilledCell, reading: Reading) -> Unexplained | None:
    """A row that is read as burning nothing must explain any fuel or heat input that it mentions."""
    named, rated = _fuels_named(cell), _sizes_named(cell)
    if not named and not rated:
        return None
    nouns = [noun for name in evidence.cells(*_NAMES) for noun in phrases.nouns_in(name.text)]
    if any(noun.has_own_figures for noun in nouns):
        return None
    holds_fuel = any(noun.holds_fuel for noun in nouns)
    burned = any(_may_be_burned(fuel, cell, reading, holds_fuel=holds_fuel) for fuel in named)
    has_heat = not reading.is_unfueled and any(
        size.measure == HEAT
        and not vocabulary.pattern("sizes_of_other_things").search(f"{size.nearby} {cell.column.heading}")
        for size in rated
    )
    if not burned and not has_heat:
        return None
    options = {kind: f"Yes: {KINDS[kind].lower()}" for kind in kinds.ENGINE_OR_BURNER} | {
        reading.kind.id: "No, it burns nothing"
    }
    return _ask("kind", cell, "but we read it as burning nothing. Does it burn fuel?", options)


def _may_be_burned(fuel: str, cell: FilledCell, reading: Reading, *, holds_fuel: bool) -> bool:
    """Wood, coal and oil are also materials, and a parts washer's solvent may be kerosene."""
    if vocabulary.pattern("burned").search(cell.text):
        return not holds_fuel or "heat" in cell.text.lower()  # A truck runs on its fuel, but a tank may be heated.
    is_in_its_name = cell.column.role in (*_NAMES, "process", "category")
    handles_it = holds_fuel or is_in_its_name or _heading_says("material_headings", cell)
    is_a_material = fuel not in FUELS or fuel.endswith(("coal", "wood"))
    is_a_solvent = fuel in SULFUR_FUELS and reading.kind.holds_solvent
    return not (handles_it or is_a_material or is_a_solvent)
