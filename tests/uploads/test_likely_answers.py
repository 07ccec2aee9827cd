"""What a list's notes say is offered on the worksheet, and counts only once it is saved."""

import pytest
from django.urls import reverse

from tests.support.pages import Page
from tests.uploads.test_equipment_list import bring_in
from worksheets.catalog import get_form
from worksheets.models import Worksheet

SHOP = [
    ["ID", "Description", "Fuel", "Size", "Notes"],
    ["P-1", "Primer booth", "", "", "HVLP guns"],
    ["B-1", "Boiler", "natural gas", "120 MMBtu/hr", "installed 1991 <b>"],
]


def step_of(world, unit_id, slug):
    worksheet = Worksheet.objects.get(equipment__unit_id=unit_id)
    return Page(world.preparer, reverse("step", args=[worksheet.pk, slug]))


def booths_answers():
    return Worksheet.objects.get(equipment__unit_id="P-1").answers


def test_a_likely_answer_counts_once_it_is_saved_and_one_that_is_cleared_stays_clear(world):
    bring_in(world, SHOP)
    page = step_of(world, "P-1", "application")
    assert page["transfer_efficiency"] == "65"
    assert "From your list: HVLP application." in page.text
    assert booths_answers() == {}
    page.press("Save and come back later")
    assert booths_answers() == {"transfer_efficiency": "65"}

    page = step_of(world, "P-1", "product-1")
    assert page["materials-1-name"] == "Primer"
    page.fill({"materials-1-name": ""})
    page.press("Save and come back later")
    assert not step_of(world, "P-1", "product-1")["materials-1-name"]

    assert "From your list: it dates from 1991." in step_of(world, "B-1", "controls").text
    boiler = world.facility.equipment.get(unit_id="B-1")
    assert "installed 1991 <b>" in Page(world.preparer, boiler.get_absolute_url()).text


@pytest.mark.parametrize(
    ("form_id", "notes", "expected"),
    [
        ("general-process", {"electrode": "ER70S-6", "welding": "mig"}, {"process": "welding-gmaw-e70s"}),
        ("general-process", {"electrode": "E308L", "welding": "stick"}, {"process": "welding-smaw-e308"}),
        ("general-process", {"electrode": "ER70S-2", "welding": "tig"}, {}),
        ("general-process", {"welding": "mig"}, {}),
        ("degreaser", {"liquid": "mineral spirits"}, {"type": "cold"}),
        ("degreaser", {"liquid": "trichloroethylene"}, {}),
        ("dust-collector", {"air_flow": "900 cfm"}, {"air_flow": "900 cfm"}),
    ],
)
def test_each_form_says_which_answers_are_likely(form_id, notes, expected):
    assert get_form(form_id).likely_answers(notes) == expected
