import io
import json
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.support.filling import close
from tests.support.lists import DOUBTFUL, PLANT, PLANT_CO, PLANT_NOX, as_text
from tests.support.tools import pdf_text
from tests.support.world import client_of
from worksheets.documents.content import digest
from worksheets.errors import Refusal
from worksheets.models import Equipment, State, Worksheet
from worksheets.readers.equipment_list.reader import read_list
from worksheets.readers.spreadsheets.files import read_sheets
from worksheets.services.companies import saving
from worksheets.services.drafts import workflow
from worksheets.services.facility import summaries
from worksheets.services.review import decisions
from worksheets.services.uploads import importing


def bring_in(world, rows):
    uploaded = importing.store_upload(world.preparer, world.facility, "list.csv", as_text(rows))
    return importing.import_upload(world.preparer, uploaded, digest(uploaded.choices))


def nox(world):
    return summaries.facility_summary(world.facility).totals.get("NOx")


def with_first(*cells):
    return [PLANT[0], ["b-1", *cells], *PLANT[2:]]


@pytest.mark.real_pdf
def test_the_command_and_the_site_agree(world, tmp_path):
    (tmp_path / "list.csv").write_bytes(as_text(PLANT))
    out, arguments = io.StringIO(), ["facility", tmp_path / "list.csv", "--agency", "michigan"]
    call_command(*arguments, "--pdf", tmp_path / "s.pdf", "--xlsx", tmp_path / "s.xlsx", stdout=out)
    result = json.loads(out.getvalue())
    assert not Equipment.objects.exists()
    assert (
        result["units"][2].items()
        >= {"id": "SH-1", "worksheet": "mi-space-heaters", "count": 12, "heat_input_btu_hr": "150000"}.items()
    )
    assert (
        result["thresholds"][0].items()
        >= {"pollutant": "NOx", "limit": "100", "reached": False, "citation": "40 CFR 70.2"}.items()
    )
    assert all(text in pdf_text((tmp_path / "s.pdf").read_bytes()) for text in ("minor source", "39.46", "31.18"))
    assert "4 new. 4 draft worksheets" in bring_in(world, PLANT)
    summary = summaries.facility_summary(world.facility)
    assert (summary.totals["NOx"], summary.totals["CO"]) == (close(PLANT_NOX), close(PLANT_CO))
    assert summary.to_json()["totals"] == result["totals"]
    (tmp_path / "list.csv").write_bytes(as_text(DOUBTFUL))
    with pytest.raises(CommandError, match=r"(?s)K-1.*K-2.*K-3.*K-4.*K-5"):
        call_command(*arguments)


def test_uploading_again_updates_by_id_and_keeps_what_people_entered(world):
    bring_in(world, PLANT)
    first = Worksheet.objects.get(equipment__unit_id="B-1")
    world.answer(first, control="low-nox", control_required_by_permit="yes", permit_number="9")
    assert "4 unchanged. 0 draft" in bring_in(world, PLANT)
    assert "1 updated and 3 unchanged. 0 draft" in bring_in(world, with_first("North boiler", "gas", "35 MMBtu/hr", 1))
    assert (Equipment.objects.count(), Worksheet.objects.count()) == (4, 4)
    assert nox(world) == close(PLANT_NOX - (70 - 35 / 2) / 1020 * 438)
    bring_in(world, with_first("North boiler", "#2 oil", "14 MMBtu/hr", 1))
    assert nox(world) == close(PLANT_NOX - 70 / 1020 * 438 + 8.76)


def test_a_changed_list_leaves_a_signed_worksheet_alone(world):
    bring_in(world, PLANT)
    signed = world.sign(Worksheet.objects.get(equipment__unit_id="B-1"))
    assert "0 draft" in bring_in(world, PLANT)
    for started in ("1 draft", "0 draft"):
        assert started in bring_in(world, with_first("North boiler", "gas", "35 MMBtu/hr", 1))
    assert Worksheet.objects.get(pk=signed.worksheet_id).state == State.SUBMITTED
    assert nox(world) == close(PLANT_NOX - 35 / 1020 * 438)


def test_an_import_is_all_or_nothing_and_happens_once(world, monkeypatch):
    uploaded = importing.store_upload(world.preparer, world.facility, "list.csv", as_text(PLANT))
    with monkeypatch.context() as patch:
        patch.setattr(Worksheet.objects, "bulk_create", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            importing.import_upload(world.preparer, uploaded, digest({}))
    assert not Equipment.objects.exists()
    with pytest.raises(Refusal, match="corrected after"):
        importing.import_upload(world.preparer, uploaded, "stale")
    assert len({importing.import_upload(world.preparer, uploaded, digest({})) for _ in range(2)}) == 1
    assert Worksheet.objects.count() == 4


def test_the_preview_takes_corrections_to_columns(world):
    client, content = client_of(world.preparer), b"Ref,Thing,Burns,Big\nB-1,Boiler,gas,51\nP-1,Paint booth,,"
    page = client.post(
        reverse("list_upload", args=[world.facility.pk]), {"file": SimpleUploadedFile("a.csv", content)}, follow=True
    )
    url = page.request["PATH_INFO"]
    assert "no header row" in page.text
    assert client.post(f"{url}finish/", {"shown": page.context["shown"]}).status_code == 409
    roles = {f"role-{n}": role for n, role in enumerate(["id", "description", "fuel", "capacity"])}
    assert "1 row needs an answer" in client.post(url, {"sheet": 0, "header": 1, **roles}, follow=True).text
    page = client.post(url, {"sheet": 0, "header": 1, **roles, "unit-3": "MMBtu/hr"}, follow=True)
    page = client.post(f"{url}finish/", {"shown": page.context["shown"]}, follow=True)
    assert all(text in page.text for text in ("21.90", "No answer yet", "its worksheet is unfinished"))
    assert client.get(Equipment.objects.get(unit_id="P-1").get_absolute_url()).status_code == 200


def test_our_template_is_a_list_that_we_read(site, client):
    reading = read_list(read_sheets(client.get(reverse("list_template")).content), {})
    assert [column.role for column in reading.columns] == [
        "id",
        "description",
        "kind",
        "fuel",
        "capacity",
        "unit",
        "count",
        "control",
        "sulfur",
    ]


def test_each_unit_counts_once_by_its_newest_worksheet_and_a_signed_one_keeps_its_figures(world):
    unit = world.unit(heat_input=51_000_000)
    assert summaries.facility_summary(world.facility).verdict == "incomplete"
    submission = world.sign(world.draft(unit))
    decisions.approve(world.engineer, submission, "1")
    world.publish("mi-small-boiler-table-1", "NOx", "200")
    assert nox(world) == close(21.9)
    workflow.reopen(world.preparer, submission.worksheet)
    assert nox(world) == close(43.8)
    decisions.send_back(world.engineer, world.sign(submission.worksheet), State.REJECTED, "No")
    assert nox(world) == close(21.9)
    saving.set_retired(world.preparer, unit, True)
    assert nox(world) is None


def test_a_what_if_counts_only_once_its_permit_condition_is_entered(world):
    plant, client = world.add_facility("michigan", area="severe"), client_of(world.preparer)
    credit = {"control": "low-nox", "control_required_by_permit": "yes", "permit_number": "9"}
    world.draft(world.unit(plant, 51_000_000))
    limited = world.draft(world.unit(plant, 40_800_000), **credit).equipment
    url = reverse("what_if", args=[plant.pk]) + f"?units={limited.pk}&margin=10"
    assert "At most 600 hours" in client.get(url).text  # (22.5 − 21.9) / 8.76 × 8,760
    assert "Enter the permit condition" in client.post(url, {"hours": 600}).text
    assert summaries.facility_summary(plant).verdict == "major"
    client.post(url, {"hours": 600, "condition": "PTI 1, condition 2"})
    assert summaries.facility_summary(plant).totals["NOx"] == close(22.5)


HEADINGS = ["ID", "Type", "Fuel", "Size", "Qty", "Sulfur"]


def totals(world):
    return summaries.facility_summary(world.facility).totals


def test_the_same_list_again_leaves_what_was_entered_by_hand(world):
    rows = [HEADINGS, ["B", "Boiler", "gas", "90 MMBtu/hr", "", ""]]
    bring_in(world, rows)
    Equipment.objects.update(count=3, other_fuels=["residual-oil"])
    world.draft(Equipment.objects.get(), "residual-oil", control="none", sulfur_percent="2")
    assert "1 unchanged. 0 draft" in bring_in(world, rows)
    assert totals(world)["SO2"] == close(3 * 0.6 * 314 * 4.38)


def test_one_fuels_sulfur_is_not_anothers_and_a_dropped_fuel_stops_counting(world):
    bring_in(world, [HEADINGS, ["B", "Boiler", "#2 oil", "90 MMBtu/hr", "", "0.0015"]])
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil", "90 MMBtu/hr", "", ""]])
    assert totals(world)["SO2"] == close(0.6 * 78.5 * 4.38)
    world.sign(Worksheet.objects.get(state=State.DRAFT))
    bring_in(world, [HEADINGS, ["B", "Boiler", "gas", "90 MMBtu/hr", "", ""]])
    assert totals(world)["SO2"] == close(90 / 1020 * 0.6 * 4.38)


def test_a_list_does_not_overwrite_a_persons_factors_and_a_limit_keeps_them(world):
    world.facility = world.add_facility("chattanooga")
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil", "45 MMBtu/hr", "", "1"]])
    worksheet = world.answer(Worksheet.objects.get(), factor_source="Stack test", **{"factors/SO2": "314"})
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil", "45 MMBtu/hr", "", "0.9"]])
    worksheet.refresh_from_db()
    assert (worksheet.answers["factors/SO2"], worksheet.answers["factor_source"]) == ("314", "Stack test")
    before = summaries.facility_summary(world.facility)
    world.limit_hours(4380, "Condition 1")
    assert totals(world)["SO2"] == close(0.3 * 314 * 2.19)
    assert list(totals(world).values()) == [close(tons / 2) for tons in before.totals.values()]


@pytest.mark.parametrize("change", [{"count": 1}, {"power": 3000}, {"kind": "engine"}])
def test_a_signed_figure_stands_and_a_changed_record_is_pointed_out(world, change):
    unit = world.unit(heat_input=None, kind="emergency-generator", fuel="diesel", power=Decimal(400), count=3)
    world.sign(world.draft(unit))
    assert not summaries.facility_summary(world.facility).notices["missing"]
    Equipment.objects.update(**change)
    assert nox(world) == close(3 * 400 * 0.031 / 4)
    assert summaries.facility_summary(world.facility).notices["missing"][0].code == "differs-from-record"


def test_the_worksheet_that_was_signed_last_outranks_an_older_draft(world):
    bring_in(world, [HEADINGS, ["B", "Boiler", "gas", "50 MMBtu/hr", "", ""]])
    first = world.sign(Worksheet.objects.get())
    assert "1 draft" in bring_in(world, [HEADINGS, ["B", "Boiler", "gas", "60 MMBtu/hr", "", ""]])
    decisions.send_back(world.engineer, first, State.RETURNED, "Too small")
    world.sign(world.answer(first.worksheet, heat_input="91.8 MMBtu/hr"))
    assert nox(world) == close(39.42)


def test_a_draft_that_was_worked_on_survives_a_change_of_form(world):
    bring_in(world, [HEADINGS, ["B", "Boiler", "gas", "90 MMBtu/hr", "", ""]])
    world.answer(Worksheet.objects.get(), control="low-nox", control_required_by_permit="yes", permit_number="9")
    bring_in(world, [HEADINGS, ["B", "Boiler", "gas", "102 MMBtu/hr", "", ""]])
    assert Worksheet.objects.filter(state=State.DRAFT).count() == 2
    assert nox(world) == close(14 * 4.38)


def test_a_draft_follows_an_edit_of_its_equipment(world):
    unit = world.draft(control="low-nox", control_required_by_permit="no").equipment
    for heat_input, expected in ((51_000_000, close(21.9)), (900_000_000, None)):  # the second is outside its form
        unit.heat_input = Decimal(heat_input)
        saving.save_equipment(world.preparer, unit)
        assert nox(world) == expected
    assert Worksheet.objects.get().answers["control"] == "low-nox"


def test_the_page_says_why_a_unit_has_no_figures_or_cannot_be_signed(world):
    workflow.withdraw(world.preparer, world.sign().worksheet, "A slip")
    assert "its worksheet was withdrawn" in summaries.facility_summary(world.facility).notices["missing"][0].message
    world.facility = world.add_facility("chattanooga")
    bring_in(world, PLANT[:2])
    equipment = client_of(world.preparer).get(reverse("facility_equipment", args=[world.facility.pk]))
    assert "Needs percent excess air" in equipment.text


def test_a_list_that_adds_gas_to_an_oil_boiler_keeps_the_sulfur_that_was_entered(world):
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil", "90 MMBtu/hr", "", ""]])
    Equipment.objects.update(sulfur_percent=Decimal(2))
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil / gas", "90 MMBtu/hr", "", ""]])
    unit = Equipment.objects.get()
    assert (set(unit.fuels), unit.on("residual-oil").sulfur_percent) == ({"residual-oil", "natural-gas"}, 2)
