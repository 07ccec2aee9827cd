"""The kinds of question that a form can ask. Each reads what was typed and says back what it understood."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

from worksheets.calc.numbers import grouped
from worksheets.calc.quantities import Quantity, read_quantity, split_number, tidy
from worksheets.calc.units import Dimension
from worksheets.catalog.kinds import kind_of
from worksheets.errors import Refusal
from worksheets.text import listed, one_line


@dataclass(frozen=True, kw_only=True)
class Question:
    reads_back: ClassVar[bool] = False  # whether the page shows what it understood under the box

    key: str  # its path in the JSON inputs: "heat_input", "factors/NOx"
    label: str
    hint: str = ""
    terms: tuple[str, ...] = ()  # the ids, in `fixtures/terms.json`, of the terms that it uses
    box: str = ""  # the paper's line letter or item number
    missing: str = ""  # what to say if it is left blank
    needed_with: tuple[str, ...] = ()  # needed only when one of these was answered
    needed_when: str = ""  # for its label, if the calculation can call for it: "with a year's amount"
    asked_if: str = ""  # asked only when this yes-or-no question, on the same step, is answered yes
    default: str = ""  # for JSON inputs; the wizard always asks
    group: str = ""  # optional questions of one group fold away together
    recorded_only: bool = False  # it must be answered before signing, but the figures need not wait for it
    subject: str = ""  # what it is asked of, where a form asks it of several things: "Product 2"
    row: str = ""  # questions of one row stand side by side under this name: "Ingredient 3"
    is_tool: bool = False  # it helps to fill in the others, and is no answer itself
    noted: tuple[str, ...] = ()  # the facts in `list_notes` that are shown beside it, if the unit's list gave them

    @property
    def is_optional(self) -> bool:
        """Whether it can be left blank whatever the other answers are. A row's boxes are needed together."""
        return not (self.missing or self.needed_when or self.row)

    @property
    def full_label(self) -> str:
        """A label that no other question on its form has."""
        whose = f"{self.subject}, {self.row.lower()}" if self.subject and self.row else self.subject or self.row
        return f"{whose}: {self.label}" if whose else self.label

    def read(self, typed: str) -> Any:
        raise NotImplementedError

    def show(self, value: Any) -> str:
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Text(Question):
    longest: int = 120

    def read(self, typed: str) -> str:
        text = one_line(typed)
        if len(text) > self.longest:
            raise Refusal(f"Shorten this to {self.longest} characters. It has {len(text)}.")
        return text


@dataclass(frozen=True, kw_only=True)
class Pasted(Question):
    """Several lines of text."""

    def read(self, typed: str) -> str:
        return typed


@dataclass(frozen=True, kw_only=True)
class Reason(Text):
    """Giving a reason means yes, so a typed "no" must not pass for a reason."""

    longest: int = 300

    def read(self, typed: str) -> str:
        text = super().read(typed)
        if re.fullmatch(r"\W*+(no?|y(es)?|true|false|none|null|n/?a|unknown|tbd|[01])?\W*", text, re.IGNORECASE):
            raise Refusal(f"“{text}” is not a reason. Say why in a few words, or leave it out.")
        return text


@dataclass(frozen=True, kw_only=True)
class Choice(Question):
    options: Mapping[str, str]
    as_menu: bool = False  # in place of a list of radio buttons

    def read(self, typed: str) -> Any:
        for spelling in (typed.lower(), typed):
            if spelling in self.options:
                return spelling
        raise Refusal(f"“{typed[:60]}” is not a choice here. Choose {listed(list(self.options), 'or')}.")

    def show(self, value: Any) -> str:
        return self.options[value]


@dataclass(frozen=True, kw_only=True)
class YesNo(Choice):
    options: Mapping[str, str] = field(default_factory=lambda: {"yes": "Yes", "no": "No"})

    def read(self, typed: str) -> bool:
        return bool(super().read({"true": "yes", "false": "no"}.get(typed.lower(), typed)) == "yes")

    def show(self, value: Any) -> str:
        return self.options["yes" if value else "no"]


@dataclass(frozen=True, kw_only=True)
class Amount(Question):
    reads_back = True
    dimensions: Sequence[Dimension]
    bare_unit: str | None = None  # the unit that the paper prints beside the box
    allow_zero: bool = False
    most: int | None = None  # beyond this it is a slip of the hand, in the dimension's unit
    below: int | None = None

    def read(self, typed: str) -> Quantity:
        quantity = read_quantity(typed, self.dimensions, self.bare_unit, allow_zero=self.allow_zero)
        if self.most is not None and quantity.value > self.most:
            most = Quantity(Decimal(self.most), quantity.dimension)
            raise Refusal(f"We read this as {quantity}. It cannot be more than {most}: check the figure and its unit.")
        if self.below is not None and quantity.value >= self.below:
            raise Refusal(f"It must be less than {Quantity(Decimal(self.below), quantity.dimension)}.")
        return quantity


@dataclass(frozen=True, kw_only=True)
class HeatInput(Amount):
    key: str = "heat_input"
    label: str = "Heat input capacity"
    hint: str = (
        "The maximum input rating on the nameplate, not the output. "
        "Type it as it is written, such as 70,000,000 Btu/hr, 70 MMBtu/hr or 70,000 MBH."
    )
    terms: tuple[str, ...] = ("heat-input", "btu")
    missing: str = "Enter the heat input capacity from the nameplate."
    dimensions: Sequence[Dimension] = (Dimension.HEAT_RATE,)
    bare_unit: str | None = "Btu/hr"
    most: int | None = 20_000_000_000

    def read(self, typed: str) -> Quantity:
        quantity = super().read(typed)
        if quantity.bare and self.bare_unit == "Btu/hr" and quantity.value < 5_000:
            number = grouped(quantity.value)
            raise Refusal(
                f"{number} Btu/hr is far too small. Did you mean {number} MMBtu/hr or {number} MBH? Add the unit."
            )
        if quantity.value < 1_000:
            raise Refusal(f"{grouped(quantity.value)} Btu/hr is far too small. Check the figure and its unit.")
        return quantity

    def query(self, typed: str, kind: str, *, below: int = 100_000) -> str:
        """What to ask of a bare figure that is small as Btu/hr and likely as MBH; blank if there is no need.

        `read` does not refuse it, because worksheets that were signed with one are read again for their figures.
        """
        try:
            quantity = self.read(typed)
        except Refusal:
            return ""
        if kind_of(kind).is_small or not quantity.bare or self.bare_unit != "Btu/hr" or quantity.value >= below:
            return ""
        number, millions = grouped(quantity.value), grouped(quantity.value.scaleb(-3))
        return f"Did you mean {number} MBH, which is {millions} MMBtu/hr? With no unit, we read it as {number} Btu/hr."


# "12 at 150,000", "4 x 20 MBH"; but "7 x 10^7" is one number.
_COUNTED = re.compile(r"([\d.,]+) ?(?:heaters? |units? )?(?:at|@|x|×|\*) ?(?!10\^)(.+)", re.IGNORECASE)


def split_count(typed: str) -> tuple[int | None, str]:
    """How many, if the text says, and the capacity of each."""
    text = re.sub(r",? \(?(each|ea\.?)\)?$", "", tidy(typed), flags=re.IGNORECASE)
    counted = _COUNTED.fullmatch(text)
    if not counted or counted[2].endswith("%"):
        return None, text
    count, _ = split_number(counted[1])
    if count < 1 or count != count.to_integral_value():
        raise Refusal(f"The count, {counted[1]}, must be a whole number of 1 or more.")
    return int(count), counted[2]


@dataclass(frozen=True, kw_only=True)
class Capacities(Question):
    """A list of heat inputs, one to a line, each with an optional count."""

    reads_back = True
    each: HeatInput
    most: int

    def read(self, typed: str) -> list[tuple[int, Quantity]]:
        capacities, faults = [], []
        lines = re.split(r"[\n;]", typed)
        if (filled := sum(bool(line.strip()) for line in lines)) > self.most:
            raise Refusal(f"That makes {filled:,} lines. One worksheet holds {self.most}; put the rest on another.")
        for number, line in enumerate(lines, 1):
            if line.strip():
                try:
                    count, capacity = split_count(line)
                    capacities.append((count or 1, self.each.read(capacity)))
                except Refusal as fault:
                    faults.append(f"Line {number}: {fault}")
        if faults:
            raise Refusal(" ".join(faults[:5]) + (f" And {len(faults) - 5} more lines." if len(faults) > 5 else ""))
        if not capacities:
            raise Refusal(self.missing)
        if (total := sum(count for count, _ in capacities)) > self.most:
            raise Refusal(f"That makes {total:,}. One worksheet holds {self.most}; put the rest on another.")
        return capacities

    def show(self, value: list[tuple[int, Quantity]]) -> str:
        counts: dict[Decimal, int] = {}
        for count, capacity in value:
            counts[capacity.value] = counts.get(capacity.value, 0) + count
        return "; ".join(f"{count} at {grouped(capacity)} Btu/hr" for capacity, count in counts.items())


@dataclass(frozen=True)
class Suggestion:
    """Answers that a person can take with one click."""

    label: str
    detail: str
    answers: Mapping[str, str]
    # It is the likely answer if one of these facts in `list_notes` has one of these values.
    likely_if: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class Action:
    """A button that changes the answers: reading a pasted table, or removing a product."""

    name: str
    label: str
    changes: Callable[[Mapping[str, str]], Mapping[str, str]] = lambda _: {}  # given all the answers as they stand
    then: str = ""  # the step to go to; blank stays
    after: str = ""  # the question under which it stands; blank puts it at the end
    on_continue: bool = False  # Continue does it too, and stays to show what it changed
    checks: bool = False  # it goes on only if the step's answers are right
    is_offered: Callable[[Mapping[str, str]], bool] = lambda _: True  # given all the answers as they stand
    hint: str = ""  # it stands beside the button
    leads: bool = False  # it stands above the questions, because it can answer them


@dataclass(frozen=True)
class Step:
    slug: str
    name: str  # short, for the step indicator
    title: str
    questions: Sequence[Question]
    intro: str = ""
    lines: tuple[str, ...] = ()  # the lines, or their first words, whose comments belong on this step
    suggestions: Sequence[Suggestion] = ()
    suggestions_title: str = "Suggested factors"
    actions: Sequence[Action] = ()
    within: str = ""  # steps that repeat, one for each product say, share this name in the step indicator
    is_spare: bool = False  # a repeating step that is still blank, and is passed over until it is used
    library_prefix: str | None = None  # the prefix of its answers about a thing that the company keeps; see `Library`
    terms: tuple[str, ...] = ()  # the ids, in `fixtures/terms.json`, of the terms that its title and intro use

    @cached_property
    def folded_keys(self) -> frozenset[str]:
        return frozenset(question.key for question in self.questions if question.group)

    @cached_property
    def unfolded(self) -> list[Question]:
        """Those that are in view, and any folded one that the calculation can call for."""
        return [question for question in self.questions if not question.group or question.needed_when]
