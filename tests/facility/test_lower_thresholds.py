"""Ways round a lower threshold. The boiler is 70 / 1,020 × 100 × 8,760 / 2,000 = 30.06 tons of NOx."""

import io
import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from tests.companies.test_counties import ADDRESS, answer, plant_in, send_facility, set_thresholds
from tests.facility.test_changed_records import summary
from tests.support.plants import boiler, piece, plant_file
from tests.support.tools import pdf_text
from tests.support.world import client_of
from tests.uploads.test_plant_files import upload
from worksheets.major_source.thresholds.checks import Threshold
from worksheets.major_source.thresholds.counties import county_by_code
from worksheets.models import Facility
from worksheets.services.agencies import thresholds
from worksheets.services.companies import guest_start
from worksheets.services.records import review_flags
from worksheets.services.uploads import plant_file_export

HARRIS, BOILER = "48201", piece("B-1", boiler(70))  # 25 tons there


def screened(tmp_path, content, *flags):
    (path := tmp_path / "plant.json").write_bytes(content)
    call_command("facility", path, *flags, stdout=(out := io.StringIO()), stderr=io.StringIO())
    return json.loads(out.getvalue())


def without_an_address(world):
    world.facility = Facility.objects.create(company=world.company, agency_id="other", area="attainment")
    return world.facility


@pytest.mark.parametrize(("said", "verdict"), [("yes", "major"), ("no", "minor")])
def test_another_agency_is_no_way_round_the_thresholds_of_the_countys_own(world, tmp_path, said, verdict):
    assert plant_in(world, "MI", "48933").verdict == "minor"
    thresholds.set_thresholds(world.admin, world.agency, [Threshold("NOx", Decimal(25), "Rule 7")])
    (turn,) = summary(world).to_json()["turns_on"]
    assert all(words in turn["message"] for words in ("Michigan EGLE", "25 tons a year for NOx", "30.06 tons"))
    assert screened(tmp_path, plant_file(BOILER), "--agency", "other", "--county", "26065")["verdict"] == "incomplete"
    answer(world, answer=said, source="Our permit")
    assert (summary(world).verdict, "Our permit" in " ".join(summary(world).threshold_notes)) == (verdict, True)
    assert (
        screened(tmp_path, plant_file_export.plant_file_of(world.facility).encode(), "--agency", "other")["verdict"]
        == verdict
    )
    set_thresholds(world, **{"applies-agency": ""})
    assert summary(world).verdict == "incomplete"


def test_a_file_needs_a_source_for_a_looser_class_than_its_countys(world, tmp_path):
    head = {"agency": "other", "county": HARRIS, "area": "attainment"}
    assert screened(tmp_path, plant_file(BOILER, **head), "--agency", "other")["verdict"] == "major"
    sourced = plant_file(BOILER, **head, thresholds={"area_source": "Redesignated"})
    assert screened(tmp_path, sourced, "--agency", "other")["verdict"] == "minor"
    world.facility = send_facility(world, state="TX", zip_code="77002", agency="other")
    upload(world, world.facility, plant_file(BOILER, **head))
    assert summary(world).verdict == "major"


def test_a_visitors_zip_code_keeps_the_class_of_the_county_that_their_file_named(world, monkeypatch):
    upload(world, without_an_address(world), plant_file(BOILER, county=HARRIS))
    assert summary(world).verdict == "major"
    monkeypatch.setattr(guest_start.guests, "company_of", lambda guest: world.company)
    assert guest_start.facility_at_address(world.preparer, "77002", county_by_code(HARRIS)) == world.facility
    assert summary(world).verdict == "major"


def test_a_files_preview_does_not_say_minor_of_a_facility_that_could_be_anywhere(world):
    url, file = reverse("list_upload", args=[without_an_address(world).pk]), plant_file(BOILER)
    page = client_of(world.preparer).post(url, {"file": SimpleUploadedFile("plant.json", file)}, follow=True)
    assert page.context["summary"].verdict == "incomplete"


@pytest.mark.real_pdf
def test_the_command_says_beside_a_minor_that_a_county_could_overturn_it(site, tmp_path):
    screened(tmp_path, plant_file(BOILER), "--agency", "other", "--pdf", tmp_path / "out.pdf")
    beside = " ".join(pdf_text((tmp_path / "out.pdf").read_bytes()).split()).partition("What it rests on")[0]
    assert "as low as 10 tons" in beside


def test_a_county_that_is_looser_than_its_zip_codes_is_told_to_both_sides(world):
    world.facility = world.add_facility("michigan", zip_code="49022", county="26027")  # Berrien's ZIP code, in Cass
    world.sign(world.draft(world.unit(count=2)))
    said = "ZIP code is in Berrien County, MI, where the threshold can be lower than the one used here: 50 tons"
    assert said in summary(world).stricter_county
    certified = world.certify()
    assert said in str(review_flags.flags_by_heading(certified, certified.content))


def test_a_facility_from_before_counties_gets_its_own_when_it_changes_agency(world):
    world.draft(world.unit(kind="process-heater", fuel_only="It only warms the air"))
    thresholds.set_thresholds(world.admin, world.agency, [Threshold("NOx", Decimal(25), "Rule 7")])
    assert (world.facility.county, summary(world).verdict) == ("", "major")
    moved = ADDRESS | {"state": "MI", "zip_code": "48933", "agency": "other"}
    client_of(world.preparer).post(reverse("facility_edit", args=[world.facility.pk]), moved)
    assert (summary(world).verdict, world.facility.agency_id) == ("incomplete", "other")
