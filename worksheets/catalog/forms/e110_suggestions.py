"""EPA's factors, in the units that Form E110 asks for."""

from decimal import Decimal

from worksheets.calc.factors import Tables
from worksheets.calc.numbers import grouped, significant
from worksheets.calc.terms import MILLION, Figure, Term
from worksheets.catalog import epa
from worksheets.catalog.equipment import covers
from worksheets.catalog.questions import Suggestion

_ROWS = {"PM": "PM", "SO2": "SO2", "HC": "VOC", "NOx": "NOx"}


def suggestions(fuel: str, heat_input: Decimal | None, rate: Decimal | None, tables: Tables) -> list[Suggestion]:
    """They depend on the size, so there are none until it is known."""
    if not heat_input or not rate:
        return []
    sources = [source for source in epa.SOURCES.values() if not source.is_engine and covers(fuel, source.fuel)]
    found = (suggestion(source, heat_input, rate, tables[epa.SULFUR].figure(source.fuel), tables) for source in sources)
    return [each for each in found if each]


def doubts_about(factor_source: str, tables: Tables) -> list[str]:
    """Our notes on the EPA rows that a form cites as its source."""
    cited = (table for table in tables.values() if table.source in factor_source)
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
    notes += ["If your sulfur differs, scale the SO2 factor to it."] * bool(table.by_key["SO2"].per_sulfur)
    return Suggestion(table.title, " ".join([f"{figures}. {answers['factor_source']}.", *notes]), answers)
