import html
from decimal import Decimal

import pytest
from django.urls import reverse

from tests.support.world import client_of
from worksheets.models import Equipment, Event, Facility, Worksheet
from worksheets.services.companies import saving
from worksheets.services.drafts import starting


class Tab:
    """One loaded page of a step."""

    def __init__(self, user, worksheet, slug="heat-input", query=""):
        self.client, self.url = client_of(user), reverse("step", args=[worksheet.pk, slug])
        self.query = query
        self.loaded(self.client.get(self.url))

    def loaded(self, page):
        self.text, form = html.unescape(page.text), page.context.get("form")
        self.stamp = {"version": form.version, "tab": form.tab} if hasattr(form, "tab") else {}
        self.at = page.request["PATH_INFO"].strip("/").split("/")[-1]
        return self

    def type(self, keystroke=1, **answers):
        return self.client.post(f"{self.url}live/", {**self.stamp, "keystroke": keystroke, **answers}).text

    def send(self, **answers):
        sent = {**self.stamp, "keystroke": 99, **answers}
        return self.loaded(self.client.post(self.url + self.query, sent, follow=True))


def stored(worksheet):
    return Worksheet.objects.get(pk=worksheet.pk).answers


def test_the_permit_step_appears_only_with_controls(world):
    worksheet = world.draft()
    assert Tab(world.preparer, worksheet, "control").send(control="none").at == "check"
    assert Tab(world.preparer, worksheet, "control").send(control="low-nox").at == "permit"
    refused = Tab(world.preparer, worksheet, "permit").send(control_required_by_permit="yes")
    assert "Enter the number of the permit" in refused.text
    assert "15.03" in refused.send(control_required_by_permit="yes", permit_number="1").text


def test_a_change_link_returns_to_the_check_page_by_way_of_any_new_question(world):
    worksheet = world.draft()
    assert Tab(world.preparer, worksheet, query="?change").send(heat_input="5 MMBtu/hr").at == "check"
    assert Tab(world.preparer, worksheet, "control", "?change").send(control="low-nox").at == "permit"


@pytest.mark.parametrize("typed", ["70", "70 MBtu/hr", "1e999999", "<script>", "a\x00b", "9" * 40_000, ""], ids=len)
def test_a_wrong_answer_gets_a_message_and_everything_stays(world, typed):
    worksheet = world.draft(control="low-nox")
    tab = Tab(world.preparer, worksheet).send(heat_input=typed)
    assert tab.at == "heat-input"
    assert 'id="id_heat_input_error"' in tab.text
    assert stored(worksheet) == {"heat_input": typed.replace("\x00", "")[:30_000], "control": "low-nox"}


def test_typing_fills_the_paper_and_is_there_on_another_device(world):
    worksheet = world.draft(heat_input="")
    answer = Tab(world.preparer, worksheet).type(heat_input="70,000 MBH")
    assert all(text in answer for text in ("68,627.45", "30.06", "70,000,000 Btu/hr, or 70 MMBtu/hr"))
    assert 'value="70,000 MBH"' in Tab(world.preparer, worksheet).text


def test_back_keeps_an_unfinished_answer(world):
    worksheet = world.draft(control="low-nox")
    tab = Tab(world.preparer, worksheet, "permit").send(action="back", control_required_by_permit="yes")
    assert (tab.at, stored(worksheet)["control_required_by_permit"]) == ("control", "yes")


def test_two_tabs_on_different_steps_both_save(world):
    worksheet = world.draft()
    first, second = Tab(world.preparer, worksheet), Tab(world.signer, worksheet, "control")
    first.send(heat_input="5 MMBtu/hr")
    second.send(control="low-nox")
    assert stored(worksheet) == {"heat_input": "5 MMBtu/hr", "control": "low-nox"}


def test_a_stale_tab_is_told_and_keeps_what_was_typed(world):
    worksheet = world.draft()
    first, stale = Tab(world.preparer, worksheet), Tab(world.preparer, worksheet)
    first.send(heat_input="5 MMBtu/hr")
    assert "Not saved yet" in stale.type(heat_input="6 MMBtu/hr")
    stale.send(heat_input="6 MMBtu/hr")
    assert "changed to “5 MMBtu/hr”" in stale.text
    assert 'value="6 MMBtu/hr"' in stale.text
    assert stored(worksheet)["heat_input"] == "5 MMBtu/hr"
    stale.send(heat_input="6 MMBtu/hr")
    assert stored(worksheet)["heat_input"] == "6 MMBtu/hr"


def test_a_keystroke_that_arrives_late_does_not_undo_a_later_one(world):
    worksheet = world.draft()
    tab = Tab(world.preparer, worksheet)
    tab.type(1, heat_input="5")
    tab.type(3, heat_input="50 MMBtu/hr")
    tab.type(2, heat_input="50")
    assert stored(worksheet)["heat_input"] == "50 MMBtu/hr"


def test_a_tab_left_open_cannot_change_what_was_signed(world):
    worksheet = world.draft()
    tab = Tab(world.preparer, worksheet)
    world.sign(worksheet)
    tab.send(heat_input="6 MMBtu/hr")
    assert "is submitted, so it cannot be changed" in tab.text
    assert 'value="6 MMBtu/hr"' in tab.text
    assert stored(worksheet)["heat_input"] == "70,000,000 Btu/hr"


def test_markup_in_names_is_shown_as_typed(world):
    name = 'Café "A" <script>x</script>'
    world.company.name = name
    saving.save_company(world.signer, world.company)
    submission = world.sign(world.draft(world.unit(name=name)))
    seen = [(world.preparer, submission.worksheet.get_absolute_url()), (world.preparer, "/")]
    seen += [
        (world.engineer, reverse("review", args=[submission.pk])),
        (world.engineer, reverse("queue", args=["michigan"])),
    ]
    for user, url in seen:
        page = client_of(user).get(url).text
        assert "<script>x" not in page
        assert name in html.unescape(page)


def test_the_equipment_page_suggests_a_form_and_says_why_not_the_others(world):
    unit = world.unit(kind="space-heater", heat_input=150_000, count=12)
    page = client_of(world.preparer).get(unit.get_absolute_url()).text
    assert page.index("Natural gas fired space heaters") < page.index("Does not apply. It is for boilers only.")
    assert world.draft(unit).answers == {"heaters": "12 at 150,000 Btu/hr"}
    assert world.draft(unit) == unit.worksheets.get()


def test_a_second_fuel_gets_a_second_e110_with_the_shared_answers(world):
    unit = world.unit(world.add_facility("chattanooga"), other_fuels=["residual-oil"])
    gas, client = world.draft(unit, excess_air_percent="20", max_fuel_rate="68,000"), client_of(world.preparer)
    assert "Start the form for No. 6" in client.get(reverse("check", args=[gas.pk])).text
    client.post(reverse("another_fuel", args=[gas.pk]), {"fuel": "residual-oil"})
    shared = {"equipment_name": "Boiler", "heat_input": "70,000,000 Btu/hr", "excess_air_percent": "20"}
    assert unit.worksheets.get(fuel="residual-oil").answers == {**shared, "fuel": "fuel-oil"}
    assert starting.other_fuels_to_file(gas) == []


def test_equipment_is_edited_exactly_and_retired(world):
    worksheet, client = world.draft(), client_of(world.preparer)
    edit, retire = (reverse(f"equipment_{route}", args=[worksheet.equipment_id]) for route in ("edit", "retire"))
    sent = {"unit_id": "B-1", "name": "Boiler", "kind": "boiler", "fuel": "diesel", "count": "1", "power": "junk"}
    assert "thousand or a million" in client.post(edit, {**sent, "heat_input": "5 MBtu"}).text
    client.post(edit, {**sent, "heat_input": "14.6 mmbtu", "sulfur_percent": "0.00000148"})
    assert list(map(str, Equipment.objects.values_list("heat_input", "sulfur_percent").get())) == [
        "14600000",
        "0.00000148",
    ]
    new = reverse("equipment_new", args=[world.facility.pk])
    assert "already has a unit b-1" in client.post(new, {**sent, "unit_id": "b-1"}).text
    tab = Tab(world.preparer, worksheet)
    client.post(retire)
    assert "retired" in tab.send(heat_input="1 MMBtu/hr").text
    client.post(retire, {"restore": ""})
    assert Worksheet.objects.get().editable


def test_a_facility_with_worksheets_keeps_its_agency(world):
    sent = {"name": "P", "street": "S", "city": "C", "state": "ca", "zip_code": "92101", "agency": "san-diego"}
    client = client_of(world.preparer)
    client.post(reverse("facility_new", args=[world.company.pk]), sent)
    assert Facility.objects.values_list("state", "area").get(name="P") == ("CA", "severe")
    world.draft()
    assert "cannot change" in client.post(reverse("facility_edit", args=[world.facility.pk]), sent).text


def test_a_fuel_added_from_a_worksheet_does_not_take_another_fuels_sulfur(world):
    unit = world.unit(world.add_facility("chattanooga"), fuel="residual-oil", sulfur_percent=Decimal(1))
    saves = Event.objects.filter(action="equipment-saved")
    before = saves.count()
    starting.start_for_another_fuel(world.preparer, world.draft(unit), "distillate-oil")
    unit.refresh_from_db()
    assert [unit.on(fuel).sulfur_percent for fuel in unit.fuels] == [1, None]
    assert saves.count() == before + 1
