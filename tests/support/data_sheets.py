"""Made-up safety data sheets, as PDFs and as the words that a PDF would give."""

import io

import pikepdf

from worksheets.readers.data_sheet.pages import lines_of

COLUMNS, LINE_HEIGHT = (50, 230, 360, 460), 14
ENAMEL = """SAFETY DATA SHEET
1. Identification
Product name:\tHarbor Red Enamel
3. Composition/information on ingredients
Ingredient\tCAS number\t% by weight
Xylene\t1330-20-7\t10 - 20
Solvent naphtha,\t64742-95-6\t5 - 10
light aromatic
Naphtha (with 2% cumene)\t64742-48-9\t1 - 5
4. First aid measures
9. Physical and chemical properties
Vapor density:\t3.7
Specific gravity:\t1.1
VOC less water:\t480 g/L
VOC actual:\t420 g/L
Solids by volume:\t40%
10. Stability and reactivity"""


def placed(page):
    """Each cell with its position. Tabs part the cells, and a line that begins with ^ is only half a line down."""
    down = 40
    for line in page.split("\n"):
        down += LINE_HEIGHT / 2 if line.startswith("^") else LINE_HEIGHT
        cells = zip(line.removeprefix("^").split("\t"), COLUMNS, strict=False)
        yield from ((text, left, down) for text, left in cells if text)


def pages_of(*pages):
    return [
        lines_of(number, [(text, left, left + 4 * len(text), down, down + 12) for text, left, down in placed(page)])
        for number, page in enumerate(pages, 1)
    ]


def as_pdf(*pages, is_sideways=False, **saving):
    """The cells are drawn column by column, so that only their positions show the rows."""
    pdf, file = pikepdf.new(), io.BytesIO()
    font = {"/Type": pikepdf.Name.Font, "/Subtype": pikepdf.Name.Type1, "/BaseFont": pikepdf.Name.Helvetica}
    for text in pages:
        page = pdf.add_blank_page(page_size=(792, 792))
        page.Resources = {"/Font": {"/F": font}}
        drawn = [
            f"BT /F 10 Tf {left} {792 - down} Td <{cell.encode().hex()}> Tj ET"
            for cell, left, down in sorted(placed(text), key=lambda cell: cell[1])
        ]
        page.Contents = pdf.make_stream("\n".join(["0 1 -1 0 792 0 cm" if is_sideways else "", *drawn]).encode())
    pdf.save(file, **saving)
    return file.getvalue()
