"""What each cell of a row says by itself of the size."""

import re

from worksheets.catalog.kinds import Kind, kind_of
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, headings, vocabulary
from worksheets.readers.equipment_list.capacities import BTU_HR_PER_KW, Rating, kilowatts_in
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.equipment_list.evidence.cell_readings import CellReading, FilledCell, RowEvidence
from worksheets.readers.spreadsheets.cells import NumberStyle

INPUT, OUTPUT, ELECTRIC = "input", "output", "electric"  # what a figure in kW or MW is of
_CLASS = re.compile(r";|[<>]|\d ?(-|to) ?\d")  # a code's name, such as "10-100 million Btu/hr"
_WATTS = re.compile(r"(?P<figure>[\d,.]+) ?(?P<unit>[km]w)", re.IGNORECASE)


def unit_beside(case: RowEvidence, capacity: Column) -> str:
    """From the column of units whose heading is most like its own; or else the nearest, looking right first."""
    words = set(re.findall("[a-z]+", capacity.heading.lower()))

    def distance(said: FilledCell) -> tuple[int, float]:
        return -len(words & set(re.findall("[a-z]+", said.column.heading.lower()))), abs(
            said.column.index - capacity.index - 0.6
        )

    nearest = min(case.of("unit"), key=distance, default=None)
    return re.sub(r"(?i)^e([36])", r"10^\1 ", nearest.text) if nearest else ""


def read_ratings(case: RowEvidence, numbers: NumberStyle, kind: str) -> list[CellReading[Rating]]:
    """The columns of capacities first."""
    traits, found = kind_of(kind), []
    for said in case.of("capacity", "description", "kind", "notes", "process"):
        role, rating = said.column.role, Rating(10_000 if traits.is_small else 1_000_000)
        if (role == "process" and _CLASS.search(said.text)) or (role != "capacity" and not re.search(r"\d", said.text)):
            continue
        try:
            if role == "capacity":
                _read_capacity_cell(rating, case, said, numbers.read(said.cell), traits)
            else:
                rating.read_prose(numbers.read(said.text), traits.is_engine)
        except Refusal as refusal:
            rating.doubt = str(refusal)
        _apply_watts_answer(rating, case.answers.get("watts", ""), traits)
        found.append(CellReading(rating, said))
    return found


def _read_capacity_cell(rating: Rating, case: RowEvidence, said: FilledCell, text: str, traits: Kind) -> None:
    column, figure = said.column, counts.bare_number(text)
    is_doubted = bool(column.unit) and column.unit == column.doubted_unit
    unit = ("" if is_doubted else column.unit or unit_beside(case, column)) or case.answers.get("unit", "")
    watts = _WATTS.fullmatch(f"{text} {unit}" if figure else text)
    if figure and is_doubted and not unit:
        rating.bare = figure
        rating.doubt = f"“{text} {column.unit}” is an unlikely size. Put the right unit in the column's heading."
    elif vocabulary.pattern("not_ratings").fullmatch(text):
        rating.beside_the_point = f"{said} is not a heat input or an engine's power. Enter one of those."
    elif watts and unit.endswith(f" {INPUT}"):
        rating.add(f"{text} {INPUT}", traits.is_engine)
    elif watts and _may_be_heat(watts["unit"], unit, traits, is_in_cell=not figure):
        rating.open_kilowatts = kilowatts_in(watts["figure"], watts["unit"])
    else:
        rating.read_cell(text, unit, traits.is_engine)
    if rating.heat_input and headings.is_output(column.heading) and INPUT not in text.lower():
        rating.heat_input, rating.heat_output = None, rating.heat_input
        rating.beside_the_point = f"{said} is the output. Enter the input rating."
    if rating.doubt and unit.lower() in ("kwe", "mwe") and not rating.is_known:
        rating.doubt, rating.beside_the_point = "", rating.doubt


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
