"""A row's sulfur, engine type and controls; and the figures with which a process's worksheet can start."""

import re
from decimal import Decimal

from worksheets.calc.quantities import read_quantity
from worksheets.calc.units import Dimension
from worksheets.catalog.common.combustion_questions import SULFUR_PERCENT
from worksheets.catalog.equipment import BURN_TYPES
from worksheets.errors import Refusal
from worksheets.readers.equipment_list import counts, phrases, vocabulary
from worksheets.readers.equipment_list.evidence import ratings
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
from worksheets.readers.spreadsheets.cells import NumberStyle

_SULFUR_IN_WORDS = re.compile(r"(\d*\.?\d+ ?(?:%|ppmw?)) ?(?:max )?(?:s|sul(?:f|ph)ur)\b", re.IGNORECASE)
_FIGURE = re.compile(r"(?<![\w.,#-])(\d[\d,]*(?:\.\d+)?)[ -]?((?:sq\.? ?)?[a-z]+\d?(?:/[a-z]+\d?)?)", re.IGNORECASE)


def read_sulfur(case: RowEvidence, numbers: NumberStyle, *, may_hide_percents: bool) -> Decimal | None:
    try:
        if answered := case.answers.get("sulfur"):
            return _read_percent(answered)
        clues = [CellReading(_read_sulfur_cell(said, numbers, may_hide_percents), said) for said in case.of("sulfur")]
        for said in case.of("fuel", "description", "notes"):
            clues += (
                [CellReading(max(map(_read_percent, found)), said)]
                if (found := _SULFUR_IN_WORDS.findall(said.text))
                else []
            )
    except Refusal as refusal:
        raise NeedsAnswer(str(refusal), RowQuestion("sulfur", str(refusal))) from None
    if pair := first_conflict(clues, Decimal.__eq__):
        typed = [f"{figure.normalize():f}%" for figure in sorted((clue.value for clue in pair), reverse=True)]
        raise conflict_question(
            pair[0].origin, pair[1].origin, "sulfur", "sulfur content", {each: each for each in typed}, typed[0]
        )
    return clues[0].value if clues else None


def _read_sulfur_cell(said: FilledCell, numbers: NumberStyle, may_hide_percents: bool) -> Decimal:
    text = numbers.read(said.cell).lstrip("<≤ ")
    if said.column.unit and text[-1:].isdigit():
        text += f" {said.column.unit}"
    elif may_hide_percents and not isinstance(said.cell, str) and said.cell <= 0.1:
        raise Refusal(f"Is the sulfur {text}% or {(Decimal(text) * 100).normalize():f}%? Enter it.")
    return _read_percent(text)


def _read_percent(text: str) -> Decimal:
    return SULFUR_PERCENT.read(text).value


def read_burn_type(case: RowEvidence) -> str:
    if answered := case.answers.get("burn"):
        return answered
    clues = [
        CellReading(phrases.burn_in(said.text), said) for said in case.of("description", "kind", "process", "notes")
    ]
    clues += [CellReading(vocabulary.meaning_of_code("burns", code.value), code.origin) for code in case.codes()]
    clues = [clue for clue in clues if clue.value]
    if pair := first_conflict(clues, str.__eq__):
        raise conflict_question(
            pair[0].origin, pair[1].origin, "burn", "type of engine", {c.value: BURN_TYPES[c.value] for c in pair}
        )
    if not clues:
        question = "Is this gas engine lean burn, rich burn or two-stroke? Its data sheet will say."
        raise NeedsAnswer(question, RowQuestion("burn", question, tuple(BURN_TYPES.items())))
    return clues[0].value


def read_control(case: RowEvidence, *, has_burners: bool) -> str:
    listed = [said for said in case.of("control") if said.text.lower() not in ("none", "no", "uncontrolled")]
    words = " ; ".join([*(said.text for said in listed), case.words("description", "kind", "notes")])
    burners = phrases.control_in(words) if has_burners else "none"
    if (
        listed
        or burners != "none"
        or vocabulary.whole_words(vocabulary.section("controls")).search(case.words("notes"))
    ):
        case.notes.append("Its control earns no credit until its permit is entered on the worksheet.")
    return burners


def first_answers(case: RowEvidence, numbers: NumberStyle, thing: EquipmentNoun) -> dict[str, str]:
    """A figure is taken only if it is the row's one figure of its dimension."""
    figures = [" ".join(found) for said in case.of("description", "notes") for found in _FIGURE.findall(said.text)]
    for said in case.of("capacity"):
        try:
            text = numbers.read(said.cell)
        except Refusal:
            continue
        unit = said.column.unit or ratings.unit_beside(case, said.column)
        figures.insert(0, f"{text} {unit}" if counts.bare_number(text) else text)
    answers = dict(thing.answers)
    for key, dimension in thing.takes.items():
        fitting = {
            value: text for text in reversed(figures) if (value := _value_if_of_dimension(text, Dimension[dimension]))
        }
        if len(fitting) == 1:
            (answers[key],) = fitting.values()
    return answers


def _value_if_of_dimension(text: str, dimension: Dimension) -> Decimal | None:
    try:
        return read_quantity(text, [dimension]).value
    except Refusal:
        return None
