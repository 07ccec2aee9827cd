"""A person's facilities for Home, each with its verdict and the next thing to do."""

from dataclasses import dataclass

from django.db.models import Count

from worksheets.models import Facility, User
from worksheets.services.core import access
from worksheets.web.core.task_list import TaskList, task_list

MOST_FACILITIES = 20
MOST_UNITS = 300  # that Home adds up, of all its facilities together, so that it stays quick


@dataclass(frozen=True)
class FacilityRow:
    facility: Facility
    tasks: TaskList | None  # None if it is too large to add up here


def facility_rows(user: User) -> list[FacilityRow]:
    """The newest come first."""
    in_use = access.facilities(user).filter(retired_at=None, company__retired_at=None)
    sized = in_use.select_related("company", "agency").annotate(units=Count("equipment", distinct=True)).order_by("-pk")
    rows, room = [], MOST_UNITS
    for facility in sized[:MOST_FACILITIES]:
        fits = facility.units <= room
        room -= facility.units if fits else 0
        rows.append(FacilityRow(facility, task_list(facility) if fits else None))
    return rows
