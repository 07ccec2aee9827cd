"""The mass balance, against arithmetic done here."""

from decimal import Decimal

import pytest
from django.template.loader import render_to_string

from tests.support.filling import close, codes, emitted, result_of, sheet_of, tables
from tests.support.plants import PERMIT, limit, piece, questions_asked, shared, summed, worksheet
from worksheets.catalog import get_form
from worksheets.catalog.inputs import inputs_of
from worksheets.documents.content import content_of
from worksheets.errors import Refusal
from worksheets.major_source.permit_options import WhatIf

XYLENE, TOLUENE = "1330-20-7", "108-88-3"


def product(name, rate, voc, *held, **others):
    ingredients = [each if isinstance(each, dict) else {"cas": each[0], "content": each[1]} for each in held]
    return {"name": name, "rate": rate, "voc": voc, "ingredients": ingredients, **others}


GREEN = product("Green", "3 gal/hr", "40%", (XYLENE, "5-25%"), step="Top", density="10 lb/gal", solids="50%")
GRAY = product("Gray", "1 gal/hr", "6 lb/gal", (TOLUENE, "4 lb/gal"), step=" top ", solids="2 lb/gal")
WIPE = product("Wipe", "0.5 gal/hr", "7 lb/gal", (TOLUENE, "1 lb/gal"), solids="0%")


def coating(*materials, transfer="60", **inputs):
    return {"materials": list(materials), "transfer_efficiency": transfer, **inputs}


def booth(*materials, **inputs):
    return worksheet("coating", **coating(*materials, **inputs))


def test_each_step_counts_its_worst_product_for_each_pollutant_and_steps_add():
    result = result_of("coating", **coating(GREEN, GRAY, WIPE))
    hourly = {"VOC": 12 + 3.5, "xylenes": 7.5, "toluene": 4 + 0.5, "PM": 6, "PM10": 6, "PM2.5": 6}
    assert {key: emitted(result, key, "lb_per_hr") for key in result["emissions"]} == {
        k: close(v) for k, v in hourly.items()
    }
    assert [each["material"] for each in result["drivers"]["toluene"]] == ["Gray", "Wipe"]


def test_total_hap_is_of_the_worst_single_product():
    assert summed(piece("PB", booth(GREEN, GRAY, WIPE))).totals["HAP"] == close((7.5 + 0.5) * 4.38)


def test_metals_follow_the_solids_and_their_control_and_count_once_in_the_total():
    primer = {**GREEN, "ingredients": [{"name": "Lead chromate", "content": "10%"}, {"cas": XYLENE, "content": "10%"}]}
    controls = {"control_efficiency": {"PM": "90", "VOC": "95"}, "capture_efficiency": {"VOC": "80"}, **PERMIT}
    totals = summed(piece("PB", booth(primer, **controls))).totals
    metal, solvent = 3 * 0.4 * 0.1 * 4.38, 3 * 0.24 * 4.38
    assert [totals[key] for key in ("lead", "chromium", "xylenes", "HAP")] == [
        *map(close, (metal, metal, solvent, metal + solvent))
    ]


def test_powder_is_by_weight_and_units_convert():
    powder = product("Powder", "10 kg/hr", "1%", solids="99%")
    ink = product("Ink", "1 gal/hr", "420 g/L", solids="10%", density="1.2 SG")
    result = result_of("coating", **coating(powder, ink))
    per_gallon = 3.785411784 / 453.59237
    assert emitted(result, "VOC", "lb_per_hr") == close(100 / 453.59237 + 420 * per_gallon)
    assert emitted(result, "PM", "lb_per_hr") == close((9900 / 453.59237 + 120 * per_gallon) * 0.4)


def test_a_limit_on_gallons_goes_to_the_worst_products_first():
    result = result_of("coating", **coating(GREEN, GRAY, WIPE, **limit(amount_per_year="10,000 gal")))
    assert emitted(result, "VOC") == close((4380 * 7 + 5620 * 6) / 2000)
    assert emitted(result, "toluene") == close((8760 * 4 + 1240 * 1) / 2000)
    assert emitted(result, "xylenes") == close(10_000 * 2.5 / 2000)


def test_shared_hours_do_not_shrink_what_a_limit_on_gallons_allows_in_them():
    unit = piece("PB", booth(GREEN, WIPE, **limit(amount_per_year="3,000 gal")))
    summary = summed(unit, shared_limits=[shared(["PB"], hours_per_year=2000)])
    assert summary.totals["xylenes"] == close(3000 * 2.5 / 2000)


def test_identical_booths_share_a_limit_that_is_for_all_together():
    sheet = booth(GRAY, {**WIPE, "voc": "3 lb/gal"}, **limit(amount_per_year="20,000 gal", applies_to="together"))
    assert summed(piece("PB", sheet, count=2)).totals["VOC"] == close((17_520 * 6 + 2480 * 3) / 2000)


def test_the_what_if_gives_the_gallons_that_keep_it_minor():
    summary = summed(piece("PB", booth(GREEN, WIPE)))
    (remedy,) = (
        each for each in WhatIf(summary, summary.units, Decimal(10)).offers() if each.option.code == "use-gallons"
    )
    assert (remedy.title, remedy.after.verdict) == ("At most 7,200 gallons a year", "minor")  # 9 tons at 2.5 lb/gal


@pytest.mark.parametrize(
    ("ingredient", "haps", "said"),
    [
        ({"cas": "95-47-6"}, {"xylenes"}, "xylenes"),
        ({"cas": "0001330207"}, {"xylenes"}, "xylenes"),
        ({"name": "XYLENE (mixture of isomers)"}, {"xylenes"}, "xylenes"),
        ({"name": "Methylbenzene (toluol)"}, {"toluene"}, "toluene"),
        ({"name": "Ethylbenzene"}, {"ethyl benzene"}, "ethyl benzene"),
        ({"name": "Hexane", "cas": "92112-69-1"}, {"hexane"}, "hexane"),
        ({"cas": "112-34-5"}, {"glycol ethers"}, "glycol ethers"),
        ({"cas": "7789-06-2"}, {"chromium"}, "chromium compounds"),
        ({"name": "Nickel titanate", "category": "nickel"}, {"nickel"}, "nickel compounds"),
        ({"cas": "75-09-2"}, {"methylene chloride"}, "exempt from VOC"),
        ({"cas": TOLUENE, "category": "none"}, {"toluene"}, "toluene"),
        ({"name": "Thinner (contains xylene; toluene)"}, {"xylenes", "toluene"}, "xylenes and toluene"),
        ({"name": "Di(ethylene glycol) butyl ether", "cas": "112-34-5"}, {"glycol ethers"}, "glycol ethers"),
        ({"name": "Poly(vinyl chloride)", "cas": "9002-86-2"}, set(), "none of our lists"),
        ({"name": "Acrylic resin (urethane)", "cas": "9003-01-4"}, set(), "none of our lists"),
        ({"name": "MEK"}, set(), "no longer a HAP"),
        ({"cas": "111-76-2"}, set(), "no longer a HAP"),
        ({"name": "Acetone"}, set(), "exempt from VOC"),
        ({"name": "Butyl acetate", "cas": "123-86-4"}, set(), "is not a HAP"),
    ],
)
def test_an_ingredient_is_known_by_its_number_or_name(ingredient, haps, said):
    sheet = sheet_of("coating", **coating({**GREEN, "ingredients": [{**ingredient, "content": "10%"}]}))
    assert (sheet.errors, set(sheet.result.emissions) - {"VOC", "PM", "PM10", "PM2.5"}) == ({}, haps)
    assert said in sheet.readbacks["materials/1/ingredients/1/name"]


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"voc": "101%"}, "voc", "more than 100%"),
        ({"voc": "11 lb/gal"}, "voc", "more than 100%"),
        ({"voc": "3.5"}, "voc", "Add the unit"),
        ({"voc": "3.5 lb/gal less water"}, "voc", "another quantity"),
        ({"solids": "70%"}, "solids", "add up to 110%"),
        ({"density": None}, "density", "Enter its density"),
        ({"density": "1.2 lb/gal"}, "density", "specific gravity"),
        ({"ingredients": [{"cas": "1330-20-6", "content": "1"}]}, "ingredients/1/cas", "1330-20-6"),
        ({"ingredients": [{"cas": XYLENE, "content": "90-120%"}]}, "ingredients/1/content", "more than 100%"),
        ({"ingredients": [{"cas": XYLENE, "content": "20-10"}]}, "ingredients/1/content", "lower figure"),
        ({"ingredients": [{"cas": XYLENE}]}, "ingredients/1/content", "how much"),
        ({"ingredients": [{"content": "5%"}]}, "ingredients/1/name", "name or its CAS"),
        ({"ingredients": [{"name": "Thinner 9", "content": "5%"}]}, "ingredients/1/name", "We do not know"),
        (
            {"ingredients": [{"name": "Lead oxide", "cas": "1309-60-0", "content": "5"}]},
            "ingredients/1/name",
            "lead compounds",
        ),
        ({"ingredients": [{"name": "Toluene", "cas": "67-64-1", "content": "5"}]}, "ingredients/1/cas", "is acetone"),
        (
            {"ingredients": [{"cas": XYLENE, "content": "60"}, {"cas": TOLUENE, "content": "50-60"}]},
            "ingredients/2/content",
            "110%",
        ),
        ({"ingredients": [{"name": "Zinc chromate paste (water)", "content": "5"}]}, "ingredients/1/name", "chromium"),
        (
            {"ingredients": [{"name": "Pigment Black 30", "cas": "71631-15-7", "content": "5"}]},
            "ingredients/1/name",
            "metal",
        ),
        ({"ingredents": "x"}, "ingredents", "no such input"),
    ],
)
def test_a_wrong_answer_is_refused_at_its_field(changes, key, words):
    errors = sheet_of("coating", **coating({**GREEN, **changes})).errors
    assert list(errors) == [f"materials/1/{key}"]
    assert words in errors[f"materials/1/{key}"]


@pytest.mark.parametrize(
    ("typed", "percent"), [("<1", 1), (">= 10 - < 25 %", 25), ("5 to 10% w/w", 10), (">90%", 100), ("≤0.3", 0.3)]
)
def test_the_top_of_a_range_counts_and_tops_may_pass_the_whole(typed, percent):
    held = [{"cas": XYLENE, "content": typed}, {"cas": TOLUENE, "content": "1-99"}]
    result = result_of(
        "coating",
        **coating({**GREEN, "voc": "100%", "solids": "0%", "ingredients": held}),
    )
    assert emitted(result, "xylenes", "lb_per_hr") == close(0.3 * percent)


def test_fifty_products_of_forty_ingredients_and_no_more():
    full = product("P", "1 gal/hr", "5 lb/gal", *[(XYLENE, "0.1 lb/gal")] * 40)
    assert emitted(result_of("coating", **coating(*[full] * 50)), "xylenes", "lb_per_hr") == close(200)
    with pytest.raises(Refusal, match="up to 50 products"):
        sheet_of("coating", **coating(*[full] * 51))
    with pytest.raises(Refusal, match="up to 40 ingredients"):
        sheet_of("coating", **coating({**full, "ingredients": full["ingredients"] * 2}))


def test_what_is_left_unsaid_is_a_claim_or_has_a_worst_case():
    bare = summed(piece("PB", booth(product("Bare", "10 gal/hr", "1 lb/gal", density="11 lb/gal"))))
    assert [ground.claim.code for ground in bare.claims] == ["no-ingredients"]
    assert (questions_asked(bare), bare.worst_totals["PM10"]) == ([("solids", "PB")], close(100 * 0.4 * 4.38))
    assert "transfer-efficiency" in codes(result_of("coating", **coating(GREEN, transfer="90")), "claims")


def test_the_wizard_asks_for_ingredients_or_a_statement_that_there_are_none():
    answers = {"materials/1/name": "A", "materials/1/rate": "1 gal/hr", "materials/1/voc": "1 lb/gal"}
    assert list(get_form("coating").fill(answers, tables()).errors) == ["materials/1/lists_no_hap"]


def test_its_inputs_come_back_as_they_went_in():
    inputs = inputs_of(sheet_of("coating", **coating(GREEN, WIPE)))
    assert inputs["materials"] == [GREEN, WIPE]


def test_one_step_is_found_as_filling_the_form_would_find_it():
    sheet = sheet_of("coating", **coating(GREEN, GRAY, control_efficiency={"PM": "90"}, **PERMIT))
    for step in sheet.steps:
        assert sheet.form.step_named(step.slug, sheet.answers, sheet.tables).questions == step.questions
    assert sheet.form.step_named("product-9", sheet.answers, sheet.tables) is None


def test_what_people_type_is_escaped_on_the_paper_and_in_the_results():
    held = {"name": "<i>Xylol", "cas": XYLENE, "content": "10%"}
    paper = content_of(sheet_of("coating", **coating({**GREEN, "name": "<i>", "step": "<i>", "ingredients": [held]})))
    for template in ("paper/own.html", "parts/results.html"):
        html = render_to_string(template, {"paper": paper, "form": get_form("coating")})
        assert "&lt;i&gt;" in html
        assert "<i>" not in html
