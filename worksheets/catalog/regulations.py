"""Thresholds and other regulatory figures, from `fixtures/thresholds.json`."""

import json
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets import assets


@cache
def regulations() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "thresholds.json").read_text(encoding="utf-8")))


def worst_cases() -> dict[str, Any]:
    """Our own bounds on what nobody has told us."""
    return dict(regulations()["worst_cases"])


def most_sulfur(fuel: str, usual: Decimal) -> Decimal:
    """Our worst case for the sulfur in a fuel, in percent."""
    return max(usual, Decimal(worst_cases()["sulfur_percent"].get(fuel, usual)))
