"""Whether an engine is only for emergencies."""

from worksheets.catalog.equipment import KINDS
from worksheets.catalog.kinds import kind_of, kind_with
from worksheets.readers.equipment_list import phrases
from worksheets.readers.equipment_list.evidence.clues import (
    CellReading,
    FilledCell,
    RowEvidence,
    conflict_question,
    first_conflict,
)


def engine_kind(case: RowEvidence, kind: str) -> str:
    """Any word that it also runs at other times makes it an ordinary engine, unless another says the opposite."""
    emergency, ordinary = kind_with("engine", for_emergencies=True).id, kind_with("engine").id
    cells = case.of("emergency", "description", "kind", "notes")
    clues = [CellReading(found, said) for said in cells if (found := _is_for_emergencies(said)) is not None]
    clues += [
        CellReading(False, said) for said in case.of("process", "category") if phrases.denies_emergency(said.text)
    ]
    if pair := first_conflict(clues, bool.__eq__):
        options = {each: KINDS[each] for each in (ordinary, emergency)}
        raise conflict_question(pair[0].origin, pair[1].origin, "kind", "use", options, ordinary)
    if clues:
        return emergency if clues[0].value else ordinary
    if hint := phrases.emergency_in(case.words("kind", "description", "emergency", "category")):
        case.notes.append(f"“{hint.capitalize()}” is read as an emergency engine.")
    return emergency if hint or kind_of(kind).for_emergencies else ordinary


def _is_for_emergencies(said: FilledCell) -> bool | None:
    """None if the cell does not say."""
    is_yes, heading = phrases.is_yes(said.text), said.column.heading
    if said.column.role == "emergency" and (is_yes or phrases.is_no(said.text)):
        if phrases.denies_emergency(heading):  # "Demand response?"
            return False if is_yes else None
        return is_yes if phrases.emergency_in(heading) else None
    if phrases.denies_emergency(said.text):
        return False
    return True if phrases.emergency_in(said.text) == "emergency" else None
