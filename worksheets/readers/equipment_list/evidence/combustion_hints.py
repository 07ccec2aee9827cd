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
    has_fuel: bool  # A fuel column, a heading or a code gives a fuel.
    names_fuel: bool  # Its name includes a fuel, or a note holds nothing but a fuel.
    has_engine_fuel: bool  # One of those fuels is a light oil or gasoline.
    is_unfueled: bool  # The row says that it has no fuel, or that it is electric.
    is_fired: bool  # It has words such as "direct gas fired".
    is_engine_driven: bool  # It has words such as "diesel driven", or an engine maker's name.
    evidence: RowEvidence
    numbers: NumberStyle

    @property
    def has_heat_input(self) -> bool:
        return any(_is_heat(self.evidence, reading) for reading in self._sizes)

    @property
    def suggests_burning(self) -> bool:
        return self.has_fuel or self.names_fuel or self.has_heat_input or self.is_fired

    @property
    def power(self) -> Decimal | None:
        """The row's largest power, in hp or kW. The two are near enough for a hint."""
        return max(
            filter(None, (reading.value.power or reading.value.kilowatts for reading in self._sizes)), default=None
        )

    @cached_property
    def _sizes(self) -> list[CellReading[Rating]]:
        """Ratings are slow to read and most rows are classified without them, so they are read on demand."""
        return ratings.read_ratings(self.evidence, self.numbers, kind_with("engine").id)


def read_hints(evidence: RowEvidence, numbers: NumberStyle) -> CombustionHints:
    stated = [*fuels.in_columns(evidence), *fuels.in_headings(evidence), *fuels.in_codes(evidence)]
    named = fuels.in_words(evidence, "description", "kind")
    named += [
        reading for reading in fuels.in_words(evidence, "notes") if not phrases.unread_in_fuel(reading.origin.text)
    ]
    is_unread = any(phrases.unread_in_fuel(cell.text) for cell in evidence.cells("fuel"))
    words = vocabulary.pattern("places").sub(" ", _words_about_itself(evidence))
    return CombustionHints(
        has_fuel=bool(stated or is_unread or evidence.answers.get("fuel")),
        names_fuel=bool(named),
        has_engine_fuel=any(fuel in _ENGINE_FUELS for reading in (*stated, *named) for fuel in reading.value),
        is_unfueled=fuels.is_unfueled(evidence) and not evidence.answers.get("fuel"),
        is_fired=bool(vocabulary.pattern("fired").search(words)),
        is_engine_driven=bool(vocabulary.pattern("engine_driven").search(words)),
        evidence=evidence,
        numbers=numbers,
    )


def _words_about_itself(evidence: RowEvidence) -> str:
    """A “fan for the gas-fired oven” is not fired, nor is one with “no burner”."""
    words = evidence.words("description", "kind", "notes").lower()
    return re.sub(r"\b(for|serv\w+|suppl\w+|near|no|not|without|replac\w+) [^,;(]*", " ", words)


def _is_heat(evidence: RowEvidence, reading: CellReading[Rating]) -> bool:
    """A large bare number is taken for Btu/hr only of something that is known to have a burner."""
    has_unit = reading.origin.column.unit or evidence.cells("unit") or re.search("[a-z]", reading.origin.text.lower())
    return bool((reading.value.heat_input or reading.value.heat_output) and has_unit)
