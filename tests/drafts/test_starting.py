"""However a draft is started, its history says so, and the event log stays whole."""

from tests.support.lists import as_text
from tests.support.plants import boiler, piece, plant_file, worksheet
from worksheets.documents.content import digest
from worksheets.models import Equipment, Worksheet
from worksheets.services.core import events
from worksheets.services.drafts import process_worksheets
from worksheets.services.drafts.history import worksheet_history
from worksheets.services.facility import copying
from worksheets.services.uploads import importing

TOWER = worksheet("cooling-tower", circulation="1000 gpm", dissolved_solids="1000 ppm")


def bring_in(world, name, content):
    uploaded = importing.store_upload(world.preparer, world.facility, name, content)
    return importing.import_upload(world.preparer, uploaded, digest(uploaded.choices))


def histories():
    return [
        [item.what for item in worksheet_history(each, for_agency=False)] for each in Worksheet.objects.order_by("pk")
    ]


def test_every_way_of_starting_a_draft_is_in_its_history(world):
    by_hand = world.draft()
    process_worksheets.start_process_worksheet(world.preparer, by_hand.equipment, "coating")
    rows = [["Unit ID", "Type", "Fuel", "Capacity"], *([f"L-{n}", "Boiler", "gas", "5 MMBtu/hr"] for n in (1, 2))]
    from_a_list = bring_in(world, "list.csv", as_text(rows))
    from_a_file = bring_in(world, "plant.json", plant_file(piece("P-1", boiler(5))))
    copying.copy_unit(world.preparer, Equipment.objects.get(unit_id="P-1"), "P-2", "Copy")

    assert histories() == [["started the worksheet"]] * 5 + [["copied it from P-1"]]
    assert from_a_list == "Imported list.csv: 2 new. 2 draft worksheets started."
    assert from_a_file == "Imported plant.json: 1 new. 1 draft worksheet started."
    assert list(events.chain_faults()) == []


def test_a_units_processes_are_numbered_in_turn_however_they_are_started(world):
    bring_in(world, "plant.json", plant_file(piece("T-1", TOWER, TOWER), piece("T-2", TOWER)))
    process_worksheets.start_process_worksheet(world.preparer, Equipment.objects.get(unit_id="T-1"), "coating")
    numbers = Worksheet.objects.order_by("pk").values_list("equipment__unit_id", "part")
    assert list(numbers) == [("T-1", 1), ("T-1", 2), ("T-2", 1), ("T-1", 3)]
