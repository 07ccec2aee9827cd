"""Results as an applicant reads them. Expected figures are worked from the factors that the forms print."""

import html
import re
from decimal import Decimal

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

from tests.support.filling import sheet_of, tables
from tests.support.world import client_of
from worksheets.catalog import all_forms, get_form
from worksheets.catalog.epa import SOURCES
from worksheets.catalog.equipment import Unit
from worksheets.documents.content import content_of, digest
from worksheets.services.operations import demo_shop
from worksheets.web.drafts.results.stored_messages import plainly

B01 = "sd-b01-residual-boiler"
NOT_FOR_APPLICANTS = r"\dE[-+]\d|\d 1,000 gal|\b(Ea|Eh|Ua|Uh|PTE|NOX|SOX)\b|our copy|general-combustion"
SHOP = {unit_id: answers for unit_id, _, _, answers in demo_shop.PROCESSES}
ANSWERS = {
    "mi-small-boiler": {"heat_input": "70 MMBtu/hr", "control": "none"},
    "mi-space-heaters": {"heaters": "4 at 20,000"},
    B01: {"heat_input": "150 MMBtu/hr", "annual_fuel": "2,000,000 gal"},
    "sd-b21-residential-boiler": {"heat_input": "255,000 Btu/hr"},
    "chattanooga-e110": get_form("chattanooga-e110").estimate(
        Unit("B", "boiler", "residual-oil", Decimal("5e7")), tables()
    ),
    "general-combustion": {"equipment": "gas-boiler", "heat_input": "1 MMBtu/hr", "control": "none"},
    "coating": demo_shop.POWDER,
    "degreaser": SHOP["PW-1"],
    "general-process": SHOP["W-1"],
    "dust-collector": SHOP["DC-1"],
    "cooling-tower": SHOP["CT-1"],
    "storage-tank": {"liquid": "gasoline", "capacity": "500 gal"},
    "road": {"surface": "paved", "trips_per_day": "9", "round_trip": "800 ft", "vehicle_weight": "27 tons"},
    "material-handling": {"rate": "9 tons/hr", "drops": "2"},
}


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page)).split())


def shown(paper):
    return words(render_to_string("parts/results.html", {"paper": paper}))


def paper_of(form_id, **changes):
    return content_of(get_form(form_id).fill({**ANSWERS[form_id], **changes}, tables(), defaults=True))


@pytest.mark.parametrize("form_id", all_forms())
def test_every_form_opens_on_its_tons_in_plain_figures_and_leaves_the_content_alone(form_id):
    paper = paper_of(form_id)
    before, text = digest(paper), shown(paper)
    assert text.startswith("Potential to emit Pollutant Tons a year")
    assert re.findall(NOT_FOR_APPLICANTS, text) == []
    assert "WebFIRE" not in text.partition("How it is worked out")[0]
    assert digest(paper) == before


@pytest.mark.parametrize("equipment", [source.id for source in SOURCES.values() if source.has_tables])
def test_no_kind_of_equipment_shows_a_maintainers_remark(equipment):
    answers = {"equipment": equipment, "heat_input": "5 MMBtu/hr", "power": "700 hp", "emergency": "no"}
    text = shown(paper_of("general-combustion", **answers))
    assert "Nitrogen oxides (NOx)" in text
    assert re.findall(f"{NOT_FOR_APPLICANTS}|revoked", text) == []


def test_every_note_in_a_released_table_has_plain_words():
    notes = [f"{row.label}: {row.note}" for table in tables().values() for row in table.rows if row.note]
    assert notes
    assert [note for note in notes if plainly(note) == note] == []


def test_the_answer_comes_before_what_it_rests_on_and_then_the_detail():
    text = shown(paper_of(B01))
    in_order = [
        "Nitrogen oxides (NOx) 293.46",  # 1,000 gal/hr × 67 lb/1,000 gal × 4.38, not the year's actual fuel
        "All hazardous air pollutants",
        "Ethyl benzene Hazardous 0.000028",  # 6.36E-06 × 4.38
        "EPA's is 78.5",
        "Annual fuel use at full capacity 8,760,000 gal",
        "2,000 thousand gal × 67 lb/1,000 gal = 134,000 lb/yr",
    ]
    places = [text.index(each) for each in in_order]
    assert places == sorted(places)


def test_what_has_no_figure_is_not_shown_as_zero():
    assert "(HAPs) The facility's total adds them from EPA's factors. Not on this form" in shown(
        paper_of("mi-small-boiler")
    )
    assert "(HAPs) No figure" in shown(
        paper_of("general-combustion", equipment="gasoline-engine", power="50 hp", heat_input="", emergency="no")
    )
    assert "Chlorine Hazardous No figure" in shown(paper_of(B01))


def test_an_unfinished_worksheet_shows_the_figures_that_there_are():
    text = shown(content_of(sheet_of("mi-small-boiler", heat_input="70 MMBtu/hr")))
    assert text.startswith("Line A Heat input capacity 70,000,000 Btu/hr")
    assert "Natural gas usage rate 68,627.45 ft³/hr" in text


def test_a_record_from_before_claims_were_listed_still_shows_its_permit():
    paper = paper_of("mi-small-boiler", control="low-nox", control_required_by_permit="yes", permit_number="58-19")
    del paper["claims"]
    assert "Claimed: Table 2 is used because permit 58-19" in shown(paper)


def test_what_a_person_typed_is_neither_markup_nor_a_figure():
    basis = "<b>Report</b> 2E-05"
    paper = paper_of(B01, **{"site_factors/NOx/value": "52", "site_factors/NOx/basis": basis})
    assert shown(paper).count(basis) == 3  # the claim, and the source of its annual and hourly lines


def test_a_doubt_links_to_its_answer_while_that_can_be_changed(world):
    worksheet, client = world.draft(heat_input="20,000 Btu/hr"), client_of(world.signer)
    link = f'{reverse("step", args=[worksheet.pk, "heat-input"])}?change">Change the answer'
    live = client.post(reverse("live", args=[worksheet.pk, "control"]), {"control": "none", "version": 0})
    assert link in live.text
    assert link in client.get(worksheet.get_absolute_url()).text
    record = client.get(world.sign(worksheet).get_absolute_url()).text
    assert "very small for a boiler" in record
    assert "Change the answer" not in record


def test_the_signing_page_gives_answers_and_results_as_text(world):
    worksheet = world.draft(world.unit(count=2))
    page = client_of(world.signer).get(reverse("sign", args=[worksheet.pk])).text
    text = words(page.partition('class="desk"')[0])
    assert "Heat input capacity 70,000,000 Btu/hr" in text
    assert "for one of 2 identical units Pollutant Tons a year Nitrogen oxides (NOx) 30.06" in text
