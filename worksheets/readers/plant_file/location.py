"""A plant file's county, and what it says of its thresholds."""

from typing import Any

from worksheets.errors import Refusal
from worksheets.major_source.thresholds.counties import County, county_by_code
from worksheets.major_source.thresholds.federal import read_lower_threshold
from worksheets.major_source.thresholds.location import Location, stored_location
from worksheets.text import one_line

LONGEST_SOURCE = 300
_DESIGNATIONS = ("ozone", "transport", "PM10", "PM2.5", "state", "agency")


def read_location(data: dict[str, Any]) -> Location:
    county = _read_county(data.get("county"))
    thresholds = _read_object(data.get("thresholds"), "thresholds", ("area_source", "answers", "lower"))
    stated: dict[str, Any] = {}
    if thresholds.get("area_source") not in (None, ""):
        stated["area_source"] = _read_source(thresholds["area_source"], "thresholds.area_source")
    stated["answers"] = _read_designations(thresholds.get("answers"))
    stated["lower"] = _read_lower_thresholds(thresholds.get("lower"))
    return stored_location(county, stated)


def _read_county(code: Any) -> County | None:
    if code in (None, ""):
        return None
    if not isinstance(code, str):
        raise Refusal('Give the FIPS code as text, such as "06073".', "county")
    try:
        return county_by_code(one_line(code)[:20])
    except Refusal as fault:
        raise Refusal(str(fault), "county") from None


def _read_designations(data: Any) -> dict[str, Any]:
    """Whether each designation, such as ozone nonattainment, applies to the plant, and who says so."""
    answers = {}
    for designation, value in _read_object(data, "thresholds.answers", _DESIGNATIONS).items():
        path = f"thresholds.answers.{designation}"
        answer = _read_object(value, path, ("applies", "source"))
        if not isinstance(answer.get("applies"), bool):
            raise Refusal("Give this as true or false.", f"{path}.applies")
        source = _read_source(answer.get("source"), f"{path}.source")
        answers[designation] = {"applies": answer["applies"], "source": source}
    return answers


def _read_lower_thresholds(data: Any) -> dict[str, Any]:
    pollutants = tuple(threshold.pollutant for threshold in Location().thresholds(""))
    thresholds = {}
    for pollutant, value in _read_object(data, "thresholds.lower", pollutants).items():
        path = f"thresholds.lower.{pollutant}"
        lower = _read_object(value, path, ("tons", "source"))
        tons = read_lower_threshold(pollutant, one_line(str(lower.get("tons") or "")), f"{path}.tons")
        thresholds[pollutant] = {"tons": str(tons), "source": _read_source(lower.get("source"), f"{path}.source")}
    return thresholds


def _read_object(value: Any, path: str, keys: tuple[str, ...]) -> dict[str, Any]:
    if not isinstance(value, dict | None):
        raise Refusal("It must be a JSON object.", path)
    if any(key not in keys for key in value or {}):
        raise Refusal(f"It takes only: {', '.join(keys)}.", path)
    return value or {}


def _read_source(value: Any, path: str) -> str:
    if not isinstance(value, str) or not 0 < len(one_line(value)) <= LONGEST_SOURCE:
        raise Refusal(f"Give the source as text, of up to {LONGEST_SOURCE} characters.", path)
    return one_line(value)
