"""What is done and what is left to do before a facility has its answer, in the order that the interview takes it.

Nothing is stored. The tasks follow from the facility's summary, so work can be left and taken up again from any page.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, IntEnum

from worksheets.major_source.emission_units import EmissionUnit
from worksheets.major_source.location_questions import COUNTY
from worksheets.major_source.open_questions import ALL_LISTED, LISTED_CATEGORY, OpenQuestion
from worksheets.major_source.summary import Summary
from worksheets.major_source.worksheet_emissions import WorksheetEmissions
from worksheets.text import whole_number


class Stage(IntEnum):
    WHERE = 1
    WHAT = 2
    UNITS = 3
    QUESTIONS = 4
    EVERYTHING = 5


class Status(Enum):
    DONE = "Done"
    TO_DO = "To do"
    NOT_NEEDED = "Not needed"  # for the answer. Its worksheet can still be finished, for printing.


@dataclass(frozen=True, slots=True)
class Task:
    stage: Stage
    title: str
    status: Status
    unit: EmissionUnit | None = None
    lacking: WorksheetEmissions | None = None  # the unit's first fuel or process that has no figures
    question: OpenQuestion | None = None

    @property
    def number(self) -> int:
        """Its place within its stage, which stays the same as other tasks are done. Only units have one."""
        return (self.unit and self.unit.equipment_id) or 0

    @property
    def key(self) -> str:
        """Names it in an address. A unit gets another key when one thing about it is settled and another is next."""
        about = ""
        if self.question:
            about = f"{self.question.assumption.code}.{self.question.units_digest[:6]}"
        elif self.lacking:
            about = str(self.lacking.worksheet.worksheet_id or self.lacking.worksheet.unit.fuel)
        return f"{self.stage:d}.{self.number}.{about}"


def tasks_of(summary: Summary) -> list[Task]:
    has_units = bool(summary.units or summary.excluded)
    facts_asked = {question.assumption.fact for question in summary.open_questions}
    lacks_a_county = summary.location.has_no_county_or_territory or COUNTY in facts_asked
    questions = [
        question
        for question in summary.open_questions
        if question.assumption.fact not in (COUNTY, ALL_LISTED, LISTED_CATEGORY)
    ]
    units = list(_unit_tasks(summary, questions))
    # A question that has no bound is asked with its unit. The others depend on the whole plant, and so come after.
    in_the_list = {unit.id for unit in summary.units}
    afterwards = (each for each in questions if not each.assumption.unbounded or in_the_list.isdisjoint(each.unit_ids))
    is_everything = has_units and summary.equipment_is_complete and LISTED_CATEGORY not in facts_asked
    return [
        Task(Stage.WHERE, "Where it is", _status(is_done=not lacks_a_county)),
        Task(Stage.WHAT, "What it has", _status(is_done=has_units)),
        *units,
        *(Task(Stage.QUESTIONS, _title_of(each), Status.TO_DO, question=each) for each in afterwards),
        Task(Stage.EVERYTHING, "Is that everything?", _status(is_done=is_everything)),
    ]


def next_task(tasks: list[Task], after: str = "") -> Task | None:
    """The first that is left to do; or the first after the one with this key, whether that was done or skipped."""
    to_do = [task for task in tasks if task.status is Status.TO_DO]
    keys = [task.key for task in to_do]
    if after in keys:
        return next(iter(to_do[keys.index(after) + 1 :]), None)
    numbers = (whole_number(part, 11) for part in after.split(".")[:2])
    place = tuple(number for number in numbers if number is not None)
    return next((task for task in to_do if (task.stage, task.number) >= place), None)


def key_before_unit(equipment_id: int) -> str:
    """The `after` that makes `next_task` begin at this unit."""
    return f"{Stage.UNITS:d}.{equipment_id}"


def _unit_tasks(summary: Summary, questions: list[OpenQuestion]) -> Iterator[Task]:
    unbounded = {
        unit_id: question
        for question in reversed(questions)
        if question.assumption.unbounded
        for unit_id in question.unit_ids
    }
    for unit in summary.units:
        title = unit.id if unit.name == unit.id else f"{unit.id}: {unit.name}"
        lacking = [emissions for emissions in unit.by_worksheet if not emissions.tons]
        needed = [emissions for emissions in lacking if summary.fugitives_as_counted or not emissions.is_unknown_dust]
        if needed:
            yield Task(Stage.UNITS, title, Status.TO_DO, unit, needed[0])
        elif unit.id in unbounded:
            yield Task(Stage.UNITS, title, Status.TO_DO, unit, question=unbounded[unit.id])
        else:
            yield Task(Stage.UNITS, title, Status.NOT_NEEDED if lacking else Status.DONE, unit)


def _title_of(question: OpenQuestion) -> str:
    asked = question.assumption.question or "One of our assumptions"
    return f"{question.units}: {asked}" if question.asked_of else asked


def _status(*, is_done: bool) -> Status:
    return Status.DONE if is_done else Status.TO_DO
