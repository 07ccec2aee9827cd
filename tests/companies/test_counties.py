"""A facility in any county. A gas boiler emits 100 lb of NOx per million ft³ of 1,020 Btu gas, all year."""

import io
import json
from dataclasses import replace
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.facility.test_changed_records import copy_of, summary
from tests.support.world import client_of
from worksheets.major_source.thresholds.location import Location
from worksheets.models import Facility
from worksheets.services.facility import answering
from worksheets.services.uploads import importing, plant_file_export
from worksheets.web.facility.thresholds import ThresholdsForm

ADDRESS = {"name": "Works", "street": "1 Test St", "city": "Town"}
THIRTY_TONS = 70_000_000  # 70 / 1,020 × 100 × 8,760 / 2,000 = 30.06


def send_facility(world, **fields):
    page = client_of(world.preparer).post(reverse("facility_new", args=[world.company.pk]), ADDRESS | fields)
    return page.text if page.status_code == 200 else Facility.objects.latest("pk")


def plant_in(world, state, zip_code, **fields):
    world.facility = send_facility(world, state=state, zip_code=zip_code, agency="other", **fields)
    world.draft(world.unit(heat_input=THIRTY_TONS))
    answering.record_completeness(world.preparer, world.facility, True)
    return summary(world)


def answer(world, **fields):
    client, url = client_of(world.preparer), world.facility.get_absolute_url()
    key = client.get(url).context["questions"][0].key
    sent = client.post(url, {"question": key, **{f"{key}-{name}": text for name, text in fields.items()}})
    world.facility.refresh_from_db()
    return sent


def set_thresholds(world, **fields):
    url = reverse("thresholds", args=[world.facility.pk])
    sent = client_of(world.preparer).post(url, {"area": world.facility.area, **fields})
    world.facility.refresh_from_db()
    return sent


@pytest.mark.parametrize(
    ("state", "zip_code", "county", "verdict"),
    [
        ("OH", "43215", "39049", "minor"),
        ("TX", "77002", "48201", "major"),
        ("NJ", "08608", "34021", "major"),
        ("PA", "19103", "42101", "incomplete"),
    ],
)
def test_the_same_boiler_in_four_counties(world, state, zip_code, county, verdict):
    found = plant_in(world, state, zip_code)
    assert (found.to_json()["county"], found.verdict, copy_of(world).verdict) == (county, verdict, verdict)


def test_the_chosen_county_comes_before_the_zip_codes(world):
    assert send_facility(world, state="MD", zip_code="21202", county="24043", agency="other").area == "attainment"
    assert "Choose the county, in Maryland" in send_facility(
        world, state="MD", zip_code="21202", county="39049", agency="other"
    )
    assert "is in MD, not OH" in send_facility(world, state="OH", zip_code="21202", agency="other")
    assert "Choose the county, in Ohio" in send_facility(world, state="OH", zip_code="00000", agency="other")


@pytest.mark.parametrize(("agency", "state", "zip_code"), [("michigan", "OH", "43215"), ("chattanooga", "TN", "37201")])
def test_an_address_outside_the_agencys_territory_is_queried(world, agency, state, zip_code):
    fields = {"state": state, "zip_code": zip_code, "agency": agency}
    assert "Choose “Another agency”" in send_facility(world, **fields)
    assert send_facility(world, **fields, is_outside="on").agency_id == agency


@pytest.mark.parametrize(("said", "verdict"), [("yes", "major"), ("no", "minor")])
def test_a_states_threshold_is_asked_about_and_answered_with_a_source(world, said, verdict):
    (turn,) = plant_in(world, "PA", "19103").to_json()["turns_on"]
    assert (turn["code"], "30.06 tons" in turn["message"]) == ("state-threshold", True)
    assert "Say how you know" in answer(world, answer=said).text
    answer(world, answer=said, source="Letter of May 1")
    for found in (summary(world), copy_of(world)):
        assert (found.verdict, "Letter of May 1" in " ".join(found.threshold_notes)) == (verdict, True)


@pytest.mark.parametrize(("said", "verdict"), [("yes", "major"), ("serious", "minor")])
def test_part_of_a_county_counts_until_the_person_says(world, said, verdict):
    found = plant_in(world, "CO", "80631")  # Weld: 25 tons in part of it, and 50 in the rest
    assert (found.verdict, [turn.assumption.code for turn in found.open_questions]) == ("major", ["part-of-county"])
    answer(world, answer=said, source="The state's map")
    assert (summary(world).verdict, summary(world).open_questions, summary(world).stricter_county) == (verdict, [], "")


def test_thresholds_are_overridden_only_with_a_source(world):
    plant_in(world, "TX", "77002")
    assert "Say where it comes from" in set_thresholds(world, area="serious").text
    set_thresholds(world, area="serious", area_source="Redesignated")
    assert summary(world).verdict == "minor"
    kept = {"area_source": "Redesignated"}
    assert "Say how you know" in set_thresholds(world, **kept, **{"lower-0": "30"}).text
    assert "but not higher" in set_thresholds(world, **kept, **{"lower-0": "250"}, lower_source="Rule 1").text
    set_thresholds(world, **kept, **{"lower-0": "30"}, lower_source="Rule 1")
    for found in (summary(world), copy_of(world)):
        assert (found.verdict, found.to_json()["thresholds"][0]["citation"]) == ("major", "Rule 1")


def test_a_move_to_another_county_drops_what_was_said_of_the_old(world):
    plant_in(world, "TX", "77002")
    set_thresholds(world, area="attainment", area_source="Redesignated")
    moved = ADDRESS | {"state": "TX", "zip_code": "75201", "agency": "other"}
    client_of(world.preparer).post(reverse("facility_edit", args=[world.facility.pk]), moved)
    world.facility.refresh_from_db()
    assert (world.facility.county, summary(world).verdict) == ("48113", "major")


def test_a_file_from_another_county_loosens_nothing(world):
    plant_in(world, "OH", "43215")
    ohio = plant_file_export.plant_file_of(world.facility).encode()
    world.facility = send_facility(world, state="TX", zip_code="77002", agency="other")
    importing.import_upload(world.preparer, importing.store_upload(world.preparer, world.facility, "plant.json", ohio))
    world.facility.refresh_from_db()
    assert (world.facility.county, summary(world).verdict) == ("48201", "major")


def test_an_existing_facility_keeps_its_class_and_is_told_of_its_countys(world):
    world.facility = world.add_facility("michigan", zip_code="49022")  # Berrien
    world.draft(world.unit(heat_input=THIRTY_TONS, count=2))
    client, renamed = client_of(world.preparer), ADDRESS | {"state": "MI", "zip_code": "49022", "agency": "michigan"}
    page = client.post(reverse("facility_edit", args=[world.facility.pk]), renamed, follow=True)
    world.facility.refresh_from_db()
    assert (world.facility.name, world.facility.area) == ("Works", "attainment")
    assert "Berrien County, MI, where the threshold can be lower than the one used here: 50 tons" in page.text
    client.post(reverse("facility_edit", args=[world.facility.pk]), renamed | {"county": "26021"})
    world.facility.refresh_from_db()
    assert (summary(world).verdict, summary(world).stricter_county) == ("major", "")


def test_the_command_takes_a_county(site, tmp_path):
    (path := tmp_path / "list.csv").write_text("ID,Description,Fuel,Capacity\nB-1,Boiler,gas,70 MMBtu/hr\n")

    def run(*flags):
        call_command("facility", path, *flags, stdout=(out := io.StringIO()), stderr=io.StringIO())
        result = json.loads(out.getvalue())
        return result["verdict"], {each["code"] for each in result["warnings"]} & {
            "county-unknown",
            "outside-territory",
        }

    assert run("--agency", "other", "--county", "48201") == ("major", set())
    assert run("--agency", "other", "--county", "48201", "--area", "serious") == ("minor", set())
    assert run("--agency", "other", "--county", "42017") == ("incomplete", set())
    assert run("--agency", "other") == ("incomplete", {"county-unknown"})
    assert run("--agency", "michigan", "--county", "48201") == ("major", {"outside-territory"})
    with pytest.raises(CommandError, match="--county: No county has the FIPS code “6073”"):
        run("--agency", "other", "--county", "6073")


@pytest.mark.parametrize(
    ("head", "fault"),
    [
        ({"county": 6073}, "county: Give the FIPS code as text"),
        ({"thresholds": []}, "thresholds: It must be a JSON object"),
        ({"thresholds": {"lower": {"NOx": {"tons": "25"}}}}, "lower.NOx.source: Give the source"),
        ({"thresholds": {"lower": {"NOx": {"tons": "NaN", "source": "x"}}}}, "lower.NOx.tons: Enter the tons"),
        ({"thresholds": {"answers": {"state": {"applies": "no", "source": "x"}}}}, "applies: Give this as true"),
    ],
)
def test_a_plant_files_place_is_refused_by_field(site, tmp_path, head, fault):
    (path := tmp_path / "plant.json").write_text(json.dumps({**head, "units": [{"id": "A"}]}))
    with pytest.raises(CommandError, match=fault):
        call_command("facility", path, "--agency", "other")


def test_a_threshold_that_is_saved_unchanged_keeps_its_own_source():
    first, second = (replace(each, limit=Decimal(20)) for each in Location().thresholds("")[:2])
    stored = (replace(first, citation="Rule 1"), replace(second, citation="Rule 2"))
    sent = {"area": "attainment", "lower-0": "20", "lower-1": "20", "lower_source": "Rule 1; Rule 2"}
    form = ThresholdsForm(sent, "attainment", Location(own_thresholds=stored))
    assert form.is_valid()
    assert [threshold.citation for threshold in form.lower()] == ["Rule 1", "Rule 2"]
