"""How many units a row stands for."""

from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts
from worksheets.readers.equipment_list.capacities import Rating
from worksheets.readers.equipment_list.evidence.cell_readings import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
    conflict_question,
    first_conflict,
)


def count_units(
    case: RowEvidence, ratings: list[CellReading[Rating]], *, has_burner: bool = True, is_harmless: bool = False
) -> int:
    if answered := case.answers.get("count"):
        return _read_count(answered)
    stated = [CellReading(_read_count(said.text), said) for said in case.of("count")]
    stated += [CellReading(_read_count(str(clue.value.count)), clue.origin) for clue in ratings if clue.value.count]
    stated += [
        CellReading(found, said) for said in case.of("description", "notes") if (found := counts.count_in(said.text))
    ]
    if is_harmless:
        return max((clue.value for clue in stated), default=1)
    for said in case.of("possible count"):
        stated += _read_possible_count(case, said, stated)
    if pair := first_conflict(stated, int.__eq__):
        raise _two_counts_question(*pair)
    named = [CellReading(found, said) for said in case.of("id", "description") if (found := _tags_in(said))]
    if stated and (stated[0].value > 1 or not named):
        return stated[0].value
    headings = [said.column.heading for said in case.of("capacity")]
    written = " ".join([case.words("description", "capacity"), *headings])
    if counts.TOTAL.search(written):
        case.notes.append("Counted as one unit of the total capacity.")
    elif stated:
        raise _two_counts_question(stated[0], named[0])
    elif named:
        raise _how_many_question(str(named[0].value))
    elif has_burner and _hints_at_several(case, written):
        raise _how_many_question("")
    return 1


def _tags_in(said: FilledCell) -> int | None:
    return (
        counts.tags_in_id(said.text)
        if said.column.role == "id"
        else counts.tags_in_description(counts.without_what_it_serves(said.text))
    )


def _hints_at_several(case: RowEvidence, written: str) -> bool:
    return (
        any(counts.hints_at_several(said.text) for said in case.of("description"))
        or any(counts.id_hints_at_several(said.text) for said in case.of("id"))
        or bool(counts.EACH.search(counts.EACH_BURNER.sub("", written)))
    )


def _read_possible_count(case: RowEvidence, said: FilledCell, stated: list[CellReading[int]]) -> list[CellReading[int]]:
    """One answer serves the whole column. A row on which it would change nothing is not asked."""
    key, figure = f"column-{said.column.index}", counts.figure_in(said.text)
    if figure is None or figure <= 1 or any(figure == clue.value for clue in stated):
        return []
    if answer := case.answers.get(key):
        return [CellReading(_read_count(said.text), said)] if answer == "count" else []
    question = f"Is “{said.column.heading}” the number of identical units on each row?"
    options = (("count", "Yes, it is the number of units"), ("other", "No, it is something else"))
    message = f"It has {said}. If that is the number of units, head the column “Quantity”; if not, remove it."
    raise NeedsAnswer(message, RowQuestion(key, question, options, "count"))


def _two_counts_question(one: CellReading[int], other: CellReading[int]) -> NeedsAnswer:
    numbers = [str(number) for number in sorted((one.value, other.value), reverse=True)]
    return conflict_question(one.origin, other.origin, "count", "number of units", {n: n for n in numbers}, numbers[0])


def _how_many_question(likely: str) -> NeedsAnswer:
    message = "It seems to be several units, but does not clearly say how many. Enter the number of units."
    return NeedsAnswer(
        message, RowQuestion("count", "It seems to be several units. How many?", (), likely, is_for_one_row=True)
    )


def _read_count(text: str) -> int:
    try:
        return counts.read_count(text)
    except Refusal as refusal:
        raise NeedsAnswer(str(refusal), RowQuestion("count", str(refusal), is_for_one_row=True)) from None
