"""What a row burns."""

import re
from collections.abc import Iterable

from worksheets.catalog.equipment import FUEL_FAMILIES, FUELS, OTHER_FUEL, fuel_in_a_sentence, sharing_factors
from worksheets.readers.equipment_list import headings, phrases, vocabulary
from worksheets.readers.equipment_list.evidence.cell_readings import (
    CellReading,
    FilledCell,
    NeedsAnswer,
    RowEvidence,
    RowQuestion,
    conflict_question,
)
from worksheets.readers.equipment_list.phrases import NO_FUEL, UNKNOWN_OIL, UNKNOWN_WOOD
from worksheets.text import listed

_GRADES = {UNKNOWN_OIL: FUEL_FAMILIES["fuel-oil"], UNKNOWN_WOOD: FUEL_FAMILIES["wood"]}
_WHICH_GRADE = {
    UNKNOWN_OIL: ("Its fuel is oil, but of which grade? Choose the fuel.", "“Oil”: which grade?", "distillate-oil"),
    UNKNOWN_WOOD: ("Its fuel is wood, but dry or wet? Choose the fuel.", "“Wood”: dry or wet?", ""),
}
Fuels = list[str]


def in_columns(case: RowEvidence) -> list[CellReading[Fuels]]:
    """“None” for a second fuel is no clue."""
    clues = (CellReading([f for f in phrases.fuels_in(said.text) if f != NO_FUEL], said) for said in case.of("fuel"))
    return sorted((clue for clue in clues if clue.value), key=lambda clue: _is_second_fuel_column(clue.origin))


def in_headings(case: RowEvidence) -> list[CellReading[Fuels]]:
    """A figure under “No. 6 oil input”, or a mark under “Oil backup”. “Oil capacity (gal)” may be an engine's sump."""
    rates = [
        said for said in case.of("capacity") if said.column.unit or re.search("(?i)input|firing", said.column.heading)
    ]
    clues = (
        CellReading(list(headings.fuels_of(said.column.heading)), said) for said in (*rates, *case.of("fuel mark"))
    )
    return sorted((clue for clue in clues if clue.value), key=lambda clue: _is_second_fuel_column(clue.origin))


def in_codes(case: RowEvidence) -> list[CellReading[Fuels]]:
    return [
        CellReading([fuel], code.origin)
        for code in case.codes()
        if (fuel := vocabulary.meaning_of_code("fuels", code.value))
    ]


def in_words(case: RowEvidence, *roles: str) -> list[CellReading[Fuels]]:
    return [CellReading(fuels, said) for said in case.of(*roles) if (fuels := phrases.fuels_in_prose(said.text))]


def is_unfueled(case: RowEvidence) -> bool:
    if said := [each.text for each in case.of("fuel") if not _is_second_fuel_column(each)]:
        return all(phrases.fuels_in(text) == [NO_FUEL] for text in said)
    return any(phrases.says_unfueled(said.text) for said in case.of("kind", "description"))


def name_of_other(case: RowEvidence) -> str:
    names = (phrases.other_fuel_in(said.text) for said in case.of("fuel", "description", "kind", "process", "notes"))
    return next(filter(None, names), "")


def read_fuels(case: RowEvidence, on_other_rows: Iterable[str] = ()) -> Fuels:
    """`on_other_rows` are the same unit's, which this row's words may name too."""
    if answered := case.answers.get("fuel"):
        return [fuel for fuel in answered.split() if fuel in FUELS]
    for said in case.of("fuel"):
        if phrases.unread_in_fuel(said.text) and not (phrases.is_yes(said.text) and _is_second_fuel_column(said)):
            message = f"We do not know the fuel “{said.text}”. Choose the fuel."
            raise NeedsAnswer(message, RowQuestion("fuel", f"What fuel is “{said.text[:80]}”?"))
    columns = in_columns(case)
    clues = [*columns, *in_words(case, "description", "kind"), *in_codes(case), *in_words(case, "process", "notes")]
    clues = clues or in_words(case, "category")
    headed = [clue for clue in in_headings(case) if not _is_any_gas(clue, clues)]
    if headed and not columns and not _is_second_fuel_column(headed[0].origin):
        clues.insert(0, headed[0])
    if not clues:
        raise NeedsAnswer(
            "It has no fuel. Choose the fuel.", RowQuestion("fuel", "No fuel is given. What does it burn?")
        )
    stated = [clues[0], *(clue for clue in columns[1:] if _is_second_fuel_column(clue.origin)), *headed]
    clues += headed
    fuels = [fuel for clue in stated for fuel in _without_glosses(clue)]
    fuels = _with_grades(case, fuels, [fuel for clue in clues for fuel in clue.value])
    for clue in clues:
        if others := [
            fuel for fuel in clue.value if not any(_could_be(fuel, each) for each in (*fuels, *on_other_rows))
        ]:
            raise _another_fuel_question(case, clues[0].origin, clue.origin, fuels, others)
    said_of_it = case.of("description", "kind", "notes", "fuel", "dual fuel")
    if len({*fuels, *on_other_rows}) == 1 and any(map(_says_dual, said_of_it)):
        message = "It is called dual-fuel, and one fuel is named. Choose every fuel that it can burn."
        raise NeedsAnswer(
            message,
            RowQuestion("fuel", f"“Dual fuel”, with only {fuel_in_a_sentence(fuels[0])} named. What can it burn?"),
        )
    return fuels


def _says_dual(said: FilledCell) -> bool:
    if said.column.role in ("fuel", "dual fuel") and phrases.is_yes(said.text):
        return said.column.role == "dual fuel" or _is_second_fuel_column(said)
    return bool(re.search(r"(?<!not )(?<!non-)\b(dual|bi|multi)[ -]?fuel|^dual$", said.text, re.IGNORECASE))


def _is_any_gas(headed: CellReading[Fuels], others: list[CellReading[Fuels]]) -> bool:
    """“Gas input” is the heading for a unit on propane too."""
    is_just_gas = headed.value == ["natural-gas"] and not re.search(r"(?i)nat|\bng\b", headed.origin.column.heading)
    return is_just_gas and any(fuel in ("propane", OTHER_FUEL) for clue in others for fuel in clue.value)


def _is_second_fuel_column(said: FilledCell) -> bool:
    return bool(vocabulary.pattern("second_fuel_headings").search(said.column.heading))


def _without_glosses(clue: CellReading[Fuels]) -> Fuels:
    """“No. 2 oil (ULSD)” is one fuel."""
    is_one = "diesel" in clue.value and not re.search(r"/|&| and | or ", clue.origin.text)
    return [fuel for fuel in clue.value if not (is_one and fuel == "distillate-oil")]


def _with_grades(case: RowEvidence, fuels: Fuels, named_anywhere: Fuels) -> Fuels:
    """“Oil” is whichever oil another cell names."""
    graded = []
    for fuel in fuels:
        grades = [other for other in named_anywhere if other in _GRADES.get(fuel, ())] or [case.answers.get(fuel, fuel)]
        if grades[0] in _GRADES:
            message, question, likely = _WHICH_GRADE[fuel]
            raise NeedsAnswer(
                message, RowQuestion(fuel, question, tuple((each, FUELS[each]) for each in _GRADES[fuel]), likely)
            )
        graded.append(grades[0])
    return list(dict.fromkeys(graded))


def _could_be(named: str, fuel: str) -> bool:
    return fuel in (*sharing_factors(named), *_GRADES.get(named, ()))


def _another_fuel_question(
    case: RowEvidence, first: FilledCell, second: FilledCell, fuels: Fuels, others: Fuels
) -> NeedsAnswer:
    others = [_WHICH_GRADE[fuel][2] or _GRADES[fuel][0] if fuel in _GRADES else fuel for fuel in others]

    def in_words(some: Fuels) -> str:
        return listed([(name_of_other(case) if f == OTHER_FUEL else "") or fuel_in_a_sentence(f) for f in some])

    both = [*fuels, *others]
    options = {" ".join(both): f"It can burn {in_words(both)}"} | {
        " ".join(each): f"Only {in_words(each)}" for each in (fuels, others)
    }
    return conflict_question(first, second, "fuel", "fuel", options, " ".join(both))
