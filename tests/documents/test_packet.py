import io

import pikepdf
import pytest

from tests.documents import samples
from tests.support.tools import pdf_pages, pdf_reader, pdf_text
from worksheets.documents.pdf import packet, rendering
from worksheets.models import Agency

pytestmark = pytest.mark.real_pdf


def made(sheets, left_out=(), **heading):
    return packet.packet_pdf(samples.summary(), sheets, left_out=left_out, **{**samples.heading(), **heading})


def test_the_summary_then_each_sheet_on_its_own_pages():
    signed = samples.content("sd-b21-residential-boiler", **samples.SIGNED, equipment={"unit_id": "W-2"})
    pdf = made([samples.content(), signed, samples.content("degreaser")], [("G-1", "It is <b>unfinished</b>.")])
    *front, boiler_1, boiler_2, reprint_1, reprint_2, degreaser = pdf_pages(pdf)
    assert "Facility potential to emit" in front[0]
    listed = " ".join(front).split("Enclosed in this packet")[1]
    assert listed.count("To be signed by hand") == 2
    assert "Signed: a reprint of record MI-000012-R1 2" in listed
    assert "Not enclosed G-1: It is <b>unfinished</b>." in listed
    assert "30.06" in boiler_1
    assert all("For signing by hand" in page for page in (boiler_1, boiler_2, degreaser))
    for page in (reprint_1, reprint_2):
        assert "Reprint of record MI-000012-R1. This reprint carries no seal." in page
        assert samples.ADDRESS in page
    assert "/s/ Test Signer" in reprint_2
    assert "DRAFT" not in pdf_text(pdf)

    reader = pdf_reader(pdf)
    assert [page.mediabox.width for page in reader.pages[-5:]] == [612, 612, 792, 792, 612]
    starts = [reader.get_destination_page_number(bookmark) for bookmark in reader.outline]
    assert starts == [0, len(front), len(front) + 2, len(front) + 4]
    assert reader.metadata.title == "Potential to emit, with worksheets: Plant, Café & <Sons>"
    with pikepdf.open(io.BytesIO(pdf)) as opened:
        (document,) = opened.Root.StructTreeRoot.K
        assert [str(part.S) for part in document.K] == ["/Part"] * 4


def test_a_packet_with_no_sheets_and_no_names():
    text = pdf_text(made([], title="", agency=Agency(name="", time_zone="UTC")))
    assert "No worksheet is enclosed." in text
    assert "Not enclosed" not in text
    assert "·" not in text


def test_other_pdfs_can_be_made_between_sheets(monkeypatch):
    form_html, was_locked = rendering.form_html, []

    def watched(*arguments):
        was_locked.append(rendering._ONE_AT_A_TIME.locked())
        return form_html(*arguments)

    monkeypatch.setattr(rendering, "form_html", watched)
    made([samples.content("degreaser")] * 2)
    assert was_locked == [False, False]
