"""What lowers a county's thresholds, from `fixtures/county-classes.json`."""

import json
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from worksheets import assets
from worksheets.catalog.regulations import regulations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County

OZONE, STATE, AGENCY = "ozone", "state", "agency"
UNCONFIRMED = (STATE, AGENCY)  # a worst case only, until someone says that it applies
UNCLASSED = "attainment"  # marginal and moderate areas have the same thresholds, so the data does not name them


@dataclass(frozen=True)
class Designation:
    id: str  # a county has at most one of each
    name: str
    pollutants: tuple[str, ...]
    tons: Decimal
    citation: str
    is_partial: bool = False  # only part of the county has it
    ozone_class: str = ""
    note: str = ""
    own: tuple[Threshold, ...] = ()  # an agency's, which can differ by pollutant

    @property
    def thresholds(self) -> list[Threshold]:
        return list(self.own) or [Threshold(pollutant, self.tons, self.citation) for pollutant in self.pollutants]


def of_an_agency(name: str, own: tuple[Threshold, ...]) -> Designation:
    """For a facility in its territory that has chosen another agency."""
    pollutants, lowest = tuple(each.pollutant for each in own), min(each.limit for each in own)
    return Designation(AGENCY, name, pollutants, lowest, "; ".join(dict.fromkeys(e.citation for e in own)), own=own)


@cache
def _table() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "county-classes.json").read_text(encoding="utf-8")))


def source() -> str:
    day = date.fromisoformat(_table()["as_of"])
    return f"{_table()['source']}; as of {day:%B} {day.day}, {day.year}"


@cache
def of(county: County) -> dict[str, Designation]:
    """By id. A state's own threshold is among them, though we know of it only at second hand."""
    found = {}
    for row in (row for row in _table()["designations"] if _covers(row, county)):
        ozone_class = row.get("class", "")
        tons = row.get("tons") or regulations()["major_source"]["by_ozone_area"][ozone_class]
        facts = (row["name"], tuple(row["pollutants"]), Decimal(tons), row["citation"])
        found[row["id"]] = Designation(row["id"], *facts, county.code in row["part"], ozone_class, row.get("note", ""))
    for row in (row for row in _table()["state_thresholds"] if _covers(row, county)):
        found[STATE] = Designation(STATE, row["where"], tuple(row["pollutants"]), Decimal(row["tons"]), "State rule")
    return found


def _covers(row: dict[str, Any], county: County) -> bool:
    return county.state in row.get("states", ()) or county.code in (*row.get("whole", ()), *row.get("part", ()))


def ozone_class(county: County) -> str:
    """The stricter one, if the county has two."""
    return of(county)[OZONE].ozone_class if OZONE in of(county) else UNCLASSED


def ozone_class_of_the_rest(county: County) -> str:
    """Blank unless we know it."""
    return str(_table()["ozone_in_the_rest"].get(county.code, ""))


def stayed_since(county: County) -> str:
    return next((stay["since"] for stay in _table()["stays"] if county.code in stay["counties"]), "")
