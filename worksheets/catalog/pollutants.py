"""The substances that a factor table may name, from `fixtures/pollutants.json`."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache

from worksheets import assets
from worksheets.calc.tons import ALL_HAP
from worksheets.catalog.regulations import regulations

CRITERIA = ("NOx", "CO", "SO2", "VOC", "PM", "PM10", "PM2.5")
GREENHOUSE = ("CO2", "CH4", "N2O", "CO2e")
PARTICULATE = ("PM", "PM10", "PM2.5")
# These are neither criteria nor hazardous, but each has a threshold, which is tested if a facility emits it.
OTHER_REGULATED = tuple(regulations()["major_source"]["other_regulated"]["pollutants"])
UNSPECIFIED_HAP = "unspecified HAP"  # hazardous, or possibly so, with nobody having said which HAP it is
LEAD = "lead"  # the one HAP that has a threshold of its own
# Without a figure of its own, a pollutant takes that of the one beside it here.
STANDS_IN = {"VOC": "HC", "PM10": "PM", "PM2.5": "PM10", "total reduced sulfur": "hydrogen sulfide"}
# How permits name them, besides the names in the fixture.
_OTHER_NAMES = {
    **dict.fromkeys(("hap", "hazardous air pollutant"), ALL_HAP),
    **dict.fromkeys(("volatile organic compound", "vom"), "VOC"),
    **dict.fromkeys(("nitrogen oxide", "oxides of nitrogen", "no2"), "NOx"),
    **dict.fromkeys(("sulfur dioxide", "sulfur oxide"), "SO2"),
    **{"carbon monoxide": "CO", "particulate": "PM", "pm-10": "PM10", "pm-2.5": "PM2.5", "xylene": "xylenes"},
}
_NOT_HAZARDOUS = frozenset((*CRITERIA, *OTHER_REGULATED, *GREENHOUSE))


@dataclass(frozen=True)
class Pollutant:
    id: str
    name: str
    kind: str  # "criteria", "organic", "toxic", "greenhouse", or "part" of another
    hap: str = ""  # the hazardous air pollutant that it counts as, if any
    also: tuple[str, ...] = ()  # other names that forms use for it
    in_tables: tuple[str, ...] = ()  # still others, which are sure to mean it only in a table of factors


@cache
def pollutants() -> dict[str, Pollutant]:
    rows = json.loads((assets.FIXTURES / "pollutants.json").read_text(encoding="utf-8"))["pollutants"]
    return {
        row["id"]: Pollutant(**row | {key: tuple(row.get(key, ())) for key in ("also", "in_tables")}) for row in rows
    }


@cache
def _ids_by_name() -> dict[str, str]:
    return {name.lower(): p.id for p in pollutants().values() for name in (p.id, *p.also)}


def canonical(name: str) -> str:
    """The id for `SOx`, `ROG` or `nox`; anything that is no pollutant is returned as it is."""
    return _ids_by_name().get(name.lower(), name)


@lru_cache(maxsize=2048)
def name_of(pollutant: str) -> str:
    return pollutants()[pollutant].name if pollutant in pollutants() else pollutant


@lru_cache(maxsize=2048)
def counted_as(pollutant: str) -> str:
    """The name under which a facility adds it up: its HAP's, or its own. Blank if no total includes it."""
    if pollutant in _NOT_HAZARDOUS:
        return pollutant
    return pollutants()[pollutant].hap if pollutant in pollutants() else ""


@lru_cache(maxsize=2048)
def is_hazardous(name: str) -> bool:
    """`name` is one that `counted_as` gives."""
    return name not in _NOT_HAZARDOUS and name != ALL_HAP


def named_haps(names: Iterable[str]) -> list[str]:
    return [name for name in names if is_hazardous(name) and name != UNSPECIFIED_HAP]


def names_only(text: str, pollutant: str) -> bool:
    """Whether the text names this pollutant, with no word such as “filterable” that makes it another figure."""
    others = _pollutant_names().sub("", text, count=1).lower().split()
    return pollutant_named_in(text) == pollutant and set(others) <= {"total", "emissions", "emitted"}


def pollutant_named_in(text: str) -> str:
    """The name under which a facility adds up the first pollutant that the text names, or ALL_HAP. Blank if none."""
    named = _pollutant_names().search(text)
    if named is None:
        return ""
    spelled = named[1].lower()
    return _OTHER_NAMES.get(spelled) or counted_as(canonical(spelled)) or canonical(spelled)


@cache
def _pollutant_names() -> re.Pattern[str]:
    longest_first = sorted([*_ids_by_name(), *_OTHER_NAMES], key=len, reverse=True)
    return re.compile(rf"(?<![a-z])({'|'.join(map(re.escape, longest_first))})s?(?![a-z])", re.IGNORECASE)
