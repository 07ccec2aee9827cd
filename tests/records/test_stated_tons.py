"""The tons in the queue's CSV."""

import csv
import io

import pytest
from django.urls import reverse

from tests.support.world import client_of
from worksheets.services.drafts import starting


def row_of(world, agency):
    text = b"".join(client_of(world.engineer).get(reverse("queue_csv", args=[agency])).streaming_content)
    return next(csv.DictReader(io.StringIO(text.decode("utf-8-sig"))))


def test_only_hazardous_substances_are_in_the_hap_column(world):
    """B21's come to 1.88231 lb per million ft³, without its ammonia, zinc and the like."""
    record = world.sign(world.draft(world.unit(world.add_facility("san-diego"), heat_input=255_000)))
    assert record.form_id == "sd-b21-residential-boiler"
    million_cubic_feet = 255_000 / 1020 * 8760 / 1e6
    found = float(row_of(world, "san-diego")["HAP tons a year"])
    assert found == pytest.approx(million_cubic_feet * 1.88231 / 2000, rel=1e-4)


def test_hydrocarbons_are_voc_and_not_hap(world):
    unit = world.unit(world.add_facility("chattanooga"), heat_input=51_000_000)
    typed = {"max_fuel_rate": "50,000 ft3/hr", "excess_air_percent": "15", "factor_source": "AP-42 section 1.4"}
    factors = {"factors/PM": "7.6", "factors/SO2": "0.6", "factors/HC": "11", "factors/NOx": "100"}
    world.sign(
        world.answer(
            starting.start_fuel_worksheet(world.preparer, unit, "chattanooga-e110", unit.fuel), **typed, **factors
        )
    )
    row = row_of(world, "chattanooga")
    assert (row["VOC tons a year"], row["HAP tons a year"]) == ("2.409", "")  # 0.05 × 11 × 8,760 / 2,000
