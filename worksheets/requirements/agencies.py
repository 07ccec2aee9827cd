"""The agency that issues air permits in each county, from `fixtures/permitting-agencies.json`."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from worksheets import assets
from worksheets.major_source.thresholds.counties import County, counties
from worksheets.major_source.thresholds.location import Location
from worksheets.text import listed


@dataclass(frozen=True)
class PermittingAgency:
    name: str
    url: str = ""
    short_name: str = ""
    exemptions: str = ""  # its key in `fixtures/permit-exemptions.json`, if we hold any
    issues_permits: bool = True  # California's leaves them to its districts
    counties: Sequence[str] = ()
    parts_of: Sequence[str] = ()  # the counties of which it covers only a part

    @property
    def full_name(self) -> str:
        return f"{self.name} ({self.short_name})" if self.short_name else self.name


@dataclass(frozen=True)
class Jurisdiction:
    """Whom to ask about permits in one place."""

    agencies: tuple[PermittingAgency, ...] = ()  # one, unless the county is divided; none if we cannot tell
    url: str = ""  # the agency's own page, or else its state's
    note: str = ""  # what we do not know

    @property
    def name(self) -> str:
        return listed([agency.name for agency in self.agencies], "or")

    @property
    def exemptions(self) -> str:
        return self.agencies[0].exemptions if len(self.agencies) == 1 else ""

    @property
    def links(self) -> list[dict[str, str]]:
        return [{"name": agency.full_name, "url": agency.url or self.url} for agency in self.agencies]

    def to_json(self) -> dict[str, Any] | None:
        if not self.agencies:
            return None
        candidates = [{"name": agency.name, "url": agency.url or self.url} for agency in self.agencies]
        return {"name": self.name, "url": self.url, "note": self.note, "candidates": candidates}


@cache
def directory() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "permitting-agencies.json").read_text(encoding="utf-8")))


def jurisdiction_of(location: Location, territory: Sequence[str] = ()) -> Jurisdiction:
    """`territory` is that of the agency which the facility has chosen. It stands in for a county that is not given."""
    if county := location.county or location.likely_county:
        return in_county(county)
    if len(territory) == 1 and territory[0] in counties():
        return in_county(counties()[territory[0]])
    if len(territory) == 1 and territory[0] in directory()["states"]:
        state, local = _agencies_of(territory[0])
        if not local:
            return Jurisdiction((state,), state.url)
    return Jurisdiction(note="We cannot say which agency issues your permits until we have the county.")


def in_county(county: County) -> Jurisdiction:
    if county.state not in directory()["states"]:
        return Jurisdiction(note=f"We hold no agency for {county}. Ask EPA's regional office who issues its permits.")
    state, local = _agencies_of(county.state)
    for agency in local:
        if county.code in agency.counties:
            note = "" if agency.url else f"We hold no link to its own page, so the link is to the {state.name}'s."
            return Jurisdiction((agency,), agency.url or state.url, note)
    if in_part := [agency for agency in local if county.code in agency.parts_of]:
        return _in_divided_county(county, in_part, state)
    if state.issues_permits:
        return Jurisdiction((state,), state.url)
    note = f"A local district issues the permits in {county}. We do not hold its name, but the Board's map gives it."
    return Jurisdiction((state,), state.url, note)


def _in_divided_county(county: County, local: list[PermittingAgency], state: PermittingAgency) -> Jurisdiction:
    if len(local) > 1:
        return Jurisdiction(tuple(local), state.url, f"Each covers a part of {county}. Ask which has your address.")
    rest = f"the {state.name} covers the rest"
    if not state.issues_permits:
        rest = f"the map of the {state.name} names the district for the rest"
    return Jurisdiction((*local, state), state.url, f"{local[0].name} covers only a part of {county}, and {rest}.")


@cache
def _agencies_of(postal_code: str) -> tuple[PermittingAgency, list[PermittingAgency]]:
    """The state's own agency, and its local ones."""
    row = directory()["states"][postal_code]
    return PermittingAgency(**row["state"]), [PermittingAgency(**local) for local in row.get("local", ())]
