"""The long lists of the results as HTML, as in `documents.long_tables`. All text is escaped here.

They are built in Python because the wizard draws them again at each keystroke. A template takes about 15 times as long
over a line. That adds nearly half to the time for a gas boiler's results, and a large paint booth has far more lines.
"""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import lru_cache
from html import escape

from django.utils.safestring import SafeString

from worksheets.calc.numbers import in_a_summary
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content
from worksheets.web.core.term_links import term
from worksheets.web.drafts.results.lines import Line
from worksheets.web.drafts.results.tons import Row

_escape_cached = lru_cache(maxsize=2048)(escape)  # for text that is the same at each keystroke
_term_cached = lru_cache(maxsize=32)(term)


def as_details(lines: Sequence[Line]) -> SafeString:
    """Each opens to show its arithmetic and source."""
    return SafeString("\n".join(map(_details, lines)))


def _details(line: Line) -> str:
    box = f'<span class="box"><span class="visually-hidden">Line </span>{escape(line.box)}</span>' if line.box else ""
    source = f'<p class="muted">Source: {_escape_cached(line.citation)}</p>' if line.citation else ""
    return (
        f'<details><summary>{box}<span class="what">{_escape_cached(line.label)}</span>'
        f'<span class="amount"><b>{escape(line.figure)}</b> {_escape_cached(line.unit)}</span></summary>\n'
        f'<div class="how"><p>{escape(line.arithmetic)}</p>{source}</div></details>'
    )


def as_rows(rows: Iterable[Row]) -> SafeString:
    return SafeString("".join(map(_row, rows)))


def _row(row: Row) -> str:
    remark = f" <small>{_escape_cached(row.remark)}</small>" if row.remark else ""
    style = "figure-cell" if row.is_figure else "figure-cell in-words"
    name = _term_cached(row.term, row.name) if row.term else _escape_cached(row.name)
    actual = "" if row.actual is None else f'<td class="figure-cell in-words">{escape(row.actual)}</td>'
    return f'<tr><th scope="row">{name}{remark}</th><td class="{style}">{escape(row.shown)}</td>{actual}</tr>'


def drivers_of(paper: Content) -> SafeString:
    """For each pollutant, the products that it comes from."""
    rows = []
    for key, materials in paper["drivers"].items():
        shown = materials[:1] + [material for material in materials[1:] if material["tons_per_yr"] != "0"]
        sources = "".join(
            f"<div>{in_a_summary(Decimal(material['tons_per_yr']))} tons from "
            f"{_escape_cached(material['material'])}</div>"
            for material in shown
        )
        if sources:
            name = "All HAPs" if key == "HAP" else _escape_cached(name_of(key))
            rows.append(f"<div><dt>{name}</dt><dd>{sources}</dd></div>")
    return SafeString("\n".join(rows))
