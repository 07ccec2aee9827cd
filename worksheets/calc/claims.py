"""What a figure rests on besides the equipment's size and kind: claims, assumptions and permit limits.

The calculation that uses one of these records it on its result, so that a verdict can allow for it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from worksheets.calc.terms import Figure, Term

Changes = Mapping[str, str]  # answers to lay over a worksheet's own; a blank clears one


def combine_changes(all_changes: Iterable[Changes]) -> dict[str, str]:
    """Where two change the same answer, the later one wins."""
    return {key: text for changes in all_changes for key, text in changes.items()}


@dataclass(frozen=True, slots=True)
class Claim:
    """A statement by the applicant that lowers a figure."""

    code: str
    heading: str
    message: str
    basis: str = ""  # the permit, test or certificate that it cites
    without: Changes = field(default_factory=dict)  # the answers as they would be if it were not made
    restricts: bool = False  # a control or a permit limit, which is what makes a minor source a synthetic one


@dataclass(frozen=True, slots=True)
class Scale:
    """The one figure that would settle an assumption, and the range in which to look for a break-even."""

    key: str
    name: str
    unit: str
    least: Decimal
    most: Decimal


@dataclass(frozen=True, slots=True)
class Assumption:
    """What we supplied because nobody said, and how wrong it could be.

    It must give its worst case in one of four ways: `worst`, `at_most`, `is_worst` or `unbounded`. A verdict takes one
    that gives none to have no bound.
    """

    code: str
    message: str
    question: str = ""
    worst: tuple[Changes, ...] = ()  # other answers that could be true; each pollutant takes the worst of them
    at_most: Mapping[str, Decimal] = field(default_factory=dict)  # its worst case in tons a year, if no answer gives it
    unbounded: bool = False  # it has no worst case, so no verdict of "minor" can rest on it
    best: Changes = field(default_factory=dict)  # the most favorable answers that could be true
    at_least: Mapping[str, Decimal] = field(default_factory=dict)  # its best case in tons a year, if no answer gives it
    # Where it is answered. `fact` is a field of the equipment record, or a constant such as COUNTY or OUT_OF_DATE that
    # names one of the facility page's own questions. `step` is a step of the worksheet, or a designation's id.
    fact: str = ""
    step: str = ""
    scale: Scale | None = None
    printed_as: str = field(default="", compare=False)  # the warning that the worksheet prints for it, if any
    is_worst: bool = False  # what we used is already the worst that it could be
    is_best: bool = False  # what we used is already the best that it could be
    default: Figure | None = field(default=None, compare=False)  # the figure that we used, if we used one

    @property
    def can_raise(self) -> bool:
        return bool(self.worst or self.at_most or self.unbounded)

    @property
    def can_lower(self) -> bool:
        return bool(self.best or self.at_least)


@dataclass(frozen=True, slots=True)
class Limit:
    """A permit's cap on one worksheet's year."""

    amount: Term
    unit: str  # "hr", or what is used: "ft3", "gal", "tons" or "MMBtu"
    condition: str
    together: bool | None = None  # whether it is for all of the identical units together; unless so, it is for each


@dataclass(frozen=True, slots=True)
class Range:
    """The formulas chosen are right only while a term stays in this range. A spreadsheet cannot choose again."""

    term: Term
    consequence: str
    least: Decimal | None = None
    most: Decimal | None = None
    excludes_least: bool = False
    excludes_most: bool = False

    @classmethod
    def unchanged(cls, term: Term, consequence: str) -> "Range":
        slack = abs(term.value).scaleb(-9)  # a spreadsheet works in floats
        return cls(term, consequence, term.value - slack, term.value + slack)


@dataclass(frozen=True, slots=True)
class Boiler:
    """What the rules that go by boiler size need to know."""

    heat_input: Decimal  # Btu/hr, of all that the worksheet covers
    is_fossil: bool
