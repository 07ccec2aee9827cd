"""Thresholds and other regulatory figures, from `fixtures/thresholds.json`."""

import json
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets import assets
from worksheets.calc.tons import Threshold


@cache
def rules() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "thresholds.json").read_text(encoding="utf-8")))


def thresholds(area: str) -> list[Threshold]:
    """The major-source tests for a facility in this class of ozone area."""
    major = rules()["major_source"]
    lower = dict.fromkeys(major["ozone_precursors"], major["by_ozone_area"].get(area))
    return [
        Threshold(pollutant, Decimal(lower.get(pollutant) or limit), major["citation"])
        for pollutant, limit in major["tons_per_year"].items()
    ]


def worst_cases() -> dict[str, Any]:
    """Our own bounds on what nobody has told us."""
    return dict(rules()["worst_cases"])


def most_sulfur(fuel: str, usual: Decimal) -> Decimal:
    """In percent."""
    return max(usual, Decimal(worst_cases()["sulfur_percent"].get(fuel, usual)))
