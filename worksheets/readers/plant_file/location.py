"""A plant file's county, and what it says of its thresholds."""

from typing import Any

from worksheets.errors import Refusal
from worksheets.major_source.thresholds.counties import county_with
from worksheets.major_source.thresholds.federal import read_tons
from worksheets.major_source.thresholds.location import Location, stored_location
from worksheets.text import one_line

LONGEST_SOURCE = 300
_DESIGNATIONS = ("ozone", "transport", "PM10", "PM2.5", "state", "agency")


def read_location(data: dict[str, Any]) -> Location:
    county, code = None, data.get("county")
    if code not in (None, ""):
        if not isinstance(code, str):
            raise Refusal('Give the FIPS code as text, such as "06073".', "county")
        try:
            county = county_with(one_line(code)[:20])
        except Refusal as fault:
            raise Refusal(str(fault), "county") from None
    given = _read_object(data.get("thresholds"), "thresholds", ("area_source", "answers", "lower"))
    stated: dict[str, Any] = {"answers": {}, "lower": {}}
    if given.get("area_source") not in (None, ""):
        stated["area_source"] = _read_source(given["area_source"], "thresholds.area_source")
    for key, answer in _read_object(given.get("answers"), "thresholds.answers", _DESIGNATIONS).items():
        path = f"thresholds.answers.{key}"
        answer = _read_object(answer, path, ("applies", "source"))
        if not isinstance(answer.get("applies"), bool):
            raise Refusal("Give this as true or false.", f"{path}.applies")
        stated["answers"][key] = {
            "applies": answer["applies"],
            "source": _read_source(answer.get("source"), f"{path}.source"),
        }
    tests = tuple(each.pollutant for each in Location().thresholds(""))
    for key, lower in _read_object(given.get("lower"), "thresholds.lower", tests).items():
        path = f"thresholds.lower.{key}"
        lower = _read_object(lower, path, ("tons", "source"))
        tons = read_tons(key, one_line(str(lower.get("tons") or "")), f"{path}.tons")
        stated["lower"][key] = {"tons": str(tons), "source": _read_source(lower.get("source"), f"{path}.source")}
    return stored_location(county, stated)


def _read_object(found: Any, path: str, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(found, dict | None):
        raise Refusal("It must be a JSON object.", path)
    if any(key not in keys for key in found or {}):
        raise Refusal(f"It takes only: {', '.join(keys)}.", path)
    return found or {}


def _read_source(found: Any, path: str) -> str:
    if not isinstance(found, str) or not 0 < len(one_line(found)) <= LONGEST_SOURCE:
        raise Refusal(f"Give the source as text, of up to {LONGEST_SOURCE} characters.", path)
    return one_line(found)
