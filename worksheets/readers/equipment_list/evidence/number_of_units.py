"""How many units a row stands for."""

from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, phrases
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
from worksheets.readers.equipment_list.vocabulary import EquipmentNoun


def count_units(
    evidence: RowEvidence, ratings: list[CellReading[Rating]], *, has_burner: bool = True, is_harmless: bool = False
) -> int:
    if answered := evidence.answers.get("count"):
        return _read_count(answered)
    stated = _stated_counts(evidence, ratings)
    if is_harmless:
        return max((reading.value for reading in stated), default=1)
    for cell in evidence.cells("possible count"):
        stated += _read_possible_count(evidence, cell, stated)
    if pair := first_conflict(stated, int.__eq__):
        raise _two_counts_question(*pair)
    if stated and stated[0].value > 1:
        return stated[0].value
    _require_one_unit(evidence, stated, has_burner=has_burner)
    return 1


def _stated_counts(evidence: RowEvidence, ratings: list[CellReading[Rating]]) -> list[CellReading[int]]:
    stated = [CellReading(_read_count(cell.text), cell) for cell in evidence.cells("count")]
    for rating in ratings:
        if rating.value.count:
            stated.append(CellReading(_read_count(str(rating.value.count)), rating.origin))
    for cell in evidence.cells("description", "notes"):
        if count := counts.count_in(own_words(evidence, cell)):
            stated.append(CellReading(count, cell))
    return stated


def own_words(evidence: RowEvidence, cell: FilledCell, *, with_other_burners: bool = False) -> str:
    """The cell without the plurals of other equipment: a boiler's “2 feed pumps” are not two boilers."""
    named = [noun for name in evidence.cells("description", "kind") for noun in phrases.nouns_in(name.text)]

    def is_its_own(plural: str) -> bool:
        nouns = phrases.nouns_in(plural)
        if with_other_burners and any(noun.traits.burner for noun in nouns):
            return True
        return not (named and nouns) or any(_are_alike(noun, own) for noun in nouns for own in named)

    return counts.without_stray_words(cell.text, is_its_own)


def _are_alike(noun: EquipmentNoun, own: EquipmentNoun) -> bool:
    """“Heaters” may be any equipment with a burner, and “pumps” may be fire pumps."""
    if noun.vague or own.vague:
        return bool(noun.traits.burner and own.traits.burner)
    return own.kind in (noun.kind, noun.with_fuel) or (noun.traits.is_engine and own.driven)


def _require_one_unit(evidence: RowEvidence, stated: list[CellReading[int]], *, has_burner: bool) -> None:
    """The row states a count of one, or none. Ask if its tags or its words suggest several."""
    tagged = [CellReading(count, cell) for cell in evidence.cells("id", "description") if (count := _tags_in(cell))]
    if stated and not tagged:
        return
    headings = [cell.column.heading for cell in evidence.cells("capacity")]
    written = " ".join([evidence.words("description", "capacity"), *headings])
    if counts.TOTAL.search(written):
        evidence.notes.append("Counted as one unit of the total capacity.")
    elif stated:
        raise _two_counts_question(stated[0], tagged[0])
    elif tagged:
        raise _how_many_question(likely=str(tagged[0].value))
    elif has_burner and _hints_at_several(evidence, written):
        raise _how_many_question(likely="")


def _tags_in(cell: FilledCell) -> int | None:
    return (
        counts.tags_in_id(cell.text)
        if cell.column.role == "id"
        else counts.tags_in_description(counts.without_stray_words(cell.text, bool))
    )


def _hints_at_several(evidence: RowEvidence, written: str) -> bool:
    return (
        any(counts.hints_at_several(own_words(evidence, cell)) for cell in evidence.cells("description"))
        or any(counts.id_hints_at_several(cell.text) for cell in evidence.cells("id"))
        or bool(counts.EACH.search(counts.EACH_BURNER.sub("", written)))
    )


def _read_possible_count(
    evidence: RowEvidence, cell: FilledCell, stated: list[CellReading[int]]
) -> list[CellReading[int]]:
    """One answer serves the whole column. A row on which it would change nothing is not asked."""
    key, figure = cell.column.answer_key, counts.figure_in(cell.text)
    if figure is None or figure <= 1 or any(figure == reading.value for reading in stated):
        return []
    if answer := evidence.answers.get(key):
        return [CellReading(_read_count(cell.text), cell)] if answer == "count" else []
    question = f"Is “{cell.column.heading}” the number of identical units on each row?"
    options = (("count", "Yes, it is the number of units"), ("other", "No, it is something else"))
    message = f"It has {cell}. If that is the number of units, head the column “Quantity”; if not, remove it."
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
