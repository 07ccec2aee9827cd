"""A heat input with no unit, which is small as Btu/hr and likely as MBH."""

import pytest
from django.urls import reverse

from tests.drafts.test_wizard import Tab, stored
from tests.support.world import client_of
from worksheets.models import Equipment
from worksheets.services.drafts import filling
from worksheets.services.facility import summaries

QUERY = "Did you mean 33,500 MBH"


def first_step_with(key, worksheet):
    return next(
        step.slug for step in filling.fill_worksheet(worksheet).steps if any(q.key == key for q in step.questions)
    )


@pytest.mark.parametrize(("unit", "nox"), [("MBH", "14.39"), ("Btu/hr", "0.01")])
def test_the_wizard_asks_and_takes_either_answer_with_one_click(world, unit, nox):
    worksheet = world.draft()
    tab = Tab(world.preparer, worksheet)
    assert QUERY in tab.type(heat_input="33500")
    tab.send(heat_input="33500")
    assert (tab.at, QUERY in tab.text, "has-error" in tab.text) == ("heat-input", True, False)
    assert f'value="unit:heat_input:{unit}"' in tab.text
    tab.send(heat_input="33500", action=f"unit:heat_input:{unit}")
    assert (tab.at, stored(worksheet)["heat_input"]) == ("control", f"33,500 {unit}")
    assert nox in tab.text


def test_going_around_the_step_meets_the_question_before_signing(world):
    worksheet = world.draft(heat_input="33500")
    for route in ("check", "sign"):
        assert QUERY in client_of(world.signer).get(reverse(route, args=[worksheet.pk])).text
    assert QUERY in client_of(world.signer).get(reverse("sign_all", args=[world.facility.pk])).text


@pytest.mark.parametrize(
    ("agency", "unit", "typed", "is_asked"),
    [
        ("michigan", {}, "99,999", True),
        ("michigan", {}, "33,500 Btu/hr", False),
        ("michigan", {}, "255,000", False),
        ("michigan", {"kind": "process-heater"}, "33500", True),
        ("michigan", {"kind": "space-heater", "fuel": "propane", "heat_input": 20_000}, "20,000", False),
        ("san-diego", {"heat_input": 255_000}, "33500", False),  # sheet B21 is for no boiler of 33,500 MBH
        ("san-diego", {"heat_input": 150_000_000, "fuel": "residual-oil"}, "150000", True),  # and B01 for none so small
        ("chattanooga", {}, "33.5", False),
    ],
)
def test_it_is_asked_only_where_mbh_could_be_meant(world, agency, unit, typed, is_asked):
    worksheet = world.draft(world.unit(world.add_facility(agency), **unit))
    assert (
        "Did you mean"
        in Tab(world.preparer, worksheet, first_step_with("heat_input", worksheet)).type(heat_input=typed)
    ) == is_asked


def test_space_heaters_of_a_bare_20_000_go_straight_on(world):
    worksheet = world.draft(world.unit(kind="space-heater", heat_input=20_000))
    assert Tab(world.preparer, worksheet, first_step_with("heaters", worksheet)).send(heaters="20,000").at == "check"


def test_what_was_stored_or_signed_with_a_bare_figure_keeps_its_figures(world):
    worksheet = world.draft(heat_input="33500")
    before = summaries.facility_summary(world.facility).totals["NOx"]
    world.sign(worksheet)
    assert round(before, 4) == round(summaries.facility_summary(world.facility).totals["NOx"], 4)
    assert str(round(before, 4)) == "0.0144"


@pytest.mark.parametrize(
    ("kind", "typed", "kept"),
    [
        ("boiler", "33500", None),
        ("boiler", "33500 MBH", 33_500_000),
        ("boiler", "33500 Btu/hr", 33_500),
        ("boiler", "255,000", 255_000),
        ("space-heater", "20,000", 20_000),
    ],
)
def test_the_equipment_form_asks_too(world, kind, typed, kept):
    sent = {"unit_id": "B-1", "name": "Unit", "kind": kind, "fuel": "natural-gas", "count": "1", "heat_input": typed}
    page = client_of(world.preparer).post(reverse("equipment_new", args=[world.facility.pk]), sent)
    assert Equipment.objects.values_list("heat_input", flat=True).first() == kept
    assert (QUERY in page.text) == (kept is None)
