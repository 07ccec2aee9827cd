"""An agency joins with one command, and sets its own figures."""

import io
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.facility.test_changed_records import summary
from tests.support.tools import pdf_data
from tests.support.world import client_of, pdf_of
from worksheets.errors import Refusal
from worksheets.models import Agency, AgencyStaff
from worksheets.services.agencies import factor_versions, own_versions
from worksheets.services.core import factor_tables
from worksheets.services.drafts import factor_changes, filling
from worksheets.services.drafts.calculation import calculate
from worksheets.services.facility.agency_view import AgencyView
from worksheets.services.records import audit

FLAGS = {"--name": "Ohio EPA", "--state": "oh", "--time-zone": "America/New_York"}
FLAGS |= {"--admin": "first@example.gov", "--admin-name": "First Administrator"}
OHIO = {"state": "OH", "zip_code": "43215", "county": "39049"}


def add_agency(agency_id="ohio", **changes):
    flags = FLAGS | {f"--{name.replace('_', '-')}": value for name, value in changes.items()}
    words = [word for pair in flags.items() if pair[1] is not None for word in pair]
    call_command("add_agency", agency_id, *words, stdout=(out := io.StringIO()), stderr=io.StringIO())
    return out.getvalue()


@pytest.fixture
def ohio(world):
    add_agency()
    world.facility = world.add_facility("ohio", **OHIO)
    world.agency = world.facility.agency
    return world


def own_version(world, table_id, key, value, **options):
    return world.publish(own_versions.start_own_version(world.admin, world.agency, table_id).pk, key, value, **options)


def nox(worksheet):
    return round(
        float(filling.fill_worksheet(worksheet).result.to_json()["emissions"]["NOx"]["potential_tons_per_yr"]), 2
    )


def test_one_command_gives_an_agency_that_takes_signed_worksheets(world):
    elsewhere = world.add_facility("michigan")
    elsewhere.agency_id, elsewhere.county = "other", "39049"
    elsewhere.save()
    assert "/key/" in add_agency()
    assert AgencyStaff.objects.get(agency="ohio").is_admin
    assert "Ohio EPA covers this county" in client_of(world.preparer).get(elsewhere.get_absolute_url()).text
    submission = world.sign(world.draft(world.unit(world.add_facility("ohio", **OHIO))))
    assert (submission.reference[:3], submission.form_id) == ("OH-", "general-combustion")
    add_agency("columbus", state=None, county="39049")
    assert Agency.objects.get(pk="columbus").prefix == "OH2"


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"agency_id": "michigan"}, "ID: There is already"),
        ({"agency_id": "a--b"}, "ID: Give up to 30"),
        ({"state": "XX"}, "--state or --county: “XX” is not"),
        ({"state": None}, "at least one state or county"),
        ({"time_zone": "Eastern"}, "--time-zone: There is no time zone"),
        ({"prefix": "mi"}, "--prefix: Another agency's"),
        ({"admin": "nobody"}, "--admin: “nobody” is not"),
    ],
)
def test_bad_input_adds_nothing(site, changes, fault):
    before = Agency.objects.count()
    with pytest.raises(CommandError, match=fault):
        add_agency(**changes)
    assert Agency.objects.count() == before


def test_stricter_thresholds_are_previewed_and_then_apply(ohio):
    ohio.sign()  # 30.06 tons of NOx
    ohio.certify()
    ohio.draft(ohio.unit(ohio.add_facility("ohio", name="Unsigned Works", **OHIO)))
    client, url = client_of(ohio.admin), reverse("agency_figures", args=["ohio"])
    typed = {"lower-0": "25", "lower_source": "Rule 77"}
    preview = client.post(url, typed)
    assert "From “A true minor source” to “A major source”" in preview.text
    assert ("would change for 2 of" in preview.text, "Unsigned Works" in preview.text) == (True, False)
    client.post(url, {**typed, "lower-0": "20", "shown": preview.context["shown"]})
    assert Agency.objects.get(pk="ohio").thresholds == {}
    client.post(url, {**typed, "shown": preview.context["shown"]})
    ohio.facility.refresh_from_db()
    assert (summary(ohio).verdict, "Rule 77" in " ".join(summary(ohio).threshold_notes)) == ("major", True)
    assert (
        "The thresholds have changed." in AgencyView(ohio.facility, factor_tables.tables_in_force("ohio")).out_of_date
    )


def test_its_own_version_of_a_table_applies_to_its_facilities_alone_and_is_cited_as_its_own(ohio):
    signed, draft = ohio.sign(), ohio.draft()
    michigans = ohio.draft(ohio.unit(ohio.add_facility("michigan"), kind="process-heater"))
    own_version(ohio, "epa-gas-boiler", "NOx", "400")  # four times EPA's 100 lb per million ft³
    assert (nox(draft), nox(michigans)) == (120.24, 30.06)
    assert [
        change.by for change in factor_changes.unseen_factor_changes(draft, filling.fill_worksheet(draft)).changes
    ] == ["+300.0%"]
    assert round(float(summary(ohio).totals["NOx"]), 2) == 150.29
    data = pdf_data(pdf_of(ohio.sign(draft)))
    assert data["factors"]["epa-gas-boiler--ohio"]["rows"]["NOx"]["reference"] == "Test source"
    assert calculate(data)[0].result.to_json()["emissions"] == data["emissions"]
    own_version(ohio, "epa-gas-boiler", "NOx", "50")
    assert (round(float(summary(ohio).totals["NOx"]), 2), list(audit.record_faults())) == (150.29, [])
    client = client_of(ohio.engineer)
    for url in (reverse("review", args=[signed.pk]), "/factors/", "/factors/epa-gas-boiler--ohio/2/"):
        assert client.get(url).status_code == 200


def test_emergency_hours_with_their_preview(ohio):
    engine = {"kind": "emergency-generator", "fuel": "diesel", "power": Decimal(500), "control": ""}
    ohio.sign(ohio.draft(ohio.unit(heat_input=None, count=20, **engine)))
    draft = ohio.draft(ohio.unit(heat_input=None, **engine))
    assert nox(draft) == 3.88  # 500 hp × 0.031 lb × 500 hr
    client = client_of(ohio.admin)
    edit = client.post(reverse("own_version", args=["ohio"]), {"table": "epa-emergency-hours"}, follow=True)
    url, typed = edit.request["PATH_INFO"], {"source": "Rule 5", "reference-0": "EPA memorandum of September 6, 1995"}
    assert client.get("/factors/epa-emergency-hours--ohio/", follow=True).status_code == 200
    for hours, fault in (("", "not withdraw it"), ("0", "more than 0 hours"), ("9000", "no more than 8,760")):
        assert fault in client.post(url, {**typed, "value-0": hours}).text
    preview = client.post(url, {**typed, "value-0": "1000"}, follow=True)
    assert all(said in preview.text for said in ("1 draft would change", "1 approved or submitted", "+100.0%"))
    assert "would change for 1 of" in preview.text
    published = {"shown": preview.context["shown"], "effective": ohio.agency.today(), "reason": "Our rule"}
    client.post(preview.request["PATH_INFO"], published)
    assert nox(draft) == 7.75
    assert "The figure is from the agency: Rule 5." in str(filling.fill_worksheet(draft).result.to_json()["warnings"])
    assert summary(ohio).verdict == "incomplete"  # 85.25 tons as signed, and 162.75 on the agency's hours


def test_an_own_version_waits_for_its_date_and_is_only_of_epas_tables(ohio):
    draft = ohio.draft()
    own_version(ohio, "epa-gas-boiler", "NOx", "400", effective=ohio.agency.today() + timedelta(days=2))
    assert nox(draft) == 30.06
    for table_id in ("mi-space-heaters", "epa-gas-boiler--ohio", "epa-nothing"):
        with pytest.raises(Refusal, match="only of one of EPA's"):
            own_versions.start_own_version(ohio.admin, ohio.agency, table_id)
    table = own_versions.start_own_version(ohio.admin, ohio.agency, "epa-propane-boiler")
    with pytest.raises(Refusal, match="in place of EPA's source"):
        factor_versions.save_draft(ohio.admin, table, factor_versions.latest_version(table).source, {})
