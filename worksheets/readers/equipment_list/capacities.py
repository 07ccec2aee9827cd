"""Capacities, in a column of their own or inside a description."""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.quantities import read_quantity, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.common.combustion_questions import KILOWATTS, POWER
from worksheets.catalog.questions import HeatInput, split_count
from worksheets.errors import Refusal
from worksheets.readers.equipment_list.counts import EACH_BURNER, WORDS, bare_number

_HEAT_INPUT = HeatInput(bare_unit=None)
_NUMBER = r"(?:\d[\d,]*(?:\.\d+)*(?: 000)*|\.\d+)(?:e\+?\d+)?"
_HEAT_UNIT = r"(?:(?:million|thousand|k|m|mm|e6) ?)?btu(?:h|'?s)?(?: ?(?:/|per) ?[a-z]+)?|mm?bh"
_RATING = re.compile(
    rf"(?<![\w.,#])(?P<before>input:? ?|output:? ?|\d[\d,.]*(?:-|/| to ))?(?P<figure>{_NUMBER})[ -]?"
    rf"(?P<unit>{_HEAT_UNIT}|b?hp|horsepower)\b\.?(?P<after> ?\(?(?:heat |steam )?(?:input|output|in|out)\b)?",
    re.IGNORECASE,
)
_ELECTRICAL = re.compile(
    rf"(?<![\w.,#-])({_NUMBER})[ -]?(e?kwe?|mwe?|kva|kilowatts?|megawatts?)\b(?!-?hr?\b)", re.IGNORECASE
)
_THERMAL = re.compile(
    rf"(?<![\w.,#-])(?P<figure>{_NUMBER})[ -]?(?P<unit>[km]w)"
    r"(?=th?\b|[ (]+(?:th|thermal|heat|fuel|input)\b(?! (?:pump|exchanger|oil|oxidi[sz]er|fluid|cell|recovery)))"
    r"(?:[ (]*(?:thermal|th?|heat|fuel)\b\)?)?(?P<input>[ (]+input\b\)?)?",
    re.IGNORECASE,
)
BTU_HR_PER_KW = Decimal("3412.14")
_NOT_INPUT = re.compile(r"\d ?(kwe?|mw|kva|lbs? ?/ ?hr?|pph)\b|\boutput\b", re.IGNORECASE)
_OTHER_FIGURES = re.compile(
    rf"{_NUMBER} ?(kwe?|mw|kva|lbs? ?/ ?hr?|pph|psig?|out(put)?)\b|\b(19|20)\d\d\b", re.IGNORECASE
)
_LEFT_OVER = re.compile(rf"\d|\+|\b({'|'.join(WORDS[1:])})\b", re.IGNORECASE)


def kilowatts_in(figure: str, unit: str) -> Decimal | None:
    number = bare_number(figure)
    return number * (1_000 if unit.lower().startswith("m") else 1) if number else None


@dataclass
class Rating:
    surely_btu: int  # a number with no unit that is this large cannot be in MBH
    heat_input: Decimal | None = None
    power: Decimal | None = None
    count: int | None = None
    doubt: str = ""
    beside_the_point: str = ""  # an output or electrical rating: a doubt only if there is nothing better
    kilowatts: Decimal | None = None  # of an engine's generator
    boiler_hp: Decimal | None = None  # output, which gives the heat input only with an efficiency
    bare: Decimal | None = None  # a number whose unit is not known
    heat_output: Decimal | None = None  # in Btu/hr
    open_kilowatts: Decimal | None = None  # which may be of heat put in, of heat given out or of electricity

    def add(self, text: str, is_engine: bool) -> None:
        """One figure with its unit."""
        try:
            if thermal := _THERMAL.fullmatch(text):
                self._add_thermal(thermal)
            elif is_engine and _ELECTRICAL.fullmatch(text):
                self.kilowatts = max(self.kilowatts or Decimal(0), KILOWATTS.read(text).value)
            elif is_engine and read_quantity(text, [Dimension.POWER, Dimension.HEAT_RATE]).dimension is Dimension.POWER:
                self.power = self._agreed(self.power, POWER.read(text).value)
            else:
                self.heat_input = self._agreed(self.heat_input, _HEAT_INPUT.read(text).value)
        except Refusal as refusal:
            if str(refusal).startswith("Boiler horsepower"):
                self.boiler_hp = read_quantity(text, [Dimension.POWER]).value
            if bare_number(text):
                self.bare = bare_number(text)
            if _NOT_INPUT.search(text) or str(refusal).startswith("Boiler horsepower"):
                self.beside_the_point = f"“{text}”: {refusal}"
            else:
                self.doubt = self.doubt or (str(refusal) if text in str(refusal) else f"“{text}”: {refusal}")

    def _add_thermal(self, found: re.Match[str]) -> None:
        kilowatts = kilowatts_in(found["figure"], found["unit"])
        if found["input"] and kilowatts:
            self.heat_input = self._agreed(self.heat_input, round(kilowatts * BTU_HR_PER_KW, 0))
        else:
            self.open_kilowatts = kilowatts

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
            if trailing := re.fullmatch(r"(.+[a-z]) \(?(?:[x×]|qty) ?(\d{1,3})\)?", text, re.IGNORECASE):
                text = f"{trailing[2]} x {trailing[1]}"
            count, text = split_count(text)
            self.count = count or self.count
        except Refusal as refusal:
            self.doubt = str(refusal)
            return
        if _THERMAL.fullmatch(text := EACH_BURNER.sub("", text).strip(" ,")):
            self.add(text, is_engine)
            return
        text = re.sub(r",? \(?(total|combined|max(imum)?|heat input|hhv)\.?\)?$", "", text, flags=re.IGNORECASE)
        if (number := bare_number(text)) is not None:
            self.add(f"{text} {unit or ('Btu/hr' if number >= self.surely_btu else '')}".strip(), is_engine)
        elif re.search(r"(?i)hp,? ?(at|@)", text) or not _RATING.search(text) or _RATING.fullmatch(text):
            self.add(text, is_engine)
        elif _LEFT_OVER.search(_OTHER_FIGURES.sub("", _RATING.sub("", text))):
            self.doubt = f"“{text}” holds more than one figure. Enter the capacity of one unit, and check the count."
        elif re.search(r"\d", _RATING.sub("", text, 1)):  # "150 MBH input / 120 output"
            self.read_prose(text, is_engine)
        else:
            self.add(text, is_engine)

    def read_prose(self, text: str, is_engine: bool) -> bool:
        """Every figure that has a unit of heat or power. Returns whether there was one."""
        driven = "fan|blower|motor" if is_engine else "fan|blower|motor|pump|burner"
        text = re.sub(rf"(?i){_NUMBER}[ -]?hp ({driven})", "", tidy(text))
        for thermal in _THERMAL.finditer(text):
            self._add_thermal(thermal)
        text = _THERMAL.sub("", text)
        found = list(_RATING.finditer(text))
        if len({rating[0] for rating in found}) < len(found):
            self.doubt = self.doubt or "It gives one figure twice. Enter the whole unit's capacity."
        for rating in found:
            before, after = (rating["before"] or "").lower(), (rating["after"] or "").lower()
            if " " in rating["figure"] and re.search(r"\d $", text[: rating.start()]):
                self.doubt = self.doubt or f"A number runs into “{rating[0]}”. Enter the capacity by itself."
            elif before[:1].isdigit():
                self.doubt = self.doubt or f"“{rating[0]}” is a range, or two figures. Enter the highest input."
            elif "out" in before or ("out" in after and "input" not in before):
                self.beside_the_point = f"“{rating[0]}” is the output. Enter the input rating."
            else:
                self.add(f"{rating['figure']} {rating['unit']}", is_engine)
        for figure, unit in _ELECTRICAL.findall(text) if is_engine else ():
            self.add(f"{figure} {unit}", is_engine)
        return bool(found)

    @property
    def is_known(self) -> bool:
        return bool(self.heat_input or self.power or self.kilowatts)
