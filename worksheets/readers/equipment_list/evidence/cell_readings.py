"""A row's cells by what their columns hold, the readings that they offer, and the question when those conflict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from worksheets.errors import Refusal
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.spreadsheets.files import Cell

Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class FilledCell:
    """A cell that holds something."""

    column: Column
    cell: Cell
    text: str

    def __str__(self) -> str:
        text = self.text if len(self.text) < 60 else f"{self.text[:57]}…"
        return f"“{text}” under {self.column.heading or f'column {self.column.letter}'}"


@dataclass(frozen=True, slots=True)
class CellReading(Generic[Value]):
    value: Value
    origin: FilledCell


@dataclass(frozen=True, slots=True)
class RowQuestion:
    """Rows with an equal one are asked together."""

    key: str  # of its answer: "fuel", "efficiency"
    question: str
    options: tuple[tuple[str, str], ...] = ()  # answers with their labels; none if it is typed, or any will do
    likely: str = ""
    is_for_one_row: bool = False


class NeedsAnswer(Refusal):
    """The message is for a person who has only the file; `ask` is for one who can answer."""

    def __init__(self, message: str, ask: RowQuestion) -> None:
        super().__init__(message)
        self.ask = ask


@dataclass(slots=True)
class RowEvidence:
    """All that is said of one row."""

    by_role: Mapping[str, list[FilledCell]]
    answers: Mapping[str, str]  # the person's own, which stand in place of the cells
    notes: list[str] = field(default_factory=list)

    def of(self, *roles: str) -> list[FilledCell]:
        found: list[FilledCell] = []
        for role in roles:
            if role in self.by_role:
                found += self.by_role[role]
        return found

    def words(self, *roles: str) -> str:
        return " ; ".join(said.text for said in self.of(*roles))

    def codes(self) -> list[CellReading[str]]:
        digits = (CellReading(said.text.replace("-", ""), said) for said in self.of("code"))
        return [clue for clue in digits if len(clue.value) == 8 and clue.value.isdecimal()]


def first_conflict(
    clues: Sequence[CellReading[Value]], agree: Callable[[Value, Value], bool]
) -> tuple[CellReading[Value], CellReading[Value]] | None:
    pairs = ((one, other) for at, one in enumerate(clues) for other in clues[at + 1 :])
    return next(((one, other) for one, other in pairs if not agree(one.value, other.value)), None)


def conflict_question(
    one: FilledCell, other: FilledCell, key: str, noun: str, options: Mapping[str, str], likely: str = ""
) -> NeedsAnswer:
    """It shows both."""
    question = f"It has {one}, but {other}. Which {noun} is right?"
    return NeedsAnswer(question, RowQuestion(key, question, tuple(options.items()), likely))
