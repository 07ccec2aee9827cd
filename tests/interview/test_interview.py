"""The path from the front door to the answer."""

from decimal import Decimal

import pytest
from django.urls import reverse

from tests.support.filling import close
from tests.support.pages import Page
from tests.support.world import client_of, person
from worksheets.catalog.checklist import checklist
from worksheets.models import Facility
from worksheets.services.facility import summaries
from worksheets.services.facility.tasks import Status, tasks_of

NOX = 100 / 1020 * 8760 / 2000  # tons a year for each MMBtu/hr of gas, at 100 lb/MMscf
ITEMS = [item.id for group in checklist().values() for item in group]


def answer(page, button="Continue", **values):
    page.fill(values)
    page.press(button)
    return page


def begin(zip_code="44114", **counts):
    page = answer(Page(None, reverse("check_my_plant")), zip_code=zip_code)
    return answer(page, **{item.replace("_", "-"): str(count) for item, count in counts.items()})


def heading(page):
    return " ".join(page.tree.find(".//h1").text_content().split())


def summary():
    return summaries.facility_summary(Facility.objects.latest("pk"))


def test_a_visitor_is_told_minor_only_after_saying_that_it_is_everything(site):
    page = answer(begin(boiler=1), size="10 MMBtu/hr")
    assert "Is that everything?" in heading(page)
    assert (summary().verdict, summary().totals["NOx"]) == ("incomplete", close(10 * NOX))
    page.press("Yes, that is everything")
    assert "A true minor source" in page.text
    page.open(page.tree.xpath("//*[@id='verdict']//a[contains(., 'See what to do next')]/@href")[0])
    assert all(words in page.text for words in ("Title V", "Ohio EPA", "Print or sign the forms"))


def test_a_count_on_the_last_page_is_added_whichever_button_is_pressed(site):
    page = answer(answer(begin(boiler=1), size="10 MMBtu/hr"), "Yes, that is everything", generator="1")
    assert "EG-1" in heading(page)
    assert "Is that everything?" in heading(answer(page, size="150 kW / 188 kVA"))
    assert summary().verdict == "incomplete"


def test_units_that_are_not_all_alike_are_asked_about_again(site):
    page = answer(begin(boiler=3, tank=1), size="10 MMBtu/hr", how_many="2")
    assert "B-2" in heading(page)
    assert "T-1" in heading(answer(page, size="2,500 MBH"))
    assert summary().totals["NOx"] == close(22.5 * NOX)


def test_boiler_horsepower_rests_on_an_assumed_efficiency(site):
    answer(begin(boiler=1), size="150 HP")
    boiler = Facility.objects.get().equipment.get()
    assert (boiler.efficiency_is_assumed, boiler.heat_input) == (True, close(150 * 33_475 / 0.8))
    assert summary().worst_totals["NOx"] > summary().totals["NOx"]


@pytest.mark.parametrize(
    ("item", "size", "cause"),
    [
        ("space_heater", "5 hp", "may be its fan's"),
        ("boiler", "big", "number"),
        ("boiler", "", "Enter its size"),
        ("generator", "150", "unit"),
    ],
)
def test_a_size_that_cannot_be_read_is_refused_with_its_cause(site, item, size, cause):
    page = answer(begin(**{item: 1}), size=size)
    assert cause in page.tree.find_class("error-summary")[0].text_content()
    assert page["size"] == (size or None)


def test_a_backup_fuel_is_counted(site):
    answer(begin(boiler=1), size="14 MMBtu/hr", backup_fuel="distillate-oil")
    assert summary().totals["NOx"] == close(100 * 20 / 1000 * 8760 / 2000)  # 100 gallons an hour, at 20 lb a thousand


@pytest.mark.parametrize(("count", "cause"), [("", "at least one thing"), ("two", "whole number"), ("21", "up to 20")])
def test_the_checklist_refuses_a_count_with_its_cause(site, count, cause):
    assert cause in begin(booth=count).text
    assert not Facility.objects.get().equipment.exists()


def test_every_item_of_the_checklist_is_asked_about_or_cannot_matter(site):
    page = begin(**dict.fromkeys(ITEMS, 1))
    facility = Facility.objects.get()
    assert facility.equipment.count() == len(ITEMS)
    not_needed = [task.title for task in tasks_of(summary()) if task.unit and task.status is not Status.TO_DO]
    assert all("Road" in title or "Pile" in title for title in not_needed), not_needed
    seen = []
    while "Is that everything?" not in heading(page):
        seen.append(heading(page))
        page.open(page.tree.xpath("//main//a[contains(., 'Skip')]/@href")[0])
    assert len(set(seen)) >= len(ITEMS) - len(not_needed)
    assert summary().verdict == "incomplete"


def test_a_yard_is_asked_about_only_where_its_dust_counts(site):
    page = answer(begin(boiler=1, road=1), size="10 MMBtu/hr")
    assert "Say whether the plant is one of these kinds" in answer(page, "Yes, that is everything").text
    answer(page, "Yes, that is everything", listed_category="yes")
    assert summary().verdict == "incomplete"
    assert "Next: Y-1" in page.text


def test_a_worksheets_needed_steps_are_on_one_page_that_leads_to_the_next_unit(site):
    page = begin(washer=1, tank=1)
    assert "PW-1" in heading(page)
    answer(page, type="cold", area="36 x 24 in", voc="100%", lists_no_hap="yes")
    assert "T-1" in heading(page)
    assert summary().totals["VOC"] == close(6 * 0.08 * 8760 / 2000)  # 6 ft², at 0.08 lb an hour


def test_it_can_be_left_and_taken_up_again_from_home(site):
    page = answer(begin(boiler=1, generator=1), size="10 MMBtu/hr")
    page.open(reverse("home"))
    page.open(page.tree.xpath("//main//a[contains(., 'Next: EG-1')]/@href")[0])
    assert "EG-1" in heading(page)


def test_someone_with_an_account_names_the_plant_and_the_company(site):
    page = Page(person("new"), reverse("check_my_plant"))
    answer(page, zip_code="48933", name="North plant", company_name="Acme")
    facility = Facility.objects.get()
    assert (facility.name, facility.company.name, facility.agency_id) == ("North plant", "Acme", "michigan")
    assert "What does the plant have?" in heading(page)


def test_home_gives_each_facilitys_verdict_and_next_task(world):
    for _ in range(3):
        world.draft(world.unit(heat_input=90_000_000))
    world.add_facility("michigan", name="Empty")
    text = Page(world.preparer, reverse("home")).text
    assert "See what would make it minor" in text
    assert "Next: What it has" in text


@pytest.mark.parametrize("after", ["", "x", "3.", "9" * 5000, "3.²", "5.0.", "\x00"])
def test_any_place_in_the_address_leads_somewhere(world, after):
    world.unit(heat_input=None)
    answer = client_of(world.preparer).get(reverse("continue", args=[world.facility.pk]), {"after": after}, follow=True)
    assert answer.status_code == 200


def test_a_gas_engine_of_unknown_type_has_figures_and_is_asked_its_type_only_if_that_matters(site):
    """EPA's lean-burn factor for NOx is 4.08 lb/MMBtu, and its rich-burn one for CO is 3.72."""
    page = answer(begin(generator=1), size="100 hp", fuel="natural-gas")
    assert "Is that everything?" in heading(page)
    totals, worst = summary().totals, summary().worst_totals
    assert worst["CO"] / worst["NOx"] == close(Decimal("3.72") / Decimal("4.08"))
    assert totals["CO"] < worst["CO"]


def test_a_sterilizer_is_asked_only_for_its_gas_and_its_hours(site):
    page = begin(sterilizer=1)
    assert "Give the ethylene oxide" in page.text
    page.fill({"materials-1-rate": "5 cartridges a week, 1 lb each"})
    assert "Is that everything?" in heading(answer(page, hours_worked_per_year="4380"))
    assert summary().totals["HAP"] == close(5 * 52 * 2 / 2000)
