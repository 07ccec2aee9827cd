"""The federal major-source thresholds, and reading a lower one that someone enters in place of one."""

import re
from collections.abc import Container
from decimal import Decimal

from worksheets.catalog.regulations import regulations
from worksheets.errors import Refusal
from worksheets.major_source.thresholds.checks import Threshold


def read_lower_threshold(pollutant: str, typed: str, field: str) -> Decimal:
    federal = Decimal(regulations()["major_source"]["tons_per_year"][pollutant])
    if not re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,6})?|\.[0-9]{1,6}", typed) or not Decimal(typed):
        raise Refusal("Enter the tons a year as a number above zero, such as 25.", field)
    if Decimal(typed) > federal:
        raise Refusal(f"A threshold can be lower than the federal {federal} tons, but not higher.", field)
    return Decimal(typed)


def federal_thresholds(area: str) -> list[Threshold]:
    """The major-source thresholds for a facility in this class of ozone area."""
    major = regulations()["major_source"]
    lower = dict.fromkeys(major["ozone_precursors"], major["by_ozone_area"].get(area))
    return [
        Threshold(pollutant, Decimal(lower.get(pollutant) or limit), major["citation"], is_title_v=True)
        for pollutant, limit in major["tons_per_year"].items()
    ]


def other_thresholds(pollutants: Container[str]) -> list[Threshold]:
    """The thresholds on regulated pollutants that few facilities emit, for those of them that are among these."""
    other = regulations()["major_source"]["other_regulated"]
    emitted = (pollutant for pollutant in other["pollutants"] if pollutant in pollutants)
    return [
        Threshold(pollutant, Decimal(other["tons_per_year"]), other["citation"], is_title_v=True)
        for pollutant in emitted
    ]
