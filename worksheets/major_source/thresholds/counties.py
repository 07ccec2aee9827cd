"""The counties of the United States, by FIPS code and by ZIP code."""

import json
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from worksheets import assets
from worksheets.errors import Refusal

# "Municipality of Anchorage" is "Anchorage Municipality". "City" stays, since Baltimore city is not Baltimore County.
_KINDS_OF_COUNTY = re.compile(r"\b(city and borough|municipality|municipio|borough|county|of)\b")


@dataclass(frozen=True)
class County:
    code: str
    name: str
    state: str

    def __str__(self) -> str:
        return f"{self.name}, {self.state}"

    def is_in(self, territory: Sequence[str]) -> bool:
        """A territory lists states and counties. An empty one is everywhere."""
        return not territory or self.state in territory or self.code in territory


@cache
def _states() -> dict[str, Any]:
    return dict(json.loads((assets.FIXTURES / "county-codes.json").read_text(encoding="utf-8"))["states"])


def state_names() -> dict[str, str]:
    return {postal: state["name"] for postal, state in _states().items()}


@cache
def counties() -> dict[str, County]:
    found: dict[str, County] = {}
    for postal, state in _states().items():
        found |= {code: County(code, name, postal) for code, name in state["counties"].items()}
    return found


def counties_in(state: str) -> list[County]:
    return sorted((each for each in counties().values() if each.state == state), key=lambda each: each.name)


def county_by_code(code: str) -> County:
    if code not in counties():
        raise Refusal(f"No county has the FIPS code “{code}”. A code has five digits, such as 06073.")
    return counties()[code]


def territory_in_words(territory: Sequence[str]) -> list[str]:
    return [state_names().get(part) or str(county_by_code(part)) for part in territory]


@dataclass(frozen=True)
class ZipArea:
    city: str
    state: str
    county: County | None  # the one that holds most of it; a ZIP code can cross a county line


@lru_cache(maxsize=1024)  # the library searches its whole table each time
def zip_area(zip_code: str) -> ZipArea | None:
    if not re.fullmatch(r"[0-9]{5}(-[0-9]{4})?", zip_code):
        return None
    import zipcodes  # only now, because its table takes a second to load

    for found in zipcodes.matching(zip_code[:5]):
        candidates, name = counties_in(found["state"]), _plain_name(found["county"] or "")
        named = candidates if len(candidates) == 1 else [each for each in candidates if _plain_name(each.name) == name]
        return ZipArea(found["city"], found["state"], named[0] if len(named) == 1 else None)
    return None


def _plain_name(name: str) -> str:
    return re.sub(r"[^a-z]", "", unicodedata.normalize("NFKD", _KINDS_OF_COUNTY.sub("", name.lower())))
