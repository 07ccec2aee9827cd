"""What shared limits add to the facility's page and the what-if: 20 dual-fuel boilers, with and without them."""

import time

from django.urls import reverse

from tests.benchmarks.measuring import medians, ok, page_client, report
from tests.support.plants import boiler, piece, plant_file, shared
from tests.support.world import World
from worksheets.services.facility import summary_cache
from worksheets.services.uploads import importing

IDS = [f"B-{n}" for n in range(20)]
UNITS = [piece(each, boiler(20 + 3 * n), boiler(20 + 3 * n, "distillate")) for n, each in enumerate(IDS)]


def two_fuel_caps_and_an_oil_limit_each(gas):
    return [shared(IDS, gas), shared(IDS, "1500000 gal"), *(shared([each], "100000 gal") for each in IDS)]


def facility_with(world, limits):
    facility = world.add_facility("michigan", county="26065")
    content = plant_file(*UNITS, shared_limits=limits)
    importing.import_upload(world.preparer, importing.store_upload(world.preparer, facility, "plant.json", content))
    return facility


def run():
    world = World()
    client = page_client(world.preparer)

    def first_visit(facility, route):
        def visit():
            summary_cache._cache.clear()
            ok(client.get(reverse(route, args=[facility.pk]), every_unit_of(facility) if route == "what_if" else {}))

        return visit

    def every_unit_of(facility):
        return {"margin": 10, "units": list(facility.equipment.values_list("pk", flat=True))}

    free = facility_with(world, [])
    for verdict, gas in (("major", "3000 MMscf"), ("minor", "1000 MMscf")):
        limited = facility_with(world, two_fuel_caps_and_an_oil_limit_each(gas))
        for name, route in (("The page", "facility"), ("The what-if", "what_if")):
            without, with_limits = medians(
                [first_visit(free, route), first_visit(limited, route)], 3, time.process_time
            )
            what = f"{name} of a {verdict} source, over no limits ({with_limits:.0f} and {without:.0f} ms)"
            report(what, with_limits / without, "times", at_most=5)
