"""Filling in a product from the PDF of its safety data sheet."""

import lxml.html
import pytest
from django.core.cache import cache
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.accounts.test_guests import begin
from tests.companies.test_products import new_booth, send
from tests.support.data_sheets import ENAMEL, as_pdf, pages_of
from tests.support.world import client_of
from worksheets.models import Attachment, Product
from worksheets.readers.data_sheet import reader

PDF = as_pdf(ENAMEL)


@pytest.fixture(autouse=True)
def without_the_child_process(monkeypatch):
    monkeypatch.setattr(reader, "read_pages", lambda content: pages_of(ENAMEL if content == PDF else ""))


def submit(client, page, **changes):
    """Send the page's form as a browser would. A change to None leaves its field out."""
    (form,) = lxml.html.fromstring(page.text).xpath("//main//form[@novalidate]")
    sent = dict(form.form_values()) | {name.replace("_", "-"): value for name, value in changes.items()}
    address = f"{page.request['PATH_INFO']}?{page.request['QUERY_STRING']}"
    return client.post(address, {name: value for name, value in sent.items() if value is not None}, follow=True)


def upload(client, page, content=PDF):
    return submit(client, page, file=SimpleUploadedFile("red <enamel>.pdf", content))


def answers_of(worksheet):
    worksheet.refresh_from_db()
    return {key.removeprefix("materials/1/"): text for key, text in worksheet.answers.items() if text}


def test_only_what_is_confirmed_is_saved_and_the_file_is_attached(world):
    booth, client = new_booth(world), client_of(world.preparer)
    found = upload(client, send(world, booth, action="do:upload", name="Our red", rate="2 gal/hr"))
    assert "VOC actual: 420 g/L" in found.text
    assert "Not found in the sheet" in found.text
    assert "red &lt;enamel&gt;.pdf" in found.text
    assert (answers_of(booth), Attachment.objects.count()) == ({"name": "Our red", "rate": "2 gal/hr"}, 0)
    assert "You changed this. Tick" in submit(client, found, sheet_name="Harbor Red").text

    step = submit(client, found, sheet_density="1.15 SG", sheet_use_2=None)
    assert step.context["step"].slug == "product-1"
    assert answers_of(booth) == {
        **{"name": "Our red", "rate": "2 gal/hr", "voc": "420 g/L", "density": "1.15 SG"},
        **{"ingredients/1/name": "Xylene", "ingredients/1/cas": "1330-20-7", "ingredients/1/content": "10 - 20"},
        "pasted": "Naphtha (with 2% cumene)    64742-48-9    1 - 5",
    }
    attached = booth.attachments.get()
    assert (attached.kind, bytes(attached.blob.content)) == ("data-sheet", PDF)


def test_the_person_says_whether_ingredients_are_replaced_and_another_tabs_change_is_not_lost(world):
    booth, client = new_booth(world), client_of(world.preparer)
    found = upload(client, send(world, booth, action="do:upload", **{"ingredients-1-name": "Toluene"}))
    assert "Say what to do with the ingredients" in submit(client, found).text
    send(world, booth, action="stay", voc="5 lb/gal")
    again = submit(client, found, sheet_existing="replace")
    assert "changed in another tab" in again.text
    assert answers_of(booth) == {"voc": "5 lb/gal", "ingredients/1/name": "Toluene"}
    cache.clear()
    assert "The file was not attached" in submit(client, again).text
    assert (answers_of(booth)["voc"], answers_of(booth)["ingredients/1/name"]) == ("420 g/L", "Xylene")


@pytest.mark.parametrize(("asked", "is_followed"), [("/help/", True), ("//example.com/", False), ("help", False)])
def test_a_guest_fills_a_degreaser_and_goes_back_only_within_the_site(site, client, asked, is_followed):
    washer = begin(client, "degreaser")
    page = client.get(reverse("data_sheet", args=[washer.pk, "solvent"], query={"next": asked}))
    assert "is a scan" in upload(client, page, b"%PDF-").text
    done = submit(client, upload(client, page))
    assert done.request["PATH_INFO"] == (asked if is_followed else reverse("step", args=[washer.pk, "solvent"]))
    assert (answers_of(washer)["voc"], "name" in washer.answers) == ("420 g/L", False)
    assert not Attachment.objects.exists()


def test_a_companys_product_keeps_what_was_typed_and_is_saved_only_by_its_own_button(world):
    client = client_of(world.preparer)
    page = client.get(reverse("product_new", args=[world.company.pk]))
    asked = submit(client, page, action="do:upload", solids="50%")
    assert submit(client, asked, action="stay").context["form"]["solids"].value() == "50%"
    filled = submit(client, upload(client, asked), sheet_unread="", sheet_use_2=None)
    assert not Product.objects.exists()
    submit(client, filled)
    product = Product.objects.get()
    assert (product.name, product.facts["solids"], product.facts["voc"]) == ("Harbor Red Enamel", "50%", "420 g/L")
