import io
import re
from collections import Counter

import pikepdf
import pytest
from django.utils.html import strip_tags

from tests.documents import samples
from tests.support.tools import pdf_pages, pdf_reader, pdf_text
from worksheets.catalog import all_forms
from worksheets.documents.pdf import packet, page_fitting, rendering, time_budget
from worksheets.models import Agency

pytestmark = pytest.mark.real_pdf


def made(sheets, left_out=(), **heading):
    return packet.packet_pdf(samples.summary(), sheets, left_out=left_out, **{**samples.heading(), **heading})


def unit(form_id, unit_id, **changes):
    return samples.content(form_id, equipment={"unit_id": unit_id, "name": "Unit", "count": 1}, **changes)


def page_with(words, pages):
    """The number of the first page that has these words."""
    return next(number for number, page in enumerate(pages, 1) if words in page)


def bookmarks(pdf):
    reader = pdf_reader(pdf)
    return [(each.title, reader.get_destination_page_number(each) + 1) for each in reader.outline]


def test_one_certification_covers_the_summary_and_our_worksheets_and_agency_forms_keep_their_own():
    sheets = [
        unit("mi-small-boiler", "B-7"),
        unit("degreaser", "PW-1"),
        unit("sd-b21-residential-boiler", "W-2", **samples.SIGNED),
        unit("cooling-tower", "CT-1", **samples.SIGNED | {"reference": "MI-000013-R1"}),
        unit("degreaser", "PW-2"),
    ]
    pdf = made(sheets, [("G-1", "It is <b>unfinished</b>.")])
    *ours, boiler_1, boiler_2, reprint_1, reprint_2 = pages = pdf_pages(pdf)
    text, certified_on = " ".join(ours), page_with("Signature of company official", ours)
    assert "Facility potential to emit" in ours[0]
    assert (text.count("Signature of company official"), text.count("For the agency's use")) == (1, 1)
    assert "Cooling tower worksheet: CT-1. Degreaser worksheet: PW-1; PW-2." in ours[certified_on - 1]
    assert "figures in this document and its attachments" in ours[certified_on - 1]
    assert f"Sign in 2 places: under the certification on page {certified_on}," in text
    assert "Agency form 1, 2 pages Sign its page 2" in text
    assert "Signed: a reprint of record MI-000012-R1" in text
    assert "Not enclosed G-1: It is <b>unfinished</b>." in text
    assert "Reprint of record MI-000013-R1. This reprint carries no seal. Test Signer, Plant Manager, signed" in text
    assert text.count("Where to send it: Test Air Agency") == 1
    assert all(f"Page {number} of {len(ours)}" in page for number, page in enumerate(ours, 1))
    assert "DRAFT" not in " ".join(pages)

    assert [boiler_1, boiler_2] == pdf_pages(rendering.render_to_sign(sheets[0]).pdf)
    for page in (reprint_1, reprint_2):
        assert "Reprint of record MI-000012-R1. This reprint carries no seal." in page
        assert samples.ADDRESS in page
    assert "/s/ Test Signer" in reprint_2

    names = ["PW-1: Degreaser worksheet", "CT-1: Cooling tower worksheet", "PW-2: Degreaser worksheet"]
    starts = [(name, page_with(name, ours)) for name in names]
    assert len({page for _, page in starts}) < len(starts)
    assert all(f"{name.replace(':', '')} Page {page} " in text for name, page in starts)
    assert bookmarks(pdf)[:-2] == [("Facility summary", 1), ("Certification", certified_on), *starts]
    assert [page for _, page in bookmarks(pdf)[-2:]] == [len(ours) + 1, len(ours) + 3]
    reader = pdf_reader(pdf)
    assert [page.mediabox.width for page in reader.pages[-5:]] == [612, 612, 612, 792, 792]
    assert reader.metadata.title == "Potential to emit, with worksheets: Plant, Café & <Sons>"
    with pikepdf.open(io.BytesIO(pdf)) as opened:
        (document,) = opened.Root.StructTreeRoot.K
        assert [str(part.S) for part in document.K] == ["/Part"] * 3


@pytest.mark.parametrize("form_id", [form.id for form in all_forms().values() if not form.agency])
def test_a_worksheet_loses_no_figure_in_the_packet(form_id):
    def figures(html):
        return Counter(re.findall(r"\d[\d,.]*\d(?:E-\d+)?", strip_tags(html)))

    content = samples.content(form_id, facility={"name": "Plant"}, agency={}, equipment={"unit_id": "U"})
    in_packet = rendering.packet_section_html(content, rendering.Purpose.TO_SIGN, "here")
    alone = rendering.form_html(content, rendering.Purpose.TO_SIGN)
    assert figures(in_packet) == figures(alone) != Counter()
    assert ("I certify" in alone, "I certify" in in_packet, "office-block" in in_packet) == (True, False, False)


@pytest.mark.slow
@pytest.mark.parametrize("form_id", [form.id for form in all_forms().values() if form.agency])
def test_the_page_to_sign_on_an_agencys_form(form_id):
    pdf = made([samples.content(form_id)])
    form_pages = pdf_pages(pdf)[bookmarks(pdf)[-1][1] - 1 :]
    signed_on = page_with("company official", [page.lower() for page in form_pages])
    assert f"Sign its page {signed_on}" in pdf_text(pdf)


@pytest.mark.slow
def test_a_long_packet_is_laid_out_in_parts_under_the_same_certification(monkeypatch):
    monkeypatch.setattr(packet, "SECONDS_PER_PART", 0.5)
    reported = []
    pdf = made([unit("degreaser", f"PW-{n}") for n in range(1, 5)], progress=lambda *counts: reported.append(counts))
    pages = pdf_pages(pdf)
    text = " ".join(pages)
    assert text.count("Signature of company official") == 1
    assert "Sign once" in text
    assert "Degreaser worksheet: PW-1; PW-2; PW-3; PW-4." in text
    assert "PW-4 Degreaser worksheet Part 3, page 1" in text
    assert all(words in pages[-1] for words in ("PW-3: ", "PW-4: ", "Part 3 of 3.", "Page 1 of 1"))
    assert bookmarks(pdf)[-1] == ("PW-4: Degreaser worksheet", len(pages))
    assert reported == [(2, 4), (4, 4)]


@pytest.mark.parametrize(("lines", "pages"), [(3, 1), (61, 1), (72, 2)])
def test_a_few_lines_are_not_left_alone_on_the_last_page(lines, pages):
    """A page holds 60 lines of the usual size."""

    def html_at(points):
        return f'<div class="paper" style="font-size: {points}pt">{"<div>Line</div>" * lines}</div><div id="end"></div>'

    lines_by_page = [page.count("Line") for page in pdf_pages(page_fitting.render_fitted(html_at).pdf)]
    assert (len(lines_by_page), sum(lines_by_page)) == (pages, lines)
    assert lines_by_page[-1] >= min(lines, 16)


def test_with_no_time_to_lay_it_out_again_the_end_of_the_last_worksheet_stays_together():
    section = rendering.packet_section_html(samples.content("general-combustion"), rendering.Purpose.TO_SIGN, "here")
    html = f'<body class="packet"><div style="height: 3.9in"></div>{section}<div id="end"></div>'
    with time_budget.limited_to(time_budget.estimated_seconds(html) * 1.5):
        _, last_page = pdf_pages(page_fitting.render_fitted(lambda points: html).pdf)
    assert all(words in last_page for words in ("Benzene", "All hazardous air pollutants", "Factors:"))


def test_a_packet_that_is_over_the_time_budget_is_not_started(monkeypatch):
    monkeypatch.setattr(rendering, "render", lambda html: pytest.fail("It was started."))
    with pytest.raises(time_budget.OverBudget), time_budget.limited_to(1):
        made([samples.content(), *[samples.content("degreaser")] * 9])


def test_a_packet_with_no_sheets_and_no_names():
    text = pdf_text(made([], title="", agency=Agency(name="", time_zone="UTC")))
    assert "No worksheet is enclosed." in text
    assert "Not enclosed" not in text
    assert "·" not in text
    assert "is the facility summary above." in text


def test_other_pdfs_can_be_made_between_agency_forms(monkeypatch):
    form_html, was_locked = rendering.form_html, []

    def watched(*arguments):
        was_locked.append(rendering._ONE_AT_A_TIME.locked())
        return form_html(*arguments)

    monkeypatch.setattr(rendering, "form_html", watched)
    made([samples.content("mi-space-heaters")] * 2)
    assert was_locked == [False, False]
