"""The page "What to do next", and what becomes of the answers that are given on it."""

import json
from decimal import Decimal

import pytest

from tests.support.pages import Page
from tests.support.plants import boiler, piece, plant_file
from tests.support.tools import pdf_text
from tests.support.world import pdf_of
from worksheets.errors import Refusal
from worksheets.models import Equipment, Facility
from worksheets.services.facility import agency_view, copying, recertifying, rule_answers, summaries
from worksheets.services.signing import summary_content
from worksheets.services.uploads import importing, plant_file_export


def next_steps(world):
    return Page(world.preparer, f"/facilities/{world.facility.pk}/next/")


def boxes(page, key):
    return list(
        dict.fromkeys(page.tree.xpath("//main//input[starts-with(@name, $start)]/@name", start=f"answer-{key}-"))
    )


def years(world):
    return list(world.facility.equipment.values_list("made", flat=True))


def test_the_answer_leads_to_what_to_do_next(world):
    world.draft()
    page = Page(world.preparer, world.facility.get_absolute_url())
    assert "That does not mean that it needs no permit." in page.text
    assert page.tree.xpath("//*[@id='verdict']//a/@href") == [f"/facilities/{world.facility.pk}/next/"]


def test_alike_units_are_asked_once_and_a_lists_year_is_offered(world):
    for facts in ({}, {}, {"list_notes": {"year": "1975"}}, {"heat_input": 2_000_000}):
        world.draft(world.unit(**facts))
    page = next_steps(world)
    together, from_the_list = boxes(page, "made")
    assert (page[together], page[from_the_list], years(world)) == (None, "1975", [""] * 4)
    assert "Rule 282(2)(b) may exempt" in page.text
    assert "not all the rules there are" in page.text
    page.fill({together: "June"})
    page.press("Save the answers")
    assert "“June” is not a year or a date" in page.text
    assert (page[together], years(world)) == ("June", [""] * 4)
    page.fill({together: "6/10/1989"})
    page.press("Save the answers")
    assert years(world) == ["1989-06-10", "1989-06-10", "1975", ""]
    assert "Applies Small boilers: NSPS subpart Dc" in page.text
    assert "A few answers would settle" not in page.text


def test_alike_units_can_be_answered_apart_and_an_old_page_undoes_nothing(world):
    for _ in range(2):
        world.draft(world.unit(made="2000"))
    page, old = next_steps(world), next_steps(world)
    page.open(page.address + page.tree.xpath("//a[contains(., 'each by itself')]/@href")[0].partition("#")[0])
    page.fill({boxes(page, "made")[1]: ""})
    page.press("Save the answers")
    assert years(world) == ["2000", ""]
    old.fill({boxes(old, "made")[0]: "1960"})
    old.press("Save the answers")
    assert "those answers were not saved" in old.text
    assert years(world) == ["2000", ""]


def test_the_site_is_asked_its_sector_and_dates_must_be_in_order(world):
    generator = {"kind": "emergency-generator", "fuel": "diesel", "heat_input": None, "made": "1999"}
    world.draft(world.unit(**generator, power=Decimal(300)))
    page = next_steps(world)
    page.fill({boxes(page, "sector")[0]: "institutional"})
    page.press("Save the answers")
    assert Facility.objects.get().sector == "institutional"
    page.fill({boxes(page, "installed")[0]: "1998"})
    page.press("Save the answers")
    assert "It cannot have been installed in 1998 if it was made in 1999." in page.text
    assert Equipment.objects.get().installed == ""


@pytest.mark.real_pdf
def test_a_certified_summary_keeps_its_rules_and_a_later_answer_does_not_outdate_it(world):
    unit = world.unit(made="1998")
    world.sign(world.draft(unit))
    certified = world.certify()
    assert "Applies to B-1. Its heat input is 70 MMBtu/hr." in " ".join(pdf_text(pdf_of(certified)).split())
    assert certified.content["rule_answers"] == {"site": {}, "units": {"B-1": {"made": "1998"}}}
    with pytest.raises(Refusal, match="nothing has changed"):
        world.certify()
    rule_answers.save_answers(world.preparer, world.facility, {}, {unit.pk: {"made": "1970"}})
    summary = summaries.facility_summary(Facility.objects.get())
    assert (summary.certification_status, recertifying.due_at_the_company(world.facility, summary)) == ("signed", None)
    assert agency_view.why_out_of_date(certified) == []
    assert "It was made in 1998." in Page(world.engineer, f"/review/facilities/{world.facility.pk}/").text
    assert "certify it again" in next_steps(world).text
    assert world.certify().content["rules"][0]["applies"] == "no"


def test_the_answers_go_out_and_come_back_in_a_plant_file(world):
    def upload(content):
        importing.import_upload(
            world.preparer, importing.store_upload(world.preparer, world.facility, "p.json", content)
        )
        return json.loads(plant_file_export.plant_file_of(Facility.objects.get()))

    said = {"made": "1998", "installed": "1999-03-04", "rule_answers": {"temporary": "no"}}
    exported = upload(plant_file(piece("B-1", boiler(20), **said), sector="commercial"))
    assert exported["sector"] == "commercial"
    assert said.items() <= exported["units"][0].items()
    assert upload(plant_file(piece("B-1", boiler(20)))) == exported
    assert "installed" not in upload(plant_file(piece("B-1", boiler(20), made="2020")))["units"][0]
    copy = copying.copy_unit(world.preparer, Equipment.objects.get(), "B-2", "Another")
    assert (copy.made, copy.rule_answers) == ("", {"temporary": "no"})


def test_an_older_summary_says_that_it_carries_no_rules(world, monkeypatch):
    def as_an_earlier_release_made_it(facility, summary, *others):
        content = as_now(facility, summary, *others)
        del content["shown"]["requirements"], content["rule_answers"], content["rules"]
        return content

    as_now = summary_content.summary_content
    world.sign()
    with monkeypatch.context() as patch:
        patch.setattr(summary_content, "summary_content", as_an_earlier_release_made_it)
        world.certify()
    assert "so it carries none" in Page(world.engineer, f"/review/facilities/{world.facility.pk}/").text
    with pytest.raises(Refusal, match="nothing has changed"):
        world.certify()
