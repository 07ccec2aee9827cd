"""The kinds of equipment, from `fixtures/kinds.json`. Other code asks what a kind is like, never its name."""

import json
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from worksheets import assets

_BESIDE = re.compile(r"\b(?:with|and|plus|including|heated by)\b|w/|[&+,;(]", re.IGNORECASE)


@dataclass(frozen=True)
class Kind:
    id: str
    label: str
    facts: tuple[str, ...]  # those of an equipment record that it has a use for
    worksheets: tuple[str, ...]  # those that can account for it, the likeliest first; none if any can, or a fuel's
    burner: str = ""  # whose factors its fuel takes, "boiler" or "engine"; blank if it burns none
    makes_steam: bool = False
    for_emergencies: bool = False
    is_small: bool = False  # a heat input of some thousands of Btu/hr is usual
    product: str = ""  # when to ask what it emits besides its fuel: "if named", "unless a heater", or never
    is_fugitive_dust: bool = False  # it emits nothing else, so it counts only in the listed categories
    holds_solvent: bool = False  # kerosene or diesel in it is not burned
    burner_uses: tuple[str, ...] = ()  # what its burner could be for, as `operations.py` names them
    operation: str = ""  # what it does, if no worksheet is needed to tell: "painting", "solvent-cleaning" or "storage"

    @property
    def is_engine(self) -> bool:
        return self.burner == "engine"

    def word_for_product(self, description: str) -> str:
        """The first word of the description that says that a product is heated, if any does."""
        match = _pattern("heats a product").search(description)
        return match[0] if match else ""

    def may_emit_from_product(self, description: str) -> bool:
        product, water = _pattern("heats a product"), _pattern("heats only water or air")
        if self.product == "if named":  # a "dryer steam boiler" is a boiler, and a "furnace with a boiler" is not
            things = _BESIDE.split(description)
            return any(product.search(thing) and not water.search(thing) for thing in things)
        return bool(self.product) and bool(product.search(description) or not water.search(description))


@cache
def _table() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "kinds.json").read_text(encoding="utf-8")))


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{_table()['words'][name]})\b", re.IGNORECASE)


@cache
def kinds() -> dict[str, Kind]:
    return {row["id"]: _read_kind(row) for row in _table()["kinds"]}


def _read_kind(row: dict[str, Any]) -> Kind:
    traits: dict[str, Any] = {key: tuple(value) if isinstance(value, list) else value for key, value in row.items()}
    return Kind(**traits)


def mentions(subject: str, description: str) -> bool:
    """Whether a description has one of the words that the table holds for a subject."""
    return bool(_pattern(subject).search(description))


def kind_labels() -> dict[str, str]:
    return {kind.id: kind.label for kind in kinds().values()}


def kind_of(kind_id: str) -> Kind:
    """The last kind in the table is for whatever the others are not."""
    return kinds().get(kind_id) or list(kinds().values())[-1]


def kind_with(burner: str, *, for_emergencies: bool = False) -> Kind:
    if not burner:
        return kind_of("")
    return next(k for k in kinds().values() if (k.burner, k.for_emergencies) == (burner, for_emergencies))


def kind_for_worksheet(form_id: str) -> Kind:
    return next((kind for kind in kinds().values() if kind.worksheets[:1] == (form_id,)), kind_of(""))
