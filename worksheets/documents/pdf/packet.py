"""A facility on paper: its summary, then its worksheets, as one PDF."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from django.template.loader import render_to_string

from worksheets.documents.content import Content
from worksheets.documents.facility_report import UNITS_IN_PDF, report
from worksheets.documents.pdf import rendering, time_budget
from worksheets.documents.pdf.joining import join
from worksheets.documents.pdf.rendering import render
from worksheets.major_source.summary import Summary


@dataclass(frozen=True)
class Enclosure:
    unit_id: str
    title: str
    is_signed: bool
    reference: str
    rendered: rendering.Rendered

    @property
    def name(self) -> str:
        return f"{self.unit_id}: {self.title}" if self.unit_id else self.title


def packet_pdf(
    summary: Summary,
    sheets: Sequence[Content],
    *,
    left_out: Sequence[tuple[str, str]],
    progress: Callable[[int, int], None] | None = None,
    **heading: object,
) -> bytes:
    """`left_out` is (unit id, reason) for each worksheet that is not among `sheets`.

    Each sheet is rendered alone, so memory holds one layout at a time and other people's PDFs are made in between.
    """
    time_budget.require_time_for(map(_sheet_html, sheets))
    enclosed = []
    for content in sheets:
        enclosed.append(_enclosure(content))
        if progress:
            progress(len(enclosed), len(sheets))
    front = facility_pdf(summary, **heading, packet={"enclosed": enclosed, "left_out": left_out})
    parts = [("Facility summary", front), *((enclosure.name, enclosure.rendered.pdf) for enclosure in enclosed)]
    name = heading.get("title")
    return join(parts, f"Potential to emit, with worksheets: {name}" if name else "Potential to emit, with worksheets")


def _sheet_html(content: Content) -> str:
    purpose = rendering.Purpose.REPRINT if content.get("signature") else rendering.Purpose.TO_SIGN
    return rendering.form_html(content, purpose)


def _enclosure(content: Content) -> Enclosure:
    is_signed = bool(content.get("signature"))
    html = _sheet_html(content)
    unit_id = (content.get("equipment") or {}).get("unit_id", "")
    return Enclosure(unit_id, content["title"], is_signed, content.get("reference", ""), rendering.render(html))


def facility_pdf(summary: Summary, **heading: object) -> bytes:
    shown = summary.units if len(summary.units) <= UNITS_IN_PDF else summary.largest_units_first[:UNITS_IN_PDF]
    return render(render_to_string("paper/facility.html", {**report(summary, shown), **heading})).pdf
