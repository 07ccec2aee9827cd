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
STATE_RULE = "state-rule"  # a state's threshold that we have read in its own words; STATE is one that we have not
UNCONFIRMED = (STATE, AGENCY)  # these count only in the worst case, until someone says that they apply
UNCLASSED = "attainment"  # marginal and moderate areas have the same thresholds, so the data does not name them


@dataclass(frozen=True)
class Designation:
    """Something that lowers the thresholds in a county, such as a serious ozone nonattainment area."""

    id: str  # a county has at most one of each
    name: str
    pollutants: tuple[str, ...]
    tons: Decimal
    citation: str
    is_partial: bool = False  # only part of the county has it
    ozone_class: str = ""
    note: str = ""
    own: tuple[Threshold, ...] = ()  # an agency's thresholds, which can differ by pollutant
    is_title_v: bool = False  # as in `Threshold`

    @property
    def thresholds(self) -> list[Threshold]:
        if self.own:
            return list(self.own)
        return [Threshold(pollutant, self.tons, self.citation, self.is_title_v) for pollutant in self.pollutants]


def agency_designation(name: str, own: tuple[Threshold, ...]) -> Designation:
    """An agency's own thresholds, for a facility in its territory that has chosen another agency."""
    return Designation(
        id=AGENCY,
        name=name,
        pollutants=tuple(threshold.pollutant for threshold in own),
        tons=min(threshold.limit for threshold in own),
        citation="; ".join(dict.fromkeys(threshold.citation for threshold in own)),
        own=own,
    )


@cache
def _table() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "county-classes.json").read_text(encoding="utf-8")))


def data_source() -> str:
    return f"{_table()['source']}; as of {_in_words(_table()['as_of'])}"


def state_thresholds_entered() -> str:
    return _in_words(_table()["state_thresholds_entered"])


def _in_words(iso_date: str) -> str:
    day = date.fromisoformat(iso_date)
    return f"{day:%B} {day.day}, {day.year}"


@cache
def designations_of(county: County) -> dict[str, Designation]:
    """A county's designations by id. Its state's own thresholds are among them."""
    by_id = {row["id"]: _federal_designation(row, county) for row in _table()["designations"] if _covers(row, county)}
    for row in _table()["state_thresholds"]:
        if _covers(row, county):
            key = STATE_RULE if row["is_confirmed"] else STATE
            by_id[key] = Designation(key, row["where"], tuple(row["pollutants"]), Decimal(row["tons"]), row["source"])
    return by_id


def _federal_designation(row: dict[str, Any], county: County) -> Designation:
    ozone_class = row.get("class", "")
    return Designation(
        id=row["id"],
        name=row["name"],
        pollutants=tuple(row["pollutants"]),
        tons=Decimal(row.get("tons") or regulations()["major_source"]["by_ozone_area"][ozone_class]),
        citation=row["citation"],
        is_partial=county.code in row["part"],
        ozone_class=ozone_class,
        note=row.get("note", ""),
        is_title_v=row.get("is_title_v", True),
    )


def _covers(row: dict[str, Any], county: County) -> bool:
    return county.state in row.get("states", ()) or county.code in (*row.get("whole", ()), *row.get("part", ()))


def ozone_class(county: County) -> str:
    """The county's ozone class. If parts of it have different classes, this is the stricter."""
    return designations_of(county)[OZONE].ozone_class if OZONE in designations_of(county) else UNCLASSED


def ozone_class_of_the_rest(county: County) -> str:
    """The class of the part of a county that is outside its strictest ozone area. Blank unless we know it."""
    return str(_table()["ozone_in_the_rest"].get(county.code, ""))


def stayed_since(county: County) -> str:
    """The date on which a court stayed the county's ozone class, or a blank."""
    return next((stay["since"] for stay in _table()["stays"] if county.code in stay["counties"]), "")
