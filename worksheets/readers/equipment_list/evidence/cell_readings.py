"""A row's cells by what their columns hold, the readings that they offer, and the question when those conflict."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from worksheets.errors import Refusal
from worksheets.readers.equipment_list.columns import Column
from worksheets.readers.spreadsheets.files import Cell
from worksheets.text import listed

Value = TypeVar("Value")


@dataclass(frozen=True, slots=True)
class FilledCell:
    """A cell that holds something, with its column."""

    column: Column
    raw: Cell
    text: str

    @property
    def text_and_heading(self) -> str:
        return f"{self.text} ; {self.column.heading}"

    def __str__(self) -> str:
        quoted = self.text if len(self.text) < 60 else f"{self.text[:57]}…"
        return f"“{quoted}” under {self.column.heading or f'column {self.column.letter}'}"


@dataclass(frozen=True, slots=True)
class CellReading(Generic[Value]):
    """A value that was read from a cell. The cell is kept so that a question can quote it."""

    value: Value
    origin: FilledCell


@dataclass(frozen=True, slots=True)
class RowQuestion:
    """A question for the person who uploaded the list. Rows with equal questions are asked together."""

    key: str  # The answer is stored under this, such as "fuel" or "efficiency".
    question: str
    options: tuple[tuple[str, str], ...] = ()  # Answers and labels. Empty if the answer is typed or unrestricted.
    likely: str = ""
    is_for_one_row: bool = False


class NeedsAnswer(Refusal):
    """The message is for a person who has only the file; `ask` is for one who can answer."""

    def __init__(self, message: str, ask: RowQuestion) -> None:
        super().__init__(message)
        self.ask = ask


@dataclass(slots=True)
class RowEvidence:
    """Everything that the list and the person say about one row."""

    by_role: Mapping[str, list[FilledCell]]
    answers: Mapping[str, str]  # The person's answers override the cells.
    notes: list[str] = field(default_factory=list)

    def cells(self, *roles: str) -> list[FilledCell]:
        cells: list[FilledCell] = []
        for role in roles:
            cells += self.by_role.get(role, ())
        return cells

    def words(self, *roles: str) -> str:
        return " ; ".join(cell.text for cell in self.cells(*roles))

    def codes(self) -> list[CellReading[str]]:
        """The row's source classification codes, as eight digits each."""
        digits = (CellReading(cell.text.replace("-", ""), cell) for cell in self.cells("code"))
        return [reading for reading in digits if len(reading.value) == 8 and reading.value.isdecimal()]


def first_conflict(
    readings: Sequence[CellReading[Value]], agree: Callable[[Value, Value], bool]
) -> tuple[CellReading[Value], CellReading[Value]] | None:
    pairs = ((one, other) for at, one in enumerate(readings) for other in readings[at + 1 :])
    return next(((one, other) for one, other in pairs if not agree(one.value, other.value)), None)


def conflict_question(
    one: FilledCell, other: FilledCell, key: str, noun: str, options: Mapping[str, str], likely: str = ""
) -> NeedsAnswer:
    """Quote two cells that disagree, or one that says two things, and ask which is right."""
    question = f"It has {one}, but {other}. Which {noun} is right?"
    if one == other:
        choices = listed([f"“{label}”" for label in options.values()], "or")
        question = f"It has {one}, which gives more than one {noun}. Which is right: {choices}?"
    return NeedsAnswer(question, RowQuestion(key, question, tuple(options.items()), likely))
