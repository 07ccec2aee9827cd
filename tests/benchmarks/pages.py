"""The interview's pages, the facility's and the engineer's for a plant of 20 units, in turns with a wizard step.

The company's pages are timed twice: when nothing has changed, and as the first page after one answer has changed.
"""

import itertools
import statistics
import time

from django.urls import reverse

from tests.benchmarks.measuring import milliseconds, page_client, report
from tests.support.plants import boiler, booth, collector, engine, piece, plant_file, worksheet
from tests.support.world import World
from worksheets.major_source.verdict import MAJOR
from worksheets.models import Worksheet
from worksheets.services.drafts import process_worksheets
from worksheets.services.facility import summaries
from worksheets.services.facility.tasks import Status
from worksheets.services.uploads import importing
from worksheets.web.core.filters import facility_pages
from worksheets.web.core.task_list import task_list

ROUNDS = 7
_sizes = itertools.count(4_000)


def units(xylene):
    """Eighteen units, of the kinds that a factory has."""
    oil = {"sulfur_percent": "0.0015"}
    return [
        *(piece(f"B-{n}", boiler(4 + n)) for n in range(6)),
        *(piece(f"D-{n}", boiler(12 + n), boiler(12 + n, "distillate", **oil)) for n in range(2)),
        *(piece(f"H-{n}", worksheet("mi-space-heaters", heaters=[f"{150 + n} MBH"] * 6)) for n in range(3)),
        *(piece(f"EG-{n}", engine(f"{200 + 50 * n} hp")) for n in range(2)),
        *(piece(f"PB-{n}", booth(2_500 + 100 * n, xylene)) for n in range(3)),
        *(piece(f"DC-{n}", collector(f"{4 + n} lb/hr")) for n in range(2)),
    ]


def plant_of(world, listed):
    facility = world.add_facility("michigan", county="26065")
    content = plant_file(*listed)
    importing.import_upload(world.preparer, importing.store_upload(world.preparer, facility, "plant.json", content))
    facility.refresh_from_db()
    return facility


def finished_plant(world):
    """It is major, so that its pages have a plan to recommend."""
    facility = plant_of(world, [*units("20%"), piece("B-8", boiler(30)), piece("B-9", boiler(40))])
    assert summaries.facility_summary(facility).verdict == MAJOR
    return facility


def plant_in_the_interview(world):
    """It has a boiler with no size yet, a booth with no answers, and an oil whose sulfur could decide the verdict."""
    facility = plant_of(world, [*units("1%")[1:], piece("R-1", boiler(15, "residual"))])
    world.unit(facility, heat_input=None, unit_id="B-8")
    unit = world.unit(facility, heat_input=None, unit_id="PB-8", name="Booth", kind="paint-booth", fuel="", control="")
    process_worksheets.start_process_worksheet(world.preparer, unit, "coating")
    return facility


def interview_pages(facility):
    """Every task but the units that need nothing."""
    rows = [row for row in task_list(facility).rows if not row["task"].unit or row["task"].status is Status.TO_DO]
    return {f"Interview: {row['task'].title[:20]}": row["address"] for row in rows}


def own_pages(facility):
    return {name: reverse(route, args=[facility.pk]) for route, name in facility_pages(facility)}


def time_of(client, address):
    def visit():
        assert client.get(address, follow=True).status_code == 200

    return milliseconds(visit, time.process_time)


def change_one_answer(world, facility):
    draft = Worksheet.objects.get(equipment__facility=facility, equipment__unit_id="B-1")
    world.answer(draft, heat_input=f"{next(_sizes)} MBH")


def compare(client, pages, step, note="", before=lambda: None):
    for name, address in pages.items():
        turns = []
        for _ in range(ROUNDS + 1):  # the first only warms up
            before()
            turns.append((time_of(client, address), step()))
        page, wizard = (statistics.median(column) for column in zip(*turns[1:], strict=True))
        report(f"{name}{note} ({page:.0f} and {wizard:.0f} ms)", page / wizard, "times", at_most=3)


def run():
    world = World()
    preparer, engineer = page_client(world.preparer), page_client(world.engineer)
    boiler_step = reverse("step", args=[world.draft().pk, "heat-input"])

    def step():
        return time_of(preparer, boiler_step)

    asking, finished = plant_in_the_interview(world), finished_plant(world)
    for facility, pages in ((asking, interview_pages(asking)), (finished, own_pages(finished))):
        compare(preparer, pages, step)
        compare(preparer, pages, step, ", after a change", lambda changed=facility: change_one_answer(world, changed))
    compare(preparer, {"The what-if, which searches for a plan": reverse("what_if", args=[finished.pk])}, step)

    for draft in Worksheet.objects.filter(equipment__facility=finished):
        last = world.sign(draft)
    summary = world.certify(finished)
    compare(preparer, {"Answer, once certified": finished.get_absolute_url()}, step)
    for_the_engineer = {
        "Engineer: the queue": reverse("queue", args=["michigan"]),
        "Engineer: the facility": reverse("facility_review", args=[finished.pk]),
        "Engineer: a worksheet": reverse("review", args=[last.pk]),
        "Engineer: the summary": reverse("review", args=[summary.pk]),
    }
    compare(engineer, for_the_engineer, step)
