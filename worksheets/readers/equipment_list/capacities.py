"""Capacities, in a column of their own or inside a description."""

import re
from dataclasses import dataclass
from decimal import Decimal

from worksheets.calc.quantities import BoilerHorsepower, read_quantity
from worksheets.calc.units import Dimension
from worksheets.catalog.common.combustion_questions import KILOWATTS, POWER
from worksheets.catalog.questions import HeatInput, split_count
from worksheets.errors import Refusal
from worksheets.readers.equipment_list.counts import EACH_BURNER, WORDS, bare_number, with_plain_powers

_HEAT_INPUT = HeatInput(bare_unit=None)
_NUMBER = r"(?:\d[\d,]*(?:\.\d+){0,9}(?: 000){0,9}|\.\d+)(?:e\+?\d+)?"
# Without this, a search starts again at each digit of a long run of them.
_AT_A_NUMBER = r"(?:(?<!\d)(?<!\d,)|(?=\.))"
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
# A heating value or a heat rate holds Btu, but is no capacity.
_RATIO = re.compile(
    rf"{_AT_A_NUMBER}{_NUMBER} ?(?:mm)?btu ?(?:/|per) ?(?:[km]wh?|b?hp|m*s?cf|ft|cu|gal|lb|pound|ton|bbl)[\w-]*",
    re.IGNORECASE,
)
_BLOCK_HEATER = re.compile(rf"{_AT_A_NUMBER}{_NUMBER} ?kw (?:block|jacket|coolant) heater", re.IGNORECASE)
BTU_HR_PER_KW = Decimal("3412.14")
_NOT_INPUT = re.compile(r"\d ?(kwe?|mw|kva|lbs? ?/ ?hr?|pph)\b|\boutput\b", re.IGNORECASE)
_OTHER_FIGURES = re.compile(
    rf"{_AT_A_NUMBER}{_NUMBER} ?(kwe?|mw|kva|lbs? ?/ ?hr?|pph|psig?|out(put)?)\b|\b(19|20)\d\d\b", re.IGNORECASE
)
_LEFT_OVER = re.compile(rf"\d|\+|\b({'|'.join(WORDS[1:])})\b", re.IGNORECASE)


def kilowatts_in(figure: str, unit: str) -> Decimal | None:
    number = bare_number(figure)
    return number * (1_000 if unit.lower().startswith("m") else 1) if number else None


def _with_count_first(text: str) -> str:
    """Rewrite “(2) 5 MBH” and “5 MBH x 2” as “2 x 5 MBH”."""
    if bracketed := re.fullmatch(r"\((\d{1,3})\) ?(?:at|@|x)? ?(.+)", text):
        text = f"{bracketed[1]} x {bracketed[2]}"
    if trailing := re.fullmatch(r"(.+[a-z]) \(?(?:[x×]|qty) ?(\d{1,3})\)?", text, re.IGNORECASE):
        text = f"{trailing[2]} x {trailing[1]}"
    return text


def _quoted_once(text: str, message: str) -> str:
    return message if text in message else f"“{text}”: {message}"


@dataclass
class Rating:
    """What one cell says about a unit's size."""

    surely_btu: int  # A number with no unit that is this large cannot be in MBH.
    heat_input: Decimal | None = None
    power: Decimal | None = None
    count: int | None = None
    doubt: str = ""
    beside_the_point: str = ""  # The doubt about an output rating, raised only if there is no better figure.
    kilowatts: Decimal | None = None  # The rating of an engine's generator.
    boiler_hp: Decimal | None = None  # This is output, so it gives the heat input only with an efficiency.
    bare: Decimal | None = None  # A number whose unit is not known.
    heat_output: Decimal | None = None  # This is in Btu/hr.
    open_kilowatts: Decimal | None = None  # These may be heat input, heat output or electricity.

    def add(self, text: str, is_engine: bool) -> None:
        """Add one figure with its unit."""
        try:
            if thermal := _THERMAL.fullmatch(text):
                self._add_thermal(thermal)
            elif is_engine and _ELECTRICAL.fullmatch(text):
                self.kilowatts = max(self.kilowatts or Decimal(0), KILOWATTS.read(text).value)
            elif is_engine and read_quantity(text, [Dimension.POWER, Dimension.HEAT_RATE]).dimension is Dimension.POWER:
                self.power = self._doubt_if_different(self.power, POWER.read(text).value)
            else:
                self.heat_input = self._doubt_if_different(self.heat_input, _HEAT_INPUT.read(text).value)
        except Refusal as refusal:
            self._add_refused(text, refusal)

    def _add_refused(self, text: str, refusal: Refusal) -> None:
        is_boiler_hp = isinstance(refusal, BoilerHorsepower)
        if is_boiler_hp:
            self.boiler_hp = read_quantity(text, [Dimension.POWER]).value
        self.bare = bare_number(text) or self.bare
        if is_boiler_hp or _NOT_INPUT.search(text):
            self.beside_the_point = f"“{text}”: {refusal}"
        else:
            self._add_doubt(_quoted_once(text, str(refusal)))

    def _add_doubt(self, message: str) -> None:
        """Only the first doubt is kept."""
        self.doubt = self.doubt or message

    def _add_thermal(self, thermal: re.Match[str]) -> None:
        kilowatts = kilowatts_in(thermal["figure"], thermal["unit"])
        if thermal["input"] and kilowatts:
            self.heat_input = self._doubt_if_different(self.heat_input, round(kilowatts * BTU_HR_PER_KW, 0))
        else:
            self.open_kilowatts = kilowatts

    def _doubt_if_different(self, earlier: Decimal | None, value: Decimal) -> Decimal:
        if earlier is not None and earlier != value:
            self._add_doubt(f"It gives two capacities, {earlier:,f} and {value:,f}. Enter the one that is right.")
        return value

    def read_cell(self, text: str, unit: str, is_engine: bool) -> None:
        """Read a capacity cell. `unit` comes from its heading or from a column beside it."""
        try:
            count, text = split_count(_with_count_first(with_plain_powers(text)))
        except Refusal as refusal:
            self.doubt = str(refusal)
            return
        self.count = count or self.count
        text = EACH_BURNER.sub("", text).strip(" ,")
        if _THERMAL.fullmatch(text):
            self.add(text, is_engine)
            return
        text = re.sub(r",? \(?(total|combined|max(imum)?|heat input|hhv)\.?\)?$", "", text, flags=re.IGNORECASE)
        if (number := bare_number(text)) is None:
            self._read_figures_with_units(text, is_engine)
        else:
            usual_unit = "Btu/hr" if number >= self.surely_btu else ""
            self.add(f"{text} {unit or usual_unit}".strip(), is_engine)

    def _read_figures_with_units(self, text: str, is_engine: bool) -> None:
        if (whole := _RATING.fullmatch(text)) and "out" in text.lower() and not (whole["before"] or "")[:1].isdigit():
            self._add_from_prose(whole, is_engine)
        elif re.search(r"(?i)hp,? ?(at|@)", text) or not _RATING.search(text) or _RATING.fullmatch(text):
            self.add(text, is_engine)
        elif _LEFT_OVER.search(_OTHER_FIGURES.sub("", _RATING.sub("", text))):
            self.doubt = f"“{text}” holds more than one figure. Enter the capacity of one unit, and check the count."
        elif re.search(r"\d", _RATING.sub("", text, 1)):  # "150 MBH input / 120 output"
            self.read_prose(text, is_engine)
        else:
            self.add(text, is_engine)

    def read_prose(self, text: str, is_engine: bool) -> bool:
        """Read every figure that has a unit of heat or power. Return whether any was in Btu or horsepower."""
        driven = "fan|blower|motor" if is_engine else "fan|blower|motor|pump|burner"
        text = re.sub(rf"(?i){_AT_A_NUMBER}{_NUMBER}[ -]?hp ({driven})", "", with_plain_powers(text))
        text = _BLOCK_HEATER.sub("", _RATIO.sub("", text))
        for thermal in _THERMAL.finditer(text):
            self._add_thermal(thermal)
        text = _THERMAL.sub("", text)
        matches = list(_RATING.finditer(text))
        if len({match[0] for match in matches}) < len(matches):
            self._add_doubt("It gives one figure twice. Enter the whole unit's capacity.")
        for match in matches:
            self._add_from_prose(match, is_engine)
        if is_engine:
            for figure, unit in _ELECTRICAL.findall(text):
                self.add(f"{figure} {unit}", is_engine)
        return bool(matches)

    def _add_from_prose(self, match: re.Match[str], is_engine: bool) -> None:
        before, after = (match["before"] or "").lower(), (match["after"] or "").lower()
        if " " in match["figure"] and re.search(r"\d $", match.string[: match.start()]):
            self._add_doubt(f"A number runs into “{match[0]}”. Enter the capacity by itself.")
        elif before[:1].isdigit():
            self._add_doubt(f"“{match[0]}” is a range, or two figures. Enter the highest input.")
        elif "out" in before or ("out" in after and "input" not in before):
            self.beside_the_point = f"“{match[0]}” is the output. Enter the input rating."
            self._add_output(f"{match['figure']} {match['unit']}", is_engine)
        else:
            self.add(f"{match['figure']} {match['unit']}", is_engine)

    def _add_output(self, text: str, is_engine: bool) -> None:
        """An engine's horsepower is always its output."""
        output = Rating(self.surely_btu)
        output.add(text, is_engine)
        self.power, self.boiler_hp = self.power or output.power, self.boiler_hp or output.boiler_hp
        self.heat_output = max(filter(None, (self.heat_output, output.heat_input)), default=None)

    @property
    def is_known(self) -> bool:
        return bool(self.heat_input or self.power or self.kilowatts)
