"""What a stored facility has said for the federal rules' sake, and the requirements that follow.

These answers change no figure. So they are no part of a summary's snapshot, and never put a certified one out of date.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from worksheets.errors import FACILITY_CHANGED, Refusal
from worksheets.major_source.summary import Summary
from worksheets.models import Equipment, Facility, Submission, User
from worksheets.requirements.dates import are_in_order, require_in_order
from worksheets.requirements.facts import Answered, Answers
from worksheets.requirements.questions import INSTALLED, MADE, SECTOR
from worksheets.requirements.screening import Requirements
from worksheets.services.core import chunked_writes, events
from worksheets.services.core.access import require_active_facility
from worksheets.services.core.transactions import writing


def requirements_of(facility: Facility, summary: Summary) -> Requirements:
    rows = facility.equipment.exclude(made="", installed="", rule_answers={})
    counted = {unit.id for unit in summary.units}
    units = {
        unit_id: _without_blanks({**others, MADE: made, INSTALLED: installed})
        for unit_id, made, installed, others in rows.values_list("unit_id", MADE, INSTALLED, "rule_answers")
        if unit_id in counted
    }
    answered = Answered(_without_blanks({**facility.rule_answers, SECTOR: facility.sector}), units)
    return Requirements(summary, answered, facility.agency.territory)


def are_as_certified(certified: Submission, answered: Answered) -> bool:
    """A summary from before there were such answers holds none."""
    return bool(certified.content.get("rule_answers", vars(Answered())) == vars(answered))


def years_in_the_list(facility: Facility) -> dict[int, str]:
    """By equipment id, the year that its equipment list gave."""
    noted = facility.equipment.filter(list_notes__has_key="year").values_list("pk", "list_notes")
    return {pk: notes["year"] for pk, notes in noted}


def site_fields(facility: Facility, changes: Answers) -> dict[str, Any]:
    """The facility's fields with these answers laid over its own. A blank takes an answer back."""
    answers = _without_blanks({**facility.rule_answers, SECTOR: facility.sector, **changes})
    return {SECTOR: answers.pop(SECTOR, ""), "rule_answers": answers}


def unit_fields(equipment: Equipment, changes: Answers) -> dict[str, Any]:
    """As `site_fields`, for a unit."""
    answers = {**equipment.rule_answers, MADE: equipment.made, INSTALLED: equipment.installed, **changes}
    return {MADE: answers.pop(MADE), INSTALLED: answers.pop(INSTALLED), "rule_answers": _without_blanks(answers)}


def imported_fields(before: Equipment | None, in_the_file: Answers) -> dict[str, Any]:
    """A unit keeps what a file does not say, but for a date that the file's other date contradicts."""
    fields = unit_fields(before or Equipment(), in_the_file)
    if not are_in_order(fields[MADE], fields[INSTALLED]):
        fields |= {key: in_the_file.get(key, "") for key in (MADE, INSTALLED)}
    return fields


def save_answers(user: User, facility: Facility, of_the_site: Answers, by_equipment: Mapping[int, Answers]) -> None:
    def save(equipment_ids: Sequence[int]) -> None:
        require_active_facility(user, facility)
        records = facility.equipment.in_bulk(equipment_ids)
        if len(records) < len(equipment_ids):
            raise Refusal(FACILITY_CHANGED)
        for pk, equipment in records.items():
            fields = unit_fields(equipment, by_equipment[pk])
            require_in_order(fields[MADE], fields[INSTALLED])
            Equipment.objects.filter(pk=pk).update(**fields)
        answers = {records[pk].unit_id: dict(by_equipment[pk]) for pk in equipment_ids}
        events.log("rule-answers-saved", user, facility=facility.pk, units=answers)

    chunked_writes.write(list(by_equipment), save, size=100)
    if of_the_site:
        with writing():
            require_active_facility(user, facility)
            facility.refresh_from_db()
            Facility.objects.filter(pk=facility.pk).update(**site_fields(facility, of_the_site))
            events.log("rule-answers-saved", user, facility=facility.pk, site=dict(of_the_site))


def _without_blanks(answers: Answers) -> dict[str, str]:
    return {key: answer for key, answer in answers.items() if answer}
