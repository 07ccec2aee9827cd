"""A stored facility's claims and questions, and answering them on its page."""

import re
from decimal import Decimal

import pytest
from django.urls import reverse

from tests.support.filling import close
from tests.support.plants import questions_asked
from tests.support.tools import pdf_text
from tests.support.world import client_of, pdf_of
from tests.uploads.test_equipment_list import HEADINGS, bring_in
from worksheets.catalog import epa
from worksheets.models import State, Worksheet
from worksheets.services.companies import saving
from worksheets.services.drafts import filling
from worksheets.services.facility import summaries
from worksheets.services.review import decisions

LIMITED = {"nsps": "no", "limits/hours_per_year": "3000", "limits/permit_condition": "4.1"}


def summary(world):
    return summaries.facility_summary(world.facility)


def answer(world, **typed):
    client = client_of(world.preparer)
    key = re.search(r'name="question" value="(\w+)"', client.get(world.facility.get_absolute_url()).text)[1]
    sent = {"question": key, **{f"{key}-{name}": text for name, text in typed.items()}}
    return client.post(world.facility.get_absolute_url(), sent, follow=True)


def test_a_question_is_answered_for_one_unit_or_for_all_that_are_alike(world):
    units = [world.draft(world.unit(heat_input=12_000_000, fuel="residual-oil")).equipment for _ in range(3)]
    assert "How much sulfur" in client_of(world.preparer).get(world.facility.get_absolute_url()).text
    wrong = answer(world, answer="40").text
    assert 'value="40"' in wrong
    assert "cannot be more than 10%" in wrong
    answer(world, answer="0.2", unit=units[0].pk)
    assert questions_asked(summary(world)) == [("sulfur", "B-2", "B-3")]
    assert "A true minor source" in answer(world, answer="0.4").text
    assert summary(world).totals["SO2"] == close(157 * 1.0 * 0.08 * 4.38)


def test_sulfur_is_answered_for_the_fuel_that_was_asked_about(world):
    unit = world.unit(heat_input=30_000_000, fuel="residual-oil", other_fuels=["distillate-oil"])
    for fuel in unit.fuels:
        world.draft(unit, fuel)
    answer(world, answer="0.1")
    assert summary(world).totals["SO2"] == close(71 * 30 / 140 * 4.38)  # the light oil's is still assumed


def test_an_imported_e110_follows_the_answer(world):
    world.facility = world.add_facility("chattanooga")
    bring_in(world, [HEADINGS, ["B", "Boiler", "#6 oil", "15 MMBtu/hr", "", ""]])
    answer(world, answer="2")
    assert Worksheet.objects.get().answers["factors/SO2"] == "314 lb/1000 gal"
    assert (summary(world).verdict, summary(world).totals["SO2"]) == ("major", close(31.4 * 4.38))


def test_a_returned_claim_supports_no_minor_until_it_is_signed_again(world):
    sent = world.sign(world.draft(world.unit(heat_input=153_000_000), **LIMITED))
    assert [(ground.status, summary(world).verdict) for ground in summary(world).claims] == [("signed", "minor")]
    decisions.send_back(world.engineer, sent, State.RETURNED, "There is no such condition.")
    world.answer(sent.worksheet, **{"limits/hours_per_year": "2999"})
    returned = summary(world)
    assert (returned.verdict, returned.claims[0].status) == ("incomplete", "returned")
    assert "NOx would be 183.96" in returned.open_questions[0].message
    decisions.approve(world.engineer, world.sign(sent.worksheet), "1")
    assert (summary(world).verdict, summary(world).claims[0].status) == ("minor", "approved")


def test_where_a_draft_changes_the_verdict_the_signed_one_stands_beside_it(world):
    sent = world.sign(world.draft(world.unit(heat_input=153_000_000), nsps="no"))
    assert summary(world).signed_verdict_sentence == ""
    world.limit_hours(3000, "4.1")
    assert summary(world).verdict == "minor"
    assert "the verdict is “major”" in summary(world).signed_verdict_sentence
    assert Worksheet.objects.get(pk=sent.worksheet_id).state == State.SUBMITTED


def test_a_signed_figure_that_we_now_know_to_be_low_is_kept_and_supports_no_minor(world, monkeypatch):
    world.facility = world.add_facility("san-diego")
    unit = world.unit(heat_input=None, kind="emergency-generator", fuel="diesel", power=Decimal(2200), count=2)
    with monkeypatch.context() as as_released:
        as_released.setattr(epa.Source, "variant", lambda *_: "")
        sent = world.sign(world.draft(unit))
    pdf, before = pdf_of(sent), summary(world)
    assert before.totals["NOx"] == close(2 * 2200 * 7000 / 137_381 * 0.438 / 4)
    assert (before.verdict, questions_asked(before)) == ("incomplete", [("signed-figure-low", "B-1")])
    assert "A major source" in answer(world).text
    assert (summary(world).totals["NOx"], pdf_of(sent)) == (close(26.4), pdf)


def test_a_signed_worksheet_is_not_asked_again_once_the_record_has_its_sulfur(world):
    world.sign(world.draft(world.unit(heat_input=30_000_000, fuel="residual-oil")))
    answer(world, answer="0.3")
    assert (summary(world).verdict, summary(world).totals["SO2"]) == ("minor", close(78.5 * 0.2 * 4.38))


@pytest.mark.real_pdf
def test_a_retired_unit_is_listed_with_its_reason_and_without_one_holds_up_the_verdict(world):
    world.draft()
    booth, client = world.unit(kind="other", fuel="", heat_input=None, name="Paint booth"), client_of(world.preparer)
    url = reverse("equipment_retire", args=[booth.pk])
    assert "Give the reason" in client.post(url, {"reason": " "}).text
    client.post(url)
    assert questions_asked(summary(world)) == [("no-reason", "B-2")]
    assert "A true minor source" in answer(world, answer="Sold in 2025").text
    assert "Sold in 2025" in pdf_text(client.get(reverse("summary_pdf", args=[world.facility.pk])).content)


def test_only_a_unit_without_fuel_can_have_no_emissions(world):
    burner, fan = world.draft().equipment, world.unit(kind="other", fuel="", heat_input=None)
    refused = client_of(world.preparer).post(reverse("no_emissions", args=[burner.pk]), {"reason": "Clean"})
    assert "burns fuel" in refused.text
    answer(world, answer="Electric")
    equipment = client_of(world.preparer).get(reverse("facility_equipment", args=[world.facility.pk]))
    assert "No emissions: Electric" in equipment.text
    fan.refresh_from_db()
    fan.kind, fan.fuel = "boiler", "natural-gas"
    saving.save_equipment(world.preparer, fan)
    assert summary(world).verdict == "incomplete"


def test_the_wizard_asks_which_is_meant_of_a_fuel_limit_on_identical_units(world):
    limit = {"nsps": "no", "limits/fuel_per_year": "300 MMscf", "limits/permit_condition": "1"}
    one, three = (world.draft(world.unit(heat_input=120_000_000, count=count), **limit) for count in (1, 3))
    assert [list(filling.fill_worksheet(each).errors) for each in (one, three)] == [[], ["limits/applies_to"]]
    assert summary(world).totals["NOx"] == close(4 * 42)
    assert "A synthetic minor source" in answer(world).text  # it is one limit for all four
    assert summary(world).totals["NOx"] == close(42)


def test_the_engineer_sees_every_claim_by_its_effect_and_our_remarks_last(world):
    own = {"site_factors/NOx/value": "20 lb/1000 gal", "site_factors/NOx/basis": "Test", "sulfur_percent": "0.1"}
    sent = world.sign(world.draft(world.unit(heat_input=75_000_000, fuel="residual-oil"), **own, **LIMITED))
    page = client_of(world.engineer).get(reverse("review", args=[sent.pk])).text
    headings = re.findall(r"<dt>([^<]+)</dt>", page)[:4]
    assert headings == ["Low sulfur claimed", "Permit limit claimed", "Site factor", "Doubtful factor"]
    assert "SO2 47.10" in page  # 157 × 0.4 × 0.5 × 1.5
    emergency = world.unit(heat_input=None, kind="emergency-generator", fuel="diesel", power=Decimal(300))
    assert world.sign(world.draft(emergency)).flags == 1
