"""A facility's tasks as links, and the one thing to do next. The interview, the wizard and Home all show these."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.urls import reverse

from worksheets.major_source.summary import Summary
from worksheets.major_source.verdict import MAJOR
from worksheets.models import Facility
from worksheets.services.facility import summaries
from worksheets.services.facility.tasks import Stage, Status, Task, next_task, tasks_of

TASK = "task"  # the parameter that tells a page that it is part of the interview, and which task it is for
_MOST_LISTED = 25
_ROUTES = {Stage.WHERE: "where", Stage.WHAT: "what", Stage.EVERYTHING: "everything"}


class Link(NamedTuple):
    words: str
    address: str


@dataclass(frozen=True)
class TaskList:
    facility: Facility
    summary: Summary
    tasks: list[Task]
    current_key: str = ""

    @property
    def current(self) -> Task | None:
        """A unit stays the current task once it is done, when its key has changed."""
        by_key = (task for task in self.tasks if task.key == self.current_key)
        by_unit = (
            task for task in self.tasks if task.number and self.current_key.startswith(f"{task.stage:d}.{task.number}.")
        )
        return next(by_key, None) or next(by_unit, None)

    @property
    def left(self) -> int:
        return sum(task.status is Status.TO_DO for task in self.tasks)

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """A long list leaves out the units that need nothing, and then the later tasks."""
        current, tasks = self.current, self.tasks
        if len(tasks) > _MOST_LISTED:
            tasks = [task for task in tasks if not task.unit or task.status is Status.TO_DO or task is current]
            tasks = [*tasks[:-1][: _MOST_LISTED - 1], tasks[-1]]
        return [
            {"task": task, "address": address_of(self.facility, task), "is_current": task is current} for task in tasks
        ]

    @property
    def unlisted(self) -> int:
        return len(self.tasks) - len(self.rows)

    @property
    def onward(self) -> str:
        """Where to go once the current task is done or skipped."""
        return address_after(self.facility.pk, self.current_key)

    @property
    def next_step(self) -> Link:
        if task := next_task(self.tasks):
            words = "answer a question" if task.stage is Stage.QUESTIONS else task.title
            return Link(f"Next: {words}", address_of(self.facility, task))
        if (self.summary.if_granted or self.summary).verdict == MAJOR:
            return Link("See what would make it minor", reverse("what_if", args=[self.facility.pk]))
        return Link("See what to do next", reverse("next_steps", args=[self.facility.pk]))


def task_list(facility: Facility, current_key: str = "", summary: Summary | None = None) -> TaskList:
    summary = summary or summaries.facility_summary(facility)
    return TaskList(facility, summary, tasks_of(summary), current_key[:100])


def address_after(facility_id: int, key: str = "") -> str:
    return reverse("continue", args=[facility_id], query={"after": key} if key else None)


def address_of(facility: Facility, task: Task) -> str:
    if task.stage in _ROUTES:
        return reverse(_ROUTES[task.stage], args=[facility.pk])
    query = {TASK: task.key}
    if task.question:
        step, (_, emissions) = task.question.assumption.step, next(iter(task.question.asked_of), (None, None))
        if step and emissions and emissions.worksheet.is_draft and emissions.worksheet.worksheet_id:
            return reverse("step", args=[emissions.worksheet.worksheet_id, step], query=query)
        return reverse("question", args=[facility.pk], query=query)
    worksheet = task.lacking.worksheet if task.lacking else None
    if worksheet and not worksheet.unit.open_question:
        unit = worksheet.unit
        if unit.traits.burner and unit.fuel and not (unit.heat_input or unit.power or unit.kilowatts or worksheet.form):
            return reverse("describe", args=[task.number], query=query)
        if worksheet.form:
            return reverse("needed_steps", args=[worksheet.worksheet_id], query=query)
    return reverse("equipment", args=[task.number], query=query)
