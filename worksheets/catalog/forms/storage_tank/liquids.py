"""The liquids whose vapor pressure we hold, from `fixtures/liquids.json`."""

import json
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from worksheets import assets
from worksheets.calc.terms import Figure, Term, constant

ATMOSPHERE = constant("14.7", "psia")
_RANKINE, _FREEZING, _F_PER_C = constant("459.67"), constant(32), constant("1.8")
_KILOPASCALS = constant("6.894757", "kPa/psia")
_E, _TEN, _MMHG = constant("2.718281828459045"), constant(10), constant(760, "mmHg")


@dataclass(frozen=True, eq=False)
class Liquid:
    id: str
    label: str
    cas: str  # blank for a fuel, which is a mixture
    names: tuple[str, ...]
    molecular_weight: Figure
    a: Figure
    b: Figure
    c: Figure | None  # A solvent has Antoine's three constants, and a fuel has two.

    def vapor_pressure(self, fahrenheit: Term) -> Term:
        """In psia."""
        if self.c is None:
            return _E ** (self.a - self.b / rankine(fahrenheit))
        celsius = (fahrenheit - _FREEZING) / _F_PER_C
        return _TEN ** (self.a - self.b / (self.c + celsius)) * ATMOSPHERE / _MMHG

    def millimeters_at(self, fahrenheit: int) -> Decimal:
        """Its vapor pressure in mmHg, as a safety data sheet gives it."""
        return (self.vapor_pressure(constant(fahrenheit)) * _MMHG / ATMOSPHERE).value

    def kilopascals_at(self, fahrenheit: int) -> Decimal:
        """Its vapor pressure in kPa, as the federal rules give it."""
        return (self.vapor_pressure(constant(fahrenheit)) * _KILOPASCALS).value


def rankine(fahrenheit: Term) -> Term:
    return fahrenheit + _RANKINE


@cache
def liquids() -> dict[str, Liquid]:
    data = json.loads((assets.FIXTURES / "liquids.json").read_text(encoding="utf-8"))

    def figure(row: dict[str, str], key: str, name: str) -> Figure:
        return Figure(Decimal(row[key]), "", f"{row['label']}: {name}", "factor", data["source"], row[key])

    return {
        row["id"]: Liquid(
            id=row["id"],
            label=row["label"],
            cas=row.get("cas", ""),
            names=tuple(row.get("names", ())),
            molecular_weight=figure(row, "m", "molecular weight"),
            a=figure(row, "a", "vapor pressure constant A"),
            b=figure(row, "b", "vapor pressure constant B"),
            c=figure(row, "c", "vapor pressure constant C") if "c" in row else None,
        )
        for row in data["liquids"]
    }


def liquid_named(name: str) -> Liquid | None:
    """The liquid with this id, name or CAS number."""
    return _by_name().get(_plain(name))


@cache
def _by_name() -> dict[str, Liquid]:
    every = liquids().values()
    return {_plain(name): each for each in every for name in (each.id, each.label, each.cas, *each.names) if name}


def _plain(name: str) -> str:
    return re.sub(r"[\s.-]", "", name.lower().replace("#", "no"))
