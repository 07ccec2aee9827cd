"""A facility's pages and what-if from 20 units to 10,000, no two alike."""

import gc
import itertools

from django.urls import reverse

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import medians, milliseconds, ok, page_client, report
from tests.support.lists import as_text
from tests.support.world import World
from worksheets.documents.content import digest
from worksheets.models import Worksheet
from worksheets.services.core import factor_tables
from worksheets.services.facility import summaries
from worksheets.services.uploads import importing
from worksheets.web.core.filters import facility_pages


def plant_of(world, size):
    facility = world.add_facility("michigan", county="26065")
    uploaded = importing.store_upload(world.preparer, facility, "list.csv", as_text(rows(size)))
    importing.import_upload(world.preparer, uploaded, digest(uploaded.choices))
    return facility


def run():
    world, sizes = World(), itertools.count(3_000)
    client = page_client(world.preparer)
    small, real, middling, large = (plant_of(world, size) for size in (20, 500, 1_000, 10_000))

    def page(facility, route="facility"):
        return lambda: ok(client.get(reverse(route, args=[facility.pk])))

    def after_an_edit(facility):
        worksheet = Worksheet.objects.filter(equipment__facility=facility, form_id="mi-small-boiler").first()
        world.answer(worksheet, heat_input=f"{next(sizes)} MBH")
        return milliseconds(page(facility))

    report("First visit to 10,000 units, in a process that has not seen them", milliseconds(page(large)) / 1000, "s")
    for route, name in facility_pages(small):
        few, many = medians([page(small, route), page(real, route)], 15)
        report(f"{name}, unchanged: 500 units over 20 ({many:.0f} and {few:.0f} ms)", many / few, "times", at_most=3)
    few, many = (sorted(after_an_edit(facility) for _ in range(5))[2] for facility in (middling, large))
    report(f"After one edit: 10,000 units over 1,000 ({many / 1000:.1f} s)", many / few, "times", at_most=12)
    few, many = medians([page(middling, "what_if"), page(large, "what_if")], 2)
    report(f"What-if: 10,000 units over 1,000 ({many / 1000:.1f} s)", many / few, "times", at_most=12)

    def verdict(facility):
        return lambda: (
            summaries.facility_summary(facility, factor_tables.tables_in_force("michigan")).to_json(),
            gc.collect(),
        )

    few, many = medians([verdict(middling), verdict(large)], 1)
    report(f"Verdict afresh: 10,000 units over 1,000 ({many / 1000:.1f} s)", many / few, "times", at_most=12)
