"""A facility on paper, as one PDF: its summary, one certification, our own worksheets, and then the agency's forms.

Our worksheets run on from one another, under that certification. An agency's form keeps its own pages and signature.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.template.loader import render_to_string

from worksheets.catalog import form_on_paper
from worksheets.documents.content import Content
from worksheets.documents.facility_report import UNITS_IN_PDF, report
from worksheets.documents.pdf import rendering, time_budget
from worksheets.documents.pdf.joining import Bookmark, join
from worksheets.documents.pdf.page_fitting import render_fitted
from worksheets.major_source.summary import Summary
from worksheets.requirements.report import as_shown
from worksheets.requirements.screening import Requirements

# Each part is laid out alone, so memory holds one layout at a time and other people's PDFs are made in between.
SECONDS_PER_PART = 8.0  # as `time_budget` estimates them
_CERTIFICATION = "certification"  # the id of its block


@dataclass(frozen=True)
class Enclosure:
    """An agency's form, on pages of its own."""

    unit_id: str
    title: str
    is_signed: bool
    reference: str
    rendered: rendering.Rendered

    @property
    def name(self) -> str:
        return _name(self.unit_id, self.title)

    @property
    def page_to_sign(self) -> int:
        """Every form keeps its signature on the same page as the block for the agency's use."""
        return self.rendered.office[0] + 1 if self.rendered.office else self.rendered.pages


@dataclass(frozen=True)
class OwnWorksheet:
    """One of our worksheets, which starts where the one before it ends."""

    content: Content
    anchor: str  # the id of its heading

    @property
    def unit_id(self) -> str:
        return _unit_id(self.content)

    @property
    def title(self) -> str:
        return self.content["title"]

    @cached_property
    def html(self) -> str:
        return rendering.packet_section_html(self.content, _purpose(self.content), self.anchor)


@dataclass
class Part:
    """Worksheets that are laid out and numbered together. The first part begins with the summary."""

    number: int
    worksheets: list[OwnWorksheet] = field(default_factory=list)
    rendered: rendering.Rendered | None = None

    @property
    def contents(self) -> list[tuple[OwnWorksheet, int | None]]:
        """Each worksheet with the number of its page, which is None until the part is laid out."""
        positions = self.rendered.positions if self.rendered else {}
        return [
            (each, positions[each.anchor].page + 1 if each.anchor in positions else None) for each in self.worksheets
        ]


def packet_pdf(
    summary: Summary,
    sheets: Sequence[Content],
    *,
    left_out: Sequence[tuple[str, str]],
    progress: Callable[[int, int], None] | None = None,
    send_to: dict[str, str] | None = None,
    certification: str = "",
    requirements: Requirements | None = None,
    **heading: object,
) -> bytes:
    """`left_out` is (unit id, reason) for each worksheet that is not among `sheets`.

    `send_to` is the agency's name, address and contacts, and `certification` its statement for a worksheet. If they
    are not given, they are taken from the sheets.
    """
    agency_forms = [content for content in sheets if not _is_ours(content)]
    own = [OwnWorksheet(content, f"worksheet-{n}") for n, content in enumerate(filter(_is_ours, sheets), 1)]
    time_budget.require_time_for(_all_html(own, agency_forms))
    summary_context = {**_summary_context(summary, requirements), **heading}
    parts = _divide(own, render_to_string("paper/facility.html", summary_context))
    done = 0

    def note_done(count: int) -> None:
        nonlocal done
        done += count
        if progress and count:
            progress(done, len(sheets))

    enclosures = []
    for content in agency_forms:
        enclosures.append(_enclosure(content))
        note_done(1)
    packet = {
        "parts": parts,
        "own": own,
        "agency_forms": enclosures,
        "signatures": 1 + sum(not enclosure.is_signed for enclosure in enclosures),
        "left_out": left_out,
        "send_to": send_to or next((content.get("agency") for content in sheets), None),
        "certification": _statement(certification, [*(each.content for each in own), *agency_forms]),
    }
    first, *later = parts
    for part in later:
        _lay_out(part, "paper/packet-part.html", {**heading, "packet": packet})
        note_done(len(part.worksheets))
    # The first part is laid out last, because it gives the pages of all the others.
    _lay_out(first, "paper/packet.html", {**summary_context, "packet": packet})
    note_done(len(first.worksheets))
    name = heading.get("title")
    title = f"Potential to emit, with worksheets: {name}" if name else "Potential to emit, with worksheets"
    return _joined(parts, enclosures, title)


def facility_pdf(summary: Summary, requirements: Requirements | None = None, **heading: object) -> bytes:
    context = {**_summary_context(summary, requirements), **heading}
    return rendering.render(render_to_string("paper/facility.html", context)).pdf


def _summary_context(summary: Summary, requirements: Requirements | None) -> dict[str, Any]:
    """Without `requirements`, the rules are tried on what the summary alone says."""
    shown = summary.units if len(summary.units) <= UNITS_IN_PDF else summary.largest_units_first[:UNITS_IN_PDF]
    return {**report(summary, shown), "requirements": as_shown(requirements or Requirements(summary))}


def _is_ours(content: Content) -> bool:
    return form_on_paper(content).agency is None


def _purpose(content: Content) -> rendering.Purpose:
    return rendering.Purpose.REPRINT if content.get("signature") else rendering.Purpose.TO_SIGN


def _unit_id(content: Content) -> str:
    return (content.get("equipment") or {}).get("unit_id", "")


def _name(unit_id: str, title: str) -> str:
    return f"{unit_id}: {title}" if unit_id else title


def _all_html(own: Sequence[OwnWorksheet], agency_forms: Sequence[Content]) -> Iterator[str]:
    yield from (worksheet.html for worksheet in own)
    yield from (rendering.form_html(content, _purpose(content)) for content in agency_forms)


def _statement(certification: str, sheets: Sequence[Content]) -> str:
    """An agency writes one statement, for worksheets. This changes its subject, and decides nothing."""
    for_a_worksheet = certification or next((content.get("certification", "") for content in sheets), "")
    return for_a_worksheet.replace("this worksheet", "this document")


def _divide(own: Sequence[OwnWorksheet], summary_html: str) -> list[Part]:
    """Parts of about equal length, so that the last is not a single short worksheet. A long summary is a part alone."""
    seconds = [time_budget.estimated_seconds(worksheet.html) for worksheet in own]
    so_far = min(time_budget.estimated_seconds(summary_html), SECONDS_PER_PART)
    total = so_far + sum(seconds)
    each_part = total / math.ceil(total / SECONDS_PER_PART)
    parts = [Part(1)]
    for worksheet, its_seconds in zip(own, seconds, strict=True):
        if so_far + its_seconds / 2 > each_part * len(parts):
            parts.append(Part(len(parts) + 1))
        parts[-1].worksheets.append(worksheet)
        so_far += its_seconds
    return parts


def _lay_out(part: Part, template: str, context: dict[str, Any]) -> None:
    part.rendered = render_fitted(
        lambda points: render_to_string(template, {**context, "part": part, "points": points})
    )


def _enclosure(content: Content) -> Enclosure:
    rendered = rendering.render(rendering.form_html(content, _purpose(content)))
    is_signed = bool(content.get("signature"))
    return Enclosure(_unit_id(content), content["title"], is_signed, content.get("reference", ""), rendered)


def _joined(parts: Sequence[Part], enclosures: Sequence[Enclosure], title: str) -> bytes:
    named: list[tuple[str, bytes]] = []
    bookmarks: dict[int, list[Bookmark]] = {}
    for index, part in enumerate(parts):
        assert part.rendered
        anchors = [(_name(each.unit_id, each.title), each.anchor) for each in part.worksheets]
        if index == 0:
            anchors.insert(0, ("Certification", _CERTIFICATION))
        positions = part.rendered.positions
        bookmarks[index] = [(name, positions[anchor]) for name, anchor in anchors if anchor in positions]
        named.append((f"Worksheets, part {part.number}" if index else "Facility summary", part.rendered.pdf))
    named += [(enclosure.name, enclosure.rendered.pdf) for enclosure in enclosures]
    return join(named, title, bookmarks)
