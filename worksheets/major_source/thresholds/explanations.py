"""Where a facility's thresholds come from, in sentences."""

from collections.abc import Iterator, Sequence

from worksheets.calc.numbers import plain
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.catalog.equipment import AREAS
from worksheets.major_source.thresholds import designations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County
from worksheets.major_source.thresholds.designations import AGENCY, OZONE, STATE, UNCONFIRMED, Designation
from worksheets.major_source.thresholds.location import Location, is_in_doubt
from worksheets.text import listed

_TESTS = {SINGLE_HAP: "any single HAP", ALL_HAP: "all HAPs together"}


def name_of_test(pollutant: str) -> str:
    return _TESTS.get(pollutant, pollutant)


def class_name(area: str) -> str:
    return AREAS[area].partition(" (")[0].lower()


def in_tons(thresholds: Sequence[Threshold]) -> str:
    """Such as "25 tons a year for NOx and VOC"."""
    by_limit: dict[str, list[str]] = {}
    for each in thresholds:
        by_limit.setdefault(plain(each.limit), []).append(name_of_test(each.pollutant))
    return "; ".join(f"{limit} tons a year for {listed(names)}" for limit, names in by_limit.items())


def about(county: County, designation: Designation) -> str:
    tons = in_tons(designation.thresholds)
    if designation.id == STATE:
        return f"Secondary sources say that the threshold in {designation.name} is {tons}."
    if designation.id == AGENCY:
        return f"{designation.name} covers {county}, and has set {tons} ({designation.citation})."
    where = f"Part of {county}," if designation.is_partial else f"{county},"
    return f"{where} is in {designation.name}: {tons} ({designation.citation})."


def question_about(designation: Designation) -> str:
    if designation.id == STATE:
        return f"Does the state's threshold of {designation.tons} tons apply to this facility?"
    if designation.id == AGENCY:
        return f"Do the thresholds of {designation.name} apply to this facility?"
    return f"Is the facility in the part of its county that is in {designation.name}?"


def notes(area: str, place: Location) -> list[str]:
    found = list(_of_the_county(area, place, place.county)) if place.county else []
    if place.area_source:
        found.append(f"The ozone class is given as {class_name(area)}. Source: {_sentence(place.area_source)}")
    elif not place.county:
        found.append(f"No county is given, so the thresholds are those of the ozone class, {class_name(area)}.")
    for who, lower in (("The agency has set", place.agencys), ("A lower threshold is given:", place.own)):
        for source in dict.fromkeys(each.citation for each in lower):
            tons = in_tons([each for each in lower if each.citation == source])
            found.append(f"{who} {tons}. Source: {_sentence(source)}")
    return found


def _of_the_county(area: str, place: Location, county: County) -> Iterator[str]:
    for each in place.designations.values():
        yield " ".join(filter(None, [about(county, each), _standing(area, place, each), each.note]))
    if since := designations.stayed_since(county):
        yield (
            f"Secondary sources say that a court stayed its serious class on {since}. We use the class all the same; "
            "while the stay holds, the threshold is 100 tons a year."
        )
    if place.designations:
        yield "Confirm these with your agency: a state can set a lower threshold, or keep that of an older standard."
    else:
        yield f"{county}, is in no area that has lower federal thresholds. A state can set lower ones."
    yield f"The county's classes are from {designations.source()}."


def _standing(area: str, place: Location, designation: Designation) -> str:
    if not is_in_doubt(designation):
        return ""
    if answer := place.answers.get(designation.id):
        return f"It is stated {'' if answer.applies else 'not '}to apply here. Source: {_sentence(answer.source)}"
    if designation.id in UNCONFIRMED:
        return "We say “minor” only if the facility is under that too."
    is_used = designation.id != OZONE or designation.ozone_class == area
    return "We use that lower figure until you say that the facility is outside that part." if is_used else ""


def stricter_county(area: str, place: Location) -> str:
    """For a class or county of the facility's own choosing, with no source. Blank if there is nothing to tell."""
    if place.county and place.area_source:
        return ""
    used = {each.pollutant: each.limit for each in place.thresholds(area)}
    found = {}
    if ozone := place.designations.get(OZONE):  # its county's other designations have been applied or answered
        found[f"This facility is in {place.county}"] = ozone.thresholds
    if (likely := place.likely_county) and likely != place.county:
        found[f"This facility's ZIP code is in {likely}"] = Location(likely).strictest(designations.ozone_class(likely))
    for where, countys in found.items():
        if lower := [each for each in countys if each.limit < used[each.pollutant]]:
            return f"{where}, where the threshold can be lower than the one used here: {in_tons(lower)}."
    return ""


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."
