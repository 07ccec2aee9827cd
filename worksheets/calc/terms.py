"""Arithmetic that remembers how it was done.

A form's module writes each formula once, with ordinary operators. The same tree gives the value, the formula with
its numbers filled in, and the workbook's cell formula, so the three cannot disagree.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Literal

from worksheets.calc.numbers import FULL_PRECISION, add_up, grouped, significant, two_places_or_e_notation
from worksheets.calc.units import pretty

_OPERATIONS: dict[str, Callable[[Decimal, Decimal], Decimal]] = {
    "+": FULL_PRECISION.add,
    "-": FULL_PRECISION.subtract,
    "*": FULL_PRECISION.multiply,
    "/": FULL_PRECISION.divide,
    "^": lru_cache(maxsize=1024)(FULL_PRECISION.power),  # A fractional power takes far longer than the others.
    "min": FULL_PRECISION.min,
}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_IN_WORDS = {
    "+": " + ",
    "-": " − ",
    "*": " × ",
    "/": " ÷ ",
    "^": " ^ ",
    "min": "the lesser of ({} ; {})",
    "max": "the greatest of ({})",
    "and": " ; ",
}
_IN_CELLS = {"+": "+", "-": "-", "*": "*", "/": "/", "^": "^", "min": "MIN({},{})", "max": "MAX({})", "and": ","}


class Term:
    __slots__ = ()
    value: Decimal

    def __add__(self, other: "Term") -> "Term":
        return Operation("+", self, other)

    def __sub__(self, other: "Term") -> "Term":
        return Operation("-", self, other)

    def __mul__(self, other: "Term") -> "Term":
        return Operation("*", self, other)

    def __truediv__(self, other: "Term") -> "Term":
        return Operation("/", self, other)

    def __pow__(self, other: "Term") -> "Term":
        return Operation("^", self, other)


@dataclass(slots=True, eq=False)
class Figure(Term):
    """A number that is given, not worked out."""

    value: Decimal
    unit: str = ""
    label: str = ""
    kind: Literal["input", "factor", "constant"] = "constant"
    source: str = ""
    printed: str = ""  # exactly as its source prints it
    is_default: bool = False  # it stands in for an answer that nobody gave, so using it is an assumption


class Operation(Term):
    __slots__ = ("left", "operator", "right", "value")

    def __init__(self, operator: str, left: Term, right: Term) -> None:
        self.operator, self.left, self.right = operator, left, right
        self.value = _OPERATIONS[operator](left.value, right.value)


class Sum(Term):
    """Any number of terms added; flat, because a facility may have thousands."""

    __slots__ = ("parts", "value")

    def __init__(self, parts: list[Term]) -> None:
        self.parts = parts
        self.value = add_up(part.value for part in parts)


class Greatest(Term):
    """The largest of several terms."""

    __slots__ = ("parts", "value")

    def __init__(self, parts: list[Term]) -> None:
        self.parts = parts
        self.value = max(part.value for part in parts)


@dataclass(slots=True, eq=False, init=False)
class Line(Term):
    """A named result: one answer box of a form."""

    key: str
    label: str
    term: Term
    unit: str
    show: Callable[[Decimal], str]
    value: Decimal

    def __init__(
        self, key: str, label: str, term: Term, unit: str, show: Callable[[Decimal], str] = two_places_or_e_notation
    ) -> None:
        self.key, self.label, self.term, self.unit, self.show, self.value = key, label, term, unit, show, term.value

    @property
    def formula(self) -> str:
        return _write(self.term, _in_words, _IN_WORDS)

    @property
    def citation(self) -> str:
        return "; ".join({figure.source: None for figure in figures(self.term) if figure.source})


_LEAVES, _FLAT = (Figure, Line), (Sum, Greatest)


def constant(value: int | str, unit: str = "", source: str = "") -> Figure:
    return Figure(Decimal(value), unit, source=source)


def lesser(left: Term, right: Term) -> Term:
    return Operation("min", left, right)


def total_of(parts: list[Term]) -> Term:
    return parts[0] if len(parts) == 1 else Sum(parts)


def greatest(parts: list[Term]) -> Term:
    return parts[0] if len(parts) == 1 else Greatest(parts)


def figures(term: Term) -> list[Figure]:
    """The given numbers in a formula, not those behind the lines that it refers to."""
    given, waiting = [], [term]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Figure):
            given.append(part)
        elif isinstance(part, Operation):
            waiting += (part.right, part.left)
        elif isinstance(part, _FLAT):
            waiting += reversed(part.parts)
    return given


def defaults_under(terms: Iterable[Term]) -> set[Figure]:
    """Every default that these terms rest on, however many lines back it is."""
    defaults, seen_lines, waiting = set(), set(), list(terms)
    while waiting:
        part = waiting.pop()
        if isinstance(part, Operation):
            waiting += (part.left, part.right)
        elif isinstance(part, Figure):
            if part.is_default:
                defaults.add(part)
        elif isinstance(part, _FLAT):
            waiting += part.parts
        elif isinstance(part, Line) and part not in seen_lines:
            seen_lines.add(part)
            waiting.append(part.term)
    return defaults


def cell_formula(term: Term, cell: Callable[[Figure | Line], str]) -> str:
    """The term as a spreadsheet formula; `cell` says where each figure and line is."""
    return "=" + _write(term, cell, _IN_CELLS)


@lru_cache(maxsize=256)  # by identity: one figure stands in many lines
def _in_words(leaf: Figure | Line) -> str:
    number = (leaf.printed or grouped(leaf.value)) if isinstance(leaf, Figure) else f"{significant(leaf.value, 10):,f}"
    return number + leaf.unit if leaf.unit == "%" else f"{number} {pretty(leaf.unit)}".strip()


def _write(term: Term, leaf: Callable[[Figure | Line], str], signs: dict[str, str], within: int = 0) -> str:
    if isinstance(term, Operation):
        binding = _BINDING.get(term.operator)
        if binding is None:
            return signs[term.operator].format(_write(term.left, leaf, signs), _write(term.right, leaf, signs))
        left = leaf(term.left) if isinstance(term.left, _LEAVES) else _write(term.left, leaf, signs, binding)
        right = leaf(term.right) if isinstance(term.right, _LEAVES) else _write(term.right, leaf, signs, binding + 1)
        text = f"{left}{signs[term.operator]}{right}"
    elif isinstance(term, _LEAVES):
        return leaf(term)
    elif isinstance(term, Greatest):
        return signs["max"].format(signs["and"].join([_write(part, leaf, signs) for part in term.parts]))
    else:
        assert isinstance(term, Sum)
        binding, text = 1, signs["+"].join([_write(part, leaf, signs) for part in term.parts])
    return f"({text})" if binding < within else text


HOURS_PER_YEAR = constant(8_760, "hr/yr")
POUNDS_PER_TON = constant(2_000, "lb/ton")
THOUSAND = constant(1_000)
MILLION = constant(1_000_000)
