"""What the rest of a row says of whether it burns anything."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from worksheets.catalog.equipment import FUEL_FAMILIES
from worksheets.catalog.kinds import kind_with
from worksheets.readers.equipment_list import phrases, vocabulary
from worksheets.readers.equipment_list.capacities import Rating
from worksheets.readers.equipment_list.evidence import fuels, ratings
from worksheets.readers.equipment_list.evidence.cell_readings import CellReading, RowEvidence
from worksheets.readers.spreadsheets.cells import NumberStyle

_ENGINE_FUELS = (*FUEL_FAMILIES["light-oil"], "gasoline")


@dataclass(frozen=True)
class CombustionHints:
    has_fuel: bool  # in a column of fuels, a heading or a code
    names_fuel: bool  # in its name, or as all that a note says
    has_engine_fuel: bool  # by either of those
    is_unfueled: bool  # it says so, or that it is electric
    is_fired: bool  # "direct gas fired"
    is_engine_driven: bool  # "diesel driven", or an engine maker's name
    case: RowEvidence
    numbers: NumberStyle

    @property
    def has_heat_input(self) -> bool:
        return any(_is_heat(self.case, clue) for clue in self._sizes)

    @property
    def power(self) -> Decimal | None:
        """In hp or kW, which are near enough."""
        return max(filter(None, (clue.value.power or clue.value.kilowatts for clue in self._sizes)), default=None)

    @cached_property
    def _sizes(self) -> list[CellReading[Rating]]:
        """Slow to read, and most kinds are settled without them."""
        return ratings.read_ratings(self.case, self.numbers, kind_with("engine").id)


def read_hints(case: RowEvidence, numbers: NumberStyle) -> CombustionHints:
    stated = [*fuels.in_columns(case), *fuels.in_headings(case), *fuels.in_codes(case)]
    named = fuels.in_words(case, "description", "kind")
    named += [clue for clue in fuels.in_words(case, "notes") if not phrases.unread_in_fuel(clue.origin.text)]
    is_unread = any(phrases.unread_in_fuel(said.text) for said in case.of("fuel"))
    words = vocabulary.pattern("places").sub(" ", _words_about_itself(case))
    return CombustionHints(
        has_fuel=bool(stated or is_unread or case.answers.get("fuel")),
        names_fuel=bool(named),
        has_engine_fuel=any(fuel in _ENGINE_FUELS for clue in (*stated, *named) for fuel in clue.value),
        is_unfueled=fuels.is_unfueled(case) and not case.answers.get("fuel"),
        is_fired=bool(vocabulary.pattern("fired").search(words)),
        is_engine_driven=bool(vocabulary.pattern("engine_driven").search(words)),
        case=case,
        numbers=numbers,
    )


def _words_about_itself(case: RowEvidence) -> str:
    """A “fan for the gas-fired oven” is not fired, nor is one with “no burner”."""
    words = case.words("description", "kind", "notes").lower()
    return re.sub(r"\b(for|serv\w+|suppl\w+|near|no|not|without|replac\w+) [^,;(]*", " ", words)


def _is_heat(case: RowEvidence, clue: CellReading[Rating]) -> bool:
    """A large bare number is taken for Btu/hr only of something that is known to have a burner."""
    has_unit = clue.origin.column.unit or case.of("unit") or re.search("[a-z]", clue.origin.text.lower())
    return bool((clue.value.heat_input or clue.value.heat_output) and has_unit)
