"""A company's products on its booths' worksheets, and worksheets that add to a unit."""

import json

import pytest
from django.urls import reverse

from tests.facility.test_changed_records import copy_of, summary
from tests.facility.test_open_questions import answer
from tests.signing.test_certify_summary import on_record
from tests.support.filling import close
from tests.support.plants import questions_asked
from tests.support.tools import pdf_text
from tests.support.world import client_of, pdf_of
from worksheets.models import Product, State
from worksheets.services.drafts import process_worksheets
from worksheets.services.review import decisions
from worksheets.services.signing import bulk_signing

RED = {
    "name": "Red",
    "voc": "4 lb/gal",
    "solids": "0%",
    "ingredients-1-cas": "1330-20-7",
    "ingredients-1-content": "1 lb/gal",
}


def new_booth(world):
    return process_worksheets.start_process_worksheet(
        world.preparer, world.unit(kind="paint-booth", fuel="", heat_input=None), "coating"
    )


def send(world, worksheet, number=1, action="continue", **typed):
    worksheet.refresh_from_db()
    sent = {f"materials-{number}-{key}": text for key, text in typed.items()}
    url = reverse("step", args=[worksheet.pk, f"product-{number}"])
    page = client_of(world.preparer).post(url, {**sent, "action": action, "version": worksheet.version}, follow=True)
    worksheet.refresh_from_db()
    return page


def two_booths(world):
    first, second = new_booth(world), new_booth(world)
    send(world, first, rate="1 gal/hr", **RED)
    send(world, second, action=f"product-{Product.objects.get().pk}")
    send(world, second, rate="0.5 gal/hr")
    return first, second


def edit_red(world, **changes):
    product = Product.objects.get()
    return client_of(world.preparer).post(product.get_absolute_url(), {**RED, "version": product.version, **changes})


def test_a_product_is_entered_once_and_its_change_reaches_drafts_but_not_records(world):
    first, second = two_booths(world)
    assert summary(world).totals["xylenes"] == close(1.5 * 4.38)
    assert list(bulk_signing.complete(world.signer, world.facility)) == [first, second]
    record = world.sign(first)
    sealed = pdf_of(record)
    edit_red(world, **{"ingredients-1-content": "2 lb/gal"})
    now = summary(world)
    assert (pdf_of(record), now.totals["xylenes"]) == (sealed, close((1 + 0.5 * 2) * 4.38))
    assert (now.verdict, questions_asked(now)) == ("incomplete", [("signed-figure-low", "B-1")])
    answer(world)
    assert summary(world).totals["xylenes"] == close(3 * 4.38)


def test_a_copy_that_differs_is_settled_one_way_or_the_other(world):
    first, second = two_booths(world)
    assert "with other figures" in send(world, second, voc="5 lb/gal").text
    send(world, second, action=f"product-{Product.objects.get().pk}")
    assert second.answers["materials/1/voc"] == "4 lb/gal"
    assert "1 draft changed" in send(world, second, action="change-product", voc="6 lb/gal").text
    first.refresh_from_db()
    assert first.answers["materials/1/voc"] == "6 lb/gal"


def test_renaming_follows_and_a_stale_page_does_not_overwrite(world):
    first, _ = two_booths(world)
    edit_red(world, name="Crimson")
    first.refresh_from_db()
    assert first.answers["materials/1/name"] == "Crimson"
    page = edit_red(world, voc="1 lb/gal", version=1)
    assert ("Someone has changed" in page.text, Product.objects.get().facts["voc"]) == (True, "4 lb/gal")


def test_another_companys_product_cannot_be_taken(world):
    theirs = type(world.company).objects.create(name="Rival").products.create(name="X", key="x", facts={"voc": "1%"})
    booth = new_booth(world)
    send(world, booth, action=f"product-{theirs.pk}")
    assert booth.answers == {}


def test_a_pasted_table_is_shown_before_going_on_and_nothing_is_dropped(world):
    booth, lines = new_booth(world), [f"Resin {chr(65 + n)}x 9003-53-6 0.{n + 10}%" for n in range(41)]
    page = send(world, booth, name="Long", rate="1 gal/hr", voc="1 lb/gal", pasted="\n".join([*lines, "See note"]))
    assert page.context["step"].slug == "product-1"
    assert "up to 40 ingredients" in page.text
    assert booth.answers["materials/1/ingredients/40/content"] == "0.49%"
    assert booth.answers["materials/1/pasted"].splitlines() == ["See note", lines[40]]


def test_figures_that_add_to_over_100_percent_can_be_taken_as_upper_bounds(world):
    booth, button = new_booth(world), "Take these figures as upper bounds"
    product = {"name": "Thinner", "rate": "1 lb/hr", "voc": "100%", "solids": "0%"}
    assert button not in send(world, booth, pasted="Xylene 1330-20-7 45\nAcetone 67-64-1 40 - 50", **product).text
    assert button in send(world, booth, pasted="Toluene 108-88-3 20.5%").text
    assert button not in send(world, booth, action="do:bounds").text
    contents = [booth.answers[f"materials/1/ingredients/{number}/content"] for number in (1, 2, 3)]
    assert contents == ["<45%", "40 - 50", "<20.5%"]
    assert summary(world).totals["xylenes"] == close(0.45 * 4.38)


@pytest.mark.real_pdf
def test_removing_a_product_leaves_the_others_as_they_are(world):
    booth = new_booth(world)
    assert send(world, booth, action="do:add", rate="1 gal/hr", **RED).context["step"].slug == "product-2"
    send(world, booth, 2, rate="2 gal/hr", **{**RED, "name": "<b>Blue</b> =1+1"})
    assert send(world, booth, action="do:remove").context["step"].slug == "product-2"
    assert summary(world).totals["VOC"] == copy_of(world).totals["VOC"] == close(8 * 4.38)
    record = world.sign(booth)
    assert "<b>Blue</b> =1+1" in pdf_text(pdf_of(record))
    assert json.loads(record.signed_copy.data)["inputs"]["materials"][0]["rate"] == "2 gal/hr"
    assert "Product 2, ingredient 1" in client_of(world.engineer).get(reverse("review", args=[record.pk])).text


def test_a_rejected_part_holds_up_the_verdict_until_it_is_redone_or_left_out(world):
    oven = world.draft(world.unit(kind="process-heater", name="Oven", fuel_only="It dries rinse water")).equipment
    paint = process_worksheets.start_process_worksheet(world.preparer, oven, "coating")
    send(world, paint, rate="1 gal/hr", **RED)
    decisions.send_back(world.engineer, world.sign(paint), State.REJECTED, "No")
    assert summary(world).verdict == "incomplete"
    client_of(world.preparer).post(reverse("leave_out", args=[paint.pk]), {"reason": "The guns are gone"})
    now = summary(world)
    assert (now.verdict, now.excluded[0].reason) == ("minor", "Its coating worksheet is not counted: The guns are gone")
    client_of(world.preparer).post(reverse("leave_out", args=[paint.pk]), {"count": ""})
    oven.refresh_from_db()
    assert process_worksheets.start_process_worksheet(world.preparer, oven, "coating").part == paint.part


def test_a_product_that_has_changed_since_signing_is_not_forgotten_by_the_agency_or_by_a_file(world):
    for booth in two_booths(world):
        world.sign(booth)
    edit_red(world, **{"ingredients-1-content": "2 lb/gal"})  # 1.5 gal/hr × 2 × 4.38 = 13.14 tons of xylenes
    assert world.certify().content["verdict"] == "incomplete"
    found = on_record(world)
    assert (found.summary.verdict, found.out_of_date) == ("incomplete", [])
    assert copy_of(world).verdict == "incomplete"
