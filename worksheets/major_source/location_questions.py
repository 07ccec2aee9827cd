"""The questions about a facility's place that its verdict can turn on."""

from dataclasses import replace
from typing import TYPE_CHECKING

from worksheets.calc.claims import Assumption
from worksheets.major_source.claim_effects import in_a_sentence
from worksheets.major_source.thresholds import designations, explanations
from worksheets.major_source.thresholds.checks import ThresholdCheck
from worksheets.major_source.thresholds.designations import OZONE, UNCLASSED, UNCONFIRMED
from worksheets.major_source.thresholds.location import Answer

if TYPE_CHECKING:
    from worksheets.major_source.summary import Summary

COUNTY, DESIGNATION = "county", "designation"  # facts of the facility; `Assumption.step` names the designation


def could_make_it_major(summary: "Summary") -> list[tuple[Assumption, str]]:
    """Each with what would follow."""
    place, used = summary.place, {each.pollutant: each.limit for each in summary.thresholds}
    over = [t for t in summary.worst_tests if t.reached and t.threshold.limit < used[t.threshold.pollutant]]
    if not over:
        return []
    if place.county is None:
        message = (
            f"In some counties the threshold is as low as {explanations.in_tons([test.threshold for test in over])}."
        )
        return [(Assumption("county-unknown", message, "Where is the facility?", fact=COUNTY), _tons(summary, over))]
    found = []
    for each in (each for each in place.unanswered(summary.area) if each.id in UNCONFIRMED):
        limits = {threshold.pollutant: threshold.limit for threshold in each.thresholds}
        if its_own := [t for t in over if t.tons and t.tons >= limits.get(t.threshold.pollutant, t.tons + 1)]:
            message, question = explanations.about(place.county, each), explanations.question_about(each)
            asked = Assumption(f"{each.id}-threshold", message, question, fact=DESIGNATION, step=each.id)
            found.append((asked, _tons(summary, its_own)))
    return found


def _tons(summary: "Summary", over: list[ThresholdCheck]) -> str:
    test = over[0]
    verb = "is" if test.tons == summary.totals.get(test.substance) else "could be"
    return f"Its {in_a_sentence(test.substance)} {verb} {test.shown} tons a year."


def could_make_it_minor(summary: "Summary") -> list[tuple[Assumption, str]]:
    """If it is major only under thresholds that hold in part of its county."""
    place, county = summary.place, summary.place.county
    reached = {test.threshold.pollutant for test in summary.tests if test.reached}
    partial = [each for each in place.unanswered(summary.area) if each.is_partial and reached & set(each.pollutants)]
    if county is None or not partial:
        return []
    outside = replace(place, answers={**place.answers, **{each.id: Answer(False, "") for each in partial}})
    area = summary.area
    if any(each.id == OZONE for each in partial):
        area = designations.ozone_class_of_the_rest(county) or UNCLASSED
    if any(test.reached for test in summary.tests_of(summary.totals, outside.thresholds(area))):
        return []
    outcome = "Outside that part, what is counted may reach no threshold."
    return [
        (
            Assumption(
                "part-of-county",
                explanations.about(county, d),
                explanations.question_about(d),
                fact=DESIGNATION,
                step=d.id,
            ),
            outcome,
        )
        for d in partial
    ]
