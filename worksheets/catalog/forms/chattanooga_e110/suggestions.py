"""EPA's factors, in the units that Form E110 asks for."""

import re
from decimal import Decimal

from worksheets.calc.factors import Table, Tables
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import MILLION, Figure, Term
from worksheets.catalog import epa
from worksheets.catalog.equipment import covers
from worksheets.catalog.questions import Suggestion

_ROWS = {"PM": "PM", "SO2": "SO2", "HC": "VOC", "NOx": "NOx"}


def suggestions(
    fuel: str, heat_input: Decimal | None, rate: Decimal | None, tables: Tables, sulfur: Figure | None = None
) -> list[Suggestion]:
    """They depend on the size, so there are none until it is known."""
    if not heat_input or not rate:
        return []
    sources = [source for source in epa.SOURCES.values() if source.is_boiler and covers(fuel, source.fuel)]
    found = (
        suggestion(source, heat_input, rate, sulfur or tables[epa.SULFUR].figure(source.fuel), tables)
        for source in sources
    )
    return [each for each in found if each]


def is_cited(table: Table, factor_source: str) -> bool:
    """By its code and section, since the date in a citation differs from one version to another."""
    code = re.search(r"SCC \d+, from AP-42 section [\d.]+$", table.source)
    return (code[0] if code else table.source) in factor_source


def doubts_about(factor_source: str, tables: Tables) -> list[str]:
    """Our notes on the EPA rows that a form cites as its source."""
    cited = (table for table in tables.values() if is_cited(table, factor_source))
    return list(
        dict.fromkeys(row.note for table in cited for row in table.rows if row.note and row.key in _ROWS.values())
    )


def suggestion(
    source: epa.Source, heat_input: Decimal, rate: Decimal, sulfur: Figure | None, tables: Tables
) -> Suggestion | None:
    table = tables[source.table_ids(source.is_large(heat_input, None))[0]]
    answers, basis = {}, [table.source, "HC as VOC"]
    for item, key in _ROWS.items():
        factor: Term | None = table.factor(key, sulfur)
        if factor is None:
            return None
        if table.by_key[key].unit == "lb/MMBtu":
            per_ton = Figure(heat_input) / Figure(rate) / MILLION
            factor *= per_ton
            basis.append(f"at {significant(per_ton.value, 4):f} MMBtu/ton")
        if sulfur and table.by_key[key].per_sulfur:
            basis.append(f"{grouped(sulfur.value)}% sulfur{'' if sulfur.kind == 'input' else ' assumed'}")
        answers[f"factors/{item}"] = f"{significant(factor.value, 8):f} {source.phase.factor.unit}"
    answers["factor_source"] = "; ".join(dict.fromkeys(basis))
    figures = ", ".join(f"{item} {answers[f'factors/{item}'].split()[0]}" for item in _ROWS)
    notes = [row.note for key in _ROWS.values() if (row := table.by_key[key]).note]
    notes += ["If your sulfur differs, enter it on the step before."] * bool(
        table.by_key["SO2"].per_sulfur and sulfur and sulfur.kind != "input"
    )
    return Suggestion(table.title, " ".join([f"{figures}. {answers['factor_source']}.", *notes]), answers)
