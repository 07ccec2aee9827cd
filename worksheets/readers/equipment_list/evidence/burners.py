"""A figure that may be one burner's, in a unit that has several."""

from decimal import Decimal

from worksheets.readers.equipment_list import counts
from worksheets.readers.equipment_list.evidence.clues import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
)

EACH_BURNER, ALL_BURNERS = "each", "all"
_ENTER_WHOLE_INPUT = "Is the figure for each burner, or for all? Enter the whole unit's heat input."


def inputs_of_whole_unit(case: RowEvidence, inputs: list[CellReading[Decimal]]) -> list[CellReading[Decimal]]:
    burners = _number_of_burners(case)
    of_one = [clue for clue in inputs if _is_of_one_burner(clue, inputs, burners)]
    others = [clue for clue in inputs if clue not in of_one]
    if of_one and burners:
        case.notes.append(f"Its heat input is that of its {burners:,} burner{'s' * (burners > 1)} together.")
        return [*others, *(CellReading(clue.value * burners, clue.origin) for clue in of_one)]
    if of_one and not others:
        raise NeedsAnswer(_ENTER_WHOLE_INPUT, RowQuestion("capacity", _ENTER_WHOLE_INPUT, is_for_one_row=True))
    if not burners:
        in_words = all(clue.origin.column.role != "capacity" for clue in others)
        if in_words and counts.counts_burners(case.words("description")):
            raise NeedsAnswer(_ENTER_WHOLE_INPUT, RowQuestion("capacity", _ENTER_WHOLE_INPUT, is_for_one_row=True))
    elif burners > 1 and _may_be_of_one_burner(case, others):
        return _apply_burners_answer(case, others, burners)
    return others


def _number_of_burners(case: RowEvidence) -> int | None:
    """The most that any cell says."""
    in_columns = (counts.bare_number(said.text) for said in case.of("burners"))
    in_words = (counts.burners_in(said.text) for said in case.of("description", "kind", "notes"))
    return max((int(number) for number in (*in_columns, *in_words) if number), default=None)


def _with_heading(said: FilledCell) -> str:
    return f"{said.text} ; {said.column.heading}"


def _is_of_one_burner(clue: CellReading[Decimal], inputs: list[CellReading[Decimal]], burners: int | None) -> bool:
    """It says so, or another figure is this one times the burners."""
    has_total = burners and burners > 1 and any(clue.value * burners == other.value for other in inputs)
    return bool(has_total or counts.EACH_BURNER.search(_with_heading(clue.origin)))


def _may_be_of_one_burner(case: RowEvidence, inputs: list[CellReading[Decimal]]) -> bool:
    """A table with columns for a unit's heat input and for its burners means the first of the whole unit."""
    if any(counts.TOTAL.search(_with_heading(clue.origin)) for clue in inputs):
        return False
    return not case.of("burners") or all("burner" in _with_heading(clue.origin).lower() for clue in inputs)


def _apply_burners_answer(
    case: RowEvidence, inputs: list[CellReading[Decimal]], burners: int
) -> list[CellReading[Decimal]]:
    if not (answer := case.answers.get("burners")):
        options = ((EACH_BURNER, "It is that of each burner"), (ALL_BURNERS, "It is that of all the unit's burners"))
        raise NeedsAnswer(
            _ENTER_WHOLE_INPUT,
            RowQuestion("burners", "Is the heat input that of each burner, or of all together?", options),
        )
    return [CellReading(clue.value * (burners if answer == EACH_BURNER else 1), clue.origin) for clue in inputs]
