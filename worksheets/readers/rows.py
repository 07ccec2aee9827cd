"""One row of an equipment list, read as a unit. What cannot be read with certainty becomes a question."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.catalog.equipment import ENGINES, KINDS, Unit, sulfur_in
from worksheets.catalog.shared import SULFUR_PERCENT
from worksheets.errors import Refusal
from worksheets.readers import capacities, counts, wording
from worksheets.readers.cells import Numbers, text_of
from worksheets.readers.columns import Column
from worksheets.readers.files import Cell, Sheet
from worksheets.readers.wording import NO_FUEL, NOTHING, UNCOVERED, UNKNOWN_OIL, UNKNOWN_WOOD

_GONE = re.compile(r"\b(removed|retired|decommissioned|demolished|scrapped|out of service)\b", re.IGNORECASE)
_SULFUR_IN_WORDS = re.compile(r"(\d*\.?\d+ ?(?:%|ppmw?)) ?(?:max )?(?:s|sul(?:f|ph)ur)\b", re.IGNORECASE)
_BLANK = re.compile("[-–—]*")


@dataclass(slots=True)
class Row:
    number: int
    cells: list[Cell]
    unit_id: str = ""
    name: str = ""
    kind: str = ""
    fuels: list[str] = field(default_factory=list)
    heat_input: Decimal | None = None
    power: Decimal | None = None
    count: int = 1
    control: str = "none"
    burn: str = ""
    sulfur_percent: Decimal | None = None
    notes: list[str] = field(default_factory=list)  # how it was read, where that is worth a look
    doubts: dict[str, str] = field(default_factory=dict)  # questions, by the field that answers them
    left_out: str = ""  # why, if it is not equipment
    kilowatts: Decimal | None = None
    firing: str = ""
    listed_as: str = ""

    @property
    def as_written(self) -> str:
        return " | ".join(filter(None, map(text_of, self.cells)))

    def units(self) -> list[Unit]:
        """One for each fuel."""
        return [
            Unit(
                self.name,
                self.kind,
                fuel,
                self.heat_input,
                self.power,
                self.count,
                self.control,
                self.burn,
                sulfur_in(fuel, self.fuels, self.sulfur_percent),
                self.kilowatts,
                firing=self.firing,
                listed_as=self.listed_as,
            )
            for fuel in self.fuels or [""]
        ]


class RowReader:
    def __init__(self, sheet: Sheet, columns: list[Column], numbers: Numbers) -> None:
        self.sheet, self.numbers = sheet, numbers
        self.columns: dict[str, list[Column]] = {}
        for column in columns:
            self.columns.setdefault(column.role, []).append(column)

    def read(self, row: Row, answers: Mapping[str, str]) -> None:
        """`answers` are the person's own, by field, and stand in place of the cells."""
        self.row, self.answers = row, answers
        description, kind = " ".join(self.texts("description")), " ".join(self.texts("kind"))
        self.words = f"{kind} {description}".strip()
        self.remarks = " ".join(self.texts("notes"))
        self.identify(description or kind)
        row.listed_as = kind[:120]
        self.kind_and_fuel(kind, description)
        if not answers.get("kind") and (gone := _GONE.search(f"{self.words} {self.remarks}")):
            row.doubts["kind"] = f"It says “{gone[0]}”. Leave it out, or choose its type to count it."
        if row.kind != "other":
            self.capacity_and_count(description)
            self.details()

    def cells(self, role: str) -> list[tuple[Column, Cell]]:
        cells = self.row.cells
        found = ((column, cells[column.index]) for column in self.columns.get(role, ()) if column.index < len(cells))
        # A blank count is one, but "unknown" or "#N/A" is a question.
        blank = _BLANK if role == "count" else NOTHING
        return [(column, cell) for column, cell in found if not blank.fullmatch(text_of(cell))]

    def texts(self, role: str) -> list[str]:
        return [text_of(cell) for _, cell in self.cells(role)]

    @contextmanager
    def asking(self, name: str) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self.row.doubts.setdefault(name, str(refusal))

    def identify(self, description: str) -> None:
        row = self.row
        row.unit_id = (
            self.answers.get("id") or " ".join(self.texts("id")) or ("" if "id" in self.columns else description)
        )
        if not row.unit_id:
            row.doubts["id"] = "It has no unit ID. Give it one."
        elif len(row.unit_id) > 40:
            row.doubts["id"] = "Its ID is longer than 40 characters. Give it a shorter one."
        row.name = description[:120] or row.unit_id[:120]
        if len(description) > 120:
            row.notes.append("Its description is shortened to 120 characters.")

    def kind_and_fuel(self, kind_text: str, description: str) -> None:
        row, answered = self.row, self.answers.get("kind")
        named = [wording.kind_in(kind_text), wording.kind_in(description), wording.kind_in(row.unit_id)]
        kind = answered or next((each for each in named if each and each != "heater"), "") or max(named)
        fuels = self.fuels() if kind != "other" else []
        if kind == NO_FUEL and fuels and fuels != [NO_FUEL]:
            kind = ""  # a booth or a tank with a fuel may have a burner
        if kind in ("other", NO_FUEL) or fuels in ([NO_FUEL], [UNCOVERED]):
            row.kind = "other"
            row.doubts.pop("fuel", None)
            row.notes.append("Not covered: no worksheet here fits it, so its emissions are not counted.")
            return
        if kind == "heater":
            kind = "process-heater"
            row.notes.append("Read as a process heater, since it does not say that it is a space heater.")
        elif kind == "engine" and not answered and (said := " ".join(self.texts("emergency")).lower()):
            kind = "emergency-generator" if said in ("y", "yes", "true", "x", "1") else kind
        elif kind == "engine" and not answered and (word := wording.emergency_in(self.words)):
            kind = "emergency-generator"
            if word != "emergency":
                row.notes.append(f"“{word.capitalize()}” is read as an emergency engine.")
        if kind not in KINDS:
            row.doubts["kind"] = "We cannot tell what type of equipment it is. Choose the type."
        row.kind = kind
        questions = {
            UNKNOWN_OIL: "Its fuel is oil, but of which grade? Choose the fuel.",
            UNKNOWN_WOOD: "Its fuel is wood, but dry or wet? Choose the fuel.",
            UNCOVERED: "We have no factors for one of its fuels. Choose the fuels to count.",
            NO_FUEL: "Its fuel columns disagree. Choose the fuel.",
        }
        for question in (questions[fuel] for fuel in fuels if fuel in questions):
            row.doubts.setdefault("fuel", question)
        if not fuels:
            row.doubts.setdefault("fuel", "It has no fuel. Choose the fuel.")
        row.fuels = [fuel for fuel in fuels if fuel not in questions]

    def fuels(self) -> list[str]:
        if answered := self.answers.get("fuel"):
            return answered.split()
        texts, mentioned = self.texts("fuel"), wording.fuels_in_prose(self.words)
        for text in texts:
            if wording.unread_in_fuel(text):
                self.row.doubts["fuel"] = f"We do not know the fuel “{text}”. Choose the fuel."
        found = [fuel for text in texts for fuel in wording.fuels_in(text)] if texts else mentioned
        if not found and re.search(r"\belectric(ally)?[ -](?!gen)", self.words, re.IGNORECASE):
            return [NO_FUEL]
        # "No. 2 oil (ULSD)" is one fuel, "oil" is whichever oil is named, and "none" for a second fuel is none.
        same = {"diesel", "distillate-oil"} if {"diesel", "distillate-oil"} & set(found) else set()
        vague = {UNKNOWN_OIL} if same or "residual-oil" in found else set()
        vague |= {UNKNOWN_WOOD} if {"dry-wood", "wet-wood"} & set(found) else set()
        is_gloss = len(texts) < 2 and not re.search(r"/|&| and | or ", " ".join(texts))
        drop = {NO_FUEL, *vague} | ({"distillate-oil"} if "diesel" in found and is_gloss else set())
        fuels = [fuel for fuel in dict.fromkeys(found) if fuel not in drop] or found[:1]
        others = {*mentioned, *wording.fuels_in_prose(self.remarks)} - {*found, *same, *vague}
        if others or (
            len(fuels) == 1 and re.search(r"dual[ -]?fuel", " ".join([self.words, self.remarks, *texts]), re.IGNORECASE)
        ):
            self.row.doubts.setdefault(
                "fuel", "Its words suggest another fuel as well. Choose every fuel that it can burn."
            )
        return fuels

    def capacity_and_count(self, description: str) -> None:
        row, is_engine = self.row, self.row.kind in ENGINES or "kind" in self.row.doubts
        rating = capacities.Rating(surely_btu=10_000 if row.kind == "space-heater" else 1_000_000)
        written = description
        with self.asking("capacity"):
            if answered := self.answers.get("capacity"):
                rating.read_cell(answered, "", is_engine)
            else:
                for column, cell in self.cells("capacity"):
                    text = self.numbers.read(cell)
                    rating.read_cell(text, column.unit or self.unit_beside(column), is_engine)
                    written += f" {text} {column.heading}"
                if rating.is_known or rating.doubt:
                    self.compare(rating, description, is_engine)
                else:
                    rating.read_prose(self.numbers.read(description), is_engine)
                    if counts.counts_burners(description):
                        raise Refusal("Is the figure for each burner, or for all? Enter the whole unit's heat input.")
            if rating.doubt or not rating.is_known:
                raise Refusal(
                    rating.doubt
                    or rating.beside_the_point
                    or "It has no capacity. Enter its heat input, or an engine's power."
                )
        row.heat_input, row.power, row.kilowatts = rating.heat_input, rating.power, rating.kilowatts
        with self.asking("count"):
            row.count = self.count(rating.count, description, written)
        if row.count > 1 and not answered and re.search(r"\b(total|combined)\b", written, re.IGNORECASE):
            row.doubts.setdefault("capacity", "The capacity seems to be a total for all its units. Enter that of one.")

    def compare(self, rating: capacities.Rating, description: str, is_engine: bool) -> None:
        """The column stands, unless the description gives a larger figure."""
        described = capacities.Rating(rating.surely_btu)
        described.read_prose(description, is_engine)
        if not (rating.heat_input or rating.power or described.doubt):  # kilowatts give way to a better figure
            rating.heat_input, rating.power = described.heat_input, described.power
        pairs = (
            (rating.heat_input, described.heat_input),
            (rating.power, described.power),
            (rating.kilowatts, described.kilowatts),
        )
        for stated, other in pairs:
            if stated and other and stated != other and not described.doubt:
                if other > stated * Decimal("1.05"):
                    rating.doubt = "Its description gives a larger capacity than its column. Enter the right one."
                self.row.notes.append(f"Its description gives another capacity, {other:,f}.")

    def unit_beside(self, capacity: Column) -> str:
        """From the nearest column of units, looking right first."""
        units = sorted(self.cells("unit"), key=lambda found: abs(found[0].index - capacity.index - 0.6))
        return re.sub(r"(?i)^e([36])", r"10^\1 ", text_of(units[0][1])) if units else ""

    def count(self, with_capacity: int | None, description: str, written: str) -> int:
        if answered := self.answers.get("count"):
            return counts.read_count(answered)
        stated = [counts.read_count(text) for text in self.texts("count")]
        found = sorted(
            {*stated, *filter(None, (with_capacity, counts.count_in(description), counts.count_in(self.remarks)))}
        )
        if len(found) > 1:
            raise Refusal(f"It gives two counts, {found[0]} and {found[1]}. Enter the number of units.")
        if found:
            return counts.read_count(str(found[0]))
        if re.search(r"\b(total|combined)\b", written, re.IGNORECASE):
            self.row.notes.append("Counted as one unit of the total capacity.")
        elif any(map(counts.hints_at_several, (description, self.row.unit_id))) or re.search(
            r"(?i)\b(each|ea)\b", written
        ):
            raise Refusal("It seems to be several units, but does not clearly say how many. Enter the number of units.")
        return 1

    def details(self) -> None:
        row = self.row
        controls = [text for text in self.texts("control") if text.lower() not in ("none", "no", "uncontrolled")]
        if row.kind not in ENGINES:
            row.control = wording.control_in(" ".join([*controls, self.words]))
        if controls or row.control != "none":
            row.notes.append("Its control earns no credit until its permit is entered on the worksheet.")
        if row.kind in ENGINES and "natural-gas" in row.fuels:
            row.burn = self.answers.get("burn") or wording.burn_in(self.words)
            if not row.burn:
                row.doubts["burn"] = "Is this gas engine lean burn or rich burn? Its data sheet will say."
        if any(fuel.endswith("coal") for fuel in row.fuels):
            row.firing = wording.firing_in(f"{self.words} {self.remarks}")
        if any(fuel.endswith(("oil", "diesel", "coal")) for fuel in row.fuels):
            with self.asking("sulfur"):
                row.sulfur_percent = self.sulfur()

    def sulfur(self) -> Decimal | None:
        if not (text := self.answers.get("sulfur", "")):
            if not (cells := self.cells("sulfur")):
                worded = _SULFUR_IN_WORDS.findall(" ".join([*self.texts("fuel"), self.words, self.remarks]))
                return max(map(_percent, worded), default=None)
            if len(cells) > 1:
                raise Refusal("It gives more than one sulfur content. Enter the highest, in percent.")
            column, cell = cells[0]
            text = self.numbers.read(cell).lstrip("<≤ ")
            if column.unit and text[-1:].isdigit():
                text += f" {column.unit}"
            elif self.sheet.may_hide_percents and not isinstance(cell, str) and cell <= 0.1:
                raise Refusal(f"Is the sulfur {text}% or {(Decimal(text) * 100).normalize():f}%? Enter it.")
        return _percent(text)


def _percent(text: str) -> Decimal:
    return SULFUR_PERCENT.read(text).value
