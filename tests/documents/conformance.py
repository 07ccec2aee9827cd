"""The parts of PDF/A-3a and of tagging that can be read off a file's objects. It is not veraPDF."""

import io
from collections import Counter

import pikepdf
from lxml import etree
from pikepdf import Array, Dictionary, Name

from tests.support.tools import pdf_reader

# ISO 32000-1, 14.8.4: those of the standard structure types that we use
ROLES = {"Document", "Part", "Div", "P", "H1", "H2", "Table", "THead", "TBody", "TFoot", "TR", "TH", "TD"}
ROLES |= {"Figure", "Form"}
PAINTING = {"Tj", "TJ", "'", '"', "f", "F", "f*", "S", "s", "B", "B*", "b", "b*", "Do", "sh"}
PRINT, UNSEEN = 4, 1 | 2 | 32 | 256  # ISO 32000-1, table 165: Invisible, Hidden, NoView, ToggleNoView
IN_XMP = {"/Title": "dc:title", "/Creator": "xmp:CreatorTool", "/Producer": "pdf:Producer"}


def faults(data):
    pdf_reader(data)  # refuses the page that tests reuse
    with pikepdf.open(io.BytesIO(data)) as pdf:
        checks = (_file, _metadata, _fonts, _attachments, _widgets, _tags, _tables)
        return sorted({fault for check in checks for fault in check(pdf)})


def elements(element):
    yield element
    for kid in kids(element):
        if isinstance(kid, Dictionary) and "/S" in kid:
            yield from elements(kid)


def kids(element):
    return list(element.K) if isinstance(element.K, Array) else [element.K]


def tagged(pdf, *roles):
    return [each for each in elements(pdf.Root.StructTreeRoot.K[0]) if not roles or str(each.S)[1:] in roles]


def _file(pdf):
    if max(pdf.pdf_version, str(pdf.Root.get("/Version", "/"))[1:]) > "1.7":
        yield "newer than PDF 1.7"
    if "/ID" not in pdf.trailer:
        yield "no identifier"
    intents = [each for each in pdf.Root.get("/OutputIntents", []) if each.S == Name.GTS_PDFA1]
    if [each.DestOutputProfile.read_bytes()[16:20] for each in intents] != [b"RGB "]:
        yield "no colour profile"
    if pdf.Root.get("/Lang") != "en":
        yield "no language"


def _metadata(pdf):
    xmp = pdf.open_metadata(strict=True)
    if xmp.pdfa_status != "3A":
        yield "not declared PDF/A-3a"
    for key, name in IN_XMP.items():
        if str(pdf.docinfo.get(key, "")) != xmp.get(name, ""):
            yield f"{key} differs from the XMP"
    if str(pdf.docinfo.get("/Author", "")) != "".join(xmp.get("dc:creator", [])):
        yield "/Author differs from the XMP"
    described = etree.fromstring(pdf.Root.Metadata.read_bytes()).xpath("(//*|//@*)[name()='pdfaSchema:prefix']")
    if [getattr(each, "text", each) for each in described] != ["pdfuaid"]:
        yield "undescribed schema"


def _fonts(pdf):
    for font in pdf.objects:
        if isinstance(font, Dictionary) and font.get("/Type") == Name.Font and "/CIDSystemInfo" not in font:
            descriptor = font.get("/DescendantFonts", [font])[0].get("/FontDescriptor", {})
            if "/FontFile2" not in descriptor and "/FontFile3" not in descriptor:
                yield "font not embedded"
            if "/ToUnicode" not in font:
                yield "font without Unicode"


def _attachments(pdf):
    files = [each.obj for each in pdf.attachments.values()]
    if [each.objgen for each in pdf.Root.get("/AF", [])] != [each.objgen for each in files]:
        yield "attachment not associated"
    for file in files:
        if file.get("/AFRelationship") != Name.Data or "/UF" not in file:
            yield "attachment without a relationship"
        if file.EF.F.get("/Subtype") != Name("/application/json") or "/ModDate" not in file.EF.F.Params:
            yield "attachment without a media type or date"


def _widgets(pdf):
    parents = pikepdf.NumberTree(pdf.Root.StructTreeRoot.ParentTree)
    forms = {each.objgen for each in tagged(pdf, "Form")}
    for widget in (each for page in pdf.pages for each in page.obj.get("/Annots", [])):
        if not widget.F & PRINT or widget.F & UNSEEN:
            yield "field not printed"
        has_size = widget.Rect[0] != widget.Rect[2]
        if has_size and set(widget.get("/AP", {}).keys()) != {"/N"}:
            yield "field without an appearance"
        if not widget.get("/TU"):
            yield "field without a tooltip"
        owner = parents[int(widget.StructParent)] if "/StructParent" in widget else None
        if owner is None or owner.objgen not in forms or owner.K.Obj.objgen != widget.objgen:
            yield "field not tagged"


def _tags(pdf):
    owners = {}
    for element in tagged(pdf):
        if str(element.S)[1:] not in ROLES:
            yield "unknown role"
        if element.S in (Name.H1, Name.H2) and not kids(element):
            yield "empty heading"
        for kid in kids(element):
            if isinstance(kid, int):
                owners[element.Pg.objgen, kid] = element.objgen
            elif "/MCID" in kid:
                owners[kid.Pg.objgen, kid.MCID] = element.objgen
            elif "/S" in kid and kid.P.objgen != element.objgen:
                yield "wrong parent"
    parents, on_pages = pikepdf.NumberTree(pdf.Root.StructTreeRoot.ParentTree), {}
    for page in pdf.pages:
        depth, of_page = 0, parents[int(page.obj.StructParents)]
        for operands, operator in pikepdf.parse_content_stream(page):
            name = str(operator)
            depth += (name in ("BMC", "BDC")) - (name == "EMC")
            if name in PAINTING and not depth:
                yield "painted without a tag"
            if name == "BDC":
                number = operands[1].MCID
                on_pages[page.obj.objgen, number] = of_page[number].objgen if number < len(of_page) else None
    if owners != on_pages:
        yield "tree and pages disagree"


def _tables(pdf):
    for table in tagged(pdf, "Table"):
        rows = [each for each in elements(table) if each.S == Name.TR]
        if len(Counter(sum(cell.A.get("/ColSpan", 1) for cell in kids(row)) for row in rows)) != 1:
            yield "ragged table"
