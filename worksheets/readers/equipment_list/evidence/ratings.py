"""What each cell of a row says by itself of the size."""

import re

from worksheets import processor_time
from worksheets.catalog.kinds import Kind, kind_of
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, headings, vocabulary
from worksheets.readers.equipment_list.capacities import BTU_HR_PER_KW, Rating, kilowatts_in
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence.cell_readings import CellReading, FilledCell, RowEvidence
from worksheets.readers.spreadsheets.cells import NumberStyle

INPUT, OUTPUT, ELECTRIC = "input", "output", "electric"  # What a figure in kW or MW can measure.
HOURLY, YEARLY = "hour", "year"  # What a heat input in plain Btu can be for.
_CLASS = re.compile(r";|[<>]|\d ?(-|to) ?\d")  # This finds a code's size class, such as "10-100 million Btu/hr"
# Beside a rating, “under 10 MMBtu/hr” is no second one. `unexplained` checks that the rating is within it.
_BOUND = re.compile(
    r"(?:[<>≤≥]=?|\b(?:less than|greater than|more than|under|over|below|above)) ?[\d,.]+", re.IGNORECASE
)
_WATTS = re.compile(r"(?P<figure>[\d,.]+) ?(?P<unit>[km]w)", re.IGNORECASE)


def unit_beside(evidence: RowEvidence, capacity: Column) -> str:
    """The unit in the column whose heading is most like the capacity's, or else in the nearest, looking right first."""
    words = set(re.findall("[a-z]+", capacity.heading.lower()))

    def distance(cell: FilledCell) -> tuple[int, float]:
        shared_words = words & set(re.findall("[a-z]+", cell.column.heading.lower()))
        columns_away = abs(cell.column.index - capacity.index - 0.6)  # The 0.6 breaks a tie toward the right.
        return -len(shared_words), columns_away

    nearest = min(evidence.cells("unit"), key=distance, default=None)
    return re.sub(r"(?i)^e([36])", r"10^\1 ", nearest.text) if nearest else ""


def read_ratings(evidence: RowEvidence, numbers: NumberStyle, kind: str) -> list[CellReading[Rating]]:
    """One reading for each cell that may hold a size, with the capacity columns first."""
    traits = kind_of(kind)
    readings: list[CellReading[Rating]] = []
    for cell in evidence.cells("capacity", "description", "kind", "notes", "process"):
        processor_time.check()
        role = cell.column.role
        rating = Rating(surely_btu=10_000 if traits.is_small else 1_000_000)
        if (role == "process" and _CLASS.search(cell.text)) or (role != "capacity" and not re.search(r"\d", cell.text)):
            continue
        if cell.column.may_be_yearly and evidence.answers.get("period") == YEARLY:
            continue
        try:
            if role == "capacity":
                _read_capacity_cell(rating, evidence, cell, numbers.read(cell.raw), traits)
            else:
                text = numbers.read(cell.text)
                has_a_rating = any(reading.value.is_known for reading in readings)
                rating.read_prose(_BOUND.sub("", text) if has_a_rating else text, traits.is_engine)
        except Refusal as refusal:
            rating.doubt = str(refusal)
        _apply_watts_answer(rating, evidence.answers.get("watts", ""), traits)
        readings.append(CellReading(rating, cell))
    return readings


def _read_capacity_cell(rating: Rating, evidence: RowEvidence, cell: FilledCell, text: str, traits: Kind) -> None:
    column = cell.column
    unit = _unit_of_column(evidence, column)
    figure = counts.bare_number(text)
    if figure and _has_doubted_unit(column) and not unit:
        rating.bare = figure
        rating.doubt = f"“{text} {column.unit}” is an unlikely size. Put the right unit in the column's heading."
    elif vocabulary.pattern("not_ratings").fullmatch(text):
        rating.beside_the_point = f"{cell} is not a heat input or an engine's power. Enter one of those."
    else:
        _read_figure(rating, text, unit, traits)
    if rating.heat_input and headings.is_output(column.heading) and INPUT not in text.lower():
        rating.heat_output = rating.heat_input
        rating.heat_input = None
        rating.beside_the_point = f"{cell} is the output. Enter the input rating."
    if rating.doubt and unit.lower() in ("kwe", "mwe") and not rating.is_known:
        rating.beside_the_point = rating.doubt
        rating.doubt = ""


def _has_doubted_unit(column: Column) -> bool:
    return bool(column.unit) and column.unit == column.doubted_unit


def _unit_of_column(evidence: RowEvidence, column: Column) -> str:
    answered = evidence.answers.get("unit", "")
    if _has_doubted_unit(column):
        return answered
    return column.unit or unit_beside(evidence, column) or answered


def _read_figure(rating: Rating, text: str, unit: str, traits: Kind) -> None:
    is_bare = bool(counts.bare_number(text))
    watts = _WATTS.fullmatch(f"{text} {unit}" if is_bare else text)
    if watts and unit.endswith(f" {INPUT}"):
        rating.add(f"{text} {INPUT}", traits.is_engine)
    elif watts and _may_be_heat(watts["unit"], unit, traits, is_in_cell=not is_bare):
        rating.open_kilowatts = kilowatts_in(watts["figure"], watts["unit"])
    else:
        rating.read_cell(text, unit, traits.is_engine)


def _may_be_heat(unit: str, columns_unit: str, traits: Kind, *, is_in_cell: bool) -> bool:
    """An engine's kW are its generator's. A whole column in MW is, in some inventories, of heat input."""
    if columns_unit.endswith(("thermal", "We", "we")):
        return columns_unit.endswith("thermal")
    drives_a_generator = traits.burner != "boiler"
    return not drives_a_generator or (unit.lower() == "mw" and not is_in_cell)


def _apply_watts_answer(rating: Rating, answer: str, traits: Kind) -> None:
    if not (kilowatts := rating.open_kilowatts) or not answer:
        return
    rating.open_kilowatts = None
    if answer == INPUT:
        rating.heat_input = round(kilowatts * BTU_HR_PER_KW, 0)
    elif answer == OUTPUT and traits.burner == "boiler":
        rating.heat_output = round(kilowatts * BTU_HR_PER_KW, 0)
    elif answer == ELECTRIC and traits.is_engine:
        rating.kilowatts = kilowatts
    rating.beside_the_point = "Its rating is of output, which understates the fuel burned. Enter its heat input."
