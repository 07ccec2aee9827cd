"""The rows of the long tables on paper, as template filters.

A form is drawn again at each keystroke, and a template takes ten times as long over a row. All text is escaped here.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from html import escape
from typing import Any

from django.utils.safestring import SafeString

from worksheets.calc.units import pretty
from worksheets.catalog.pollutants import name_of
from worksheets.documents.content import Content


def pollutant_rows(paper: Content) -> SafeString:
    """Of our own worksheets: each pollutant's factor, control, pounds an hour and tons a year."""
    lines, rows = paper["lines"], []
    for key, factor, control in paper["facts"].get("rows", ()):
        mark = " **" if key in paper["facts"].get("site_factors", ()) else ""
        basis = pretty(factor) + mark if f"PTE {key}" in lines else "No factor"
        actual = f'<td class="result ink">{_shown(lines, f"Actual {key}")}</td>' if "actual" in paper else ""
        rows.append(
            f"<tr>{_pollutant_cells(key, basis, control)}"
            f'<td class="result ink">{_shown(lines, f"Eh {key}")}</td>'
            f'<td class="result ink">{_shown(lines, f"PTE {key}")}</td>{actual}</tr>'
        )
    return SafeString("\n".join(rows))


@lru_cache(maxsize=1024)
def _pollutant_cells(key: str, basis: str, control: str) -> str:
    return (
        f'<th scope="row">{escape(name_of(key))}</th><td>{escape(basis)}</td><td class="middle">{escape(control)}</td>'
    )


def district_rows(paper: Content, given: Sequence[Mapping[str, str]] = ()) -> SafeString:
    """Of a method sheet: each row of the agency's table, and our two columns. The table is the form's, unless given."""
    lines, marks, rows = paper["lines"], paper["facts"].get("marks", {}), []
    by_key = {row["key"]: row for row in given} or paper["factors"][paper["worksheet"]]["rows"]
    for key, row in by_key.items():
        printed = _district_cells(
            row["label"], row["value"], row["reference"], row["epa_value"], row["epa_unit"], row["comment"]
        )
        mark = escape(marks.get(key, ""))
        rows.append(
            f"<tr>{printed}"
            f'<td class="result first ink">{mark}{_shown(lines, f"Ea {key}")}</td>'
            f'<td class="result ink">{mark}{_shown(lines, f"Eh {key}")}</td></tr>'
        )
    return SafeString("\n".join(rows))


@lru_cache(maxsize=256)
def _district_cells(*cells: str) -> str:
    label, value, reference, epa_value, epa_unit, comment = map(escape, cells)
    return (
        f'<th scope="row">{label}</th><td class="middle">{value}</td><td>{reference}</td>'
        f'<td class="middle">{epa_value}</td><td>{epa_unit}</td><td>{comment}</td>'
    )


def listing(table: Mapping[str, Any]) -> SafeString:
    """What is inside one of the tables that `processes.form.add_table` adds, with its title and note."""
    html = f'<p class="heading">{escape(table["title"])}</p>'
    if table["note"]:
        html += f'\n<p class="footnote">{escape(table["note"])}</p>'
    if table["rows"]:
        rows = "".join([_listed(*row) for row in table["rows"]])
        html += f'\n<table class="grid">{_headings(tuple(table["headings"]))}<tbody>{rows}</tbody></table>'
    return SafeString(html)


@lru_cache(maxsize=16)
def _headings(headings: Sequence[str]) -> str:
    cells = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    return f"<thead><tr>{cells}</tr></thead>"


@lru_cache(maxsize=1024)
def _listed(first: str, *others: str) -> str:
    cells = "".join(f"<td>{escape(cell)}</td>" for cell in others)
    return f'<tr><th scope="row">{escape(first)}</th>{cells}</tr>'


def _shown(lines: Mapping[str, Mapping[str, str]], key: str) -> str:
    return escape(lines[key]["display"]) if key in lines else ""
