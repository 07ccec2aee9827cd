import io
import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from tests.support.filling import close, tables
from tests.support.plants import boiler, engine, limit, piece, plant_file, read, shared, worksheet
from tests.support.world import client_of
from worksheets.errors import Refusal
from worksheets.major_source.shared_limits import SharedLimit
from worksheets.models import State, Worksheet
from worksheets.readers.plant_file.reader import read_plant
from worksheets.services.companies import saving
from worksheets.services.facility import permit_limits, summaries
from worksheets.services.review import decisions
from worksheets.services.uploads import plant_file_export


def upload(world, facility, content):
    client, file = client_of(world.preparer), SimpleUploadedFile("plant.json", content)
    page = client.post(reverse("list_upload", args=[facility.pk]), {"file": file}, follow=True)
    return client.post(f"{page.request['PATH_INFO']}finish/", follow=True) if page.redirect_chain else page


def varied(world):
    world.facility = world.add_facility("chattanooga", area="serious", listed_category=False)
    dual = world.unit(heat_input=20_000_000, other_fuels=["residual-oil"], sulfur_percent=Decimal("0.4"), name="Café")
    e110 = {
        "factors/PM": "7.6",
        "factors/SO2": "0.6",
        "factors/HC": "5.5",
        "factors/NOx": "80",
        "factor_source": "Test",
    }
    decisions.approve(
        world.engineer, world.sign(world.draft(dual, max_fuel_rate="20000", excess_air_percent="15", **e110)), "1"
    )
    world.draft(dual, "residual-oil", max_fuel_rate="not sure")
    generator = {"heat_input": None, "kind": "emergency-generator", "fuel": "diesel", "kilowatts": Decimal(300)}
    world.draft(world.unit(**generator, count=2))
    saving.declare_no_emissions(world.preparer, world.unit(kind="other", fuel="", heat_input=None), "Electric")
    gone = world.draft(world.unit(fuel="propane", sulfur_grains=Decimal(10), kind="process-heater", fuel_only="Dry"))
    saving.set_retired(world.preparer, gone.equipment, True, "Sold")
    permit_limits.add_shared_limit(
        world.preparer, world.facility, SharedLimit(("B-1", "B-4"), Decimal(10**8), "ft3", "3.1", "natural-gas")
    )
    return client_of(world.preparer).get(reverse("plant_file", args=[world.facility.pk])).content


def test_a_facility_comes_back_whole_from_its_plant_file(world, tmp_path):
    content, other = varied(world), world.add_facility("chattanooga")
    assert "4 new" in upload(world, other, content).text
    other.refresh_from_db()
    assert plant_file_export.plant_file_of(other) == content.decode().replace('"Approved"', '"Draft"')
    (tmp_path / "plant.json").write_bytes(content)
    call_command("facility", tmp_path / "plant.json", "--agency", "chattanooga", stdout=(out := io.StringIO()))
    results = (
        json.loads(out.getvalue()),
        *(summaries.facility_summary(each).to_json() for each in (world.facility, other)),
    )
    for key in ("totals", "worst_case_totals", "unrestricted_totals", "verdict", "area", "turns_on", "excluded"):
        assert results[0][key] == results[1][key] == results[2][key]


def test_its_own_file_changes_nothing_and_an_edited_one_amends(world):
    content = varied(world)
    worksheets = list(Worksheet.objects.order_by("pk").values())
    assert "4 unchanged" in upload(world, world.facility, content).text
    assert list(Worksheet.objects.order_by("pk").values()) == worksheets
    plant = json.loads(content.replace(b'"NOx": "80"', b'"NOx": "90"')) | {"shared_limits": []}
    assert "1 updated" in upload(world, world.facility, json.dumps(plant).encode()).text
    amended = Worksheet.objects.get(pk=worksheets[0]["id"])
    assert (amended.state, amended.submissions.get().state) == (State.DRAFT, State.APPROVED)
    assert summaries.facility_summary(world.facility).units[0].tons["NOx"] == close(1.8 * 4.38)


def test_a_file_with_only_worksheets_makes_the_equipment_that_they_imply(world):
    heaters = worksheet("mi-space-heaters", heaters=["12 at 170,000"])
    units = (
        piece("B-1", boiler(51), boiler(51, "distillate", **limit(10))),
        piece("G", engine("250 kW")),
        piece("H", heaters),
    )
    upload(world, world.facility, plant_file(*units, shared_limits=[shared(["b-1"], "100 MMscf")]))
    made = [(unit.kind, unit.fuels, unit.count) for unit in world.facility.equipment.all()]
    assert made == [
        ("boiler", ["natural-gas", "distillate-oil"], 1),
        ("emergency-generator", ["diesel"], 1),
        ("space-heater", ["natural-gas"], 12),
    ]
    assert summaries.facility_summary(world.facility).totals["NOx"] == close(5 + 51 / 140 * 0.1 + 3.1 + 0.876)


def test_a_malformed_file_names_every_fault_and_changes_nothing(world):
    content = plant_file(piece("B-1", boiler(51)), piece("B-2", boiler(-1)), piece("B-3", count=0))
    page = upload(world, world.facility, content).text
    assert "Unit B-2, worksheet 1, heat_input: The figure cannot be negative" in page
    assert "Unit B-3, count:" in page
    assert (world.facility.equipment.count(), world.facility.lists.count()) == (0, 0)


GAS = piece("B", boiler(5))


@pytest.mark.parametrize(
    ("units", "rest", "said"),
    [
        ([], {}, "units: List at least one"),
        ([{"description": "x"}], {}, "Unit 1 of the list, id: Give it an ID"),
        (["B"], {}, "Unit 1 of the list: It must be a JSON object"),
        ([GAS, {"id": "b"}], {}, "Unit b, id: It is listed twice"),
        ([{"id": "B", "cuont": 2}], {}, "Unit B, cuont: There is no such field"),
        ([{"id": "B", "count": 2.5}], {}, "Unit B, count:"),
        ([{"id": "B", "count": True}], {}, "Unit B, count:"),
        ([{"id": "B", "worksheets": {}}], {}, "Unit B, worksheets: Give this as a list"),
        ([{"id": "B", "no_emissions": " "}], {}, "Unit B, no_emissions: Give the reason"),
        ([{"id": "B", "no_emissions": True}], {}, "Unit B, no_emissions: Give this as text"),
        ([{**GAS, "no_emissions": "Electric"}], {}, "Unit B, no_emissions: A unit with a fuel"),
        ([piece("B", boiler(5), boiler(6))], {}, "Two of them are for natural gas"),
        ([piece("B", boiler(5), engine("9 hp"))], {}, "different kinds of equipment"),
        ([piece("B", boiler(5, hours=1))], {}, "Unit B, worksheet 1, hours: general-combustion has no such input"),
        ([piece("B", worksheet("sd-b21-residential-boiler"))], {}, "another agency's form"),
        ([piece("H", worksheet("mi-space-heaters", heaters=["150 MBH"]), count=12)], {}, "Make the two agree"),
        ([GAS], {"limits": []}, "limits: There is no such field"),
        ([GAS], {"listed_category": "no"}, "listed_category: Give this as true or false"),
        ([GAS], {"shared_limits": [shared(["C"], "1 MMscf")]}, "Shared limit 1, units: The file has no unit “C”"),
        ([GAS], {"shared_limits": [shared(["B"], "1 gal", fuel="natural-gas")]}, "fuel_per_year: This is a volume"),
        ([GAS], {"shared_limits": [shared(["B"], "1 gal", fuel="propane")]}, "fuel: None of these units burns"),
        ([GAS], {"shared_limits": [shared(["B"], "1 MMscf", permit_condition="")]}, "permit_condition: Name the"),
        ([{"id": n} for n in range(10_001)], {}, "holds at most 10,000"),
    ],
)
def test_refusals(units, rest, said):
    with pytest.raises(Refusal) as refusal:
        read(*units, **rest)
    assert said in str(refusal.value)


def test_it_has_a_lists_limit_of_size():
    with pytest.raises(Refusal, match="larger than 10 MB"):
        read_plant("plant.json", plant_file(GAS) + b" " * 10 * 2**20, "michigan", tables())
