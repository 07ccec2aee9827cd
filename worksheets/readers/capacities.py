"""Capacities and counts, in a column of their own or inside a description."""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.quantities import read_quantity, split_number, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.equipment import MOST_IDENTICAL
from worksheets.catalog.questions import HeatInput, split_count
from worksheets.catalog.shared import POWER
from worksheets.errors import Refusal

_HEAT_INPUT = HeatInput(bare_unit=None)
_NUMBER = r"(?:\d[\d,]*(?:\.\d+)*(?: 000)*|\.\d+)(?:e\+?\d+)?"
_HEAT_UNIT = r"(?:(?:million|thousand|k|m|mm) ?)?btu(?:h|'?s)?(?: ?(?:/|per) ?[a-z]+)?|mm?bh"
_RATING = re.compile(
    rf"(?<![\w.,#])(?P<before>input:? ?|output:? ?|\d[\d,.]*(?:-|/| to ))?(?P<figure>{_NUMBER})[ -]?"
    rf"(?P<unit>{_HEAT_UNIT}|b?hp|horsepower)\b\.?(?P<after> ?\(?(?:heat )?(?:input|output|in|out)\b)?",
    re.IGNORECASE,
)
_NOT_INPUT = re.compile(r"\d ?(kwe?|mw|kva|lbs? ?/ ?hr?|pph)\b|\boutput\b", re.IGNORECASE)
_WORDS = "two three four five six seven eight nine ten eleven twelve".split()  # noqa: SIM905
_STATED_COUNT = re.compile(
    r"(?:^|[(,] ?)(\d{1,3}) ?[x×] |\b(?:qty|quantity)[.:]? ?(\d{1,3})\b|[( ][x×] ?(\d{1,3})\)?$"
    r"|\((\d{1,3}) (?:units|each|ea\.?)\)"
)
_PLURAL = r"(?:boiler|heater|engine|generator|genset|oven|dryer|furnace|unit|rtu)s\b"


@dataclass
class Rating:
    surely_btu: int  # a number with no unit that is this large cannot be in MBH
    heat_input: Decimal | None = None
    power: Decimal | None = None
    count: int | None = None
    doubt: str = ""
    beside_the_point: str = ""  # an output or electrical rating: a doubt only if there is nothing better

    def add(self, text: str, is_engine: bool) -> None:
        """One figure with its unit."""
        try:
            if is_engine and read_quantity(text, [Dimension.POWER, Dimension.HEAT_RATE]).dimension is Dimension.POWER:
                self.power = self._agreed(self.power, POWER.read(text).value)
            else:
                self.heat_input = self._agreed(self.heat_input, _HEAT_INPUT.read(text).value)
        except Refusal as refusal:
            if _NOT_INPUT.search(text) or str(refusal).startswith("Boiler horsepower"):
                self.beside_the_point = f"“{text}”: {refusal}"
            else:
                self.doubt = self.doubt or (str(refusal) if text in str(refusal) else f"“{text}”: {refusal}")

    def _agreed(self, earlier: Decimal | None, value: Decimal) -> Decimal:
        if earlier is not None and earlier != value:
            self.doubt = (
                self.doubt or f"It gives two capacities, {earlier:,f} and {value:,f}. Enter the one that is right."
            )
        return value

    def read_cell(self, text: str, unit: str, is_engine: bool) -> None:
        """A capacity cell; `unit` is from its heading or a column beside it."""
        text = tidy(text)
        try:
            if bracketed := re.fullmatch(r"\((\d{1,3})\) ?(?:at|@|x)? ?(.+)", text):
                text = f"{bracketed[1]} x {bracketed[2]}"
            if trailing := re.fullmatch(r"(.+[a-z]) [x×] ?(\d{1,3})", text, re.IGNORECASE):
                text = f"{trailing[2]} x {trailing[1]}"
            count, text = split_count(text)
            self.count = count or self.count
        except Refusal as refusal:
            self.doubt = str(refusal)
            return
        if (
            re.search(r"[a-z].*\d", re.sub(r"\de\+?\d|10\^\d", "", text, flags=re.IGNORECASE), re.IGNORECASE)
            and "%" not in text
        ):
            if not self.read_prose(text, is_engine):  # "150 MBH input / 120 output"
                self.add(text, is_engine)
            return
        text = re.sub(r",? \(?(total|combined|max(imum)?)\.?\)?$", "", text, flags=re.IGNORECASE)
        if (number := _bare_number(text)) is not None:
            text = f"{text} {unit or ('Btu/hr' if number >= self.surely_btu else '')}".strip()
        self.add(text, is_engine)

    def read_prose(self, text: str, is_engine: bool) -> bool:
        """Every figure that has a unit of heat or power. Returns whether there was one."""
        found = list(_RATING.finditer(tidy(text)))
        for rating in found:
            before, after = (rating["before"] or "").lower(), (rating["after"] or "").lower()
            if before[:1].isdigit():
                self.doubt = self.doubt or f"“{rating[0]}” is a range, or two figures. Enter the highest input."
            elif "out" in before or ("out" in after and "input" not in before):
                self.beside_the_point = f"“{rating[0]}” is the output. Enter the input rating."
            else:
                self.add(f"{rating['figure']} {rating['unit']}", is_engine)
        return bool(found)


def _bare_number(text: str) -> Decimal | None:
    try:
        number, rest = split_number(text)
    except Refusal:
        return None
    return None if rest else number


def read_count(text: str) -> int:
    text = re.sub(r" ?(units?|ea\.?|each|pcs|x)$", "", tidy(text), flags=re.IGNORECASE)
    if text.lower() in ("one", *_WORDS):
        return ["one", *_WORDS].index(text.lower()) + 1
    count = _bare_number(text)
    if count is None or count % 1 or not 0 < count <= MOST_IDENTICAL:
        raise Refusal(f"“{text}” is not a number of units. Enter a whole number from 1 to {MOST_IDENTICAL:,}.")
    return int(count)


def count_in(description: str) -> int | None:
    """“Three boilers”, “4 x unit heater”, “heaters (12)”. A year in brackets is not a count, nor is “Boiler 2”."""
    text = tidy(description).lower()
    if stated := _STATED_COUNT.search(text):
        return int(next(filter(None, stated.groups()))) or None
    if not re.search(_PLURAL, text):
        if bracketed := re.search(r"\(([2-9]|[1-9]\d{1,2})\)", text):
            raise Refusal(f"Is “{bracketed[0]}” how many there are, or the unit's number? Enter the number of units.")
        return None
    if bracketed := re.search(r"\(([1-9]\d{0,2})\)", text):
        return int(bracketed[1])
    first = text.split()[0]
    if first in _WORDS:
        return _WORDS.index(first) + 2
    return (
        int(first)
        if re.fullmatch(r"[1-9]\d{0,2}", first)
        and not _RATING.match(text)
        and not _NOT_INPUT.match(text, len(first) - 1)
        else None
    )


def is_plural(description: str) -> bool:
    return bool(re.search(_PLURAL, description, re.IGNORECASE))
