import json
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.db import IntegrityError, transaction
from django.urls import reverse

from tests.support.world import client_of, pdf_of
from worksheets import assets
from worksheets.errors import Refusal
from worksheets.models import FactorRow, FactorTable, FactorTableVersion, Submission
from worksheets.services.core import factor_tables
from worksheets.services.drafts import filling
from worksheets.services.review import decisions

TABLE = "mi-small-boiler-table-1"


def fixture(folder, name="new.json", row=None, **changes):
    data = json.loads((assets.FIXTURES / "factors" / f"{TABLE}.v1.json").read_text()) | changes
    data["rows"][1].update(row or {})
    (folder / name).write_text(json.dumps(data))
    return folder / name


def nox(worksheet):
    return filling.fill_worksheet(worksheet).result.to_json()["lines"]["D"]["display"]


def test_a_signed_record_is_identical_after_a_new_version_and_a_reload(world):
    submission, draft = world.sign(), world.draft()
    before = pdf_of(submission), submission.signed_copy.data
    world.publish(TABLE, "NOx", "200")
    assert factor_tables.load_tables() == []
    submission = Submission.objects.get()
    assert (pdf_of(submission), submission.signed_copy.data) == before
    page = client_of(world.preparer).get(submission.worksheet.get_absolute_url()).text
    assert "30.06" in page
    assert "(100 lbs NOx" in page
    assert nox(draft) == "60.12"


def test_a_draft_tells_its_owner_when_its_factors_change(world):
    worksheet, client = world.draft(), client_of(world.preparer)
    url = reverse("check", args=[worksheet.pk])
    world.publish("mi-small-boiler-table-2", "NOx", "1")
    assert "factors have changed" not in client.get(url).text
    world.publish(TABLE, "NOx", "200")
    page = client.get(url).text
    assert all(text in page for text in ("factors have changed", "New test data", "30.06 tons/yr", "+100.0%"))
    client.post(reverse("accept_factors", args=[worksheet.pk]))
    assert "factors have changed" not in client.get(url).text


def test_a_version_waits_for_its_date_and_cannot_be_backdated(world, monkeypatch):
    worksheet, today = world.draft(), world.agency.today()
    with pytest.raises(Refusal, match="into the past"):
        world.publish(TABLE, "NOx", "200", today - timedelta(1))
    world.publish(TABLE, "NOx", "200", today + timedelta(1))
    assert nox(worksheet) == "30.06"
    monkeypatch.setattr(factor_tables, "today", lambda zone: today + timedelta(1))
    assert nox(worksheet) == "60.12"


def test_a_withdrawn_factor_is_no_factor_and_not_zero(world):
    world.publish(TABLE, "CO", "")
    assert filling.fill_worksheet(world.draft()).result.to_json()["emissions"]["CO"] is None


def test_a_blank_on_b01_is_no_factor_whatever_the_epa_column_says(world):
    worksheet = world.draft(world.unit(world.add_facility("san-diego"), 150_000_000, fuel="residual-oil"))
    world.publish("sd-b01-residual-boiler", "acetone", "")
    assert filling.fill_worksheet(worksheet).result.emissions["acetone"] is None


@pytest.mark.parametrize(
    "change",
    [
        lambda: FactorRow.objects.update(value="1"),
        lambda: FactorRow.objects.first().delete(),
        lambda: FactorRow.objects.first().save(),
        lambda: FactorTableVersion.objects.first().rows.create(position=99, key="zinc"),
        lambda: FactorTableVersion.objects.update(published_at=None),
        lambda: FactorTableVersion.objects.all().delete(),
    ],
)
def test_the_database_refuses_any_change_to_a_published_version(site, change):
    with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
        change()


def test_loaddata_cannot_change_one_either(site, tmp_path):
    call_command("dumpdata", "worksheets.FactorRow", output=tmp_path / "rows.json", verbosity=0)
    with pytest.raises(IntegrityError, match="cannot be changed"):
        call_command("loaddata", tmp_path / "rows.json", verbosity=0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"row": {"key": "XYZ"}}, r"new.json: row 2 \(XYZ\): unknown pollutant"),
        ({"row": {"unit": "lb/furlong"}}, r"new.json: row 2 \(CO\): unknown unit"),
        ({"row": {"key": "NOx"}}, r"new.json: row 2 \(NOx\): duplicate row"),
        ({"row": {"value": "-84"}}, r"new.json: row 2 \(CO\): value “-84” is negative"),
        ({"row": {"value": "NaN"}}, "not a figure"),
        ({"row": {"value": 84.0}}, "must be text"),
        ({"row": {"vaule": "84"}}, "not a column"),
        ({"row": {"value": "85"}}, "version 1 is published, and this file differs"),
        ({"row": {"unit": "lb/ton"}, "version": 2}, "must stay, in lb/MMscf"),
        ({"title": "Boiler\x00"}, "control character"),
        ({"version": 3}, "does not follow"),
        ({"effective": "soon"}, "must be a date"),
        ({"agency": "atlantis"}, "unknown agency"),
    ],
)
def test_a_malformed_fixture_is_refused_by_file_and_row_and_nothing_loads(site, tmp_path, changes, message):
    with pytest.raises(Refusal, match=message):
        factor_tables.load_tables([fixture(tmp_path, "good.json", id="another"), fixture(tmp_path, **changes)])
    assert not FactorTable.objects.filter(pk="another").exists()


def test_a_fixture_does_not_displace_the_agencys_own_version(world, tmp_path):
    world.publish(TABLE, "NOx", "200")
    assert "skipped" in factor_tables.load_tables([fixture(tmp_path, version=2)])[0]
    assert nox(world.draft()) == "60.12"


def test_an_administrator_edits_sees_the_impact_and_publishes(world, client):
    approved = world.sign()
    decisions.approve(world.engineer, approved, "1")
    world.draft(world.unit(name="A secret project"))
    admin, edit, publish = client_of(world.admin), *(reverse(f"factor_{r}", args=[TABLE]) for r in ("edit", "publish"))
    cells = admin.get(edit).context["form"].initial
    assert "is negative" in admin.post(edit, {**cells, "value-0": "-1"}).text
    page = admin.post(edit, {**cells, "value-0": "150", "note-0": "From a small sample"}, follow=True)
    for text in ("1 draft would change", "NOx +50.0%", approved.reference, "45.09 tons/yr"):
        assert text in page.text
    assert "secret project" not in page.text
    assert client.get(reverse("factor_version", args=[TABLE, 2])).status_code == 404
    terms = {"effective": world.agency.today(), "reason": "New tests"}
    assert "was changed after" in admin.post(publish, {**terms, "shown": "stale"}).text
    admin.post(publish, {**terms, "shown": page.context["shown"]})
    assert "From a small sample" in client.get(reverse("factor_table", args=[TABLE]), follow=True).text
    assert "<ins>150 lb/MMscf</ins>" in client.get(reverse("factor_compare", args=[TABLE])).text


def test_anyone_can_search_and_download(site, client):
    found = client.get(reverse("factor_tables"), {"q": "ethyl benzene B01"})
    assert [row.value for _, row in found.context["matches"]] == ["6.36E-06"]
    assert "ten times as much" in found.text
    download = client.get(reverse("factor_csv", args=["sd-b01-residual-boiler", 1])).getvalue().decode()
    assert "lb/1000 gal,1.48E-06," in download
    assert "'=1.04 x 0.28" in download
