"""Whether a facility is major for hazardous air pollutants alone, on which many federal rules turn."""

from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, Tons
from worksheets.catalog.pollutants import is_hazardous
from worksheets.major_source.open_questions import certain_totals, lowest_totals
from worksheets.major_source.thresholds.federal import federal_thresholds
from worksheets.major_source.verdict import Determination


def is_major_for_haps(facility: Determination) -> bool | None:
    """True if it is even at the best case, and False if it is not even at the worst. None while that is open."""
    if reached := haps_reached(facility, facility.totals):
        if haps_reached(facility, certain_totals(facility)):
            return True
        return True if haps_reached(facility, lowest_totals(facility, reached)) else None
    is_all_known = facility.equipment_is_complete and facility.is_bounded  # its county makes no difference
    return False if is_all_known and not haps_reached(facility, facility.worst_totals) else None


def haps_reached(facility: Determination, tons: Tons) -> list[str]:
    """Those that reach the federal thresholds. An agency's lower ones do not make a source major for these rules."""
    limits = {threshold.pollutant: threshold.limit for threshold in federal_thresholds(facility.area)}
    hazardous = {key: limits[SINGLE_HAP] for key in tons if is_hazardous(key)} | {ALL_HAP: limits[ALL_HAP]}
    return [key for key, limit in hazardous.items() if tons.get(key, 0) >= limit]
