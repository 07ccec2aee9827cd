"""The long lists of the results as HTML, as in `documents.long_tables`. All text is escaped here."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from html import escape

from django.utils.safestring import SafeString

from worksheets.calc.numbers import in_a_summary
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content
from worksheets.web.drafts.results.lines import Line
from worksheets.web.drafts.results.tons import Row

_wording = lru_cache(maxsize=2048)(escape)  # for text that is the same at each keystroke


def as_details(lines: Sequence[Line]) -> SafeString:
    """Each opens to show its arithmetic and source."""
    return SafeString("\n".join(map(_details, lines)))


def _details(line: Line) -> str:
    box = f'<span class="box"><span class="visually-hidden">Line </span>{escape(line.box)}</span>' if line.box else ""
    source = f'<p class="muted">Source: {_wording(line.citation)}</p>' if line.citation else ""
    return (
        f'<details><summary>{box}<span class="what">{_wording(line.label)}</span>'
        f'<span class="amount"><b>{escape(line.figure)}</b> {_wording(line.unit)}</span></summary>\n'
        f'<div class="how"><p>{escape(line.arithmetic)}</p>{source}</div></details>'
    )


def as_rows(rows: Iterable[Row]) -> SafeString:
    return SafeString("".join(map(_row, rows)))


def _row(row: Row) -> str:
    remark = f" <small>{_wording(row.remark)}</small>" if row.remark else ""
    style = "figure-cell" if row.is_figure else "figure-cell in-words"
    return f'<tr><th scope="row">{_wording(row.name)}{remark}</th><td class="{style}">{escape(row.shown)}</td></tr>'


def drivers_of(paper: Content) -> SafeString:
    """For each pollutant, the products that it comes from."""
    found = []
    for key, materials in paper["drivers"].items():
        shown = materials[:1] + [each for each in materials[1:] if each["tons_per_yr"] != "0"]
        sources = "".join(
            f"<div>{in_a_summary(Decimal(each['tons_per_yr']))} tons from {_wording(each['material'])}</div>"
            for each in shown
        )
        if sources:
            found.append(
                f"<div><dt>{'All HAPs' if key == 'HAP' else _wording(name_of(key))}</dt><dd>{sources}</dd></div>"
            )
    return SafeString("\n".join(found))
