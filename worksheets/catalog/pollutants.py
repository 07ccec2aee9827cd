"""The substances that a factor table may name, from `fixtures/pollutants.json`."""

import json
from dataclasses import dataclass
from functools import cache

from worksheets import assets

CRITERIA = ("NOx", "CO", "SO2", "VOC", "PM", "PM10", "PM2.5")


@dataclass(frozen=True)
class Pollutant:
    id: str
    name: str
    kind: str  # "criteria", "organic", "toxic" or "greenhouse"
    hap: str = ""  # the hazardous air pollutant that it counts as, if any
    also: tuple[str, ...] = ()  # other names that forms use for it


@cache
def pollutants() -> dict[str, Pollutant]:
    rows = json.loads((assets.FIXTURES / "pollutants.json").read_text(encoding="utf-8"))["pollutants"]
    return {row["id"]: Pollutant(**{**row, "also": tuple(row.get("also", ()))}) for row in rows}


@cache
def _ids_by_name() -> dict[str, str]:
    return {name.lower(): p.id for p in pollutants().values() for name in (p.id, *p.also)}


def canonical(name: str) -> str:
    """The id for `SOx`, `ROG` or `nox`; anything that is no pollutant is returned as it is."""
    return _ids_by_name().get(name.lower(), name)


def name_of(pollutant: str) -> str:
    return pollutants()[pollutant].name if pollutant in pollutants() else pollutant
