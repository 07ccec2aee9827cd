"""A summary's notes: what is missing, what is assumed, and which other rules are worth knowing of."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal

from worksheets.calc.numbers import in_a_summary
from worksheets.calc.result import Notice
from worksheets.calc.tons import total
from worksheets.calc.worst_year import WHOLE_YEAR
from worksheets.catalog.pollutants import CRITERIA
from worksheets.catalog.regulations import regulations
from worksheets.major_source.counted_worksheets import HOURS
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.open_questions import OpenQuestion
from worksheets.major_source.thresholds.explanations import stricter_county_warning
from worksheets.major_source.totals import increases
from worksheets.major_source.verdict import Determination
from worksheets.major_source.wording import largest_in_words
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import first_few, listed

MISSING, ASSUMED, WORTH_KNOWING = "missing", "assumption", "advice"  # the three groups of notices
STRICTER_COUNTY, NO_COUNTY, UPPER_BOUND = "stricter-county", "county-unknown", "upper-bound"
# These are shown beside the verdict, whether or not they could change it.
TO_CORRECT = ("differs-from-record", "signed-figure-low", STRICTER_COUNTY, NO_COUNTY, UPPER_BOUND)
_MISSING_CODES = ("not-covered", "no-figures", "no-factor", "no-hap-factors", *TO_CORRECT)
# The assumptions of ours that get a notice of their own when they decide the verdict.
_WHEN_IT_DECIDES = {
    "doubtful-factor": Notice("doubt-changes-verdict", "A doubtful agency factor decides this verdict."),
    "pm-as-pm10": Notice("stand-in-changes-verdict", "Counting a form's PM as PM10 decides this verdict."),
}
_METHOD = Notice(
    "method",
    "Each unit runs at full capacity all year, unless a permit limits it. Without a finer factor, PM counts as "
    "PM10 and PM10 as PM2.5. Greenhouse gases decide no verdict.",
)


def facility_notices(facility: Determination, questions: Sequence[OpenQuestion]) -> dict[str, list[Notice]]:
    return {
        MISSING: [*_for_all_units(facility, _missing_figures), *_county(facility), *_upper_bounds(facility)],
        ASSUMED: [_METHOD, *_for_all_units(facility, _assumptions), *_fugitives(facility), *_facility_caps(facility)],
        WORTH_KNOWING: [
            *_deciding_assumptions(questions),
            *_more_hours_than_counted(facility),
            *_psd(facility),
        ],
    }


def _for_all_units(facility: Determination, notices_of: Callable[[EmissionUnit], Iterable[Notice]]) -> list[Notice]:
    """One notice for all the units of which the same is true, beginning with their IDs."""
    unit_ids: dict[Notice, list[str]] = {}
    for unit in facility.units:
        for notice in dict.fromkeys(notices_of(unit)):
            unit_ids.setdefault(notice, []).append(unit.id)
    return [Notice(notice.code, f"{listed(first_few(ids))}: {notice.message}") for notice, ids in unit_ids.items()]


def _missing_figures(unit: EmissionUnit) -> Iterator[Notice]:
    for emissions in unit.by_worksheet:
        for assumption in (bound.assumption for bound in emissions.bounds):
            if assumption.code == "not-covered":
                yield Notice(assumption.code, "not covered by any worksheet, so its emissions are not counted.")
            elif assumption.code in _MISSING_CODES:
                yield Notice(assumption.code, assumption.message)


def _county(facility: Determination) -> Iterator[Notice]:
    if facility.location.has_no_county_or_territory:
        message = "No county is given. In some counties a threshold is as low as 10 tons a year: name the county."
        yield Notice(NO_COUNTY, message)
    elif warning := stricter_county_warning(facility.area, facility.location):
        yield Notice(STRICTER_COUNTY, warning)


def _upper_bounds(facility: Determination) -> Iterator[Notice]:
    if facility.totals_are_upper_bounds:
        message = (
            "Its shared permit limits overlap in too many ways for us to find the exact worst year. The totals are "
            "upper bounds, so the true figures may be lower, and are not higher. Removing limits that a tighter one "
            "makes needless can give exact totals."
        )
        yield Notice(UPPER_BOUND, message)


def _assumptions(unit: EmissionUnit) -> Iterator[Notice]:
    if len(unit.by_fuel) > 1:
        yield Notice("worst-fuel", "for each pollutant, its dirtiest fuel runs as long as it may, and then the next.")
    for emissions in unit.by_worksheet:
        yield from _how_it_is_counted(emissions)
        yield from _assumptions_and_warnings(emissions)
    for bound in unit.bounds:
        yield Notice(bound.assumption.code, bound.assumption.message)


def _how_it_is_counted(emissions: WorksheetEmissions) -> Iterator[Notice]:
    worksheet = emissions.worksheet
    if emissions.tons and worksheet.is_draft:
        yield Notice("draft", "counted from a worksheet that has not been signed on this site.")
    if emissions.unanswered:
        lacking = listed([label.lower() for label in emissions.unanswered])
        yield Notice("unanswered", f"the draft cannot be signed until it has its {lacking}.")
    if worksheet.replaces_older and worksheet.form:
        message = f"of its worksheets, the last edited or signed counts: {worksheet.form.title}."
        yield Notice("several-worksheets", message)
    if emissions.supplements:
        added = [pollutant for pollutant in emissions.supplements if pollutant in CRITERIA]
        added.append("hazardous pollutants")
        if "CO2e" in emissions.supplements:
            added.append("greenhouse gases")
        yield Notice("supplement", f"{listed(added)} that its worksheet has no line for are added from EPA's factors.")


def _assumptions_and_warnings(emissions: WorksheetEmissions) -> Iterator[Notice]:
    """A worksheet prints some of its assumptions as warnings. Those are given once, in the assumption's words."""
    assumptions = [bound.assumption for bound in emissions.bounds if bound.assumption.code not in _MISSING_CODES]
    for assumption in assumptions:
        is_printed = assumption.printed_as in emissions.warnings
        yield Notice("worksheet" if is_printed else assumption.code, assumption.message)
    already_given = {assumption.printed_as for assumption in assumptions}
    for warning in emissions.warnings:
        if warning not in already_given:
            yield Notice("worksheet", warning)


def _fugitives(facility: Determination) -> Iterator[Notice]:
    fugitive = [emissions for unit in facility.units for emissions in unit.by_worksheet if emissions.is_fugitive]
    if not fugitive:
        return
    rule = regulations()["fugitives"]
    if facility.counts_fugitives:
        message = "Fugitive emissions count toward every threshold: the facility is in a listed category"
        if not facility.listed_category:
            message += f", as its fossil-fuel boilers total over {rule['boilers_above_mmbtu_hr']} MMBtu/hr"
    else:
        fugitive_tons = total(emissions.tons for emissions in fugitive)
        left_out = largest_in_words({key: tons for key, tons in fugitive_tons.items() if key in CRITERIA}) or "nothing"
        message = f"Fugitive emissions count toward the HAP tests only. That leaves out, in tons a year: {left_out}"
    yield Notice("fugitives", f"{message} ({rule['citation']}).")


def _facility_caps(facility: Determination) -> Iterator[Notice]:
    if taken_off := largest_in_words(increases(facility.totals, facility.totals_before_facility_caps)):
        message = "The totals are less than the sum of the units, because of the caps on the whole facility."
        yield Notice("facility-caps", f"{message} Those save, in tons a year: {taken_off}.")


def _deciding_assumptions(questions: Sequence[OpenQuestion]) -> Iterator[Notice]:
    for question in questions:
        if notice := _WHEN_IT_DECIDES.get(question.assumption.code):
            yield Notice(notice.code, f"{notice.message} {question.outcome}")


def _more_hours_than_counted(facility: Determination) -> Iterator[Notice]:
    """An emergency engine is counted at fewer hours than a year has, and a shared limit may allow it more."""
    by_id = {unit.id: unit for unit in facility.units}
    for limit in facility.shared_limits:
        if limit.unit != HOURS:
            continue
        units = [by_id[unit_id] for unit_id in limit.unit_ids if unit_id in by_id]
        number = sum(unit.count for unit in units)
        allowed = min(limit.amount, WHOLE_YEAR)
        counted_at_fewer = [unit.id for unit in units if _shortest_year(unit) * number < allowed]
        if counted_at_fewer:
            message = (
                f"{listed(first_few(counted_at_fewer))}: permit condition “{limit.condition}” allows more hours than "
                "emergency use is counted at. If the agency counts the permit's hours, enter them on the unit's "
                "worksheet."
            )
            yield Notice("more-hours-permitted", message)


def _shortest_year(unit: EmissionUnit) -> Decimal:
    return min(emissions.counted.year for emissions in unit.by_worksheet)


def _psd(facility: Determination) -> Iterator[Notice]:
    rule = regulations()["psd"]
    threshold, because = Decimal(rule["tons_per_year"]), ""
    if facility.fossil_boilers > Decimal(rule["boilers_above_mmbtu_hr"]):
        threshold = Decimal(rule["with_large_boilers"])
        because = f", because its fossil-fuel boilers total over {rule['boilers_above_mmbtu_hr']} MMBtu/hr"
    totals = facility.totals
    if over := [f"{key} ({in_a_summary(totals[key])})" for key in CRITERIA if totals.get(key, 0) >= threshold]:
        message = f"It may also be a PSD major source ({rule['citation']}), whose threshold here is {threshold}"
        yield Notice("psd", f"{message} tons a year{because}: {listed(over)}.")
