"""Publishing, revising and withdrawing an agency's own form, and what becomes of the worksheets on it."""

import io
import json
import zipfile
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from tests.support.filling import close, emitted
from tests.support.pages import Page
from tests.support.plants import piece, plant_file, worksheet
from tests.support.sheets import PASTED, add_form, gas_sheet, process_sheet, table
from tests.support.tools import pdf_data, pdf_text
from tests.support.world import client_of, pdf_of
from worksheets.catalog import forms_of, get_form
from worksheets.catalog.factor_sheets import published
from worksheets.documents.pdf import rendering
from worksheets.errors import Altered, Refusal
from worksheets.models import Event, FactorSheet, FactorTable, Worksheet, guards
from worksheets.readers.equipment_list.listed_units import units_by_id
from worksheets.readers.plant_file.reader import read_plant
from worksheets.services.agencies import factor_sheets
from worksheets.services.core import factor_tables, published_sheets
from worksheets.services.drafts import calculation, process_worksheets, starting
from worksheets.services.facility import copying, summaries, summary_cache
from worksheets.services.records import audit
from worksheets.services.review import decisions
from worksheets.services.uploads import importing, screening
from worksheets.services.uploads.list_changes import first_drafts
from worksheets.services.uploads.plant_file_export import plant_file_of

HOSTILE = "=1+1 <img src=x> {{ x }}"


def michigans(nox="200", **changes):
    return gas_sheet(table(unit="lb/MMscf", NOx=nox, CO="84"), **{"agency": "michigan"} | changes)


def nox_of(form_id="trial"):
    sheet, _ = calculation.calculate({"worksheet": form_id, "inputs": {"heat_input": "51 MMBtu/hr"}})
    return emitted(sheet.result.to_json(), "NOx")


def offered():
    return [form.id for form in forms_of("michigan") if form.id.startswith("trial")]


def test_the_same_file_again_changes_nothing_and_new_factors_are_a_new_version(site):
    add_form(michigans())
    events = Event.objects.count()
    assert ("Nothing new" in add_form(michigans()).report, Event.objects.count()) == (True, events)
    assert "version 2 of sheet-trial-r1-table-1" in add_form(michigans("100")).report
    assert (offered(), nox_of()) == (["trial.1"], close(21.9))
    assert "Revision 2" in add_form(michigans("50", title="Renamed")).report
    assert (offered(), nox_of(), nox_of("trial.1")) == (["trial.2"], close(10.95), close(21.9))


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"id": "mi-small-boiler"}, "the id of a built-in form"),
        ({"id": "facility-summary"}, "the id of a built-in form"),
        ({"agency": "san-diego"}, "Another agency has a form"),
        ({"agency": "other"}, "There is no agency"),
        ({"effective": "2025-01-01", "title": "Earlier"}, "January 01, 2026 or later"),
        ({"examples": [{"inputs": {"heat_input": "51 MMBtu/hr"}, "tons_per_yr": {"NOx": "1"}}]}, "comes to 44 tons"),
    ],
)
def test_a_refused_file_stores_nothing(site, changes, said):
    add_form(michigans())
    before = FactorSheet.objects.count(), FactorTable.objects.count(), Event.objects.count()
    with pytest.raises(Refusal, match=said):
        add_form(michigans(**changes))
    assert (FactorSheet.objects.count(), FactorTable.objects.count(), Event.objects.count()) == before


def test_a_signed_record_outlives_new_factors_a_revision_and_withdrawal(world):
    sheet = add_form(michigans()).sheet
    submission = world.sign(world.draft(world.unit(heat_input=51_000_000)))
    unfinished, signed = world.draft(world.unit(heat_input=1_020_000)), pdf_of(submission)
    world.publish("sheet-trial-r1-table-1", "CO", "42")
    add_form(michigans("10", title="Renamed", layout="method-sheet", effective=str(world.agency.today())))
    factor_sheets.set_withdrawn(world.admin, sheet, True)

    decisions.approve(world.engineer, submission, "1")
    assert (submission.form_id, world.sign(unfinished).form_id, pdf_of(submission)) == ("trial.1", "trial.1", signed)
    assert summaries.facility_summary(world.facility).totals["NOx"] == close(0.051 * 200 * 4.38)
    assert "A trial sheet" in Page(world.engineer, reverse("review", args=[submission.pk])).text
    verified = client_of(None).post(reverse("verify"), {"file": SimpleUploadedFile("a.pdf", signed)})
    assert "unaltered record" in verified.text
    assert list(audit.record_faults()) == []
    assert starting.fuel_form_choices(world.unit(), "natural-gas")[0].form.id == "mi-small-boiler"
    with pytest.raises(Refusal, match="withdrawn"):
        get_form("trial")
    assert client_of(None).post(reverse("try_form"), {"form": "trial.1"}).status_code == 409


def import_plant(world, facility, text):
    uploaded = importing.store_upload(world.preparer, facility, "plant.json", text.encode())
    return importing.import_upload(world.preparer, uploaded)


def test_a_unit_is_not_copied_onto_a_withdrawn_sheet(world):
    sheet, unit = add_form(michigans()).sheet, world.unit(heat_input=51_000_000)
    world.draft(unit)
    factor_sheets.set_withdrawn(world.admin, sheet, True)
    with pytest.raises(Refusal, match=r"withdrawn “A trial sheet”.*Add B-9 as new equipment"):
        copying.copy_unit(world.preparer, unit, "B-9", "Spare")
    assert (world.facility.equipment.count(), Worksheet.objects.count()) == (1, 1)
    starting.start_fuel_worksheet(world.preparer, unit, "general-combustion", "natural-gas")
    assert copying.copy_unit(world.preparer, unit, "B-9", "Spare").worksheets.get().form_id == "general-combustion"


def test_a_plant_file_changes_a_worksheet_on_a_withdrawn_sheet_but_starts_none(world):
    sheet, unit = add_form(michigans()).sheet, world.unit(heat_input=51_000_000)
    world.sign(world.draft(unit))
    file = plant_file_of(world.facility)
    with_a_new_unit = file.replace(f'"{unit.unit_id}"', '"B-9"')
    waiting = importing.store_upload(world.preparer, world.facility, "plant.json", with_a_new_unit.encode())
    factor_sheets.set_withdrawn(world.admin, sheet, True)

    with pytest.raises(Refusal, match=r"withdrawn “A trial sheet”.*B-9"):
        importing.store_upload(world.preparer, world.facility, "plant.json", with_a_new_unit.encode())
    with pytest.raises(Refusal, match="withdrawn"):
        importing.import_upload(world.preparer, waiting)
    assert "1 unchanged" in import_plant(world, world.facility, file)
    assert "1 updated" in import_plant(world, world.facility, file.replace("51", "102"))
    assert (world.facility.equipment.count(), Worksheet.objects.latest("pk").form_id) == (1, "trial.1")
    with pytest.raises(Refusal, match="withdrawn"):
        starting.start_draft(world.preparer, starting.NewDraft(unit, get_form("trial.1"), "natural-gas"))


def test_a_plant_file_starts_no_draft_on_a_revision_before_its_date(world):
    add_form(michigans(effective=str(world.agency.today() + timedelta(days=1))))
    file = plant_file(piece("B-1", worksheet("trial.1", heat_input="51 MMBtu/hr"))).decode()
    with pytest.raises(Refusal, match="cannot be used until"):
        import_plant(world, world.facility, file)


def test_a_plant_file_and_a_certified_summary_keep_the_revision_that_a_worksheet_is_on(world):
    add_form(michigans())
    world.sign(world.draft(world.unit(heat_input=51_000_000)))
    add_form(michigans("10", title="Renamed"))
    file, tables = plant_file_of(world.facility).encode(), factor_tables.tables_in_force("michigan")
    again = read_plant("plant.json", file, "michigan", tables).summary("michigan", "attainment", tables)
    assert again.totals["NOx"] == close(43.8)
    assert world.certify().content["totals"]["NOx"] == "43.8"
    assert "43.80" in Page(world.engineer, reverse("facility_review", args=[world.facility.pk])).text


def test_a_sheet_is_offered_from_midnight_where_its_agency_is(world, monkeypatch):
    add_form(michigans(effective=str(world.agency.today() + timedelta(days=1))))
    before = summary_cache.fingerprint(world.facility.pk)
    with pytest.raises(Refusal, match="cannot be used until"):
        get_form("trial")
    midnight = timezone.localtime(timezone=world.agency.zone).replace(hour=23, minute=59, second=59)
    monkeypatch.setattr(timezone, "now", lambda: midnight)
    assert (offered(), summary_cache.fingerprint(world.facility.pk)) == ([], before)
    monkeypatch.setattr(timezone, "now", lambda: midnight + timedelta(seconds=1))
    assert offered() == ["trial.1"]
    assert summary_cache.fingerprint(world.facility.pk) != before


def test_a_request_asks_for_the_sheets_once_however_many_units_there_are(world):
    add_form(michigans())
    for _ in range(3):
        world.draft()
        world.unit()
    with CaptureQueriesContext(connection) as queries:
        assert client_of(world.preparer).get(world.facility.get_absolute_url()).status_code == 200
    assert sum("worksheets_factorsheet" in query["sql"] for query in queries) == 1


def test_a_filled_sheet_prints_in_a_process_that_has_no_database(site):
    add_form(michigans())
    _, content = calculation.calculate({"worksheet": "trial", "inputs": {"heat_input": "51 MMBtu/hr"}})
    published.provide_with(published.PublishedSheets)
    assert "43.80" in rendering.form_html(json.loads(json.dumps(content)))


def test_the_database_refuses_a_change_and_the_audit_finds_one_that_is_forced(world):
    sheet = add_form(michigans()).sheet
    stored = FactorSheet.objects.filter(pk=sheet.pk)
    for change in (lambda: stored.update(definition={}), lambda: stored.update(published_at=None), stored.delete):
        with pytest.raises(IntegrityError, match=guards.MESSAGE), transaction.atomic():
            change()
    stored.update(withdrawn_at=timezone.now())
    assert list(audit.record_faults()) == ["Form trial, revision 1: whether it is withdrawn differs from the log."]
    connection.check_constraints()  # PostgreSQL changes no trigger while checks are waiting
    guards.drop_triggers()
    stored.update(definition={**sheet.definition, "title": "Forged"})
    with pytest.raises(Altered):
        published_sheets.form_of(stored.get())
    assert list(audit.record_faults()) == ["Form trial, revision 1, has been altered."]
    stored.delete()
    assert list(audit.record_faults()) == ["Form trial, revision 1: the log records it, but it is missing."]


def test_a_process_sheet_is_offered_first_for_a_unit_that_is_named_as_it_is(world):
    add_form(process_sheet(agency="michigan"))
    roaster, tank = (
        world.unit(kind="process", fuel="", heat_input=None, name=n) for n in ("Roaster 2", "Solvent tank")
    )
    assert [process_worksheets.process_forms(unit)[0].id for unit in (roaster, tank)] == ["trial.1", "general-process"]
    listed = screening.read_without_doubts("a.csv", b"ID,Description,Type\nP-1,Coffee roasting line,Other process")
    (draft,) = first_drafts(units_by_id(listed.rows)["P-1"], "michigan", factor_tables.tables_in_force())
    assert draft.form.id == "trial.1"


def test_a_list_a_visitor_and_the_api_all_reach_the_sheet(world):
    add_form(michigans())
    listed = screening.read_without_doubts("a.csv", b"ID,Description,Fuel,Capacity\nB-1,Boiler,Natural gas,51 MMBtu/hr")
    screened = screening.screen_list(screening.screening_for("michigan", None, "attainment"), listed)
    assert screened.result["totals"]["NOx"] == "43.8"
    visitor = Page(None, "/")
    visitor.press("A trial sheet")
    assert "How large is the boiler?" in visitor.text
    body = {"worksheet": "trial", "inputs": {"heat_input": "51 MMBtu/hr"}}
    answer = client_of(None).post(reverse("api_calculate"), body, content_type="application/json")
    assert emitted(answer.json(), "NOx") == close(43.8)


def test_a_sheets_text_stays_text_in_pages_and_the_workbook(world):
    rows = [{"pollutant": HOSTILE, "counts_as": "VOC", "factor": "1", "unit": "lb/MMscf", "reference": HOSTILE}]
    its_tables = [{"label": HOSTILE, "rows": rows}, {"label": HOSTILE, "needs_permit": True, "rows": rows}]
    sheet = add_form(gas_sheet(*its_tables, agency="michigan", title=HOSTILE, source=HOSTILE, notes=[HOSTILE])).sheet
    draft = world.draft(table="2", control_required_by_permit="yes", permit_number="7")
    pages = [
        (world.preparer, reverse("step", args=[draft.pk, "control"])),
        (world.preparer, f"{draft.get_absolute_url()}check/"),
    ]
    pages += [(world.admin, sheet.get_absolute_url()), (world.engineer, reverse("review", args=[world.sign(draft).pk]))]
    for user, address in pages:
        page = Page(user, address)
        assert (HOSTILE in page.text, page.tree.xpath("//img[@src='x']")) == (True, [])
    workbook = client_of(world.preparer).get(reverse("summary_workbook", args=[world.facility.pk]), follow=True)
    with zipfile.ZipFile(io.BytesIO(workbook.getvalue())) as book:
        cells = "".join(book.read(name).decode() for name in book.namelist() if "worksheets/sheet" in name)
    assert ("<t>=1+1 &lt;img" in cells, "<f>1+1" in cells) == (True, False)


def described(world):
    page = Page(world.admin, reverse("sheet_new", args=["michigan"]))
    about = {"title": "X1: small boiler", "source": "A trial", "equipment": "boiler", "layout": "method-sheet"}
    page.fill({**about, "fuel": "natural-gas", "below": "300"})
    page.press("Save and continue")
    assert "Only for a heat input below: Add the unit" in page.text
    page.fill({"below": "300 MBH"})
    page.press("Save and continue")
    return page


def test_an_administrator_pastes_a_table_settles_its_faults_and_publishes_it(world):
    page = described(world)
    page.fill({"pasted": PASTED})
    page.press("Read the table")
    assert "We do not know “BUTANE”" in page.text
    page.fill({"counts_as-5": "none", "factor-2": "4O.00"})
    page.press("Save and continue")
    assert ("Row 2, factor: “4O.00” is not a figure" in page.text, page["counts_as-5"]) == (True, "none")
    page.fill({"factor-2": "400.0"})
    page.press("Add a table for controls")
    page.fill({"label": "Low NOx burners", "pasted": "NOX 47 lb/MMscf"})
    page.press("Read the table")
    page.press("Save and continue")
    assert "Does a permit require the controls?" in page.text
    page.fill({"heat_input": "255 MBH", "tons-0": "0.13"})
    page.press("Work it out")
    assert "we get 0.10 tons a year, and the example has 0.13" in page.text
    trying = page.address
    page.open(trying.replace("try", "publish"))
    assert ("Mend this first" in page.text, page.names("effective")) == (True, [])
    page.open(trying)
    page.press("The example is a misprint")
    page.open(trying.replace("try", "publish"))
    page.fill({"effective": "2020-01-01"})
    page.press("Publish it")
    assert "cannot reach into the past" in page.text
    page.fill({"effective": str(world.agency.today())})
    page.press("Publish it")
    definition = get_form("x1-small-boiler").definition
    assert [(len(each.rows), each.needs_permit) for each in definition.tables] == [(7, False), (1, True)]
    assert (definition.tables[0].rows[1].value, len(definition.notes), FactorSheet.objects.count()) == ("400.0", 2, 1)


def test_a_download_holds_the_newest_factors_and_uploads_as_a_revision(world):
    example = {"inputs": {"heat_input": "51 MMBtu/hr"}, "tons_per_yr": {"NOx": "43.8"}}
    add_form(michigans(examples=[example]))
    world.publish("sheet-trial-r1-table-1", "NOx", "150.0")
    data = client_of(None).get(reverse("sheet_file", args=["trial"])).json()
    assert (data["tables"][0]["rows"][0]["factor"], "examples" in data) == ("150.0", False)
    assert "Nothing new" in add_form(data).report

    page, file = Page(world.admin, "/"), json.dumps({**data, "agency": "elsewhere", "notes": ["New"]}).encode()
    sent = page.client.post(reverse("sheet_upload", args=["michigan"]), {"file": SimpleUploadedFile("a.json", file)})
    page.open(sent["Location"].replace("try", "publish"))
    page.press("Publish it")
    assert (offered(), nox_of()) == (["trial.2"], close(32.85))
    page.press("Withdraw it")
    assert offered() == []
    page.press("Offer it again")
    assert (offered(), list(audit.record_faults())) == (["trial.2"], [])


def test_a_copy_of_a_built_in_form_gets_an_id_of_its_own(world):
    page = Page(world.admin, reverse("sheet_copy", args=["michigan"]))
    page.fill({"form": "mi-small-boiler"})
    page.press("Copy it")
    page.fill({"id": "mi-small-boiler"})
    page.press("Save and continue")
    assert "the id of a built-in form" in page.text
    page.fill({"id": ""})
    page.press("Save and continue")
    assert (page["factor-1"], FactorSheet.objects.get().definition["id"]) == ("100", "natural-gas-fired-small-boiler")


SIGN = """
from tests.support.world import World, pdf_of
world = World()
open(r"{}", "wb").write(pdf_of(world.sign(world.draft(world.unit(heat_input=51_000_000)))))
"""


def test_the_command_publishes_a_sheet_whose_records_come_back_from_a_backup(new_site, tmp_path):
    site, file, record = new_site(copy_of="prepared"), tmp_path / "form.json", tmp_path / "record.pdf"
    file.write_text(json.dumps(michigans()))
    site.run("add_form", file)
    site.python(SIGN.format(record))
    file.write_text(json.dumps(michigans("10", title="Renamed")))
    site.run("add_form", file)
    site.run("backup", tmp_path / "site.zip")

    restored = new_site()
    restored.run("restore", tmp_path / "site.zip")
    restored.run("check_records")
    restored.run("verify", record)
    file.write_text(json.dumps(pdf_data(record.read_bytes())))
    restored.run("calculate", file, "--pdf", tmp_path / "again.pdf")
    assert "43.80" in pdf_text((tmp_path / "again.pdf").read_bytes())
