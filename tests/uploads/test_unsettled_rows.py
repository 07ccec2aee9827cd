"""Importing a list with questions open, rows left out, and units that burn nothing."""

import io
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.facility.test_changed_records import copy_of, summary
from tests.support.filling import close
from tests.support.lists import PLANT, as_text
from tests.support.pages import Page
from tests.support.plants import questions_asked
from tests.support.world import client_of
from tests.uploads.test_equipment_list import bring_in
from worksheets.documents.content import digest
from worksheets.models import Equipment, Worksheet
from worksheets.services.companies import saving
from worksheets.services.signing import bulk_signing
from worksheets.services.uploads import importing, list_corrections

HEADINGS = ["ID", "Description", "Fuel", "Capacity"]
GOOD, OIL = ["B-1", "Boiler", "gas", "10.2 MMBtu/hr"], ["B-2", "Boiler", "oil", "14 MMBtu/hr"]


def send(world, uploaded, button="import", **changes):
    """The preview's answers as they stand, likely ones included."""
    client, url = client_of(world.preparer), reverse("list_preview", args=[uploaded.pk])
    page = client.get(url).context
    fields = {field.name: field.value() for field in page["questions"] if field.value()}
    return client.post(
        url, {**fields, "shown": page["shown"], "proposals": "shown", "answers": button, **changes}, follow=True
    )


def upload(world, *rows):
    return importing.store_upload(world.preparer, world.facility, "list.csv", as_text([HEADINGS, *rows]))


def test_open_questions_hold_up_the_verdict_until_they_are_answered_together(world):
    assert "1 new and 1 with a question open" in bring_in(world, [HEADINGS, GOOD, OIL])
    for each in (summary(world), copy_of(world)):
        assert (each.verdict, questions_asked(each), each.totals["NOx"]) == (
            "incomplete",
            [("open-question", "B-2")],
            close(4.38),
        )
    send(world, world.facility.lists.get(outcome=""))
    assert (summary(world).verdict, summary(world).totals["NOx"]) == ("minor", close(4.38 + 8.76))


def test_an_open_question_can_be_settled_on_the_units_record(world):
    bring_in(world, [HEADINGS, OIL])
    unit = Equipment.objects.get()
    assert "which grade" in client_of(world.preparer).get(unit.get_absolute_url()).text
    unit.fuel = "diesel"
    saving.save_equipment(world.preparer, unit)
    assert summary(world).verdict == "minor"
    assert "questions left open" not in client_of(world.preparer).get(world.facility.get_absolute_url()).text


def test_a_doubtful_row_changes_no_fact_of_a_unit_that_is_there_and_a_repeat_is_not_lost(world):
    bring_in(world, [HEADINGS, GOOD])
    bring_in(world, [HEADINGS, [*GOOD[:3], "???5"], ["B-3", *GOOD[1:]], ["B-3", *GOOD[1:]]])
    assert Equipment.objects.get(unit_id="B-1").heat_input == Decimal(10_200_000)
    assert sorted(unit for _, unit in questions_asked(summary(world))) == ["B-1", "B-3 (row 4)"]


def test_a_row_that_is_left_out_is_in_the_summary_with_its_reason(world):
    uploaded = upload(world, GOOD, OIL)
    list_corrections.save_corrections(world.preparer, uploaded, None, {"3": {"skip": "yes", "reason": "Sold in 2024"}})
    importing.import_upload(world.preparer, uploaded, digest(uploaded.choices))
    now = summary(world)
    assert (now.verdict, now.to_json()["excluded"]) == (
        "minor",
        [{"id": "B-2", "reason": "Left out of the list: Sold in 2024"}],
    )


def test_fans_and_vehicles_are_confirmed_together_and_processes_get_their_worksheet(world):
    rows = [["F-1", "Roof fan", "", "5 hp"], ["V-1", "Forklift", "LPG", ""], ["P-1", "Sump pump", "", ""]]
    send(world, upload(world, *rows, ["CT-1", "Cooling tower", "", "900 gpm"]), unemitting=["2", "3"])
    now = summary(world)
    assert ([each.id for each in now.excluded], sorted(unit for _, unit in questions_asked(now))) == (
        ["F-1", "V-1"],
        ["CT-1", "P-1"],
    )
    assert list(Worksheet.objects.order_by("pk").values_list("form_id", "part", "answers")) == [
        ("cooling-tower", 1, {"circulation": "900 gpm"})
    ]


def test_michigans_space_heaters_go_on_one_form_and_follow_the_list(world):
    bring_in(world, PLANT)
    (heaters,) = Worksheet.objects.filter(form_id="mi-space-heaters")
    assert heaters.answers["heaters"] == "12 at 150,000 Btu/hr\n4 at 20,000 Btu/hr"
    bring_in(
        world, [PLANT[0], ["SH-2", "Space heaters", "gas", "30 MBH", 5], ["SH-3", "Unit heater", "gas", "60 MBH", 1]]
    )
    heaters.refresh_from_db()
    assert heaters.answers["heaters"] == "12 at 150,000 Btu/hr\n5 at 30,000 Btu/hr\n1 at 60,000 Btu/hr"
    assert (heaters.equipment.count, summary(world).verdict) == (18, "minor")
    assert copy_of(world).totals == summary(world).totals


def test_a_list_with_no_ids_is_matched_by_description_when_a_row_is_added(world):
    rows = [row[1:] for row in PLANT]
    bring_in(world, rows)
    assert "1 new and 4 unchanged" in bring_in(world, [rows[0], ["West boiler", "gas", "2 MMBtu/hr", 1], *rows[1:]])


@pytest.mark.parametrize("in_the_preview", [True, False])
def test_e110s_excess_air_is_asked_once(world, in_the_preview):
    world.facility = world.add_facility("chattanooga")
    uploaded = upload(world, GOOD, ["B-2", "Boiler", "No. 6 oil, 1% sulfur", "15 MMBtu/hr"])
    if in_the_preview:
        assert "not a number" in send(world, uploaded, excess_air_percent="lots").text
    send(world, uploaded, excess_air_percent="15" * in_the_preview)
    assert len(list(bulk_signing.complete(world.signer, world.facility))) == 2 * in_the_preview
    client_of(world.preparer).post(reverse("answer_for_all", args=[world.facility.pk]), {"excess_air_percent": "15"})
    oil = list(bulk_signing.complete(world.signer, world.facility))[1].answers
    assert (oil["excess_air_percent"], oil["max_fuel_rate"], oil["factors/SO2"]) == (
        "15",
        "100 gal/hr",
        "157 lb/1000 gal",
    )


def test_the_command_picks_a_facility_and_can_leave_questions_open(world, tmp_path):
    (path := tmp_path / "all.csv").write_bytes(
        as_text([["Facility", *HEADINGS], ["East", *GOOD], ["West", *GOOD], ["West", *OIL]])
    )

    def run(*flags):
        call_command(
            "facility", path, "--agency", "michigan", *flags, stdout=(out := io.StringIO()), stderr=io.StringIO()
        )
        return json.loads(out.getvalue())

    with pytest.raises(CommandError, match=r"(?s)East and West.*--facility"):
        run()
    assert run("--facility", "east")["verdict"] == "minor"
    assert [turn["unit"] for turn in run("--facility", "West", "--leave-open")["turns_on"]] == ["B-2"]


def test_an_assumed_efficiency_is_already_chosen_and_stays_on_the_record(world):
    def assumed():
        return Equipment.objects.values_list("heat_input", "efficiency_is_assumed").get()

    def preview_of(size):
        return Page(world.preparer, reverse("list_preview", args=[upload(world, ["B-1", "Boiler", "gas", size]).pk]))

    preview_of("100 hp").press("Save them and import")
    assert assumed() == (4_184_375, True)
    page = preview_of("300 hp")
    (own,) = (name for name in page.names("") if name.startswith("own-"))
    page.fill({own: "7"})
    page.press("Save them and import")
    assert "Enter a percentage from 50 to 100" in page.text
    page.fill({own: "75"})
    page.press("Save them and import")
    assert assumed() == (13_390_000, False)


@pytest.mark.parametrize(("answer", "units", "verdict"), [("yes", 2, "minor"), ("no", 6, "incomplete")])
def test_an_asset_exports_doors_are_set_aside_in_one_answer(world, answer, units, verdict):
    send(world, upload(world, GOOD, *([f"D-{n}", "Steel door", "", ""] for n in range(5))), set_aside=answer)
    assert (Equipment.objects.count(), summary(world).verdict) == (units, verdict)
