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
from worksheets.readers.equipment_list.evidence.clues import Ask, Case, Clue, Said, Unsettled, conflict, first_conflict
from worksheets.readers.equipment_list.vocabulary import Thing
from worksheets.readers.spreadsheets.cells import Numbers

_SULFUR_IN_WORDS = re.compile(r"(\d*\.?\d+ ?(?:%|ppmw?)) ?(?:max )?(?:s|sul(?:f|ph)ur)\b", re.IGNORECASE)
_FIGURE = re.compile(r"(?<![\w.,#-])(\d[\d,]*(?:\.\d+)?)[ -]?((?:sq\.? ?)?[a-z]+\d?(?:/[a-z]+\d?)?)", re.IGNORECASE)


def sulfur(case: Case, numbers: Numbers, *, may_hide_percents: bool) -> Decimal | None:
    try:
        if answered := case.answers.get("sulfur"):
            return _percent(answered)
        clues = [Clue(_in_its_column(said, numbers, may_hide_percents), said) for said in case.of("sulfur")]
        for said in case.of("fuel", "description", "notes"):
            clues += [Clue(max(map(_percent, found)), said)] if (found := _SULFUR_IN_WORDS.findall(said.text)) else []
    except Refusal as refusal:
        raise Unsettled(str(refusal), Ask("sulfur", str(refusal))) from None
    if pair := first_conflict(clues, Decimal.__eq__):
        typed = [f"{figure.normalize():f}%" for figure in sorted((clue.value for clue in pair), reverse=True)]
        raise conflict(
            pair[0].origin, pair[1].origin, "sulfur", "sulfur content", {each: each for each in typed}, typed[0]
        )
    return clues[0].value if clues else None


def _in_its_column(said: Said, numbers: Numbers, may_hide_percents: bool) -> Decimal:
    text = numbers.read(said.cell).lstrip("<≤ ")
    if said.column.unit and text[-1:].isdigit():
        text += f" {said.column.unit}"
    elif may_hide_percents and not isinstance(said.cell, str) and said.cell <= 0.1:
        raise Refusal(f"Is the sulfur {text}% or {(Decimal(text) * 100).normalize():f}%? Enter it.")
    return _percent(text)


def _percent(text: str) -> Decimal:
    return SULFUR_PERCENT.read(text).value


def burn(case: Case) -> str:
    if answered := case.answers.get("burn"):
        return answered
    clues = [Clue(phrases.burn_in(said.text), said) for said in case.of("description", "kind", "process", "notes")]
    clues += [Clue(vocabulary.by_code("burns", code.value), code.origin) for code in case.codes()]
    clues = [clue for clue in clues if clue.value]
    if pair := first_conflict(clues, str.__eq__):
        raise conflict(
            pair[0].origin, pair[1].origin, "burn", "type of engine", {c.value: BURN_TYPES[c.value] for c in pair}
        )
    if not clues:
        question = "Is this gas engine lean burn, rich burn or two-stroke? Its data sheet will say."
        raise Unsettled(question, Ask("burn", question, tuple(BURN_TYPES.items())))
    return clues[0].value


def control(case: Case, *, has_burners: bool) -> str:
    listed = [said for said in case.of("control") if said.text.lower() not in ("none", "no", "uncontrolled")]
    words = " ; ".join([*(said.text for said in listed), case.words("description", "kind", "notes")])
    burners = phrases.control_in(words) if has_burners else "none"
    if listed or burners != "none" or vocabulary.whole_words(vocabulary.entry("controls")).search(case.words("notes")):
        case.notes.append("Its control earns no credit until its permit is entered on the worksheet.")
    return burners


def first_answers(case: Case, numbers: Numbers, thing: Thing) -> dict[str, str]:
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
        fitting = {value: text for text in reversed(figures) if (value := _value(text, Dimension[dimension]))}
        if len(fitting) == 1:
            (answers[key],) = fitting.values()
    return answers


def _value(text: str, dimension: Dimension) -> Decimal | None:
    try:
        return read_quantity(text, [dimension]).value
    except Refusal:
        return None
