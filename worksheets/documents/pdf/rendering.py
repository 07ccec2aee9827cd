"""HTML to PDF with WeasyPrint, fetching nothing but our own fonts."""

import atexit
import gc
import logging
import re
import threading
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from django.template.loader import render_to_string

from worksheets import assets, garbage
from worksheets.catalog import form_on_paper
from worksheets.documents.content import Content, as_json
from worksheets.documents.pdf import archival, fonts, pdf_workers, qr, system_libraries, time_budget
from worksheets.documents.pdf.outline import POINTS_PER_PIXEL
from worksheets.errors import Refusal, Unavailable

DATA_FILE = "worksheet.json"
_OF_A_RECORD = ("signature", "reference", "revision", "verify_url")
_TABLE, _TEXT = re.compile(r"<table\b.*?</table>", re.DOTALL), re.compile(r"(?<=>)[^<>]+(?=<)")
_LONG_WORD = re.compile(r"(?:&#?\w+;|[^ \t\r\n&]){16,}")
_LONG_SECONDS = 4
_ONE_AT_A_TIME = threading.Lock()  # the font configuration is not safe to share between threads
logger = logging.getLogger(__name__)
_font_copies: list[Path] = []

Box = tuple[float, float, float, float]  # left, bottom, right, top, in points


class Position(NamedTuple):
    page: int  # counted from 0
    down: float  # from the top of the page, as a fraction of its height


@dataclass(frozen=True)
class Rendered:
    pdf: bytes
    pages: int
    office: tuple[int, Box] | None  # the page and position of the block that approval fills
    positions: dict[str, Position] = field(default_factory=dict)  # where each element that has an id starts


class Purpose(StrEnum):
    DRAFT = "draft"
    TO_SIGN = "to-sign"
    RECORD = "record"
    REPRINT = "reprint"  # of a record, without its seal


def form_html(content: Content, purpose: Purpose | None = None) -> str:
    purpose = purpose or (Purpose.RECORD if content.get("signature") else Purpose.DRAFT)
    return render_to_string("paper/document.html", _form_context(content, purpose))


def packet_section_html(content: Content, purpose: Purpose, anchor: str) -> str:
    """One of our own worksheets with no certification, to go inside a packet. Its heading has the id `anchor`."""
    context = _form_context(content, purpose)
    return render_to_string(context["form"].template, {**context, "in_packet": True, "anchor": anchor})


def _form_context(content: Content, purpose: Purpose) -> dict[str, Any]:
    if purpose is Purpose.TO_SIGN:
        content = _unsigned(content)
    code = qr.drawing(content["verify_url"]) if content.get("verify_url") else None
    return {"paper": content, "form": form_on_paper(content), "purpose": purpose, "qr": code}


def render_form(content: Content) -> Rendered:
    """The agency's form with its data attached. Without a signature in `content`, it is marked DRAFT."""
    return render(form_html(content), as_json(content))


def render_to_sign(content: Content) -> Rendered:
    """The form with empty signature lines and no DRAFT mark, to be signed in ink and sent on paper."""
    return render(form_html(content, Purpose.TO_SIGN), as_json(_unsigned(content)))


def _unsigned(content: Content) -> Content:
    return {key: value for key, value in content.items() if key not in _OF_A_RECORD}


def render_office_block(content: Content, approval: dict[str, Any], box: Box) -> bytes:
    """The engineer's entries alone, on a page the size of the block, to lie over its blanks."""
    context = {"paper": content, "form": form_on_paper(content), "approval": approval}
    size = {"width": f"{box[2] - box[0]:.2f}", "height": f"{box[3] - box[1]:.2f}"}
    is_long = len(approval["name"]) > 40 or len(approval["permit_number"]) > 30
    for fit in ("tight",) if is_long else ("", "tight"):
        rendered = render(render_to_string("paper/approval.html", {**context, **size, "fit": fit}), is_overlay=True)
        if rendered.pages == 1:
            return rendered.pdf
    raise Refusal("The notations do not fit in the form's box. Shorten them, or use fewer lines.", "notations")


def render(html: str, data: str | None = None, *, is_overlay: bool = False) -> Rendered:
    """Tagged PDF/A-3a, unless it is an overlay, which becomes part of another file's page."""
    time_budget.spend_on(html)
    return pdf_workers.run(_render_with_fonts, html, data, is_overlay)


def _render_with_fonts(html: str, data: str | None, is_overlay: bool) -> Rendered:
    with _ONE_AT_A_TIME, garbage.collecting_rarely():
        if time_budget.estimated_seconds(html) > _LONG_SECONDS:
            gc.collect()  # or the last long layout would still be in memory beside this one
        if not _fonts_are_intact():
            release_fonts()
        try:
            return _render(html, data, is_overlay)
        except Refusal:
            if _fonts_are_intact():
                raise
        release_fonts()  # the font files were deleted during the rendering
        return _render(html, data, is_overlay)


def _render(html: str, data: str | None, is_overlay: bool) -> Rendered:
    weasyprint = system_libraries.weasyprint()
    with _MissingGlyphs() as missing:
        try:
            stylesheet, font_config, fetcher = _style()
            document = weasyprint.HTML(string=_with_long_words_breakable(html), url_fetcher=fetcher).render(
                font_config, stylesheets=[stylesheet]
            )
            attachments = [] if data is None else [_attachment(data)]
            pdf = document.write_pdf() if is_overlay else archival.write(document, attachments)
        except (Exception, weasyprint.urls.FatalURLFetchingError) as error:
            logger.exception("A PDF could not be rendered")
            raise Unavailable(pdf_workers.NOT_MADE) from error
    if missing.characters:
        raise Refusal(
            f"The PDF cannot show “{''.join(missing.characters)}”, because this server has no font for it. "
            "Write the text another way, or ask the site's operator to install one."
        )
    return Rendered(pdf, len(document.pages), _office_block_position(document), _positions(document))


def _with_long_words_breakable(html: str) -> str:
    """A table is as wide as its longest words. Letting every word break would spoil the ordinary ones."""

    def mark_words(text: re.Match[str]) -> str:
        return _LONG_WORD.sub(r'<span class="long-word">\g<0></span>', text[0])

    def mark_table(table: re.Match[str]) -> str:
        return _TEXT.sub(mark_words, table[0])

    return _TABLE.sub(mark_table, html) if 'class="paper report' in html else html


def _attachment(data: str) -> Any:
    description = "The inputs, factors and results of this worksheet"
    return system_libraries.weasyprint().Attachment(
        string=data.encode(), name=DATA_FILE, description=description, relationship="Data"
    )


def _fonts_are_intact() -> bool:
    return all(path.exists() for path in _font_copies)


def _office_block_position(document: Any) -> tuple[int, Box] | None:
    for index, page in enumerate(document.pages):
        if "office-block" in page.anchors:
            left, top, right, bottom = (edge * POINTS_PER_PIXEL for edge in page.anchors["office-block"])
            height = page.height * POINTS_PER_PIXEL
            return index, (left, height - bottom, right, height - top)
    return None


def _positions(document: Any) -> dict[str, Position]:
    positions: dict[str, Position] = {}
    for index, page in enumerate(document.pages):
        for anchor, (_left, top, _right, _bottom) in page.anchors.items():
            positions.setdefault(anchor, Position(index, top / page.height))
    return positions


@cache
def _style() -> tuple[Any, Any, Any]:
    weasyprint = system_libraries.weasyprint()
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    files, css = {}, (assets.STATIC / "css" / "paper.css").read_text(encoding="utf-8")
    css += (assets.TEMPLATES / "paper" / "print.css").read_text(encoding="utf-8")
    for face, (weight, style) in fonts.FACES.items():
        for family, path in (
            ("Worksheet Sans", fonts.subset_font(face, "ttf")),
            ("Worksheet Full", fonts.full_font(face)),
        ):
            files[path.as_uri()] = path
            css += f'@font-face {{ font-family: "{family}"; font-weight: {weight}; font-style: {style}; '
            css += f'src: url("{path.as_uri()}") }}'

    class OwnAssets(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            return URLFetcherResponse(url, files[url].read_bytes())  # anything else stops the rendering

    fetcher, font_config = OwnAssets(fail_on_errors=True), FontConfiguration()
    # WeasyPrint reads its fonts from copies for as long as it runs. It offers no public way to say where they go.
    font_config._folder = folder = fonts.folder_for_copies()
    stylesheet = weasyprint.CSS(string=css, font_config=font_config, url_fetcher=fetcher)
    _font_copies[:] = folder.iterdir()
    return stylesheet, font_config, fetcher


@atexit.register
def release_fonts() -> None:
    """Drop the fonts and the folder of their copies: before forking, and while Python can still clean up."""
    if _style.cache_info().currsize:
        _style.cache_clear()
        _font_copies.clear()
        gc.collect()


class _MissingGlyphs(logging.Handler):
    """WeasyPrint prints an empty box for a character that no font has, and only logs it. Nobody should sign that."""

    def __enter__(self) -> "_MissingGlyphs":
        self.characters: dict[str, None] = {}
        logging.getLogger("weasyprint").addHandler(self)
        return self

    def __exit__(self, *_: object) -> None:
        logging.getLogger("weasyprint").removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        if match := re.search(r'\.notdef glyph.*?"(.+)"', record.getMessage()):
            self.characters[match[1]] = None
