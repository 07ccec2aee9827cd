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

NOT_STATED = "none"  # The answer that the row's percentage is not its sulfur.
_PERCENT = r"(?<![\d.])(\d{0,6}\.?\d{1,6} ?(?:%|ppmw?))"
_SULFUR_IN_WORDS = re.compile(
    rf"{_PERCENT} ?(?:max )?(?:s|sul(?:f|ph)ur)\b(?! dioxide)"
    rf"|\b(?:s ?[=:]|sul(?:f|ph)ur(?: content)?(?: ?[=:]| is| of)?"
    rf"|(?:ulsd|diesel),? \(?(?=[\d.]+ ?ppm\)?$)) ?(?:max |[<≤] ?)?{_PERCENT}",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"(?<![\w.,#-])(\d[\d,]*(?:\.\d+)?)[ -]?((?:sq\.? ?)?[a-z]+\d?(?:/[a-z]+\d?)?)", re.IGNORECASE)


def read_sulfur(evidence: RowEvidence, numbers: NumberStyle, *, may_hide_percents: bool) -> Decimal | None:
    try:
        if answered := evidence.answers.get("sulfur"):
            return None if answered == NOT_STATED else _read_percent(answered)
        readings = _sulfur_readings(evidence, numbers, may_hide_percents)
    except Refusal as refusal:
        raise NeedsAnswer(str(refusal), RowQuestion("sulfur", str(refusal))) from None
    if pair := first_conflict(readings, Decimal.__eq__):
        typed = [f"{figure.normalize():f}%" for figure in sorted((reading.value for reading in pair), reverse=True)]
        options = {percent: percent for percent in typed}
        raise conflict_question(pair[0].origin, pair[1].origin, "sulfur", "sulfur content", options, likely=typed[0])
    return readings[0].value if readings else None


def _sulfur_readings(
    evidence: RowEvidence, numbers: NumberStyle, may_hide_percents: bool
) -> list[CellReading[Decimal]]:
    readings = [
        CellReading(_read_sulfur_cell(cell, numbers, may_hide_percents), cell) for cell in evidence.cells("sulfur")
    ]
    for cell in evidence.cells("fuel", "description", "notes"):
        if percents := [before or after for before, after in _SULFUR_IN_WORDS.findall(cell.text)]:
            readings.append(CellReading(max(map(_read_percent, percents)), cell))
    return readings


def _read_sulfur_cell(cell: FilledCell, numbers: NumberStyle, may_hide_percents: bool) -> Decimal:
    text = numbers.read(cell.raw).lstrip("<≤ ")
    if cell.column.unit and text[-1:].isdigit():
        text += f" {cell.column.unit}"
    elif may_hide_percents and not isinstance(cell.raw, str) and cell.raw <= 0.1:
        raise Refusal(f"Is the sulfur {text}% or {(Decimal(text) * 100).normalize():f}%? Enter it.")
    return _read_percent(text)


def _read_percent(text: str) -> Decimal:
    return SULFUR_PERCENT.read(text).value


def read_burn_type(evidence: RowEvidence) -> str:
    if answered := evidence.answers.get("burn"):
        return answered
    readings = [
        CellReading(phrases.burn_in(cell.text), cell)
        for cell in evidence.cells("description", "kind", "process", "notes")
    ]
    readings += [CellReading(vocabulary.meaning_of_code("burns", code.value), code.origin) for code in evidence.codes()]
    readings = [reading for reading in readings if reading.value]
    if pair := first_conflict(readings, str.__eq__):
        raise conflict_question(
            pair[0].origin,
            pair[1].origin,
            "burn",
            "type of engine",
            {reading.value: BURN_TYPES[reading.value] for reading in pair},
        )
    if not readings:
        question = "Is this gas engine lean burn, rich burn or two-stroke? Its data sheet will say."
        raise NeedsAnswer(question, RowQuestion("burn", question, tuple(BURN_TYPES.items())))
    return readings[0].value


def read_control(evidence: RowEvidence, *, has_burners: bool) -> str:
    listed = [cell for cell in evidence.cells("control") if cell.text.lower() not in ("none", "no", "uncontrolled")]
    words = " ; ".join([*(cell.text for cell in listed), evidence.words("description", "kind", "notes")])
    burners = phrases.control_in(words) if has_burners else "none"
    if (
        listed
        or burners != "none"
        or vocabulary.whole_words(vocabulary.section("controls")).search(evidence.words("notes"))
    ):
        evidence.notes.append("Its control earns no credit until its permit is entered on the worksheet.")
    return burners


def first_answers(evidence: RowEvidence, numbers: NumberStyle, noun: EquipmentNoun) -> dict[str, str]:
    """The answers that start a process's worksheet. A figure is taken only if no other has its dimension."""
    figures = [
        " ".join(match) for cell in evidence.cells("description", "notes") for match in _FIGURE.findall(cell.text)
    ]
    for cell in evidence.cells("capacity"):
        try:
            text = numbers.read(cell.raw)
        except Refusal:
            continue
        unit = cell.column.unit or ratings.unit_beside(evidence, cell.column)
        figures.insert(0, f"{text} {unit}" if counts.bare_number(text) else text)
    answers = dict(noun.answers)
    for key, dimension in noun.takes.items():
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
