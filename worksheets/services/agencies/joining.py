"""Adding an agency that the fixtures do not have."""

import re
from collections.abc import Sequence
from zoneinfo import available_timezones

from worksheets.errors import Refusal
from worksheets.major_source.thresholds import designations
from worksheets.major_source.thresholds.counties import counties, state_names
from worksheets.major_source.thresholds.location import is_looser
from worksheets.models import Agency, User
from worksheets.services.accounts import people
from worksheets.services.core import events
from worksheets.services.core.transactions import writing


def add_agency(agency: Agency, admin_email: str, admin_name: str) -> User:
    """Add the agency and return its first administrator. A refusal names the field of `Agency` that is wrong."""
    _require_valid(agency)
    agency.default_area = _strictest_class(agency.territory)
    with writing():
        if Agency.objects.filter(pk=agency.pk).exists():
            raise Refusal(f"There is already an agency “{agency.pk}”. To add an administrator, use create_admin.", "id")
        taken = set(Agency.objects.values_list("prefix", flat=True))
        if agency.prefix in taken:
            raise Refusal(f"Another agency's record numbers begin with {agency.prefix}.", "prefix")
        agency.prefix = agency.prefix or _free_prefix(agency, taken)
        agency.save(force_insert=True)
        events.log("agency-added", None, agency=agency.pk, name=agency.name, territory=agency.territory)
        return people.create_administrator(agency, admin_email, admin_name)


def _require_valid(agency: Agency) -> None:
    if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", agency.pk) or len(agency.pk) > 30:
        raise Refusal("Give up to 30 small letters, digits and single hyphens, such as ohio-epa.", "id")
    for field, longest in (("name", 200), ("short_name", 60)):
        if not 0 < len(getattr(agency, field)) <= longest:
            raise Refusal(f"Give a name of up to {longest} characters.", field)
    if not re.fullmatch(r"([A-Z][A-Z0-9]{1,3})?", agency.prefix):
        raise Refusal("Give a capital letter and one to three more capitals or digits, such as OH.", "prefix")
    if agency.time_zone not in available_timezones():
        raise Refusal(f"There is no time zone “{agency.time_zone}”. Give one such as America/New_York.", "time_zone")
    if not agency.territory:
        raise Refusal("Give at least one state or county.", "territory")
    for part in agency.territory:
        if part not in state_names() and part not in counties():
            raise Refusal(f"“{part}” is not a state's two letters, or a county's five digits.", "territory")


def _strictest_class(territory: Sequence[str]) -> str:
    """The strictest ozone class in the territory, which is used for a facility whose county is not given."""
    strictest = designations.UNCLASSED
    for county in (county for county in counties().values() if county.is_in(territory)):
        if is_looser(strictest, designations.ozone_class(county)):
            strictest = designations.ozone_class(county)
    return strictest


def _free_prefix(agency: Agency, taken: set[str]) -> str:
    first = agency.territory[0]
    state = counties()[first].state if first in counties() else first
    return next(prefix for prefix in (state, *(f"{state}{n}" for n in range(2, 100))) if prefix not in taken)
