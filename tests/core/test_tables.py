"""Long tables are paged, sorted and searchable, and the totals stay those of the whole."""

import pytest
from django.urls import reverse

from tests.support.lists import as_text
from tests.support.world import client_of
from worksheets.documents.content import digest
from worksheets.models import State
from worksheets.services.review import decisions
from worksheets.services.uploads import importing, plant_file_export

ROWS = [["ID", "Description", "Fuel", "Capacity"]]
ROWS += [[f"B-{n}", "Café boiler" if n % 50 == 0 else "Boiler", "Natural gas", f"{n}00 MBH"] for n in range(130, 0, -1)]


def ids(page, of=lambda row: row.id):
    return [of(row) for row in page.context["table"].rows]


def test_a_facilitys_units(world):
    uploaded, client = (
        importing.store_upload(world.preparer, world.facility, "a.csv", as_text(ROWS)),
        client_of(world.preparer),
    )
    preview = client.get(reverse("list_preview", args=[uploaded.pk]), {"q": "CAFÉ", "sort": "Unit ID"})
    assert ids(preview, lambda row: row.unit_id) == ["B-50", "B-100"]
    importing.import_upload(world.preparer, uploaded, digest({}))
    address = reverse("facility_equipment", args=[world.facility.pk])
    by_id = client.get(address, {"sort": "Unit ID"})
    assert ids(by_id) == [f"B-{n}" for n in range(1, 101)]
    assert ids(client.get(address + by_id.context["table"].next.partition("#")[0])) == [
        f"B-{n}" for n in range(101, 131)
    ]
    found = client.get(address, {"q": "boiler café", "sort": "Most NOx"})
    assert (ids(found), "2 of 130 units match" in found.text) == (["B-100", "B-50"], True)
    assert float(found.context["summary"].totals["NOx"]) == pytest.approx(130 * 131 / 2 * 0.1 / 1020 * 100 * 4.38)
    odd = client.get(address, {"q": "<b>\x00", "sort": "nonsense", "page": "-1"})
    assert (ids(odd), "“&lt;b&gt;" in odd.text) == ([], True)
    again = importing.store_upload(
        world.preparer, world.facility, "a.json", plant_file_export.plant_file_of(world.facility).encode()
    )
    assert ids(client.get(reverse("list_preview", args=[again.pk]), {"q": "b-77"})) == ["B-77"]


def test_the_other_tables_are_searched_too(world):
    world.add_facility("michigan", name="Foundry")
    world.company.products.create(name="Red", key="red", facts={"ingredients-1-cas": "1330-20-7"})
    world.company.products.create(name="Blue", key="blue")
    records = [world.sign() for _ in range(2)]
    for record in records:
        decisions.send_back(world.engineer, record, State.RETURNED, "Check it")
    for user, route, key, query, expected in (
        (world.preparer, "company", world.company.pk, "found", ["Foundry"]),
        (world.preparer, "products", world.company.pk, "1330-20", ["Red"]),
        (world.admin, "agency_signers", "michigan", "sample", ["Test Signer"]),
        (world.admin, "agency_signers", "michigan", "nobody", []),
    ):
        assert ids(client_of(user).get(reverse(route, args=[key]), {"q": query}), lambda row: row.name) == expected
    page = client_of(world.engineer).get(reverse("facility_review", args=[world.facility.pk]), {"record-q": "B-2"})
    assert page.context["others"] == records[1:]
