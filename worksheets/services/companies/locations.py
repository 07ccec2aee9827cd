"""A facility's county and thresholds: reading them from what is stored, and changing them."""

from collections.abc import Sequence
from dataclasses import replace

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.thresholds import designations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County, counties, territory_in_words, zip_area
from worksheets.major_source.thresholds.designations import OZONE
from worksheets.major_source.thresholds.location import (
    Answer,
    Location,
    is_in_doubt,
    is_looser,
    stored_location,
    thresholds_in,
)
from worksheets.models import Agency, Facility, User
from worksheets.services.core import events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.text import listed


def of(facility: Facility) -> Location:
    place = under(facility.agency, stored_location(counties().get(facility.county), facility.thresholds))
    if not place.county and not facility.zip_code:  # a visitor's, which began with a form and not with an address
        return replace(place, somewhere_in=tuple(facility.agency.territory))
    found = zip_area(facility.zip_code)
    return replace(place, likely_county=found.county if found else None)


def under(agency: Agency, place: Location) -> Location:
    """With the thresholds that the agency has set, and those of the county's own agency if that is another."""
    passed_over = None
    if place.county and place.county.code not in agency.territory:
        usual = agency_for(place.county)
        if usual.thresholds and _distance(usual, place.county) < _distance(agency, place.county):
            passed_over = designations.of_an_agency(str(usual), thresholds_in(usual.thresholds))
    return replace(place, agencys=thresholds_in(agency.thresholds), passed_over=passed_over)


def outside_its_territory(agency: Agency, state: str, county: County | None) -> str:
    """Blank if the agency covers the place, as far as we can tell."""
    states = {counties()[part].state if part in counties() else part for part in agency.territory}
    if county.is_in(agency.territory) if county else not states or state in states:
        return ""
    return f"{agency} covers {listed(territory_in_words(agency.territory))}, and this is in {county or state}."


def agency_for(county: County) -> Agency:
    """A county's own agency comes before its state's, and either before the one that stands for all others."""
    return min(Agency.objects.all(), key=lambda agency: _distance(agency, county))


def _distance(agency: Agency, county: County) -> tuple[bool, bool, bool]:
    return not county.is_in(agency.territory), county.code not in agency.territory, agency.is_other


def move_to(facility: Facility, county: County) -> None:
    """Not saved. What was said of another county's classes no longer holds; a first county loosens nothing."""
    if facility.county == county.code:
        return
    countys = designations.ozone_class(county)
    has_chosen = bool(facility.pk and not facility.county) and facility.area != facility.agency.default_area
    if not (has_chosen and is_looser(countys, facility.area)):
        facility.area = countys
    facility.county = county.code
    facility.thresholds = Location(own=stored_location(None, facility.thresholds).own).stated()


def save(
    user: User, facility: Facility, area: str, area_source: str, answers: dict[str, Answer], own: Sequence[Threshold]
) -> None:
    with writing():
        require_active_facility(user, facility)
        county, was = facility.county, facility.area
        facility.refresh_from_db()
        if facility.county != county:
            raise Refusal(FACILITY_CHANGED)
        place = of(facility)
        known = place.county or place.likely_county
        usual = designations.ozone_class(known) if known else facility.agency.default_area
        is_newly_looser = is_looser(area, usual) and (area != was or bool(place.area_source))
        if is_newly_looser and not area_source:
            raise Refusal("That class has higher thresholds than the county's. Say where it comes from.", "area_source")
        if area != usual:
            answers = {key: answer for key, answer in answers.items() if key != OZONE}
        stated = Location(place.county, area_source if area != usual else "", answers, tuple(own))
        facility.area, facility.thresholds = area, stated.stated()
        facility.save(update_fields=["area", "thresholds"])
        events.log("thresholds-saved", user, facility=facility.pk, area=area, stated=facility.thresholds)


def answer(user: User, facility: Facility, designation_id: str, said: Answer, other_class: str = "") -> None:
    """Whether one designation applies. Outside an ozone area, `other_class` is the facility's."""
    with writing():
        facility.refresh_from_db()
        place = of(facility)
        if designation_id not in place.designations or not is_in_doubt(place.designations[designation_id]):
            raise Refusal(FACILITY_CHANGED)
        if other_class:
            save(user, facility, other_class, said.source, dict(place.answers), place.own)
        else:
            save(user, facility, facility.area, place.area_source, {**place.answers, designation_id: said}, place.own)
