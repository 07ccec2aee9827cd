"""What a permit's caps in tons do to a facility's totals. A cap lowers its own pollutant alone."""

from collections.abc import Sequence
from decimal import Decimal

from worksheets.calc.numbers import add_up
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, Tons
from worksheets.catalog.pollutants import UNSPECIFIED_HAP, is_hazardous
from worksheets.major_source.shared_limits import SharedLimit

GUIDANCE = (
    "EPA's guidance of June 13, 1989 asks for limits on production or operation, with records, to back such a cap."
)


def within_facility_caps(tons: Tons, limits: Sequence[SharedLimit]) -> dict[str, Decimal]:
    """The totals under the caps on the whole facility. Caps on named units are already in those units' tons."""
    caps = [limit for limit in limits if limit.is_for_whole_facility]
    capped = dict(tons)
    for cap in caps:
        capped |= {key: cap.amount for key, value in capped.items() if value > cap.amount and cap.caps(key)}
    if any_caps_a_hap(caps) and ALL_HAP in capped:
        capped[ALL_HAP] = min(capped[ALL_HAP], most_of_all_haps([capped]))
    return capped


def any_caps_a_hap(limits: Sequence[SharedLimit]) -> bool:
    return any(limit.pollutant == SINGLE_HAP or (limit.pollutant and is_hazardous(limit.pollutant)) for limit in limits)


def most_of_all_haps(each_tons: Sequence[Tons]) -> Decimal:
    """All HAPs come to no more than each one's own worst year, added. An unspecified HAP may be any number of them."""
    if any(tons.get(UNSPECIFIED_HAP) for tons in each_tons):
        return Decimal("Infinity")
    return add_up(value for tons in each_tons for key, value in tons.items() if is_hazardous(key))
