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
from worksheets.readers.equipment_list.phrases import NO_FUEL, UNKNOWN_GAS, UNKNOWN_OIL, UNKNOWN_WOOD
from worksheets.text import listed

_GRADES = {UNKNOWN_OIL: FUEL_FAMILIES["fuel-oil"], UNKNOWN_WOOD: FUEL_FAMILIES["wood"]}
_WHICH_GRADE = {
    UNKNOWN_OIL: ("Its fuel is oil, but of which grade? Choose the fuel.", "“Oil”: which grade?", "distillate-oil"),
    UNKNOWN_WOOD: ("Its fuel is wood, but dry or wet? Choose the fuel.", "“Wood”: dry or wet?", ""),
}
_GASES = ("natural-gas", "propane", OTHER_FUEL)
Fuels = list[str]


def in_columns(evidence: RowEvidence) -> list[CellReading[Fuels]]:
    """The fuels in the fuel columns, with the main fuel first. “None” for a second fuel is left out."""
    readings = (
        CellReading([fuel for fuel in phrases.fuels_in(cell.text) if fuel != NO_FUEL], cell)
        for cell in evidence.cells("fuel")
    )
    return sorted(
        (reading for reading in readings if reading.value), key=lambda reading: _is_second_fuel_column(reading.origin)
    )


def in_headings(evidence: RowEvidence) -> list[CellReading[Fuels]]:
    """The fuels whose columns hold a figure or a mark, as under “No. 6 oil input” or “Oil backup”.

    A capacity counts only if it is a rate, because “Oil capacity (gal)” may be an engine's sump.
    """
    rates = [
        cell
        for cell in evidence.cells("capacity")
        if cell.column.unit or re.search("(?i)input|firing", cell.column.heading)
    ]
    readings = (
        CellReading(list(headings.fuels_of(cell.column.heading)), cell)
        for cell in (*rates, *evidence.cells("fuel mark"))
    )
    return sorted(
        (reading for reading in readings if reading.value), key=lambda reading: _is_second_fuel_column(reading.origin)
    )


def in_codes(evidence: RowEvidence) -> list[CellReading[Fuels]]:
    return [
        CellReading([fuel], code.origin)
        for code in evidence.codes()
        if (fuel := vocabulary.meaning_of_code("fuels", code.value))
    ]


def in_words(evidence: RowEvidence, *roles: str) -> list[CellReading[Fuels]]:
    return [CellReading(fuels, cell) for cell in evidence.cells(*roles) if (fuels := phrases.fuels_in_prose(cell.text))]


def is_unfueled(evidence: RowEvidence) -> bool:
    if main_fuels := [cell.text for cell in evidence.cells("fuel") if not _is_second_fuel_column(cell)]:
        return all(phrases.fuels_in(text) == [NO_FUEL] for text in main_fuels)
    return any(phrases.says_unfueled(cell.text) for cell in evidence.cells("kind", "description"))


def name_of_other(evidence: RowEvidence) -> str:
    names = (
        phrases.other_fuel_in(cell.text) for cell in evidence.cells("fuel", "description", "kind", "process", "notes")
    )
    return next(filter(None, names), "")


def read_fuels(evidence: RowEvidence, on_other_rows: Iterable[str] = ()) -> Fuels:
    """`on_other_rows` are the fuels on the same unit's other rows, which this row's words may name too."""
    if answered := evidence.answers.get("fuel"):
        return [fuel for fuel in answered.split() if fuel in FUELS]
    _require_known_fuels(evidence)
    stated, readings = _gather_readings(evidence)
    stated, readings = ([_with_gas_named(evidence, reading) for reading in each] for each in (stated, readings))
    fuels = [fuel for reading in stated for fuel in _without_glosses(reading)]
    fuels = _with_grades(evidence, fuels, [fuel for reading in readings for fuel in reading.value])
    units_fuels = {*fuels, *on_other_rows}
    explained = with_plain_coal(evidence, units_fuels)
    for reading in readings:
        if others := [fuel for fuel in reading.value if not could_be_among(fuel, explained)]:
            options = choices_of_fuel(evidence, fuels, others)
            raise conflict_question(readings[0].origin, reading.origin, "fuel", "fuel", options, next(iter(options)))
    if len(units_fuels) == 1:
        _require_not_dual_fuel(evidence, fuels)
    return fuels


def _require_known_fuels(evidence: RowEvidence) -> None:
    for cell in evidence.cells("fuel"):
        if phrases.unread_in_fuel(cell.text) and not (phrases.is_yes(cell.text) and _is_second_fuel_column(cell)):
            message = f"We do not know the fuel “{cell.text}”. Choose the fuel."
            raise NeedsAnswer(message, RowQuestion("fuel", f"What fuel is “{cell.text[:80]}”?"))


def _gather_readings(evidence: RowEvidence) -> tuple[list[CellReading[Fuels]], list[CellReading[Fuels]]]:
    """Return the readings that state the unit's fuels, and then all readings, with the most trusted first."""
    columns = in_columns(evidence)
    readings = [
        *columns,
        *in_words(evidence, "description", "kind"),
        *in_codes(evidence),
        *in_words(evidence, "process", "notes"),
    ] or in_words(evidence, "category")
    headed = [reading for reading in in_headings(evidence) if not _is_any_gas(reading, readings)]
    if headed and not columns and not _is_second_fuel_column(headed[0].origin):
        readings.insert(0, headed[0])
    if not readings:
        question = RowQuestion("fuel", "No fuel is given. What does it burn?")
        raise NeedsAnswer("It has no fuel. Choose the fuel.", question)
    second_fuels = [reading for reading in columns[1:] if _is_second_fuel_column(reading.origin)]
    return [readings[0], *second_fuels, *headed], [*readings, *headed]


def _with_gas_named(evidence: RowEvidence, reading: CellReading[Fuels]) -> CellReading[Fuels]:
    """The gas of an “Acme gas heater” is the one that a fuel column or a code names. Plain “gas” names none."""
    answered = evidence.answers.get(UNKNOWN_GAS, "")
    if answered in _GASES and reading.origin.text.lower() == "gas":
        return CellReading([answered], reading.origin)
    if UNKNOWN_GAS not in reading.value:
        return reading
    exact = [other for other in in_columns(evidence) if other.origin.text.lower() != "gas"] + in_codes(evidence)
    candidates = [answered, *(fuel for other in exact for fuel in other.value)]
    named = [fuel for fuel in candidates if fuel in _GASES]
    if not named:
        options = tuple((gas, FUELS[gas]) for gas in _GASES)
        question = f"It says “{phrases.unknown_gas_in(reading.origin.text)}”. Which gas is that?"
        raise NeedsAnswer(f"{question} Name it in a column of fuels.", RowQuestion(UNKNOWN_GAS, question, options))
    return CellReading([named[0] if fuel == UNKNOWN_GAS else fuel for fuel in reading.value], reading.origin)


def _require_not_dual_fuel(evidence: RowEvidence, fuels: Fuels) -> None:
    if any(map(_says_dual, evidence.cells("description", "kind", "notes", "fuel", "dual fuel"))):
        message = "It is called dual-fuel, and one fuel is named. Choose every fuel that it can burn."
        question = f"“Dual fuel”, with only {fuel_in_a_sentence(fuels[0])} named. What can it burn?"
        raise NeedsAnswer(message, RowQuestion("fuel", question))


def _says_dual(cell: FilledCell) -> bool:
    if cell.column.role in ("fuel", "dual fuel") and phrases.is_yes(cell.text):
        return cell.column.role == "dual fuel" or _is_second_fuel_column(cell)
    return bool(re.search(r"(?<!not )(?<!non-)\b(dual|bi|multi)[ -]?fuel|^dual$", cell.text, re.IGNORECASE))


def _is_any_gas(headed: CellReading[Fuels], others: list[CellReading[Fuels]]) -> bool:
    """“Gas input” is the heading for a unit on propane too."""
    is_just_gas = headed.value == ["natural-gas"] and not re.search(r"(?i)nat|\bng\b", headed.origin.column.heading)
    return is_just_gas and any(fuel in ("propane", OTHER_FUEL) for reading in others for fuel in reading.value)


def _is_second_fuel_column(cell: FilledCell) -> bool:
    return bool(vocabulary.pattern("second_fuel_headings").search(cell.column.heading))


def _without_glosses(reading: CellReading[Fuels]) -> Fuels:
    """“No. 2 oil (ULSD)” is one fuel."""
    is_one = "diesel" in reading.value and not re.search(r"/|&| and | or ", reading.origin.text)
    return [fuel for fuel in reading.value if not (is_one and fuel == "distillate-oil")]


def _with_grades(evidence: RowEvidence, fuels: Fuels, named_anywhere: Fuels) -> Fuels:
    """“Oil” is whichever oil another cell names."""
    graded = []
    for fuel in fuels:
        grades = [other for other in named_anywhere if other in _GRADES.get(fuel, ())] or [
            evidence.answers.get(fuel, fuel)
        ]
        if grades[0] in _GRADES:
            message, question, likely = _WHICH_GRADE[fuel]
            raise NeedsAnswer(
                message, RowQuestion(fuel, question, tuple((grade, FUELS[grade]) for grade in _GRADES[fuel]), likely)
            )
        graded.append(grades[0])
    return list(dict.fromkeys(graded))


def with_plain_coal(evidence: RowEvidence, fuels: set[str]) -> set[str]:
    """Plain “coal” is read as bituminous, but a unit on lignite or anthracite is called coal-fired too."""
    is_another_coal = OTHER_FUEL in fuels and re.search("lignite|anthracite|bituminous|prb", name_of_other(evidence))
    return {*fuels, *phrases.fuels_in("coal")} if is_another_coal else fuels


def could_be_among(named: str, fuels: set[str]) -> bool:
    grades = _GASES if named == UNKNOWN_GAS else _GRADES.get(named, ())
    return not fuels.isdisjoint((*sharing_factors(named), *grades))


def _likely_grade(fuel: str) -> str:
    if fuel not in _GRADES:
        return OTHER_FUEL if fuel == UNKNOWN_GAS else fuel
    _, _, likely = _WHICH_GRADE[fuel]
    return likely or _GRADES[fuel][0]


def choices_of_fuel(evidence: RowEvidence, fuels: Fuels, others: Fuels) -> dict[str, str]:
    """The answers when a row names `others` besides its fuels. The first is that it can burn them all."""

    def names_of(choice: Fuels) -> str:
        own_name = name_of_other(evidence)
        return listed([own_name if fuel == OTHER_FUEL and own_name else fuel_in_a_sentence(fuel) for fuel in choice])

    others = [_likely_grade(fuel) for fuel in others]
    both = [*fuels, *others]
    only = {" ".join(choice): f"Only {names_of(choice)}" for choice in (fuels, others) if choice}
    return {" ".join(both): f"It can burn {names_of(both)}"} | only
