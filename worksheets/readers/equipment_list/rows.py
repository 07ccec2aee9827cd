"""One row of an equipment list, read as a unit. What cannot be read with certainty becomes a question."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.catalog.equipment import OTHER_FUEL, SULFUR_FUELS, Unit, sulfur_in
from worksheets.catalog.kinds import kind_of, kind_with
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import capacities, counts, phrases, vocabulary
from worksheets.readers.equipment_list.columns import Column, named_by_headings
from worksheets.readers.equipment_list.evidence import (
    combustion_hints,
    fuels,
    kinds,
    number_of_units,
    ratings,
    sizes,
    sulfur_and_controls,
)
from worksheets.readers.equipment_list.evidence.cell_readings import FilledCell, NeedsAnswer, RowEvidence, RowQuestion
from worksheets.readers.equipment_list.headings import fuels_of
from worksheets.readers.spreadsheets.cells import NumberStyle, text_of
from worksheets.readers.spreadsheets.files import Cell, Sheet

LONGEST_ID = 40
_BLANK = re.compile("[-–—]*")
# Where a question about a column's cell is answered.
_FIELD_OF_ROLE = {"id": "id", "description": "kind", "kind": "kind", "emergency": "kind", "fuel": "fuel"}
_FIELD_OF_ROLE |= {
    "capacity": "capacity",
    "unit": "capacity",
    "count": "count",
    "sulfur": "sulfur",
    "fuel mark": "fuel",
    "burners": "capacity",
}


@dataclass(slots=True)
class Row:
    number: int
    cells: list[Cell]
    unit_id: str = ""
    name: str = ""
    kind: str = ""
    fuels: list[str] = field(default_factory=list)
    heat_input: Decimal | None = None
    power: Decimal | None = None
    count: int = 1
    control: str = "none"
    burn: str = ""
    sulfur_percent: Decimal | None = None
    notes: list[str] = field(default_factory=list)  # how it was read, where that is worth a look
    doubts: dict[str, str] = field(default_factory=dict)  # questions, by the field that answers them
    left_out: str = ""  # why, if it is not equipment
    kilowatts: Decimal | None = None
    firing: str = ""
    listed_as: str = ""
    fuel_name: str = ""
    asks: dict[str, RowQuestion] = field(default_factory=dict)  # how to put each of its doubts to a person
    starts: dict[str, dict[str, str]] = field(default_factory=dict)  # the worksheets that add, with their first answers
    proposal: str = ""  # why it would have no emissions
    no_emissions: str = ""  # the same, once the person has confirmed it
    is_decided: bool = False  # the person has confirmed its proposal, or turned it down
    reason: str | None = None  # the person's, if they left it out
    is_numbered: bool = False  # its ID is ours

    @property
    def as_written(self) -> str:
        return " | ".join(filter(None, map(text_of, self.cells)))

    def ask(self, name: str, message: str, how: RowQuestion | None = None) -> None:
        self.doubts.setdefault(name, message)
        self.asks.setdefault(name, how or RowQuestion(name, message, is_for_one_row=True))

    def units(self) -> list[Unit]:
        """One for each fuel."""
        return [
            Unit(
                self.name,
                self.kind,
                fuel,
                self.heat_input,
                self.power,
                self.count,
                self.control,
                self.burn,
                sulfur_in(fuel, self.fuels, self.sulfur_percent),
                self.kilowatts,
                firing=self.firing,
                listed_as=self.listed_as,
                fuel_name=self.fuel_name,
            )
            for fuel in self.fuels or [""]
        ]


def _says_no_such_fuel(column: Column, text: str) -> bool:
    """“No” for a backup fuel, or 0 under “Oil input”."""
    is_of_a_fuel = column.role in ("fuel mark", "dual fuel") or (column.role == "capacity" and fuels_of(column.heading))
    if is_of_a_fuel:
        return phrases.is_no(text) or counts.bare_number(text) == 0
    return column.role == "fuel" and text.lower() != "none" and phrases.is_no(text)


class RowReader:
    """It gathers a row's cells, and has each subject of `evidence/` settle its part."""

    def __init__(self, sheet: Sheet, columns: list[Column], numbers: NumberStyle) -> None:
        self.sheet, self.numbers = sheet, numbers
        self.columns: dict[str, list[Column]] = {}
        # By heading, so that the order of the columns changes nothing; a name comes before a description.
        for column in sorted(columns, key=lambda each: ("name" not in each.heading.lower(), each.heading.lower())):
            self.columns.setdefault(column.role, []).append(column)
        self.is_inventory = not self.columns.keys().isdisjoint(("process", "code"))
        self.by_headings = named_by_headings(columns)
        self.has_ids = any(column.sample for column in self.columns.get("id", ()))
        self.other_rows_fuels: list[str] = []

    def read(self, row: Row, answers: Mapping[str, str]) -> None:
        """`answers` are the person's own, by field, and stand in place of the cells."""
        self.row, self.answers = row, answers
        self.case = RowEvidence({role: self._said(role) for role in self.columns if role}, answers, row.notes)
        description, kind = self._description(), self.case.words("kind")
        self.identify(description or kind or self.case.words("process") or self._name_by_headings())
        self.kind_and_fuel(kind, description)
        if kind_of(row.kind).burner:
            self.capacity_and_count(description)
            self.details()
        elif "kind" not in row.doubts:
            with self.asking("count"):
                row.count = number_of_units.count_units(self.case, [], has_burner=False, is_harmless=bool(row.proposal))
            sulfur_and_controls.read_control(self.case, has_burners=False)
        self._ask_about_errors()

    def cells(self, role: str) -> list[tuple[Column, Cell]]:
        if role not in self.columns:
            return []
        cells = self.row.cells
        found = ((column, cells[column.index]) for column in self.columns[role] if column.index < len(cells))
        # A blank count is one, but "unknown" is a question.
        blank = _BLANK if role == "count" else phrases.NOTHING
        filled = [(column, cell) for column, cell in found if not blank.fullmatch(text_of(cell))]
        return [(column, cell) for column, cell in filled if not _says_no_such_fuel(column, text_of(cell))]

    def texts(self, role: str) -> list[str]:
        return [text_of(cell) for _, cell in self.cells(role)]

    def _said(self, role: str) -> list[FilledCell]:
        found = (FilledCell(column, cell, text_of(cell)) for column, cell in self.cells(role))
        return [said for said in found if not vocabulary.pattern("errors").fullmatch(said.text)]

    def _description(self) -> str:
        texts = list(dict.fromkeys(said.text for said in self.case.of("description")))
        return " ".join(text for text in texts if not any(text != other and text in other for other in texts))

    def _name_by_headings(self) -> str:
        return self.by_headings.traits.label if self.by_headings and not self.has_ids else ""

    @contextmanager
    def asking(self, name: str) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.row.ask(name, str(refusal), refusal.ask if isinstance(refusal, NeedsAnswer) else None)

    def _ask_about_errors(self) -> None:
        """An error is not a blank: something was meant to be there."""
        row, burns = self.row, bool(kind_of(self.row.kind).burner)
        for role, name in _FIELD_OF_ROLE.items():
            if self.answers.get(name) or not (burns or name in ("id", "kind", "count", "fuel")):
                continue
            for column, cell in self.cells(role):
                if vocabulary.pattern("errors").fullmatch(text := text_of(cell)):
                    shows = "a formula with no saved value" if "SAVED" in text else f"the error {text}"
                    row.doubts.pop(name, None)
                    row.asks.pop(name, None)
                    row.ask(name, f"Its cell under {column.heading} holds {shows}. What should it be?")

    def identify(self, description: str) -> None:
        row, listed = self.row, self.case.of("id", "other id")
        row.unit_id = self.answers.get("id") or (listed[0].text if listed else "")
        if not row.unit_id and not self.answers.get("numbered") and self.has_ids:
            ask = RowQuestion("numbered", "No unit ID is given.", (("yes", "Give it a number"),), "yes")
            row.ask("id", "It has no unit ID. Give it one.", ask)
        elif len(row.unit_id) > LONGEST_ID:
            row.notes.append(f"Its ID is longer than {LONGEST_ID} characters, so it is given a number.")
            description, row.unit_id = description or row.unit_id, ""
        row.name = description[:120] or row.unit_id[:120]
        if len(description) > 120:
            row.notes.append("Its description is shortened to 120 characters.")

    def kind_and_fuel(self, kind_text: str, description: str) -> None:
        row, case = self.row, self.case
        # What the description leaves out of its first 120 characters may be what says that it heats a product.
        row.listed_as = f"{kind_text} {description[120:]}".strip()[:120]
        row.kind = kind_with("").id
        with self.asking("kind"):
            found = kinds.classify_row(case, combustion_hints.read_hints(case, self.numbers), self.by_headings)
            row.kind, row.proposal = found.kind, found.proposal
            if found.process:
                row.starts = {
                    found.process.traits.worksheets[0]: sulfur_and_controls.first_answers(
                        case, self.numbers, found.process
                    )
                }
        gone = vocabulary.whole_words(vocabulary.section("gone")).search(case.words("description", "kind", "notes"))
        if gone and not (self.answers.get("kind") or self.answers.get("status")):
            options = (
                ("count", "It is still there, so count it"),
                (f"out:The list says “{gone[0]}”.", "It is gone, so leave it out"),
            )
            ask = RowQuestion("status", f"The list says “{gone[0].lower()}”. Can it still run?", options)
            row.ask("kind", f"It says “{gone[0]}”. Leave it out, or choose its type to count it.", ask)
        if kind_of(row.kind).burner:
            row.fuels = self.fuels()
            row.fuel_name = fuels.name_of_other(case)[:60] if OTHER_FUEL in row.fuels else ""
        elif row.proposal:
            row.is_decided = "no_emissions" in self.answers
            row.no_emissions = row.proposal if self.answers.get("no_emissions") == "yes" else ""

    def fuels(self) -> list[str]:
        with self.asking("fuel"):
            return fuels.read_fuels(self.case, self.other_rows_fuels)
        return []

    def capacity_and_count(self, description: str) -> None:
        row = self.row
        self.ratings = ratings.read_ratings(self.case, self.numbers, row.kind)
        with self.asking("count"):
            row.count = self.count(None, description, "")
        with self.asking("capacity"):
            size = sizes.read_size(self.case, self.ratings, row.kind, row.count, is_inventory=self.is_inventory)
            row.heat_input, row.power, row.kilowatts = size.heat_input, size.power, size.kilowatts

    def compare(self, rating: capacities.Rating, description: str, is_engine: bool) -> None:
        """Add a description's figures to a rating. Where the two differ, the rating gets a doubt."""
        rating.read_prose(description, is_engine)

    def unit_beside(self, capacity: Column) -> str:
        return ratings.unit_beside(self.case, capacity)

    def count(self, with_capacity: int | None, description: str, written: str) -> int:
        """The row's cells say what `description` and `written` would."""
        return with_capacity or number_of_units.count_units(self.case, self.ratings)

    def details(self) -> None:
        row, traits = self.row, kind_of(self.row.kind)
        row.control = sulfur_and_controls.read_control(self.case, has_burners="control" in traits.facts)
        if "burn" in traits.facts and "natural-gas" in row.fuels:
            with self.asking("burn"):
                row.burn = sulfur_and_controls.read_burn_type(self.case)
        if any(fuel.endswith("coal") for fuel in row.fuels):
            row.firing = phrases.firing_in(self.case.words("description", "kind", "process", "notes"))
        if any(fuel in SULFUR_FUELS for fuel in row.fuels):
            with self.asking("sulfur"):
                row.sulfur_percent = self.sulfur()

    def sulfur(self) -> Decimal | None:
        return sulfur_and_controls.read_sulfur(self.case, self.numbers, may_hide_percents=self.sheet.may_hide_percents)
