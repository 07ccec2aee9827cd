"""Where a facility's thresholds come from, in sentences."""

from collections.abc import Iterator, Sequence

from worksheets.calc.numbers import plain
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP
from worksheets.catalog.equipment import AREAS
from worksheets.major_source.thresholds import designations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County
from worksheets.major_source.thresholds.designations import AGENCY, OZONE, STATE, STATE_RULE, UNCONFIRMED, Designation
from worksheets.major_source.thresholds.location import Location, is_in_doubt
from worksheets.text import listed

_THRESHOLD_NAMES = {SINGLE_HAP: "any single HAP", ALL_HAP: "all HAPs together"}


def threshold_name(pollutant: str) -> str:
    return _THRESHOLD_NAMES.get(pollutant, pollutant)


def class_name(area: str) -> str:
    return AREAS[area].partition(" (")[0].lower()


def thresholds_in_words(thresholds: Sequence[Threshold]) -> str:
    """Such as "25 tons a year for NOx and VOC"."""
    by_limit: dict[str, list[str]] = {}
    for threshold in thresholds:
        by_limit.setdefault(plain(threshold.limit), []).append(threshold_name(threshold.pollutant))
    return "; ".join(f"{limit} tons a year for {listed(names)}" for limit, names in by_limit.items())


def describe_designation(county: County, designation: Designation) -> str:
    tons = thresholds_in_words(designation.thresholds)
    if designation.id == STATE:
        return f"Secondary sources say that the threshold in {designation.name} is {tons} ({designation.citation})."
    if designation.id == STATE_RULE:
        return f"The threshold in {designation.name} is {tons}. Source: {_sentence(designation.citation)}"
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


def threshold_notes(area: str, location: Location) -> list[str]:
    notes = list(_of_the_county(area, location, location.county)) if location.county else []
    if location.area_source:
        notes.append(f"The ozone class is given as {class_name(area)}. Source: {_sentence(location.area_source)}")
    elif not location.county:
        notes.append(f"No county is given, so the thresholds are those of the ozone class, {class_name(area)}.")
    for who, lower in (
        ("The agency has set", location.agency_thresholds),
        ("A lower threshold is given:", location.own_thresholds),
    ):
        for source in dict.fromkeys(threshold.citation for threshold in lower):
            tons = thresholds_in_words([threshold for threshold in lower if threshold.citation == source])
            notes.append(f"{who} {tons}. Source: {_sentence(source)}")
    return notes


def _of_the_county(area: str, location: Location, county: County) -> Iterator[str]:
    for designation in location.designations.values():
        about, applies = describe_designation(county, designation), _whether_it_applies(area, location, designation)
        yield " ".join(sentence for sentence in (about, applies, designation.note) if sentence)
    if since := designations.stayed_since(county):
        yield (
            f"Secondary sources say that a court stayed its serious class on {since}. We use the class all the same; "
            "while the stay holds, the threshold is 100 tons a year."
        )
    if not location.designations:
        yield f"{county}, is in no area that has lower federal thresholds."
    yield (
        "Confirm these with your agency: a state can set a lower threshold, or keep that of an older standard. "
        f"Our list of those was entered on {designations.state_thresholds_entered()}, from pages that were mostly "
        "undated. It covers NOx and VOC, and it does not cover most of California's districts."
    )
    yield f"The county's classes are from {designations.data_source()}."


def _whether_it_applies(area: str, location: Location, designation: Designation) -> str:
    if not is_in_doubt(designation):
        return ""
    if answer := location.answers.get(designation.id):
        return f"It is stated {'' if answer.applies else 'not '}to apply here. Source: {_sentence(answer.source)}"
    if designation.id in UNCONFIRMED:
        return "We say “minor” only if the facility is under that too."
    is_used = designation.id != OZONE or designation.ozone_class == area
    return "We use that lower figure until you say that the facility is outside that part." if is_used else ""


def stricter_county_warning(area: str, location: Location) -> str:
    """A warning if the facility has chosen a looser class or county than its address gives, and cites no source."""
    if location.county and location.area_source:
        return ""
    used = {threshold.pollutant: threshold.limit for threshold in location.thresholds(area)}
    by_reason = {}
    if ozone := location.designations.get(OZONE):  # its county's other designations have been applied or answered
        by_reason[f"This facility is in {location.county}"] = ozone.thresholds
    if (likely := location.likely_county) and likely != location.county:
        by_reason[f"This facility's ZIP code is in {likely}"] = Location(likely).strictest(
            designations.ozone_class(likely)
        )
    for where, of_the_county in by_reason.items():
        if lower := [threshold for threshold in of_the_county if threshold.limit < used[threshold.pollutant]]:
            return f"{where}, where the threshold can be lower than the one used here: {thresholds_in_words(lower)}."
    return ""


def _sentence(text: str) -> str:
    return text if text.endswith((".", "?", "!")) else f"{text}."
