"""A figure that may be one burner's, in a unit that has several."""

from decimal import Decimal

from worksheets.readers.equipment_list import counts
from worksheets.readers.equipment_list.evidence.clues import Ask, Case, Clue, Said, Unsettled

EACH, ALL = "each", "all"
_ENTER = "Is the figure for each burner, or for all? Enter the whole unit's heat input."


def for_whole_unit(case: Case, inputs: list[Clue[Decimal]]) -> list[Clue[Decimal]]:
    burners = _how_many(case)
    of_one = [clue for clue in inputs if _is_of_one(clue, inputs, burners)]
    others = [clue for clue in inputs if clue not in of_one]
    if of_one and burners:
        case.notes.append(f"Its heat input is that of its {burners:,} burner{'s' * (burners > 1)} together.")
        return [*others, *(Clue(clue.value * burners, clue.origin) for clue in of_one)]
    if of_one and not others:
        raise Unsettled(_ENTER, Ask("capacity", _ENTER, is_for_one_row=True))
    if not burners:
        in_words = all(clue.origin.column.role != "capacity" for clue in others)
        if in_words and counts.counts_burners(case.words("description")):
            raise Unsettled(_ENTER, Ask("capacity", _ENTER, is_for_one_row=True))
    elif burners > 1 and _is_in_doubt(case, others):
        return _as_answered(case, others, burners)
    return others


def _how_many(case: Case) -> int | None:
    """The most that any cell says."""
    in_columns = (counts.bare_number(said.text) for said in case.of("burners"))
    in_words = (counts.burners_in(said.text) for said in case.of("description", "kind", "notes"))
    return max((int(number) for number in (*in_columns, *in_words) if number), default=None)


def _with_heading(said: Said) -> str:
    return f"{said.text} ; {said.column.heading}"


def _is_of_one(clue: Clue[Decimal], inputs: list[Clue[Decimal]], burners: int | None) -> bool:
    """It says so, or another figure is this one times the burners."""
    has_total = burners and burners > 1 and any(clue.value * burners == other.value for other in inputs)
    return bool(has_total or counts.EACH_BURNER.search(_with_heading(clue.origin)))


def _is_in_doubt(case: Case, inputs: list[Clue[Decimal]]) -> bool:
    """A table with columns for a unit's heat input and for its burners means the first of the whole unit."""
    if any(counts.TOTAL.search(_with_heading(clue.origin)) for clue in inputs):
        return False
    return not case.of("burners") or all("burner" in _with_heading(clue.origin).lower() for clue in inputs)


def _as_answered(case: Case, inputs: list[Clue[Decimal]], burners: int) -> list[Clue[Decimal]]:
    if not (answer := case.answers.get("burners")):
        options = ((EACH, "It is that of each burner"), (ALL, "It is that of all the unit's burners"))
        raise Unsettled(_ENTER, Ask("burners", "Is the heat input that of each burner, or of all together?", options))
    return [Clue(clue.value * (burners if answer == EACH else 1), clue.origin) for clue in inputs]
