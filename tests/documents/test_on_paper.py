"""Forms for signing by hand, the address on a record, and what our additions say."""

import shutil
import subprocess

import pytest
from PIL import Image

from tests.documents import samples
from tests.support.tools import pdf_data, pdf_pages, pdf_reader, pdf_text
from worksheets.catalog import all_forms
from worksheets.documents.pdf import rendering

pytestmark = pytest.mark.real_pdf

LONGEST_ADDRESS = samples.ADDRESS.replace("permits", "www.air-quality-division.environment-and-energy.state-government")
TWO_PAGES = {"chattanooga-e110", "mi-small-boiler", "sd-b01-residual-boiler", "sd-b21-residential-boiler"}
TWO_PAGES |= {"general-combustion"}  # as in release 0.1.0, where the others took one


def to_sign(form_id="mi-small-boiler", **changes):
    return rendering.render_to_sign(samples.content(form_id, **changes)).pdf


def record(form_id="mi-small-boiler", **changes):
    return rendering.render_form(samples.content(form_id, **{**samples.SIGNED, **changes})).pdf


@pytest.mark.parametrize("form_id", all_forms())
def test_a_form_to_sign(form_id):
    pdf = to_sign(form_id)
    pages, text = pdf_pages(pdf), pdf_text(pdf)
    assert len(pages) == (2 if form_id in TWO_PAGES else 1)
    assert all("For signing by hand. This is not a sealed record." in page for page in pages)
    assert [words for words in ("DRAFT", "/s/", "electronically") if words in text] == []
    assert pdf_reader(pdf).metadata.title.startswith("For signing by hand: ")
    assert "Where to send it: Test Air Agency, 2 Test Ave, Town." in text
    (signed_on,) = [page for page in pages if "company official" in page.lower()]
    assert f"{all_forms()[form_id].title} · U-77 · Café & <Sons>" in signed_on


def test_a_form_to_sign_keeps_nothing_of_a_record():
    pdf = to_sign(**samples.SIGNED, attachments=[{"name": "test.pdf"}])
    text = pdf_text(pdf)
    assert [words for words in ("Test Signer", "MI-000012", "example.gov", "SHA-256") if words in text] == []
    assert "to send with this form: test.pdf" in text
    assert pdf_data(pdf).keys().isdisjoint(samples.SIGNED)


@pytest.mark.parametrize(
    ("agency", "words"),
    [
        (None, "We hold no address for your air agency. Ask the agency"),
        ({"name": "", "address": ""}, "We hold no address for your air agency. Ask the agency"),
        ({"name": "Air Board", "address": "", "phone": "555-0100"}, "for Air Board. Ask the agency where"),
        ({"name": "", "address": "2 Test St."}, "Where to send it: 2 Test St. Factors"),
        (
            {"name": "<b>A</b>", "address": "B", "phone": "555-0100", "email": "a@example.gov", "website": "c.example"},
            "<b>A</b>, B. Phone: 555-0100. Email: a@example.gov. Website: c.example",
        ),
    ],
)
def test_where_to_send_it(agency, words):
    assert words in pdf_text(to_sign(agency=agency))


@pytest.mark.parametrize("form_id", ["degreaser", "general-combustion", "chattanooga-e110"])
def test_blank_names_leave_no_stray_words(form_id):
    blank = {"company": "", "preparer": "", "facility": {"name": "", "address": ""}, "agency": {"name": ""}}
    text = pdf_text(to_sign(form_id, **blank))
    assert "For: U-77, Main unit." in text
    assert [words for words in ("Prepared for", "unit, at", "U-77 ·", ", ,", " .") if words in text] == []


@pytest.mark.parametrize("form_id", all_forms())
def test_every_page_of_a_record_has_its_address_and_no_page_is_added(form_id):
    pages = pdf_pages(record(form_id, verify_url=LONGEST_ADDRESS))
    assert len(LONGEST_ADDRESS) == 120
    assert len(pages) == (2 if form_id in TWO_PAGES else 1)
    assert all(LONGEST_ADDRESS in page.replace(" ", "") for page in pages)
    (with_code,) = [page for page in pages if "To check this paper" in page]
    assert "Notes from ptecalc" in with_code


@pytest.mark.parametrize("address", [samples.ADDRESS, LONGEST_ADDRESS], ids=["usual", "longest"])
@pytest.mark.parametrize("form_id", ["mi-space-heaters", "chattanooga-e110", "sd-b21-residential-boiler"])
def test_the_code_reads_at_150_dpi(form_id, address, tmp_path):
    zxingcpp = pytest.importorskip("zxingcpp", reason="needs zxing-cpp: `pip install -e .[dev]`")
    if not shutil.which("pdftoppm"):
        pytest.skip("needs pdftoppm: `sudo apt-get install poppler-utils` or `brew install poppler`")
    pdf = record(form_id, verify_url=address)
    subprocess.run(["pdftoppm", "-r", "150", "-gray", "-", tmp_path / "page"], input=pdf, check=True)
    found = [code.text for path in tmp_path.iterdir() for code in zxingcpp.read_barcodes(Image.open(path))]
    assert found == [address]


def test_an_older_record_has_no_address():
    content = samples.content(**samples.SIGNED)
    del content["verify_url"]
    text = pdf_text(rendering.render_form(content).pdf)
    assert "Copy of record MI-000012-R1" in text
    assert "To check this paper" not in text


@pytest.mark.parametrize("form_id", ["sd-b01-residual-boiler", "sd-b21-residential-boiler"])
def test_our_additions_to_san_diegos_sheets_are_marked(form_id):
    first = pdf_pages(to_sign(form_id))[0]
    assert all(words in first for words in ("Added by ptecalc: this box", "Added Ea (lb/yr)", "Added Eh (lb/hr)"))


def test_e110_says_that_its_products_are_scaled():
    assert "divided by 1,000 for lbs/10³ gal, by 1,000,000 for" in pdf_text(to_sign("chattanooga-e110"))
