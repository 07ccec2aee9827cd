"""The pages of an unchanged facility of 500 units, no two alike, in turns with those of a facility of 20."""

from functools import partial

from django.urls import reverse

from tests.benchmarks.lists import rows
from tests.benchmarks.measuring import medians, ok, page_client, report
from tests.support.lists import as_text
from tests.support.world import World
from worksheets.documents.content import digest
from worksheets.services.uploads import importing
from worksheets.web.core.filters import facility_pages


def plant_of(world, size):
    facility = world.add_facility("michigan", county="26065")
    uploaded = importing.store_upload(world.preparer, facility, "list.csv", as_text(rows(size)))
    importing.import_upload(world.preparer, uploaded, digest(uploaded.choices))
    return facility


def run():
    world = World()
    client, small, large = page_client(world.preparer), plant_of(world, 20), plant_of(world, 500)

    def visit(route, facility):
        ok(client.get(reverse(route, args=[facility.pk])))

    for route, name in facility_pages(small):
        few, many = medians([partial(visit, route, small), partial(visit, route, large)], 9)
        goal = 3 if route == "facility" else None
        report(f"{name}: 500 units over 20 ({many:.0f} and {few:.0f} ms)", many / few, "times", at_most=goal)
