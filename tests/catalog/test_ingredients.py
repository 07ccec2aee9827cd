"""Every word of an ingredient is understood or asked about, and a product's figures must agree with each other."""

from dataclasses import replace

import pytest

from tests.catalog.test_coating import TOLUENE, XYLENE, booth, coating, product
from tests.support.filling import close, emitted, result_of, sheet_of, tables
from tests.support.plants import PERMIT, piece, questions_asked, read, summed, worksheet
from worksheets.major_source.worksheet_emissions import worksheet_emissions

MEK, ACID, UNKNOWN, ANOTHER_UNKNOWN = "78-93-3", "7647-01-0", "109-59-1", "91-64-5"


def paint(*held, name="Paint", rate=1, voc=4, **others):
    return product(name, f"{rate} gal/hr", f"{voc} lb/gal", *held, **{"density": "10 lb/gal", "solids": "0%", **others})


def summary_of(*products, **inputs):
    return summed(piece("PB", booth(*products, **inputs)))


@pytest.mark.parametrize("name", ["Part B", "Hardener 7", "Epoxy catalyst", "Fast reducer", "Thinner", "Activator"])
def test_what_is_mixed_in_adds_to_its_step(name):
    summary = summary_of(paint(rate=4, step="Coat"), paint(name=name, rate=2, step="Coat"))
    assert (summary.totals["VOC"], summary.verdict) == (close(6 * 4 * 4.38), "major")


@pytest.mark.parametrize("name", ["Blue, no thinner needed", "Enamel with hardener", "Thinner-free primer"])
def test_a_name_that_only_mentions_a_thinner_does_not_make_it_one(name):
    summary = summary_of(paint(rate=4, step="Coat"), paint(name=name, rate=2, step="Coat"))
    assert (summary.totals["VOC"], questions_asked(summary)) == (close(4 * 4 * 4.38), [("one-step", "PB")])


@pytest.mark.parametrize(
    ("said", "verdict", "asked"),
    [(None, "incomplete", [("one-step", "PB")]), (False, "minor", []), (True, "major", [])],
)
def test_products_of_one_step_support_minor_only_if_they_are_said_to_take_turns(said, verdict, asked):
    summary = summary_of(paint(name="Red", rate=4, step="Top"), paint(name="Blue", rate=2, step="Top", mixed_in=said))
    assert (summary.verdict, questions_asked(summary)) == (verdict, asked)
    effects = [claim.effect["VOC"] for claim in summary.claims if claim.claim.code == "alternatives"]
    assert effects == ([] if said else [close(2 * 4 * 4.38)])


@pytest.mark.parametrize("held", [(MEK, "100%"), ("123-86-4", "45-60%"), (TOLUENE, "5 lb/gal"), ("64742-88-7", "50%")])
def test_a_voc_content_below_its_own_ingredients_is_queried_at_its_field(held):
    errors = sheet_of("coating", **coating(paint(held))).errors
    assert list(errors) == ["materials/1/voc"]
    assert "One of the two is wrong" in errors["materials/1/voc"]


@pytest.mark.parametrize("held", [("67-64-1", "90%"), ("101-68-8", "90%"), (XYLENE, "40.2%"), (XYLENE, "10-90%")])
def test_what_is_exempt_reacts_or_is_only_rounded_contradicts_nothing(held):
    assert sheet_of("coating", **coating(paint(held))).errors == {}


def test_a_solvents_voc_is_queried_in_the_same_way():
    solvent = {"type": "cold", "area": "6 ft2", "voc": "20%", "ingredients": [{"cas": MEK, "content": "50"}]}
    assert list(sheet_of("degreaser", **solvent).errors) == ["voc"]


def test_a_contradiction_that_was_signed_keeps_its_figure_and_has_a_worst_case():
    (agreeing,) = read(piece("PB", booth(paint((MEK, "35%"))))).units[0].worksheets
    signed = replace(
        agreeing.with_answers({"materials/1/voc": "1 lb/gal"}), signed_tons={"VOC": "4.38"}, is_draft=False
    )
    emissions = worksheet_emissions(signed, tables())
    assert (emissions.tons["VOC"], emissions.worst.tons["VOC"]) == (close(4.38), close(3.5 * 4.38))


def test_haps_that_are_voc_come_to_no_more_than_the_voc():
    held = [(XYLENE, "10-30%"), (TOLUENE, "10-20%"), ("75-09-2", "5%")]
    totals = summary_of(paint(*held, voc=2.5)).totals
    assert [totals[key] for key in ("xylenes", "toluene", "HAP")] == [close(lb * 4.38) for lb in (2.5, 2, 2.5 + 0.5)]


@pytest.mark.parametrize(
    ("form_id", "inputs", "pounds"),
    [
        ("coating", coating(paint((ACID, "3%"), (XYLENE, "3%"))), 10),
        ("degreaser", {"type": "cold", "area": "100 ft2", "voc": "90%"}, 100 * 0.08),
    ],
)
def test_a_voc_control_earns_no_credit_for_an_acid(form_id, inputs, pounds):
    if form_id == "degreaser":
        inputs = {**inputs, "ingredients": [{"cas": ACID, "content": "3"}, {"cas": XYLENE, "content": "3"}]}
    result = result_of(form_id, **inputs, control_efficiency={"VOC": "95"}, **PERMIT)
    assert emitted(result, "hydrogen chloride", "lb_per_hr") == close(pounds * 0.03)
    assert emitted(result, "xylenes", "lb_per_hr") == close(pounds * 0.03 * 0.05)


@pytest.mark.parametrize(
    "ingredient",
    [
        {"name": "MEK (contains toluene)"},
        {"name": "MEK (contains toluene)", "cas": MEK},
        {"name": "MEK [may hold up to 5% toluene]", "cas": MEK},
        {"name": "MEK(toluene)", "cas": MEK},
        {"name": "MEK with toluene", "cas": MEK},
        {"name": "MEK/toluene blend", "cas": MEK},
        {"name": "Epoxy resin (in toluene)", "cas": "25068-38-6"},
        {"name": "Epoxy resin solution in toluene", "cas": "25068-38-6"},
    ],
    ids=lambda ingredient: ingredient["name"],
)
def test_a_hap_that_a_name_mentions_is_asked_about(ingredient):
    summary = summary_of(paint({**ingredient, "content": "40%"}))
    assert summary.worst_totals["toluene"] == close(4 * 4.38)
    assert summary.verdict != "minor"
    assert [question.assumption.step for question in summary.open_questions] == ["product-1"]


@pytest.mark.parametrize(
    "held",
    [
        [{"name": "MEK (contains toluene)", "cas": MEK, "content": "38%"}, (TOLUENE, "1%")],
        [{"name": "MEK (contains toluene)", "cas": MEK, "content": "40%", "category": "none"}],
        [{"name": "MEK (toluene-free)", "cas": MEK, "content": "40%"}],
        [{"name": "MEK (2-butanone)", "content": "40%"}],
        [{"name": "Solvent (ethylene glycol monobutyl ether)", "cas": "111-76-2", "content": "40%"}],
        [{"name": "Hexamethylene diisocyanate (homopolymer)", "cas": "28182-81-2", "content": "60-80%"}],
    ],
    ids=lambda held: held[0]["name"],
)
def test_a_name_that_is_explained_asks_nothing(held):
    assert summary_of(paint(*held)).verdict == "minor"


def test_a_harmless_name_with_words_that_we_do_not_know_is_not_taken_as_harmless():
    errors = sheet_of("coating", **coating(paint({"name": "Acetone (reclaimed blend)", "content": "40%"}))).errors
    assert "We do not know" in errors["materials/1/ingredients/1/name"]


@pytest.mark.parametrize("name", [None, "Water", "Acrylic resin"])
def test_all_of_an_unknown_cas_number_may_be_one_hap_whatever_it_is_called(name):
    summary = summary_of(paint({"name": name, "cas": UNKNOWN, "content": "40%"}))
    assert ("HAP" in summary.totals, summary.worst_totals["HAP"]) == (False, close(4 * 4.38))
    assert questions_asked(summary) == [("unknown-cas", "PB")]


def test_an_unknown_cas_number_blocks_nothing_if_it_is_too_little_or_is_said_to_be_no_hap():
    assert summary_of(paint((UNKNOWN, "2%"))).verdict == "minor"
    assert summary_of(paint((UNKNOWN, "2%"), density=None)).verdict == "minor"
    said = summary_of(paint({"cas": UNKNOWN, "content": "40%", "category": "none"}))
    assert (said.verdict, [claim.claim.code for claim in said.claims]) == ("minor", ["not-hazardous"])


@pytest.mark.parametrize("other", [ANOTHER_UNKNOWN, "112-34-5"], ids=["unknown too", "a glycol ether"])
def test_an_unknown_may_be_in_one_category_with_an_ingredient_of_another_unit(other):
    summary = summed(piece("A", booth(paint((UNKNOWN, "15%")))), piece("B", booth(paint((other, "15%")))))
    assert summary.verdict == "incomplete"  # 6.57 tons each


def test_an_unknown_in_dust_is_bounded_too():
    dust = {"air_flow": "70000 cfm", "outlet_loading": "0.01", "efficiency": "99", **PERMIT}
    summary = summed(piece("DC", worksheet("dust-collector", **dust, ingredients=[{"cas": UNKNOWN, "content": "50"}])))
    assert (summary.worst_totals["HAP"], summary.verdict) == (close(3 * 4.38), "incomplete")


def test_an_isocyanate_is_counted_in_full_and_at_best_is_nothing():
    summary = summary_of(paint(("101-68-8", "70%"), voc=0))
    assert (summary.totals["HAP"], questions_asked(summary)) == (close(7 * 4.38), [("isocyanate", "PB")])


def test_solids_below_their_own_metal_compounds_have_a_worst_case():
    assert summary_of(paint(("7789-06-2", "20%"))).worst_totals["PM"] == close(2 * 0.4 * 4.38)
