"""A facility's county and thresholds: reading them from what is stored, and changing them."""

from collections.abc import Sequence
from dataclasses import replace

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.thresholds import designations
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import County, counties, territory_in_words, zip_area
from worksheets.major_source.thresholds.designations import OZONE
from worksheets.major_source.thresholds.location import (
    DesignationAnswer,
    Location,
    is_in_doubt,
    is_looser,
    stored_location,
    thresholds_from_json,
)
from worksheets.models import Agency, Facility, User
from worksheets.services.core import events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing
from worksheets.text import listed


def location_of(facility: Facility) -> Location:
    location = with_agency_thresholds(
        facility.agency, stored_location(counties().get(facility.county), facility.thresholds)
    )
    postal_area = zip_area(facility.zip_code)
    likely = postal_area.county if postal_area else None
    if location.county:
        return replace(location, likely_county=likely)
    if likely:  # its address says where it is, so we ask for the county only if that one's thresholds would matter
        return replace(location, likely_county=likely, territory=(likely.code,))
    return replace(location, territory=tuple(facility.agency.territory), has_no_county_or_territory=True)


def with_agency_thresholds(agency: Agency, location: Location) -> Location:
    """With the thresholds that the agency has set, and those of the county's own agency if that is another."""
    local_agency = None
    if location.county and location.county.code not in agency.territory:
        usual = agency_for(location.county)
        if usual.thresholds and _order_of_preference(usual, location.county) < _order_of_preference(
            agency, location.county
        ):
            local_agency = designations.agency_designation(str(usual), thresholds_from_json(usual.thresholds))
    return replace(location, agency_thresholds=thresholds_from_json(agency.thresholds), local_agency=local_agency)


def outside_its_territory(agency: Agency, state: str, county: County | None) -> str:
    """A warning that the agency does not cover this state or county. Blank if it does, as far as we can tell."""
    states = {counties()[part].state if part in counties() else part for part in agency.territory}
    if county.is_in(agency.territory) if county else not states or state in states:
        return ""
    return f"{agency} covers {listed(territory_in_words(agency.territory))}, and this is in {county or state}."


def agency_for(county: County) -> Agency:
    """A county's own agency comes before its state's, and either before the one that stands for all others."""
    return min(Agency.objects.all(), key=lambda agency: _order_of_preference(agency, county))


def _order_of_preference(agency: Agency, county: County) -> tuple[bool, bool, bool]:
    covers_it, names_it = county.is_in(agency.territory), county.code in agency.territory
    return not covers_it, not names_it, agency.is_other


def move_to_county(facility: Facility, county: County) -> None:
    """Set a facility's county and ozone class, without saving it. Answers about its old county are dropped.

    If it had no county and someone chose its class, its first county never makes that class looser.
    """
    if facility.county == county.code:
        return
    countys_class = designations.ozone_class(county)
    has_chosen = bool(facility.pk and not facility.county) and facility.area != facility.agency.default_area
    if not (has_chosen and is_looser(countys_class, facility.area)):
        facility.area = countys_class
    facility.county = county.code
    facility.thresholds = Location(own_thresholds=stored_location(None, facility.thresholds).own_thresholds).stated()


def save_thresholds(
    user: User,
    facility: Facility,
    area: str,
    area_source: str,
    answers: dict[str, DesignationAnswer],
    own: Sequence[Threshold],
) -> None:
    with writing():
        require_active_facility(user, facility)
        county, was = facility.county, facility.area
        facility.refresh_from_db()
        if facility.county != county:
            raise Refusal(FACILITY_CHANGED)
        location = location_of(facility)
        known = location.county or location.likely_county
        usual = designations.ozone_class(known) if known else facility.agency.default_area
        is_newly_looser = is_looser(area, usual) and (area != was or bool(location.area_source))
        if is_newly_looser and not area_source:
            raise Refusal("That class has higher thresholds than the county's. Say where it comes from.", "area_source")
        if area != usual:
            answers = {key: answer for key, answer in answers.items() if key != OZONE}
        stated = Location(location.county, area_source if area != usual else "", answers, tuple(own))
        facility.area, facility.thresholds = area, stated.stated()
        facility.save(update_fields=["area", "thresholds"])
        events.log("thresholds-saved", user, facility=facility.pk, area=area, stated=facility.thresholds)


def answer_designation(
    user: User, facility: Facility, designation_id: str, answer: DesignationAnswer, other_class: str = ""
) -> None:
    """Record whether one designation applies. For a facility outside an ozone area, `other_class` is its own class."""
    with writing():
        facility.refresh_from_db()
        location = location_of(facility)
        if designation_id not in location.designations or not is_in_doubt(location.designations[designation_id]):
            raise Refusal(FACILITY_CHANGED)
        if other_class:
            save_thresholds(user, facility, other_class, answer.source, dict(location.answers), location.own_thresholds)
        else:
            save_thresholds(
                user,
                facility,
                facility.area,
                location.area_source,
                {**location.answers, designation_id: answer},
                location.own_thresholds,
            )
