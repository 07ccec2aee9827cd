"""Every kind of PDF is tagged and archival, as far as we can check, and its seals hold."""

import io
import subprocess
import zipfile
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import pdfua
import pikepdf
import pytest
from pikepdf import Array, Name

from tests.documents import samples
from tests.documents.conformance import faults, tagged
from tests.support.processes import ROOT
from tests.support.tools import pdfsig, verapdf
from worksheets.catalog import all_forms
from worksheets.documents.pdf import rendering
from worksheets.documents.pdf.packet import facility_pdf, packet_pdf
from worksheets.documents.seals import keys, verifying
from worksheets.models import CopyOfRecord
from worksheets.services.review import decisions

pytestmark = pytest.mark.slow

EMPTY_HEADINGS = "UA-14-001"  # pdfua 0.1.3 raises an error in this rule, so `faults` looks for them


@pytest.fixture
def check(tmp_path):
    def findings(pdf):
        (tmp_path / "checked.pdf").write_bytes(pdf)
        report = pdfua.validate(str(tmp_path / "checked.pdf"))
        assert {outcome.rule_id for outcome in report.skipped} <= {EMPTY_HEADINGS}
        return sorted({finding.rule_id for finding in report.findings})

    return findings


@cache
def record(form_id):
    content = samples.content(form_id, **samples.SIGNED)
    signed = samples.sealed(content)
    return signed, samples.approved(content, signed)


@pytest.mark.parametrize("form_id", all_forms())
def test_every_pdf_of_a_form(form_id, check):
    content = samples.content(form_id)
    for pdf in (rendering.render_form(content).pdf, rendering.render_to_sign(content).pdf, *record(form_id)):
        assert (check(pdf), faults(pdf)) == ([], [])


@pytest.mark.parametrize("form_id", all_forms())
def test_both_seals_hold(form_id, tmp_path):
    keyring = keys.Keyring(tmp_path)
    keyring.install(samples.key())
    for seals, pdf in enumerate(record(form_id), 1):
        verifying.inspect(pdf, keyring)
        assert verifying.validate(pdf, keyring) == seals
        assert pdfsig(pdf, tmp_path).count("Signature is Valid") == seals


def test_a_record_of_the_first_release_can_still_be_approved(tmp_path):
    with zipfile.ZipFile(ROOT / "tests" / "releases" / "0.1.0" / "backup.zip") as backup:
        files = [backup.read(name) for name in backup.namelist() if "files/" in name]
    signed = next(file for file in files if file.count(b"/ByteRange") == 1)
    assert pdfsig(samples.approved(samples.content(), signed), tmp_path).count("Signature is Valid") == 2


def test_a_summary_and_a_packet_of_every_form(check):
    sheets = [samples.content(form_id) for form_id in all_forms()] + [samples.content(**samples.SIGNED)]
    summary = facility_pdf(samples.summary(), **samples.heading())
    packet = packet_pdf(samples.summary(), sheets, left_out=[("G-1", "Unfinished.")], **samples.heading())
    for pdf in (summary, packet):
        assert (check(pdf), faults(pdf)) == ([], [])


def test_a_packet_in_several_parts_with_a_reprint_of_our_own(check, monkeypatch):
    monkeypatch.setattr("worksheets.documents.pdf.packet.SECONDS_PER_PART", 1)
    sheets = [samples.content("general-combustion"), samples.content("degreaser", **samples.SIGNED)] * 3
    pdf = packet_pdf(samples.summary(), sheets, left_out=[], **samples.heading())
    assert (check(pdf), faults(pdf)) == ([], [])


def test_long_text_and_tables_that_run_over_pages(check):
    content = samples.content("mi-space-heaters", {"heaters": ["500 at 20,000"]}, certification="word " * 200)
    content["warnings"].append({"message": "A long note. " * 500})
    pdf = rendering.render_form(content).pdf
    assert (check(pdf), faults(pdf)) == ([], [])


def every_kind_of_pdf(world):
    pdfs = {}
    for form_id in all_forms():
        content = samples.content(form_id)
        copies = (rendering.render_form(content).pdf, rendering.render_to_sign(content).pdf, *record(form_id))
        pdfs |= {
            f"{form_id}-{kind}": pdf
            for kind, pdf in zip(("draft", "to-sign", "sealed", "approved"), copies, strict=True)
        }
    sheets = [samples.content(form_id) for form_id in all_forms()] + [samples.content(**samples.SIGNED)]
    pdfs["summary"] = facility_pdf(samples.summary(), **samples.heading())
    pdfs["packet"] = packet_pdf(samples.summary(), sheets, left_out=[("G-1", "Unfinished.")], **samples.heading())
    pdfs["long"] = rendering.render_form(samples.content("mi-space-heaters", {"heaters": ["500 at 20,000"]})).pdf
    decisions.approve(world.engineer, world.sign(world.draft(world.unit())), "1")
    decisions.approve(world.engineer, world.certify(), "1")
    return pdfs | {f"stored-{copy.pk}": bytes(copy.pdf.content) for copy in CopyOfRecord.objects.all()}


@pytest.mark.slow
@pytest.mark.verapdf
@pytest.mark.skipif(not verapdf(), reason="needs veraPDF: install it from conda-forge, or set VERAPDF to its path")
def test_verapdf_passes_every_kind_of_pdf(world, tmp_path):
    pdfs = every_kind_of_pdf(world)
    with pikepdf.open(io.BytesIO(pdfs["summary"])) as pdf:
        SPOILED["painted without a tag"](pdf)
        SPOILED["no colour profile"](pdf)
        pdf.save(tmp_path / "spoiled.pdf", fix_metadata_version=False)
    for name, content in pdfs.items():
        (tmp_path / f"{name}.pdf").write_bytes(content)
    for profile in ("3a", "ua1"):  # Java starts slowly, so each run takes all of the files.
        command = [verapdf(), "--flavour", profile, "--format", "xml", *tmp_path.glob("*.pdf")]
        report = ElementTree.fromstring(subprocess.run(command, capture_output=True, timeout=600, check=False).stdout)
        broken_rules = {
            Path(job.findtext("item/name")).stem: [rule.findtext("description") for rule in job.iter("rule")]
            for job in report.iter("job")
            if job.find("validationReport") is not None
        }
        assert broken_rules.pop("spoiled")
        assert broken_rules == {name: [] for name in pdfs}, profile


def test_a_title_that_xml_cannot_hold_does_not_spoil_the_metadata():
    assert faults(rendering.render("<title>a\x01b &amp; Ω</title><p>Text</p>").pdf) == []


def test_only_real_tables_are_tables_and_one_that_runs_over_a_page_stays_one():
    with pikepdf.open(io.BytesIO(record("sd-b01-residual-boiler")[0])) as pdf:
        assert (len(pdf.pages), len(tagged(pdf, "Table")), len(tagged(pdf, "THead"))) == (2, 1, 1)
        assert [str(cell.A.Scope) for cell in tagged(pdf, "TH")[:9]] == ["/Column"] * 8 + ["/Row"]
    with pikepdf.open(io.BytesIO(record("mi-small-boiler")[0])) as pdf:
        assert tagged(pdf, "Table") == []
        assert len(tagged(pdf, "H1")) == 1
        assert [str(figure.Alt) for figure in tagged(pdf, "Figure")] == [
            *("Checked", "Not checked", "Not checked"),
            f"QR code of this record's address, {samples.ADDRESS}",
        ]


def test_pdfua_finds_a_table_without_headers_and_a_figure_without_words(check):
    html = '<title>T</title><table><tr><td>1</td><td>2</td></tr></table><span role="img">X</span>'
    assert check(rendering.render(html).pdf) == ["UA-13-004", "UA-15-003"]


def field(pdf):
    return pdf.Root.AcroForm.Fields[1]


def font(pdf):
    return next(iter(pdf.pages[0].Resources.Font.values()))


def rewrite_xmp(pdf, old, new):
    pdf.Root.Metadata.write(pdf.Root.Metadata.read_bytes().replace(old, new))


SPOILED = {
    "newer than PDF 1.7": lambda pdf: setattr(pdf.Root, "Version", Name("/2.0")),
    "no colour profile": lambda pdf: delattr(pdf.Root, "OutputIntents"),
    "no language": lambda pdf: delattr(pdf.Root, "Lang"),
    "not declared PDF/A-3a": lambda pdf: rewrite_xmp(pdf, b'conformance="A"', b'conformance="B"'),
    "undescribed schema": lambda pdf: rewrite_xmp(pdf, b'prefix="pdfuaid"', b'prefix="other"'),
    "/Title differs from the XMP": lambda pdf: setattr(pdf.docinfo, "Title", "Another"),
    "font not embedded": lambda pdf: delattr(font(pdf).DescendantFonts[0].FontDescriptor, "FontFile2"),
    "font without Unicode": lambda pdf: delattr(font(pdf), "ToUnicode"),
    "attachment not associated": lambda pdf: delattr(pdf.Root, "AF"),
    "attachment without a relationship": lambda pdf: delattr(pdf.Root.AF[0], "AFRelationship"),
    "attachment without a media type or date": lambda pdf: delattr(pdf.Root.AF[0].EF.F, "Subtype"),
    "field not printed": lambda pdf: setattr(field(pdf), "F", 0),
    "field without an appearance": lambda pdf: delattr(field(pdf), "AP"),
    "field without a tooltip": lambda pdf: delattr(field(pdf), "TU"),
    "field not tagged": lambda pdf: delattr(field(pdf), "StructParent"),
    "unknown role": lambda pdf: setattr(tagged(pdf, "P")[0], "S", Name.Other),
    "empty heading": lambda pdf: setattr(tagged(pdf, "H1")[0], "K", Array()),
    "wrong parent": lambda pdf: setattr(tagged(pdf, "TD")[0], "P", tagged(pdf, "H1")[0]),
    "tree and pages disagree": lambda pdf: setattr(pdf.pages[0].obj, "StructParents", 1),
    "painted without a tag": lambda pdf: pdf.pages[0].contents_add(b"0 0 9 9 re f"),
    "ragged table": lambda pdf: tagged(pdf, "TR")[0].K.append(tagged(pdf, "TD")[0]),
}


@pytest.mark.parametrize("fault", SPOILED)
def test_our_checks_can_fail(fault):
    with pikepdf.open(io.BytesIO(record("chattanooga-e110")[1])) as pdf:
        SPOILED[fault](pdf)
        pdf.save(spoiled := io.BytesIO(), fix_metadata_version=False)
    assert fault in faults(spoiled.getvalue())
