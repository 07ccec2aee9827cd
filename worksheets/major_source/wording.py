"""The verdict, and the figures behind it, in words."""

from decimal import Decimal

from worksheets.calc.numbers import in_a_summary
from worksheets.calc.tons import ALL_HAP, SINGLE_HAP, Tons, total
from worksheets.catalog.common.yearly_use import HOURS_CLAIM
from worksheets.catalog.pollutants import GREENHOUSE, is_hazardous, name_of
from worksheets.catalog.regulations import regulations
from worksheets.major_source.caps import within_facility_caps
from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.verdict import INCOMPLETE, MAJOR, Determination
from worksheets.text import first_few, listed

_MOST_UNITS_NAMED = 4


def headline(facility: Determination, *, is_probable: bool = False) -> str:
    """`is_probable` says that a major verdict would not hold at the best case of what we assumed."""
    if facility.verdict == MAJOR:
        return "Probably a major source" if is_probable else "A major source"
    if facility.verdict == INCOMPLETE:
        return "No answer yet"
    if facility.is_synthetic:
        return "A synthetic minor source"
    return "A minor source" if facility.reached_if_unrestricted_at_worst else "A true minor source"


def thresholds_citation(facility: Determination) -> str:
    citation: str = regulations()["major_source"]["citation"]
    if not all(threshold.is_title_v for threshold in facility.thresholds):
        citation += " and the lower thresholds that apply here"
    return citation


def verdict_sentence(facility: Determination, *, is_probable: bool = False) -> str:
    citation = thresholds_citation(facility)
    if facility.verdict == MAJOR:
        return _why_major(facility, citation, is_probable)
    if facility.verdict == INCOMPLETE:
        return _why_incomplete(facility, citation)
    sentences = [
        f"This facility screens as a minor source: nothing reaches a threshold of {citation}.",
        nearest_threshold(facility),
        without_restrictions(facility),
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def plain_answer(facility: Determination, *, is_probable: bool = False) -> str:
    """The verdict in one sentence, with no citation and no figure."""
    if facility.verdict == MAJOR and is_probable:
        return "On what we had to assume, it could emit enough to need a federal Title V permit."
    if facility.verdict == MAJOR:
        return "At full capacity, it could emit enough to need a federal Title V permit."
    if facility.verdict == INCOMPLETE:
        return f"Nothing counted so far reaches a threshold, but {_what_is_open(facility)}."
    if facility.is_synthetic or facility.reached_if_unrestricted_at_worst:
        return "It stays under every threshold for a major permit, so long as it keeps its controls and limits."
    return "Even at full capacity it does not emit enough to need a major permit, though it may need a state one."


def drivers(facility: Determination) -> list[str]:
    """A sentence for each pollutant that is over its threshold, or else one for the pollutant that is nearest."""
    if reached := facility.pollutants_reached(facility.totals):
        sentences = [over_its_threshold(facility, pollutant) for pollutant in reached]
        if len(reached) <= _MOST_UNITS_NAMED:
            return sentences
        the_rest = listed([pollutant_in_a_sentence(pollutant) for pollutant in reached[_MOST_UNITS_NAMED - 1 :]])
        return [*sentences[: _MOST_UNITS_NAMED - 1], f"Also over their thresholds: {the_rest}."]
    if not (nearest := _nearest_check(facility)).tons:
        return []
    largest, *others = units_behind(facility, nearest.substance)
    source = largest.id if largest.name == largest.id else f"{largest.id}, {largest.name.rstrip('.')}"
    return [f"{nearest_threshold(facility)} {'Its largest source is' if others else 'It all comes from'} {source}."]


def warning_about_hours(facility: Determination) -> str:
    """A year's amount over the hours worked gives the pace, so hours that were guessed high make a total look low."""
    if facility.verdict == MAJOR:
        return ""
    paced = [
        (unit.id, emissions.tons)
        for unit in facility.units
        for emissions in unit.by_worksheet
        if any(made.claim.code == HOURS_CLAIM for made in emissions.claims)
    ]
    at_twice_the_pace = within_facility_caps(
        total([facility.totals, *(tons for _, tons in paced)]), facility.shared_limits
    )
    reached = facility.pollutants_reached(at_twice_the_pace)
    if deciding := dict.fromkeys(unit_id for unit_id, tons in paced if any(tons.get(key) for key in reached)):
        return (
            f"Check the hours that you gave for {listed(first_few(list(deciding)))}. If the same amounts can be used "
            "in half of those hours, the plant could be major."
        )
    return ""


def signed_verdict_sentence(facility: Determination) -> str:
    """What the signed worksheets alone say. Blank unless unsigned or returned work changes the verdict."""
    signed = facility.signed
    if signed is None or signed.verdict == facility.verdict:
        return ""
    if not any(unit.tons for unit in signed.units):
        return "No signed worksheet stands behind this verdict yet."
    unsigned = [unit for unit in signed.units if not all(emissions.tons for emissions in unit.by_worksheet)]
    if signed.verdict == INCOMPLETE and unsigned:
        lacking = f"{len(unsigned):,} units have" if len(unsigned) > 1 else "one unit has"
        return f"On signed worksheets alone there is no answer yet, because {lacking} none that stands."
    return f"On signed worksheets alone, the verdict is “{signed.verdict}”. {verdict_sentence(signed)}"


def check_label(check: ThresholdCheck) -> str:
    """What a threshold is on, as a row of a table names it."""
    if check.threshold.pollutant == SINGLE_HAP:
        return "Largest single HAP" + (f" ({check.substance})" if check.tons is not None else "")
    return "All HAPs together" if check.substance == ALL_HAP else name_of(check.substance)


def pollutant_in_a_sentence(pollutant: str) -> str:
    if pollutant == ALL_HAP:
        return "all HAPs"
    return pollutant if is_hazardous(pollutant) else name_of(pollutant)


def largest_in_words(tons: Tons, most: int = 3) -> str:
    """The largest few pollutants with their tons, such as "NOx 118.35, CO 35.58 and PM10 3.22"."""
    largest_first = sorted((key for key in tons if key not in GREENHOUSE and tons[key]), key=lambda key: -tons[key])
    # PM, PM10 and PM2.5 are often one figure, as are one HAP and all of them, so each figure is named once.
    first_with_figure: dict[Decimal, str] = {}
    for pollutant in largest_first:
        first_with_figure.setdefault(tons[pollutant], pollutant)
    distinct = list(first_with_figure.values())
    shown = distinct[:1] + [pollutant for pollutant in distinct[1:most] if tons[pollutant] >= Decimal("0.01")]
    return listed([f"{pollutant_in_a_sentence(pollutant)} {in_a_summary(tons[pollutant])}" for pollutant in shown])


def units_behind(facility: Determination, pollutant: str) -> list[EmissionUnit]:
    """The units that emit it, largest first."""
    emitting = [unit for unit in facility.units if unit.tons.get(pollutant)]
    return sorted(emitting, key=lambda unit: (-unit.tons[pollutant], unit.id))


def over_its_threshold(facility: Determination, pollutant: str) -> str:
    """One sentence on a pollutant that reaches its threshold, with the units that it mostly comes from."""
    units = units_behind(facility, pollutant)
    named = [f"{unit.id} ({in_a_summary(unit.tons[pollutant])})" for unit in units[:_MOST_UNITS_NAMED]]
    if len(units) == 1:
        named = [units[0].id]
    elif others := len(units) - len(named):
        named.append(f"{others:,} more")
    label = "All HAPs together" if pollutant == ALL_HAP else name_of(pollutant)
    if is_hazardous(pollutant):
        label += ", a HAP"
    tons, threshold = facility.show(pollutant, facility.totals), facility.threshold_of(pollutant)
    return f"{label}: {tons} tons a year, against a threshold of {threshold}, from {listed(named)}."


def _why_major(facility: Determination, citation: str, is_probable: bool) -> str:
    reached = " ".join(over_its_threshold(facility, key) for key in facility.pollutants_reached(facility.totals))
    if is_probable:
        return f"This facility is probably a major source under {citation}. {reached} That rests on what we assumed."
    return f"This facility screens as a major source under {citation}. {reached}"


def _why_incomplete(facility: Determination, citation: str) -> str:
    return (
        f"We cannot yet say whether this facility is a major source under {citation}. "
        f"What has been counted reaches no threshold, but {_what_is_open(facility)}."
    )


def _what_is_open(facility: Determination) -> str:
    unsaid = []
    if facility.location.has_no_county_or_territory:
        unsaid.append("where it is")
    if not facility.equipment_is_complete:
        unsaid.append("that this is all of its equipment")
    if facility.facility_question:
        cause = "something is still open"
    elif not facility.is_bounded:
        cause = "some figures are missing"
    elif unsaid:
        cause = f"nobody has said {', or '.join(unsaid)}"
    else:
        cause = "one could, on what is not yet known"
    return cause


def _nearest_check(facility: Determination) -> ThresholdCheck:
    return max(facility.checks, key=lambda check: (check.tons or 0) / check.threshold.limit)


def nearest_threshold(facility: Determination) -> str:
    nearest = _nearest_check(facility)
    if not nearest.tons:
        return ""
    name = _check_in_a_sentence(nearest)
    return f"The nearest is {name}, at {nearest.shown} tons a year against {nearest.threshold.limit}."


def without_restrictions(facility: Determination) -> str:
    """For a minor source that is, or may be, a synthetic one."""
    if facility.is_synthetic:
        reached = [check for check in facility.check(facility.unrestricted_totals) if check.reached]
        figures = "; ".join(f"{_check_in_a_sentence(check)} would be {check.shown}" for check in reached)
        return f"It is minor only through its controls and permit limits: without them, {figures}."
    if reached := facility.reached_if_unrestricted_at_worst:
        figures = "; ".join(f"{_check_in_a_sentence(check)} could be {check.shown}" for check in reached)
        return (
            "It may be minor only through its controls and permit limits: without them, and at the worst case of "
            f"what we assumed, {figures}."
        )
    return ""


def _check_in_a_sentence(check: ThresholdCheck) -> str:
    if check.threshold.pollutant == SINGLE_HAP:
        return f"the largest single HAP ({check.substance})"
    return "all HAPs together" if check.substance == ALL_HAP else name_of(check.substance)
