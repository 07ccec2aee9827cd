"""The questions about where a facility is that could change its verdict. Each comes with what would follow."""

from dataclasses import replace

from worksheets.calc.claims import Assumption
from worksheets.calc.tons import Tons
from worksheets.major_source.thresholds import designations, explanations
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.thresholds.counties import County
from worksheets.major_source.thresholds.designations import OZONE, UNCLASSED, UNCONFIRMED, Designation
from worksheets.major_source.thresholds.federal import other_thresholds
from worksheets.major_source.thresholds.location import DesignationAnswer
from worksheets.major_source.verdict import Determination
from worksheets.major_source.wording import pollutant_in_a_sentence

# As an assumption's `fact`, these mean that the answer is the facility's county, or whether a designation applies to
# it. The assumption's `step` is then the designation's id.
COUNTY, DESIGNATION = "county", "designation"
OZONE_CLASS = "ozone-class"  # likewise: the answer is the facility's ozone class, with its source
WHERE = Assumption(
    "county-unknown",
    "The thresholds depend on the county. In some they are as low as 10 tons a year.",
    "Where is the facility?",
    unbounded=True,
    fact=COUNTY,
)


def questions_that_could_make_it_major(facility: Determination) -> list[tuple[Assumption, str]]:
    """For a facility that would reach a lower threshold which may, or may not, apply to it."""
    if facility.location.has_no_county_or_territory:
        return [(WHERE, "")]
    applying = {threshold.pollutant: threshold.limit for threshold in facility.thresholds}
    over_a_lower_one = [
        check
        for check in facility.worst_checks
        if check.reached and check.threshold.limit < applying[check.threshold.pollutant]
    ]
    if not over_a_lower_one:
        return []
    county = facility.location.county
    if county is None:
        lowest = explanations.thresholds_in_words([check.threshold for check in over_a_lower_one])
        message = f"In some counties the threshold is as low as {lowest}."
        where = Assumption("county-unknown", message, "Where is the facility?", fact=COUNTY)
        return [(where, _tons_in_words(facility, over_a_lower_one[0]))]
    questions = []
    for ozone in facility.location.set_aside_without_a_source(facility.area):
        if reached := [check for check in over_a_lower_one if _reaches(check, ozone)]:
            message = f"{explanations.describe_designation(county, ozone)} This facility is given a looser class."
            why = Assumption(
                "stricter-county", message, "Which ozone class is right, and who says so?", fact=OZONE_CLASS
            )
            questions.append((why, _tons_in_words(facility, reached[0])))
    for designation in facility.location.unanswered(facility.area):
        reached = [check for check in over_a_lower_one if _reaches(check, designation)]
        if designation.id in UNCONFIRMED and reached:
            question = _whether_it_applies(f"{designation.id}-threshold", county, designation)
            questions.append((question, _tons_in_words(facility, reached[0])))
    return questions


def questions_that_could_make_it_minor(
    facility: Determination, tons: Tons | None = None
) -> list[tuple[Assumption, str]]:
    """For a facility whose totals, or these `tons`, reach only thresholds that hold in part of its county."""
    county, tons = facility.location.county, facility.totals if tons is None else tons
    reached = facility.pollutants_reached(tons)
    in_part = [
        designation
        for designation in facility.location.unanswered(facility.area)
        if designation.is_partial and any(pollutant in reached for pollutant in designation.pollutants)
    ]
    if county is None or not in_part or _is_major_outside(facility, tons, county, in_part):
        return []
    outcome = "Outside that part, what is counted may reach no threshold."
    return [(_whether_it_applies("part-of-county", county, designation), outcome) for designation in in_part]


def _is_major_outside(facility: Determination, tons: Tons, county: County, in_part: list[Designation]) -> bool:
    """Whether it would be major even in the part of the county that has none of these designations."""
    none_applies = {designation.id: DesignationAnswer(applies=False, source="") for designation in in_part}
    outside = replace(facility.location, answers={**facility.location.answers, **none_applies})
    area = facility.area
    if OZONE in none_applies:
        area = designations.ozone_class_of_the_rest(county) or UNCLASSED
    return any(check.reached for check in facility.check(tons, [*outside.thresholds(area), *other_thresholds(tons)]))


def _reaches(check: ThresholdCheck, designation: Designation) -> bool:
    return any(
        threshold.pollutant == check.threshold.pollutant and (check.tons or 0) >= threshold.limit
        for threshold in designation.thresholds
    )


def _whether_it_applies(code: str, county: County, designation: Designation) -> Assumption:
    message = explanations.describe_designation(county, designation)
    return Assumption(code, message, explanations.question_about(designation), fact=DESIGNATION, step=designation.id)


def _tons_in_words(facility: Determination, at_worst: ThresholdCheck) -> str:
    verb = "is" if at_worst.tons == facility.totals.get(at_worst.substance) else "could be"
    return f"Its {pollutant_in_a_sentence(at_worst.substance)} {verb} {at_worst.shown} tons a year."
