"""One row of an equipment list, read as a unit. What cannot be read with certainty becomes a question."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.catalog.equipment import FUELS, OTHER_FUEL, SULFUR_FUELS, Unit, sulfur_in
from worksheets.catalog.kinds import Kind, kind_of, kind_with
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, mentions, phrases, vocabulary
from worksheets.readers.equipment_list.columns import Column, named_by_headings
from worksheets.readers.equipment_list.evidence import (
    combustion_hints,
    fuels,
    kinds,
    noted_facts,
    number_of_units,
    ratings,
    sizes,
    sulfur_and_controls,
    unexplained,
)
from worksheets.readers.equipment_list.evidence.cell_readings import FilledCell, NeedsAnswer, RowEvidence, RowQuestion
from worksheets.readers.equipment_list.headings import fuels_of, unit_of_size_in
from worksheets.readers.spreadsheets.cells import NumberStyle, is_cut_short, text_of
from worksheets.readers.spreadsheets.files import LONGEST_CELL, Cell, Sheet
from worksheets.readers.spreadsheets.workbook_marks import NO_VALUE

AnswersByRow = Mapping[str, Mapping[str, str]]  # The person's answers, by row number and then by field.
LONGEST_ID = 40
_BLANK = re.compile("[-–—]*")
# For each role of a column, the field in which a question about its cell is answered.
_FIELD_OF_ROLE = {
    "id": "id",
    "description": "kind",
    "kind": "kind",
    "emergency": "kind",
    "fuel": "fuel",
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
    notes: list[str] = field(default_factory=list)  # How the row was read, where that is worth a look.
    doubts: dict[str, str] = field(default_factory=dict)  # What is unclear, by the field that answers it.
    left_out: str = ""  # Why the row is not counted. Blank if it is.
    kilowatts: Decimal | None = None
    firing: str = ""
    listed_as: str = ""
    fuel_name: str = ""
    asks: dict[str, RowQuestion] = field(default_factory=dict)  # The question to ask for each doubt.
    starts: dict[str, dict[str, str]] = field(default_factory=dict)  # First answers for process worksheets, by form.
    proposal: str = ""  # Our reason to propose that it has no emissions.
    no_emissions: str = ""  # That reason, once the person has confirmed it.
    is_decided: bool = False  # The person has confirmed or rejected the proposal.
    reason: str | None = None  # The person's reason, if they left the row out.
    is_numbered: bool = False  # The list gave no ID, so we numbered the row.
    whole_name: str = ""  # `name` is shortened to fit a record, so rows are compared by this.
    list_notes: dict[str, str] = field(default_factory=dict)  # The facts that `catalog/list_notes.py` names.
    efficiency_is_assumed: bool = False
    is_set_aside: bool = False  # It is one of many doors, chairs, vehicles and the like, which share one answer.
    period: str = ""  # The year that the row reports on, in a list with a row for each year.
    unexplained_columns: set[int] = field(default_factory=set)  # These hold something that the reading leaves out.
    unexplained_by_field: dict[str, Column] = field(default_factory=dict)  # The column that raised each such doubt.

    @property
    def as_written(self) -> str:
        return " | ".join(filter(None, map(text_of, self.cells)))

    def ask(self, name: str, message: str, how: RowQuestion | None = None) -> None:
        self.doubts.setdefault(name, message)
        self.asks.setdefault(name, how or RowQuestion(name, message, is_for_one_row=True))

    def ask_instead(self, name: str, message: str) -> None:
        """Replace any question that the field already has."""
        self.doubts.pop(name, None)
        self.asks.pop(name, None)
        self.ask(name, message)

    def leave_out(self, why: str) -> None:
        self.left_out = why
        self.doubts = {}
        self.asks = {}

    def units(self) -> list[Unit]:
        """The row as one unit for each of its fuels."""
        return [
            Unit(
                name=self.name,
                kind=self.kind,
                fuel=fuel,
                heat_input=self.heat_input,
                power=self.power,
                count=self.count,
                control=self.control,
                burn=self.burn,
                sulfur_percent=sulfur_in(fuel, self.fuels, self.sulfur_percent),
                kilowatts=self.kilowatts,
                firing=self.firing,
                listed_as=self.listed_as,
                fuel_name=self.fuel_name,
                efficiency_is_assumed=self.efficiency_is_assumed,
            )
            for fuel in self.fuels or [""]
        ]


def _says_no_such_fuel(column: Column, text: str) -> bool:
    """True of “No” for a backup fuel, or of 0 under “Oil input”."""
    is_of_a_fuel = column.role in ("fuel mark", "dual fuel") or (column.role == "capacity" and fuels_of(column.heading))
    if is_of_a_fuel:
        return phrases.is_no(text) or counts.bare_number(text) == 0
    return column.role == "fuel" and text.lower() != "none" and phrases.is_no(text)


def _listed_as(kind: Kind, kind_text: str, description: str) -> str:
    """The type and the end of the description, shortened without losing a word that says that a product is heated."""
    whole, short = f"{kind_text} {description}", f"{kind_text} {description[120:]}".strip()[:120]
    if kind.may_emit_from_product(whole) and not kind.may_emit_from_product(f"{short} {description[:120]}"):
        return f"{kind.word_for_product(whole)}; {short}"[:120]
    return short


class RowReader:
    """Gathers a row's cells, and has the modules of `evidence/` read its type, fuels, count and size."""

    def __init__(self, sheet: Sheet, columns: list[Column], numbers: NumberStyle) -> None:
        self.sheet, self.numbers = sheet, numbers
        self.columns: dict[str, list[Column]] = {}
        # Sort by heading, so that the order of the columns changes nothing. A name comes before a description.
        for column in sorted(
            columns, key=lambda column: ("name" not in column.heading.lower(), column.heading.lower())
        ):
            self.columns.setdefault(column.role, []).append(column)
        self.is_inventory = not self.columns.keys().isdisjoint(("process", "code"))
        self.by_headings = named_by_headings(columns)
        self.has_ids = any(column.sample for column in self.columns.get("id", ()))
        self.other_rows_fuels: list[str] = []

    def read(self, row: Row, answers: Mapping[str, str]) -> None:
        """Fill in the row. `answers` are the person's own, by field, and override the cells."""
        self.row, self.answers = row, answers
        self.evidence = self._gather_evidence(answers, row.notes)
        row.period = self.evidence.words("period")
        description, kind = self._description(), self.evidence.words("kind")
        self.read_id_and_name(description or kind or self.evidence.words("process") or self._name_by_headings())
        self.read_kind_and_fuel(kind, description)
        self._ask_if_it_lacks_an_id()
        if kind_of(row.kind).burner:
            self.read_count_and_size()
            self.read_control_and_fuel_details()
        elif "kind" not in row.doubts:
            with self.asking("count"):
                row.count = number_of_units.count_units(
                    self.evidence, [], has_burner=False, is_harmless=bool(row.proposal)
                )
            sulfur_and_controls.read_control(self.evidence, has_burners=False)
        elif "capacity" not in self.columns and fuels.in_columns(self.evidence) and not self._mentions_a_size():
            with self.asking("capacity"):  # Whatever its type, this would be the next question.
                sizes.read_size(self.evidence, [], kind_with("engine").id, row.count, is_inventory=False)
        has_only_a_burner = bool(kind_of(row.kind).burner) and not row.starts
        row.list_notes = noted_facts.read_noted_facts(
            self.evidence, self.numbers, row.count, has_only_a_burner=has_only_a_burner
        )
        self._ask_about_errors()
        self._ask_about_long_cells()
        self._ask_about_unexplained_cells()

    def cells(self, role: str) -> list[tuple[Column, Cell]]:
        if role not in self.columns:
            return []
        cells = self.row.cells
        present = ((column, cells[column.index]) for column in self.columns[role] if column.index < len(cells))
        # A blank count is one, but "unknown" is a question.
        blank = _BLANK if role == "count" else phrases.NOTHING
        filled = [(column, cell) for column, cell in present if not blank.fullmatch(text_of(cell))]
        return [(column, cell) for column, cell in filled if not _says_no_such_fuel(column, text_of(cell))]

    def texts(self, role: str) -> list[str]:
        return [text_of(cell) for _, cell in self.cells(role)]

    def _gather_evidence(self, answers: Mapping[str, str], notes: list[str]) -> RowEvidence:
        return RowEvidence({role: self._filled_cells(role) for role in self.columns}, answers, notes)

    def _filled_cells(self, role: str) -> list[FilledCell]:
        if role in ("", "ignored"):
            return [] if role else self._unused_cells_worth_checking()
        cells = (FilledCell(column, raw, text_of(raw)) for column, raw in self.cells(role))
        return [cell for cell in cells if not vocabulary.pattern("errors").fullmatch(cell.text)]

    def _unused_cells_worth_checking(self) -> list[FilledCell]:
        """An export may have a hundred columns that we do not use, so most are passed over quickly."""
        cells = self.row.cells
        present = ((column, cells[column.index]) for column in self.columns[""] if column.index < len(cells))
        return [
            FilledCell(column, cell, text_of(cell))
            for column, cell in present
            if cell and (unit_of_size_in(column.heading) or (isinstance(cell, str) and mentions.may_be_in(cell)))
        ]

    def _description(self) -> str:
        texts = list(dict.fromkeys(cell.text for cell in self.evidence.cells("description")))
        return " ".join(text for text in texts if not any(text != other and text in other for other in texts))

    def _name_by_headings(self) -> str:
        return self.by_headings.traits.label if self.by_headings and not self.has_ids else ""

    @contextmanager
    def asking(self, name: str) -> Iterator[None]:
        """Turn a refusal inside the block into a question about the field `name`."""
        try:
            yield
        except Refusal as refusal:
            self.row.ask(name, str(refusal), refusal.ask if isinstance(refusal, NeedsAnswer) else None)

    def _mentions_a_size(self) -> bool:
        return any(mentions.sizes_in(cell.text) for cells in self.evidence.by_role.values() for cell in cells)

    def _ask_if_it_lacks_an_id(self) -> None:
        """In a table, a row with a fuel and no ID may be another fuel of the unit above. Any other is numbered."""
        if not self.has_ids or self.evidence.cells("id", "other id") or self.answers.keys() & {"id", "numbered"}:
            return
        if self.evidence.cells("fuel", "capacity") and (kind_of(self.row.kind).burner or "kind" in self.row.doubts):
            ask = RowQuestion("numbered", "No unit ID is given.", (("yes", "Give it a number"),), "yes")
            self.row.ask("id", "It has no unit ID. Give it one.", ask)
        else:
            self.row.notes.append("It has no ID, so it is given a number.")

    def _ask_about_errors(self) -> None:
        """An error is not a blank: something was meant to be there."""
        row = self.row
        burns = bool(kind_of(self.row.kind).burner)
        for role, name in _FIELD_OF_ROLE.items():
            if self.answers.get(name) or not (burns or name in ("id", "kind", "count", "fuel")):
                continue
            for column, cell in self.cells(role):
                if vocabulary.pattern("errors").fullmatch(text := text_of(cell)):
                    shows = "a formula with no saved value" if text == NO_VALUE else f"the error {text}"
                    row.ask_instead(name, f"Its cell under {column.heading} holds {shows}. What should it be?")

    def _ask_about_long_cells(self) -> None:
        cells = self.row.cells
        read = (column for columns in self.columns.values() for column in columns if column.is_read)
        long = next(
            (column for column in read if column.index < len(cells) and is_cut_short(cells[column.index])), None
        )
        if long and not self.answers.get("long_cell"):
            fault = (
                f"cell under {long.heading or long.letter} has more than the {LONGEST_CELL:,} characters that we read"
            )
            options = (("yes", "The rest says nothing of its type, fuel, size or number"),)
            self.row.ask("kind", f"Its {fault}. Shorten it.", RowQuestion("long_cell", f"The {fault}.", options))

    def _ask_about_unexplained_cells(self) -> None:
        """If the field has a question already, the cell is shown with that one, since the answer will override it."""
        row = self.row
        reading = unexplained.Reading(
            kind=kind_of(row.kind),
            fuels=row.fuels,
            fuels_on_other_rows=self.other_rows_fuels,
            size=sizes.Size(row.heat_input, row.power, row.kilowatts, row.efficiency_is_assumed),
            count=row.count,
            sulfur_percent=row.sulfur_percent,
            is_unfueled=fuels.is_unfueled(self.evidence),
        )
        is_kind_open = "kind" in row.doubts and not reading.kind.burner
        for found in unexplained.find_unexplained(self.evidence, reading):
            row.unexplained_columns.add(found.cell.column.index)
            if found.field not in row.doubts and not is_kind_open:
                row.ask(found.field, found.question.question, found.question)
                row.unexplained_by_field[found.field] = found.cell.column

    def read_id_and_name(self, description: str) -> None:
        row = self.row
        listed = self.evidence.cells("id", "other id")
        row.unit_id = self.answers.get("id") or (listed[0].text if listed else "")
        if len(row.unit_id) > LONGEST_ID:
            row.notes.append(f"Its ID is longer than {LONGEST_ID} characters, so it is given a number.")
            description = description or row.unit_id
            row.unit_id = ""
        row.whole_name = description or row.unit_id
        row.name = row.whole_name[:120]
        if len(description) > 120:
            row.notes.append("Its description is shortened to 120 characters.")

    def read_kind_and_fuel(self, kind_text: str, description: str) -> None:
        row = self.row
        row.kind = kind_with("").id
        with self.asking("kind"):
            self._classify()
        row.listed_as = _listed_as(kind_of(row.kind), kind_text, description)
        self._ask_if_gone()
        if kind_of(row.kind).burner:
            row.fuels = self.read_fuels()
            row.fuel_name = fuels.name_of_other(self.evidence)[:60] if OTHER_FUEL in row.fuels else ""
        elif row.proposal:
            row.is_decided = "no_emissions" in self.answers
            row.no_emissions = row.proposal if self.answers.get("no_emissions") == "yes" else ""

    def _classify(self) -> None:
        hints = combustion_hints.read_hints(self.evidence, self.numbers)
        classification = kinds.classify_row(self.evidence, hints, self.by_headings)
        self.row.kind = classification.kind
        self.row.proposal = classification.proposal
        self.row.is_set_aside = classification.may_be_set_aside
        if process := classification.process:
            form_id = process.traits.worksheets[0]
            self.row.starts = {form_id: sulfur_and_controls.first_answers(self.evidence, self.numbers, process)}

    def _ask_if_gone(self) -> None:
        """Ask about a unit that the list calls “removed” or the like."""
        words = self.evidence.words("description", "kind", "notes")
        gone = vocabulary.whole_words(vocabulary.section("gone")).search(words)
        if gone and not (self.answers.get("kind") or self.answers.get("status")):
            options = (
                ("count", "It is still there, so count it"),
                (f"out:The list says “{gone[0]}”.", "It is gone, so leave it out"),
            )
            question = RowQuestion("status", f"The list says “{gone[0].lower()}”. Can it still run?", options)
            self.row.ask("kind", f"It says “{gone[0]}”. Leave it out, or choose its type to count it.", question)

    def read_fuels(self) -> list[str]:
        with self.asking("fuel"):
            return fuels.read_fuels(self.evidence, self.other_rows_fuels)
        return []

    def stated_fuels(self, row: Row) -> list[str]:
        """The fuels that a row would be read as, if the unit's other rows had every fuel that it mentions."""
        self.row = row
        with suppress(Refusal):
            return fuels.read_fuels(self._gather_evidence({}, notes=[]), FUELS)
        return []

    def read_count_and_size(self) -> None:
        row = self.row
        self.ratings = ratings.read_ratings(self.evidence, self.numbers, row.kind)
        with self.asking("count"):
            row.count = number_of_units.count_units(self.evidence, self.ratings)
        with self.asking("capacity"):
            size = sizes.read_size(self.evidence, self.ratings, row.kind, row.count, is_inventory=self.is_inventory)
            row.heat_input, row.power, row.kilowatts = size.heat_input, size.power, size.kilowatts
            row.efficiency_is_assumed = size.efficiency_is_assumed

    def read_control_and_fuel_details(self) -> None:
        row = self.row
        traits = kind_of(row.kind)
        row.control = sulfur_and_controls.read_control(self.evidence, has_burners="control" in traits.facts)
        if "burn" in traits.facts and "natural-gas" in row.fuels:
            with self.asking("burn"):
                row.burn = sulfur_and_controls.read_burn_type(self.evidence)
        if any(fuel.endswith("coal") for fuel in row.fuels):
            row.firing = phrases.firing_in(self.evidence.words("description", "kind", "process", "notes"))
        if any(fuel in SULFUR_FUELS for fuel in row.fuels):
            with self.asking("sulfur"):
                row.sulfur_percent = self.read_sulfur()

    def read_sulfur(self) -> Decimal | None:
        return sulfur_and_controls.read_sulfur(
            self.evidence, self.numbers, may_hide_percents=self.sheet.may_hide_percents
        )
